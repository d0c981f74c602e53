//! A finite automaton with named states and events.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use hashbrown::HashMap;
use petgraph::graph::{DiGraph, Edge, NodeIndex};

use super::names::{NameTable, StateNames};
use super::{EventId, Layout, StateId, Unstated};

/// A letter of the alphabet.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// Unique within its automaton.
    pub name: String,
    /// Whether a supervisor may disable it.
    pub controllable: bool,
    /// Whether it is seen when it occurs.
    pub observable: bool,
}

/// A move from one state to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transition {
    /// The state that it leaves.
    pub source: StateId,
    /// Its event, or `None` for ε.
    pub event: Option<EventId>,
    /// The state that it enters.
    pub target: StateId,
}

#[derive(Clone, Copy, Default)]
pub(super) struct StateFlags {
    pub initial: bool,
    pub marked: bool,
}

/// An `Option<EventId>` in four bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Label(u32);

impl Label {
    const EPSILON: Self = Self(u32::MAX);

    pub fn new(event: Option<EventId>) -> Self {
        event.map_or(Self::EPSILON, |event| Self(event.0))
    }

    fn event(self) -> Option<EventId> {
        (self != Self::EPSILON).then_some(EventId(self.0))
    }
}

pub(super) type Graph = DiGraph<StateFlags, Label>;

pub(super) fn node(state: StateId) -> NodeIndex {
    NodeIndex::new(state.index())
}

#[inline]
pub(super) fn transition_of(edge: &Edge<Label>) -> Transition {
    Transition {
        source: StateId(edge.source().index() as u32),
        event: edge.weight.event(),
        target: StateId(edge.target().index() as u32),
    }
}

/// A finite automaton: possibly nondeterministic, with ε moves and any number of initial states.
///
/// Names are unique and no transition occurs twice. States, events and the transitions of each
/// state keep the order in which they were given to the [`Builder`](super::Builder).
///
/// A method that takes an id panics if the id is out of this automaton's range.
#[derive(Clone)]
pub struct Automaton {
    /// Its edges are sorted by source.
    pub(super) graph: Graph,
    /// Where each state's edges start, and last where they all end.
    pub(super) first_edge: Vec<u32>,
    pub(super) state_names: StateNames,
    pub(super) events: Vec<Event>,
    pub(super) event_names: NameTable,
    pub(super) probabilities: HashMap<Transition, f64>,
    /// Sorted.
    pub(super) forbidden: Vec<StateId>,
    pub(super) layout: Layout,
    pub(super) name: String,
    pub(super) annotation: String,
    /// What a comment in its file calls the events that it has by number.
    pub(crate) event_titles: BTreeMap<u32, String>,
    /// By event. Those beyond its end have both flags stated.
    pub(crate) unstated: Vec<Unstated>,
}

impl Automaton {
    /// The model's title, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Free text about the model, which may be empty.
    pub fn annotation(&self) -> &str {
        &self.annotation
    }

    /// The model's drawing, which may be partial or empty.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// All states, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.graph.node_count() as u32).map(StateId)
    }

    /// The initial states, in order.
    pub fn initial_states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.states().filter(|&state| self.is_initial(state))
    }

    /// The marked states, in order.
    pub fn marked_states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.states().filter(|&state| self.is_marked(state))
    }

    /// Whether a run may start in `state`.
    #[inline]
    pub fn is_initial(&self, state: StateId) -> bool {
        self.graph[node(state)].initial
    }

    /// Whether `state` is marked.
    #[inline]
    pub fn is_marked(&self, state: StateId) -> bool {
        self.graph[node(state)].marked
    }

    /// The states that must never be reached, in order. Supremica's files have them.
    pub fn forbidden_states(&self) -> &[StateId] {
        &self.forbidden
    }

    /// Whether `state` must never be reached.
    #[inline]
    pub fn is_forbidden(&self, state: StateId) -> bool {
        self.forbidden.binary_search(&state).is_ok()
    }

    /// The name of `state`. Computed automata spell their names on demand.
    #[inline]
    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        self.state_names.get(state.0)
    }

    /// Appends the name of `state` to `out`, which spares a loop over all states its allocations.
    #[inline]
    pub(crate) fn append_state_name(&self, state: StateId, out: &mut String) {
        self.state_names.append(state.0, out);
    }

    /// The state called `name`. On a computed automaton this searches all states.
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        match &self.state_names {
            StateNames::Stored(table) => table.find(name).map(StateId),
            _ => self.states().find(|&state| self.state_name(state) == name),
        }
    }

    /// The whole alphabet, in order, with events that are on no transition.
    pub fn events(&self) -> impl ExactSizeIterator<Item = EventId> + Clone + use<> {
        (0..self.events.len() as u32).map(EventId)
    }

    /// The events that are on no transition.
    pub(crate) fn unused_events(&self) -> Vec<EventId> {
        let mut is_used = vec![false; self.events.len()];
        self.transitions().filter_map(|found| found.event).for_each(|event| is_used[event.index()] = true);
        self.events().filter(|event| !is_used[event.index()]).collect()
    }

    /// The name and flags of `event`.
    #[inline]
    pub fn event(&self, event: EventId) -> &Event {
        &self.events[event.index()]
    }

    /// The event called `name`.
    pub fn find_event(&self, name: &str) -> Option<EventId> {
        self.event_names.find(name).map(EventId)
    }

    /// All transitions, by source.
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = Transition> + Clone {
        self.graph.raw_edges().iter().map(transition_of)
    }

    /// The transitions that leave `state`.
    #[inline]
    pub fn transitions_from(&self, state: StateId) -> impl ExactSizeIterator<Item = Transition> + Clone {
        let edges = self.first_edge[state.index()] as usize..self.first_edge[state.index() + 1] as usize;
        self.graph.raw_edges()[edges].iter().map(transition_of)
    }

    /// The probability of `transition`, if the model gives one.
    #[inline]
    pub fn probability(&self, transition: Transition) -> Option<f64> {
        self.probabilities.get(&transition).copied()
    }

    /// Whether any transition has a probability.
    pub fn has_probabilities(&self) -> bool {
        !self.probabilities.is_empty()
    }

    /// Whether there is at most one initial state, no ε, and no choice of target for an event.
    pub fn is_deterministic(&self) -> bool {
        let mut last_source = vec![None; self.events.len()];
        self.initial_states().count() <= 1
            && self.transitions().all(|Transition { source, event, .. }| {
                event.is_some_and(|event| last_source[event.index()].replace(source) != Some(source))
            })
    }

    /// Sets the title.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// Sets the free text about the model.
    pub fn set_annotation(&mut self, annotation: impl Into<String>) {
        self.annotation = annotation.into();
    }

    /// Replaces the drawing.
    pub fn set_layout(&mut self, layout: Layout) {
        self.layout = layout;
    }

    /// Makes `state` initial, or not.
    pub fn set_initial(&mut self, state: StateId, initial: bool) {
        self.graph[node(state)].initial = initial;
    }

    /// Marks or unmarks `state`.
    pub fn set_marked(&mut self, state: StateId, marked: bool) {
        self.graph[node(state)].marked = marked;
    }

    /// Makes these the forbidden states.
    pub fn set_forbidden(&mut self, mut states: Vec<StateId>) {
        states.sort_unstable();
        states.dedup();
        assert!(
            states.last().is_none_or(|last| last.index() < self.states().len()),
            "there is no such state"
        );
        self.forbidden = states;
    }

    /// Makes `event` controllable, or not.
    pub fn set_controllable(&mut self, event: EventId, controllable: bool) {
        self.events[event.index()].controllable = controllable;
        if let Some(unstated) = self.unstated.get_mut(event.index()) {
            unstated.controllable = false;
        }
    }

    /// Makes `event` observable, or not.
    pub fn set_observable(&mut self, event: EventId, observable: bool) {
        self.events[event.index()].observable = observable;
        if let Some(unstated) = self.unstated.get_mut(event.index()) {
            unstated.observable = false;
        }
    }

    /// Adds `event` to the alphabet, on no transition, unless it is there.
    pub(crate) fn add_event(&mut self, event: &Event) {
        if self.event_names.intern(&event.name).1 {
            self.events.push(event.clone());
        }
    }

    /// Gives each event the name that `new_names` has for it, if any. The names must stay distinct.
    pub(crate) fn rename_events(&mut self, new_names: &HashMap<String, String>) {
        self.event_names = NameTable::default();
        for Event { name, .. } in &mut self.events {
            if let Some(new) = new_names.get(name) {
                name.clone_from(new);
            }
            self.event_names.intern(name);
        }
    }

    /// Renames the states `0`, `1`, `2`, … in order.
    pub fn number_states(&mut self) {
        self.state_names = StateNames::numbers();
    }

    /// Makes just these `states`, which are sorted, the initial ones.
    pub(crate) fn set_initial_states(&mut self, states: &[StateId]) {
        self.states().for_each(|state| self.set_initial(state, states.binary_search(&state).is_ok()));
    }

    pub(crate) fn set_state_names(&mut self, names: StateNames) {
        self.state_names = names;
    }

    pub(crate) fn state_names(&self) -> &StateNames {
        &self.state_names
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Automaton {:?} over {:?}", self.name, self.events)?;
        for state in self.states() {
            let initial = if self.is_initial(state) { "initial " } else { "" };
            let marked = if self.is_marked(state) { "marked " } else { "" };
            write!(f, "  {initial}{marked}{:?}:", self.state_name(state))?;
            for Transition { event, target, .. } in self.transitions_from(state) {
                let event = event.map_or("ε", |event| &self.event(event).name);
                write!(f, " {event} → {:?};", self.state_name(target))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
