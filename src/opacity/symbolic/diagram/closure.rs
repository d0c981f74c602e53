//! Where relations lead in any number of steps, by saturation.
//!
//! A node is *saturated* if it is closed under all relations that start at its level or below. Closing
//! each node before it is used keeps the diagrams near their final size, where a breadth-first search
//! would go through far larger ones (Ciardo, Lüttgen and Siminiceanu, 2001, *Saturation: An Efficient
//! Iteration Strategy for Symbolic State-Space Generation*). The bound on the way is carried down
//! beside the set (Zhao and Ciardo, 2009, *Symbolic CTL Model Checking of Asynchronous Systems Using
//! Constrained Saturation*).

use super::walk::{Children, Kept, NodeRef, Walk};
use super::{Algebra, RelationId, Relations, Result, Set, Union};
use crate::support::Id;

impl Algebra<'_> {
    /// The tuples that can be reached from `set` without ever being outside `bound`.
    pub fn closure(&self, set: &Set, union: &Union, bound: &Set) -> Result<Set> {
        let start = self.intersection(set, bound)?;
        self.walk(|walk| {
            let saturation = Saturation { walk, union };
            Ok(walk.set(saturation.fire(0, walk.root(&start), Relations::IDENTITY, walk.root(bound))?))
        })
    }
}

struct Saturation<'w, 'id> {
    walk: &'w Walk<'w, 'id>,
    union: &'w Union,
}

impl<'w, 'id> Saturation<'w, 'id> {
    /// The image of `node` under `id`, cut to `bound` and saturated within it.
    fn fire(
        &self,
        level: usize,
        node: NodeRef<'_, 'id>,
        id: RelationId,
        bound: NodeRef<'_, 'id>,
    ) -> Result<Kept<'w, 'id>> {
        let walk = self.walk;
        if node == walk.empty() || bound == walk.empty() {
            return Ok(walk.keep(walk.empty()));
        }
        if id == Relations::IDENTITY && (node == bound || level >= self.union.depth()) {
            return walk.intersection(node, bound);
        }
        walk.remembered([id.to_u32(), self.union.id, Walk::id(node), Walk::id(bound), level as u32], || {
            let relation = walk.space.relations.get(id);
            let (sources, bounds) = (walk.children(level, node), walk.children(level, bound));
            let mut children;
            if level < relation.level {
                let below = sources
                    .iter()
                    .zip(&bounds)
                    .map(|(&source, &bound)| self.fire(level + 1, source, id, bound));
                children = below.collect::<Result<_>>()?;
            } else {
                children = walk.no_children(level);
                for &(source, target) in &relation.pairs {
                    let image = self.fire(
                        level + 1,
                        sources[source.index()],
                        relation.below,
                        bounds[target.index()],
                    )?;
                    walk.add(&mut children[target.index()], image.borrowed())?;
                }
            }
            self.close(level, &mut children, &bounds)?;
            walk.node(level, children)
        })
    }

    /// Applies the relations that start at `level` until nothing is added. The `children` are saturated,
    /// and stay so, since a union of saturated nodes is.
    fn close(&self, level: usize, children: &mut [Kept<'w, 'id>], bounds: &[NodeRef<'_, 'id>]) -> Result<()> {
        let walk = self.walk;
        if self.union.moves_at(level).is_empty() {
            return Ok(());
        }
        let mut is_due: Children<bool> =
            children.iter().map(|child| child.borrowed() != walk.empty()).collect();
        let mut due: Children<_> = walk.space.states(level).filter(|state| is_due[state.index()]).collect();
        let mut next = 0;
        while let Some(&source) = due.get(next) {
            next += 1;
            is_due[source.index()] = false;
            for &(_, target, below) in self.union.moves_from(level, source) {
                let (bound, from) = (bounds[target.index()], children[source.index()].borrowed());
                if children[target.index()].borrowed() == bound {
                    continue;
                }
                let image = self.fire(level + 1, from, below, bound)?;
                if walk.add(&mut children[target.index()], image.borrowed())? && !is_due[target.index()] {
                    is_due[target.index()] = true;
                    due.push(target);
                }
            }
        }
        Ok(())
    }
}
