//! The `.ads` text files of TCT, in which states and events are numbers.

mod key;
mod read;
mod write;

use super::row::{Additions, Holds, Match, Row, Writer, component};
use super::warnings::causes;
use crate::Component;
use crate::model::Alphabet;
pub use key::EventKey;

pub(super) const ROW: Row = Row {
    name: "tct",
    title: "TCT's .ads",
    short_title: "TCT",
    extensions: &["ads"],
    starts_with: "`State size`",
    recognize: |text| if read::recognize(text) { Match::Exact } else { Match::No },
    read: Some(|text, options, _, warnings| {
        Ok(vec![Component { alphabet: Alphabet::Absent, ..component(read::read(text, options, warnings)?) }]
            .into())
    }),
    write: Writer::One(write::write),
    holds: Holds {
        observability: false,
        epsilon: false,
        several_initial: false,
        unused_events: false,
        ..Holds::AUTOMATON
    },
    needs_layout: false,
    name_rules: |_| None,
    additions: |_, _| Additions::default(),
};

causes! {
    Ignored: VocalStates, ForcibleEvents, DamagedKey;
    Inconsistent: NotInKey, OtherKey(EVENT_NAMES), Parity;
    Renamed: NumberedStates, NumberedEvents;
    Lost: NoInitialState, UnusedEvents, Nondeterminism, BeyondLimits, OwnKey(EVENT_NAMES);
}

/// The largest number of states, and the largest event, that TCT's own files say that it takes.
const MAX_STATES: usize = 2_000_000;
const MAX_EVENT: u32 = 999;

fn is_controllable(event: u32) -> bool {
    event % 2 == 1
}
