//! Numbers values in order of discovery, which makes it the queue of a breadth-first search too.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Distinct values, numbered from 0.
#[derive(Clone)]
pub(crate) struct Numbering<T> {
    values: Vec<T>,
    numbers: HashTable<u32>,
    hasher: RandomState,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: HashTable::new(), hasher: RandomState::default() }
    }
}

impl<T: Hash + Eq> Numbering<T> {
    /// The number of `value`, which is the next one if it is new.
    pub fn number(&mut self, value: T) -> u32 {
        let Self { values, numbers, hasher } = self;
        let entry = numbers.entry(
            hasher.hash_one(&value),
            |&number| values[number as usize] == value,
            |&number| hasher.hash_one(&values[number as usize]),
        );
        let known = values.len();
        let number = *entry.or_insert(known as u32).get();
        if number as usize == known {
            values.push(value);
        }
        number
    }

    pub fn find(&self, value: &T) -> Option<u32> {
        self.numbers
            .find(self.hasher.hash_one(value), |&number| self.values[number as usize] == *value)
            .copied()
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn get(&self, number: usize) -> Option<&T> {
        self.values.get(number)
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T> Index<u32> for Numbering<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}
