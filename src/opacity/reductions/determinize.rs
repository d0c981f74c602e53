//! The plant as the supervisor knows it: deterministic, and fully observed.
//!
//! The supervisor sees all that it controls, so after each of its observations the plant can be in
//! all the states that it could be in without control, or in none (Dubreil, Darondeau and Marchand,
//! 2010, *Supervisory Control for Opacity*).

use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{EstimateGraph, EventSet, ObservedPlant, Plant, Sets, State, with_sets};
use crate::support::Id;

/// Whether a supervisor that sees `seen` always knows the plant's state.
pub(crate) fn is_determined(plant: &Plant, seen: &EventSet) -> bool {
    plant.initial.len() == 1
        && plant.moves.items().iter().all(|found| seen.contains(found.event))
        && plant.moves.iter().all(|(_, row)| row.windows(2).all(|pair| pair[0].event != pair[1].event))
}

/// A plant whose states are the sets of states that the supervisor holds possible.
pub(crate) fn determinize(plant: Plant, seen: &EventSet, meter: &Meter) -> Result<Plant, LimitReached> {
    if is_determined(&plant, seen) {
        return Ok(plant);
    }
    with_sets!(ObservedPlant::uncontrolled(plant, seen.into()), |sets| subsets(sets, meter))
}

fn subsets(mut sets: impl Sets, meter: &Meter) -> Result<Plant, LimitReached> {
    let EstimateGraph { estimates, moves } = EstimateGraph::observer(&mut sets, meter)?;
    let moves = moves.map(|found| found.to(found.target.cast()));
    Ok(sets.observed().plant.derive(moves, vec![State::FIRST], |state| sets.members(estimates[state.cast()])))
}
