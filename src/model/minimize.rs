//! Hopcroft's minimization, for partial transition functions.

use std::ops::Range;

use super::names::StateNames;
use super::{Automaton, Builder, StateId};
use crate::limits::{LimitReached, Meter};
use crate::rows::Rows;

/// The smallest automaton with the generated and marked languages of `dfa`, and the state of it
/// that each state of `dfa` went into. Each of its states takes the name of its first member.
///
/// `dfa` must be deterministic, with all its states reachable.
pub(crate) fn minimize(dfa: &Automaton, meter: &Meter) -> Result<(Automaton, Vec<StateId>), LimitReached> {
    let partition = equivalence(dfa, meter)?;
    let mut builder = Builder::with_alphabet_of(dfa);
    let mut merged = vec![None; partition.blocks.len()];
    let mut representatives = Vec::new();
    let mut classes = Vec::with_capacity(dfa.states().len());
    for state in dfa.states() {
        let class = *merged[partition.block_of[state.index()] as usize].get_or_insert_with(|| {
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
    let reversed =
        dfa.transitions().filter_map(|found| Some((found.target.0, (found.event?.0, found.source.0))));
    let incoming = Rows::grouped(dfa.states().len(), reversed);
    let mut partition = Partition::new(dfa.states().len() as u32);
    partition.split_by(dfa.marked_states().map(|state| state.0));

    // A new block is the smaller half of an old one, so each state serves O(log n) times.
    // The very first block serves too, since a missing move must differ from any other.
    let mut sources = vec![Vec::new(); dfa.events().len()];
    let mut events = Vec::new();
    let mut splitter = 0;
    while splitter < partition.blocks.len() {
        for &state in partition.members(splitter) {
            meter.work(incoming[state].len())?;
            for &(event, source) in &incoming[state] {
                if sources[event as usize].is_empty() {
                    events.push(event as usize);
                }
                sources[event as usize].push(source);
            }
        }
        for event in events.drain(..) {
            partition.split_by(sources[event].drain(..));
        }
        splitter += 1;
    }
    Ok(partition)
}

struct Block {
    /// Its part of [`Partition::states`].
    span: Range<u32>,
    /// How many states at its front have been picked for the split under way.
    picked: u32,
}

/// A partition of states that is refined in time proportional to the states picked.
struct Partition {
    states: Vec<u32>,
    position_of: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<usize>,
}

impl Partition {
    fn new(count: u32) -> Self {
        Self {
            states: (0..count).collect(),
            position_of: (0..count).collect(),
            block_of: vec![0; count as usize],
            blocks: vec![Block { span: 0..count, picked: 0 }],
            touched: Vec::new(),
        }
    }

    fn members(&self, block: usize) -> &[u32] {
        let span = &self.blocks[block].span;
        &self.states[span.start as usize..span.end as usize]
    }

    /// Parts `picked`, which holds no state twice, from the other states of each block.
    fn split_by(&mut self, picked: impl Iterator<Item = u32>) {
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
                self.block_of[self.states[position as usize] as usize] = self.blocks.len() as u32;
            }
            self.blocks.push(Block { span: smaller, picked: 0 });
        }
    }

    fn move_to_front(&mut self, state: u32) {
        let number = self.block_of[state as usize] as usize;
        let block = &mut self.blocks[number];
        if block.picked == 0 {
            self.touched.push(number);
        }
        let (from, to) = (self.position_of[state as usize], block.span.start + block.picked);
        block.picked += 1;
        self.position_of.swap(state as usize, self.states[to as usize] as usize);
        self.states.swap(from as usize, to as usize);
    }
}
