//! A result as a table of states, which can be counted without being built as a graph.

use crate::limits::{LimitReached, Meter};

/// How many disablements a [`Tally`] spells out.
const FIRST_FEW: usize = 10;

/// An event that the plant can do, and the state that it leads to unless it is disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub event: u32,
    pub target: Option<u32>,
}

/// The size of a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub states: usize,
    pub transitions: usize,
    pub estimates: usize,
    pub disablements: usize,
    /// State and event of the first few.
    pub first_disablements: Vec<(u32, u32)>,
}

impl Tally {
    /// Counts one choice of `state`.
    #[inline]
    pub fn count(&mut self, state: usize, event: u32, enabled: bool) {
        if enabled {
            self.transitions += 1;
        } else {
            self.disablements += 1;
            if self.disablements <= FIRST_FEW {
                self.first_disablements.push((state as u32, event));
            }
        }
    }
}

/// States `q/Y`, numbered from 0, all reachable.
pub(crate) trait Table: Send + Sync {
    fn tally(&self, meter: &Meter) -> Result<Tally, LimitReached>;

    fn initial(&self) -> Vec<u32>;

    fn is_marked(&self, state: u32) -> bool;

    /// Replaces `out` with the choices of `state`, by event.
    fn choices(&self, state: u32, out: &mut Vec<Choice>);

    /// The states that the user's plant may be in, and those that the adversary thinks it may be in.
    fn knowledge(&self, state: u32) -> (&[u32], Vec<u32>);

    /// Whether no two states can have the same knowledge.
    fn has_distinct_knowledge(&self) -> bool;
}
