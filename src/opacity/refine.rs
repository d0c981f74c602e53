//! REFINE as an operation of its own, for plants that change over time.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;
use hashbrown::{HashSet, HashTable};

use super::explicit::{
    EstimateGraph, EstimateId, EventSet, Label, ListSets, Marking, Move, ObservedPlant, PairTable, Sets,
    State, moves_on,
};
use super::observer::observe;
use super::reductions::determinize;
use super::supervisor::Realization;
use super::{Error, Problem};
use crate::limits::{LimitReached, Limits, Meter};
use crate::support::{Id, IdVec, Numbering, Rows, id_type};
use crate::{Automaton, EventId, StateId};

id_type! {
    /// A [`Block`]. Ids are never reused.
    struct BlockId;
}

/// A state `q/A` of [`Pairs`]. It lasts as long as its estimate stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    block: BlockId,
    state: State,
}

/// All pairs with one estimate. A move of the plant is a transition if its target is in the next block.
#[derive(Clone, Default)]
struct Block {
    /// Sorted. Empty once the block is out of use.
    members: Vec<State>,
    /// By observation.
    links: Vec<Move<BlockId>>,
    /// The links that lead here, or once did, with their sources for targets.
    arrivals: Vec<Move<BlockId>>,
}

/// The plant joined with the first adversary's view of it, G‖H, kept up to date as pairs are removed.
///
/// After a removal it equals what recomputing the observer of the remaining behaviour would give.
/// Unlike the algorithm as printed, which relabels, it splits an estimate that observations which
/// used to share it now disagree on.
///
/// If the supervisor cannot always tell the plant's state, q is the set of states that it holds
/// possible. Specifications, forbidden states and nonblocking play no part.
#[derive(Clone)]
pub struct Pairs<'a> {
    model: &'a Automaton,
    observed: Arc<ObservedPlant>,
    /// The uncontrollable moves, reversed.
    predecessors: Arc<Rows<State, Move>>,
    blocks: IdVec<BlockId, Block>,
    /// For each state of the user's plant, the pairs that have it in their q, or once did.
    holders: IdVec<StateId, Vec<Pair>>,
    /// The blocks by the hash of their members, for as long as those decide all that can follow. They do
    /// until a state is removed from some estimates and left in others.
    index: Option<HashTable<(u64, BlockId)>>,
    first: Option<BlockId>,
    /// The number of blocks at which those out of reach are next cleared away.
    next_sweep: usize,
}

impl<'a> Pairs<'a> {
    /// G‖H for the uncontrolled plant. The supervisor must see all that the adversary sees.
    pub fn new(problem: &Problem<'a>, limits: &Limits) -> Result<Self, Error> {
        let meter = Meter::new(limits);
        let ObservedPlant { plant, visible, controllable } = observe(problem, &meter)?;
        let seen = EventSet::all_but(problem.plant, &problem.supervisor_blind);
        if !visible.is_within(&seen) || !controllable.is_subset(&seen) {
            return Err(Error::Unsupported(
                "refinement needs a supervisor that sees all visible and controllable events".into(),
            ));
        }
        let plant = determinize(plant, &seen, &meter)?;
        let predecessors = Arc::new(plant.reversed(|event| (!controllable.contains(event)).then_some(event)));
        let observed = Arc::new(ObservedPlant { plant, visible, controllable });
        let mut sets = ListSets::new(Arc::clone(&observed));
        let EstimateGraph { estimates, moves } = EstimateGraph::observer(&mut sets, &meter)?;
        let mut pairs = Self {
            model: problem.plant,
            observed,
            predecessors,
            blocks: IdVec::default(),
            holders: vec![Vec::new(); problem.plant.states().len()].into(),
            index: Some(HashTable::new()),
            first: Some(BlockId::FIRST),
            next_sweep: 2 * estimates.len(),
        };
        estimates.iter().for_each(|&estimate| pairs.add_block(sets.list(estimate).to_vec()));
        for (block, row) in moves.iter() {
            row.iter().for_each(|link| pairs.set_link(block.cast(), link.event, Some(link.target.cast())));
        }
        Ok(pairs)
    }

    /// All pairs, in the order of the states of [`Self::automaton`].
    pub fn all(&self) -> Vec<Pair> {
        let pairs_of =
            |block: BlockId| self.blocks[block].members.iter().map(move |&state| Pair { block, state });
        self.reachable().0.into_iter().flat_map(pairs_of).collect()
    }

    /// The pairs in which the adversary is rightly sure of a secret.
    pub fn revealing(&self) -> Vec<Pair> {
        let mut pairs = self.all();
        pairs.retain(|pair| {
            self.observed.plant.exposes(pair.state, self.blocks[pair.block].members.iter().copied())
        });
        pairs
    }

    /// The pair that `events` lead to, hidden ones included, if the plant can still do them.
    pub fn after(&self, events: &[EventId]) -> Option<Pair> {
        let start = Pair { block: self.first?, state: self.observed.plant.initial[0] };
        events.iter().try_fold(start, |Pair { block, state }, &event| {
            let event = Label::from(event);
            let state = moves_on(&self.observed.plant.moves[state], event).first()?.target;
            let block = self
                .observed
                .visible
                .observation(event)
                .map_or(Some(block), |seen| self.link(block, seen))?;
            Some(Pair { block, state }).filter(|&pair| self.has(pair))
        })
    }

    /// The q of `q/A`.
    pub fn plant_states(&self, pair: Pair) -> Vec<StateId> {
        self.observed.plant.origins[pair.state].to_vec()
    }

    /// The A of `q/A`.
    pub fn estimate(&self, pair: Pair) -> Vec<StateId> {
        self.observed.plant.origins_of(self.blocks[pair.block].members.iter().copied())
    }

    /// `pairs`, and all pairs from which uncontrollable events lead to one of them, sorted.
    pub fn with_uncontrollable_causes(&self, pairs: &[Pair]) -> Vec<Pair> {
        let mut found = BTreeSet::new();
        let mut stack = pairs.to_vec();
        while let Some(pair) = stack.pop() {
            if !self.has(pair) || !found.insert(pair) {
                continue;
            }
            for &Move { event, target: state } in &self.predecessors[pair.state] {
                if let Some(event) = self.observed.visible.observation(event) {
                    let sources = self.arrivals(pair.block).filter(|arrival| arrival.event == event);
                    stack.extend(sources.map(|arrival| Pair { block: arrival.target, state }));
                } else {
                    stack.push(Pair { state, ..pair });
                }
            }
        }
        found.into_iter().collect()
    }

    /// REFINE of Moulton et al.: makes `pairs` unreachable by disabling controllable events only.
    /// Returns how many estimates had to be computed anew.
    pub fn refine(&mut self, pairs: &[Pair]) -> usize {
        self.remove(&self.with_uncontrollable_causes(pairs))
    }

    /// Removes exactly `pairs`, as when the plant itself loses behaviour, and updates the estimates
    /// downstream of them. Returns how many estimates had to be computed anew.
    pub fn remove(&mut self, pairs: &[Pair]) -> usize {
        self.index.take_if(|_| !pairs.is_empty());
        self.update_without(pairs)
    }

    /// Removes every pair in which the plant may be in `state`, and returns the same number. If each q is one
    /// state, that leaves the pairs of the plant without `state`.
    ///
    /// While nothing else has been removed, estimates that become equal are merged. That keeps a long sequence of
    /// changes cheap: with [`Self::remove`], each would multiply the copies of the estimates behind it.
    pub fn remove_state(&mut self, state: StateId) -> usize {
        let pairs = std::mem::take(&mut self.holders[state]);
        self.update_without(&pairs)
    }

    fn update_without(&mut self, pairs: &[Pair]) -> usize {
        let mut update = Update::default();
        for pair in pairs.iter().filter(|&&pair| self.has(pair)) {
            update.lost.entry(pair.block).or_default().insert(pair.state);
        }
        let touched: Vec<BlockId> = update.lost.keys().copied().collect();
        let mut links = Vec::new();
        for arrival in touched.iter().flat_map(|&block| self.arrivals(block)) {
            if !update.lost.contains_key(&arrival.target) {
                links.push((
                    arrival.target,
                    arrival.event,
                    update.follow(self, arrival.target, &self.blocks[arrival.target].members, arrival.event),
                ));
            }
        }
        self.first =
            self.first.and_then(|first| update.descend(self, first, self.observed.plant.initial.clone()));
        let mut next = 0;
        while let Some((_, members)) = update.parts.get(next).cloned() {
            let parent = update.parents[next];
            let block = BlockId::new(self.blocks.len() + next);
            links.extend(
                self.blocks[parent]
                    .links
                    .iter()
                    .map(|link| (block, link.event, update.follow(self, parent, &members, link.event))),
            );
            next += 1;
        }

        // Only now may the old blocks change, since the new ones were derived from them.
        update.parts.into_values().into_iter().for_each(|(_, members)| self.add_block(members));
        touched.into_iter().for_each(|block| self.blocks[block] = Block::default());
        links.into_iter().for_each(|(block, event, target)| self.set_link(block, event, target));
        if self.blocks.len() >= self.next_sweep {
            self.sweep();
        }
        next
    }

    /// The pairs as an automaton, marked where they are [revealing](Self::revealing).
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton, LimitReached> {
        let meter = Meter::new(limits);
        let (blocks, links) = self.reachable();
        let mut sets = ListSets::new(Arc::clone(&self.observed));
        let estimates = blocks.into_iter().map(|block| sets.intern(&self.blocks[block].members)).collect();
        let table = PairTable::new(sets, EstimateGraph { estimates, moves: links }, Marking::Revealing);
        Realization::new(self.model, Arc::new(table), &meter)?.automaton(&meter)
    }

    fn add_block(&mut self, members: Vec<State>) {
        let block = self.blocks.next_id();
        for &state in &members {
            for &origin in &self.observed.plant.origins[state] {
                self.holders[origin].push(Pair { block, state });
            }
        }
        if let Some(index) = &mut self.index {
            let hash = FixedState::default().hash_one(&members);
            index.insert_unique(hash, (hash, block), |&(hash, _)| hash);
        }
        self.blocks.push(Block { members, ..Block::default() });
    }

    /// A block that can stand for any with these `members`.
    fn find_block(&self, members: &[State]) -> Option<BlockId> {
        let has_them = |&(_, block): &(u64, BlockId)| self.blocks[block].members == members;
        self.index.as_ref()?.find(FixedState::default().hash_one(members), has_them).map(|&(_, block)| block)
    }

    /// Whether `pair` has lasted.
    pub(crate) fn has(&self, pair: Pair) -> bool {
        self.blocks.get(pair.block).is_some_and(|block| block.members.binary_search(&pair.state).is_ok())
    }

    fn link(&self, block: BlockId, event: Label) -> Option<BlockId> {
        moves_on(&self.blocks[block].links, event).first().map(|link| link.target)
    }

    fn arrivals(&self, block: BlockId) -> impl Iterator<Item = Move<BlockId>> {
        self.blocks[block]
            .arrivals
            .iter()
            .copied()
            .filter(move |arrival| self.link(arrival.target, arrival.event) == Some(block))
    }

    fn set_link(&mut self, block: BlockId, event: Label, target: Option<BlockId>) {
        let links = &mut self.blocks[block].links;
        let position = links.partition_point(|link| link.event < event);
        let old = position..position + moves_on(links, event).len();
        links.splice(old, target.map(|target| Move { event, target }));
        if let Some(target) = target {
            self.blocks[target].arrivals.push(Move { event, target: block });
        }
    }

    /// Clears away the blocks that cannot be reached, which would go on being refined for nothing.
    /// It looks at all blocks, so it waits until enough new ones have been made to pay for that.
    fn sweep(&mut self) {
        let in_use: HashSet<BlockId> = self.reachable().0.into_iter().collect();
        for (_, block) in
            self.blocks.ids().zip(self.blocks.iter_mut()).filter(|(number, _)| !in_use.contains(number))
        {
            *block = Block::default();
        }
        self.holders
            .iter_mut()
            .for_each(|pairs| pairs.retain(|pair| !self.blocks[pair.block].members.is_empty()));
        self.index.iter_mut().for_each(|index| index.retain(|(_, block)| in_use.contains(block)));
        self.next_sweep = self.blocks.len() + in_use.len().max(self.blocks.len() / 8);
    }

    /// The blocks in use, in breadth-first order, and their links under those numbers.
    fn reachable(&self) -> (IdVec<EstimateId, BlockId>, Rows<EstimateId, Move<EstimateId>>) {
        let mut blocks = Numbering::default();
        self.first.into_iter().for_each(|first| _ = blocks.number(first));
        let mut links = Rows::default();
        while let Some(&block) = blocks.get(links.len()) {
            links.push_row(self.blocks[block].links.iter().map(|link| link.to(blocks.number(link.target))));
        }
        (blocks.into_values(), links)
    }
}

/// The new blocks of one removal. Each is a part of an old one: that is the subobserver relation.
#[derive(Default)]
struct Update {
    /// The states that each touched block loses.
    lost: BTreeMap<BlockId, BTreeSet<State>>,
    /// The members of each new one, and its old block unless the members alone decide what follows.
    parts: Numbering<(Option<BlockId>, Vec<State>)>,
    /// For each of those, an old block that it is a part of.
    parents: Vec<BlockId>,
}

impl Update {
    /// The block that follows `members`, a part of the old block `parent`, on `event`.
    fn follow(&mut self, pairs: &Pairs, parent: BlockId, members: &[State], event: Label) -> Option<BlockId> {
        let ObservedPlant { plant, visible, .. } = &*pairs.observed;
        let moves = members.iter().flat_map(|&state| visible.moves_seen_as(&plant.moves[state], event));
        self.descend(pairs, pairs.link(parent, event)?, moves.map(|found| found.target).collect())
    }

    /// The block for what is left of the old `block` when it is entered at `entry`.
    fn descend(&mut self, pairs: &Pairs, block: BlockId, mut entry: Vec<State>) -> Option<BlockId> {
        let is_left = |state| {
            pairs.has(Pair { block, state })
                && !self.lost.get(&block).is_some_and(|lost| lost.contains(&state))
        };
        let mut members = BTreeSet::new();
        while let Some(state) = entry.pop() {
            if is_left(state) && members.insert(state) {
                entry.extend(pairs.observed.hidden_targets(state));
            }
        }
        match members.len() {
            0 => None,
            size if size == pairs.blocks[block].members.len() => Some(block),
            _ => {
                let members = Vec::from_iter(members);
                pairs.find_block(&members).or_else(|| {
                    let part = self.parts.number((pairs.index.is_none().then_some(block), members));
                    self.parents.resize(self.parts.len(), block);
                    Some(BlockId::new(pairs.blocks.len() + part.index()))
                })
            }
        }
    }
}
