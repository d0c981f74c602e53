//! The answers to "what else would keep the secret?": repairs and editors.

use serde::Serialize;

use super::{Kept, Leak, Status};

/// The cheapest changes that make a plant opaque, or give it a supervisor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Repairs {
    /// Whether any of the permitted changes do.
    pub exists: bool,
    /// What each of `repairs` costs.
    pub cost: Option<u64>,
    /// Whether it is proven that nothing cheaper works. It is not where synthesis left a cheaper case undecided.
    pub proven: bool,
    /// A few of the cheapest. If no change is needed, it is the one that makes none.
    pub repairs: Vec<Repair>,
}

/// Changes that work together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// The events to hide from the adversaries, besides those that are hidden.
    pub hide: Vec<String>,
    /// The events to make controllable.
    pub control: Vec<String>,
    /// How much of the plant its supervisor keeps, if the aim is a supervisor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept: Option<Kept>,
}

/// An editor's size, or the reason why there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Editing {
    /// Whether there is an editor.
    pub exists: bool,
    /// The states of its Mealy machine.
    pub states: usize,
    /// Its transitions.
    pub transitions: usize,
    /// How many of those show anything but the truth.
    pub edits: usize,
    /// Whether it is safe against an adversary who knows it, unless that was not asked for and is costly to tell.
    pub publicly_safe: Option<bool>,
    /// Why there is no editor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The verdict on an editor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct EditorVerdict {
    /// Whether it is privately safe, and publicly too unless the adversary is unaware.
    pub opaque: bool,
    /// A shortest leak to an adversary who does not know the editor, or else to one who does and is not ruled out.
    /// Its observation is the editor's output.
    pub leak: Option<Leak>,
    /// Whether it answers every event, and all that it shows could be the truth and would then reveal no secret.
    pub privately_safe: bool,
    /// As in [`Editing`]. It is also `None` for an editor that lacks an answer.
    pub publicly_safe: Option<bool>,
    /// What else is wrong, with one witness for each kind.
    pub faults: Vec<EditorFault>,
}

/// A shortest run on which an editor fails.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct EditorFault {
    /// How it fails.
    pub kind: EditorFaultKind,
    /// The run's events, without ε.
    pub run: Vec<String>,
    /// The states that the run passes.
    pub states: Vec<String>,
    /// The editor's output up to the fault.
    pub shown: Vec<String>,
}

/// What can be wrong with an editor, besides a leak.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EditorFaultKind {
    /// It has no answer to the run's last event.
    Unanswered,
    /// Its output is no observation of the plant.
    Implausible,
    /// The rules do not permit its answer to the last event.
    Forbidden,
    /// Its output leaves no state possible that is near the true one.
    TooFar,
}

/// What an editor shows, at the start of a run or for an event.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Emission {
    /// The event that it was told of.
    pub event: Option<String>,
    /// What became of that. A hidden event is unseen, and one that the editor has no answer to is impossible.
    pub status: Status,
    /// The same in words, if the event changed nothing.
    pub error: Option<String>,
    /// What the adversary is to be shown, in order.
    pub emit: Vec<String>,
}
