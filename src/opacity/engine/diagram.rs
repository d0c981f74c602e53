//! The adversary's estimates and the visible events between them: an observer, or its controlled kin.

use super::{EMPTY, Follow, Move, SetId, Sets, Solver, moves_on};
use crate::limits::{LimitReached, Meter};
use crate::rows::Rows;

/// How far ahead in the queue successors are fetched: enough to hide a miss in the cache.
const LOOKAHEAD: usize = 8;

/// Estimates in breadth-first order, so that the initial one is number 0.
#[derive(Default)]
pub(crate) struct Diagram {
    pub estimates: Vec<SetId>,
    /// By event. Their targets are numbers of estimates.
    pub links: Rows<Move>,
}

impl Diagram {
    /// The observer of the uncontrolled plant.
    pub fn observer(sets: &mut impl Sets, meter: &Meter) -> Result<Self, LimitReached> {
        let initial = sets.initial();
        Self::explore(sets.hidden_reach(initial), |estimate, upcoming, out| {
            sets.prefetch_successors(upcoming, Follow::Estimates);
            sets.successors(estimate, Follow::Estimates, out);
            meter.estimate(sets.size(estimate))
        })
    }

    /// The estimates that `solver` allows. There are none if there is no supervisor.
    pub fn allowed<S: Sets>(solver: &mut Solver<S>, meter: &Meter) -> Result<Self, LimitReached> {
        let initial = solver.sets.initial();
        Self::explore(solver.allow(initial, meter)?, |estimate, upcoming, out| {
            solver.sets.prefetch_successors(upcoming, Follow::Entries);
            solver.sets.successors(estimate, Follow::Entries, out);
            for link in out {
                link.target = solver.allow(link.target, meter)?;
            }
            meter.work(solver.sets.size(estimate))
        })
    }

    /// Everything reachable from `first`. `successors` is given an estimate and one that will come
    /// up soon, and appends the moves of the former; those into [`EMPTY`] are left out.
    pub fn explore(
        first: SetId,
        mut successors: impl FnMut(SetId, SetId, &mut Vec<Move>) -> Result<(), LimitReached>,
    ) -> Result<Self, LimitReached> {
        let mut diagram = Self::default();
        let mut numbers = Vec::new();
        let mut row = Vec::new();
        if first != EMPTY {
            diagram.number(first, &mut numbers);
        }
        while let Some(&estimate) = diagram.estimates.get(diagram.links.len()) {
            let upcoming = diagram.estimates.get(diagram.links.len() + LOOKAHEAD);
            successors(estimate, upcoming.copied().unwrap_or(EMPTY), &mut row)?;
            for link in row.drain(..).filter(|link| link.target != EMPTY) {
                let target = diagram.number(link.target, &mut numbers);
                diagram.links.push(Move { target, ..link });
            }
            diagram.links.end_row();
        }
        Ok(diagram)
    }

    #[inline]
    fn number(&mut self, estimate: SetId, numbers: &mut Vec<u32>) -> u32 {
        const UNSEEN: u32 = u32::MAX;
        let number = super::sets::slot(numbers, estimate, UNSEEN);
        if *number == UNSEEN {
            *number = self.estimates.len() as u32;
            self.estimates.push(estimate);
        }
        *number
    }

    /// The number of the estimate that follows estimate `number` on the visible `event`.
    #[inline]
    pub fn after(&self, number: u32, event: u32) -> Option<u32> {
        moves_on(&self.links[number], event).first().map(|link| link.target)
    }
}
