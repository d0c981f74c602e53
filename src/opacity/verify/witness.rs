//! From a revealing observation to a run behind it, and to what the adversary learns.

use hashbrown::HashSet;

use crate::breadth_first::BreadthFirst;
use crate::opacity::engine::{Class, EPSILON, EventSet, Plant, moves_on};
use crate::opacity::{Leak, Run, Secret};
use crate::{EventId, StateId};

/// A shortest run that matches `observation` and ends in a state of `class`, told in the user's
/// states and without the invented event `moment`.
pub(super) fn matching_run(
    plant: &Plant,
    visible: &EventSet,
    observation: &[u32],
    class: Class,
    moment: u32,
) -> Option<Run> {
    // A place is a state, and how much of the observation has been seen there.
    let mut search = BreadthFirst::new(plant.initial.iter().map(|&state| (state, 0)));
    loop {
        let (state, seen) = search.next()?;
        if seen == observation.len() && plant.secrets[0].class(state) == class {
            break;
        }
        for found in &plant.moves[state] {
            if !visible.contains(found.event) {
                search.reach(found.event, (found.target, seen));
            } else if observation.get(seen) == Some(&found.event) {
                search.reach(found.event, (found.target, seen + 1));
            }
        }
    }
    let ((start, _), steps) = search.path();
    let steps = steps.into_iter().filter(|&(event, _)| event != moment);
    let origin = |state| StateId(plant.origin(state));
    let step = |(event, (state, _))| ((event != EPSILON).then_some(EventId(event)), origin(state));
    Some(Run::along(origin(start), steps.map(step)))
}

/// Fills in the estimate and the pairs of `leak`, for an adversary that takes the plant to be `believed`.
pub(super) fn add_what_is_learnt(leak: &mut Leak, secret: &Secret, believed: &Plant, visible: &EventSet) {
    let replay = Replay { plant: believed, visible, observation: &leak.observation };
    let in_user_terms = |states: Vec<u32>| believed.origins_of(states).into_iter().map(StateId);
    let starts = || {
        let possible = replay.in_hindsight(0);
        believed.initial.iter().copied().filter(move |start| possible.contains(start))
    };
    if let Secret::InitialFinal { .. } = secret {
        for start in starts() {
            let ends = replay.estimates(&[start]).last().unwrap_or_default();
            leak.pairs.extend(
                in_user_terms(ends.into_iter().collect()).map(|end| (StateId(believed.origin(start)), end)),
            );
        }
        leak.pairs.sort_unstable();
    }
    let estimate = match secret {
        Secret::InitialState(_) => starts().collect(),
        _ => replay.in_hindsight(leak.observation.len() - leak.steps_ago).into_iter().collect(),
    };
    leak.estimate = in_user_terms(estimate).collect();
}

/// One observation, played on a plant.
struct Replay<'a> {
    plant: &'a Plant,
    visible: &'a EventSet,
    observation: &'a [EventId],
}

impl Replay<'_> {
    /// The estimate before the first event and after each one.
    fn estimates(&self, starts: &[u32]) -> impl Iterator<Item = HashSet<u32>> + use<'_> {
        let hidden_reach = |states| {
            let hidden =
                |state| self.plant.moves[state].iter().filter(|found| !self.visible.contains(found.event));
            reach(states, |state| hidden(state).map(|found| found.target))
        };
        let mut events = self.observation.iter();
        std::iter::successors(Some(hidden_reach(starts.to_vec())), move |estimate| {
            let event = events.next()?.0;
            let moves = estimate.iter().flat_map(|&state| moves_on(&self.plant.moves[state], event));
            Some(hidden_reach(moves.map(|found| found.target).collect()))
        })
    }

    /// The states that the plant can have been in after `steps` events, given all of them.
    fn in_hindsight(&self, steps: usize) -> HashSet<u32> {
        let mut estimates: Vec<_> = self.estimates(&self.plant.initial).skip(steps).collect();
        let mut possible = estimates.pop().unwrap_or_default();
        if !estimates.is_empty() {
            let hidden_sources = self.plant.reversed(|event| (!self.visible.contains(event)).then_some(0));
            for (estimate, event) in estimates.iter().zip(&self.observation[steps..]).rev() {
                let goes_on = |&state: &u32| {
                    moves_on(&self.plant.moves[state], event.0)
                        .iter()
                        .any(|found| possible.contains(&found.target))
                };
                let sources = |state| {
                    hidden_sources[state]
                        .iter()
                        .map(|found| found.target)
                        .filter(|source| estimate.contains(source))
                };
                possible = reach(estimate.iter().copied().filter(goes_on).collect(), sources);
            }
        }
        possible
    }
}

fn reach<I: Iterator<Item = u32>>(mut stack: Vec<u32>, neighbours: impl Fn(u32) -> I) -> HashSet<u32> {
    let mut reached = HashSet::new();
    while let Some(state) = stack.pop() {
        if reached.insert(state) {
            stack.extend(neighbours(state));
        }
    }
    reached
}
