//! Many short lists in one allocation.

use std::marker::PhantomData;
use std::ops::Index;

use crate::support::{Id, load};

/// A list for each id of type `I`, built one row after another.
#[derive(Clone, Debug)]
pub(crate) struct Rows<I, T> {
    items: Vec<T>,
    /// Where each row starts, and last where the open row does.
    starts: Vec<usize>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T> Default for Rows<I, T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<I: Id, T> Rows<I, T> {
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { items: Vec::with_capacity(items), starts, id: PhantomData }
    }

    /// The number of finished rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = I> + Clone + use<I, T> {
        I::range(0..self.len())
    }

    /// The id of the open row.
    pub fn next_id(&self) -> I {
        I::new(self.len())
    }

    /// The items of all rows, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The same rows with each item converted, under ids of any type.
    pub fn map<J, U>(self, convert: impl FnMut(T) -> U) -> Rows<J, U> {
        Rows { items: self.items.into_iter().map(convert).collect(), starts: self.starts, id: PhantomData }
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.starts.truncate(1);
    }

    /// Adds the row that `append` appends.
    #[inline]
    pub fn push_row_with(&mut self, append: impl FnOnce(&mut Vec<T>)) {
        append(&mut self.items);
        self.end_row();
    }

    /// Brings the starts of `rows` into the cache, and then their first items.
    pub fn load(&self, rows: impl Iterator<Item = I> + Clone, probe: impl Fn(&T) -> u32) {
        load(rows.clone().map(|row| self.starts[row.index()] as u32));
        load(rows.filter_map(|row| self.items.get(self.starts[row.index()])).map(probe));
    }

    /// Each row with its id.
    pub fn iter(&self) -> impl Iterator<Item = (I, &[T])> + Clone {
        self.ids().zip(self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]]))
    }

    /// Adds `item` to the open row.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Finishes the open row.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len());
    }

    /// Sorts the open row and finishes it.
    #[inline]
    pub fn end_sorted_row(&mut self)
    where
        T: Ord,
    {
        let start = self.starts[self.len()];
        self.items[start..].sort_unstable();
        self.end_row();
    }

    pub fn sort_rows(&mut self)
    where
        T: Ord,
    {
        self.starts.windows(2).for_each(|ends| self.items[ends[0]..ends[1]].sort_unstable());
    }

    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.end_row();
    }
}

impl<I: Id, T: Copy> Rows<I, T> {
    /// Deals each item to the row whose number it comes with, keeping their order.
    pub fn grouped(rows: usize, items: impl Iterator<Item = (I, T)> + Clone) -> Self {
        // Shifted by one, so that the cursors that fill the rows end up as their starts.
        let mut starts = vec![0; rows + 2];
        items.clone().for_each(|(row, _)| starts[row.index() + 2] += 1);
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
        }
        // Any item will do as a filler, since each place is written below.
        let mut dealt = items.clone().next().map_or_else(Vec::new, |(_, item)| vec![item; starts[rows + 1]]);
        items.for_each(|(row, item)| {
            let cursor = &mut starts[row.index() + 1];
            dealt[*cursor] = item;
            *cursor += 1;
        });
        starts.pop();
        Self { items: dealt, starts, id: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Rows<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: I) -> &[T] {
        &self.items[self.starts[row.index()]..self.starts[row.index() + 1]]
    }
}

impl<I: Id, T, R: IntoIterator<Item = T>> FromIterator<R> for Rows<I, T> {
    fn from_iter<All: IntoIterator<Item = R>>(rows: All) -> Self {
        let rows = rows.into_iter();
        let mut all = Self::with_capacity(rows.size_hint().0, rows.size_hint().0);
        rows.for_each(|row| all.push_row(row));
        all
    }
}
