//! A breadth-first search that remembers a shortest path to each node.

use std::hash::Hash;

use crate::support::{Id, IdVec, Numbering, id_type};

id_type! {
    /// A node, in the order of discovery.
    struct NodeId;
}

/// Yields each node once, nearest first. The caller says what the latest one leads to.
pub(crate) struct BreadthFirst<Node, Edge> {
    nodes: Numbering<Node, NodeId>,
    /// For each node but the starts, the one from which it was found, and how.
    arrivals: IdVec<NodeId, Option<(NodeId, Edge)>>,
    yielded: usize,
}

impl<Node: Copy + Eq + Hash, Edge: Copy> BreadthFirst<Node, Edge> {
    pub fn new(starts: impl IntoIterator<Item = Node>) -> Self {
        let mut search = Self { nodes: Numbering::default(), arrivals: IdVec::default(), yielded: 0 };
        starts.into_iter().for_each(|start| search.start_at(start));
        search
    }

    /// Adds one more start, before the first node is yielded.
    pub fn start_at(&mut self, node: Node) {
        if self.nodes.number(node) == self.arrivals.next_id() {
            self.arrivals.push(None);
        }
    }

    fn latest(&self) -> NodeId {
        NodeId::new(self.yielded - 1)
    }

    /// Notes that `edge` leads from the latest node to `node`.
    pub fn reach(&mut self, edge: Edge, node: Node) {
        if self.nodes.number(node) == self.arrivals.next_id() {
            self.arrivals.push(Some((self.latest(), edge)));
        }
    }

    /// A shortest path to the latest node: its start, and each edge with the node that it leads to.
    pub fn path(&self) -> (Node, Vec<(Edge, Node)>) {
        let (mut at, mut steps) = (self.latest(), Vec::new());
        while let Some((previous, edge)) = self.arrivals[at] {
            steps.push((edge, self.nodes[at]));
            at = previous;
        }
        steps.reverse();
        (self.nodes[at], steps)
    }
}

impl<Node: Copy + Eq + Hash, Edge> Iterator for BreadthFirst<Node, Edge> {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        let node = *self.nodes.get(self.yielded)?;
        self.yielded += 1;
        Some(node)
    }
}
