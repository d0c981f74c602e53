//! The answer to "which supervisor?".

use serde::Serialize;

use super::{Kept, Positions, as_map};
use crate::Count;
use crate::opacity::Guarantee;

/// A supervisor's size and some of its decisions, or the reason why there is none.
///
/// A count is `None` if it would cost far more than the supervisor itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Synthesis {
    /// Whether there is a supervisor.
    pub exists: bool,
    /// The states of the automaton that was asked for, or else of the closed loop with the adversary's estimates.
    pub states: Option<Count>,
    /// Its transitions.
    pub transitions: Option<Count>,
    /// The adversary's estimates under it.
    pub estimates: Option<Count>,
    /// How permissive it is known to be.
    pub guarantee: Option<Guarantee>,
    /// The pairs of a state of the closed loop and an event that is disabled there.
    pub disablements: Option<Count>,
    /// A few of them, those after the shortest observations first.
    pub first_disablements: Vec<Disablement>,
    /// How much of the plant it keeps.
    pub kept: Option<Kept>,
    /// How it was found.
    pub route: Route,
    /// The components that were left out, since they have no bearing on the problem.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set_aside: Vec<String>,
    /// Its states before it was reduced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduced_from: Option<Count>,
    /// Its modules, if it has any or they were asked for, or the supervisors that the problem names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supervisors: Option<Vec<Module>>,
    /// Why several supervisors cannot achieve what a central one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conflict: Option<Conflict>,
    /// Why there is no supervisor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// How a supervisor was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Route {
    /// For all the components at once.
    #[default]
    Whole,
    /// For those that were not set aside.
    Part,
    /// As several modules, which act together.
    Modules,
    /// By verification: the plant is fine as it is.
    Unneeded,
    /// Against an adversary that sees some of the hidden events too.
    Bound,
    /// As a supervisor for each that the problem names.
    Decentralized,
}

/// An event that must be disabled after one run, and allowed after others that look the same to those who control it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The event.
    pub event: String,
    /// The events after which the central supervisor disables it.
    pub run: Vec<String>,
    /// For each supervisor that controls it, by name, those of such another run.
    #[serde(serialize_with = "as_map")]
    pub look_alikes: Vec<(String, Vec<String>)>,
}

/// One of several supervisors that act together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Module {
    /// It is unique, and fit for a file.
    pub name: String,
    /// The components that it follows.
    pub components: Vec<String>,
    /// Its states.
    pub states: usize,
    /// Its transitions.
    pub transitions: usize,
}

/// A case in which an event is disabled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Disablement {
    /// The event.
    pub event: String,
    /// The states that the plant may be in.
    pub plant: Vec<String>,
    /// What would go wrong otherwise, if [that was asked for](crate::Forms::explain).
    pub reason: Option<String>,
    /// The events that lead there, if the plant's state and the estimate do not tell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Vec<String>>,
    /// For a large supervisor, the many cases of which this is one.
    #[serde(flatten)]
    pub guard: Option<Guard>,
    /// `plant`, by component.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    pub components: Positions,
}

/// Many cases in which an event is disabled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guard {
    /// A shortest observation that gives their estimate, or `None` if estimates play no part.
    pub observation: Option<Vec<String>>,
    /// A condition on components that they all meet, or `None` for any state.
    pub when: Option<String>,
    /// Whether the two are enough. They are not if something more must be remembered of the run.
    pub sufficient: bool,
}
