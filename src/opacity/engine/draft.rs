//! Estimates while they shrink, and the rules that concern one estimate alone.
//!
//! A state falls from an estimate in time that depends on its own moves, not on the estimate's
//! size, so that a cascade inside one large estimate stays linear.

use std::sync::Arc;

use super::{Class, EMPTY, EPSILON, Move, ObservedPlant, SetId, Sets, moves_on};
use crate::rows::Rows;

/// Stands for every hidden event, where it does not matter which one it is.
const HIDDEN: u32 = EPSILON;

/// An upper bound on what can be allowed from one entry set.
struct Draft {
    entry: SetId,
    /// The hidden reach of the entry set. The draft is a part of it.
    reach: SetId,
    /// Where its part of [`Drafts::supports`] starts, once a state has fallen.
    supports: Option<usize>,
    /// How many states it still holds.
    size: usize,
}

/// The drafts of one search, numbered from 0.
pub(super) struct Drafts {
    observed: Arc<ObservedPlant>,
    /// The uncontrollable moves, turned round.
    causes: Rows<Move>,
    drafts: Vec<Draft>,
    /// For each state of a draft's reach, the ways into it: the hidden moves from held states,
    /// and one more if it is in the entry set. Zero once it has fallen.
    supports: Vec<u32>,
    /// Draft and state, for each fall that is yet to be followed up.
    fallen: Vec<(u32, u32)>,
    scratch: Vec<u32>,
}

impl Drafts {
    pub fn new(observed: &Arc<ObservedPlant>) -> Self {
        let label = |event| {
            let label = if observed.visible.contains(event) { event } else { HIDDEN };
            (!observed.controllable.contains(event)).then_some(label)
        };
        Self {
            observed: Arc::clone(observed),
            causes: observed.plant.reversed(label),
            drafts: Vec::new(),
            supports: Vec::new(),
            fallen: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn open(&mut self, sets: &impl Sets, entry: SetId, reach: SetId) -> u32 {
        self.drafts.push(Draft { entry, reach, supports: None, size: sets.size(reach) });
        self.drafts.len() as u32 - 1
    }

    pub fn clear(&mut self) {
        self.drafts.clear();
        self.supports.clear();
        self.fallen.clear();
    }

    pub fn entry(&self, draft: u32) -> SetId {
        self.drafts[draft as usize].entry
    }

    pub fn size(&self, draft: u32) -> usize {
        self.drafts[draft as usize].size
    }

    /// Whether no state has fallen from `draft`.
    pub fn is_whole(&self, draft: u32) -> bool {
        self.drafts[draft as usize].supports.is_none()
    }

    pub fn holds(&self, sets: &impl Sets, draft: u32, state: u32) -> bool {
        let draft = &self.drafts[draft as usize];
        sets.rank(draft.reach, state).is_some_and(|rank| self.holds_rank(draft, rank))
    }

    fn holds_rank(&self, draft: &Draft, rank: usize) -> bool {
        draft.supports.is_none_or(|start| self.supports[start + rank] > 0)
    }

    fn members(&self, sets: &impl Sets, draft: u32) -> impl Iterator<Item = u32> + Clone {
        let draft = &self.drafts[draft as usize];
        sets.members(draft.reach)
            .enumerate()
            .filter(|&(rank, _)| self.holds_rank(draft, rank))
            .map(|(_, state)| state)
    }

    /// The states that `draft` holds now.
    pub fn snapshot(&mut self, sets: &mut impl Sets, draft: u32) -> SetId {
        match self.drafts[draft as usize] {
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

    /// The held states from which the uncontrollable `event` leads to `target`.
    pub fn sources(
        &self,
        sets: &impl Sets,
        draft: u32,
        event: u32,
        target: u32,
    ) -> impl Iterator<Item = u32> {
        let causes = moves_on(&self.causes[target], event);
        // Either side may be huge: a sink has many causes, and an estimate many members.
        let by_cause = causes.len() <= sets.size(self.drafts[draft as usize].reach);
        let held_causes = by_cause.then(|| {
            causes.iter().map(|cause| cause.target).filter(move |&source| self.holds(sets, draft, source))
        });
        let causing_members = (!by_cause).then(|| {
            let is_cause = move |&state: &u32| causes.binary_search(&Move { event, target: state }).is_ok();
            self.members(sets, draft).filter(is_cause)
        });
        held_causes.into_iter().flatten().chain(causing_members.into_iter().flatten())
    }

    /// About the work of [`Self::sources`].
    pub fn cost_of_sources(&self, draft: u32, event: u32, target: u32) -> usize {
        moves_on(&self.causes[target], event).len().min(self.size(draft))
    }

    /// Drops the states from which the uncontrollable `event` leads to `target`.
    pub fn drop_sources(&mut self, sets: &impl Sets, draft: u32, event: u32, target: u32) {
        if self.size(draft) > 0 {
            let mut sources = self.take_scratch();
            sources.extend(self.sources(sets, draft, event, target));
            self.drop_all(sets, draft, sources);
        }
    }

    /// Drops the states that `unwanted` picks.
    pub fn drop_where(&mut self, sets: &impl Sets, draft: u32, unwanted: impl Fn(&Self, u32) -> bool) {
        let mut states = self.take_scratch();
        states.extend(self.members(sets, draft).filter(|&state| unwanted(self, state)));
        self.drop_all(sets, draft, states);
    }

    /// Follows up one fall within its own draft, and says which it was.
    pub fn next_fall(&mut self, sets: &impl Sets) -> Option<(u32, u32)> {
        let (draft, state) = self.fallen.pop()?;
        if self.size(draft) > 0 {
            // Rule 2.
            self.drop_sources(sets, draft, HIDDEN, state);
            // Rule 1, but for cycles that support themselves, which are left to `review`.
            let Self { observed, drafts, supports, fallen, .. } = self;
            let Draft { reach, supports: start, size, .. } = &mut drafts[draft as usize];
            for target in observed.hidden_targets(state) {
                let Some((start, rank)) = start.zip(sets.rank(*reach, target)) else { continue };
                let support = &mut supports[start + rank];
                if *support == 1 {
                    *size -= 1;
                    fallen.push((draft, target));
                }
                *support = support.saturating_sub(1);
            }
        }
        Some((draft, state))
    }

    /// Applies rules 1 and 4, which take a look at the whole draft.
    pub fn review(&mut self, sets: &impl Sets, draft: u32) {
        if !self.is_whole(draft) {
            self.drop_unreached(sets, draft);
        }
        for number in 0..self.observed.plant.secrets.len() {
            if self.observed.plant.secrets[number].class_of_set(self.members(sets, draft)) == Class::Secret {
                self.drop_where(sets, draft, |this, state| {
                    this.observed.plant.secrets[number].class(state) == Class::Secret
                });
            }
        }
    }

    fn drop_unreached(&mut self, sets: &impl Sets, draft: u32) {
        let Draft { entry, reach, .. } = self.drafts[draft as usize];
        let mut reached = vec![false; sets.size(reach)];
        let mut stack = self.take_scratch();
        stack.extend(sets.members(entry));
        while let Some(state) = stack.pop() {
            let held =
                sets.rank(reach, state).filter(|&rank| self.holds_rank(&self.drafts[draft as usize], rank));
            if held.is_some_and(|rank| !std::mem::replace(&mut reached[rank], true)) {
                stack.extend(self.observed.hidden_targets(state));
            }
        }
        stack.extend(
            sets.members(reach).zip(reached).filter(|&(_, reached)| !reached).map(|(state, _)| state),
        );
        self.drop_all(sets, draft, stack);
    }

    /// Drops those of `states` that are held, and keeps the vector as scratch.
    fn drop_all(&mut self, sets: &impl Sets, draft: u32, states: Vec<u32>) {
        for &state in &states {
            let start = self.count_supports(sets, draft);
            let Draft { reach, size, .. } = &mut self.drafts[draft as usize];
            if sets
                .rank(*reach, state)
                .is_some_and(|rank| std::mem::take(&mut self.supports[start + rank]) > 0)
            {
                *size -= 1;
                self.fallen.push((draft, state));
            }
        }
        self.scratch = states;
    }

    /// Where the supports of `draft` start. Most drafts never shrink, and never need them.
    fn count_supports(&mut self, sets: &impl Sets, draft: u32) -> usize {
        let Draft { entry, reach, supports, size } = &mut self.drafts[draft as usize];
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

    fn take_scratch(&mut self) -> Vec<u32> {
        self.scratch.clear();
        std::mem::take(&mut self.scratch)
    }
}
