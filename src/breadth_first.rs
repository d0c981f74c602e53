//! A breadth-first search that can tell the way to where it is.

use std::hash::Hash;

use crate::numbering::Numbering;

/// Yields each node once, nearest first. The caller says what the latest one leads to.
pub(crate) struct BreadthFirst<Node, Edge> {
    nodes: Numbering<Node>,
    /// For each node but the starts, the one from which it was found, and how.
    arrivals: Vec<Option<(u32, Edge)>>,
    yielded: u32,
}

impl<Node: Copy + Eq + Hash, Edge: Copy> BreadthFirst<Node, Edge> {
    pub fn new(starts: impl IntoIterator<Item = Node>) -> Self {
        let mut nodes = Numbering::default();
        starts.into_iter().for_each(|start| _ = nodes.number(start));
        Self { arrivals: vec![None; nodes.len()], nodes, yielded: 0 }
    }

    /// Notes that `edge` leads from the latest node to `node`.
    pub fn reach(&mut self, edge: Edge, node: Node) {
        if self.nodes.number(node) as usize == self.arrivals.len() {
            self.arrivals.push(Some((self.yielded - 1, edge)));
        }
    }

    /// A shortest way to the latest node: its start, and each edge with the node that it leads to.
    pub fn path(&self) -> (Node, Vec<(Edge, Node)>) {
        let (mut at, mut steps) = (self.yielded - 1, Vec::new());
        while let Some((previous, edge)) = self.arrivals[at as usize] {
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
        let node = *self.nodes.get(self.yielded as usize)?;
        self.yielded += 1;
        Some(node)
    }
}
