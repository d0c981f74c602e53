//! The `.fsm` format of DESUMA and UMDES, with the dialects of MDESops and VEiP.

mod mdesops;
mod read;
mod syntax;
mod write;

use crate::Component;
use crate::formats::row::{Holds, Match, Row, Writer};
use crate::formats::warnings::causes;
pub(super) use mdesops::is_tuple;
use syntax::{Header, Lines};

pub(in crate::formats) const ROW: Row = Row {
    name: "fsm",
    title: "an .fsm file",
    short_title: ".fsm",
    extensions: &["fsm"],
    starts_with: "the number of states",
    recognize: |text| Match::strong_if(header(text).is_some()),
    read: Some(|text, _, _, warnings| {
        Ok(vec![Component { marked_means_public: is_veip(text), ..read::read(text, warnings)? }].into())
    }),
    write: Writer::One(write::write),
    holds: Holds { probabilities: true, ..Holds::AUTOMATON },
    needs_layout: false,
    name_rules: |options| Some(write::name_rules(options)),
    additions: write::additions,
};

causes! {
    Guessed: ZeroForO, UnfinishedLine, EpsilonInOtherCase, SameButForBlanks;
    Inconsistent: StateCount, TransitionCount, EventCount, UndeclaredTarget, TwoProbabilities,
        RepeatedAttribute, ConflictingAttributes, ObservableEpsilon, ControllableEpsilon;
    Lost: NoInitialState, UnusedEvent, AlphabetState, UnevenProbabilities;
}

fn header(text: &str) -> Option<Header> {
    Header::parse(Lines::new(text).next()?.text)
}

/// Whether the file is in VEiP's dialect, whose first line also counts the initial states.
fn is_veip(text: &str) -> bool {
    header(text).is_some_and(|header| header.initial_states.is_some())
}
