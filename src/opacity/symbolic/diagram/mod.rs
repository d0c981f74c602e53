//! Sets of tuples as multi-valued decision diagrams.
//!
//! A tuple has one local state for each *level*, and a node has a child for each state of its level. A level on
//! which a set does not depend costs no node. An event acts on each level on its own, so no second set of levels
//! is needed for targets.

mod closure;
mod counting;
mod image;
mod links;
mod members;
mod quantifiers;
mod relation;
mod store;
mod table;
mod walk;

use std::cell::RefCell;
use std::sync::Arc;

pub(crate) use members::Branch;
pub(super) use quantifiers::Levels;
pub(super) use relation::{RelationId, Relations, Union};
pub(super) use store::Store;

use self::table::{Node, Operator};
use self::walk::{Children, Memo, Walk};
use crate::StateId;
use crate::limits::{LimitReached, Meter};
use crate::support::Id;

type Result<T> = std::result::Result<T, LimitReached>;

/// One local state for each level.
pub(super) type Tuple = Vec<StateId>;

/// A set of the tuples of one [`Space`]. Equal sets are equal handles.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Set(Arc<Node>);

impl Set {
    pub fn is_empty(&self) -> bool {
        self.root() == Node::EMPTY
    }

    fn root(&self) -> Node {
        *self.0
    }
}

/// All tuples over some levels, and relations on them. Spaces of one store share their nodes,
/// each in its own sense.
pub(super) struct Space {
    store: Arc<Store>,
    /// How many states each level has.
    sizes: Vec<usize>,
    pub relations: Relations,
}

impl Space {
    pub fn new(store: &Arc<Store>, sizes: Vec<usize>, relations: Relations) -> Self {
        Self { store: Arc::clone(store), sizes, relations }
    }

    pub fn store(&self) -> &Arc<Store> {
        &self.store
    }

    pub fn levels(&self) -> usize {
        self.sizes.len()
    }

    fn states(&self, level: usize) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        StateId::range(0..self.sizes[level])
    }
}

/// The operations on the sets of one space. It remembers partial results for as long as it lives.
pub(super) struct Algebra<'a> {
    pub space: &'a Space,
    pub meter: &'a Meter,
    memo: RefCell<Memo>,
}

impl<'a> Algebra<'a> {
    pub fn new(space: &'a Space, meter: &'a Meter) -> Self {
        Self { space, meter, memo: RefCell::default() }
    }

    pub fn empty(&self) -> Set {
        Set(Arc::new(Node::EMPTY))
    }

    pub fn everything(&self) -> Set {
        Set(Arc::new(Node::EVERYTHING))
    }

    pub fn union(&self, a: &Set, b: &Set) -> Result<Set> {
        self.make(|walk| walk.apply(Operator::Union, a.root(), b.root()))
    }

    pub fn intersection(&self, a: &Set, b: &Set) -> Result<Set> {
        self.make(|walk| walk.apply(Operator::Intersection, a.root(), b.root()))
    }

    pub fn difference(&self, a: &Set, b: &Set) -> Result<Set> {
        self.make(|walk| walk.apply(Operator::Difference, a.root(), b.root()))
    }

    pub fn meet(&self, a: &Set, b: &Set) -> Result<bool> {
        Ok(!self.intersection(a, b)?.is_empty())
    }

    pub fn complement(&self, set: &Set) -> Result<Set> {
        self.difference(&self.everything(), set)
    }

    /// Joins them two by two, so that a long list of small sets stays quick.
    pub fn union_of(&self, sets: impl IntoIterator<Item = Result<Set>>) -> Result<Set> {
        self.fold(sets, self.empty(), Self::union)
    }

    pub fn intersection_of(&self, sets: impl IntoIterator<Item = Result<Set>>) -> Result<Set> {
        self.fold(sets, self.everything(), Self::intersection)
    }

    fn fold(
        &self,
        sets: impl IntoIterator<Item = Result<Set>>,
        neutral: Set,
        join: fn(&Self, &Set, &Set) -> Result<Set>,
    ) -> Result<Set> {
        let mut sets = sets.into_iter().collect::<Result<Vec<_>>>()?;
        while sets.len() > 1 {
            let pairs = sets.chunks(2).map(|pair| join(self, &pair[0], pair.get(1).unwrap_or(&neutral)));
            sets = pairs.collect::<Result<_>>()?;
        }
        Ok(sets.pop().unwrap_or(neutral))
    }

    /// The tuples in which the state of every level passes `test`.
    pub fn product(&self, test: impl Fn(usize, StateId) -> bool) -> Result<Set> {
        self.product_over(0..self.space.levels(), test)
    }

    /// The same, with only the ascending `levels` put to the test.
    pub fn product_over(
        &self,
        levels: impl DoubleEndedIterator<Item = usize>,
        test: impl Fn(usize, StateId) -> bool,
    ) -> Result<Set> {
        self.make(|walk| {
            levels.rev().try_fold(Node::EVERYTHING, |below, level| {
                let child = |state| if test(level, state) { below } else { Node::EMPTY };
                walk.node(level, &self.space.states(level).map(child).collect::<Children>())
            })
        })
    }

    /// The tuples that are in the one of `cases` that is for their state at `level`.
    pub fn by_state(&self, level: usize, cases: &[&Set]) -> Result<Set> {
        let roots: Children = cases.iter().map(|case| case.root()).collect();
        if self.walk(|walk| roots.iter().all(|&root| walk.level_of(root) > level)) {
            return self.make(|walk| walk.node(level, &roots));
        }
        self.union_of(cases.iter().enumerate().map(|(position, case)| {
            self.intersection(
                &self.product_over(level..level + 1, |_, state| state.index() == position)?,
                case,
            )
        }))
    }

    pub fn singleton(&self, tuple: &[StateId]) -> Result<Set> {
        self.product(|level, state| tuple[level] == state)
    }

    /// The set whose root `work` makes.
    fn make(&self, work: impl FnOnce(&mut Walk) -> Result<Node>) -> Result<Set> {
        /// What an operation costs even if its result is known.
        const OVERHEAD: usize = 8;
        self.meter.work(OVERHEAD)?;
        self.walk(|walk| {
            walk.collect_if_due()?;
            work(walk).map(|root| walk.set(root))
        })
    }

    /// The store is locked meanwhile, so `work` must not start another operation.
    fn walk<T>(&self, work: impl FnOnce(&mut Walk) -> T) -> T {
        work(&mut Walk::new(
            self.space,
            self.meter,
            &mut self.space.store.lock(),
            &mut self.memo.borrow_mut(),
        ))
    }
}
