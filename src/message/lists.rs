//! Counts and lists of names, as messages give them.

use std::fmt::Display;

pub(crate) use crate::formats::printable as shown;

/// How many names of a list are spelt out.
pub(crate) const NAMES_LISTED: usize = 12;

/// `1 state`, `2 states`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The first few `names` and how many are left, or `none`.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed_up_to(NAMES_LISTED, names)
}

pub(crate) fn listed_up_to(limit: usize, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter().fuse();
    let first: Vec<_> = names.by_ref().take(limit).map(|name| shown(name.as_ref()).into_owned()).collect();
    match names.count() {
        _ if first.is_empty() => "none".into(),
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    }
}

/// `a`, `a or b`, `a, b or c`, with `or` for the `conjunction`.
pub(crate) fn joined(phrases: &[String], conjunction: &str) -> String {
    match phrases {
        [first @ .., last] if !first.is_empty() => format!("{} {conjunction} {last}", first.join(", ")),
        _ => phrases.concat(),
    }
}
