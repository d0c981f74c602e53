//! The answer to "is it opaque?", and to whatever else the problem asks.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{Kept, Positions, as_map};
use crate::Count;

/// Each property that the problem asks for, with a witness where it fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no secret leaks.
    pub opaque: bool,
    /// The shortest leak.
    pub leak: Option<Leak>,
    /// The same for each adversary, if there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub adversaries: Vec<AdversaryVerdict>,
    /// What else is asked for, each with a witness unless it holds.
    #[serde(flatten, serialize_with = "as_keys")]
    pub requirements: Vec<(Requirement, Option<Witness>)>,
    /// How much of the plant the supervisors keep, if any were judged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept: Option<Kept>,
    /// The components that its states leave out, since they have no bearing on the problem.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set_aside: Vec<String>,
}

impl Verdict {
    /// Whether it is opaque, and meets every requirement.
    pub fn holds(&self) -> bool {
        self.opaque && self.requirements.iter().all(|(_, witness)| witness.is_none())
    }
}

/// What one of several adversaries can learn.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AdversaryVerdict {
    /// Its name.
    pub name: String,
    /// Whether no secret leaks to it.
    pub opaque: bool,
    /// The shortest leak to it.
    pub leak: Option<Leak>,
}

/// An observation that makes an adversary sure of a secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Leak {
    /// What the adversary sees: events, and the names of masks. No shorter observation reveals this secret.
    pub observation: Vec<String>,
    /// The events of a secret run behind it, without ε.
    pub run: Vec<String>,
    /// The states that the adversary holds possible at the moment that the secret is about.
    pub estimate: Vec<String>,
    /// The states that the run passes, from first to last.
    pub states: Vec<String>,
    /// For the weak step notions, how long ago the plant was in a secret state. Otherwise 0.
    pub steps_ago: usize,
    /// For initial-final opacity, the first and current states that the adversary holds possible.
    pub pairs: Vec<[String; 2]>,
    /// What the adversary is sure of, in words.
    pub learnt: String,
    /// The run's transitions, if it has an ε, which keeps `run` and `states` from lining up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The estimate, by component.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    pub components: Positions,
    /// How many states the estimate has, if they are too many and only a few are listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate_size: Option<Count>,
}

/// One transition of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Its source.
    pub from: String,
    /// Its event, or `None` for ε.
    pub event: Option<String>,
    /// Its target.
    pub to: String,
}

/// A property other than opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Requirement {
    /// The supervisors refuse no uncontrollable event.
    Controllable,
    /// They decide alike after runs that look alike to them.
    Observable,
    /// Every run keeps to the specifications.
    WithinSpec,
    /// No run reaches a forbidden state.
    AvoidsForbidden,
    /// A marked state stays reachable.
    Nonblocking,
}

/// A shortest run that breaks a [`Requirement`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// Its events, without ε.
    pub run: Vec<String>,
    /// The states that it passes.
    pub states: Vec<String>,
    /// The event that a supervisor wrongly refuses after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<String>,
    /// That supervisor, if the problem names several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supervisor: Option<String>,
    /// The specification that does not allow its last event.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spec: Option<String>,
    /// Its transitions, if it has an ε.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// Its last state, by component.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    pub components: Positions,
}

/// The verdicts on the models of a project, each on its own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdicts {
    /// Whether all could be judged, and are opaque.
    pub opaque: bool,
    /// The leak of the first that has one.
    pub leak: Option<Leak>,
    /// One for each model.
    pub models: Vec<ModelVerdict>,
}

/// The verdict on one model of a project.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModelVerdict {
    /// The verdict, or else why there is none.
    #[serde(flatten, serialize_with = "or_error")]
    pub verdict: Result<Verdict, String>,
    /// The model, if it could be read.
    pub model: Option<String>,
}

fn as_keys<S: Serializer>(all: &[(Requirement, Option<Witness>)], serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(None)?;
    for (requirement, witness) in all {
        let [holds, fails] = match requirement {
            Requirement::Controllable => ["controllable", "refusal"],
            Requirement::Observable => ["observable", "conflict"],
            Requirement::WithinSpec => ["within_spec", "violation"],
            Requirement::AvoidsForbidden => ["avoids_forbidden", "forbidden"],
            Requirement::Nonblocking => ["nonblocking", "blocking"],
        };
        map.serialize_entry(holds, &witness.is_none())?;
        map.serialize_entry(fails, witness)?;
    }
    map.end()
}

fn or_error<S: Serializer>(verdict: &Result<Verdict, String>, serializer: S) -> Result<S::Ok, S::Error> {
    match verdict {
        Ok(verdict) => verdict.serialize(serializer),
        Err(error) => serializer.collect_map([("opaque", None), ("leak", None), ("error", Some(error))]),
    }
}
