//! The estimates of the check's own subset construction. They share no code with the solver's sets.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::behaviour::{Graph, Node};
use crate::EventId;
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, Rows, parallel};

/// The home of a node that is in no estimate yet. It is greater than any other.
const HOMELESS: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Flags {
    /// Whether it is in the set that is being built.
    is_reached: bool,
    has_hidden_edge: bool,
}

/// Distinct sets of nodes, each closed under hidden edges, in the order in which they were found.
///
/// A node's *home* is the first estimate that held it. An estimate that brings a new node is the latest home
/// among its members, so it can be found again without hashing. In the closed loop of a synthesized
/// supervisor most do. No set is sorted: a hash is a sum over the members, and they are compared by flags.
pub(super) struct Estimates<'a, G> {
    graph: &'a G,
    visible: &'a Observations,
    pub members: Rows<u32, Node>,
    homes: IdVec<Node, u32>,
    /// The hash and the number of each estimate that brought no new node.
    others: HashTable<(u64, u32)>,
    flags: IdVec<Node, Flags>,
    reach: Vec<Node>,
}

/// For each event, nothing if an adversary misses it, and else the one event that stands for all that look like it.
pub(super) type Observations = [Option<EventId>];

#[inline]
pub(super) fn seen(visible: &Observations, event: Option<EventId>) -> Option<EventId> {
    visible[event?.index()]
}

impl<'a, G: Graph> Estimates<'a, G> {
    pub fn new(graph: &'a G, visible: &'a Observations) -> Self {
        let flags = |node| Flags {
            is_reached: false,
            has_hidden_edge: graph.edges(node).any(|edge| seen(visible, edge.event).is_none()),
        };
        let count = graph.node_count();
        let (flags, homes) = parallel::both(
            count,
            || Node::range(0..count).map(flags).collect(),
            || vec![HOMELESS; count].into(),
        );
        let (members, others, reach) = Default::default();
        Self { graph, visible, members, homes, others, flags, reach }
    }

    /// Adds the unobservable reach of `nodes`, if it is new.
    pub fn add(&mut self, nodes: &[Node], meter: &Meter) -> Result<(), LimitReached> {
        self.find_reach(nodes);
        let is_new = self.index_reach();
        self.reach.iter().for_each(|&node| self.flags[node].is_reached = false);
        if !is_new {
            return meter.work(self.reach.len());
        }
        self.members.push_row(self.reach.iter().copied());
        meter.estimate(self.reach.len())
    }

    fn find_reach(&mut self, nodes: &[Node]) {
        let Self { graph, visible, flags, reach, .. } = self;
        let visit = |flags: &mut IdVec<Node, Flags>, reach: &mut Vec<Node>, node: Node| {
            if !std::mem::replace(&mut flags[node].is_reached, true) {
                reach.push(node);
            }
        };
        reach.clear();
        nodes.iter().for_each(|&node| visit(flags, reach, node));
        let mut next = 0;
        while let Some(&node) = reach.get(next) {
            if flags[node].has_hidden_edge {
                let hidden = graph.edges(node).filter(|edge| seen(visible, edge.event).is_none());
                hidden.for_each(|edge| visit(flags, reach, edge.target));
            }
            next += 1;
        }
    }

    /// Whether the reach is new. If so, it can now be found under the next number.
    fn index_reach(&mut self) -> bool {
        let Self { members, homes, others, flags, reach, .. } = self;
        let is_same = |other: u32| {
            members[other].len() == reach.len()
                && (reach.iter().all(|&node| homes[node] == other)
                    || members[other].iter().all(|&node| flags[node].is_reached))
        };
        match reach.iter().map(|&node| homes[node]).max() {
            Some(HOMELESS) => {
                reach.iter().for_each(|&node| homes[node] = homes[node].min(members.next_id()));
                true
            }
            Some(latest) if is_same(latest) => false,
            _ => {
                let hashes = reach.iter().map(|node| FixedState::default().hash_one(node));
                let hash = hashes.fold(0, u64::wrapping_add);
                let is_new = others.find(hash, |&(known, other)| known == hash && is_same(other)).is_none();
                if is_new {
                    others.insert_unique(hash, (hash, members.next_id()), |&(hash, _)| hash);
                }
                is_new
            }
        }
    }
}
