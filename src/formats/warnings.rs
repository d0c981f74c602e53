//! Collects the warnings of one reading or writing.
//!
//! A large file may repeat one slip a million times, so only the first warning of each cause is
//! kept and the rest are counted. Each format lists its causes with [`causes!`].

use std::any::TypeId;
use std::fmt::Display;
use std::ops::Range;

use super::{Diagnostic, Place, WarningKind};
use crate::message::{Term, remedy};

/// A reason to warn. It is finer than a [`WarningKind`], which many causes share.
pub(crate) trait WarningCause: Copy + 'static {
    fn kind(self) -> WarningKind;
    /// Tells it from the other values of its type.
    fn number(self) -> u8;
    /// The option that chooses another reading.
    fn term(self) -> Option<Term>;
}

/// Declares the enum `Cause`, from a list of variants for each [`WarningKind`]. A variant may name its [`Term`].
macro_rules! causes {
    ($($kind:ident: $($cause:ident $(($term:ident))?),+;)+) => {
        #[derive(Clone, Copy)]
        pub(super) enum Cause {
            $($($cause,)+)+
        }

        impl $crate::formats::warnings::WarningCause for Cause {
            fn kind(self) -> $crate::formats::WarningKind {
                match self {
                    $($(Self::$cause)|+ => $crate::formats::WarningKind::$kind,)+
                }
            }

            fn number(self) -> u8 {
                self as u8
            }

            fn term(self) -> Option<$crate::Term> {
                match self {
                    $($(Self::$cause => None$(.or(Some($crate::Term::$term)))?,)+)+
                }
            }
        }
    };
}
pub(super) use causes;

/// The first warning of each cause so far.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    found: Vec<Warning>,
    /// What is good to know, though nothing is lost.
    pub notes: Vec<String>,
}

#[derive(Debug)]
struct Warning {
    cause: (TypeId, u8),
    /// Finding its line takes a pass over the text, so that waits until the end.
    span: Option<Range<usize>>,
    diagnostic: Diagnostic,
}

impl Warnings {
    /// Warns about the bytes `span` of the text that is being read.
    pub fn at(&mut self, cause: impl WarningCause, span: Range<usize>, message: impl Display) {
        self.note(cause, Some(span), &message);
    }

    /// Warns about the whole file.
    pub fn add(&mut self, cause: impl WarningCause, message: impl Display) {
        self.note(cause, None, &message);
    }

    /// Turns an error that reading can survive into a warning, which also says what was done instead.
    pub fn recover(&mut self, cause: impl WarningCause, error: Diagnostic, remedy: &str) {
        let first = self.note(cause, None, &format_args!("{}; {remedy}", error.message));
        first.place = first.place.take().or(error.place);
    }

    /// Adds or counts a warning, and gives the first one with its cause.
    #[cold]
    fn note<C: WarningCause>(
        &mut self,
        cause: C,
        span: Option<Range<usize>>,
        message: &dyn Display,
    ) -> &mut Diagnostic {
        let key = (TypeId::of::<C>(), cause.number());
        let Some(first) = self.found.iter().position(|warning| warning.cause == key) else {
            let advice = cause.term().map(|term| remedy![" (see ", term, ")"]).unwrap_or_default();
            let diagnostic = Diagnostic::warning(cause.kind(), message).advising(advice);
            return &mut self.found.push_mut(Warning { cause: key, span, diagnostic }).diagnostic;
        };
        let first = &mut self.found[first].diagnostic;
        first.repeats += 1;
        first
    }

    /// The warnings in the order of their places in `text`.
    pub fn finish(self, text: &str) -> Vec<Diagnostic> {
        let placed = |Warning { span, mut diagnostic, .. }| {
            diagnostic.place = span.map(|span| Place::of(text, span)).or(diagnostic.place);
            diagnostic
        };
        let mut warnings: Vec<_> = self.found.into_iter().map(placed).collect();
        warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| (place.line, place.column)));
        warnings
    }
}
