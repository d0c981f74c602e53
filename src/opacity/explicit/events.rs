//! What moves are labelled with, and parts of the alphabet.

use crate::support::{Id, IdVec, id_type};
use crate::{Automaton, EventId};

id_type! {
    /// An event of the model, a [fresh one](super::Projection::add_fresh_event), or [`EPSILON`].
    pub(crate) struct Label;
}

/// The label of an ε move. It sorts last and is in no [`EventSet`], so nobody sees it and nobody controls it.
pub(crate) const EPSILON: Label = Label(u32::MAX);

impl Label {
    /// The model's event, or `None` for ε.
    #[inline]
    pub fn event(self) -> Option<EventId> {
        (self != EPSILON).then(|| self.cast())
    }
}

impl From<EventId> for Label {
    #[inline]
    fn from(event: EventId) -> Self {
        event.cast()
    }
}

impl From<Option<EventId>> for Label {
    #[inline]
    fn from(event: Option<EventId>) -> Self {
        event.map_or(EPSILON, Self::from)
    }
}

/// A part of the alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct EventSet(IdVec<Label, bool>);

impl EventSet {
    /// The events of `model` that pass `test`.
    pub fn of(model: &Automaton, test: impl FnMut(EventId) -> bool) -> Self {
        Self(model.events().map(test).collect())
    }

    /// The events of `model` that are not `excluded`.
    pub fn all_but(model: &Automaton, excluded: &[EventId]) -> Self {
        Self::of(model, |_| true).without(excluded)
    }

    /// The events of this set that are not `excluded`.
    pub fn without(&self, excluded: &[EventId]) -> Self {
        let mut set = self.clone();
        excluded.iter().for_each(|&event| set.0[event.into()] = false);
        set
    }

    /// The events of the same alphabet that pass `test`.
    pub fn with(&self, test: impl FnMut(Label) -> bool) -> Self {
        Self(self.alphabet().map(test).collect())
    }

    /// All events, whether they are in the set or not.
    pub fn alphabet(&self) -> impl ExactSizeIterator<Item = Label> + use<> {
        self.0.ids()
    }

    #[inline]
    pub fn contains(&self, event: impl Into<Label>) -> bool {
        self.0.get(event.into()) == Some(&true)
    }

    pub fn iter(&self) -> impl Iterator<Item = Label> {
        self.alphabet().filter(|&event| self.contains(event))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|event| other.contains(event))
    }
}

impl FromIterator<bool> for EventSet {
    fn from_iter<Flags: IntoIterator<Item = bool>>(flags: Flags) -> Self {
        Self(flags.into_iter().collect())
    }
}
