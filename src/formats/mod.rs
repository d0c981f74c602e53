//! Readers and writers for IDES, DESUMA and Graphviz files. They know only the model.

mod diagnostic;
mod dot;

pub use diagnostic::{Diagnostic, Place};
pub use dot::DotOptions;

use crate::Automaton;

/// A file format for automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IDES models: `.xmd`, `.xmf`.
    Ides,
    /// DESUMA and UMDES: `.fsm`.
    Fsm,
    /// DESUMA2: `.xml`.
    DesumaXml,
    /// Graphviz: `.dot`, `.gv`.
    Dot,
}

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, where it should not be recognized by content.
    pub format: Option<Format>,
    /// What a DOT file leaves ambiguous.
    pub dot: DotOptions,
}

/// A model, and what was noticed while it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The model.
    pub automaton: Automaton,
    /// The format that it was in.
    pub format: Format,
    /// Where the reader had to decide something.
    pub warnings: Vec<Diagnostic>,
    /// Whether the file is in VEiP's dialect, in which marked states are the non-secret ones.
    pub marked_means_public: bool,
}

/// Reads a model from the bytes of a file.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Diagnostic> {
    todo!("{bytes:?} {options:?}")
}

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Leaves out the `EVENTS` section of an `.fsm` file, which MDESops refuses.
    pub omit_event_list: bool,
}

/// What a written file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The states in the file, with any that the format forced on it.
    pub states: usize,
    /// The transitions in the file, likewise.
    pub transitions: usize,
    /// What the format could not hold.
    pub warnings: Vec<Diagnostic>,
}

/// Writes `automaton` to `out`, which needs no buffer of its own.
pub fn write(
    automaton: &Automaton,
    format: Format,
    options: &WriteOptions,
    _out: &mut dyn std::io::Write,
) -> std::io::Result<Written> {
    todo!("{automaton:?} {format:?} {options:?}")
}
