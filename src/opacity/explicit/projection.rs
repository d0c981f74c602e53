//! What an observer sees of each event: nothing, the event itself, or its mask.

use super::{EPSILON, EventSet, Label, Move, moves_on};
use crate::opacity::Adversary;
use crate::support::{IdVec, Rows};

/// Maps each event to its *observation*: the first of the events that look like it.
#[derive(Clone, Debug)]
pub(crate) struct Projection {
    /// [`EPSILON`] for an event that is not seen.
    observations: IdVec<Label, Label>,
    /// By observation, the events that give it.
    events: Rows<Label, Label>,
}

impl Projection {
    /// What `adversary` sees of these `events`. It misses all others.
    pub fn new(adversary: &Adversary, events: &EventSet) -> Self {
        let visible = events.without(&adversary.hidden);
        let mut observations = Self::from(&visible).observations;
        for mask in &adversary.masks {
            let members = mask.events.iter().map(|&event| Label::from(event));
            let members = members.filter(|&event| visible.contains(event));
            let first = members.clone().min().unwrap_or(EPSILON);
            members.for_each(|event| observations[event] = first);
        }
        Self::of(observations)
    }

    fn of(observations: IdVec<Label, Label>) -> Self {
        let seen = observations.entries().filter(|&(_, &observation)| observation != EPSILON);
        let events =
            Rows::grouped(observations.len(), seen.map(|(event, &observation)| (observation, event)));
        Self { observations, events }
    }

    /// `None` for ε and for an event that is not seen.
    #[inline]
    pub fn observation(&self, event: impl Into<Label>) -> Option<Label> {
        self.observations.get(event.into()).copied().filter(|&observation| observation != EPSILON)
    }

    /// Whether `event` is seen at all.
    #[inline]
    pub fn contains(&self, event: impl Into<Label>) -> bool {
        self.observation(event).is_some()
    }

    /// The events that are seen as `observation`.
    #[inline]
    pub fn events_behind(&self, observation: Label) -> &[Label] {
        &self.events[observation]
    }

    /// The moves of a sorted `row` that are seen as `observation`.
    #[inline]
    pub fn moves_seen_as<'a>(
        &'a self,
        row: &'a [Move],
        observation: Label,
    ) -> impl Iterator<Item = &'a Move> {
        self.events_behind(observation).iter().flat_map(move |&event| moves_on(row, event))
    }

    /// All events, whether they are seen or not.
    pub fn alphabet(&self) -> impl ExactSizeIterator<Item = Label> + use<> {
        self.observations.ids()
    }

    /// The events that are seen at all.
    pub fn events(&self) -> EventSet {
        self.alphabet().map(|event| self.contains(event)).collect()
    }

    /// Whether it sees none but these `events`.
    pub fn is_within(&self, events: &EventSet) -> bool {
        self.events().is_subset(events)
    }

    /// Whether it sees each of `events`, and takes none of them for another event.
    pub fn tells_apart(&self, events: &EventSet) -> bool {
        events.iter().all(|event| self.events_behind(event) == [event])
    }

    /// One that also tells `events` apart.
    pub fn sharpened(&self, events: &EventSet) -> Self {
        let observe = |event| {
            let alike =
                self.observation(event).map_or(&[][..], |observation| self.events_behind(observation));
            let first = alike.iter().copied().find(|&other| !events.contains(other));
            if events.contains(event) { event } else { first.unwrap_or(EPSILON) }
        };
        Self::of(self.alphabet().map(observe).collect())
    }

    /// Adds an event that the model does not have, and that is missed.
    pub fn add_hidden_event(&mut self) -> Label {
        self.events.push_row([]);
        self.observations.push(EPSILON)
    }

    /// Adds an event that the model does not have, and that is seen.
    pub fn add_fresh_event(&mut self) -> Label {
        let event = self.observations.push(self.observations.next_id());
        self.events.push_row([event]);
        event
    }
}

impl PartialEq for Projection {
    fn eq(&self, other: &Self) -> bool {
        self.observations == other.observations
    }
}

/// The natural projection, which has no masks.
impl From<&EventSet> for Projection {
    fn from(visible: &EventSet) -> Self {
        Self::of(
            visible.alphabet().map(|event| if visible.contains(event) { event } else { EPSILON }).collect(),
        )
    }
}
