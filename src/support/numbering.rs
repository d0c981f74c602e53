//! Numbers values in order of discovery, which makes it the queue of a breadth-first search too.
//!
//! `indexmap::IndexSet` does the same as fast, but keeps a 64-bit hash and a 64-bit index for each value.
//! For the pairs of ids that products number, that nearly doubles the memory: 83 MB against 45 MB at the
//! peak, in a search of three million pairs.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::support::{Id, IdVec};

/// Distinct values, numbered from 0 by ids of type `I`.
#[derive(Clone)]
pub(crate) struct Numbering<T, I = u32> {
    values: IdVec<I, T>,
    numbers: HashTable<I>,
    hasher: RandomState,
}

impl<T, I> Default for Numbering<T, I> {
    fn default() -> Self {
        Self { values: IdVec::default(), numbers: HashTable::new(), hasher: RandomState::default() }
    }
}

impl<T: Hash + Eq, I: Id> Numbering<T, I> {
    /// The number of `value`, which is the next one if it is new.
    pub fn number(&mut self, value: T) -> I {
        let Self { values, numbers, hasher } = self;
        let entry = numbers.entry(
            hasher.hash_one(&value),
            |&number| values[number] == value,
            |&number| hasher.hash_one(&values[number]),
        );
        *entry.or_insert_with(|| values.push(value)).get()
    }

    pub fn find(&self, value: &T) -> Option<I> {
        self.numbers.find(self.hasher.hash_one(value), |&number| self.values[number] == *value).copied()
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The value that was found at this position, if that many have been found.
    pub fn get(&self, position: usize) -> Option<&T> {
        self.values.get(I::new(position))
    }

    pub fn into_values(self) -> IdVec<I, T> {
        self.values
    }
}

impl<T, I: Id> Index<I> for Numbering<T, I> {
    type Output = T;

    fn index(&self, number: I) -> &T {
        &self.values[number]
    }
}
