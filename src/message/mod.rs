//! Errors and warnings, in words that each front end finishes its own way.

mod error;
mod lists;
mod term;
mod text;

use std::fmt;

pub use error::{Error, ErrorKind};
pub(crate) use error::{Result, Within, bail, ensure};
pub(crate) use lists::{NAMES_LISTED, counted, joined, listed, listed_up_to, shown};
pub use term::Term;
pub use text::Text;
pub(crate) use text::{remedy, text};

use crate::formats::{Diagnostic, Place, WarningKind};

/// What an error or a warning has to say. Its strings are spelt for the command line, until it is
/// [respelt](Self::spelt).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The cause, in one or more lines.
    pub text: String,
    /// The file or term that it is about, and the place in it.
    pub place: Option<(String, Place)>,
    /// How many more of the same kind follow it there.
    pub repeats: usize,
    /// What to do about it.
    pub help: Option<String>,
    /// What the three strings above are spelt from.
    pub(crate) wording: Wording,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wording {
    pub cause: Text,
    pub origin: Text,
    pub help: Text,
}

impl Message {
    pub(crate) fn new(cause: impl Into<Text>) -> Self {
        Self::default().reworded(|wording| wording.cause = cause.into())
    }

    /// `diagnostic`, which is about the file or term `origin`.
    pub(crate) fn about(origin: impl Into<Text>, diagnostic: Diagnostic) -> Self {
        let (origin, cause) = (origin.into(), diagnostic.wording());
        let cause = if diagnostic.place.is_some() { cause } else { text![origin.clone(), ": ", cause] };
        let place = diagnostic.place.map(|place| (String::new(), place));
        Self { place, repeats: diagnostic.repeats, ..Self::default() }
            .reworded(|wording| (wording.cause, wording.origin) = (cause, origin))
    }

    /// The same message with what `spelling` calls each term, as in [`Text::spell`].
    #[must_use]
    pub fn spelt(mut self, spelling: &dyn Fn(&Term) -> Option<String>) -> Self {
        let Wording { cause, origin, help } = &self.wording;
        self.text = cause.spell(spelling);
        self.help = Some(help.spell(spelling)).filter(|help| !help.is_empty());
        self.place.iter_mut().for_each(|place| place.0 = origin.spell(spelling));
        self
    }

    /// All of it on one line, but for the excerpt, with its terms as data.
    pub fn to_text(&self) -> Text {
        let Wording { cause, origin, help } = self.wording.clone();
        let place = self.place.as_ref().map(|(_, place)| text![origin, format!(":{}: ", place.line)]);
        let repeats = (self.repeats > 0).then(|| format!("; and {} more of this kind", self.repeats));
        let help = (!help.is_empty()).then(|| text!["; ", help]);
        text![place.unwrap_or_default(), cause, repeats.unwrap_or_default(), help.unwrap_or_default()]
    }

    pub(crate) fn reworded(mut self, change: impl FnOnce(&mut Wording)) -> Self {
        change(&mut self.wording);
        self.spelt(&|term| Some(term.to_string()))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((origin, place)) = &self.place {
            write!(f, "{origin}:{}: ", place.line)?;
        }
        f.write_str(&self.text)
    }
}

/// Something doubtful, after which the work went on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// What it says.
    pub message: Message,
}
