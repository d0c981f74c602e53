//! From a set to its tuples, to a table of its nodes, and to the sets of other spaces.

use hashbrown::{HashMap, HashSet};

use super::walk::{Children, Kept, NodeRef, Walk};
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
            let mut node = walk.root(set);
            while let level = walk.level_of(node)
                && level < tuple.len()
            {
                node = walk.child(level, node, tuple[level].index());
            }
            node != walk.empty()
        })
    }

    /// Up to `most` of the tuples of `set`, in lexicographic order.
    pub fn tuples(&self, set: &Set, most: usize) -> Result<Vec<Tuple>> {
        self.walk(|walk| {
            let (mut tuples, mut tuple) = (Vec::new(), vec![StateId::FIRST; self.space.levels()]);
            let mut stack = vec![(0, StateId::FIRST, walk.root(set))];
            while let Some((depth, state, node)) = stack.pop().filter(|_| tuples.len() < most) {
                self.meter.work(1)?;
                if depth > 0 {
                    tuple[depth - 1] = state;
                }
                if node == walk.empty() {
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
            let mut nodes = vec![walk.root(set)];
            let project = |level| {
                let (mut occurs, mut seen) = (vec![false; self.space.sizes[level]], HashSet::new());
                for node in std::mem::take(&mut nodes) {
                    self.meter.work(occurs.len())?;
                    for (occurs, child) in occurs.iter_mut().zip(walk.children(level, node)) {
                        *occurs |= child != walk.empty();
                        nodes
                            .extend((child != walk.empty() && seen.insert(Walk::id(child))).then_some(child));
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
            let (mut stack, mut seen) = (vec![walk.root(set)], HashSet::new());
            while let Some(node) = stack.pop() {
                self.meter.work(1)?;
                match walk.level_of(node) {
                    _ if node == walk.everything() => return Ok(true),
                    _ if node == walk.empty() || !seen.insert(Walk::id(node)) => {}
                    level => match pattern[level] {
                        Some(state) => stack.push(walk.child(level, node, state.index())),
                        None => stack.extend(walk.children(level, node)),
                    },
                }
            }
            Ok(false)
        })
    }

    /// The nodes of `sets` as one table, and the row of each set. Equal sets give equal tables.
    pub fn tabulate<'s>(&self, sets: impl IntoIterator<Item = &'s Set>) -> Result<(Vec<Branch>, Vec<usize>)> {
        fn row<'id>(
            walk: &Walk<'_, 'id>,
            node: NodeRef<'_, 'id>,
            rows: &mut HashMap<u32, usize>,
            table: &mut Vec<Branch>,
        ) -> Result<usize> {
            if let Some(&known) = rows.get(&Walk::id(node)) {
                return Ok(known);
            }
            walk.meter().work(4)?;
            let level = walk.level_of(node);
            let children = walk.children(level, node).into_iter().map(|child| row(walk, child, rows, table));
            let children = children.collect::<Result<_>>()?;
            table.push(Branch { level, children });
            rows.insert(Walk::id(node), table.len() + 1);
            Ok(table.len() + 1)
        }
        self.walk(|walk| {
            let mut rows = HashMap::from([(Walk::id(walk.empty()), 0), (Walk::id(walk.everything()), 1)]);
            let mut table = Vec::new();
            let roots = sets.into_iter().map(|set| row(walk, walk.root(set), &mut rows, &mut table));
            let roots = roots.collect::<Result<_>>()?;
            Ok((table, roots))
        })
    }

    /// The set of each row of `table`. It is quick if the table's levels come in this space's order.
    pub fn sets_of(&self, table: impl Iterator<Item = Branch>) -> Result<Vec<Set>> {
        let mut sets = vec![self.empty(), self.everything()];
        for Branch { level, children } in table {
            let in_order = self.walk(|walk| {
                let children: Children<_> =
                    children.iter().map(|&row| walk.keep(walk.root(&sets[row]))).collect();
                let is_in_order = children.iter().all(|child| walk.level_of(child.borrowed()) > level);
                is_in_order.then(|| walk.node(level, children).map(|node| walk.set(node)))
            });
            let case = |(position, &row): (usize, &usize)| {
                let state = self.product_over(level..level + 1, |_, state| state.index() == position)?;
                self.intersection(&state, &sets[row])
            };
            let set = in_order.unwrap_or_else(|| self.union_of(children.iter().enumerate().map(case)))?;
            self.meter.work(children.len())?;
            sets.push(set);
        }
        Ok(sets)
    }

    /// The tuples of this space that stand for some tuple of `set`, which is of `other`. The spaces have
    /// the same levels, and `meanings` has, by level and state, the states of `other` that it stands for.
    pub fn translate(&self, set: &Set, other: &Space, meanings: &[Vec<Vec<StateId>>]) -> Result<Set> {
        let other = Algebra::new(other, self.meter);
        self.walk(|ours| {
            let theirs = ours.in_space_of(&other);
            let mut translation = Translation { ours, theirs: &theirs, meanings, known: HashMap::new() };
            Ok(ours.set(translation.of(0, ours.root(set))?))
        })
    }
}

struct Translation<'w, 'id> {
    ours: &'w Walk<'w, 'id>,
    theirs: &'w Walk<'w, 'id>,
    meanings: &'w [Vec<Vec<StateId>>],
    /// By level and node. Each node is kept, so that its id stays its own.
    known: HashMap<(usize, u32), [Kept<'w, 'id>; 2]>,
}

impl<'w, 'id> Translation<'w, 'id> {
    fn of(&mut self, level: usize, node: NodeRef<'_, 'id>) -> Result<Kept<'w, 'id>> {
        let Self { ours, theirs, meanings, .. } = *self;
        if node == ours.empty() || level == meanings.len() {
            return Ok(ours.keep(node));
        }
        if let Some([_, known]) = self.known.get(&(level, Walk::id(node))) {
            return Ok(ours.keep(known.borrowed()));
        }
        ours.account_for(meanings[level].len())?;
        let (sources, mut children) = (theirs.children(level, node), Children::new());
        for meaning in &meanings[level] {
            let mut union = ours.keep(ours.empty());
            meaning.iter().try_for_each(|state| ours.add(&mut union, sources[state.index()]).map(drop))?;
            children.push(self.of(level + 1, union.borrowed())?);
        }
        let result = ours.node(level, children)?;
        self.known.insert((level, Walk::id(node)), [ours.keep(node), ours.keep(result.borrowed())]);
        Ok(result)
    }
}
