//! Finds secrets that no run of the plant has. Such a secret is opaque, and that says nothing.

use std::hash::Hash;

use hashbrown::HashSet;

use super::Secret;
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, match_events};
use crate::{Automaton, EventId, StateId};

pub(crate) fn has_secret_run(
    plant: &Automaton,
    secret: &Secret,
    meter: &Meter,
) -> Result<bool, LimitReached> {
    has_secret_run_among(plant, |state| state, secret, meter)
}

/// The same for the runs of a closed loop, which has the plant's events, and tells the `plant_state` by its own.
pub(super) fn has_secret_run_among(
    runs: &Automaton,
    plant_state: impl Fn(StateId) -> StateId,
    secret: &Secret,
    meter: &Meter,
) -> Result<bool, LimitReached> {
    match secret {
        Secret::InitialState(states) => {
            Ok(runs.initial_states().any(|state| states.secret.binary_search(&plant_state(state)).is_ok()))
        }
        Secret::CurrentState(states)
        | Secret::KStep(states, _)
        | Secret::StrongKStep(states, _)
        | Secret::InfiniteStep(states)
        | Secret::StrongInfiniteStep(states) => {
            let is_secret = |state, ()| states.secret.binary_search(&plant_state(state)).is_ok();
            reaches(runs, |_| Some(()), |(), _| Some(()), is_secret, meter)
        }
        Secret::InitialFinal { secret, .. } => {
            let (starts, pairs): (HashSet<_>, HashSet<_>) = secret.iter().map(|&pair| (pair.0, pair)).unzip();
            let start = |state| Some(plant_state(state)).filter(|start| starts.contains(start));
            reaches(
                runs,
                start,
                |start, _| Some(start),
                |end, start| pairs.contains(&(start, plant_state(end))),
                meter,
            )
        }
        Secret::Language { secret, public } => has_string_in(runs, secret, public.as_deref(), meter),
    }
}

/// Whether `plant` has a string that `language` marks and `exceptions` do not.
fn has_string_in(
    plant: &Automaton,
    language: &Automaton,
    exceptions: Option<&Automaton>,
    meter: &Meter,
) -> Result<bool, LimitReached> {
    let models = [language, exceptions.unwrap_or(language)];
    let events = models.map(|model| match_events(plant, model));
    let readers = std::cell::RefCell::new(models.map(|model| Dfa::new(model, meter)));
    let [first, second] = readers.borrow_mut().each_mut().map(Dfa::initial);
    let step = |reader: usize, state, event: EventId| {
        readers.borrow_mut()[reader].step(state, events[reader][event.index()]?)
    };
    let marks = |reader: usize, state| readers.borrow()[reader].is_marked(state);
    reaches(
        plant,
        |_| Some((first?, second.filter(|_| exceptions.is_some()))),
        |(first, second), event| {
            Some((step(0, first, event)?, second.and_then(|second| step(1, second, event))))
        },
        |_, (first, second)| marks(0, first) && !second.is_some_and(|second| marks(1, second)),
        meter,
    )
}

/// Whether a run of `plant` comes to a `goal`, with a record that it gets at its `start` and at each `step`.
fn reaches<Record: Copy + Eq + Hash>(
    plant: &Automaton,
    start: impl Fn(StateId) -> Option<Record>,
    step: impl Fn(Record, EventId) -> Option<Record>,
    goal: impl Fn(StateId, Record) -> bool,
    meter: &Meter,
) -> Result<bool, LimitReached> {
    let mut queue: std::collections::VecDeque<_> =
        plant.initial_states().filter_map(|state| Some((state, start(state)?))).collect();
    let mut seen: HashSet<_> = queue.iter().copied().collect();
    while let Some((state, record)) = queue.pop_front() {
        if goal(state, record) {
            return Ok(true);
        }
        meter.work(plant.transitions_from(state).len())?;
        let next = plant.transitions_from(state).filter_map(|found| {
            Some((found.target, found.event.map_or(Some(record), |event| step(record, event))?))
        });
        queue.extend(next.filter(|&next| seen.insert(next)));
    }
    Ok(false)
}
