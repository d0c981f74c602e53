//! The nodes of all diagrams of a store, each once, and the Boolean operations on them.
//!
//! A node has a child for each state of its level, and keeps neighbours with the same child as one *run*
//! (Strehl and Thiele, 1998, *Symbolic Model Checking of Process Networks Using Interval Diagram Techniques*).
//! The table starts empty and grows with the need, and says so if it cannot.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::Result;
use crate::limits::{Limit, Meter};
use crate::support::{Id, IdVec, id_type};

id_type! {
    /// A set of tuples. Equal sets are equal nodes.
    pub(super) struct Node;
}

impl Node {
    pub const EMPTY: Self = Self(0);
    pub const EVERYTHING: Self = Self(1);
}

/// The child for the states from the end of the previous run up to `end`, which is not one of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    end: u32,
    child: Node,
}

/// Where the last run of a node ends, so that a node need not know how many states its level has.
const OPEN_END: u32 = u32::MAX;
/// The level of the two terminals, and of a node that has been freed.
const NO_LEVEL: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Header {
    level: u32,
    runs: u32,
    first_run: usize,
}

impl Header {
    const UNUSED: Self = Self { level: NO_LEVEL, runs: 0, first_run: 0 };

    #[inline]
    fn runs_in(self, all: &[Run]) -> &[Run] {
        &all[self.first_run..][..self.runs as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Union,
    Intersection,
    Difference,
}

/// An operation that has been done. A later one with the same hash takes its place.
#[derive(Clone, Copy)]
struct Computed {
    question: (Operator, Node, Node),
    answer: Node,
}

impl Computed {
    const TRIVIAL: Self = Self { question: (Operator::Union, Node::EMPTY, Node::EMPTY), answer: Node::EMPTY };
}

pub(super) struct Table {
    headers: IdVec<Node, Header>,
    runs: Vec<Run>,
    unique: HashTable<Node>,
    free: Vec<Node>,
    /// Its length is a power of two.
    computed: Vec<Computed>,
    /// The runs of the nodes that are being made, the innermost last.
    pending: Vec<Run>,
}

impl Table {
    pub fn new() -> Self {
        Self {
            headers: vec![Header::UNUSED; 2].into(),
            runs: Vec::new(),
            unique: HashTable::new(),
            free: Vec::new(),
            computed: vec![Computed::TRIVIAL],
            pending: Vec::new(),
        }
    }

    /// About what the nodes take, with their shares of the other tables.
    pub fn bytes(&self) -> usize {
        self.unique.len() * (size_of::<Header>() + size_of::<Computed>() + 2 * size_of::<Node>())
            + size_of_val(&self.runs[..])
    }

    /// The first level that `node` depends on. For a terminal it is past all levels.
    #[inline]
    pub fn level(&self, node: Node) -> usize {
        self.headers[node].level as usize
    }

    /// What `node` holds after the state at `position` of its own level.
    #[inline]
    pub fn child(&self, node: Node, position: usize) -> Node {
        let runs = self.headers[node].runs_in(&self.runs);
        runs[runs.partition_point(|run| run.end as usize <= position)].child
    }

    /// Fills `children` with what `node`, which depends on no earlier level, holds after each state of `level`.
    #[inline]
    pub fn expand(&self, level: usize, node: Node, children: &mut [Node]) {
        let header = self.headers[node];
        if header.level as usize != level {
            return children.fill(node);
        }
        let (runs, mut current) = (header.runs_in(&self.runs), 0);
        for (position, child) in (0..).zip(children) {
            current += usize::from(runs[current].end == position);
            *child = runs[current].child;
        }
    }

    /// The inverse of [`Self::expand`].
    #[inline]
    pub fn node(&mut self, level: usize, children: &[Node], meter: &Meter) -> Result<Node> {
        let start = self.pending.len();
        (1..).zip(children).for_each(|(end, &child)| self.extend(start, Run { end, child }));
        self.finish(level as u32, start, meter)
    }

    #[inline]
    pub fn apply(&mut self, operator: Operator, a: Node, b: Node, meter: &Meter) -> Result<Node> {
        use Operator::{Difference, Intersection, Union};
        match (operator, a, b) {
            (Union | Difference, only, Node::EMPTY) | (Union, Node::EMPTY, only) => Ok(only),
            (Intersection, only, Node::EVERYTHING) | (Intersection, Node::EVERYTHING, only) => Ok(only),
            (Union, Node::EVERYTHING, _) | (Union, _, Node::EVERYTHING) => Ok(Node::EVERYTHING),
            (Intersection | Difference, Node::EMPTY, _)
            | (Intersection, _, Node::EMPTY)
            | (Difference, _, Node::EVERYTHING) => Ok(Node::EMPTY),
            (Difference, ..) if a == b => Ok(Node::EMPTY),
            (Difference, ..) => self.merge(operator, a, b, meter),
            (Union | Intersection, ..) if a == b => Ok(a),
            (Union | Intersection, ..) => self.merge(operator, a.min(b), a.max(b), meter),
        }
    }

    fn merge(&mut self, operator: Operator, a: Node, b: Node, meter: &Meter) -> Result<Node> {
        let question = (operator, a, b);
        let hash = FixedState::default().hash_one((operator as u32, a, b)) as usize;
        let known = self.computed[hash & (self.computed.len() - 1)];
        if known.question == question {
            return Ok(known.answer);
        }
        let headers = [self.headers[a], self.headers[b]];
        let level = headers[0].level.min(headers[1].level);
        meter.work(0)?;
        let (start, mut next) = (self.pending.len(), headers.map(|header| header.first_run));
        let mut end = 0;
        while end != OPEN_END {
            let run = |side: usize, node| match headers[side].level == level {
                true => self.runs[next[side]],
                false => Run { end: OPEN_END, child: node },
            };
            let (left, right) = (run(0, a), run(1, b));
            end = left.end.min(right.end);
            next = [next[0] + usize::from(left.end == end), next[1] + usize::from(right.end == end)];
            let child = self.apply(operator, left.child, right.child, meter)?;
            self.extend(start, Run { end, child });
        }
        let answer = self.finish(level, start, meter)?;
        let slot = hash & (self.computed.len() - 1);
        self.computed[slot] = Computed { question, answer };
        Ok(answer)
    }

    /// Adds `run` to the pending node whose runs begin at `start`.
    #[inline]
    fn extend(&mut self, start: usize, run: Run) {
        match self.pending[start..].last_mut() {
            Some(last) if last.child == run.child => last.end = run.end,
            _ => self.pending.push(run),
        }
    }

    fn finish(&mut self, level: u32, start: usize, meter: &Meter) -> Result<Node> {
        let last = self.pending.len() - 1;
        self.pending[last].end = OPEN_END;
        let node =
            if last == start { self.pending[last].child } else { self.find_or_add(level, start, meter)? };
        self.pending.truncate(start);
        Ok(node)
    }

    #[inline]
    fn find_or_add(&mut self, level: u32, start: usize, meter: &Meter) -> Result<Node> {
        let wanted = &self.pending[start..];
        let (hash, count) = (hash_of(level, wanted), wanted.len());
        let is_it = |&node: &Node| {
            let header = self.headers[node];
            header.level == level && header.runs_in(&self.runs) == wanted
        };
        if let Some(&known) = self.unique.find(hash, is_it) {
            return Ok(known);
        }
        if self.unique.len() == self.unique.capacity() {
            self.make_room_for_nodes(meter)?;
        }
        if self.runs.len() + count > self.runs.capacity() {
            let more = count.max(self.runs.len() / 2);
            meter.allocate(more * size_of::<Run>(), || self.runs.try_reserve_exact(more))?;
        }
        let header = Header { level, runs: count as u32, first_run: self.runs.len() };
        self.runs.extend_from_slice(&self.pending[start..]);
        let node = self.free.pop().unwrap_or_else(|| self.headers.push(header));
        self.headers[node] = header;
        self.unique.insert_unique(hash, node, |_| unreachable!("there is room for it"));
        Ok(node)
    }

    #[cold]
    fn make_room_for_nodes(&mut self, meter: &Meter) -> Result<()> {
        const FEWEST_NODES: usize = 1 << 7;
        /// A larger cache of operations costs more in waiting for memory than it saves.
        const MOST_COMPUTED: usize = 1 << 22;
        let nodes = (2 * self.unique.len()).max(FEWEST_NODES);
        if nodes > u32::MAX as usize / 2 {
            return Err(meter.reached(Limit::Memory));
        }
        let mut unique = HashTable::new();
        let no_hash = |_: &Node| unreachable!("it is empty");
        meter.allocate(nodes * 2 * size_of::<Node>(), || unique.try_reserve(nodes, no_hash))?;
        let more = (unique.capacity() + 2).saturating_sub(self.headers.len());
        meter.allocate(more * size_of::<Header>(), || self.headers.try_reserve_exact(more))?;
        let slots = nodes.next_power_of_two().min(MOST_COMPUTED);
        let more = slots - self.computed.len();
        meter.allocate(more * size_of::<Computed>(), || self.computed.try_reserve_exact(more))?;
        // A hash now picks one of several slots, and each of those gets a copy of the one that it picked before.
        while self.computed.len() < slots {
            self.computed.extend_from_within(..);
        }
        self.unique = unique;
        self.index_nodes();
        Ok(())
    }

    fn index_nodes(&mut self) {
        self.unique.clear();
        for (node, header) in self.headers.entries().filter(|(_, header)| header.level != NO_LEVEL) {
            let hash = hash_of(header.level, header.runs_in(&self.runs));
            self.unique.insert_unique(hash, node, |_| unreachable!("there is room for all"));
        }
    }

    /// Frees the nodes that none of `roots` leads to. The others keep their ids.
    pub fn keep_only(&mut self, roots: impl Iterator<Item = Node>, meter: &Meter) -> Result<()> {
        let (mut is_live, mut live_runs) = (IdVec::<Node, _>::from(vec![false; self.headers.len()]), 0);
        let mut stack: Vec<Node> = roots.chain([Node::EMPTY, Node::EVERYTHING]).collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_live[node], true) {
                let runs = self.headers[node].runs_in(&self.runs);
                live_runs += runs.len();
                stack.extend(runs.iter().map(|run| run.child).filter(|&child| !is_live[child]));
            }
        }
        let mut runs = Vec::new();
        meter.allocate(live_runs * size_of::<Run>(), || runs.try_reserve_exact(live_runs))?;
        self.free.clear();
        let dead = is_live.iter().filter(|&&is_live| !is_live).count();
        meter.allocate(dead * size_of::<Node>(), || self.free.try_reserve_exact(dead))?;
        for node in Node::range(0..self.headers.len()) {
            let header = &mut self.headers[node];
            if is_live[node] {
                let own = header.runs_in(&self.runs);
                header.first_run = runs.len();
                runs.extend_from_slice(own);
            } else {
                *header = Header::UNUSED;
                self.free.push(node);
            }
        }
        self.free.reverse();
        self.runs = runs;
        self.computed.fill(Computed::TRIVIAL);
        self.index_nodes();
        Ok(())
    }
}

#[inline]
fn hash_of(level: u32, runs: &[Run]) -> u64 {
    FixedState::default().hash_one((level, runs))
}
