//! The few states that an answer mentions, of a product that is too large to build.

use std::sync::Arc;

use super::compose::add_state;
use super::{Builder, GlobalStates, Network, StateId};
use crate::support::{Count, Numbering};

/// Collects states, and gives them the names that they would have in the product.
pub(crate) struct Excerpt<'a> {
    network: &'a Network,
    tuples: Numbering<Vec<StateId>, StateId>,
    remainders: Vec<Remainder>,
    /// Whether a huge set may end in a remainder.
    pub abridges: bool,
}

/// The states of a set that are not listed, because they are too many.
#[derive(Clone)]
pub(crate) struct Remainder {
    pub size: Count,
    /// For each component, the states that it has in the whole set.
    pub projections: Vec<Vec<StateId>>,
}

impl Remainder {
    /// Remainders take their ids from the far end, which no state has. This gives the id of a position, and the
    /// position of an id.
    pub(super) fn from_far_end(number: u32) -> u32 {
        u32::MAX - number
    }
}

impl<'a> Excerpt<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, tuples: Numbering::default(), remainders: Vec::new(), abridges: true }
    }

    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The state in which the components are in those of `tuple`.
    pub fn state(&mut self, tuple: Vec<StateId>) -> StateId {
        self.tuples.number(tuple)
    }

    /// An id that stands for `remainder` at the end of a list of states.
    pub fn remainder(&mut self, remainder: Remainder) -> StateId {
        self.remainders.push(remainder);
        StateId(Remainder::from_far_end(self.remainders.len() as u32 - 1))
    }

    /// The states, without their transitions.
    pub fn finish(self) -> GlobalStates {
        let (tuples, parts) = (self.tuples.into_values(), self.network.components().collect::<Vec<_>>());
        let mut builder = Builder::with_alphabet_of(self.network.alphabet());
        tuples.iter().for_each(|tuple| add_state(&parts, tuple, &mut builder));
        GlobalStates { automaton: Arc::new(builder.build()), tuples, remainders: self.remainders }
    }
}
