//! A plant in step with another automaton: a controller that restricts it, or a specification.

use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, match_events};
use crate::opacity::engine::{EPSILON, Move, Plant};
use crate::{Automaton, EventId};

/// Where `controller`, which is deterministic and has the plant's alphabet, goes on `event`.
pub(crate) fn advance(controller: &mut Dfa, state: u32, event: u32) -> Option<u32> {
    if event == EPSILON { Some(state) } else { controller.step(state, EventId(event)) }
}

/// What is left of `plant` under `controller`.
pub(crate) fn supervise(plant: &Plant, controller: &Automaton, meter: &Meter) -> Result<Plant, LimitReached> {
    let mut controller = Dfa::new(controller);
    let start = controller.initial();
    Ok(plant.unfold(|_| start, |&state, found| advance(&mut controller, state, found.event), meter)?.0)
}

/// `plant`, in which each move that `specification` refuses leads to a forbidden state.
///
/// Controllable moves are not simply left out: a supervisor that misses events must disable an
/// event if it is refused in any of the states that it cannot tell apart.
pub(crate) fn confine(
    plant: &Plant,
    model: &Automaton,
    specification: &Automaton,
    meter: &Meter,
) -> Result<Plant, LimitReached> {
    let events = match_events(model, specification);
    let mut reader = Dfa::new(specification);
    let start = reader.initial();
    let step = |&state: &Option<u32>, found: Move| {
        let state = state?;
        Some(
            events
                .get(found.event as usize)
                .copied()
                .flatten()
                .map_or(Some(state), |event| reader.step(state, event)),
        )
    };
    let (mut confined, parts) = plant.unfold(|_| Some(start), step, meter)?;
    for (state, (_, read)) in parts.into_iter().enumerate() {
        confined.forbidden[state] |= read.is_none();
        confined.marked[state] &= read.is_some_and(|read| reader.is_marked(read));
    }
    Ok(confined)
}
