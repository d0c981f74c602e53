//! Graphviz DOT.

/// Settles what a DOT file leaves ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DotOptions {}

use std::io::{self, Write};

use super::{Diagnostic, Warnings};
use crate::Automaton;

pub(super) fn recognize(_: &str) -> bool {
    false
}

pub(super) fn read(_: &str, _: &DotOptions, _: &mut Warnings) -> Result<Automaton, Diagnostic> {
    Err(Diagnostic::new("DOT is not read yet"))
}

pub(super) fn write(_: &Automaton, _: &mut dyn Write, _: &mut Warnings) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
