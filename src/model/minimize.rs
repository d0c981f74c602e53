//! Minimization by partition refinement, for partial transition functions.
//!
//! Hopcroft, 1971, *An n log n Algorithm for Minimizing States in a Finite Automaton*.

use std::ops::Range;

use super::names::StateNames;
use super::{Automaton, Builder, EventId, StateId};
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, Rows, id_type};

/// The smallest automaton with the generated and marked languages of `dfa`, and the state of it
/// that each state of `dfa` went into. Each of its states takes the name of its first member.
///
/// `dfa` must be deterministic, with all its states reachable.
pub(crate) fn minimize(dfa: &Automaton, meter: &Meter) -> Result<(Automaton, Vec<StateId>), LimitReached> {
    let partition = equivalence(dfa, meter)?;
    let mut builder = Builder::with_alphabet_of(dfa);
    let mut merged = IdVec::from(vec![None; partition.blocks.len()]);
    let mut representatives = Vec::new();
    let mut classes = Vec::with_capacity(dfa.states().len());
    for state in dfa.states() {
        let class = *merged[partition.block_of[state]].get_or_insert_with(|| {
            representatives.push(state);
            builder.unnamed_state()
        });
        builder.set_marked(class, dfa.is_marked(state));
        classes.push(class);
    }
    dfa.initial_states().for_each(|state| builder.set_initial(classes[state.index()], true));
    for transition in representatives.iter().flat_map(|&state| dfa.transitions_from(state)) {
        builder.transition(
            classes[transition.source.index()],
            transition.event,
            classes[transition.target.index()],
        );
    }
    let names = dfa.state_names().clone();
    let names = StateNames::spelt(move |state, out| names.append(representatives[state as usize].0, out));
    Ok((builder.build_named(names), classes))
}

fn equivalence(dfa: &Automaton, meter: &Meter) -> Result<Partition, LimitReached> {
    meter.make_room(20 * dfa.states().len() as u64 + 8 * dfa.transitions().len() as u64)?;
    let reversed = dfa.transitions().filter_map(|found| Some((found.target, (found.event?, found.source))));
    let incoming = Rows::grouped(dfa.states().len(), reversed);
    let mut partition = Partition::new(dfa.states().len());
    partition.split_by(dfa.marked_states());

    // A new block is the smaller half of an old one, so each state serves O(log n) times.
    // The very first block serves too, since a missing move must differ from any other.
    let mut sources: IdVec<EventId, Vec<StateId>> = vec![Vec::new(); dfa.events().len()].into();
    let mut events = Vec::new();
    let mut splitter = 0;
    while splitter < partition.blocks.len() {
        for &state in partition.members(BlockId::new(splitter)) {
            meter.work(incoming[state].len())?;
            for &(event, source) in &incoming[state] {
                if sources[event].is_empty() {
                    events.push(event);
                }
                sources[event].push(source);
            }
        }
        for event in events.drain(..) {
            partition.split_by(sources[event].drain(..));
        }
        splitter += 1;
    }
    Ok(partition)
}

id_type! {
    /// A block of a [`Partition`].
    struct BlockId;
}

struct Block {
    /// Its part of [`Partition::states`].
    span: Range<u32>,
    /// How many states at its front have been picked for the split under way.
    picked: u32,
}

/// A partition of states that is refined in time proportional to the states picked.
struct Partition {
    states: Vec<StateId>,
    position_of: IdVec<StateId, u32>,
    block_of: IdVec<StateId, BlockId>,
    blocks: IdVec<BlockId, Block>,
    touched: Vec<BlockId>,
}

impl Partition {
    fn new(count: usize) -> Self {
        Self {
            states: StateId::range(0..count).collect(),
            position_of: (0..count as u32).collect(),
            block_of: vec![BlockId::FIRST; count].into(),
            blocks: vec![Block { span: 0..count as u32, picked: 0 }].into(),
            touched: Vec::new(),
        }
    }

    fn members(&self, block: BlockId) -> &[StateId] {
        let span = &self.blocks[block].span;
        &self.states[span.start as usize..span.end as usize]
    }

    /// Separates `picked`, which holds no state twice, from the other states of each block.
    fn split_by(&mut self, picked: impl Iterator<Item = StateId>) {
        picked.for_each(|state| self.move_to_front(state));
        while let Some(block) = self.touched.pop() {
            let Block { span, picked } = &mut self.blocks[block];
            let middle = span.start + std::mem::take(picked);
            let (front, back) = (span.start..middle, middle..span.end);
            if back.is_empty() {
                continue;
            }
            let (smaller, larger) = if front.len() <= back.len() { (front, back) } else { (back, front) };
            *span = larger;
            for position in smaller.clone() {
                self.block_of[self.states[position as usize]] = self.blocks.next_id();
            }
            self.blocks.push(Block { span: smaller, picked: 0 });
        }
    }

    fn move_to_front(&mut self, state: StateId) {
        let number = self.block_of[state];
        let block = &mut self.blocks[number];
        if block.picked == 0 {
            self.touched.push(number);
        }
        let (from, to) = (self.position_of[state], block.span.start + block.picked);
        block.picked += 1;
        self.position_of.swap(state.index(), self.states[to as usize].index());
        self.states.swap(from as usize, to as usize);
    }
}
