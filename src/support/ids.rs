//! Typed indices, so that taking a state for an event, or a set for an estimate, does not compile.
//!
//! `index_vec` and `typed-index-collections` do the same, but need a public way to make an id from a
//! number, which [`StateId`](crate::StateId) and [`EventId`](crate::EventId) must not have.

use std::collections::TryReserveError;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// A position in one kind of table, in 32 bits.
pub(crate) trait Id: Copy + Ord + Hash {
    const FIRST: Self;

    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    #[inline]
    fn to_u32(self) -> u32 {
        self.index() as u32
    }

    /// The id at the same position in another table, for two tables that are numbered alike.
    #[inline]
    fn cast<Other: Id>(self) -> Other {
        Other::new(self.index())
    }

    fn range(indices: Range<usize>) -> impl ExactSizeIterator<Item = Self> + Clone {
        indices.map(Self::new)
    }
}

/// For numbers that never meet another kind.
impl Id for u32 {
    const FIRST: Self = 0;

    #[inline]
    fn new(index: usize) -> Self {
        index as u32
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

/// Declares an id, or with `impl` makes one of a tuple struct that holds a `u32`.
macro_rules! id_type {
    (impl $name:ident) => {
        impl $crate::support::Id for $name {
            const FIRST: Self = Self(0);

            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
    ($(#[$doc:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        $crate::support::id_type!(impl $name);
    };
}
pub(crate) use id_type;

/// A vector that only ids of type `I` can index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IdVec<I, T> {
    items: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T> IdVec<I, T> {
    /// The id that the next item will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.items.len())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    #[inline]
    pub fn slice(&self, ids: Range<I>) -> &[T] {
        &self.items[ids.start.index()..ids.end.index()]
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = I> + Clone + use<I, T> {
        I::range(0..self.items.len())
    }

    /// Each item with its id.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.items)
    }

    pub fn try_reserve_exact(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.items.try_reserve_exact(more)
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// The item for `id`, in a table that grows on demand and holds `vacant` where nothing was put.
    #[inline]
    pub fn slot(&mut self, id: I, vacant: T) -> &mut T
    where
        T: Clone,
    {
        const GROWTH: usize = 256;
        if self.items.len() <= id.index() {
            self.items.resize(id.index() + GROWTH, vacant);
        }
        &mut self.items[id.index()]
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, id: PhantomData }
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Extend<T> for IdVec<I, T> {
    fn extend<Items: IntoIterator<Item = T>>(&mut self, items: Items) {
        self.items.extend(items);
    }
}

impl<I, T> IntoIterator for IdVec<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.into_iter()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}
