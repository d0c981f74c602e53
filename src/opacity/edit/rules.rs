//! What an editor may do, and how far its report may be from the truth.

use crate::support::Rows;
use crate::{EventId, StateId};

/// The permitted edits. Each list is sorted, and is of observations.
pub(crate) struct EditRules {
    pub insertable: Vec<EventId>,
    pub erasable: Vec<EventId>,
    /// An observation, and what may be shown in its place.
    pub replacements: Vec<(EventId, EventId)>,
    /// In one answer.
    pub max_insertions: Option<u32>,
}

impl EditRules {
    pub(super) fn may_insert(&self, observation: EventId) -> bool {
        self.insertable.binary_search(&observation).is_ok()
    }

    /// What may follow the insertions in an answer to `observation`, the most faithful first. `None` erases it.
    pub(super) fn endings(&self, observation: EventId) -> Vec<Option<EventId>> {
        let replacements = self.replacements.iter().filter(|(original, _)| *original == observation);
        let erasure = self.erasable.binary_search(&observation).is_ok().then_some(None);
        let kept = std::iter::once(Some(observation));
        kept.chain(replacements.map(|&(_, replacement)| Some(replacement))).chain(erasure).collect()
    }
}

/// The utility constraint: for each true state, those that may be reported in its place.
pub(crate) struct Nearness(Rows<StateId, StateId>);

impl Nearness {
    /// `pairs` are of a true and a reported state, of a plant that has so many `states`.
    pub fn new(states: usize, pairs: &[(StateId, StateId)]) -> Self {
        Self(Rows::grouped(states, pairs.iter().copied()))
    }

    /// Whether the `reported` estimate, which is sorted, has `truth` itself or a state that is near it.
    pub(super) fn allows(&self, truth: StateId, reported: &[StateId]) -> bool {
        std::iter::once(&truth).chain(&self.0[truth]).any(|near| reported.binary_search(near).is_ok())
    }
}
