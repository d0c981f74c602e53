//! Where relations lead in one step.

use super::table::Node;
use super::walk::{Call, Walk};
use super::{Algebra, RelationId, Relations, Result, Set, Union};

impl Algebra<'_> {
    /// The tuples that `relation` leads to from `set`.
    pub fn image(&self, set: &Set, relation: RelationId) -> Result<Set> {
        self.make(|walk| walk.image(set.root(), relation))
    }

    /// The same for any of several relations, in one pass over the set. It leaves out those that change nothing.
    pub fn image_under_any(&self, set: &Set, union: &Union) -> Result<Set> {
        self.make(|walk| walk.image_under_any(0, set.root(), union))
    }
}

impl Walk<'_> {
    fn image(&mut self, node: Node, id: RelationId) -> Result<Node> {
        if id == Relations::IDENTITY || node == Node::EMPTY {
            return Ok(node);
        }
        self.remembered(Call { relation: id, ..Call::on(node) }, |walk| {
            let relation = walk.space.relations.get(id);
            let level = walk.level_of(node).min(relation.level);
            let (children, mut images) = (walk.children(level, node), walk.no_children(level));
            if level < relation.level {
                for (image, child) in images.iter_mut().zip(children) {
                    *image = walk.image(child, id)?;
                }
            } else {
                for &(source, target) in &relation.pairs {
                    let image = walk.image(children[source.index()], relation.below)?;
                    images[target.index()] = walk.union(images[target.index()], image)?;
                }
            }
            walk.node(level, &images)
        })
    }

    /// Under the relations that start at `level` or below.
    fn image_under_any(&mut self, level: usize, node: Node, union: &Union) -> Result<Node> {
        if level >= union.depth() || node == Node::EMPTY {
            return Ok(Node::EMPTY);
        }
        self.remembered(Call { operand: union.id, level: level as u32, ..Call::on(node) }, |walk| {
            let (children, mut images) = (walk.children(level, node), walk.no_children(level));
            for (image, &child) in images.iter_mut().zip(&children) {
                *image = walk.image_under_any(level + 1, child, union)?;
            }
            for &(source, target, rest) in union.moves_at(level) {
                let image = walk.image(children[source.index()], rest)?;
                images[target.index()] = walk.union(images[target.index()], image)?;
            }
            walk.node(level, &images)
        })
    }
}
