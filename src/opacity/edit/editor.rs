//! An edit function as a deterministic Mealy machine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::EventId;
use crate::support::{BreadthFirst, Id, Rows};

/// For each state, its reply to each observation. It starts in the first state.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Editor {
    pub states: Vec<BTreeMap<EventId, Reply>>,
}

/// What is shown in place of an observation, and the state after that.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Reply {
    pub emit: Vec<EventId>,
    pub next: usize,
}

impl Editor {
    /// Each reply, with its state and its observation.
    pub fn replies(&self) -> impl Iterator<Item = (usize, EventId, &Reply)> + Clone {
        let rows = self.states.iter().enumerate();
        rows.flat_map(|(state, row)| row.iter().map(move |(&observation, reply)| (state, observation, reply)))
    }

    /// The replies that show anything but the truth.
    pub fn edits(&self) -> impl Iterator<Item = (usize, EventId, &Reply)> {
        self.replies().filter(|(_, observation, reply)| reply.emit != [*observation])
    }

    /// A shortest input that leads to a state which passes `test`.
    pub fn way_to(&self, test: impl Fn(usize) -> bool) -> Option<Vec<EventId>> {
        let mut search = BreadthFirst::new([0]);
        while let Some(state) = search.next() {
            if test(state) {
                return Some(search.path().1.into_iter().map(|(observation, _)| observation).collect());
            }
            self.states[state].iter().for_each(|(&observation, reply)| search.reach(observation, reply.next));
        }
        None
    }

    /// A shortest input after which it takes more, and never shows anything again.
    pub fn way_to_silence(&self) -> Option<Vec<EventId>> {
        let backward = self.replies().map(|(state, _, reply)| (u32::new(reply.next), state));
        let sources = Rows::grouped(self.states.len(), backward);
        let speaking = self.replies().filter(|(.., reply)| !reply.emit.is_empty());
        let mut stack: Vec<usize> = speaking.map(|(state, ..)| state).collect();
        let mut will_speak = vec![false; self.states.len()];
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut will_speak[state], true) {
                stack.extend(&sources[u32::new(state)]);
            }
        }
        self.way_to(|state| !will_speak[state] && !self.states[state].is_empty())
    }
}
