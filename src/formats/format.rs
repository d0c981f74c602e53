//! The table of formats. A new format is a reader, a writer and a row here.

use std::fmt;
use std::io::{self, Write};

use super::desuma::{self, fsm};
use super::{Diagnostic, ReadOptions, Warnings, WriteOptions, dot, ides, span_of};
use crate::Automaton;

/// A file format for automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

type Reader = fn(&str, &ReadOptions, &mut Warnings) -> Result<Automaton, Diagnostic>;
type Writer = fn(&Automaton, &WriteOptions, &mut dyn Write, &mut Warnings) -> io::Result<()>;

pub(super) struct Row {
    name: &'static str,
    /// How messages speak of a file in this format.
    title: &'static str,
    /// The usual one comes first.
    extensions: &'static [&'static str],
    recognize: fn(&str) -> bool,
    pub read: Reader,
    pub write: Writer,
    pub has_one_initial_state: bool,
    holds_layout: bool,
    holds_annotation: bool,
    holds_probabilities: bool,
}

const IDES: Row = Row {
    name: "ides",
    title: "an IDES model",
    extensions: &["xmd", "xmf"],
    recognize: ides::recognize,
    read: |text, _, warnings| ides::read(text, warnings),
    write: |automaton, _, out, warnings| ides::write(automaton, out, warnings),
    has_one_initial_state: false,
    holds_layout: true,
    holds_annotation: true,
    holds_probabilities: false,
};

const FSM: Row = Row {
    name: "fsm",
    title: "an .fsm file",
    extensions: &["fsm"],
    recognize: fsm::recognize,
    read: |text, _, warnings| fsm::read(text, warnings),
    write: fsm::write,
    has_one_initial_state: true,
    holds_layout: false,
    holds_annotation: false,
    holds_probabilities: true,
};

const DESUMA_XML: Row = Row {
    name: "desuma-xml",
    title: "DESUMA's XML",
    extensions: &["xml"],
    recognize: desuma::xml::recognize,
    read: |text, _, warnings| desuma::xml::read(text, warnings),
    write: |automaton, _, out, warnings| desuma::xml::write(automaton, out, warnings),
    has_one_initial_state: true,
    holds_layout: true,
    holds_annotation: false,
    holds_probabilities: false,
};

const DOT: Row = Row {
    name: "dot",
    title: "a DOT file",
    extensions: &["dot", "gv"],
    recognize: dot::recognize,
    read: |text, options, warnings| dot::read(text, &options.dot, warnings),
    write: |automaton, _, out, warnings| dot::write(automaton, out, warnings),
    has_one_initial_state: false,
    holds_layout: true,
    holds_annotation: true,
    holds_probabilities: true,
};

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Ides, Self::Fsm, Self::DesumaXml, Self::Dot];

    pub(super) fn row(self) -> &'static Row {
        match self {
            Self::Ides => &IDES,
            Self::Fsm => &FSM,
            Self::DesumaXml => &DESUMA_XML,
            Self::Dot => &DOT,
        }
    }

    /// `ides`, `fsm`, `desuma-xml` or `dot`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The format with this [name](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::find(|row| row.name.eq_ignore_ascii_case(name))
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.row().extensions[0]
    }

    /// The format to write under this extension, given without its dot and in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::find(|row| row.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
    }

    /// Whether the format records where states are drawn.
    pub fn holds_layout(self) -> bool {
        self.row().holds_layout
    }

    fn find(fits: impl Fn(&Row) -> bool) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| fits(format.row()))
    }

    pub(super) fn recognize(text: &str) -> Result<Self, Diagnostic> {
        Self::find(|row| (row.recognize)(text)).ok_or_else(|| {
            if text.contains('\0') {
                return Diagnostic::new("this is not a text file, so it is not an IDES, DESUMA or DOT model");
            }
            let message = "this is not a model in a known format: IDES and DESUMA2 files start with an XML \
                           tag, .fsm files with the number of states, and DOT files with `digraph`";
            Diagnostic::at(text, span_of(text, text.trim_start()), message)
        })
    }

    pub(super) fn warn_of_losses(
        self,
        automaton: &Automaton,
        options: &WriteOptions,
        warnings: &mut Warnings,
    ) {
        let row = self.row();
        let needs_annotation = !automaton.annotation().is_empty() && !options.annotation_is_optional;
        for (what, present, held) in [
            ("probabilities", automaton.has_probabilities(), row.holds_probabilities),
            ("annotation", needs_annotation, row.holds_annotation),
            ("layout", !automaton.layout().is_empty(), row.holds_layout),
        ] {
            if present && !held {
                warnings.add(what, format_args!("{} cannot hold the model's {what}", row.title));
            }
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
