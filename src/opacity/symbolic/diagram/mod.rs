//! Sets of tuples as binary decision diagrams (Bryant, 1986, *Graph-Based Algorithms for Boolean
//! Function Manipulation*), kept by OxiDD.
//!
//! A tuple has one local state for each *level*. A level takes a few consecutive variables, which
//! halve its states until one is left. So every assignment is a tuple, and a level on which a set
//! does not depend costs no node. The operations here see a level as one node with a child for each
//! state. An event acts on each level on its own, so no second set of variables is needed for targets.

mod chaining;
mod closure;
mod counting;
mod image;
mod members;
mod relation;
mod store;
mod walk;

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use oxidd::bdd::BDDFunction;
use oxidd::util::AllocResult;
use oxidd::{BooleanFunction, ManagerRef};

pub(crate) use members::Branch;
pub(super) use relation::{RelationId, Relations, Union};
pub(super) use store::Store;

use self::walk::{Memo, Walk};
use crate::StateId;
use crate::limits::{Limit, LimitReached, Meter};
use crate::support::Id;

type Result<T> = std::result::Result<T, LimitReached>;

/// One local state for each level.
pub(super) type Tuple = Vec<StateId>;

/// A set of the tuples of one [`Space`]. Equal sets are equal handles.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Set(BDDFunction);

impl Set {
    pub fn is_empty(&self) -> bool {
        !self.0.satisfiable()
    }
}

/// All tuples over some levels, and relations on them. Spaces of one store use the same variables,
/// each in its own sense.
pub(super) struct Space {
    store: Arc<Store>,
    /// How many states each level has.
    sizes: Vec<usize>,
    /// The variables of each level.
    variables: Vec<Range<u32>>,
    level_of_variable: Vec<u32>,
    pub relations: Relations,
}

impl Space {
    pub fn new(store: &Arc<Store>, sizes: Vec<usize>, relations: Relations) -> Self {
        let (mut variables, mut level_of_variable) = (Vec::new(), Vec::new());
        for (level, size) in (0..).zip(&sizes) {
            let first = level_of_variable.len() as u32;
            level_of_variable.extend(std::iter::repeat_n(level, size.next_power_of_two().ilog2() as usize));
            variables.push(first..level_of_variable.len() as u32);
        }
        store.provide_variables(level_of_variable.len() as u32);
        Self { store: Arc::clone(store), sizes, variables, level_of_variable, relations }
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
        Set(self.space.store.manager.with_manager_shared(BDDFunction::f))
    }

    pub fn everything(&self) -> Set {
        Set(self.space.store.manager.with_manager_shared(BDDFunction::t))
    }

    pub fn union(&self, a: &Set, b: &Set) -> Result<Set> {
        self.checked(a.0.or(&b.0))
    }

    pub fn intersection(&self, a: &Set, b: &Set) -> Result<Set> {
        self.checked(a.0.and(&b.0))
    }

    pub fn difference(&self, a: &Set, b: &Set) -> Result<Set> {
        self.checked(b.0.imp_strict(&a.0))
    }

    pub fn meet(&self, a: &Set, b: &Set) -> Result<bool> {
        Ok(!self.intersection(a, b)?.is_empty())
    }

    pub fn complement(&self, set: &Set) -> Result<Set> {
        self.checked(set.0.not())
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
        self.walk(|walk| {
            let mut below = walk.keep(walk.everything());
            for level in levels.rev() {
                let child =
                    |state| walk.keep(if test(level, state) { below.borrowed() } else { walk.empty() });
                let children = self.space.states(level).map(child).collect();
                below = walk.node(level, children)?;
            }
            Ok(walk.set(below))
        })
    }

    pub fn singleton(&self, tuple: &[StateId]) -> Result<Set> {
        self.product(|level, state| tuple[level] == state)
    }

    fn checked(&self, outcome: AllocResult<BDDFunction>) -> Result<Set> {
        // How much work it was is not known, so it counts for enough to look at the limits often.
        const WORK: usize = 256;
        let set = Set(outcome.map_err(|_| self.meter.reached(Limit::Memory))?);
        self.walk(|walk| walk.account_for(WORK))?;
        Ok(set)
    }

    fn walk<T>(&self, work: impl for<'w, 'id> FnOnce(&'w Walk<'w, 'id>) -> T) -> T {
        self.space.store.manager.with_manager_shared(|manager| work(&Walk::new(manager, self)))
    }
}
