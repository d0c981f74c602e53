//! Language equality.

use super::dfa::{Dfa, match_events};
use super::{Automaton, EventId};
use crate::limits::{LimitReached, Limits, Meter};
use crate::numbering::Numbering;

/// Which of an automaton's languages are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    let (mut left, mut right) = (Dfa::new(first), Dfa::new(second));
    let mut pairs = Numbering::default();
    pairs.number((left.initial(), right.initial()));
    let mut arrivals: Vec<Option<(usize, &str)>> = vec![None];

    let mut next = 0;
    while let Some(&pair) = pairs.get(next) {
        let found =
            |in_first, only_marking| Difference { events: spell(&arrivals, next), in_first, only_marking };
        let (p, q) = match pair {
            (Some(p), Some(q)) => (p, q),
            (None, None) => break,
            (p, _) => return Ok(Some(found(p.is_some(), false))),
        };
        if languages == Languages::GeneratedAndMarked && left.is_marked(p) != right.is_marked(q) {
            return Ok(Some(found(left.is_marked(p), true)));
        }
        let (ours, theirs) = (left.moves(p), right.moves(q));
        meter.work(ours.len() + theirs.len())?;
        let shared = ours.iter().map(|&(event, p)| {
            (&first.event(event).name, (Some(p), target(&theirs, in_second[event.index()])))
        });
        let only_theirs = theirs.iter().filter(|(event, _)| target(&ours, in_first[event.index()]).is_none());
        for (name, pair) in
            shared.chain(only_theirs.map(|&(event, q)| (&second.event(event).name, (None, Some(q)))))
        {
            if pairs.number(pair) as usize == arrivals.len() {
                arrivals.push(Some((next, name)));
            }
        }
        next += 1;
    }
    Ok(None)
}

fn target(moves: &[(EventId, u32)], event: Option<EventId>) -> Option<u32> {
    moves.binary_search_by_key(&event?, |&(event, _)| event).ok().map(|found| moves[found].1)
}

fn spell(arrivals: &[Option<(usize, &str)>], pair: usize) -> Vec<String> {
    let backwards = std::iter::successors(arrivals[pair], |&(previous, _)| arrivals[previous]);
    let mut events: Vec<String> = backwards.map(|(_, name)| name.to_owned()).collect();
    events.reverse();
    events
}
