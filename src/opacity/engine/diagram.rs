//! The adversary's estimates and the visible events between them: an observer, or its controlled kin.

use super::{EMPTY, Follow, Move, SetId, Sets, Solver, moves_on};
use crate::limits::{LimitReached, Meter};
use crate::prefetch::load;
use crate::rows::Rows;

/// How many estimates are taken through each stage together. In a large search nearly every look-up
/// misses the cache, and in a loop of their own the misses overlap.
pub(super) const BATCH: usize = 64;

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
        Self::explore(sets.hidden_reach(initial), |estimates, rows| {
            sets.successors_of_all(estimates, Follow::Estimates, rows);
            estimates.iter().try_for_each(|&estimate| meter.estimate(sets.size(estimate)))
        })
    }

    /// The estimates that `solver` allows. There are none if there is no supervisor.
    pub fn allowed<S: Sets>(solver: &mut Solver<S>, meter: &Meter) -> Result<Self, LimitReached> {
        let initial = solver.sets.initial();
        Self::explore(solver.allow(initial, meter)?, |estimates, rows| {
            solver.sets.successors_of_all(estimates, Follow::Entries, rows);
            solver.allow_all(rows.items_mut(), meter)?;
            meter.work(estimates.iter().map(|&estimate| solver.sets.size(estimate)).sum())
        })
    }

    /// Everything reachable from `first`. `expand` adds a row of moves for each of the estimates that
    /// it is given. Those into [`EMPTY`] are left out.
    fn explore(
        first: SetId,
        mut expand: impl FnMut(&[SetId], &mut Rows<Move>) -> Result<(), LimitReached>,
    ) -> Result<Self, LimitReached> {
        let mut diagram = Self::default();
        let (mut numbers, mut rows) = (Vec::new(), Rows::default());
        if first != EMPTY {
            diagram.number(first, &mut numbers);
        }
        while let waiting @ [_, ..] = &diagram.estimates[diagram.links.len()..] {
            rows.clear();
            expand(&waiting[..waiting.len().min(BATCH)], &mut rows)?;
            load(rows.items().iter().filter_map(|link| numbers.get(link.target as usize).copied()));
            for (_, row) in rows.iter() {
                for link in row.iter().filter(|link| link.target != EMPTY) {
                    let target = diagram.number(link.target, &mut numbers);
                    diagram.links.push(Move { target, ..*link });
                }
                diagram.links.end_row();
            }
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
