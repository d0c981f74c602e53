//! One more rule for the solver: from every state of every estimate, a marked state can be reached.
//!
//! Trimming the finished supervisor would be wrong, since that takes away cover. So the states that block
//! go back to the solver as losses, until there are none.

use super::graph::{EstimateGraph, EstimateId};
use super::solver::Solver;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::abstraction::Abstraction;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::system::{Moves, Sets};
use crate::support::IdVec;

/// Like [`Solver::explore`].
pub(super) fn explore_nonblocking(
    solver: &mut Solver,
    systems: &Abstraction,
    marked: &Set,
    sets: &Sets,
) -> Result<Option<EstimateGraph>> {
    let concrete = systems.concrete.sets(sets.meter);
    let mut hidden = None;
    while let Some((graph, entries)) = solver.explore(sets)? {
        let hidden = hidden.get_or_insert_with(|| systems.concrete.moves(|event| !graph.is_visible(event)));
        let members = graph.estimates.iter().map(|estimate| systems.members(estimate, sets.meter));
        let members: IdVec<EstimateId, Set> = members.collect::<Result<_>>()?;
        let coaccessible = coaccessible(&graph, &members, marked, hidden, &concrete)?;
        if coaccessible.iter().eq(members.iter()) {
            return Ok(Some(graph));
        }
        for estimate in members.ids().filter(|&estimate| coaccessible[estimate] != members[estimate]) {
            let blocking = concrete.difference(&members[estimate], &coaccessible[estimate])?;
            let lost = systems.meeting(&blocking, sets.meter)?;
            entries[estimate].iter().try_for_each(|&entry| solver.remove(entry, &lost, sets))?;
        }
    }
    Ok(None)
}

/// For each estimate, those of its `members` that can reach a marked state: by hidden events inside an
/// estimate, and by visible ones between them.
fn coaccessible(
    graph: &EstimateGraph,
    members: &IdVec<EstimateId, Set>,
    marked: &Set,
    hidden: &Moves,
    sets: &Sets,
) -> Result<IdVec<EstimateId, Set>> {
    let mut sources = IdVec::from(vec![Vec::new(); members.len()]);
    for (source, moves) in graph.moves.entries() {
        moves.iter().for_each(|&(event, target)| sources[target].push((source, event)));
    }
    let mut found: IdVec<EstimateId, Set> =
        members.iter().map(|members| sets.intersection(members, marked)).collect::<Result<_>>()?;
    let mut due: std::collections::VecDeque<_> = members.ids().collect();
    let mut is_due = IdVec::from(vec![true; members.len()]);
    while let Some(target) = due.pop_front() {
        is_due[target] = false;
        found[target] = sets.closure(&found[target], &hidden.backward, &members[target])?;
        for &(source, event) in &sources[target] {
            if found[source] == members[source] {
                continue;
            }
            let before = sets.image(&found[target], sets.system.step(event).backward)?;
            let grown = sets.union(&found[source], &sets.intersection(&before, &members[source])?)?;
            if std::mem::replace(&mut found[source], grown) != found[source]
                && !std::mem::replace(&mut is_due[source], true)
            {
                due.push_back(source);
            }
        }
    }
    Ok(found)
}
