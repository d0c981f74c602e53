//! Nonblocking as one more rule of the same fixpoint: from every pair a marked state can be reached.
//!
//! Trimming a finished supervisor would be wrong, since what it cuts may be a secret's only cover.

use hashbrown::{HashMap, HashSet};

use super::trimming::doomed_pairs;
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{
    EstimateGraph, EstimateId, EventSet, Move, Plant, SetId, Sets, Solver, State, moves_on,
};
use crate::support::Id;

/// The estimates that `solver` allows once no run of `plant` blocks.
///
/// The solver works on `plant` determinized over `seen`. Blocking is judged on `plant` itself: a set
/// of states can reach a marked state while one of its members cannot.
pub(super) fn explore_nonblocking<S: Sets>(
    solver: &mut Solver<S>,
    plant: &Plant,
    seen: &EventSet,
    meter: &Meter,
) -> Result<EstimateGraph, LimitReached> {
    loop {
        let graph = EstimateGraph::allowed(solver, meter)?;
        let blocking = blocking_pairs(&solver.sets, &graph, plant, seen, meter)?;
        if blocking.is_empty() {
            return Ok(graph);
        }
        let mut trimmed = HashMap::new();
        for (estimate, blocking) in blocking {
            let kept: Vec<State> =
                solver.sets.members(estimate).filter(|state| !blocking.contains(state)).collect();
            trimmed.insert(estimate, solver.sets.intern(&kept));
        }
        solver.restrict(|estimate| trimmed.get(&estimate).copied().unwrap_or(estimate));
    }
}

/// For each estimate, its states in which the closed loop can block, now or once those are gone.
fn blocking_pairs(
    sets: &impl Sets,
    graph: &EstimateGraph,
    plant: &Plant,
    seen: &EventSet,
    meter: &Meter,
) -> Result<Vec<(SetId, HashSet<State>)>, LimitReached> {
    let observed = sets.observed();
    let start = (!graph.estimates.is_empty()).then_some((EstimateId::FIRST, observed.plant.initial[0]));
    let step = |&(number, state): &(EstimateId, State), Move { event, .. }| {
        if !seen.contains(event) {
            return Some((number, state));
        }
        let state = moves_on(&observed.plant.moves[state], event).first()?.target;
        let number = graph.after(number, event, &observed.visible)?;
        sets.contains(graph.estimates[number], state).then_some((number, state))
    };
    let (closed_loop, parts) = plant.unfold(|_| start, step, meter)?;
    let blocking = doomed_pairs(&closed_loop, &parts, observed, meter)?;
    let by_estimate = blocking.chunk_by(|a, b| a.0 == b.0);
    Ok(by_estimate
        .map(|pairs| (graph.estimates[pairs[0].0], pairs.iter().map(|pair| pair.1).collect()))
        .collect())
}
