//! Puts an automaton together, in any order.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::automaton::{Graph, Label, StateFlags, node, transition_of};
use super::names::{NameTable, StateNames, numbered};
use super::{Automaton, Event, EventId, Layout, StateId, Transition};
use crate::support::{load, parallel};

/// Builds an [`Automaton`].
///
/// ```
/// let mut builder = subobserver::Builder::new();
/// let (idle, busy) = (builder.state("idle"), builder.state("busy"));
/// let start = builder.event("start");
/// builder.set_initial(idle, true);
/// builder.transition(idle, Some(start), busy);
/// assert_eq!(builder.build().transitions().len(), 1);
/// ```
#[derive(Clone, Default)]
pub struct Builder {
    graph: Graph,
    state_names: NameTable,
    /// The last number given to a repeat of each name.
    copies: HashMap<u32, u32>,
    events: Vec<Event>,
    event_names: NameTable,
    probabilities: HashMap<Transition, f64>,
}

impl Builder {
    /// No states and no events.
    pub fn new() -> Self {
        Self::default()
    }

    /// No states, and the alphabet of `automaton` under the same ids.
    pub fn with_alphabet_of(automaton: &Automaton) -> Self {
        Self {
            events: automaton.events.clone(),
            event_names: automaton.event_names.clone(),
            ..Self::default()
        }
    }

    /// Makes room. The counts must be real ones, never those that a file claims.
    pub(crate) fn reserve(&mut self, named_states: usize, transitions: usize) {
        self.graph.reserve_nodes(named_states);
        self.state_names.reserve(named_states);
        self.graph.reserve_edges(transitions);
    }

    /// The state called `name`, which is added if it is new.
    #[inline]
    pub fn state(&mut self, name: &str) -> StateId {
        let (number, new) = self.state_names.intern(name);
        if new {
            self.graph.add_node(StateFlags::default());
        }
        StateId(number)
    }

    /// A new state called `name`, or `name_2`, `name_3`, … if that is taken.
    pub fn fresh_state(&mut self, name: &str) -> StateId {
        let (first, mut new) = self.state_names.intern(name);
        while !new {
            let copy = self.copies.entry(first).or_insert(1);
            *copy += 1;
            new = self.state_names.intern(&numbered(name, *copy)).1;
        }
        self.unnamed_state()
    }

    /// A new state of an automaton that is finished with [`Self::build_named`].
    #[inline]
    pub(crate) fn unnamed_state(&mut self) -> StateId {
        StateId(self.graph.add_node(StateFlags::default()).index() as u32)
    }

    /// Adds `count` such states, and makes room for exactly `transitions`.
    pub(crate) fn add_unnamed_states(&mut self, count: usize, transitions: usize) {
        self.graph.reserve_exact_nodes(count);
        self.graph.reserve_exact_edges(transitions);
        (0..count).for_each(|_| _ = self.unnamed_state());
    }

    /// The state called `name`, if it has been added.
    #[inline]
    pub fn find_state(&self, name: &str) -> Option<StateId> {
        self.state_names.find(name).map(StateId)
    }

    /// [`Self::state`] for a few hundred names, which is faster in a large automaton.
    pub(crate) fn states<'a>(&mut self, names: impl Iterator<Item = &'a str> + Clone) -> Vec<StateId> {
        let numbers = self.state_names.intern_all(names);
        let state = |(number, new)| if new { self.unnamed_state() } else { StateId(number) };
        numbers.into_iter().map(state).collect()
    }

    /// [`Self::find_state`], likewise.
    pub(crate) fn find_states<'a>(
        &self,
        names: impl Iterator<Item = &'a str> + Clone,
    ) -> Vec<Option<StateId>> {
        self.state_names.find_all(names).into_iter().map(|number| number.map(StateId)).collect()
    }

    /// [`Self::transition`], likewise.
    pub(crate) fn transitions(&mut self, transitions: &[Transition]) {
        load(transitions.iter().map(|transition| self.graph[node(transition.target)].marked.into()));
        for &Transition { source, event, target } in transitions {
            self.transition(source, event, target);
        }
    }

    /// Whether there is such a `state`, and it is called `name`.
    #[inline]
    pub(crate) fn is_called(&self, state: StateId, name: &str) -> bool {
        state.index() < self.state_names.list().len() && self.state_names.get(state.0) == name
    }

    /// The number of states so far.
    pub(crate) fn state_count(&self) -> usize {
        self.graph.node_count()
    }

    /// Makes `state` initial, or not.
    #[inline]
    pub fn set_initial(&mut self, state: StateId, initial: bool) {
        self.graph[node(state)].initial = initial;
    }

    /// Marks or unmarks `state`.
    #[inline]
    pub fn set_marked(&mut self, state: StateId, marked: bool) {
        self.graph[node(state)].marked = marked;
    }

    /// The event called `name`, which is added, controllable and observable, if it is new.
    #[inline]
    pub fn event(&mut self, name: &str) -> EventId {
        let (number, new) = self.event_names.intern(name);
        if new {
            self.events.push(Event { name: name.to_owned(), controllable: true, observable: true });
        }
        EventId(number)
    }

    /// An event of another automaton, with its name and flags.
    pub(crate) fn copy_event(&mut self, original: &Event) -> EventId {
        let event = self.event(&original.name);
        self.events[event.index()].clone_from(original);
        event
    }

    /// The event called `name`, with these flags. If it has others already, it is uncontrollable if
    /// either says so and observable likewise, which overstates neither control nor what is hidden.
    pub(crate) fn merge_event(&mut self, name: &str, controllable: bool, observable: bool) -> EventId {
        let known = self.events.len();
        let id = self.event(name);
        let event = &mut self.events[id.index()];
        event.controllable &= controllable;
        event.observable = observable || event.observable && id.index() < known;
        id
    }

    /// The number of events so far.
    pub(crate) fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The event called `name`, if it has been added.
    #[inline]
    pub fn find_event(&self, name: &str) -> Option<EventId> {
        self.event_names.find(name).map(EventId)
    }

    /// Makes `event` controllable, or not.
    pub fn set_controllable(&mut self, event: EventId, controllable: bool) {
        self.events[event.index()].controllable = controllable;
    }

    /// Makes `event` observable, or not.
    pub fn set_observable(&mut self, event: EventId, observable: bool) {
        self.events[event.index()].observable = observable;
    }

    /// Adds a transition, on ε if `event` is `None`. One that is added twice counts once.
    #[inline]
    pub fn transition(&mut self, source: StateId, event: Option<EventId>, target: StateId) -> Transition {
        self.graph.add_edge(node(source), node(target), Label::new(event));
        Transition { source, event, target }
    }

    /// Gives `transition` a probability.
    pub fn set_probability(&mut self, transition: Transition, probability: f64) {
        self.probabilities.insert(transition, probability);
    }

    /// The finished automaton. Ids stay as they were.
    pub fn build(mut self) -> Automaton {
        let names = std::mem::take(&mut self.state_names);
        self.build_named(StateNames::Stored(Arc::new(names)))
    }

    /// The finished automaton, with its states named from outside.
    pub(crate) fn build_named(self, state_names: StateNames) -> Automaton {
        let mut graph = self.graph;
        let (is_tidy, mut first_edge) =
            parallel::both(graph.node_count(), || is_tidy(&graph), || first_edges(&graph));
        if !is_tidy {
            tidy(&mut graph);
            first_edge = first_edges(&graph);
        }
        Automaton {
            graph,
            first_edge,
            state_names,
            events: self.events,
            event_names: self.event_names,
            probabilities: self.probabilities,
            forbidden: Vec::new(),
            layout: Layout::default(),
            name: String::new(),
            annotation: String::new(),
            event_titles: Default::default(),
            unstated: Vec::new(),
        }
    }
}

/// Where each state's edges start once they are sorted by source, and last where they all end.
fn first_edges(graph: &Graph) -> Vec<u32> {
    let mut first_edge = vec![0; graph.node_count() + 1];
    for edge in graph.raw_edges() {
        first_edge[edge.source().index() + 1] += 1;
    }
    for state in 0..graph.node_count() {
        first_edge[state + 1] += first_edge[state];
    }
    first_edge
}

/// Whether the edges are sorted by source, with none repeated.
fn is_tidy(graph: &Graph) -> bool {
    let edges = graph.raw_edges();
    // Computed automata mostly come in this order, which one pass can tell.
    if edges.iter().map(transition_of).is_sorted_by(|a, b| a < b) {
        return true;
    }
    let mut keys = Vec::new();
    edges.is_sorted_by_key(|edge| edge.source())
        && edges.chunk_by(|a, b| a.source() == b.source()).filter(|row| row.len() > 1).all(|row| {
            keys.clear();
            keys.extend(row.iter().map(transition_of).map(|t| (t.event, t.target)));
            keys.sort_unstable();
            keys.windows(2).all(|pair| pair[0] != pair[1])
        })
}

fn tidy(graph: &mut Graph) {
    let mut transitions: Vec<Transition> = graph.raw_edges().iter().map(transition_of).collect();
    transitions.sort_by_key(|transition| transition.source);
    graph.clear_edges();
    let mut seen = HashSet::new();
    for row in transitions.chunk_by(|a, b| a.source == b.source) {
        seen.clear();
        // Clearing costs as much as the capacity, which one long row may have blown up.
        seen.shrink_to(row.len().max(64));
        for transition in row.iter().filter(|&&transition| seen.insert(transition)) {
            graph.add_edge(node(transition.source), node(transition.target), Label::new(transition.event));
        }
    }
}
