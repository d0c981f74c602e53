//! Weak infinite-step opacity as forbidden states of a fixed plant.
//!
//! A run that meets a secret state needs cover for that moment for ever. The *cover set* of the moment holds the
//! states that those runs can be in now which look alike and were in a public state then. It follows the visible
//! events as an estimate does, and the secret is out once it is empty. So all that a run must remember of its past
//! is a family of sets of states, and there are finitely many. Two kinds of set need not be kept:
//!
//! - a superset of another, which cannot be the first to become empty;
//! - one that holds the run's own state, since a run that gives cover can then do whatever this one does.
//!
//! Control can take cover away, so against an aware adversary this is only one pass of an iteration.

use std::sync::Arc;

use hashbrown::HashMap;

use super::View;
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{
    Class, EMPTY, Follow, Label, ListSets, Move, ObservedPlant, Plant, SetId, Sets, State, moves_on,
};

/// `plant`, unfolded so that a state is forbidden if the runs into it have lost their cover for some moment.
pub(crate) fn forbid_revealing_past(plant: Plant, view: &View, meter: &Meter) -> Result<Plant, LimitReached> {
    if !view.looks_back(&plant) {
        return Ok(plant);
    }
    let mut watched = plant.with_secrets_of(view.adversary);
    watched.secrets.retain(|secret| secret.is_lasting);
    let sets = ListSets::new(Arc::new(ObservedPlant::uncontrolled(watched, view.visible.clone())));
    let mut monitor = Monitor { sets, successors: HashMap::new(), new_covers: HashMap::new(), meter };

    let initial = monitor.sets.initial();
    let estimate = monitor.sets.unobservable_reach(initial);
    let starts: HashMap<State, Cover> =
        plant.initial.iter().map(|&state| (state, monitor.enter(state, estimate, Vec::new()))).collect();
    let step = |cover: &Cover, found| Some(monitor.step(cover, found));
    let (mut unfolded, parts) = plant.unfold(|state| starts.get(&state).cloned(), step, meter)?;
    for (state, (_, cover)) in parts.entries() {
        unfolded.forbidden[state] |= *cover == Cover::Revealed;
    }
    Ok(unfolded)
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Cover {
    /// The adversary's estimate, and the run's minimal cover sets, sorted.
    Covered {
        estimate: SetId,
        covers: Vec<SetId>,
    },
    Revealed,
}

struct Monitor<'a> {
    sets: ListSets,
    successors: HashMap<SetId, Vec<Move<SetId>>>,
    /// The cover set of the present moment, by estimate and secret.
    new_covers: HashMap<(SetId, usize), SetId>,
    meter: &'a Meter,
}

impl Monitor<'_> {
    fn step(&mut self, cover: &Cover, Move { event, target }: Move) -> Cover {
        let Cover::Covered { estimate, covers } = cover else { return Cover::Revealed };
        let estimate = self.after(*estimate, event);
        let covers = covers.iter().map(|&cover| self.after(cover, event)).collect();
        self.enter(target, estimate, covers)
    }

    /// The cover of a run that has just come to `state`.
    fn enter(&mut self, state: State, estimate: SetId, mut covers: Vec<SetId>) -> Cover {
        let observed = Arc::clone(self.sets.observed());
        for (number, secret) in observed.plant.secrets.iter().enumerate() {
            if secret.class(state) == Class::Secret {
                covers.push(*self.new_covers.entry((estimate, number)).or_insert_with(|| {
                    let public =
                        self.sets.members(estimate).filter(|&state| secret.class(state) == Class::Public);
                    let public = self.sets.intern(&public.collect::<Vec<_>>());
                    self.sets.unobservable_reach(public)
                }));
            }
        }
        if covers.contains(&EMPTY) {
            return Cover::Revealed;
        }
        covers.retain(|&cover| !self.sets.contains(cover, state));
        covers.sort_unstable();
        covers.dedup();
        self.meter.charge(covers.len() * covers.len());
        let is_minimal =
            |&cover: &SetId| covers.iter().all(|&other| other == cover || !self.sets.is_subset(other, cover));
        Cover::Covered { estimate, covers: covers.iter().copied().filter(is_minimal).collect() }
    }

    fn after(&mut self, set: SetId, event: Label) -> SetId {
        let Some(event) = self.sets.observed().visible.observation(event) else { return set };
        let row = self.successors.entry(set).or_insert_with(|| {
            self.meter.charge_estimate(self.sets.size(set));
            let mut row = Vec::new();
            self.sets.successors(set, Follow::Estimates, &mut row);
            row
        });
        moves_on(row, event).first().map_or(EMPTY, |found| found.target)
    }
}
