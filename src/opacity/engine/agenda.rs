//! What the solver has yet to do, cheapest first.
//!
//! That order lets a cascade of small steps run its course before a large estimate is gone through again.

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Look over a draft that has shrunk.
    Review { draft: u32 },
    /// Find where a stale link leads now.
    Split { link: u32 },
}

#[derive(Default)]
pub(super) struct Agenda {
    /// The tasks of each rank.
    piles: Vec<Vec<Task>>,
    /// A bit for each pile that is not empty.
    occupied: u128,
}

impl Agenda {
    pub fn push(&mut self, task: Task, cost: usize) {
        // All small tasks count as equally cheap. Of equals a review goes first, since it may spare a split.
        let rank = 2 * (cost / 32 + 1).ilog2() as usize + usize::from(matches!(task, Task::Split { .. }));
        if self.piles.len() <= rank {
            self.piles.resize_with(rank + 1, Vec::new);
        }
        self.piles[rank].push(task);
        self.occupied |= 1 << rank;
    }

    pub fn pop(&mut self) -> Option<Task> {
        let rank = self.occupied.trailing_zeros() as usize;
        let pile = self.piles.get_mut(rank)?;
        if pile.len() == 1 {
            self.occupied ^= 1 << rank;
        }
        pile.pop()
    }

    pub fn has_quick_review(&self) -> bool {
        self.occupied & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
