//! Layout and drawing.

use crate::{Automaton, EventId, StateId, Transition};

/// An automaton, and what a picture of it should point out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure<'a> {
    /// What is drawn.
    pub automaton: &'a Automaton,
    /// Shaded states.
    pub secret: Vec<StateId>,
    /// Dashed events, in place of the automaton's unobservable ones.
    pub hidden: Option<Vec<EventId>>,
    /// The adversary's estimate, or the states that reveal the secret.
    pub highlighted: Vec<StateId>,
    /// A run to follow, in order.
    pub run: Vec<Transition>,
    /// States that are about to be removed.
    pub removed: Vec<StateId>,
    /// Events that a supervisor disables at a state. They are on no transition from it.
    pub disabled: Vec<(StateId, EventId)>,
    /// A line of text below the picture.
    pub caption: Option<String>,
}

impl<'a> Figure<'a> {
    /// A plain picture of `automaton`.
    pub fn new(automaton: &'a Automaton) -> Self {
        Self {
            automaton,
            secret: Vec::new(),
            hidden: None,
            highlighted: Vec::new(),
            run: Vec::new(),
            removed: Vec::new(),
            disabled: Vec::new(),
            caption: None,
        }
    }
}
