//! A plant as named components that synchronize on shared events, and its product.

use std::sync::Arc;

use super::compose::{SharedAlphabet, product};
use super::dfa::match_events;
use super::stored::StoredNetwork;
use super::{Automaton, Component, Condition, Event, EventId, Remainder, StateId};
use crate::limits::{LimitReached, Meter};
use crate::support::IdVec;

/// One or more components. Nothing here costs more than they do, but for [`Self::product`].
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(from = "StoredNetwork", into = "StoredNetwork")]
pub(crate) struct Network {
    pub(super) names: Vec<String>,
    /// The product of a network of one is that one, so they are shared.
    pub(super) automata: Vec<Arc<Automaton>>,
    pub(super) alphabet: SharedAlphabet,
    /// The components, in the order in which their events are numbered.
    pub(super) event_order: Vec<usize>,
}

impl Network {
    pub fn new(components: Vec<Component>) -> Self {
        Self::of_shared(
            components.into_iter().map(|component| (component.name, Arc::new(component.automaton))),
        )
    }

    /// Of automata that others hold too, each with its name.
    pub fn of_shared(components: impl Iterator<Item = (String, Arc<Automaton>)>) -> Self {
        let (names, automata): (_, Vec<_>) = components.unzip();
        let alphabet = SharedAlphabet::new(&automata, 0..automata.len());
        Self { event_order: (0..automata.len()).collect(), names, automata, alphabet }
    }

    /// Numbers the events as if the components had been given in the order of their names.
    pub fn number_events_by_component_name(&mut self) {
        self.event_order.sort_by_key(|&component| &self.names[component]);
        self.alphabet = SharedAlphabet::new(&self.automata, self.event_order.iter().copied());
    }

    /// The same, with new `events` that can occur anywhere and change nothing. Ids stay as they were.
    pub fn with_self_loops(&self, events: &[Event], meter: &Meter) -> Result<Self, LimitReached> {
        let mut network = self.clone();
        if let Some(&last) = self.event_order.last() {
            network.automata[last] = Arc::new(self.automata[last].with_self_loops(events, meter)?);
        }
        network.alphabet = SharedAlphabet::new(&network.automata, self.event_order.iter().copied());
        Ok(network)
    }

    /// The network of only these `components`, with each event as controllable as it is here.
    pub fn part(&self, components: &[usize]) -> Self {
        let members = components.iter().map(|&at| (self.names[at].clone(), Arc::clone(&self.automata[at])));
        let mut part = Self::of_shared(members);
        for (own, event) in part.alphabet().events().zip(match_events(part.alphabet(), self.alphabet())) {
            let is_forced = event.is_some_and(|event| !self.alphabet().event(event).controllable);
            if is_forced && part.alphabet().event(own).controllable {
                part.set_controllable(own, false);
            }
        }
        part
    }

    /// The components that take part in any event of `model`, some perhaps more than once.
    pub fn partners_of(&self, model: &Automaton) -> impl Iterator<Item = usize> {
        let events = match_events(model, self.alphabet()).into_iter().flatten();
        events.flat_map(|event| self.owners(event)).map(|&(owner, _)| owner)
    }

    pub fn len(&self) -> usize {
        self.automata.len()
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn component(&self, position: usize) -> &Automaton {
        &self.automata[position]
    }

    pub fn shared_component(&self, position: usize) -> &Arc<Automaton> {
        &self.automata[position]
    }

    pub fn components(&self) -> impl Iterator<Item = &Automaton> + Clone {
        self.automata.iter().map(Arc::as_ref)
    }

    /// An automaton without states, which has the product's title, and its events under the same ids.
    pub fn alphabet(&self) -> &Automaton {
        &self.alphabet.events
    }

    /// The components that take part in `event`, each with its own id for it.
    pub fn owners(&self, event: EventId) -> &[(usize, EventId)] {
        &self.alphabet.owners[event.index()]
    }

    pub fn set_controllable(&mut self, event: EventId, controllable: bool) {
        self.alphabet.events.set_controllable(event, controllable);
        for &(component, own) in &self.alphabet.owners[event.index()] {
            Arc::make_mut(&mut self.automata[component]).set_controllable(own, controllable);
        }
    }

    /// The automaton of a network that has only one.
    pub fn only_component_mut(&mut self) -> Option<&mut Automaton> {
        match &mut self.automata[..] {
            [only] => Some(Arc::make_mut(only)),
            _ => None,
        }
    }

    /// The reachable part of the parallel composition. A single component is kept whole.
    pub fn product(&self, meter: &Meter) -> Result<GlobalStates, LimitReached> {
        if let [only] = &self.automata[..] {
            return Ok(GlobalStates {
                automaton: Arc::clone(only),
                tuples: IdVec::default(),
                remainders: Vec::new(),
            });
        }
        self.product_from(|_| true, meter)
    }

    /// As much of the product as can be reached if only the tuples that pass `is_expanded` have transitions.
    pub fn product_from(
        &self,
        is_expanded: impl Fn(&[StateId]) -> bool,
        meter: &Meter,
    ) -> Result<GlobalStates, LimitReached> {
        let (automaton, tuples) = product(&self.automata, &self.alphabet, is_expanded, meter)?;
        Ok(GlobalStates { automaton: Arc::new(automaton), tuples, remainders: Vec::new() })
    }
}

/// States of a network as one automaton, which knows the tuple that each stands for: those of the whole
/// product, of the part that a supervisor visits, or of an [`Excerpt`](super::Excerpt).
#[derive(Clone)]
pub(crate) struct GlobalStates {
    pub automaton: Arc<Automaton>,
    /// By state, the state of each component. It is empty for a network of one.
    pub(super) tuples: IdVec<StateId, Vec<StateId>>,
    /// Only an [`Excerpt`](super::Excerpt) has any.
    pub(super) remainders: Vec<Remainder>,
}

impl GlobalStates {
    /// Where `component` is when the network is in `state`.
    pub fn local_state(&self, state: StateId, component: usize) -> StateId {
        self.tuples.get(state).map_or(state, |tuple| tuple[component])
    }

    /// Whether some set of these states is not listed whole.
    pub fn is_abridged(&self) -> bool {
        !self.remainders.is_empty()
    }

    /// The states that `id` stands for, if it is not one state.
    pub fn remainder(&self, id: StateId) -> Option<&Remainder> {
        self.remainders.get(Remainder::from_far_end(id.0) as usize)
    }

    /// The state of each component in `state`, in a network of this many `components`.
    pub fn tuple(&self, state: StateId, components: usize) -> Vec<StateId> {
        (0..components).map(|component| self.local_state(state, component)).collect()
    }

    /// The product of [`Network::with_self_loops`].
    pub fn with_self_loops(&self, events: &[Event], meter: &Meter) -> Result<Self, LimitReached> {
        Ok(Self { automaton: Arc::new(self.automaton.with_self_loops(events, meter)?), ..self.clone() })
    }

    pub fn has_tuples(&self) -> bool {
        !self.tuples.is_empty()
    }

    /// The states in which `condition` holds, in order.
    pub fn states_where(&self, condition: &Condition, meter: &Meter) -> Result<Vec<StateId>, LimitReached> {
        let mut states = Vec::new();
        for state in self.automaton.states() {
            meter.work(1)?;
            if condition.holds(&|component| self.local_state(state, component)) {
                states.push(state);
            }
        }
        Ok(states)
    }
}
