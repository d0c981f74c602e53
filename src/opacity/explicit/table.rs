//! A result as a table of states, which can be counted without being built as a graph.

use std::ops::Range;

use super::{Label, Plant};
use crate::limits::{LimitReached, Meter};
use crate::support::Id;
use crate::{EventId, StateId};

/// How many disablements a [`Counts`] spells out.
const FIRST_FEW: usize = 10;

/// An event that the plant can do, and the state that it leads to unless it is disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub event: Label,
    pub target: Option<StateId>,
}

/// The size of a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    pub states: usize,
    pub transitions: usize,
    pub estimates: usize,
    pub disablements: usize,
    /// State and event of the first few.
    pub first_disablements: Vec<(StateId, EventId)>,
    /// For each state of the solver's plant, what is decided there, if the table can tell that by the way.
    pub decisions: Option<Vec<Decisions>>,
}

/// All that is decided in one state of a plant, after any run. Each of its first moves has a bit, from the lowest on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decisions {
    pub is_reached: bool,
    /// Whether all its moves are ever disabled at once.
    pub can_stop: bool,
    pub allowed: u32,
    pub disabled: u32,
}

impl Counts {
    /// Counts one choice of `state`.
    #[inline]
    pub fn count(&mut self, state: StateId, event: Label, enabled: bool) {
        if enabled {
            self.transitions += 1;
        } else {
            self.disablements += 1;
            if self.disablements <= FIRST_FEW {
                self.first_disablements.extend(event.event().map(|event| (state, event)));
            }
        }
    }
}

/// States `q/Y`, all reachable, under the ids that they will have in the automaton.
pub(crate) trait Table: Send + Sync {
    fn counts(&self, meter: &Meter) -> Result<Counts, LimitReached>;

    fn initial(&self) -> Vec<StateId>;

    fn is_marked(&self, state: StateId) -> bool;

    /// Replaces `out` with the choices of `state`, by event.
    fn choices(&self, state: StateId, out: &mut Vec<Choice>);

    /// Visits each of `states` in turn, with whether it is marked and with its choices.
    fn walk(&self, states: Range<usize>, visit: &mut dyn FnMut(StateId, bool, &[Choice])) {
        let mut choices = Vec::new();
        for state in StateId::range(states) {
            self.choices(state, &mut choices);
            visit(state, self.is_marked(state), &choices);
        }
    }

    /// The plant that [`Counts::decisions`] are about.
    fn plant(&self) -> Option<&Plant> {
        None
    }

    /// The states that the user's plant may be in.
    fn plant_states(&self, state: StateId) -> &[StateId];

    /// Those, and the ones that the adversary thinks it may be in.
    fn knowledge(&self, state: StateId) -> (&[StateId], Vec<StateId>);

    /// Whether no two states can have the same knowledge.
    fn has_distinct_knowledge(&self) -> bool;
}
