//! The cheapest sets of changes that pass a test, with a proof that none is cheaper.
//!
//! A *core* is a set of changes of which every solution has one. The search is best-first over the sets that meet all
//! cores known so far, and only those are tested. A set that fails is grown for as long as it stays hopeless, and the
//! changes that are left outside are a new core.
//!
//! That needs a test which more changes never make fail. Where the real one is not so monotone, a weaker one gives
//! the cores, and the sets that pass only that are gone through in order of cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::limits::{LimitReached, Meter};

/// What is asked of sets of changes, which go by their positions.
pub(crate) trait Trial {
    type Error: From<LimitReached>;

    /// Whether these `changes` are a solution, or `None` if that is undecided.
    fn works(&mut self, changes: &[usize]) -> Result<Option<bool>, Self::Error>;

    /// Whether it is proven that neither these `changes` nor any part of them are a solution.
    fn is_hopeless(&mut self, changes: &[usize]) -> Result<bool, Self::Error>;

    /// The same for a set that has only been grown, or `None` if that would take too long to tell.
    fn stays_hopeless(&mut self, changes: &[usize]) -> Result<Option<bool>, Self::Error> {
        self.is_hopeless(changes).map(Some)
    }
}

pub(crate) struct Cheapest {
    /// They cost the same, and each is sorted.
    pub solutions: Vec<Vec<usize>>,
    /// Whether every cheaper set is proven to fail. Without solutions, whether every set is.
    pub is_proven: bool,
}

/// Up to so many `wanted` solutions. The `costs` of the changes are positive.
pub(crate) fn cheapest<T: Trial>(
    costs: &[u64],
    wanted: usize,
    trial: &mut T,
    meter: &Meter,
) -> Result<Cheapest, T::Error> {
    let mut search = Search { costs, cores: Vec::new(), frontier: BinaryHeap::new() };
    let (mut solutions, mut least, mut least_undecided) = (Vec::new(), u64::MAX, u64::MAX);
    search.frontier.push(Reverse(Branch::default()));
    while let Some(Reverse(branch)) = search.frontier.pop()
        && branch.bound <= least
        && solutions.len() < wanted
    {
        meter.work(costs.len() + search.cores.iter().map(Vec::len).sum::<usize>())?;
        match search.assess(&branch) {
            None => {}
            Some((bound, _)) if bound > branch.bound => {
                search.frontier.push(Reverse(Branch { bound, ..branch }))
            }
            Some((_, Some(core))) => search.split(&branch, core),
            Some((cost, None)) => match trial.works(&branch.chosen)? {
                Some(true) => {
                    least = cost;
                    solutions.push(branch.chosen);
                }
                Some(false) if trial.is_hopeless(&branch.chosen)? => {
                    search.add_core(core_outside(&branch.chosen, costs.len(), trial)?);
                    search.frontier.push(Reverse(branch));
                }
                outcome => {
                    if outcome.is_none() {
                        least_undecided = least_undecided.min(cost);
                    }
                    search
                        .split(&branch, (0..costs.len()).filter(|&change| branch.is_open(change)).collect());
                }
            },
        }
    }
    solutions.sort_unstable();
    Ok(Cheapest { solutions, is_proven: least <= least_undecided })
}

/// The changes that cannot be added to the `hopeless` ones, of all `count`, if these are to stay so.
///
/// Cores are mostly small, so the changes are tried in halves and not one by one.
fn core_outside<T: Trial>(hopeless: &[usize], count: usize, trial: &mut T) -> Result<Vec<usize>, T::Error> {
    let others: Vec<usize> = (0..count).filter(|change| hopeless.binary_search(change).is_err()).collect();
    let (mut grown, mut core, mut batches) = (hopeless.to_vec(), Vec::new(), vec![&others[..]]);
    while let Some(batch) = batches.pop() {
        grown.extend(batch);
        let outcome = if batch.is_empty() { Some(true) } else { trial.stays_hopeless(&grown)? };
        if outcome == Some(true) {
            continue;
        }
        grown.truncate(grown.len() - batch.len());
        // A core that is larger than it need be is still a core.
        if batch.len() == 1 || outcome.is_none() {
            core.extend(batch);
        } else {
            let (first, second) = batch.split_at(batch.len() / 2);
            batches.extend([second, first]);
        }
    }
    Ok(core)
}

/// The sets that have all of `chosen` and none of `excluded`. Both are sorted.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    /// No solution among them costs less.
    bound: u64,
    /// Of equal bounds, the branch that is nearest to a whole set goes first.
    depth: Reverse<usize>,
    chosen: Vec<usize>,
    excluded: Vec<usize>,
}

impl Branch {
    fn has(&self, change: usize) -> bool {
        self.chosen.binary_search(&change).is_ok()
    }

    fn is_open(&self, change: usize) -> bool {
        !self.has(change) && self.excluded.binary_search(&change).is_err()
    }
}

struct Search<'a> {
    costs: &'a [u64],
    /// The smallest first.
    cores: Vec<Vec<usize>>,
    frontier: BinaryHeap<Reverse<Branch>>,
}

impl Search<'_> {
    fn add_core(&mut self, core: Vec<usize>) {
        let position = self.cores.partition_point(|other| other.len() <= core.len());
        self.cores.insert(position, core);
    }

    /// A bound for `branch`, and the open changes of the narrowest core that it has yet to meet. It is `None` if
    /// some core cannot be met.
    ///
    /// Each such core adds the least that is left of its changes' costs, and takes that from them all. So no cost is
    /// counted twice.
    fn assess(&self, branch: &Branch) -> Option<(u64, Option<Vec<usize>>)> {
        let mut bound = branch.chosen.iter().map(|&change| self.costs[change]).sum();
        let (mut left, mut narrowest) = (self.costs.to_vec(), None::<Vec<usize>>);
        for core in self.cores.iter().filter(|core| !core.iter().any(|&change| branch.has(change))) {
            let open: Vec<usize> = core.iter().copied().filter(|&change| branch.is_open(change)).collect();
            let share = open.iter().map(|&change| left[change]).min()?;
            open.iter().for_each(|&change| left[change] -= share);
            bound += share;
            if narrowest.as_ref().is_none_or(|other| open.len() < other.len()) {
                narrowest = Some(open);
            }
        }
        Some((bound, narrowest))
    }

    /// Replaces `branch` by one for each of `changes`, which has that change and none of those before it.
    fn split(&mut self, branch: &Branch, changes: Vec<usize>) {
        let with = |set: &[usize], more: &[usize]| {
            let mut all = [set, more].concat();
            all.sort_unstable();
            all
        };
        for (position, &change) in changes.iter().enumerate() {
            let (chosen, excluded) =
                (with(&branch.chosen, &[change]), with(&branch.excluded, &changes[..position]));
            self.frontier.push(Reverse(Branch {
                bound: branch.bound,
                depth: Reverse(chosen.len()),
                chosen,
                excluded,
            }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sets of changes are bit sets here.
    struct Table {
        cores: Vec<usize>,
        outcomes: Vec<Option<bool>>,
    }

    fn bits(changes: &[usize]) -> usize {
        changes.iter().map(|change| 1 << change).sum()
    }

    impl Trial for Table {
        type Error = LimitReached;

        fn works(&mut self, changes: &[usize]) -> Result<Option<bool>, LimitReached> {
            Ok(if self.is_hopeless(changes)? { Some(false) } else { self.outcomes[bits(changes)] })
        }

        fn is_hopeless(&mut self, changes: &[usize]) -> Result<bool, LimitReached> {
            Ok(self.cores.iter().any(|core| core & bits(changes) == 0))
        }
    }

    #[test]
    fn agrees_with_trying_every_set() {
        const CHANGES: usize = 8;
        let mut rng = fastrand::Rng::with_seed(33);
        let members = |set: usize| (0..CHANGES).filter(|change| set >> change & 1 == 1).collect::<Vec<_>>();
        for round in 0..600 {
            let costs = [(); CHANGES].map(|()| rng.u64(1..5));
            let cores =
                (0..rng.u8(..9)).map(|_| rng.usize(..1 << CHANGES) & rng.usize(..1 << CHANGES)).collect();
            let choices = &[Some(true), Some(false), None][..=round % 3];
            let outcomes = (0..1 << CHANGES).map(|_| *rng.choice(choices).unwrap()).collect();
            let mut table = Table { cores, outcomes };
            let mut found =
                cheapest(&costs, usize::MAX, &mut table, &Meter::new(&Default::default())).unwrap();

            let cost = |set: &Vec<usize>| set.iter().map(|&change| costs[change]).sum::<u64>();
            let mut with = |outcome| -> Vec<_> {
                (0..1 << CHANGES).map(members).filter(|set| table.works(set).unwrap() == outcome).collect()
            };
            let (mut solutions, undecided) = (with(Some(true)), with(None));
            let least = solutions.iter().map(cost).min().unwrap_or(u64::MAX);
            solutions.retain(|set| cost(set) == least);
            found.solutions.sort_by_key(|set| bits(set));
            assert_eq!(found.solutions, solutions, "round {round}");
            assert_eq!(found.is_proven, undecided.iter().all(|set| cost(set) >= least), "round {round}");
        }
    }
}
