//! Sets as sorted lists in one arena, for plants of any size.

use std::sync::Arc;

use super::index::{Index, hash};
use super::{EMPTY, Follow, SetId, Sets, slot};
use crate::opacity::engine::{Class, Move, ObservedPlant};
use crate::rows::Rows;

struct Store {
    /// The empty set, then each state alone, then the indexed sets. Most estimates of a large
    /// plant are single states, and these need no hashing.
    sets: Rows<u32>,
    index: Index,
}

impl Store {
    #[inline]
    fn intern(&mut self, states: &[u32]) -> SetId {
        match *states {
            [] => EMPTY,
            [state] => state + 1,
            _ => {
                let new = self.sets.len() as SetId;
                self.index.find_or_insert(hash(states), new, |set| self.sets[set] == *states).unwrap_or_else(
                    || {
                        self.sets.push_row(states.iter().copied());
                        new
                    },
                )
            }
        }
    }
}

/// A store for any plant.
pub(crate) struct ListSets {
    observed: Arc<ObservedPlant>,
    store: Store,
    /// Whether a hidden event can occur at each state: far smaller than the moves, so it stays cached.
    has_hidden_move: Vec<bool>,
    /// The hidden reach of each set, or [`EMPTY`] while it is not known.
    reaches: Vec<SetId>,
    /// Scratch: all false between calls.
    reached: Vec<bool>,
    /// Scratch: the targets of each event, all empty between calls.
    targets: Vec<Vec<u32>>,
    /// Scratch.
    states: Vec<u32>,
}

impl ListSets {
    pub fn new(observed: Arc<ObservedPlant>) -> Self {
        let states = observed.plant.states();
        let mut sets = Rows::with_capacity(states.len() + 1, states.len());
        sets.end_row();
        states.clone().for_each(|state| sets.push_row([state]));
        Self {
            store: Store { sets, index: Index::new() },
            reaches: Vec::new(),
            reached: vec![false; states.len()],
            has_hidden_move: states.map(|state| observed.hidden_targets(state).next().is_some()).collect(),
            targets: vec![Vec::new(); observed.visible.alphabet().len()],
            states: Vec::new(),
            observed,
        }
    }

    /// The members of `set`.
    #[inline]
    pub fn list(&self, set: SetId) -> &[u32] {
        match self.single(set) {
            Some(state) => &self.store.sets.items()[state as usize..][..1],
            None => &self.store.sets[set],
        }
    }

    /// The state of a set that has just one, found without reading any memory.
    #[inline]
    fn single(&self, set: SetId) -> Option<u32> {
        set.checked_sub(1).filter(|&state| (state as usize) < self.reached.len())
    }

    /// Adds to `states`, which are sorted and distinct and stay so, all that hidden events lead to.
    fn close(&mut self, states: &mut Vec<u32>) {
        if !states.iter().any(|&state| self.has_hidden_move[state as usize]) {
            return;
        }
        states.iter().for_each(|&state| self.reached[state as usize] = true);
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            if self.has_hidden_move[state as usize] {
                let targets = self.observed.hidden_targets(state);
                states.extend(
                    targets.filter(|&target| !std::mem::replace(&mut self.reached[target as usize], true)),
                );
            }
            next += 1;
        }
        states.iter().for_each(|&state| self.reached[state as usize] = false);
        states.sort_unstable();
    }
}

impl Sets for ListSets {
    fn observed(&self) -> &Arc<ObservedPlant> {
        &self.observed
    }

    fn intern(&mut self, states: &[u32]) -> SetId {
        self.store.intern(states)
    }

    fn members(&self, set: SetId) -> impl Iterator<Item = u32> + Clone {
        self.list(set).iter().copied()
    }

    fn size(&self, set: SetId) -> usize {
        self.list(set).len()
    }

    #[inline]
    fn rank(&self, set: SetId, state: u32) -> Option<usize> {
        match self.single(set) {
            Some(only) => (only == state).then_some(0),
            None => self.list(set).binary_search(&state).ok(),
        }
    }

    fn is_subset(&self, set: SetId, other: SetId) -> bool {
        set == other
            || self.size(set) < self.size(other) && self.members(set).all(|state| self.contains(other, state))
    }

    fn reveals(&self, set: SetId) -> bool {
        self.observed
            .plant
            .secrets
            .iter()
            .any(|secret| secret.class_of_set(self.members(set)) == Class::Secret)
    }

    fn hidden_reach(&mut self, set: SetId) -> SetId {
        let known = *slot(&mut self.reaches, set, EMPTY);
        if known != EMPTY {
            return known;
        }
        let mut states = std::mem::take(&mut self.states);
        states.clear();
        states.extend_from_slice(self.list(set));
        self.close(&mut states);
        let reach = if states.len() == self.size(set) { set } else { self.store.intern(&states) };
        self.states = states;
        self.reaches[set as usize] = reach;
        reach
    }

    fn successors(&mut self, set: SetId, follow: Follow, out: &mut Vec<Move>) {
        let ObservedPlant { plant, visible, controllable } = &*self.observed;
        let wanted = |event| {
            visible.contains(event)
                && (follow != Follow::UncontrollableEntries || !controllable.contains(event))
        };
        let first = out.len();
        for &state in &self.store.sets[set] {
            for found in plant.moves[state].iter().filter(|found| wanted(found.event)) {
                let targets = &mut self.targets[found.event as usize];
                if targets.is_empty() {
                    out.push(Move { event: found.event, target: EMPTY });
                }
                targets.push(found.target);
            }
        }
        out[first..].sort_unstable();
        for successor in &mut out[first..] {
            let mut states = std::mem::take(&mut self.targets[successor.event as usize]);
            states.sort_unstable();
            states.dedup();
            successor.target = self.store.intern(&states);
            states.clear();
            self.targets[successor.event as usize] = states;
            if follow == Follow::Estimates {
                successor.target = self.hidden_reach(successor.target);
            }
        }
    }

    fn successors_of_all(&mut self, sets: &[SetId], follow: Follow, out: &mut Rows<Move>) {
        self.load_moves(sets.iter().copied());
        let first = out.items().len();
        let before_hidden_steps = if follow == Follow::Estimates { Follow::Entries } else { follow };
        sets.iter().for_each(|&set| out.push_row_with(|row| self.successors(set, before_hidden_steps, row)));
        if follow == Follow::Estimates {
            let successors = &mut out.items_mut()[first..];
            let is_new =
                |&entry: &SetId| self.reaches.get(entry as usize).is_none_or(|&reach| reach == EMPTY);
            self.load_moves(successors.iter().map(|successor| successor.target).filter(is_new));
            successors
                .iter_mut()
                .for_each(|successor| successor.target = self.hidden_reach(successor.target));
        }
    }

    fn load_members(&self, sets: impl Iterator<Item = SetId> + Clone) {
        self.store.sets.load(sets.filter(|&set| self.single(set).is_none()), |&state| state);
    }

    fn load_moves(&self, sets: impl Iterator<Item = SetId> + Clone) {
        // The rows of a large set are many, but in order, which the processor notices by itself.
        const FIRST_FEW: usize = 8;
        self.load_members(sets.clone());
        let states = sets.flat_map(|set| self.members(set).take(FIRST_FEW));
        self.observed.plant.moves.load(states, |found| found.target);
    }
}
