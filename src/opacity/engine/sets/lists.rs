//! Sets as sorted lists in one arena, for plants of any size.

use std::ops::Range;
use std::sync::Arc;

use super::index::{Index, hash};
use super::{EMPTY, Follow, SetId, Sets};
use crate::opacity::engine::{Class, Move, ObservedPlant};
use crate::prefetch::load;
use crate::rows::Rows;

/// The rows of a large set are many, but in order, which the processor notices by itself.
const MEMBERS_LOADED: usize = 8;

/// All that is kept for one state. It lies together so that a visit misses the cache once.
struct Record {
    /// The state itself, so that a set of one has a list without being stored.
    state: u32,
    /// The hidden reach of that set, or [`EMPTY`] while it is not known.
    reach: SetId,
    /// The hash and id of the first larger set that starts with this state. In a large plant most
    /// sets are such a first, and need no place in the index.
    leader: (u32, SetId),
    /// Its part of [`ListSets::hidden_targets`].
    hidden: Range<u32>,
    has_uncontrollable_successor: bool,
    /// Scratch: false between calls.
    is_reached: bool,
}

/// Ids go to the empty set, then to each state alone, then to the larger sets as they come.
struct Store {
    records: Vec<Record>,
    larger: Rows<u32>,
    /// The hidden reach of each larger set, like [`Record::reach`].
    reaches: Vec<SetId>,
    index: Index,
}

impl Store {
    #[inline]
    fn intern(&mut self, states: &[u32]) -> SetId {
        match *states {
            [] => EMPTY,
            [state] => state + 1,
            _ => self.intern_larger(states),
        }
    }

    fn intern_larger(&mut self, states: &[u32]) -> SetId {
        let offset = self.records.len() as SetId + 1;
        let (hash, new) = (hash(states), offset + self.larger.len() as SetId);
        let matches = |set| self.larger[set - offset] == *states;
        let known = match &mut self.records[states[0] as usize].leader {
            vacant @ (_, EMPTY) => {
                *vacant = (hash, new);
                None
            }
            &mut (leader_hash, leader) if leader_hash == hash && matches(leader) => Some(leader),
            _ => self.index.find_or_insert(hash, new, matches),
        };
        known.unwrap_or_else(|| {
            self.larger.push_row(states.iter().copied());
            self.reaches.push(EMPTY);
            new
        })
    }

    /// The row of `set` among the larger ones.
    #[inline]
    fn row(&self, set: SetId) -> Option<u32> {
        set.checked_sub(self.records.len() as SetId + 1)
    }

    #[inline]
    fn list(&self, set: SetId) -> &[u32] {
        match self.row(set) {
            Some(row) => &self.larger[row],
            None if set == EMPTY => &[],
            None => std::slice::from_ref(&self.records[set as usize - 1].state),
        }
    }

    /// Where the hidden reach of `set`, which is not empty, is kept.
    #[inline]
    fn reach(&mut self, set: SetId) -> &mut SetId {
        match self.row(set) {
            Some(row) => &mut self.reaches[row as usize],
            None => &mut self.records[set as usize - 1].reach,
        }
    }
}

/// A store for any plant.
pub(crate) struct ListSets {
    observed: Arc<ObservedPlant>,
    store: Store,
    hidden_targets: Vec<u32>,
    /// Scratch: the targets of each event, all empty between calls.
    targets: Vec<Vec<u32>>,
    /// Scratch.
    states: Vec<u32>,
}

impl ListSets {
    pub fn new(observed: Arc<ObservedPlant>) -> Self {
        let ObservedPlant { plant, visible, controllable } = &*observed;
        let mut hidden_targets = Vec::new();
        let record = |state| {
            let first = hidden_targets.len() as u32;
            hidden_targets.extend(observed.hidden_targets(state));
            let mut events = plant.moves[state].iter().map(|found| found.event);
            Record {
                state,
                reach: if hidden_targets.len() as u32 == first { state + 1 } else { EMPTY },
                leader: (0, EMPTY),
                hidden: first..hidden_targets.len() as u32,
                has_uncontrollable_successor: events
                    .any(|event| visible.contains(event) && !controllable.contains(event)),
                is_reached: false,
            }
        };
        let records = plant.states().map(record).collect();
        Self {
            store: Store { records, larger: Rows::default(), reaches: Vec::new(), index: Index::new() },
            hidden_targets,
            targets: vec![Vec::new(); visible.alphabet().len()],
            states: Vec::new(),
            observed,
        }
    }

    /// The members of `set`.
    #[inline]
    pub fn list(&self, set: SetId) -> &[u32] {
        self.store.list(set)
    }

    /// The first few members of each of `sets`.
    fn first_members(&self, sets: &[SetId]) -> Vec<u32> {
        self.load_members(sets.iter().copied());
        let mut states = Vec::with_capacity(2 * sets.len());
        for &set in sets {
            match self.store.row(set) {
                Some(row) => states.extend(self.store.larger[row].iter().take(MEMBERS_LOADED)),
                None => states.extend(set.checked_sub(1)),
            }
        }
        states
    }

    fn compute_hidden_reach(&mut self, set: SetId) -> SetId {
        let Self { store, hidden_targets, states, .. } = self;
        states.clear();
        states.extend_from_slice(store.list(set));
        let (records, size) = (&mut store.records, states.len());
        states.iter().for_each(|&state| records[state as usize].is_reached = true);
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let Range { start, end } = records[state as usize].hidden;
            for &target in &hidden_targets[start as usize..end as usize] {
                if !std::mem::replace(&mut records[target as usize].is_reached, true) {
                    states.push(target);
                }
            }
            next += 1;
        }
        states.iter().for_each(|&state| records[state as usize].is_reached = false);
        if states.len() == size {
            return set;
        }
        states.sort_unstable();
        store.intern(states)
    }
}

impl Sets for ListSets {
    fn observed(&self) -> &Arc<ObservedPlant> {
        &self.observed
    }

    fn intern(&mut self, states: &[u32]) -> SetId {
        self.store.intern(states)
    }

    #[inline]
    fn members(&self, set: SetId) -> impl Iterator<Item = u32> + Clone {
        self.list(set).iter().copied()
    }

    #[inline]
    fn size(&self, set: SetId) -> usize {
        self.list(set).len()
    }

    #[inline]
    fn rank(&self, set: SetId, state: u32) -> Option<usize> {
        match self.store.row(set) {
            Some(row) => self.store.larger[row].binary_search(&state).ok(),
            None => (set == state + 1).then_some(0),
        }
    }

    #[inline]
    fn is_subset(&self, set: SetId, other: SetId) -> bool {
        set == other
            || self.size(set) < self.size(other) && self.members(set).all(|state| self.contains(other, state))
    }

    #[inline]
    fn reveals(&self, set: SetId) -> bool {
        self.observed
            .plant
            .secrets
            .iter()
            .any(|secret| secret.class_of_set(self.members(set)) == Class::Secret)
    }

    #[inline]
    fn has_uncontrollable_successor(&self, set: SetId) -> bool {
        self.members(set).any(|state| self.store.records[state as usize].has_uncontrollable_successor)
    }

    #[inline]
    fn hidden_reach(&mut self, set: SetId) -> SetId {
        if set == EMPTY {
            return EMPTY;
        }
        if *self.store.reach(set) == EMPTY {
            *self.store.reach(set) = self.compute_hidden_reach(set);
        }
        *self.store.reach(set)
    }

    fn hidden_reach_of_all(&mut self, sets: &mut [SetId]) {
        let states = self.first_members(sets);
        let records = || states.iter().map(|&state| &self.store.records[state as usize]);
        load(records().map(|record| record.reach));
        let unknown = records().filter(|record| record.reach == EMPTY);
        let targets: Vec<u32> =
            unknown.map(|record| self.hidden_targets[record.hidden.start as usize]).collect();
        load(targets.into_iter().map(|target| self.store.records[target as usize].reach));
        sets.iter_mut().for_each(|set| *set = self.hidden_reach(*set));
    }

    fn successors(&mut self, set: SetId, follow: Follow, out: &mut Vec<Move>) {
        let ObservedPlant { plant, visible, controllable } = &*self.observed;
        let wanted = |event| {
            visible.contains(event)
                && (follow != Follow::UncontrollableEntries || !controllable.contains(event))
        };
        let first = out.len();
        for &state in self.store.list(set) {
            for found in plant.moves[state].iter().filter(|found| wanted(found.event)) {
                let targets = &mut self.targets[found.event as usize];
                if targets.is_empty() {
                    out.push(Move { event: found.event, target: EMPTY });
                }
                targets.push(found.target);
            }
        }
        let successors = &mut out[first..];
        successors.sort_unstable_by_key(|successor| successor.event);
        for successor in &mut *successors {
            let targets = &mut self.targets[successor.event as usize];
            if targets.len() > 1 {
                targets.sort_unstable();
                targets.dedup();
            }
            successor.target = self.store.intern(targets);
            targets.clear();
        }
        if follow == Follow::Estimates {
            successors
                .iter_mut()
                .for_each(|successor| successor.target = self.hidden_reach(successor.target));
        }
    }

    fn successors_of_all(&mut self, sets: &[SetId], follow: Follow, out: &mut Rows<Move>) {
        if let [only] = *sets {
            return out.push_row_with(|row| self.successors(only, follow, row));
        }
        self.load_moves(sets);
        let first = out.items().len();
        let before_hidden_steps = if follow == Follow::Estimates { Follow::Entries } else { follow };
        sets.iter().for_each(|&set| out.push_row_with(|row| self.successors(set, before_hidden_steps, row)));
        if follow == Follow::Estimates {
            let successors = &mut out.items_mut()[first..];
            let mut targets: Vec<SetId> = successors.iter().map(|successor| successor.target).collect();
            self.hidden_reach_of_all(&mut targets);
            successors.iter_mut().zip(targets).for_each(|(successor, target)| successor.target = target);
        }
    }

    fn load_members(&self, sets: impl Iterator<Item = SetId> + Clone) {
        self.store.larger.load(sets.filter_map(|set| self.store.row(set)), |&state| state);
    }

    fn load_moves(&self, sets: &[SetId]) {
        let states = self.first_members(sets);
        load(states.iter().map(|&state| self.store.records[state as usize].state));
        self.observed.plant.moves.load(states.iter().copied(), |found| found.target);
    }
}
