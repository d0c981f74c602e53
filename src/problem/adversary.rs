//! What an adversary sees, and what is kept from it.

use serde::{Deserialize, Serialize};

use super::StateSet;
use crate::opacity::Mask;
use crate::{Automaton, EventId, StateId};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Adversary {
    pub name: String,
    /// Sorted.
    pub hidden: Vec<EventId>,
    /// The events of each are sorted, and none of them is hidden.
    pub masks: Vec<Mask>,
    pub aware: bool,
    pub secrets: Vec<Secret>,
}

impl Adversary {
    /// One that tells every event from every other, and from whom nothing is kept.
    pub fn all_seeing() -> Self {
        Self { name: String::new(), hidden: Vec::new(), masks: Vec::new(), aware: true, secrets: Vec::new() }
    }

    /// Nobody sees ε.
    pub fn sees(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.hidden.binary_search(&event).is_err())
    }

    pub fn mask_of(&self, event: EventId) -> Option<&Mask> {
        self.masks.iter().find(|mask| mask.events.binary_search(&event).is_ok())
    }

    /// The events that look like `event`, which is one of them. The first stands for all in an observation.
    pub fn look_alikes(&self, event: EventId) -> Vec<EventId> {
        self.mask_of(event).map_or_else(|| vec![event], |mask| mask.events.clone())
    }

    /// What it can see next: for each observation, the events of `alphabet` that give it.
    pub fn observations(&self, alphabet: &Automaton) -> Vec<Vec<EventId>> {
        let visible = alphabet.events().filter(|&event| self.sees(Some(event)));
        visible.filter_map(|event| Some(self.look_alikes(event)).filter(|alike| alike[0] == event)).collect()
    }

    /// Whether it knows of each occurrence of `event`, and that it is this event.
    pub fn recognizes(&self, event: EventId) -> bool {
        self.sees(Some(event)) && self.mask_of(event).is_none_or(|mask| mask.events.len() == 1)
    }

    pub fn recognizes_all(&self) -> bool {
        self.hidden.is_empty() && self.masks.iter().all(|mask| mask.events.len() == 1)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Secret {
    States {
        notion: StateNotion,
        secret: StateSet,
        public: Option<StateSet>,
    },
    /// Of first and current states of the product.
    Pairs {
        secret: Vec<(StateId, StateId)>,
        public: Option<Vec<(StateId, StateId)>>,
    },
    Language {
        secret: Box<Automaton>,
        public: Option<Box<Automaton>>,
    },
}

/// A [`Notion`](crate::Notion) whose secret is a set of states, with its number of steps.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum StateNotion {
    CurrentState,
    InitialState,
    KStep(u32),
    StrongKStep(u32),
    InfiniteStep,
    StrongInfiniteStep,
}

impl Secret {
    /// The secret states, if it is given by states.
    pub fn states(&self) -> Option<&StateSet> {
        match self {
            Self::States { secret, .. } => Some(secret),
            Self::Pairs { .. } | Self::Language { .. } => None,
        }
    }

    pub fn is_under(&self, wanted: StateNotion) -> bool {
        matches!(self, Self::States { notion, .. } if *notion == wanted)
    }

    /// Whether the user has said that nothing is secret.
    pub fn is_none(&self) -> bool {
        matches!(self.states(), Some(StateSet::Listed(states)) if states.is_empty())
    }
}
