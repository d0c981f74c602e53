//! What an output can be, a model or a figure, and how one is written.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use subobserver::Automaton;
use subobserver::figure::{self, DrawError, Figure, FigureFormat, Style};
use subobserver::formats::{self, Diagnostic, Format, WriteOptions};

use super::atomic::{self, Transaction};
use super::terminal::{self, counted};

/// The size of a written model, with any states and transitions that its format forced on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub states: usize,
    pub transitions: usize,
}

impl Counts {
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
pub(super) enum Target {
    Model(Format),
    Figure(FigureFormat),
}

impl Target {
    pub const IDES: Self = Self::Model(Format::Ides);
    pub const SVG: Self = Self::Figure(FigureFormat::Svg);

    pub fn all() -> impl Iterator<Item = Self> {
        let models = Format::ALL.iter().copied().filter(|&format| format != Format::Dot).map(Self::Model);
        models.chain(FigureFormat::ALL.iter().copied().map(Self::Figure))
    }

    /// The format that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        let figure = FigureFormat::from_extension(extension).map(Self::Figure);
        figure.or_else(|| Format::from_extension(extension).map(Self::Model))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Model(format) => format.name(),
            Self::Figure(format) => format.name(),
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Model(format) => format.extension(),
            Self::Figure(format) => format.extension(),
        }
    }
}

/// Why a model is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Purpose {
    /// It was computed, so its annotation is ours and no loss to the user.
    #[default]
    Result,
    Conversion,
    /// A picture is wanted, even of a bare model.
    Drawing,
}

/// The choices that apply to every output of a command.
#[derive(Default)]
pub(super) struct Writer {
    pub options: WriteOptions,
    pub style: Style,
    pub purpose: Purpose,
}

impl Writer {
    /// Stages `figure`, or just its model, as the file `path`.
    pub fn stage(
        &self,
        transaction: &mut Transaction,
        path: &Path,
        target: Target,
        figure: &Figure,
    ) -> Result<Counts> {
        let (counts, warnings) = transaction.write(path, |out| match target {
            Target::Model(format) => self.write_model(figure.automaton, format, out),
            Target::Figure(FigureFormat::Dot) if self.is_plain(figure) => {
                self.write_model(figure.automaton, Format::Dot, out)
            }
            Target::Figure(format) => self.draw(figure, format, out),
        })?;
        terminal::warn_about(&atomic::label(path), warnings)?;
        Ok(counts)
    }

    /// Whether the model alone is wanted, so that DOT need not wait for a layout.
    fn is_plain(&self, figure: &Figure) -> bool {
        let Figure { secret, hidden, highlighted, run, removed, disabled, caption, .. } = figure;
        let is_marked_up =
            [secret.len(), highlighted.len(), run.len(), removed.len(), disabled.len()] != [0; 5];
        let is_styled = self.style.legend || self.style.fresh_layout || self.style.top_down;
        !(self.purpose == Purpose::Drawing
            || is_marked_up
            || is_styled
            || hidden.is_some()
            || caption.is_some())
    }

    fn write_model(
        &self,
        automaton: &Automaton,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<(Counts, Vec<Diagnostic>)> {
        let mut automaton = Cow::Borrowed(automaton);
        if matches!(format, Format::Ides | Format::DesumaXml)
            && (automaton.layout().is_empty() || self.style.fresh_layout)
            && let Some(layout) = figure::lay_out(&automaton)
        {
            automaton.to_mut().set_layout(layout);
        }
        let written = formats::write(&automaton, format, &self.options, out)?;
        Ok((Counts { states: written.states, transitions: written.transitions }, written.warnings))
    }

    fn draw(
        &self,
        figure: &Figure,
        format: FigureFormat,
        out: &mut dyn Write,
    ) -> Result<(Counts, Vec<Diagnostic>)> {
        match figure::draw(figure, format, &self.style, out) {
            Ok(drawn) => Ok((Counts::of(figure.automaton), drawn.warnings)),
            // Unwrapped, so that a closed pipe is known for what it is.
            Err(DrawError::Io(error)) => Err(error.into()),
            Err(error) => Err(error.into()),
        }
    }
}
