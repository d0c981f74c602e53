//! The answer to "what must be disabled now?".

use serde::Serialize;

use super::{Positions, as_map};
use crate::Count;

/// What a supervisor knows and disables, at the start of a run or after an event.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// The event that it was told of.
    pub event: Option<String>,
    /// What became of that.
    pub status: Status,
    /// The same in words, if the event changed nothing.
    pub error: Option<String>,
    /// The events that the plant could do now, and may not.
    pub disabled: Vec<String>,
    /// The states that the adversary holds possible.
    pub estimate: Vec<String>,
    /// The states that the plant may be in.
    pub plant: Vec<String>,
    /// `plant`, by component.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    pub components: Positions,
    /// How many states the estimate has, if they are too many and only a few are listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate_size: Option<Count>,
}

/// What became of an event that a supervisor was told of. Only `Taken` and `Changed` change anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There has been none yet.
    Start,
    /// It has occurred.
    Taken,
    /// The supervisor had disabled it.
    Disabled,
    /// The supervisor does not see it.
    Unseen,
    /// The plant cannot do it here.
    Impossible,
    /// The plant has no such event, or no such transition to lose.
    Unknown,
    /// It was the report of a change, and the plant is now without those transitions.
    Changed,
}
