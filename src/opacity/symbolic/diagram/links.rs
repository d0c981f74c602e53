//! Which relations lead from one set into another, found in one pass for all of them.

use hashbrown::{HashMap, HashSet};

use super::table::{Node, Operator};
use super::walk::Walk;
use super::{Algebra, RelationId, Relations, Result, Set};

impl Algebra<'_> {
    /// For each of `relations`, whether it relates a tuple of `sources` to one of `targets`.
    pub fn links(&self, [sources, targets]: [&Set; 2], relations: &[RelationId]) -> Result<Vec<bool>> {
        let first_level = |at: usize| self.space.relations.get(relations[at]).level.min(self.space.levels());
        let mut order: Vec<usize> = (0..relations.len()).collect();
        order.sort_by_key(|&at| first_level(at));
        self.walk(|walk| {
            let (mut known, mut found) = (HashMap::new(), vec![false; relations.len()]);
            // What the two sets hold after the same states of the levels above.
            let (mut level, mut pairs) = (0, vec![(sources.root(), targets.root())]);
            for at in order {
                while level < first_level(at) {
                    walk.meter.work(pairs.len())?;
                    let below = pairs
                        .iter()
                        .flat_map(|&(a, b)| walk.children(level, a).into_iter().zip(walk.children(level, b)));
                    let mut seen = HashSet::new();
                    pairs = below
                        .filter(|&(a, b)| a != Node::EMPTY && b != Node::EMPTY && seen.insert((a, b)))
                        .collect();
                    level += 1;
                }
                for &(source, target) in &pairs {
                    found[at] = found[at] || walk.links(source, relations[at], target, &mut known)?;
                }
            }
            Ok(found)
        })
    }
}

type Known = HashMap<(Node, RelationId, Node), bool>;

impl Walk<'_> {
    fn links(&mut self, sources: Node, id: RelationId, targets: Node, known: &mut Known) -> Result<bool> {
        if sources == Node::EMPTY || targets == Node::EMPTY {
            return Ok(false);
        } else if id == Relations::IDENTITY {
            return Ok(self.apply(Operator::Intersection, sources, targets)? != Node::EMPTY);
        } else if let Some(&found) = known.get(&(sources, id, targets)) {
            return Ok(found);
        }
        self.meter.work(0)?;
        let relation = self.space.relations.get(id);
        let level = self.level_of(sources).min(self.level_of(targets)).min(relation.level);
        let (from, to, mut found) = (self.children(level, sources), self.children(level, targets), false);
        if level < relation.level {
            for (&source, &target) in from.iter().zip(&to) {
                found = found || self.links(source, id, target, known)?;
            }
        } else {
            for (source, target) in &relation.pairs {
                found =
                    found || self.links(from[source.index()], relation.below, to[target.index()], known)?;
            }
        }
        known.insert((sources, id, targets), found);
        Ok(found)
    }
}
