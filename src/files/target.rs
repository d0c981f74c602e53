//! What an output can be: a model, a figure or a page.

use std::path::Path;

use serde::Serialize;

use crate::Automaton;
use crate::figure::FigureFormat;
use crate::formats::Format;
use crate::message::counted;

/// The size of a written model, with any states and transitions that its format forced on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// Its states.
    pub states: usize,
    /// Its transitions.
    pub transitions: usize,
}

impl Counts {
    /// The size of `automaton`.
    pub fn of(automaton: &Automaton) -> Self {
        Self { states: automaton.states().len(), transitions: automaton.transitions().len() }
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, {}", counted(self.states, "state"), counted(self.transitions, "transition"))
    }
}

/// The format of an output. DOT counts as a figure, though it reads back as the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A file for another tool.
    Model(Format),
    /// A picture.
    Figure(FigureFormat),
    /// An HTML page, in which a reader plays the plant and sees what the adversary and the supervisor do.
    Page,
}

impl Target {
    pub(crate) const IDES: Self = Self::Model(Format::Ides);
    pub(crate) const SVG: Self = Self::Figure(FigureFormat::Svg);

    /// Every format that can be written.
    pub fn all() -> impl Iterator<Item = Self> {
        let models = Format::ALL.iter().copied().filter(|&format| format != Format::Dot).map(Self::Model);
        models.chain(FigureFormat::ALL.iter().copied().map(Self::Figure)).chain([Self::Page])
    }

    /// The format that the extension of `path` stands for.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        let figure = FigureFormat::from_extension(extension).map(Self::Figure);
        let page =
            ["html", "htm"].iter().any(|own| own.eq_ignore_ascii_case(extension)).then_some(Self::Page);
        figure.or(page).or_else(|| Format::from_extension(extension).map(Self::Model))
    }

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Model(format) => format.name(),
            Self::Figure(format) => format.name(),
            Self::Page => "html",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Model(format) => format.extension(),
            Self::Figure(format) => format.extension(),
            Self::Page => "html",
        }
    }
}
