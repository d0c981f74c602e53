//! Free events, which an automaton lets occur at any time without a change of state.

use super::names::StateNames;
use super::{Automaton, Builder, Event, EventId};
use crate::limits::{LimitReached, Meter};

impl Automaton {
    /// The one state, numbered and marked, that changes nothing in a parallel composition.
    pub(crate) fn without_events() -> Self {
        let mut builder = Builder::new();
        let only = builder.unnamed_state();
        builder.set_initial(only, true);
        builder.set_marked(only, true);
        builder.build_named(StateNames::numbers())
    }

    /// The same, with a self-loop at every state for each of `events` that it lacks. Ids stay as they were.
    pub(crate) fn with_self_loops(&self, events: &[Event], meter: &Meter) -> Result<Self, LimitReached> {
        let mut builder = Builder::with_alphabet_of(self);
        let mut added = Vec::new();
        for event in events.iter().filter(|event| self.find_event(&event.name).is_none()) {
            let id = builder.event(&event.name);
            builder.set_controllable(id, event.controllable);
            builder.set_observable(id, event.observable);
            added.push(id);
        }
        for state in self.states() {
            builder.unnamed_state();
            builder.set_initial(state, self.is_initial(state));
            builder.set_marked(state, self.is_marked(state));
        }
        for state in self.states() {
            let own = self.transitions_from(state).map(|found| (found.event, found.target));
            meter.work(own.len() + added.len())?;
            for (event, target) in own.chain(added.iter().map(|&event| (Some(event), state))) {
                builder.transition(state, event, target);
            }
        }
        let mut widened = builder.build_named(self.state_names().clone());
        widened.set_name(self.name());
        widened.set_layout(self.layout().clone());
        widened.set_forbidden(self.forbidden_states().to_vec());
        Ok(widened)
    }

    /// The same without its free events, if it has any. In a parallel composition it does the same.
    pub(crate) fn without_free_events(&self) -> Option<Self> {
        let mut loops = vec![Some(0); self.events().len()];
        for found in self.transitions() {
            let Some(count) = found.event.map(|event| &mut loops[event.index()]) else { continue };
            *count = count.filter(|_| found.source == found.target).map(|count| count + 1);
        }
        let is_free = |event: EventId| loops[event.index()] == Some(self.states().len());
        self.events().find(|&event| is_free(event))?;

        let mut builder = Builder::new();
        let own = |event| (!is_free(event)).then(|| builder.copy_event(self.event(event)));
        let own: Vec<_> = self.events().map(own).collect();
        for state in self.states() {
            builder.unnamed_state();
            builder.set_initial(state, self.is_initial(state));
        }
        for found in self.transitions().filter(|found| !found.event.is_some_and(is_free)) {
            builder.transition(found.source, found.event.and_then(|event| own[event.index()]), found.target);
        }
        Some(builder.build_named(self.state_names().clone()))
    }
}
