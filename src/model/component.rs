//! An automaton as one part of a larger system.

use serde::{Deserialize, Serialize};

use super::{Automaton, Fingerprint};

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

/// What a file says about the alphabet of its automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Alphabet {
    /// It states it, so the automaton leaves all other events free.
    #[default]
    Stated,
    /// It is a picture. Whoever drew it may have left an event out to disable it, if that is controllable.
    Drawn,
    /// It could list the events, and does not. Those on the transitions may be all of them, or not.
    Unlisted,
    /// Its tool has no alphabets, and takes an event that a specification or a supervisor lacks as disabled.
    Absent,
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
    #[serde(default)]
    pub(crate) alphabet: Alphabet,
    /// Whether, as a specification, it does the events that the plant lacks. Otherwise they never occur.
    #[serde(default)]
    pub(crate) generates_events: bool,
    /// The plant that a comment in its file says it was made for.
    #[serde(default)]
    pub(crate) made_for: Option<Fingerprint>,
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
            alphabet: Alphabet::Stated,
            generates_events: false,
            made_for: None,
        }
    }

    /// Whether it is a part of the plant by its role, or has none.
    pub(crate) fn is_plant(&self) -> bool {
        self.role.is_none_or(|role| role == Role::Plant)
    }

    /// What messages call it: its file as the user gave it, or else its name.
    pub fn label(&self) -> &str {
        self.origin.as_ref().unwrap_or(&self.name)
    }
}
