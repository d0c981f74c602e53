//! Why a request got no answer.

use std::fmt::Display;
use std::io;

use super::{Message, Term, Text, remedy, shown, text};
use crate::figure::DrawError;
use crate::formats::{Diagnostic, WarningKind};
use crate::opacity::{self, Method};
use crate::{Limit, LimitReached};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a problem could not be read, answered or saved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Box<Message>,
    os_error: Option<i32>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a term is wrong.
    Input,
    /// A warning, in a [strict](crate::Context::strict) context.
    Strict(WarningKind),
    /// A file could not be read or written.
    Io(io::ErrorKind),
    /// A limit was reached.
    Limit(Limit),
    /// The input is sound, but the method gave no safe result, or the result is too large for its form.
    NoAnswer,
}

impl Error {
    /// An error about the user's input.
    pub fn input(text: impl Display) -> Self {
        Self::refusal(text.to_string())
    }

    /// The same, in words that may mention terms.
    pub(crate) fn refusal(text: impl Into<Text>) -> Self {
        Self::new(ErrorKind::Input, Message::new(text))
    }

    pub(crate) fn new(kind: ErrorKind, message: Message) -> Self {
        Self { kind, message: Box::new(message), os_error: None }
    }

    pub(crate) fn no_answer(text: impl Into<Text>) -> Self {
        Self::new(ErrorKind::NoAnswer, Message::new(text))
    }

    pub(crate) fn about(origin: impl Into<Text>, diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Input, Message::about(origin, diagnostic))
    }

    /// Its broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The operating system's number for it, if that is where it comes from.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.os_error
    }

    /// Whether a limit was reached, after which a run does not go on to its next model.
    pub(crate) fn is_limit(&self) -> bool {
        matches!(self.kind, ErrorKind::Limit(_))
    }

    /// What it says.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The same error, led by what it happened in. One that has a place needs no more.
    #[must_use]
    pub fn within(self, subject: impl Display) -> Self {
        self.led_by(subject.to_string())
    }

    fn led_by(self, subject: impl Into<Text>) -> Self {
        match self.message.place {
            Some(_) => self,
            None => self.with_cause(|cause| text![subject, ": ", cause]),
        }
    }

    pub(crate) fn followed_by(self, remark: impl Into<Text>) -> Self {
        self.with_cause(|cause| text![cause, remark])
    }

    fn with_cause(mut self, change: impl FnOnce(Text) -> Text) -> Self {
        *self.message = self.message.reworded(|wording| wording.cause = change(wording.cause.clone()));
        self
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.downcast::<LimitReached>() {
            Ok(reached) => reached.into(),
            Err(error) => Self {
                os_error: error.raw_os_error(),
                ..Self::new(ErrorKind::Io(error.kind()), Message::new(error.to_string()))
            },
        }
    }
}

impl From<LimitReached> for Error {
    fn from(reached: LimitReached) -> Self {
        let set_by = |term: Term| remedy!["; ", term, " sets the limit"];
        let advice = match reached.limit {
            Limit::Estimates if reached.was_asked_for => set_by(Term::MAX_ESTIMATES),
            Limit::Memory if reached.was_asked_for => set_by(Term::MAX_MEMORY),
            Limit::Estimates | Limit::Memory => "; going on would exhaust this machine's memory".into(),
            Limit::Time => set_by(Term::TIMEOUT),
            Limit::Threads => {
                "; `ulimit -u` allows no more, or `ulimit -v` or `-d` no room for a stack".into()
            }
            Limit::Cancelled | Limit::Budget => Text::default(),
        };
        Self::new(ErrorKind::Limit(reached.limit), Message::new(text!["{reached}", advice]))
    }
}

impl From<opacity::Error> for Error {
    fn from(error: opacity::Error) -> Self {
        let advice = match error {
            opacity::Error::Limit(reached) => return reached.into(),
            opacity::Error::Invalid(text) | opacity::Error::Unsupported(text) => {
                return Self::input(shown(&text));
            }
            opacity::Error::NotSettled(_) => {
                text!["it may never do so", remedy![". ", Term::MAX_ROUNDS, " allows more"]]
            }
            opacity::Error::Unsafe { method: Method::Subobserver, .. } => {
                "nothing was written. This is a bug: please report it".into()
            }
            opacity::Error::Unsafe { .. } => "nothing was written".into(),
            opacity::Error::Undecided => "a supervisor that saw more events might succeed".into(),
        };
        Self::no_answer(text!["{error}; ", advice])
    }
}

impl From<DrawError> for Error {
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::Io(error) => error.into(),
            DrawError::TooLarge { advice, .. } => {
                let message =
                    Message::new(error.to_string()).reworded(|wording| wording.help = advice.into());
                Self::new(ErrorKind::NoAnswer, message)
            }
            _ => Self::input(error),
        }
    }
}

/// [`Error::within`], for results.
pub(crate) trait Within<T> {
    fn within<Subject: Into<Text>>(self, subject: impl FnOnce() -> Subject) -> Result<T>;
}

impl<T, E: Into<Error>> Within<T> for Result<T, E> {
    fn within<Subject: Into<Text>>(self, subject: impl FnOnce() -> Subject) -> Result<T> {
        self.map_err(|error| error.into().led_by(subject()))
    }
}

/// Returns an error about the user's input, in the words of a format string and its arguments, or of a [`Text`].
macro_rules! bail {
    ($format:literal $($arguments:tt)*) => {
        return Err($crate::Error::refusal(format!($format $($arguments)*)))
    };
    ($text:expr $(,)?) => {
        return Err($crate::Error::refusal($text))
    };
}

/// The same unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($text:tt)+) => {
        if !$condition {
            $crate::message::bail!($($text)+)
        }
    };
}

pub(crate) use {bail, ensure};
