//! The supremal behaviour, where the supervisor sees all that it controls and all that the adversary sees.

mod nonblocking;
pub(super) mod trimming;

use std::sync::Arc;

use self::nonblocking::explore_nonblocking;
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{
    EstimateGraph, EventSet, Marking, ObservedPlant, PairTable, Plant, Sets, Solver, Table, with_sets,
};
use crate::opacity::reductions::{Setting, determinize};

/// What the solver needs beside the determinized plant.
pub(crate) struct Objective {
    /// The plant before determinization, if it must not block.
    nonblocking: Option<Plant>,
    seen: EventSet,
}

impl Objective {
    /// The solver's input for `setting`, which has at most one view, of events that the supervisor sees.
    pub fn of(setting: Setting, meter: &Meter) -> Result<(Self, ObservedPlant), LimitReached> {
        let Setting { plant, seen, controllable, mut views, nonblocking, .. } = setting;
        let nonblocking = nonblocking.then(|| plant.clone());
        let plant = determinize(plant, &seen, meter)?;
        let visible = views.pop().map_or_else(|| (&seen).into(), |view| view.visible);
        Ok((Self { nonblocking, seen }, ObservedPlant { plant, visible, controllable }))
    }

    /// All estimates of the supervisor. There are none if there is no supervisor.
    pub fn explore<S: Sets>(
        &self,
        solver: &mut Solver<S>,
        meter: &Meter,
    ) -> Result<EstimateGraph, LimitReached> {
        match &self.nonblocking {
            Some(plant) => explore_nonblocking(solver, plant, &self.seen, meter),
            None => EstimateGraph::allowed(solver, meter),
        }
    }

    fn tabulate<S: Sets>(&self, sets: S, meter: &Meter) -> Result<Option<Arc<dyn Table>>, LimitReached> {
        let mut solver = Solver::new(sets);
        let graph = self.explore(&mut solver, meter)?;
        if graph.estimates.is_empty() {
            return Ok(None);
        }
        Ok(Some(Arc::new(PairTable::new(solver.into_sets(), graph, Marking::Plant))))
    }
}

/// The supervisor's table, or `None` if there is no supervisor.
pub(super) fn solve(setting: Setting, meter: &Meter) -> Result<Option<Arc<dyn Table>>, LimitReached> {
    let (objective, observed) = Objective::of(setting, meter)?;
    with_sets!(observed, |sets| objective.tabulate(sets, meter))
}
