//! The answer to "what does this file hold?".

use serde::Serialize;

use crate::Role;

/// One model, in numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The automaton's own name.
    pub name: String,
    /// The name of its file's format.
    pub format: &'static str,
    /// How many states it has.
    pub states: usize,
    /// How many transitions.
    pub transitions: usize,
    /// How many events.
    pub events: usize,
    /// How many initial states.
    pub initial: usize,
    /// How many marked states.
    pub marked: usize,
    /// Whether it is deterministic.
    pub deterministic: bool,
    /// Its states and events, if [they were asked for](crate::Forms::all_names).
    #[serde(flatten)]
    pub names: Option<Names>,
}

/// All the names in a model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Names {
    /// Those of its states.
    pub state_names: Vec<String>,
    /// Those of its events.
    pub event_names: Vec<String>,
    /// Those of its unobservable events.
    pub unobservable_names: Vec<String>,
}

/// Several models.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Catalogue {
    /// One entry for each.
    pub models: Vec<Entry>,
}

/// One model of a [`Catalogue`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// What it is picked by.
    pub model: String,
    /// Its file.
    pub file: String,
    /// The model in numbers, if it can be read.
    #[serde(flatten)]
    pub description: Option<Description>,
    /// What its file says that it is for.
    pub role: Option<Role>,
    /// Why it cannot be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}
