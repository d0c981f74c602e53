//! Words in which the terms and the remedies are still data.

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use super::Term;

/// Words for a person, which mention [`Term`]s that each front end [spells](Self::spell) its own way.
///
/// It prints as the command line spells it. In JSON it is a list of strings, terms, and objects whose
/// `remedy` is a list of such lists.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Text(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
enum Piece {
    Words(String),
    Term(Term),
    /// The first of these whose terms the front end has, or else nothing.
    Remedy {
        remedy: Vec<Text>,
    },
}

impl Text {
    /// The words, with what `spelling` calls each term. It gives `None` for a term that its users cannot
    /// ask for, and a remedy that needs such a term is left out.
    pub fn spell(&self, spelling: &dyn Fn(&Term) -> Option<String>) -> String {
        let spell = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Term(term) => spelling(term).unwrap_or_else(|| format!("`{}`", term.key)),
            Piece::Remedy { remedy } => {
                let is_possible = |text: &&Self| text.own_terms().all(|term| spelling(term).is_some());
                remedy.iter().find(is_possible).map(|text| text.spell(spelling)).unwrap_or_default()
            }
        };
        self.0.iter().map(spell).collect()
    }

    fn own_terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().filter_map(|piece| if let Piece::Term(term) = piece { Some(term) } else { None })
    }

    /// Whether there are no words.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        self.0.extend(more.into().0);
    }

    pub(crate) fn join(texts: impl IntoIterator<Item = impl Into<Self>>, separator: &str) -> Self {
        let mut whole = Self::default();
        for (position, text) in texts.into_iter().enumerate() {
            whole.push(if position > 0 { separator } else { "" });
            whole.push(text);
        }
        whole
    }

    /// Each of `ways` has its own punctuation, so that the sentence stands without it.
    pub(crate) fn remedy(ways: impl IntoIterator<Item = Self>) -> Self {
        Self(vec![Piece::Remedy { remedy: ways.into_iter().collect() }])
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(&|term| Some(term.to_string())))
    }
}

impl From<Term> for Text {
    fn from(term: Term) -> Self {
        Self(vec![Piece::Term(term)])
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        Self(if words.is_empty() { Vec::new() } else { vec![Piece::Words(words)] })
    }
}

macro_rules! from_words {
    ($($type:ty),+) => {
        $(impl From<$type> for Text {
            fn from(words: $type) -> Self {
                words.to_string().into()
            }
        })+
    };
}
from_words!(&str, &String, Cow<'_, str>, fmt::Arguments<'_>);

/// A [`Text`] of these pieces in a row. A literal among them is a format string.
macro_rules! text {
    (@push $text:ident) => {};
    (@push $text:ident $words:literal $(, $($rest:tt)*)?) => {
        $text.push(format_args!($words));
        $crate::message::text!(@push $text $($($rest)*)?);
    };
    (@push $text:ident $piece:expr $(, $($rest:tt)*)?) => {
        $text.push($piece);
        $crate::message::text!(@push $text $($($rest)*)?);
    };
    ($($pieces:tt)+) => {{
        let mut text = $crate::message::Text::default();
        $crate::message::text!(@push text $($pieces)+);
        text
    }};
}

/// The same for advice that a front end leaves out if it lacks one of the terms.
macro_rules! remedy {
    ($($pieces:tt)+) => {
        $crate::message::Text::remedy([$crate::message::text![$($pieces)+]])
    };
}

pub(crate) use {remedy, text};

#[test]
fn a_remedy_is_left_out_where_it_cannot_be_followed() {
    let name = "--force";
    let text = text!["{name} exists", remedy![": add ", Term::FORCE], "; see ", Term::SECRET.set_to("")];
    assert_eq!(text.to_string(), "--force exists: add --force; see --secret ''");
    let only_secret = |term: &Term| (term.key == "secret").then(|| "the secret".into());
    assert_eq!(text.spell(&only_secret), "--force exists; see the secret");
}
