//! What the sets of some spaces share: one table, from which the nodes that no set has are collected.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::table::{Node, Table};
use super::{Result, Set};
use crate::limits::Meter;

/// Collecting forgets all partial results, so it waits until there are this many bytes to gain, if memory allows.
const WORTH_COLLECTING: usize = 96 << 20;
/// Until the store is this large, it does not ask how much memory there is.
const NEGLIGIBLE: usize = 4 << 20;

pub(in super::super) struct Store(Mutex<Nodes>);

pub(super) struct Nodes {
    pub table: Table,
    /// A handle of each set that was given out. The set is in use while there is another.
    sets: Vec<Set>,
    /// The size in bytes at which collecting is next considered.
    threshold: usize,
    /// How often it has collected. Each time, the ids of dead nodes become free for others.
    pub generation: u64,
}

impl Store {
    pub fn new() -> Arc<Self> {
        let nodes = Nodes { table: Table::new(), sets: Vec::new(), threshold: NEGLIGIBLE, generation: 0 };
        Arc::new(Self(Mutex::new(nodes)))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Nodes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Nodes {
    /// A handle that keeps `node` from being collected.
    pub fn set(&mut self, node: Node) -> Set {
        if self.sets.len() == self.sets.capacity() {
            self.forget_unused_sets();
            self.sets.reserve(self.sets.len());
        }
        self.sets.push_mut(Set(Arc::new(node))).clone()
    }

    fn forget_unused_sets(&mut self) {
        self.sets.retain(|set| Arc::strong_count(&set.0) > 1);
    }

    /// Whether it is time to collect, when results of so many bytes are `remembered` beside the table.
    #[inline]
    pub fn is_due(&mut self, remembered: usize, meter: &Meter) -> bool {
        let bytes = self.table.bytes() + remembered;
        if bytes > self.threshold && self.threshold == NEGLIGIBLE {
            self.threshold = WORTH_COLLECTING.min(allowance(meter)).max(NEGLIGIBLE + 1);
        }
        bytes > self.threshold
    }

    /// Frees the nodes that belong neither to a set nor to one of those `held`.
    pub fn collect(&mut self, held: &[Node], meter: &Meter) -> Result<()> {
        self.forget_unused_sets();
        self.table.keep_only(self.sets.iter().map(Set::root).chain(held.iter().copied()), meter)?;
        self.generation += 1;
        // A run that has to collect again and again would spend its time on what it forgot.
        let longer = (self.threshold / 2 * 3).min(allowance(meter));
        self.threshold = longer.max(2 * self.table.bytes()).max(NEGLIGIBLE + 1);
        Ok(())
    }
}

/// The bytes up to which garbage may gather. Tables that double can take twice as many.
fn allowance(meter: &Meter) -> usize {
    meter.memory_ceiling().and_then(|bytes| (bytes / 3).try_into().ok()).unwrap_or(usize::MAX)
}
