//! A supervisor as estimates and conditions, whose size does not depend on its number of states.

use std::sync::Arc;

use super::diagram::Branch;
use crate::{Automaton, StateId};

/// A control policy from anywhere, in one of the two forms that can be judged and followed.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) enum Policy {
    Automaton(Arc<Automaton>),
    Guards(Arc<Guards>),
}

impl Policy {
    pub fn automaton(&self) -> Option<&Automaton> {
        match self {
            Self::Automaton(automaton) => Some(automaton),
            Self::Guards(_) => None,
        }
    }

    /// The automata that it runs itself.
    pub fn automata(&self) -> impl Iterator<Item = &Arc<Automaton>> {
        let (first, variables) = match self {
            Self::Automaton(automaton) => (automaton, &[][..]),
            Self::Guards(guards) => (&guards.estimates, &guards.variables[..]),
        };
        let trackers = variables.iter().filter_map(|variable| match variable {
            Variable::Tracker(tracker) => Some(tracker),
            Variable::Component(_) => None,
        });
        [first].into_iter().chain(trackers)
    }

    pub fn has_boxes(&self) -> bool {
        matches!(self, Self::Guards(guards) if guards.place.is_some())
    }

    pub fn without_free_events(&self) -> Self {
        let narrower = self.automaton().and_then(Automaton::without_free_events);
        narrower.map_or_else(|| self.clone(), |automaton| Self::Automaton(Arc::new(automaton)))
    }

    /// The same, for a plant in which each component is at the position that `moved` gives it.
    pub fn renumbered(&self, moved: impl Fn(usize) -> usize) -> Self {
        let Self::Guards(guards) = self else { return self.clone() };
        let mut guards = Guards::clone(guards);
        for variable in &mut guards.variables {
            if let Variable::Component(component) = variable {
                *component = moved(*component);
            }
        }
        Self::Guards(Arc::new(guards))
    }
}

/// The number of the condition that always holds.
pub(crate) const ALWAYS: usize = 1;

/// An event is allowed if, after it, the variables meet the condition of the estimate that it leads to.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Guards {
    /// Over the events that change the estimate. It starts in its first state. If the estimates are boxes, an event
    /// takes the one of its transitions whose target's condition holds. A *passing* state has one transition, on ε,
    /// and that target's condition must hold too.
    pub estimates: Arc<Automaton>,
    /// For each estimate, its condition as a row of `conditions`.
    pub allowed: Vec<usize>,
    pub variables: Vec<Variable>,
    /// Their levels are positions among `variables`, and rise on the way from a row to its children.
    pub conditions: Vec<Branch>,
    /// If the estimates are boxes, how many variables come before theirs in a good order.
    pub place: Option<usize>,
}

/// Something whose state the supervisor knows.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) enum Variable {
    /// A deterministic component of the plant, by its position.
    Component(usize),
    /// A deterministic automaton that the supervisor runs itself.
    Tracker(Arc<Automaton>),
}

impl Guards {
    /// Those that allow what the deterministic `automata` do together, and have no condition.
    pub fn of_automata(automata: impl Iterator<Item = Arc<Automaton>>) -> Self {
        let estimates = Arc::new(Automaton::without_events());
        Self {
            estimates,
            allowed: vec![ALWAYS],
            variables: automata.map(Variable::Tracker).collect(),
            conditions: Vec::new(),
            place: None,
        }
    }

    /// Guards without a condition are so many automata, which every engine can judge.
    pub fn into_policies(self) -> Vec<Policy> {
        let is_plain = self.place.is_none() && self.allowed.iter().all(|&condition| condition == ALWAYS);
        let policy = Policy::Guards(Arc::new(self));
        if is_plain { policy.automata().cloned().map(Policy::Automaton).collect() } else { vec![policy] }
    }

    /// The estimate that `estimate` is left for at once, if it is passing.
    pub fn passes_to(&self, estimate: StateId) -> Option<StateId> {
        self.estimates
            .transitions_from(estimate)
            .next()
            .filter(|found| found.event.is_none())
            .map(|found| found.target)
    }

    /// The row for a variable that is in `state`. A tracker that has refused an event is in none.
    pub(super) fn child(branch: &Branch, state: &[StateId]) -> usize {
        state.first().map_or(0, |state| branch.children[state.index()])
    }
}
