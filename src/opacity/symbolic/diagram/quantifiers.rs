//! Sets with some of their levels forgotten, or fixed.

use hashbrown::HashMap;

use super::relation::fresh_id;
use super::table::Node;
use super::walk::{Call, Children, Walk};
use super::{Algebra, Relations, Result, Set, Space};
use crate::StateId;
use crate::support::Count;

/// Some levels of a space.
#[derive(Clone)]
pub(in super::super) struct Levels {
    id: u32,
    /// It ends with the last that is a member.
    is_member: Vec<bool>,
}

impl Levels {
    pub fn new(members: impl IntoIterator<Item = usize>) -> Self {
        let mut is_member = Vec::new();
        for level in members {
            is_member.resize(is_member.len().max(level + 1), false);
            is_member[level] = true;
        }
        Self { id: fresh_id(), is_member }
    }

    pub fn contains(&self, level: usize) -> bool {
        self.is_member.get(level) == Some(&true)
    }
}

impl Algebra<'_> {
    /// The tuples that differ from one of `set` on `levels` at most.
    pub fn forget(&self, set: &Set, levels: &Levels) -> Result<Set> {
        self.make(|walk| walk.forget(set.root(), levels))
    }

    /// The tuples that are in `set` once each of `levels` is put in its `state`.
    pub fn cofactor(&self, set: &Set, levels: &Levels, state: impl Fn(usize) -> StateId) -> Result<Set> {
        self.make(|walk| walk.cofactor(set.root(), levels, &state, &mut HashMap::new()))
    }

    /// The sum of the sizes of `sets`, if tuples that differ only on `levels` count as one.
    pub fn count_without<'s>(&self, sets: impl Iterator<Item = &'s Set>, levels: &Levels) -> Result<Count> {
        let sets: Vec<Set> = sets.map(|set| self.forget(set, levels)).collect::<Result<_>>()?;
        let size = |(level, &size)| if levels.contains(level) { 1 } else { size };
        let sizes = self.space.sizes.iter().enumerate().map(size).collect();
        Algebra::new(&Space::new(self.space.store(), sizes, Relations::new()), self.meter).count_each(&sets)
    }
}

impl Walk<'_> {
    fn forget(&mut self, node: Node, levels: &Levels) -> Result<Node> {
        let level = self.level_of(node);
        if level >= levels.is_member.len() {
            return Ok(node);
        }
        self.remembered(Call { operand: levels.id, ..Call::on(node) }, |walk| {
            let children = walk.children(level, node).into_iter().map(|child| walk.forget(child, levels));
            let children: Children = children.collect::<Result<_>>()?;
            match levels.is_member[level] {
                true => children.into_iter().try_fold(Node::EMPTY, |union, child| walk.union(union, child)),
                false => walk.node(level, &children),
            }
        })
    }

    fn cofactor(
        &mut self,
        node: Node,
        levels: &Levels,
        state: &impl Fn(usize) -> StateId,
        known: &mut HashMap<Node, Node>,
    ) -> Result<Node> {
        let level = self.level_of(node);
        if level >= levels.is_member.len() {
            return Ok(node);
        } else if levels.is_member[level] {
            return self.cofactor(self.child(node, state(level).index()), levels, state, known);
        } else if let Some(&result) = known.get(&node) {
            return Ok(result);
        }
        self.meter.work(0)?;
        let children =
            self.children(level, node).into_iter().map(|child| self.cofactor(child, levels, state, known));
        let children: Children = children.collect::<Result<_>>()?;
        let result = self.node(level, &children)?;
        known.insert(node, result);
        Ok(result)
    }
}
