//! Counts tuples and moves exactly, without making any node.

use hashbrown::HashMap;

use super::table::Node;
use super::walk::Walk;
use super::{Algebra, RelationId, Relations, Result, Set, Union};
use crate::support::Count;

impl Algebra<'_> {
    pub fn count(&self, set: &Set) -> Result<Count> {
        self.count_each([set])
    }

    /// The sum of the sizes of `sets`.
    pub fn count_each<'s>(&self, sets: impl IntoIterator<Item = &'s Set>) -> Result<Count> {
        self.count_pairs(sets.into_iter().map(|set| (set, Relations::IDENTITY, set)))
    }

    /// For each source set, relation and target set, the pairs of the relation between the two. Summed.
    pub fn count_pairs<'s>(
        &self,
        triples: impl IntoIterator<Item = (&'s Set, RelationId, &'s Set)>,
    ) -> Result<Count> {
        self.walk(|walk| {
            let mut counter = Counter { walk, known: HashMap::new() };
            let count = |(sources, relation, targets)| {
                counter.pairs(0, Set::root(sources), relation, Set::root(targets))
            };
            triples.into_iter().map(count).sum()
        })
    }

    /// The same for all the relations of `union`, each on its own, in one pass.
    pub fn count_moves<'s>(
        &self,
        pairs: impl IntoIterator<Item = [&'s Set; 2]>,
        union: &Union,
    ) -> Result<Count> {
        self.walk(|walk| {
            let (mut counter, mut count) = (Counter { walk, known: HashMap::new() }, Count::default());
            for [sources, targets] in pairs.into_iter().map(|pair| pair.map(Set::root)) {
                count += &counter.moves(0, sources, union, targets)?;
                if union.identities > 0 {
                    count += &(counter.pairs(0, sources, Relations::IDENTITY, targets)? * union.identities);
                }
            }
            Ok(count)
        })
    }
}

struct Counter<'a, 'w> {
    walk: &'a Walk<'w>,
    /// By level, the two nodes, and the relation, or `None` for the union.
    known: HashMap<(u32, [Node; 2], Option<RelationId>), Count>,
}

impl Counter<'_, '_> {
    fn pairs(&mut self, level: usize, sources: Node, id: RelationId, targets: Node) -> Result<Count> {
        let walk = self.walk;
        if level == walk.space.levels() {
            return Ok(usize::from(sources != Node::EMPTY && targets != Node::EMPTY).into());
        }
        self.sum(level, [sources, targets], Some(id), |this, count| {
            let (relation, sources, targets) =
                (walk.space.relations.get(id), walk.children(level, sources), walk.children(level, targets));
            if level < relation.level {
                for (&source, &target) in sources.iter().zip(&targets) {
                    *count += &this.pairs(level + 1, source, id, target)?;
                }
            } else {
                for &(source, target) in &relation.pairs {
                    *count += &this.pairs(
                        level + 1,
                        sources[source.index()],
                        relation.below,
                        targets[target.index()],
                    )?;
                }
            }
            Ok(())
        })
    }

    /// Of the relations that start at `level` or below.
    fn moves(&mut self, level: usize, sources: Node, union: &Union, targets: Node) -> Result<Count> {
        let walk = self.walk;
        if level >= union.depth() {
            return Ok(Count::default());
        }
        self.sum(level, [sources, targets], None, |this, count| {
            let (sources, targets) = (walk.children(level, sources), walk.children(level, targets));
            for (&source, &target) in sources.iter().zip(&targets) {
                *count += &this.moves(level + 1, source, union, target)?;
            }
            for &(source, target, below) in union.moves_at(level) {
                *count += &this.pairs(level + 1, sources[source.index()], below, targets[target.index()])?;
            }
            Ok(())
        })
    }

    fn sum(
        &mut self,
        level: usize,
        nodes: [Node; 2],
        relation: Option<RelationId>,
        add_up: impl FnOnce(&mut Self, &mut Count) -> Result<()>,
    ) -> Result<Count> {
        let mut count = Count::default();
        if nodes.contains(&Node::EMPTY) {
            return Ok(count);
        }
        let key = (level as u32, nodes, relation);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        self.walk.meter.work(4)?;
        add_up(self, &mut count)?;
        self.known.insert(key, count.clone());
        Ok(count)
    }
}
