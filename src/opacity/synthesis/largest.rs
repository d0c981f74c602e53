//! The largest behaviour, where the supervisor sees all that it controls and all that the adversary sees.

use std::sync::Arc;

use super::nonblocking::explore_nonblocking;
use crate::limits::{LimitReached, Meter};
use crate::opacity::engine::{
    Diagram, EventSet, Marking, ObservedPlant, PairTable, Plant, Sets, Solver, Table, with_sets,
};
use crate::opacity::reduce::{Setting, determinize};

/// What the engine needs beside the determinized plant.
pub(crate) struct Goal {
    /// The plant before determinization, if it must not block.
    to_finish: Option<Plant>,
    seen: EventSet,
}

impl Goal {
    /// The engine's input for `setting`, which has at most one view, within the supervisor's.
    pub fn of(setting: Setting, meter: &Meter) -> Result<(Self, ObservedPlant), LimitReached> {
        let Setting { plant, seen, controllable, mut views, nonblocking, .. } = setting;
        let to_finish = nonblocking.then(|| plant.clone());
        let plant = determinize(plant, &seen, meter)?;
        let visible = views.pop().map_or_else(|| seen.clone(), |view| view.visible);
        Ok((Self { to_finish, seen }, ObservedPlant { plant, visible, controllable }))
    }

    /// All estimates of the supervisor. There are none if there is no supervisor.
    pub fn explore<S: Sets>(&self, solver: &mut Solver<S>, meter: &Meter) -> Result<Diagram, LimitReached> {
        match &self.to_finish {
            Some(plant) => explore_nonblocking(solver, plant, &self.seen, meter),
            None => Diagram::allowed(solver, meter),
        }
    }

    fn solve<S: Sets>(&self, sets: S, meter: &Meter) -> Result<Option<Arc<dyn Table>>, LimitReached> {
        let mut solver = Solver::new(sets);
        let diagram = self.explore(&mut solver, meter)?;
        if diagram.estimates.is_empty() {
            return Ok(None);
        }
        Ok(Some(Arc::new(PairTable::new(solver.into_sets(), diagram, Marking::Plant))))
    }
}

/// The supervisor's table, or `None` if there is no supervisor.
pub(super) fn directly(setting: Setting, meter: &Meter) -> Result<Option<Arc<dyn Table>>, LimitReached> {
    let (goal, observed) = Goal::of(setting, meter)?;
    with_sets!(observed, |sets| goal.solve(sets, meter))
}
