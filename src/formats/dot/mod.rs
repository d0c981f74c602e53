//! Graphviz DOT.
//!
//! [`syntax`] reads the language and knows nothing of automata. [`read`](mod@read) finds the
//! automaton in a graph, and [`write`](mod@write) draws one.

mod entities;
mod escapes;
mod geometry;
mod html;
mod read;
mod syntax;
mod text;
mod write;

pub(crate) use write::picture::{Decoration, Edge, Extra, wrap};
#[cfg(feature = "figures")]
pub(crate) use write::picture::{edges_from, estimate_lines, fraction};
pub(crate) use write::write_decorated;

use super::row::{Additions, Holds, Match, Row, Writer};
use super::warnings::causes;

pub(super) const ROW: Row = Row {
    name: "dot",
    title: "a DOT file",
    short_title: "DOT",
    extensions: &["dot", "gv"],
    starts_with: "`digraph`",
    recognize: |text| Match::strong_if(syntax::recognize(text)),
    read: Some(read::read),
    write: Writer::One(|automaton, _, out, warnings| write::write(automaton, out, warnings)),
    holds: Holds { layout: true, annotation: true, probabilities: true, ..Holds::AUTOMATON },
    needs_layout: false,
    name_rules: |_| None,
    additions: |_, _| Additions::default(),
};

causes! {
    Guessed: RunOnNumber, TwoWayEdge, UndirectedEdge, NoLabel, Dashed, OutputOrEvent(DOT_SPLIT),
        WordAsEpsilon(DOT_EPSILON), SignAsEvent(DOT_EPSILON), Range, GuardInName, SignInName,
        CommasInEvent(DOT_SPLIT), BitColumns(DOT_SPLIT), Probabilities(DOT_SPLIT),
        InputsOverOutput(DOT_SPLIT), NamesById(DOT_NAMES), UnknownShape, Caption, HelperWithText, ExitArrow,
        PointAsState, UnlikeHelpers, BoldAsInitial, EllipseAsMarked, Backslash, LinesInEvent(DOT_SPLIT),
        RuleAmongEvents(DOT_SPLIT), CommasInRule(DOT_SPLIT), StackRules(DOT_SPLIT), Cells, SameButForStyle,
        TwoSpellings, EventsInEvent, NamedHelper, ThickAsMarked;
    Ignored: InvisibleEdge, NotAFlag, BadPosition, NoEntryArrow, NoExitArrow, LabelledEntry, LateMarking,
        AcceptanceSets, UnknownRole, SecondLabel;
    Inconsistent: ReplacedEdge, TwoProbabilities, FlagOfUnlistedEvent, UnlistedEvent, PartlyHidden,
        PartlyDashed, ControllableAndNot, ObservableAndNot, TickAgainstList, DashesAgainstList, EditedLabel,
        RepeatedName;
}

/// The value of the graph attribute `subobserver`, which marks our own files.
const DIALECT: &str = "1";

/// Settles what a DOT file leaves ambiguous. Files that this library wrote are never ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DotOptions {
    /// Where an edge's label is cut into events.
    pub split: LabelSplit,
    /// What the states are called.
    pub names: NodeNames,
    /// The labels that mean ε, in place of its usual spellings. A missing label always does.
    pub epsilon: Option<Vec<String>>,
}

/// Where an edge's label is cut into events. Nothing is cut inside brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LabelSplit {
    /// At commas and line breaks, unless the label looks like one event, such as `in/out1,out2`.
    #[default]
    Auto,
    /// At commas.
    Commas,
    /// At line breaks.
    Lines,
    /// At commas and line breaks.
    Both,
    /// Nowhere: each label is one event.
    None,
}

/// What the states are called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeNames {
    /// By their labels if these are distinct and each is one line, and otherwise by their ids.
    #[default]
    Auto,
    /// By their ids.
    Ids,
    /// By their labels, with repeats numbered.
    Labels,
}
