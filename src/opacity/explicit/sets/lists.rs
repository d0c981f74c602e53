//! Sets as sorted lists in one arena, for plants of any size.

use std::ops::Range;
use std::sync::Arc;

use super::index::{Index, hash};
use crate::opacity::explicit::{
    Class, EMPTY, EventSet, Follow, Label, Move, ObservedPlant, SetId, Sets, State, Successors,
};
use crate::support::{Id, IdVec, Rows, id_type, load};

/// How many members of a set are prefetched. The rest are read in order, which the processor predicts.
const MEMBERS_LOADED: usize = 8;

id_type! {
    /// A set of two or more states, among those sets alone.
    struct LargerId;
}

/// All that is kept for one state. It lies together so that a visit misses the cache once.
struct Record {
    /// The state itself, so that a set of one has a list without being stored.
    state: State,
    /// The unobservable reach of that set, or [`EMPTY`] while it is not known.
    reach: SetId,
    /// The hash and id of the first larger set that starts with this state. In a large plant few
    /// sets share their first state, so most need no place in the index.
    leader: (u32, SetId),
    /// Its part of [`ListSets::hidden_targets`].
    hidden: Range<u32>,
    has_uncontrollable_successor: bool,
    /// Scratch: false between calls.
    is_reached: bool,
}

/// The set that holds only `state`.
#[inline]
fn singleton(state: State) -> SetId {
    SetId::new(state.index() + 1)
}

/// The inverse of [`singleton`].
#[inline]
fn only_member(set: SetId) -> State {
    State::new(set.index() - 1)
}

/// Ids go to the empty set, then to each state alone, then to the larger sets as they come.
struct Store {
    records: IdVec<State, Record>,
    larger: Rows<LargerId, State>,
    /// The unobservable reach of each larger set, like [`Record::reach`].
    reaches: IdVec<LargerId, SetId>,
    index: Index,
}

impl Store {
    #[inline]
    fn intern(&mut self, states: &[State]) -> SetId {
        match *states {
            [] => EMPTY,
            [state] => singleton(state),
            _ => self.intern_larger(states),
        }
    }

    fn intern_larger(&mut self, states: &[State]) -> SetId {
        let offset = self.records.len() + 1;
        let (hash, new) = (hash(states), SetId::new(offset + self.larger.len()));
        let matches = |set: SetId| self.larger[LargerId::new(set.index() - offset)] == *states;
        let known = match &mut self.records[states[0]].leader {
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
    fn row(&self, set: SetId) -> Option<LargerId> {
        set.index().checked_sub(self.records.len() + 1).map(LargerId::new)
    }

    #[inline]
    fn list(&self, set: SetId) -> &[State] {
        match self.row(set) {
            Some(row) => &self.larger[row],
            None if set == EMPTY => &[],
            None => std::slice::from_ref(&self.records[only_member(set)].state),
        }
    }

    /// Where the unobservable reach of `set`, which is not empty, is kept.
    #[inline]
    fn reach(&mut self, set: SetId) -> &mut SetId {
        match self.row(set) {
            Some(row) => &mut self.reaches[row],
            None => &mut self.records[only_member(set)].reach,
        }
    }
}

/// A store for any plant.
pub(crate) struct ListSets {
    observed: Arc<ObservedPlant>,
    /// The observations that an uncontrollable event gives.
    forced: EventSet,
    store: Store,
    hidden_targets: Vec<State>,
    /// Scratch: the targets of each event, all empty between calls.
    targets: IdVec<Label, Vec<State>>,
    /// Scratch.
    states: Vec<State>,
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
                reach: if hidden_targets.len() as u32 == first { singleton(state) } else { EMPTY },
                leader: (0, EMPTY),
                hidden: first..hidden_targets.len() as u32,
                has_uncontrollable_successor: events
                    .any(|event| visible.contains(event) && !controllable.contains(event)),
                is_reached: false,
            }
        };
        let records = plant.states().map(record).collect();
        Self {
            store: Store { records, larger: Rows::default(), reaches: IdVec::default(), index: Index::new() },
            hidden_targets,
            targets: vec![Vec::new(); visible.alphabet().len()].into(),
            states: Vec::new(),
            forced: visible.alphabet().map(|observation| observed.can_be_forced(observation)).collect(),
            observed,
        }
    }

    /// The members of `set`.
    #[inline]
    pub fn list(&self, set: SetId) -> &[State] {
        self.store.list(set)
    }

    /// The first few members of each of `sets`.
    fn first_members(&self, sets: &[SetId]) -> Vec<State> {
        self.load_members(sets.iter().copied());
        let mut states = Vec::with_capacity(2 * sets.len());
        for &set in sets {
            match self.store.row(set) {
                Some(row) => states.extend(self.store.larger[row].iter().take(MEMBERS_LOADED)),
                None => states.extend((set != EMPTY).then(|| only_member(set))),
            }
        }
        states
    }

    fn compute_unobservable_reach(&mut self, set: SetId) -> SetId {
        let Self { store, hidden_targets, states, .. } = self;
        states.clear();
        states.extend_from_slice(store.list(set));
        let (records, size) = (&mut store.records, states.len());
        states.iter().for_each(|&state| records[state].is_reached = true);
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let Range { start, end } = records[state].hidden;
            for &target in &hidden_targets[start as usize..end as usize] {
                if !std::mem::replace(&mut records[target].is_reached, true) {
                    states.push(target);
                }
            }
            next += 1;
        }
        states.iter().for_each(|&state| records[state].is_reached = false);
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

    fn intern(&mut self, states: &[State]) -> SetId {
        self.store.intern(states)
    }

    #[inline]
    fn members(&self, set: SetId) -> impl Iterator<Item = State> + Clone {
        self.list(set).iter().copied()
    }

    #[inline]
    fn size(&self, set: SetId) -> usize {
        self.list(set).len()
    }

    #[inline]
    fn rank(&self, set: SetId, state: State) -> Option<usize> {
        match self.store.row(set) {
            Some(row) => self.store.larger[row].binary_search(&state).ok(),
            None => (set == singleton(state)).then_some(0),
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
        self.members(set).any(|state| self.store.records[state].has_uncontrollable_successor)
    }

    #[inline]
    fn unobservable_reach(&mut self, set: SetId) -> SetId {
        if set == EMPTY {
            return EMPTY;
        }
        if *self.store.reach(set) == EMPTY {
            *self.store.reach(set) = self.compute_unobservable_reach(set);
        }
        *self.store.reach(set)
    }

    fn unobservable_reach_of_all(&mut self, sets: &mut [SetId]) {
        let states = self.first_members(sets);
        let records = || states.iter().map(|&state| &self.store.records[state]);
        load(records().map(|record| record.reach.to_u32()));
        let unknown = records().filter(|record| record.reach == EMPTY);
        let targets: Vec<State> =
            unknown.map(|record| self.hidden_targets[record.hidden.start as usize]).collect();
        load(targets.into_iter().map(|target| self.store.records[target].reach.to_u32()));
        sets.iter_mut().for_each(|set| *set = self.unobservable_reach(*set));
    }

    fn successors(&mut self, set: SetId, follow: Follow, out: &mut Vec<Move<SetId>>) {
        let ObservedPlant { plant, visible, .. } = &*self.observed;
        let wanted = |&observation: &Label| {
            follow != Follow::UncontrollableEntries || self.forced.contains(observation)
        };
        let first = out.len();
        for &state in self.store.list(set) {
            for found in &plant.moves[state] {
                let Some(event) = visible.observation(found.event).filter(wanted) else { continue };
                let targets = &mut self.targets[event];
                if targets.is_empty() {
                    out.push(Move { event, target: EMPTY });
                }
                targets.push(found.target);
            }
        }
        let successors = &mut out[first..];
        successors.sort_unstable_by_key(|successor| successor.event);
        for successor in &mut *successors {
            let targets = &mut self.targets[successor.event];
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
                .for_each(|successor| successor.target = self.unobservable_reach(successor.target));
        }
    }

    fn successors_of_all(&mut self, sets: &[SetId], follow: Follow, out: &mut Successors) {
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
            self.unobservable_reach_of_all(&mut targets);
            successors.iter_mut().zip(targets).for_each(|(successor, target)| successor.target = target);
        }
    }

    fn load_members(&self, sets: impl Iterator<Item = SetId> + Clone) {
        self.store.larger.load(sets.filter_map(|set| self.store.row(set)), |state| state.to_u32());
    }

    fn load_moves(&self, sets: &[SetId]) {
        let states = self.first_members(sets);
        load(states.iter().map(|&state| self.store.records[state].state.to_u32()));
        self.observed.plant.moves.load(states.iter().copied(), |found| found.target.to_u32());
    }
}
