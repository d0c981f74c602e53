//! Estimates while they shrink, and the rules that concern one estimate alone.
//!
//! Removing a state from an estimate takes time that depends on its own moves, not on the estimate's
//! size, so that a cascade inside one large estimate stays linear.

use std::sync::Arc;

use super::{Class, EMPTY, EPSILON, Label, Move, ObservedPlant, SetId, Sets, State, moves_on};
use crate::support::{IdVec, Rows, id_type};

/// Stands for every hidden event, where it does not matter which one it is.
const HIDDEN: Label = EPSILON;

id_type! {
    /// A draft of the search under way.
    pub(super) struct DraftId;
}

/// An upper bound on what can be allowed from one entry set.
struct Draft {
    entry: SetId,
    /// The unobservable reach of the entry set. The draft is a part of it.
    reach: SetId,
    /// Where its part of [`Drafts::supports`] starts, once a state has been removed.
    supports: Option<usize>,
    /// How many states it still holds.
    size: usize,
}

/// The drafts of one search.
pub(super) struct Drafts {
    observed: Arc<ObservedPlant>,
    /// The uncontrollable moves, reversed, each under its observation.
    predecessors: Rows<State, Move>,
    /// Likewise the controllable moves that share a mask with an uncontrollable event, if there are any.
    masked_predecessors: Option<Rows<State, Move>>,
    drafts: IdVec<DraftId, Draft>,
    /// For each state of a draft's reach, how many ways lead into it: the hidden moves from held states,
    /// and one more if it is in the entry set. Zero once it has been removed.
    supports: Vec<u32>,
    /// Draft and state, for each removal that is yet to be propagated.
    removals: Vec<(DraftId, State)>,
    scratch: Vec<State>,
}

impl Drafts {
    pub fn new(observed: &Arc<ObservedPlant>) -> Self {
        let ObservedPlant { plant, visible, controllable } = &**observed;
        let label =
            |event| (!controllable.contains(event)).then(|| visible.observation(event).unwrap_or(HIDDEN));
        let masked = |event| {
            visible
                .observation(event)
                .filter(|&seen| controllable.contains(event) && observed.can_be_forced(seen))
        };
        Self {
            observed: Arc::clone(observed),
            predecessors: plant.reversed(label),
            masked_predecessors: visible.alphabet().find_map(masked).map(|_| plant.reversed(masked)),
            drafts: IdVec::default(),
            supports: Vec::new(),
            removals: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn open(&mut self, sets: &impl Sets, entry: SetId, reach: SetId) -> DraftId {
        self.drafts.push(Draft { entry, reach, supports: None, size: sets.size(reach) })
    }

    pub fn clear(&mut self) {
        self.drafts.clear();
        self.supports.clear();
        self.removals.clear();
    }

    pub fn entry(&self, draft: DraftId) -> SetId {
        self.drafts[draft].entry
    }

    pub fn size(&self, draft: DraftId) -> usize {
        self.drafts[draft].size
    }

    /// Whether no state has been removed from `draft`.
    pub fn is_whole(&self, draft: DraftId) -> bool {
        self.drafts[draft].supports.is_none()
    }

    pub fn holds(&self, sets: &impl Sets, draft: DraftId, state: State) -> bool {
        let draft = &self.drafts[draft];
        sets.rank(draft.reach, state).is_some_and(|rank| self.holds_rank(draft, rank))
    }

    fn holds_rank(&self, draft: &Draft, rank: usize) -> bool {
        draft.supports.is_none_or(|start| self.supports[start + rank] > 0)
    }

    fn members(&self, sets: &impl Sets, draft: DraftId) -> impl Iterator<Item = State> + Clone {
        let draft = &self.drafts[draft];
        sets.members(draft.reach)
            .enumerate()
            .filter(|&(rank, _)| self.holds_rank(draft, rank))
            .map(|(_, state)| state)
    }

    /// The states that `draft` holds now.
    pub fn snapshot(&mut self, sets: &mut impl Sets, draft: DraftId) -> SetId {
        match self.drafts[draft] {
            Draft { supports: None, reach, .. } => reach,
            Draft { size: 0, .. } => EMPTY,
            _ => {
                let mut states = self.take_scratch();
                states.extend(self.members(sets, draft));
                let set = sets.intern(&states);
                self.scratch = states;
                set
            }
        }
    }

    /// Whether an event that is seen as `observation` leads from a held state to `target`.
    pub fn enters(&self, sets: &impl Sets, draft: DraftId, observation: Label, target: State) -> bool {
        let mut tables = std::iter::once(&self.predecessors).chain(&self.masked_predecessors);
        tables.any(|table| self.sources(sets, draft, observation, &table[target]).next().is_some())
    }

    /// The held states that the reversed `moves` on `event` lead back to.
    fn sources(
        &self,
        sets: &impl Sets,
        draft: DraftId,
        event: Label,
        moves: &[Move],
    ) -> impl Iterator<Item = State> {
        let predecessors = moves_on(moves, event);
        // Either side may be huge: a sink has many predecessors, and an estimate many members.
        let by_predecessor = predecessors.len() <= sets.size(self.drafts[draft].reach);
        let held_predecessors = by_predecessor.then(|| {
            predecessors
                .iter()
                .map(|found| found.target)
                .filter(move |&source| self.holds(sets, draft, source))
        });
        let preceding_members = (!by_predecessor).then(|| {
            let is_predecessor =
                move |&state: &State| predecessors.binary_search(&Move { event, target: state }).is_ok();
            self.members(sets, draft).filter(is_predecessor)
        });
        held_predecessors.into_iter().flatten().chain(preceding_members.into_iter().flatten())
    }

    /// About the work of [`Self::enters`].
    pub fn cost_of_sources(&self, draft: DraftId, event: Label, target: State) -> usize {
        moves_on(&self.predecessors[target], event).len().min(self.size(draft))
    }

    /// Removes the states from which an uncontrollable event that is seen as `event` leads to `target`.
    pub fn remove_sources(&mut self, sets: &impl Sets, draft: DraftId, event: Label, target: State) {
        if self.size(draft) > 0 {
            let mut sources = self.take_scratch();
            sources.extend(self.sources(sets, draft, event, &self.predecessors[target]));
            self.remove_all(sets, draft, sources);
        }
    }

    /// Removes the states that `unwanted` picks.
    pub fn remove_where(
        &mut self,
        sets: &impl Sets,
        draft: DraftId,
        unwanted: impl Fn(&Self, State) -> bool,
    ) {
        let mut states = self.take_scratch();
        states.extend(self.members(sets, draft).filter(|&state| unwanted(self, state)));
        self.remove_all(sets, draft, states);
    }

    /// Propagates one removal within its own draft, and returns it.
    pub fn next_removal(&mut self, sets: &impl Sets) -> Option<(DraftId, State)> {
        let (draft, state) = self.removals.pop()?;
        if self.size(draft) > 0 {
            // Rule 2.
            self.remove_sources(sets, draft, HIDDEN, state);
            // Rule 1. Counting misses a hidden cycle that is cut off, which is left to `review`.
            let Self { observed, drafts, supports, removals, .. } = self;
            let Draft { reach, supports: start, size, .. } = &mut drafts[draft];
            for target in observed.hidden_targets(state) {
                let Some((start, rank)) = start.zip(sets.rank(*reach, target)) else { continue };
                let support = &mut supports[start + rank];
                if *support == 1 {
                    *size -= 1;
                    removals.push((draft, target));
                }
                *support = support.saturating_sub(1);
            }
        }
        Some((draft, state))
    }

    /// Applies rules 1 and 4, which take a look at the whole draft.
    pub fn review(&mut self, sets: &impl Sets, draft: DraftId) {
        if !self.is_whole(draft) {
            self.remove_unreached(sets, draft);
        }
        for number in 0..self.observed.plant.secrets.len() {
            if self.observed.plant.secrets[number].class_of_set(self.members(sets, draft)) == Class::Secret {
                self.remove_where(sets, draft, |this, state| {
                    this.observed.plant.secrets[number].class(state) == Class::Secret
                });
            }
        }
    }

    fn remove_unreached(&mut self, sets: &impl Sets, draft: DraftId) {
        let Draft { entry, reach, .. } = self.drafts[draft];
        let mut reached = vec![false; sets.size(reach)];
        let mut stack = self.take_scratch();
        stack.extend(sets.members(entry));
        while let Some(state) = stack.pop() {
            let held = sets.rank(reach, state).filter(|&rank| self.holds_rank(&self.drafts[draft], rank));
            if held.is_some_and(|rank| !std::mem::replace(&mut reached[rank], true)) {
                stack.extend(self.observed.hidden_targets(state));
            }
        }
        stack.extend(
            sets.members(reach).zip(reached).filter(|&(_, reached)| !reached).map(|(state, _)| state),
        );
        self.remove_all(sets, draft, stack);
    }

    /// Removes those of `states` that are held, and keeps the vector as scratch.
    fn remove_all(&mut self, sets: &impl Sets, draft: DraftId, states: Vec<State>) {
        for &state in &states {
            let start = self.count_supports(sets, draft);
            let Draft { reach, size, .. } = &mut self.drafts[draft];
            if sets
                .rank(*reach, state)
                .is_some_and(|rank| std::mem::take(&mut self.supports[start + rank]) > 0)
            {
                *size -= 1;
                self.removals.push((draft, state));
            }
        }
        self.scratch = states;
    }

    /// Where the supports of `draft` start. Most drafts never shrink, and never need them.
    fn count_supports(&mut self, sets: &impl Sets, draft: DraftId) -> usize {
        let Draft { entry, reach, supports, size } = &mut self.drafts[draft];
        *supports.get_or_insert_with(|| {
            let start = self.supports.len();
            self.supports.resize(start + *size, 0);
            let hidden_targets = sets.members(*reach).flat_map(|state| self.observed.hidden_targets(state));
            for rank in
                sets.members(*entry).chain(hidden_targets).filter_map(|state| sets.rank(*reach, state))
            {
                self.supports[start + rank] += 1;
            }
            start
        })
    }

    fn take_scratch(&mut self) -> Vec<State> {
        self.scratch.clear();
        std::mem::take(&mut self.scratch)
    }
}
