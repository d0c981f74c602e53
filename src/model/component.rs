//! An automaton as one part of a larger system.

use serde::{Deserialize, Serialize};

use super::Automaton;

/// What a file says that an automaton is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// It is a part of the uncontrolled system.
    Plant,
    /// It says what the plant must keep to.
    Specification,
    /// It controls the plant.
    Supervisor,
}

/// An automaton with the name that conditions and reports call it by.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Component {
    /// Its file's name without the extension, or its own name in a file that holds several.
    pub name: String,
    /// What it is for, if its file says so.
    pub role: Option<Role>,
    /// The automaton.
    pub automaton: Automaton,
    /// Whether its marked states are the non-secret ones, as in VEiP's dialect of `.fsm`.
    pub marked_means_public: bool,
    /// A part of its file, such as a clock, that the automaton lacks, and without which it may do more.
    pub(crate) left_out: Option<String>,
    /// The file that it was read from, as messages give it.
    pub(crate) origin: Option<String>,
}

impl Component {
    /// A component without a role.
    pub fn new(name: impl Into<String>, automaton: Automaton) -> Self {
        Self {
            name: name.into(),
            role: None,
            automaton,
            marked_means_public: false,
            left_out: None,
            origin: None,
        }
    }

    /// What messages call it: its file as the user gave it, or else its name.
    pub fn label(&self) -> &str {
        self.origin.as_ref().unwrap_or(&self.name)
    }
}
