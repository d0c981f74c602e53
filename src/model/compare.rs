//! Language equality.

use super::dfa::{Dfa, DfaState, match_events};
use super::{Automaton, EventId};
use crate::limits::{LimitReached, Limits, Meter};
use crate::support::BreadthFirst;

/// Which of an automaton's languages are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Languages {
    /// The strings that it can produce.
    Generated,
    /// Those, and the strings that end in a marked state.
    GeneratedAndMarked,
}

/// A string that tells two automata apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The names of its events.
    pub events: Vec<String>,
    /// Whether the first automaton is the one that has it.
    pub in_first: bool,
    /// Whether both generate it, and only one marks it.
    pub only_marking: bool,
}

/// A shortest string that differs between the `languages` of two automata, or `None` if they are equal.
///
/// Events are matched by name. Their flags, and events on no transition, make no difference.
pub fn difference(
    first: &Automaton,
    second: &Automaton,
    languages: Languages,
    limits: &Limits,
) -> Result<Option<Difference>, LimitReached> {
    let meter = Meter::new(limits);
    let (in_second, in_first) = (match_events(first, second), match_events(second, first));
    let (mut left, mut right) = (Dfa::new(first, &meter), Dfa::new(second, &meter));
    let mut search: BreadthFirst<_, &str> = BreadthFirst::new([(left.initial(), right.initial())]);
    while let Some(pair) = search.next() {
        let found = |in_first, only_marking| {
            let events = search.path().1.into_iter().map(|(name, _)| name.to_owned()).collect();
            Ok(Some(Difference { events, in_first, only_marking }))
        };
        let (p, q) = match pair {
            (Some(p), Some(q)) => (p, q),
            (None, None) => break,
            (p, _) => return found(p.is_some(), false),
        };
        if languages == Languages::GeneratedAndMarked && left.is_marked(p) != right.is_marked(q) {
            return found(left.is_marked(p), true);
        }
        let (ours, theirs) = (left.moves(p), right.moves(q));
        meter.work(ours.len() + theirs.len())?;
        for &(event, p) in &ours {
            search.reach(&first.event(event).name, (Some(p), target(&theirs, in_second[event.index()])));
        }
        for &(event, q) in &theirs {
            search.reach(&second.event(event).name, (target(&ours, in_first[event.index()]), Some(q)));
        }
    }
    Ok(None)
}

fn target(moves: &[(EventId, DfaState)], event: Option<EventId>) -> Option<DfaState> {
    moves.binary_search_by_key(&event?, |&(event, _)| event).ok().map(|found| moves[found].1)
}
