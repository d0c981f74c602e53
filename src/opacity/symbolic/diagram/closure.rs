//! Where relations lead in any number of steps, by saturation.
//!
//! A node is *saturated* if it is closed under all relations that start at its level or below. Closing
//! each node before it is used keeps the diagrams near their final size, where a breadth-first search
//! would go through far larger ones (Ciardo, Lüttgen and Siminiceanu, 2001, *Saturation: An Efficient
//! Iteration Strategy for Symbolic State-Space Generation*). The bound on the way is carried down
//! beside the set (Zhao and Ciardo, 2009, *Symbolic CTL Model Checking of Asynchronous Systems Using
//! Constrained Saturation*).

use super::table::{Node, Operator};
use super::walk::{Call, Children, Walk};
use super::{Algebra, RelationId, Relations, Result, Set, Union};

impl Algebra<'_> {
    /// The tuples that can be reached from `set` without ever being outside `bound`.
    pub fn closure(&self, set: &Set, union: &Union, bound: &Set) -> Result<Set> {
        let start = self.intersection(set, bound)?;
        self.make(|walk| walk.fire(union, 0, start.root(), Relations::IDENTITY, bound.root()))
    }
}

impl Walk<'_> {
    /// The image of `node` under `id`, cut to `bound` and saturated within it.
    #[inline]
    fn fire(&mut self, union: &Union, level: usize, node: Node, id: RelationId, bound: Node) -> Result<Node> {
        if node == Node::EMPTY || bound == Node::EMPTY {
            Ok(Node::EMPTY)
        } else if id == Relations::IDENTITY && (node == bound || level >= union.depth()) {
            self.apply(Operator::Intersection, node, bound)
        } else {
            let call = Call { relation: id, operand: union.id, node, bound, level: level as u32 };
            self.remembered(call, |walk| walk.fire_anew(union, level, node, id, bound))
        }
    }

    fn fire_anew(
        &mut self,
        union: &Union,
        level: usize,
        node: Node,
        id: RelationId,
        bound: Node,
    ) -> Result<Node> {
        // One closure can fill the memory with garbage, so it holds the children that it is working on.
        self.collect_if_due()?;
        let relation = self.space.relations.get(id);
        let (sources, bounds) = (self.children(level, node), self.children(level, bound));
        let first = self.held.len();
        if level < relation.level {
            for (&source, &bound) in sources.iter().zip(&bounds) {
                let child = self.fire(union, level + 1, source, id, bound)?;
                self.held.push(child);
            }
        } else {
            self.held.resize(first + sources.len(), Node::EMPTY);
            for &(source, target) in &relation.pairs {
                let (source, target) = (sources[source.index()], target.index());
                let image = self.fire(union, level + 1, source, relation.below, bounds[target])?;
                self.held[first + target] = self.union(self.held[first + target], image)?;
            }
        }
        self.close(union, level, first, &bounds)?;
        self.node_of_held(level, first)
    }

    /// Applies the relations that start at `level` until nothing is added to the children, which are held from
    /// `first` on. They are saturated, and stay so, since a union of saturated nodes is.
    fn close(&mut self, union: &Union, level: usize, first: usize, bounds: &[Node]) -> Result<()> {
        if union.moves_at(level).is_empty() {
            return Ok(());
        }
        let mut is_due: Children<bool> =
            self.held[first..].iter().map(|&child| child != Node::EMPTY).collect();
        let mut due: Children<_> = self.space.states(level).filter(|state| is_due[state.index()]).collect();
        let mut next = 0;
        while let Some(&source) = due.get(next) {
            next += 1;
            is_due[source.index()] = false;
            for &(_, target, below) in union.moves_from(level, source) {
                let (bound, before) = (bounds[target.index()], self.held[first + target.index()]);
                if before == bound {
                    continue;
                }
                let image = self.fire(union, level + 1, self.held[first + source.index()], below, bound)?;
                let after = self.union(before, image)?;
                self.held[first + target.index()] = after;
                if after != before && !std::mem::replace(&mut is_due[target.index()], true) {
                    due.push(target);
                }
            }
        }
        Ok(())
    }
}
