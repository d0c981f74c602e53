//! The hash index of a store of sets.
//!
//! Looking up successors is most of the work of a large observer, and each lookup misses the
//! cache. Unlike a general hash table, this one lets the caller fetch slots ahead of their use.

use crate::opacity::explicit::{EMPTY, SetId};
use crate::support::load;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    /// [`EMPTY`], which is never indexed, marks a free slot.
    set: SetId,
}

const FREE: Slot = Slot { hash: 0, set: EMPTY };

/// Open addressing with linear probing. A slot is chosen by the top bits of the hash, so that
/// growing reads and writes the table in order.
pub(super) struct Index {
    slots: Vec<Slot>,
    shift: u32,
    len: usize,
}

impl Index {
    pub fn new() -> Self {
        Self { slots: vec![FREE; 1 << 6], shift: 32 - 6, len: 0 }
    }

    /// The indexed set that `matches`, or else `None` once `new` has been indexed.
    #[inline]
    pub fn find_or_insert(
        &mut self,
        hash: u32,
        new: SetId,
        matches: impl Fn(SetId) -> bool,
    ) -> Option<SetId> {
        let mut position = self.home(hash);
        loop {
            let slot = self.slots[position];
            if slot.set == EMPTY {
                break;
            }
            if slot.hash == hash && matches(slot.set) {
                return Some(slot.set);
            }
            position = self.after(position);
        }
        self.slots[position] = Slot { hash, set: new };
        self.len += 1;
        if self.len > self.slots.len() / 8 * 5 && self.shift > 0 {
            self.grow();
        }
        None
    }

    /// Brings the slots for `hashes` into the cache.
    #[inline]
    pub fn load(&self, hashes: impl Iterator<Item = u32>) {
        load(hashes.map(|hash| self.slots[self.home(hash)].hash));
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        (hash >> self.shift) as usize
    }

    #[inline]
    fn after(&self, position: usize) -> usize {
        (position + 1) & (self.slots.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let doubled = vec![FREE; 2 * self.slots.len()];
        let old = std::mem::replace(&mut self.slots, doubled);
        self.shift -= 1;
        for slot in old.into_iter().filter(|slot| slot.set != EMPTY) {
            let mut position = self.home(slot.hash);
            while self.slots[position].set != EMPTY {
                position = self.after(position);
            }
            self.slots[position] = slot;
        }
    }
}

pub(super) fn hash(value: impl std::hash::Hash) -> u32 {
    use std::hash::BuildHasher;
    // Linear probing needs the better of the two mixers.
    foldhash::quality::FixedState::default().hash_one(value) as u32
}
