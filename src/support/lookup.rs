//! Finds what a typed name means: the name itself, a LaTeX name typed plainly, or a pattern with `*`.

use std::borrow::Cow;

use crate::message::{listed, shown};

/// LaTeX commands that change only how a name looks.
const STYLES: &str = "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge displaystyle \
                      mathrm mathit mathbf mathsf mathtt mathcal text textbf textit texttt mbox bf it rm";

/// Why a typed name means nothing.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    Unknown { nearest: Option<String> },
    NoMatch,
    Ambiguous(Vec<String>),
}

impl Miss {
    /// The complaint about `typed`, which was to name a `kind` of thing.
    pub fn describe(&self, kind: &str, typed: &str) -> String {
        let typed = shown(typed);
        match self {
            Self::Unknown { nearest: None } => {
                format!("there is no {kind} `{typed}`; the model has no {kind}s")
            }
            Self::Unknown { nearest: Some(nearest) } => {
                format!("there is no {kind} `{typed}`; did you mean `{}`?", shown(nearest))
            }
            Self::NoMatch => format!("no {kind} matches the pattern `{typed}`"),
            Self::Ambiguous(names) => format!("`{typed}` could be any of these {kind}s: {}", listed(names)),
        }
    }
}

/// The `candidates` that `typed` means. There are several only if it is a pattern.
pub(crate) fn look_up<'a, Id>(
    typed: &str,
    candidates: impl Iterator<Item = (Id, Cow<'a, str>)> + Clone,
) -> Result<Vec<Id>, Miss> {
    let typed_plainly = plain(typed);
    let those = |fits: &dyn Fn(&str, &str) -> bool, reads_latex: bool| -> Vec<_> {
        let is_meant = |name: &str| match reads_latex && is_latex(name) {
            true => fits(&typed_plainly, &plain(name)),
            false => fits(typed, name),
        };
        candidates.clone().filter(|(_, name)| is_meant(name)).collect()
    };
    for reads_latex in [false, true] {
        let (ids, names): (Vec<_>, Vec<_>) = those(&str::eq, reads_latex).into_iter().unzip();
        match ids.len() {
            0 => {}
            1 => return Ok(ids),
            _ => return Err(Miss::Ambiguous(names.into_iter().map(Cow::into_owned).collect())),
        }
    }
    if !typed.contains('*') {
        return Err(Miss::Unknown {
            nearest: nearest(typed, candidates.map(|(_, name)| name)).map(Cow::into_owned),
        });
    }
    let ids: Vec<Id> = those(&matches, true).into_iter().map(|(id, _)| id).collect();
    if ids.is_empty() { Err(Miss::NoMatch) } else { Ok(ids) }
}

/// The first of the `known` names that are the fewest typing errors from `name`, in any case.
pub(crate) fn nearest<Name: AsRef<str>>(name: &str, known: impl Iterator<Item = Name>) -> Option<Name> {
    let name = simplified(name);
    known.min_by_key(|other| strsim::osa_distance(&name, &simplified(other.as_ref())))
}

/// Whether `name` could be `other` mistyped.
pub(crate) fn is_close(name: &str, other: &str) -> bool {
    let name = simplified(name);
    3 * strsim::osa_distance(&name, &simplified(other)) <= name.chars().count()
}

fn simplified(name: &str) -> String {
    // The distance takes quadratic time, and nobody mistypes more than this.
    const COMPARED: usize = 200;
    let name = if is_latex(name) { plain(name) } else { name.into() };
    name.chars().take(COMPARED).flat_map(char::to_lowercase).collect()
}

/// Whether `name` is `pattern` with some text, or none, in place of each `*`.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let rest = pieces.next().and_then(|first| name.strip_prefix(first));
    let rest = rest.and_then(|rest| rest.strip_suffix(pieces.next_back()?));
    rest.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

fn is_latex(name: &str) -> bool {
    name.contains(['$', '\\'])
}

/// `name` without LaTeX's marks and blanks: `alpha_1` for `\Large {$\alpha_{1}$}`.
fn plain(name: &str) -> String {
    let mut pieces = name.split('\\');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (command, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_alphabetic).count());
        text += if STYLES.split_whitespace().any(|style| style == command) { rest } else { piece };
    }
    text.retain(|character| !character.is_whitespace() && !"${}".contains(character));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(typed: &str, names: &[&str]) -> Result<Vec<usize>, Miss> {
        look_up(typed, names.iter().map(|&name| name.into()).enumerate())
    }

    #[test]
    fn a_star_stands_for_any_text() {
        let names = ["c1", "c12", "m1", "abab", "ab"];
        assert_eq!(find("c*", &names), Ok(vec![0, 1]));
        assert_eq!(find("*1", &names), Ok(vec![0, 2]));
        assert_eq!(find("ab*ab", &names), Ok(vec![3]));
        assert_eq!(find("*b*b*", &names), Ok(vec![3]));
        assert_eq!(find("x*", &names), Err(Miss::NoMatch));
    }

    #[test]
    fn a_name_as_it_stands_comes_first() {
        assert_eq!(find("a*", &["a*", "ab"]), Ok(vec![0]));
        assert_eq!(find("mu", &[r"$\mu$", "mu"]), Ok(vec![1]));
    }

    #[test]
    fn latex_can_be_typed_plainly_where_that_is_unambiguous() {
        let names =
            [r"\Large {$\alpha_1$}", r"\Large{$\alpha_{12}$}", r"$\mu$", r"\large $\mu$", "($W$,$I$)"];
        assert_eq!(find("alpha_1", &names), Ok(vec![0]));
        assert_eq!(find(r"\alpha_12", &names), Ok(vec![1]));
        assert_eq!(find("alpha*", &names), Ok(vec![0, 1]));
        assert_eq!(find("(W,*)", &names), Ok(vec![4]));
        assert_eq!(find("*Large*", &names), Err(Miss::NoMatch));
        assert_eq!(find("mu", &names), Err(Miss::Ambiguous(vec![names[2].into(), names[3].into()])));
        assert_eq!(find("alpah_1", &names), Err(Miss::Unknown { nearest: Some(names[0].into()) }));
    }
}
