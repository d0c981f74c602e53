//! Interned sets of plant states, and the bulk operations on them.

mod bits;
mod index;
mod lists;

use std::sync::Arc;

pub(crate) use bits::BitSets;
pub(crate) use lists::ListSets;

use super::{Move, ObservedPlant, State};
use crate::support::{Id, Rows, id_type};

id_type! {
    /// A set of states. Equal sets of one store have equal ids.
    pub(crate) struct SetId;
}

/// The empty set of every store.
pub(crate) const EMPTY: SetId = SetId::FIRST;

/// The successors of several sets: a row for each, by its position among them.
pub(crate) type Successors = Rows<u32, Move<SetId>>;

/// Which successors of an estimate are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Follow {
    /// For each observation, the next estimate of the uncontrolled plant.
    Estimates,
    /// For each observation, the entry set: where its events lead, before any hidden step.
    Entries,
    /// The same, for the observations that an uncontrollable event gives.
    UncontrollableEntries,
}

/// A store of sets of the states of one plant.
pub(crate) trait Sets: Send + Sync + 'static {
    fn observed(&self) -> &Arc<ObservedPlant>;

    /// The id of the set of `states`, which are sorted and distinct.
    fn intern(&mut self, states: &[State]) -> SetId;

    /// The set of the plant's initial states.
    fn initial(&mut self) -> SetId {
        let observed = Arc::clone(self.observed());
        self.intern(&observed.plant.initial)
    }

    /// In ascending order.
    fn members(&self, set: SetId) -> impl Iterator<Item = State> + Clone;

    fn size(&self, set: SetId) -> usize;

    /// The position of `state` among the members of `set`.
    fn rank(&self, set: SetId, state: State) -> Option<usize>;

    fn contains(&self, set: SetId, state: State) -> bool {
        self.rank(set, state).is_some()
    }

    fn is_subset(&self, set: SetId, other: SetId) -> bool;

    /// Whether, for some secret, `set` has a secret state and no public one.
    fn reveals(&self, set: SetId) -> bool;

    /// Whether an uncontrollable visible event can occur in `set`.
    fn has_uncontrollable_successor(&self, set: SetId) -> bool;

    /// `set`, and all that hidden events lead to from it.
    fn unobservable_reach(&mut self, set: SetId) -> SetId;

    /// Replaces each of `sets` by its unobservable reach, which is faster than one by one.
    fn unobservable_reach_of_all(&mut self, sets: &mut [SetId]);

    /// Appends the successors of `set` that are not empty, by observation.
    fn successors(&mut self, set: SetId, follow: Follow, out: &mut Vec<Move<SetId>>);

    /// The same for several sets at once, which is faster.
    fn successors_of_all(&mut self, sets: &[SetId], follow: Follow, out: &mut Successors);

    /// Brings the members of `sets` into the cache.
    fn load_members(&self, sets: impl Iterator<Item = SetId> + Clone);

    /// Brings into the cache what following the moves from `sets` will read first.
    fn load_moves(&self, sets: &[SetId]);
}

/// Evaluates `$body` with `$sets` bound to the store that suits the plant best.
macro_rules! with_sets {
    ($observed:expr, |$sets:ident| $body:expr) => {{
        use $crate::opacity::explicit::{BitSets, ListSets};
        let observed = std::sync::Arc::<$crate::opacity::explicit::ObservedPlant>::from($observed);
        if let Some($sets) = BitSets::<1>::new(&observed) {
            $body
        } else if let Some($sets) = BitSets::<4>::new(&observed) {
            $body
        } else {
            let $sets = ListSets::new(observed);
            $body
        }
    }};
}
pub(crate) use with_sets;
