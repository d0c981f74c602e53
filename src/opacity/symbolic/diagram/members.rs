//! From a set to its tuples, to a table of its nodes, and to the sets of other spaces.

use hashbrown::{HashMap, HashSet};

use super::table::Node;
use super::walk::{Children, Walk};
use super::{Algebra, Result, Set, Space, Tuple};
use crate::StateId;
use crate::support::Id;

/// A row of a table of nodes. Rows 0 and 1 are left out: they stand for no tuple and for all.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Branch {
    pub level: usize,
    /// For each state of the level, an earlier row.
    pub children: Vec<usize>,
}

impl Algebra<'_> {
    pub fn contains(&self, set: &Set, tuple: &[StateId]) -> bool {
        self.walk(|walk| {
            let mut node = set.root();
            while let level = walk.level_of(node)
                && level < tuple.len()
            {
                node = walk.child(node, tuple[level].index());
            }
            node != Node::EMPTY
        })
    }

    /// Up to `most` of the tuples of `set`, in lexicographic order.
    pub fn tuples(&self, set: &Set, most: usize) -> Result<Vec<Tuple>> {
        self.walk(|walk| {
            let (mut tuples, mut tuple) = (Vec::new(), vec![StateId::FIRST; self.space.levels()]);
            let mut stack = vec![(0, StateId::FIRST, set.root())];
            while let Some((depth, state, node)) = stack.pop().filter(|_| tuples.len() < most) {
                self.meter.work(1)?;
                if depth > 0 {
                    tuple[depth - 1] = state;
                }
                if node == Node::EMPTY {
                    continue;
                }
                if depth == tuple.len() {
                    tuples.push(tuple.clone());
                } else {
                    let children = walk.children(depth, node).into_iter().enumerate().rev();
                    stack.extend(children.map(|(state, child)| (depth + 1, StateId::new(state), child)));
                }
            }
            Ok(tuples)
        })
    }

    pub fn first(&self, set: &Set) -> Result<Option<Tuple>> {
        Ok(self.tuples(set, 1)?.pop())
    }

    /// For each level, the states that it has in any tuple of `set`.
    pub fn projections(&self, set: &Set) -> Result<Vec<Vec<StateId>>> {
        self.walk(|walk| {
            let mut nodes = vec![set.root()];
            let project = |level| {
                let (mut occurs, mut seen) = (vec![false; self.space.sizes[level]], HashSet::new());
                for node in std::mem::take(&mut nodes) {
                    self.meter.work(occurs.len())?;
                    for (occurs, child) in occurs.iter_mut().zip(walk.children(level, node)) {
                        *occurs |= child != Node::EMPTY;
                        nodes.extend((child != Node::EMPTY && seen.insert(child)).then_some(child));
                    }
                }
                Ok(self.space.states(level).filter(|state| occurs[state.index()]).collect())
            };
            (0..self.space.levels()).map(project).collect()
        })
    }

    /// Whether `set` has a tuple that agrees with `pattern` on the levels that this gives.
    pub fn has_match(&self, set: &Set, pattern: &[Option<StateId>]) -> Result<bool> {
        self.walk(|walk| {
            let (mut stack, mut seen) = (vec![set.root()], HashSet::new());
            while let Some(node) = stack.pop() {
                self.meter.work(1)?;
                match walk.level_of(node) {
                    _ if node == Node::EVERYTHING => return Ok(true),
                    _ if node == Node::EMPTY || !seen.insert(node) => {}
                    level => match pattern[level] {
                        Some(state) => stack.push(walk.child(node, state.index())),
                        None => stack.extend(walk.children(level, node)),
                    },
                }
            }
            Ok(false)
        })
    }

    /// The nodes of `sets` as one table, and the row of each set. Equal sets give equal tables.
    pub fn tabulate<'s>(&self, sets: impl IntoIterator<Item = &'s Set>) -> Result<(Vec<Branch>, Vec<usize>)> {
        fn row(
            walk: &Walk,
            node: Node,
            rows: &mut HashMap<Node, usize>,
            table: &mut Vec<Branch>,
        ) -> Result<usize> {
            if let Some(&known) = rows.get(&node) {
                return Ok(known);
            }
            walk.meter.work(4)?;
            let level = walk.level_of(node);
            let children = walk.children(level, node).into_iter().map(|child| row(walk, child, rows, table));
            let children = children.collect::<Result<_>>()?;
            table.push(Branch { level, children });
            rows.insert(node, table.len() + 1);
            Ok(table.len() + 1)
        }
        self.walk(|walk| {
            let mut rows = HashMap::from([(Node::EMPTY, 0), (Node::EVERYTHING, 1)]);
            let mut table = Vec::new();
            let roots = sets.into_iter().map(|set| row(walk, set.root(), &mut rows, &mut table));
            let roots = roots.collect::<Result<_>>()?;
            Ok((table, roots))
        })
    }

    /// The set of each row of `table`. It is quick if the table's levels come in this space's order.
    pub fn sets_of(&self, table: impl Iterator<Item = Branch>) -> Result<Vec<Set>> {
        let mut sets = vec![self.empty(), self.everything()];
        for Branch { level, children } in table {
            let set = self.by_state(level, &children.iter().map(|&row| &sets[row]).collect::<Vec<_>>())?;
            self.meter.work(children.len())?;
            sets.push(set);
        }
        Ok(sets)
    }

    /// The tuples of this space that stand for some tuple of `set`, which is of `other`. The spaces have
    /// the same levels, and `meanings` has, by level and state, the states of `other` that it stands for.
    pub fn translate(&self, set: &Set, other: &Space, meanings: &[Vec<Vec<StateId>>]) -> Result<Set> {
        let mut translation = Translation { from: other, meanings, known: HashMap::new() };
        self.make(|walk| translation.of(0, set.root(), walk))
    }
}

struct Translation<'a> {
    from: &'a Space,
    meanings: &'a [Vec<Vec<StateId>>],
    /// By level and node.
    known: HashMap<(usize, Node), Node>,
}

impl Translation<'_> {
    fn of(&mut self, level: usize, node: Node, walk: &mut Walk) -> Result<Node> {
        if node == Node::EMPTY || level == self.meanings.len() {
            return Ok(node);
        }
        if let Some(&known) = self.known.get(&(level, node)) {
            return Ok(known);
        }
        walk.meter.work(self.meanings[level].len())?;
        let (sources, mut children) = (walk.children_in(self.from, level, node), Children::new());
        for meaning in &self.meanings[level] {
            let union = meaning
                .iter()
                .try_fold(Node::EMPTY, |union, state| walk.union(union, sources[state.index()]))?;
            children.push(self.of(level + 1, union, walk)?);
        }
        let result = walk.node(level, &children)?;
        self.known.insert((level, node), result);
        Ok(result)
    }
}
