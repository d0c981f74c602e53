//! The adversary's estimates and the observations between them: an observer, with or without control.

use super::{EMPTY, Follow, Label, Move, Projection, SetId, Sets, Solver, Successors, moves_on};
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, Rows, id_type, load};

/// How many estimates are taken through each stage together. In a large search nearly every look-up
/// misses the cache, and independent look-ups in one loop wait for memory at the same time.
pub(super) const BATCH: usize = 64;

id_type! {
    /// A node of an [`EstimateGraph`].
    pub(crate) struct EstimateId;
}

/// Estimates in breadth-first order, so that the initial one is the first.
#[derive(Default)]
pub(crate) struct EstimateGraph {
    pub estimates: IdVec<EstimateId, SetId>,
    /// Each row is sorted.
    pub moves: Rows<EstimateId, Move<EstimateId>>,
}

impl EstimateGraph {
    /// The observer of the uncontrolled plant.
    pub fn observer(sets: &mut impl Sets, meter: &Meter) -> Result<Self, LimitReached> {
        let initial = sets.initial();
        Self::explore(sets.unobservable_reach(initial), |estimates, rows| {
            let estimates = first_few(estimates, sets);
            sets.successors_of_all(estimates, Follow::Estimates, rows);
            estimates.iter().try_for_each(|&estimate| meter.estimate(sets.size(estimate)))
        })
    }

    /// The estimates that `solver` allows. There are none if there is no supervisor.
    pub fn allowed<S: Sets>(solver: &mut Solver<S>, meter: &Meter) -> Result<Self, LimitReached> {
        let initial = solver.sets.initial();
        Self::explore(solver.allow(initial, meter)?, |estimates, rows| {
            let estimates = first_few(estimates, &solver.sets);
            solver.sets.successors_of_all(estimates, Follow::Entries, rows);
            solver.allow_all(rows.items_mut(), meter)?;
            meter.work(estimates.iter().map(|&estimate| solver.sets.size(estimate)).sum())
        })
    }

    /// Everything reachable from `first`. `expand` adds a row of moves for the first one or more of the
    /// estimates that it is given. Those into [`EMPTY`] are left out.
    fn explore(
        first: SetId,
        mut expand: impl FnMut(&[SetId], &mut Successors) -> Result<(), LimitReached>,
    ) -> Result<Self, LimitReached> {
        let mut graph = Self::default();
        let (mut numbers, mut rows) = (IdVec::default(), Rows::default());
        if first != EMPTY {
            graph.number(first, &mut numbers);
        }
        while let waiting @ [_, ..] = graph.estimates.slice(graph.moves.next_id()..graph.estimates.next_id())
        {
            rows.clear();
            expand(&waiting[..waiting.len().min(BATCH)], &mut rows)?;
            load(
                rows.items()
                    .iter()
                    .filter_map(|found| numbers.get(found.target).map(|number| number.to_u32())),
            );
            for (_, row) in rows.iter() {
                for found in row.iter().filter(|found| found.target != EMPTY) {
                    let target = graph.number(found.target, &mut numbers);
                    graph.moves.push(found.to(target));
                }
                graph.moves.end_row();
            }
        }
        Ok(graph)
    }

    #[inline]
    fn number(&mut self, estimate: SetId, numbers: &mut IdVec<SetId, EstimateId>) -> EstimateId {
        const UNSEEN: EstimateId = EstimateId(u32::MAX);
        let number = numbers.slot(estimate, UNSEEN);
        if *number == UNSEEN {
            *number = self.estimates.push(estimate);
        }
        *number
    }

    /// The estimate after `event`, for an observer that sees what is `visible`.
    #[inline]
    pub fn after(&self, estimate: EstimateId, event: Label, visible: &Projection) -> Option<EstimateId> {
        let Some(observation) = visible.observation(event) else { return Some(estimate) };
        moves_on(&self.moves[estimate], observation).first().map(|found| found.target)
    }
}

/// As many of `estimates` as may be expanded between two looks at the limits. A batch of huge ones would take
/// many seconds, and gigabytes.
#[inline]
fn first_few<'a>(estimates: &'a [SetId], sets: &impl Sets) -> &'a [SetId] {
    const LARGE: usize = 1 << 12;
    if sets.size(estimates[0]) > LARGE { &estimates[..1] } else { estimates }
}
