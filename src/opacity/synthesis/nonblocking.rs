//! Nonblocking as one more rule of the same fixpoint: from every pair a marked state can be reached.
//!
//! Trimming a finished supervisor would be wrong, since what it cuts may be a secret's only cover.

use hashbrown::{HashMap, HashSet};

use crate::limits::{LimitReached, Meter};
use crate::opacity::engine::{Diagram, EventSet, Move, Plant, SetId, Sets, Solver, moves_on};

/// The estimates that `solver` allows once no run of `plant` blocks.
///
/// The solver works on `plant` determinized over `seen`. Blocking is judged on `plant` itself: a set
/// of states can reach a marked state while one of its members cannot.
pub(super) fn explore_nonblocking<S: Sets>(
    solver: &mut Solver<S>,
    plant: &Plant,
    seen: &EventSet,
    meter: &Meter,
) -> Result<Diagram, LimitReached> {
    loop {
        let diagram = Diagram::allowed(solver, meter)?;
        let blocking = blocking_pairs(&solver.sets, &diagram, plant, seen, meter)?;
        if blocking.is_empty() {
            return Ok(diagram);
        }
        let mut trimmed = HashMap::new();
        for (estimate, blocking) in blocking {
            let kept: Vec<u32> =
                solver.sets.members(estimate).filter(|state| !blocking.contains(state)).collect();
            trimmed.insert(estimate, solver.sets.intern(&kept));
        }
        solver.restrict(|estimate| trimmed.get(&estimate).copied().unwrap_or(estimate));
    }
}

/// For each estimate, its states in which the closed loop can block.
fn blocking_pairs(
    sets: &impl Sets,
    diagram: &Diagram,
    plant: &Plant,
    seen: &EventSet,
    meter: &Meter,
) -> Result<Vec<(SetId, HashSet<u32>)>, LimitReached> {
    let observed = sets.observed();
    let start = (!diagram.estimates.is_empty()).then_some((0, observed.plant.initial[0]));
    let step = |&(number, state): &(u32, u32), Move { event, .. }| {
        if !seen.contains(event) {
            return Some((number, state));
        }
        let state = moves_on(&observed.plant.moves[state], event).first()?.target;
        let number = if observed.visible.contains(event) { diagram.after(number, event)? } else { number };
        sets.contains(diagram.estimates[number as usize], state).then_some((number, state))
    };
    let (closed_loop, parts) = plant.unfold(|_| start, step, meter)?;
    let can_finish = closed_loop.coreachable(closed_loop.marked.clone());

    let mut blocking: Vec<_> =
        parts.iter().zip(can_finish).filter(|&(_, can)| !can).map(|(part, _)| part.1).collect();
    blocking.sort_unstable();
    let by_estimate = blocking.chunk_by(|a, b| a.0 == b.0);
    Ok(by_estimate
        .map(|pairs| (diagram.estimates[pairs[0].0 as usize], pairs.iter().map(|pair| pair.1).collect()))
        .collect())
}
