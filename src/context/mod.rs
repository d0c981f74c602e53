//! What a front end lends to the library: its limits, its way of reading, and its user's attention.

mod console;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::console::Console;
use crate::files::{Model, Record};
use crate::formats::{Diagnostic, ReadOptions, WarningKind};
use crate::message::{Result, Term, Text, shown, text};
use crate::{Error, ErrorKind, Limits, Message, Warning};

/// How problems are solved. The answers are the same, and each engine refuses what it cannot do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// Whichever suits the problem.
    #[default]
    Auto,
    /// It builds the product, and lists the states of every set.
    Explicit,
    /// It keeps the components apart, and sets of states as decision diagrams.
    Symbolic,
    /// The same, but synthesis lists only the shapes of estimates, which suits few hidden events.
    Shapes,
}

impl Engine {
    pub(crate) fn is_symbolic(self) -> bool {
        matches!(self, Self::Symbolic | Self::Shapes)
    }
}

/// The settings under which files are read, problems solved and results saved.
#[derive(Clone)]
#[non_exhaustive]
pub struct Context {
    /// When to give up.
    pub limits: Limits,
    /// How to read models.
    pub read: ReadOptions,
    /// Whether a warning is an error.
    pub strict: bool,
    /// Which solver answers.
    pub engine: Engine,
    pub(crate) console: Arc<dyn Console>,
    /// Only [`crate::released`] uses these.
    pub(crate) lent: Vec<Arc<Model>>,
    /// The labels that were said to mean ε, and that a file has had or a warning has named.
    pub(crate) epsilon_labels: Record<String>,
}

impl Context {
    /// The defaults. There is none for `console`, since a warning can undo a verdict.
    pub fn new(console: impl Console + 'static) -> Self {
        Self {
            limits: Limits::default(),
            read: ReadOptions::default(),
            strict: false,
            engine: Engine::default(),
            console: Arc::new(console),
            lent: Vec::new(),
            epsilon_labels: Record::default(),
        }
    }

    /// The same with one budget for all that follows.
    pub(crate) fn for_one_request(&self) -> Result<Self> {
        let context =
            Self { limits: self.limits.within_a_run(), epsilon_labels: Record::default(), ..self.clone() };
        context.warn_of_unkept_limit().map(|()| context)
    }

    pub(crate) fn warn_of_unkept_limit(&self) -> Result<()> {
        if !self.limits.cannot_keep_memory_limit() {
            return Ok(());
        }
        let reason = "since this system does not tell how much memory a process holds";
        self.warning(WarningKind::Ignored, text![Term::MAX_MEMORY, " is ignored, {reason}"])
    }

    /// It is for the moment when all files are read, since one that has the label is enough.
    pub(crate) fn warn_of_unused_epsilon(&self) -> Result<()> {
        for label in self.read.dot.epsilon.iter().flatten() {
            if !self.epsilon_labels.any(|found| found == label) {
                self.epsilon_labels.extend([label.clone()]);
                let label = shown(label);
                self.warning(
                    WarningKind::Ignored,
                    text![Term::DOT_EPSILON, ": `{label}` makes no edge an ε move"],
                )?;
            }
        }
        Ok(())
    }

    /// Shows a warning, or fails with it if the context is strict.
    pub(crate) fn warning(&self, kind: WarningKind, text: impl Into<Text>) -> Result<()> {
        self.raise(kind, Message::new(text))
    }

    /// Passes on the warnings about `file`.
    pub(crate) fn warn_about(&self, file: &str, warnings: Vec<Diagnostic>) -> Result<()> {
        warnings.into_iter().try_for_each(|warning| {
            self.raise(warning.kind.unwrap_or(WarningKind::Guessed), Message::about(file, warning))
        })
    }

    /// Goes on after `error` with a warning, if the context is not strict.
    pub(crate) fn pass_over(&self, error: Error) -> Result<()> {
        match error.kind() {
            ErrorKind::Strict(_) | ErrorKind::Limit(_) => Err(error),
            _ => self.raise(WarningKind::Ignored, error.message().clone()),
        }
    }

    pub(crate) fn note(&self, text: impl Into<Text>) {
        self.console.remark(&text.into());
    }

    pub(crate) fn note_about(&self, file: &str, notes: &[String]) {
        notes.iter().for_each(|note| self.note(format_args!("note: {file}: {note}")));
    }

    /// The same for work that the user has not asked for, whose warnings and notes would only confuse.
    pub(crate) fn quiet(&self) -> Self {
        Self { strict: false, console: Arc::new(|_: &Warning| {}), ..self.clone() }
    }

    fn raise(&self, kind: WarningKind, message: Message) -> Result<()> {
        if self.strict {
            let help = text!["this is a warning, which ", Term::STRICT, " makes an error"];
            return Err(Error::new(ErrorKind::Strict(kind), message.reworded(|wording| wording.help = help)));
        }
        self.console.warn(&Warning { kind, message });
        Ok(())
    }
}
