//! Errors and warnings, with their place in the file.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::Range;

use crate::message::{Text, text};

/// How many characters of a long line, or of a long name, are shown on each side of a place.
const CONTEXT: usize = 60;

/// An error or a warning about a file. Its texts hold no raw control characters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause.
    pub message: String,
    /// Where it is, if it has one place.
    pub place: Option<Place>,
    /// How many more with the same cause follow it in the file.
    pub repeats: usize,
    /// What kind of warning it is, or `None` for an error.
    pub kind: Option<WarningKind>,
    /// The end of `message`, if that mentions terms.
    advice: Text,
}

/// What a warning is about, so that a program can act on it without reading its message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The input can be read in more than one way, and one was chosen.
    Guessed,
    /// A part of the input plays no part in the result.
    Ignored,
    /// The input contradicts or repeats itself.
    Inconsistent,
    /// A name was changed to suit the output.
    Renamed,
    /// The output cannot hold or show something.
    Lost,
    /// A property holds, or fails, only because the problem leaves nothing to check.
    Vacuous,
    /// A result is safe only under an assumption that may not hold.
    Fragile,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The text of the line, shortened around the place if it is long.
    pub excerpt: String,
    /// The bytes of `excerpt` that are meant.
    pub span: Range<usize>,
}

impl Diagnostic {
    /// An error about the whole file.
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            message: printable(&message.to_string()).into_owned(),
            place: None,
            repeats: 0,
            kind: None,
            advice: Text::default(),
        }
    }

    /// A warning that has no place.
    pub(crate) fn warning(kind: WarningKind, message: impl Display) -> Self {
        Self { kind: Some(kind), ..Self::new(message) }
    }

    /// An error about the bytes `span` of `text`.
    #[cold]
    pub(crate) fn at(text: &str, span: Range<usize>, message: impl Display) -> Self {
        Self { place: Some(Place::of(text, span)), ..Self::new(message) }
    }

    /// The same, ending in `advice`.
    pub(crate) fn advising(self, advice: Text) -> Self {
        Self { message: format!("{}{advice}", self.message), advice, ..self }
    }

    /// Its message, with the terms in it as data.
    pub(crate) fn wording(&self) -> Text {
        match self.message.strip_suffix(&self.advice.to_string()) {
            Some(cause) => text![cause, self.advice.clone()],
            None => self.message.as_str().into(),
        }
    }
}

impl Place {
    pub(super) fn of(text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let (head, tail) = text.split_at(start);
        let before = &head[head.rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
        let rest = &tail[..tail.find(['\n', '\r']).unwrap_or(tail.len())];
        let (meant, after) = rest.split_at(rest.ceil_char_boundary(span.end.saturating_sub(start)));

        let shown = |part: Cow<'_, str>| printable(&part.replace('\t', " ")).into_owned();
        let mut excerpt = shown(ending(before));
        let from = excerpt.len();
        excerpt += &shown(beginning(meant));
        let span = from..excerpt.len();
        excerpt += &shown(beginning(after));
        Self { line: line_ends(head) + 1, column: before.chars().count() + 1, excerpt, span }
    }
}

/// Counts LF, CRLF and lone CR.
fn line_ends(text: &str) -> usize {
    let bytes = text.as_bytes();
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()
}

fn beginning(text: &str) -> Cow<'_, str> {
    text.char_indices().nth(CONTEXT).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]).into())
}

fn ending(text: &str) -> Cow<'_, str> {
    text.char_indices().nth_back(CONTEXT).map_or(text.into(), |(cut, _)| format!("…{}", &text[cut..]).into())
}

/// `text` with the characters that could steer a terminal written as escapes, such as `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if steers(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped.into()
}

/// A name as messages show it.
pub(crate) fn quoted(name: &str) -> impl Display + Copy {
    Quoted(name)
}

#[derive(Clone, Copy)]
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", beginning(self.0))
    }
}

/// Where `part`, which was sliced from `text`, lies in it.
pub(crate) fn span_of(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
    start..start + part.len()
}
