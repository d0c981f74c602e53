//! The answer to "what does the supervisor cost?".

use serde::{Serialize, Serializer};

use super::{Positions, as_map};
use crate::Count;

/// The closed loop, compared with the plant alone. A part is `None` if measuring it would have slowed the answer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Kept {
    /// The plant's states that can still be reached.
    pub states: Option<Count>,
    /// Those that could be reached before.
    pub of_states: Option<Count>,
    /// The plant's transitions that can still be taken.
    pub transitions: Option<Count>,
    /// Those that could be taken before.
    pub of_transitions: Option<Count>,
    /// The events that could occur, and no longer can.
    pub lost_events: Option<Vec<String>>,
    /// The same for states, by component. It leaves out the components that lose none.
    #[serde(serialize_with = "as_map_or_null")]
    pub lost_states: Option<Positions>,
    /// Whether any run is still secret.
    pub secret_reachable: Option<bool>,
    /// How many of the plant's states it could go on from, and may now be stopped in for good.
    pub new_deadlocks: Option<Count>,
}

fn as_map_or_null<S: Serializer>(positions: &Option<Positions>, serializer: S) -> Result<S::Ok, S::Error> {
    match positions {
        Some(positions) => as_map(positions, serializer),
        None => serializer.serialize_none(),
    }
}
