//! Searches for a shortest leak without building the observer.
//!
//! Opacity is an inclusion of languages, so the search may skip an estimate that is the union of
//! smaller ones met no later: whatever leaks from it leaks from one of them.
//!
//! After De Wulf, Doyen, Henzinger and Raskin, 2006, *Antichains: A New Algorithm for Checking
//! Universality of Finite Automata*.

use super::{Class, EMPTY, EPSILON, Follow, Label, Move, SetId, Sets, State};
use crate::limits::{LimitReached, Meter};
use crate::support::IdVec;

/// How many of the latest estimates around a state are tried as subsets. Skipping is optional, and
/// this bound keeps its cost in proportion where nothing can be skipped.
const MOST_TRIED: usize = 8;

/// Once `event` has occurred, only `steps` more may follow.
#[derive(Clone, Copy)]
pub(crate) struct Horizon {
    pub event: Label,
    pub steps: u32,
}

/// An estimate, and how the search came to it.
#[derive(Clone, Copy)]
struct Visit {
    estimate: SetId,
    /// 0 before the horizon's event, and from it on 1 more than the steps since.
    age: u32,
    /// The position of the visit before it among the expanded ones.
    previous: usize,
    event: Label,
}

/// A shortest observation whose estimate reveals a secret.
pub(crate) fn shortest_leak(
    mut sets: impl Sets,
    horizon: Option<Horizon>,
    meter: &Meter,
) -> Result<Option<Vec<Label>>, LimitReached> {
    let initial = sets.initial();
    let first = sets.unobservable_reach(initial);
    if sets.reveals(first) {
        return Ok(Some(Vec::new()));
    }
    let mut antichain = Antichain::new(&sets);
    let mut youngest = IdVec::default();
    let mut expanded: Vec<Visit> = Vec::new();
    let mut level = vec![Visit { estimate: first, age: 0, previous: 0, event: EPSILON }];
    let (mut next_level, mut successors) = (Vec::new(), Vec::new());
    while !level.is_empty() {
        level.sort_by_cached_key(|visit| sets.size(visit.estimate));
        for visit in level.drain(..) {
            meter.work(sets.size(visit.estimate))?;
            if horizon.is_some_and(|horizon| visit.age > horizon.steps) || !antichain.admit(&sets, visit) {
                continue;
            }
            meter.estimate(0)?;
            let previous = expanded.len();
            expanded.push(visit);
            sets.successors(visit.estimate, Follow::Estimates, &mut successors);
            for Move { event, target: estimate } in successors.drain(..) {
                let ages = visit.age > 0 || horizon.is_some_and(|horizon| event == horizon.event);
                let next = Visit { estimate, age: visit.age + u32::from(ages), previous, event };
                let youngest = youngest.slot(estimate, u32::MAX);
                if next.age < *youngest {
                    *youngest = next.age;
                    if sets.reveals(estimate) {
                        return Ok(Some(observation(&expanded, next)));
                    }
                    next_level.push(next);
                }
            }
        }
        std::mem::swap(&mut level, &mut next_level);
    }
    Ok(None)
}

fn observation(expanded: &[Visit], last: Visit) -> Vec<Label> {
    let back = |visit: &Visit| (visit.previous > 0).then(|| expanded[visit.previous]);
    let mut events: Vec<Label> = std::iter::successors(Some(last), back).map(|visit| visit.event).collect();
    events.reverse();
    events
}

/// An expanded estimate, as listed under one of its states.
#[derive(Clone, Copy)]
struct Listing {
    estimate: SetId,
    age: u32,
    /// The position of the one listed before it, or 0.
    previous: usize,
}

/// The expanded estimates, each under the states for which it was the smallest.
struct Antichain {
    /// Whether each state can still reach a secret state. No leak can come from the others.
    matters: IdVec<State, bool>,
    /// For each state, the position of its latest listing, or 0.
    latest: IdVec<State, usize>,
    listings: Vec<Listing>,
    /// For each estimate, the last one that it was compared with, and whether it is a subset of that.
    compared: IdVec<SetId, (SetId, bool)>,
}

impl Antichain {
    fn new(sets: &impl Sets) -> Self {
        let plant = &sets.observed().plant;
        let is_secret = |state| plant.secrets.iter().any(|secret| secret.class(state) == Class::Secret);
        let matters = plant.coaccessible(plant.states().map(is_secret).collect());
        let unused = Listing { estimate: EMPTY, age: 0, previous: 0 };
        Self {
            latest: vec![0; matters.len()].into(),
            matters,
            listings: vec![unused],
            compared: IdVec::default(),
        }
    }

    /// Whether `visit` can lead to a leak that no earlier one does. If so, it is listed.
    fn admit(&mut self, sets: &impl Sets, visit: Visit) -> bool {
        let before = self.listings.len();
        for state in sets.members(visit.estimate) {
            if self.matters[state] && !self.is_subsumed(sets, state, visit) {
                let previous = std::mem::replace(&mut self.latest[state], self.listings.len());
                self.listings.push(Listing { estimate: visit.estimate, age: visit.age, previous });
            }
        }
        self.listings.len() > before
    }

    fn is_subsumed(&mut self, sets: &impl Sets, state: State, visit: Visit) -> bool {
        let Self { latest, listings, compared, .. } = self;
        let positions = std::iter::successors(Some(latest[state]), |&at| Some(listings[at].previous));
        positions.take_while(|&at| at > 0).take(MOST_TRIED).map(|at| listings[at]).any(|listing| {
            let (other, is_subset) = compared.slot(listing.estimate, (EMPTY, false));
            if std::mem::replace(other, visit.estimate) != visit.estimate {
                *is_subset = sets.is_subset(listing.estimate, visit.estimate);
            }
            *is_subset && listing.age <= visit.age
        })
    }
}
