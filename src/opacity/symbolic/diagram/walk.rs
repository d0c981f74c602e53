//! The nodes of a diagram, a level at a time, for the operations that recurse over them.

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::store::Nodes;
use super::table::{Node, Operator};
use super::{RelationId, Relations, Result, Set, Space};
use crate::limits::Meter;

/// One for each state of a level.
pub(super) type Children<T = Node> = SmallVec<[T; 8]>;

/// A recursive call. What its operation does not take is 0, or empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub relation: RelationId,
    /// The id of a union, or of some levels.
    pub operand: u32,
    pub node: Node,
    pub bound: Node,
    pub level: u32,
}

impl Call {
    pub fn on(node: Node) -> Self {
        Self { relation: Relations::IDENTITY, operand: 0, node, bound: Node::EMPTY, level: 0 }
    }
}

/// The results of recursive calls.
#[derive(Default)]
pub(super) struct Memo {
    results: HashMap<Call, Node>,
    /// They hold only while the store's stays the same.
    generation: u64,
}

const BYTES_PER_RESULT: usize = 2 * size_of::<(Call, Node)>();

/// One operation's hold on the store.
pub(super) struct Walk<'w> {
    pub space: &'w Space,
    pub meter: &'w Meter,
    nodes: &'w mut Nodes,
    memo: &'w mut Memo,
    /// Nodes of no set that must outlast [`Self::collect_if_due`].
    pub held: Vec<Node>,
}

impl<'w> Walk<'w> {
    pub fn new(space: &'w Space, meter: &'w Meter, nodes: &'w mut Nodes, memo: &'w mut Memo) -> Self {
        if memo.generation != nodes.generation {
            *memo = Memo { generation: nodes.generation, ..Memo::default() };
        }
        Self { space, meter, nodes, memo, held: Vec::new() }
    }

    pub fn set(&mut self, node: Node) -> Set {
        self.nodes.set(node)
    }

    /// The first level that `node` depends on, or the number of levels.
    #[inline]
    pub fn level_of(&self, node: Node) -> usize {
        self.nodes.table.level(node).min(self.space.levels())
    }

    /// What `node`, which depends on no earlier level, holds after each state of `level`.
    #[inline]
    pub fn children(&self, level: usize, node: Node) -> Children {
        self.children_in(self.space, level, node)
    }

    /// The same for a node of another `space` of the store.
    #[inline]
    pub fn children_in(&self, space: &Space, level: usize, node: Node) -> Children {
        let mut children = smallvec![Node::EMPTY; space.sizes[level]];
        self.meter.charge(children.len());
        self.nodes.table.expand(level, node, &mut children);
        children
    }

    /// What `node` holds after the state at `position` of its own level.
    #[inline]
    pub fn child(&self, node: Node, position: usize) -> Node {
        self.nodes.table.child(node, position)
    }

    /// The children of the empty set.
    pub fn no_children(&self, level: usize) -> Children {
        smallvec![Node::EMPTY; self.space.sizes[level]]
    }

    /// The inverse of [`Self::children`].
    #[inline]
    pub fn node(&mut self, level: usize, children: &[Node]) -> Result<Node> {
        self.nodes.table.node(level, children, self.meter)
    }

    /// The node whose children are [held](Self::held) from `first` on. They are held no longer.
    #[inline]
    pub fn node_of_held(&mut self, level: usize, first: usize) -> Result<Node> {
        let node = self.nodes.table.node(level, &self.held[first..], self.meter);
        self.held.truncate(first);
        node
    }

    #[inline]
    pub fn apply(&mut self, operator: Operator, a: Node, b: Node) -> Result<Node> {
        self.nodes.table.apply(operator, a, b, self.meter)
    }

    #[inline]
    pub fn union(&mut self, a: Node, b: Node) -> Result<Node> {
        self.apply(Operator::Union, a, b)
    }

    /// What `compute` gives, or gave before for the same `call`.
    #[inline]
    pub fn remembered(
        &mut self,
        call: Call,
        compute: impl FnOnce(&mut Self) -> Result<Node>,
    ) -> Result<Node> {
        if let Some(&known) = self.memo.results.get(&call) {
            return Ok(known);
        }
        self.meter.work(0)?;
        let (result, results) = (compute(self)?, &mut self.memo.results);
        if results.len() == results.capacity() {
            self.meter.allocate(results.len() * BYTES_PER_RESULT, || results.try_reserve(1))?;
        }
        results.insert(call, result);
        Ok(result)
    }

    /// After this, a node is good only if it is within a set or one that is [held](Self::held).
    #[inline]
    pub fn collect_if_due(&mut self) -> Result<()> {
        if self.nodes.is_due(self.memo.results.len() * BYTES_PER_RESULT, self.meter) {
            *self.memo = Memo::default();
            self.nodes.collect(&self.held, self.meter)?;
            self.memo.generation = self.nodes.generation;
        }
        Ok(())
    }
}
