//! A [control congruence](super::congruence) that is made coarser one merge at a time.
//!
//! A merge is tried on a union-find structure whose classes hold what their members demand, and is undone
//! on a conflict, as in Oncina and García, 1992, *Inferring Regular Languages in Polynomial Updated Time*.
//! So it costs only the classes that it joins, and no pair of states is ever compared.

use crate::limits::{LimitReached, Meter};
use crate::support::{IdVec, Numbering, Rows};
use crate::{EventId, StateId};

/// The work that all merges may take: this much, and more for each demand.
const BASE_WORK: usize = 10_000_000;
const WORK_PER_DEMAND: usize = 50;
/// The work that a merge may take even after that is spent.
pub(super) const SHORT_MERGE: usize = 64;

/// What the closed loop depends on. A state is free in all that it has no demand about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Subject {
    Event(EventId),
    Marking,
}

/// An event is enabled and leads to a state, or is disabled. A state that must be marked leads to the
/// first state on [`Subject::Marking`], so that marking needs no rule of its own.
pub(super) type Demand = (Subject, Option<StateId>);

/// What a class enables and disables, of the first 64 subjects that any state disables. It shows most
/// conflicts before anything has been joined.
#[derive(Clone, Copy, Default)]
struct Signature {
    enabled: u64,
    disabled: u64,
}

impl Signature {
    fn of_each_state(demands: &Rows<StateId, Demand>) -> IdVec<StateId, Self> {
        let mut contested = Numbering::<Subject>::default();
        for &(subject, _) in demands.items().iter().filter(|(_, target)| target.is_none()) {
            contested.number(subject);
        }
        let bit = |subject| contested.find(&subject).and_then(|number| 1u64.checked_shl(number)).unwrap_or(0);
        let of_demand = |&(subject, target): &Demand| match target {
            Some(_) => Self { enabled: bit(subject), disabled: 0 },
            None => Self { enabled: 0, disabled: bit(subject) },
        };
        demands.iter().map(|(_, row)| row.iter().map(of_demand).fold(Self::default(), Self::union)).collect()
    }

    fn union(self, other: Self) -> Self {
        Self { enabled: self.enabled | other.enabled, disabled: self.disabled | other.disabled }
    }

    fn conflicts_with(self, other: Self) -> bool {
        self.enabled & other.disabled != 0 || self.disabled & other.enabled != 0
    }
}

/// A step of the merge under way.
#[derive(Clone)]
enum Change {
    /// This class went into another, which had this signature.
    Joined(StateId, Signature),
    /// This class got a demand, at this position.
    Demanded(StateId, usize),
}

/// A class goes by its root.
#[derive(Clone)]
pub(super) struct Partition<'a> {
    parent: IdVec<StateId, StateId>,
    size: IdVec<StateId, u32>,
    /// At a root, the demands of all its class, sorted.
    demands: IdVec<StateId, Vec<Demand>>,
    signatures: IdVec<StateId, Signature>,
    /// The pairs that the merge under way has to join.
    implied: Vec<(StateId, StateId)>,
    changes: Vec<Change>,
    work: usize,
    allowance: usize,
    meter: &'a Meter,
}

impl<'a> Partition<'a> {
    /// Each state on its own. Each row of `demands` is sorted.
    pub fn new(demands: &Rows<StateId, Demand>, meter: &'a Meter) -> Self {
        Self {
            parent: demands.ids().collect(),
            size: vec![1; demands.len()].into(),
            demands: demands.iter().map(|(_, row)| row.to_vec()).collect(),
            signatures: Signature::of_each_state(demands),
            implied: Vec::new(),
            changes: Vec::new(),
            work: demands.items().len(),
            allowance: BASE_WORK + WORK_PER_DEMAND * demands.items().len(),
            meter,
        }
    }

    /// The demands looked at. It stands in for time, and is the same on every run.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn work_left(&self) -> usize {
        self.allowance.saturating_sub(self.work)
    }

    pub fn root(&self, mut state: StateId) -> StateId {
        while self.parent[state] != state {
            state = self.parent[state];
        }
        state
    }

    /// Joins two classes and all that this implies, or changes nothing if there is a conflict or it
    /// takes too long.
    pub fn try_merge(&mut self, a: StateId, b: StateId) -> Result<bool, LimitReached> {
        let (before, limit) = (self.work, self.work + SHORT_MERGE + self.work_left() / 2);
        self.work += 1;
        self.changes.clear();
        self.implied.clear();
        // Breadth first, since most conflicts are near.
        let (mut next, mut is_consistent) = (0, self.imply(a, b));
        while let Some(&(a, b)) = self.implied.get(next).filter(|_| is_consistent) {
            is_consistent = self.work <= limit && self.join(self.root(a), self.root(b));
            next += 1;
        }
        if !is_consistent {
            self.undo();
        }
        self.meter.work(self.work - before).map(|()| is_consistent)
    }

    /// Each class that the last merge put into another, with that other, in order.
    pub fn last_joins(&self) -> impl Iterator<Item = (StateId, StateId)> {
        self.changes.iter().filter_map(|change| match *change {
            Change::Joined(child, _) => Some((child, self.parent[child])),
            Change::Demanded(..) => None,
        })
    }

    /// The class of each state, and how many there are.
    pub fn numbered(&self) -> (IdVec<StateId, StateId>, usize) {
        let mut roots = Numbering::default();
        let classes = self.parent.ids().map(|state| roots.number(self.root(state))).collect();
        (classes, roots.len())
    }

    /// Notes that two states must share a class, and says whether their signatures allow that.
    #[inline]
    fn imply(&mut self, a: StateId, b: StateId) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.implied.push((a, b));
        }
        !self.signatures[a].conflicts_with(self.signatures[b])
    }

    fn join(&mut self, a: StateId, b: StateId) -> bool {
        if a == b {
            return true;
        }
        let (root, child) = if self.size[a] >= self.size[b] { (a, b) } else { (b, a) };
        self.parent[child] = root;
        self.size[root] += self.size[child];
        self.changes.push(Change::Joined(child, self.signatures[root]));
        self.signatures[root] = self.signatures[root].union(self.signatures[child]);
        for position in 0..self.demands[child].len() {
            self.work += 1;
            let (demand @ (subject, target), row) = (self.demands[child][position], &mut self.demands[root]);
            let is_consistent = match row.binary_search_by_key(&subject, |demand| demand.0) {
                Ok(found) => match (row[found].1, target) {
                    (Some(ours), Some(theirs)) => self.imply(ours, theirs),
                    (ours, theirs) => ours == theirs,
                },
                Err(place) => {
                    row.insert(place, demand);
                    self.changes.push(Change::Demanded(root, place));
                    true
                }
            };
            if !is_consistent {
                return false;
            }
        }
        true
    }

    fn undo(&mut self) {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Demanded(root, place) => _ = self.demands[root].remove(place),
                Change::Joined(child, signature) => {
                    let root = std::mem::replace(&mut self.parent[child], child);
                    self.size[root] -= self.size[child];
                    self.signatures[root] = signature;
                }
            }
        }
    }
}
