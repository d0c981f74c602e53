//! Where relations lead in one step.

use super::walk::{Children, Kept, NodeRef, Walk};
use super::{Algebra, RelationId, Relations, Result, Set, Union};
use crate::support::Id;

impl Algebra<'_> {
    /// The tuples that `relation` leads to from `set`.
    pub fn image(&self, set: &Set, relation: RelationId) -> Result<Set> {
        self.walk(|walk| Ok(walk.set(walk.image(walk.root(set), relation)?)))
    }

    /// The same for any of several relations, in one pass over the set. It leaves out those that change nothing.
    pub fn image_under_any(&self, set: &Set, union: &Union) -> Result<Set> {
        self.walk(|walk| Ok(walk.set(walk.image_under_any(0, walk.root(set), union)?)))
    }
}

/// In keys, it tells these operations from closures, which have a node's id in its place.
const NO_NODE: u32 = u32::MAX;

impl<'w, 'id> Walk<'w, 'id> {
    pub(super) fn image(&self, node: NodeRef<'_, 'id>, id: RelationId) -> Result<Kept<'w, 'id>> {
        if id == Relations::IDENTITY || node == self.empty() {
            return Ok(self.keep(node));
        }
        self.remembered([id.to_u32(), 0, Self::id(node), NO_NODE, 0], || {
            let relation = self.space.relations.get(id);
            let level = self.level_of(node).min(relation.level);
            let children = self.children(level, node);
            if level < relation.level {
                return self.node(
                    level,
                    children.iter().map(|&child| self.image(child, id)).collect::<Result<_>>()?,
                );
            }
            let mut images = self.no_children(level);
            for &(source, target) in &relation.pairs {
                self.add(
                    &mut images[target.index()],
                    self.image(children[source.index()], relation.below)?.borrowed(),
                )?;
            }
            self.node(level, images)
        })
    }

    /// Under the relations that start at `level` or below.
    fn image_under_any(&self, level: usize, node: NodeRef<'_, 'id>, union: &Union) -> Result<Kept<'w, 'id>> {
        if level >= union.depth() || node == self.empty() {
            return Ok(self.keep(self.empty()));
        }
        self.remembered([0, union.id, Self::id(node), NO_NODE, level as u32], || {
            let children = self.children(level, node);
            let below = children.iter().map(|&child| self.image_under_any(level + 1, child, union));
            let mut images: Children<_> = below.collect::<Result<_>>()?;
            for &(source, target, rest) in union.moves_at(level) {
                self.add(
                    &mut images[target.index()],
                    self.image(children[source.index()], rest)?.borrowed(),
                )?;
            }
            self.node(level, images)
        })
    }
}
