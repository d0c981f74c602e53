//! Distinct names, numbered in order of arrival.
//!
//! Reading a large model is mostly waiting for this table's memory. So short names lie in the
//! table itself, and the `_all` methods load the slots of many names at once.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;

use crate::support::load;

/// Names, end to end.
#[derive(Clone, Default)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.ends.as_slice())
    }

    /// Adds the name that `append` appends.
    #[inline]
    pub fn push(&mut self, append: impl FnOnce(&mut String)) {
        append(&mut self.text);
        self.ends.push(self.text.len());
    }

    #[inline]
    fn span(&self, number: u32) -> Range<usize> {
        let number = number as usize;
        (if number == 0 { 0 } else { self.ends[number - 1] })..self.ends[number]
    }

    #[inline]
    pub fn get(&self, number: u32) -> &str {
        &self.text[self.span(number)]
    }

    /// Brings the names with a few hundred `numbers` into the cache.
    pub fn load(&self, numbers: &[u32]) {
        load(numbers.iter().map(|&number| self.ends[number as usize] as u32));
        let first_bytes =
            numbers.iter().filter_map(|&number| self.text.as_bytes().get(self.span(number).start));
        load(first_bytes.map(|&byte| byte.into()));
    }
}

#[derive(Clone, Default)]
pub(crate) struct NameTable {
    list: NameList,
    /// Probed linearly. Their number is 0 or a power of two, and at most two thirds are taken.
    slots: Vec<Slot>,
    hasher: RandomState,
}

/// A name of up to seven bytes itself, under its length plus one; or a longer one's hash, under `0xff`.
#[derive(Clone, Copy, PartialEq)]
struct Key(u64);

impl Key {
    const VACANT: Self = Self(0);
    const LONG: u64 = 0xff << 56;

    fn is_long(self) -> bool {
        self.0 >= Self::LONG
    }
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Slot {
    key: Key,
    number: u32,
}

impl NameTable {
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        let wanted = self.list.len() + additional;
        if 3 * wanted > 2 * self.slots.len() {
            self.grow(wanted);
        }
    }

    #[cold]
    fn grow(&mut self, names: usize) {
        self.list.ends.reserve(names - self.list.len());
        let size = (3 * names).div_ceil(2).next_power_of_two().max(32);
        let old = std::mem::replace(&mut self.slots, vec![Slot { key: Key::VACANT, number: 0 }; size]);
        for slot in old.into_iter().filter(|&Slot { key, .. }| key != Key::VACANT) {
            if let Err(vacant) = self.probe(slot.key, |_| false) {
                self.slots[vacant] = slot;
            }
        }
    }

    #[inline]
    fn key(&self, name: &str) -> Key {
        let (bytes, length) = (name.as_bytes(), name.len());
        let packed = match (bytes.first_chunk(), bytes.last_chunk()) {
            _ if length > 7 => return Key(Key::LONG | self.hasher.hash_one(name)),
            (Some(&head), Some(&tail)) => {
                u64::from(u32::from_le_bytes(head))
                    | u64::from(u32::from_le_bytes(tail)) << (8 * (length - 4))
            }
            _ if length == 0 => 0,
            _ => u64::from(bytes[0]) | u64::from(bytes[length / 2]) << 8 | u64::from(bytes[length - 1]) << 16,
        };
        Key((length as u64 + 1) << 56 | packed)
    }

    #[inline]
    fn home(&self, key: Key) -> usize {
        // One multiplication leaves runs of numbered names in clusters; a second spreads them.
        let hash = self.hasher.hash_one(key.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash.rotate_left(32) as usize & self.slots.len().wrapping_sub(1)
    }

    /// The first number under `key` that `fits`, or else the vacant slot that ended the search.
    #[inline(always)]
    fn probe(&self, key: Key, fits: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(key);
        while let Some(&Slot { key: other, number }) = self.slots.get(at)
            && other != Key::VACANT
        {
            if other == key && fits(number) {
                return Ok(number);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        Err(at)
    }

    #[inline(always)]
    fn search(&self, key: Key, name: &str) -> Result<u32, usize> {
        self.probe(key, |number| !key.is_long() || self.get(number) == name)
    }

    #[inline]
    pub fn get(&self, number: u32) -> &str {
        self.list.get(number)
    }

    pub fn list(&self) -> &NameList {
        &self.list
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        self.search(self.key(name), name).ok()
    }

    /// The number of `name`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> (u32, bool) {
        self.intern_keyed(self.key(name), name)
    }

    #[inline(always)]
    fn intern_keyed(&mut self, key: Key, name: &str) -> (u32, bool) {
        self.reserve(1);
        match self.search(key, name) {
            Ok(number) => (number, false),
            Err(vacant) => {
                let number = self.list.len() as u32;
                self.slots[vacant] = Slot { key, number };
                self.list.push(|text| text.push_str(name));
                (number, true)
            }
        }
    }

    /// [`Self::find`] for a few hundred names.
    pub fn find_all<'a>(&self, names: impl Iterator<Item = &'a str> + Clone) -> Vec<Option<u32>> {
        let keys = self.load_slots(names.clone());
        let long = keys.iter().filter(|key| key.is_long());
        self.list.load(&long.filter_map(|&key| self.probe(key, |_| true).ok()).collect::<Vec<_>>());
        keys.into_iter().zip(names).map(|(key, name)| self.search(key, name).ok()).collect()
    }

    /// [`Self::intern`] for a few hundred names.
    pub fn intern_all<'a>(&mut self, names: impl Iterator<Item = &'a str> + Clone) -> Vec<(u32, bool)> {
        let keys = self.load_slots(names.clone());
        keys.into_iter().zip(names).map(|(key, name)| self.intern_keyed(key, name)).collect()
    }

    fn load_slots<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<Key> {
        let keys: Vec<_> = names.map(|name| self.key(name)).collect();
        let homes: Vec<_> = keys.iter().map(|&key| self.home(key)).collect();
        // A probe often runs on into the next cache line.
        let slots = homes.iter().flat_map(|&home| [home, home + 3]).filter_map(|at| self.slots.get(at));
        load(slots.map(|slot| slot.key.0 as u32));
        keys
    }
}
