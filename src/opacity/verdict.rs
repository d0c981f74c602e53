//! What verification finds. All ids are the plant's.

use super::check::fault::{self, Fault};
use crate::{EventId, StateId, Transition};

/// A path through the plant from an initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// Where it starts.
    pub start: StateId,
    /// Its moves, in order.
    pub transitions: Vec<Transition>,
}

impl Run {
    /// From `start`, along each event to the state that comes with it.
    pub(super) fn along(start: StateId, steps: impl Iterator<Item = (Option<EventId>, StateId)>) -> Self {
        let mut at = start;
        let step = |(event, target)| Transition { source: std::mem::replace(&mut at, target), event, target };
        Self { start, transitions: steps.map(step).collect() }
    }

    /// Its events, without ε.
    pub fn events(&self) -> impl Iterator<Item = EventId> {
        self.transitions.iter().filter_map(|transition| transition.event)
    }

    /// The states that it passes, from first to last.
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        std::iter::once(self.start).chain(self.transitions.iter().map(|transition| transition.target))
    }

    /// Where it ends.
    pub fn end(&self) -> StateId {
        self.transitions.last().map_or(self.start, |last| last.target)
    }
}

/// An observation that makes an adversary sure of a secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leak {
    /// The adversary's position in the problem.
    pub adversary: usize,
    /// The secret's position among that adversary's.
    pub secret: usize,
    /// What the adversary sees, with one event for each [mask](super::Mask). No shorter observation reveals this secret.
    pub observation: Vec<EventId>,
    /// A secret run behind it.
    pub run: Run,
    /// The states that the adversary holds possible at the moment that the secret is about: the
    /// start for initial-state opacity, [`Self::steps_ago`] for the weak step notions, and else now.
    pub estimate: Vec<StateId>,
    /// For the weak step notions, how long ago the plant was in a secret state. Otherwise 0.
    pub steps_ago: usize,
    /// For initial-final opacity, the first and current states that the adversary holds possible.
    pub pairs: Vec<(StateId, StateId)>,
    /// A run of the uncontrolled plant that would have given cover, had the supervisor allowed it.
    pub lost_cover: Option<Run>,
}

/// An event that the plant can do and a supervisor does not allow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// What comes before it.
    pub run: Run,
    /// The event.
    pub event: EventId,
}

/// A run that a specification does not allow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The specification's position in the problem.
    pub specification: usize,
    /// A shortest such run. Only its last event is at fault.
    pub run: Run,
}

/// Each property on its own, with a witness where it fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// One for each secret that leaks, the shortest first.
    pub leaks: Vec<Leak>,
    /// The supervisor refuses an uncontrollable event.
    pub uncontrollable: Option<Refusal>,
    /// The supervisor refuses an event that it allows after another run which looks the same to it.
    pub unobservable: Option<Refusal>,
    /// The first specification that is not kept.
    pub violation: Option<Violation>,
    /// A shortest run into a forbidden state.
    pub forbidden: Option<Run>,
    /// A run after which no marked state can be reached, if the problem asks for nonblocking.
    pub blocking: Option<Run>,
    /// Of supervisors that each have a site, the positions of the uncontrollable and the unobservable one.
    pub(crate) culprits: [usize; 2],
}

impl Verdict {
    /// Whether no secret leaks.
    pub fn is_opaque(&self) -> bool {
        self.leaks.is_empty()
    }

    /// Whether every property holds.
    pub fn holds(&self) -> bool {
        *self == Self::default()
    }

    /// What is wrong, in words that follow "the supervisor".
    pub(crate) fn first_fault(&self) -> Option<Fault> {
        let faults = [
            (!self.is_opaque(), fault::LEAKS),
            (self.uncontrollable.is_some(), fault::UNCONTROLLABLE),
            (self.unobservable.is_some(), fault::UNOBSERVABLE),
            (self.violation.is_some(), fault::VIOLATES),
            (self.forbidden.is_some(), fault::FORBIDDEN),
            (self.blocking.is_some(), fault::BLOCKS),
        ];
        faults.into_iter().find_map(|(found, fault)| found.then_some(fault))
    }
}
