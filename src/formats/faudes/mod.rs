//! The generators of libFAUDES. Both their token form and their XML form are read, from the same tokens.

mod alphabet;
mod generator;
mod read;
mod states;
mod tokens;
mod write;

use super::row::{Additions, Comments, Holds, Match, Row, Writer};
use super::warnings::causes;

pub(super) const ROW: Row = Row {
    name: "faudes",
    title: "a libFAUDES generator",
    short_title: "libFAUDES",
    extensions: &["gen"],
    starts_with: "`<Generator>`",
    recognize: |text| Match::strong_if(read::recognize(text)),
    read: Some(|text, _, wanted, warnings| Ok(read::read(text, wanted, warnings)?.into())),
    write: Writer::One(|automaton, _, out, warnings| write::write(automaton, out, warnings)),
    holds: Holds { comments: Some(Comments::AfterSign("%")), epsilon: false, ..Holds::AUTOMATON },
    needs_layout: false,
    name_rules: |_| Some(&write::NAME_RULES),
    additions: |_, _| Additions::default(),
};

causes! {
    Ignored: Dynamics, Acceptance, UnknownSection, EventFlags, OtherFlags, StrayText;
    Inconsistent: UndeclaredState, TakenPlace, RepeatedEvent;
    Renamed: TakenIndex;
}
