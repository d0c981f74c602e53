//! The subautomaton and subobserver relations, as checks.

use std::collections::BTreeSet;

use super::Observer;
use crate::limits::{LimitReached, Limits, Meter};
use crate::model::dfa::{Dfa, match_events};
use crate::support::BreadthFirst;
use crate::{Automaton, StateId};

/// Whether every string of `part` is one of `whole` and leads to the same state there (G′ ⊑ G).
///
/// States and events are matched by name. Where a string leads to several states, the sets must be equal.
pub fn is_subautomaton(part: &Automaton, whole: &Automaton, limits: &Limits) -> Result<bool, LimitReached> {
    along_all_strings(part, whole, limits, |ours, theirs| names(part, ours) == names(whole, theirs))
}

/// Whether every observation of `part` is one of `whole`, and leads there to an estimate that holds
/// all of its own. The states of the two plants are matched by name.
///
/// The observer of a subautomaton is a subobserver (Theorem 1 of the paper).
pub fn is_subobserver(part: &Observer, whole: &Observer, limits: &Limits) -> Result<bool, LimitReached> {
    let estimate = |observer: &Observer, states: Vec<StateId>| {
        names(observer.plant(), states.into_iter().flat_map(|state| observer.estimate(state)).collect())
    };
    along_all_strings(&part.automaton(limits)?, &whole.automaton(limits)?, limits, |ours, theirs| {
        estimate(part, ours).is_subset(&estimate(whole, theirs))
    })
}

fn names(automaton: &Automaton, states: Vec<StateId>) -> BTreeSet<String> {
    states.into_iter().map(|state| automaton.state_name(state).into_owned()).collect()
}

/// Whether `whole` has every string of `part`, and `related` holds for the states that each leads to.
fn along_all_strings(
    part: &Automaton,
    whole: &Automaton,
    limits: &Limits,
    related: impl Fn(Vec<StateId>, Vec<StateId>) -> bool,
) -> Result<bool, LimitReached> {
    let meter = Meter::new(limits);
    let events = match_events(part, whole);
    let (mut ours, mut theirs) = (Dfa::new(part, &meter), Dfa::new(whole, &meter));
    let Some(start) = ours.initial() else { return Ok(true) };
    let mut pairs = BreadthFirst::new([(start, theirs.initial())]);
    while let Some((p, q)) = pairs.next() {
        let Some(q) = q.filter(|&q| related(ours.members(p).collect(), theirs.members(q).collect())) else {
            return Ok(false);
        };
        for (event, target) in ours.moves(p) {
            meter.work(1)?;
            pairs.reach((), (target, events[event.index()].and_then(|event| theirs.step(q, event))));
        }
    }
    Ok(true)
}
