//! State and event names: stored in one arena, or spelt on demand.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::hash_table::Entry;
use hashbrown::{HashMap, HashSet, HashTable};

/// Distinct names, numbered in order of arrival.
#[derive(Clone, Default)]
pub(crate) struct NameTable {
    text: String,
    ends: Vec<usize>,
    /// The hash is kept beside the number so that growing never rereads the text.
    index: HashTable<(u32, u32)>,
    hasher: RandomState,
}

impl NameTable {
    pub fn reserve(&mut self, additional: usize) {
        self.ends.reserve(additional);
        self.index.reserve(additional, |&(_, hash)| widen(hash));
    }

    #[inline]
    pub fn get(&self, number: u32) -> &str {
        name_at(&self.text, &self.ends, number)
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        let hash = self.hasher.hash_one(name) as u32;
        let same = |&(number, other): &(u32, u32)| other == hash && self.get(number) == name;
        self.index.find(widen(hash), same).map(|entry| entry.0)
    }

    /// The number of `name`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> (u32, bool) {
        let hash = self.hasher.hash_one(name) as u32;
        let Self { text, ends, index, .. } = self;
        let same = |&(number, other): &(u32, u32)| other == hash && name_at(text, ends, number) == name;
        match index.entry(widen(hash), same, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let number = ends.len() as u32;
                entry.insert((number, hash));
                text.push_str(name);
                ends.push(text.len());
                (number, true)
            }
        }
    }
}

#[inline]
fn name_at<'a>(text: &'a str, ends: &[usize], number: u32) -> &'a str {
    let number = number as usize;
    let start = if number == 0 { 0 } else { ends[number - 1] };
    &text[start..ends[number]]
}

/// The table reads both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// The name that the `copy`-th bearer of `name` goes by.
pub(crate) fn numbered(name: &str, copy: u32) -> String {
    format!("{name}_{copy}")
}

/// Appends the name of the state with the given number.
pub(crate) type Speller = dyn Fn(u32, &mut String) + Send + Sync;

/// The names of an automaton's states. Clones share them.
#[derive(Clone)]
pub(crate) enum StateNames {
    Stored(Arc<NameTable>),
    /// The names of a supervisor's states can outweigh its graph many times.
    Spelt(Arc<Speller>),
}

impl StateNames {
    /// Names by a rule that the caller knows to give no name twice.
    pub fn spelt(spell: impl Fn(u32, &mut String) + Send + Sync + 'static) -> Self {
        Self::Spelt(Arc::new(spell))
    }

    #[inline]
    pub fn get(&self, state: u32) -> Cow<'_, str> {
        match self {
            Self::Stored(table) => Cow::Borrowed(table.get(state)),
            Self::Spelt(spell) => {
                let mut name = String::new();
                spell(state, &mut name);
                Cow::Owned(name)
            }
        }
    }

    #[inline]
    pub fn append(&self, state: u32, out: &mut String) {
        match self {
            Self::Stored(table) => out.push_str(table.get(state)),
            Self::Spelt(spell) => spell(state, out),
        }
    }

    /// The same names with repeats numbered. Only their hashes are held meanwhile.
    pub fn made_distinct(self, count: u32) -> Self {
        let hasher = foldhash::quality::FixedState::default();
        let mut taken = HashSet::new();
        let mut name = String::new();
        let mut repeats = Vec::new();
        for state in 0..count {
            name.clear();
            self.append(state, &mut name);
            if !taken.insert(hasher.hash_one(&name)) {
                repeats.push(state);
            }
        }
        if repeats.is_empty() {
            return self;
        }
        let mut renamed = HashMap::new();
        for state in repeats {
            let name = self.get(state);
            let mut candidates = (2..).map(|copy| numbered(&name, copy));
            renamed.extend(candidates.find(|new| taken.insert(hasher.hash_one(new))).map(|new| (state, new)));
        }
        Self::spelt(move |state, out| match renamed.get(&state) {
            Some(name) => out.push_str(name),
            None => self.append(state, out),
        })
    }
}
