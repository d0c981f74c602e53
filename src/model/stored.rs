//! Automata and networks as serde sees them: whole, with their layouts.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::layout::View;
use super::{Automaton, Builder, Curve, Event, EventId, Network, Placement, StateId, Unstated};

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    name: Cow<'a, str>,
    annotation: Cow<'a, str>,
    events: Cow<'a, [Event]>,
    event_titles: Cow<'a, BTreeMap<u32, String>>,
    #[serde(default)]
    unstated: Cow<'a, [Unstated]>,
    /// Each with whether it is initial, marked and forbidden.
    states: Vec<(Cow<'a, str>, [bool; 3], Option<Placement>)>,
    transitions: Vec<StoredTransition>,
    view: View,
}

/// Its source, event and target, its probability, and its curve.
type StoredTransition = (StateId, Option<EventId>, StateId, Option<f64>, Option<Curve>);

impl Serialize for Automaton {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = |state| {
            let flags = [self.is_initial(state), self.is_marked(state), self.is_forbidden(state)];
            (self.state_name(state), flags, self.layout.placement(state))
        };
        let transitions = self.transitions().map(|found| {
            (found.source, found.event, found.target, self.probability(found), self.layout.curve(found))
        });
        let stored = Stored {
            name: self.name().into(),
            annotation: self.annotation().into(),
            events: Cow::Borrowed(&self.events),
            event_titles: Cow::Borrowed(&self.event_titles),
            unstated: Cow::Borrowed(&self.unstated),
            states: self.states().map(state).collect(),
            transitions: transitions.collect(),
            view: self.layout.view,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Automaton {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        let (mut builder, mut layout, mut forbidden) = (Builder::new(), super::Layout::default(), Vec::new());
        stored.events.iter().for_each(|event| _ = builder.copy_event(event));
        for (name, [initial, marked, is_forbidden], placement) in &stored.states {
            let state = builder.fresh_state(name);
            builder.set_initial(state, *initial);
            builder.set_marked(state, *marked);
            forbidden.extend(is_forbidden.then_some(state));
            placement.iter().for_each(|&placement| layout.place(state, placement));
        }
        for (source, event, target, probability, curve) in stored.transitions {
            if source.max(target).index() >= builder.state_count()
                || event.is_some_and(|event| event.index() >= builder.event_count())
            {
                return Err(D::Error::custom(
                    "a transition has a state or an event that the automaton lacks",
                ));
            }
            let transition = builder.transition(source, event, target);
            probability.into_iter().for_each(|probability| builder.set_probability(transition, probability));
            curve.into_iter().for_each(|curve| layout.route(transition, curve));
        }
        layout.view = stored.view;
        let mut automaton = builder.build();
        automaton.set_forbidden(forbidden);
        let (name, annotation) = (stored.name.into(), stored.annotation.into());
        let (event_titles, unstated) = (stored.event_titles.into_owned(), stored.unstated.into_owned());
        Ok(Self { name, annotation, layout, event_titles, unstated, ..automaton })
    }
}

/// The names, the automata, and the order in which their events are numbered.
pub(super) type StoredNetwork = (Vec<String>, Vec<Arc<Automaton>>, Vec<usize>);

impl From<Network> for StoredNetwork {
    fn from(network: Network) -> Self {
        (network.names, network.automata, network.event_order)
    }
}

impl From<StoredNetwork> for Network {
    fn from((names, automata, event_order): StoredNetwork) -> Self {
        let alphabet = super::compose::SharedAlphabet::new(&automata, event_order.iter().copied());
        Self { names, automata, alphabet, event_order }
    }
}
