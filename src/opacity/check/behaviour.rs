//! The runs of a plant, alone or composed with a supervisor or a specification.

use hashbrown::HashSet;

use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::model::names::StateNames;
use crate::opacity::Run;
use crate::support::{BreadthFirst, Id, IdVec, Numbering, Rows, id_type};
use crate::{Automaton, Builder, EventId, StateId, Transition};

id_type! {
    /// A state of a [`Behaviour`].
    pub(crate) struct Node;
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub event: Option<EventId>,
    pub target: Node,
}

/// Nodes and edges, wherever they are stored.
pub(super) trait Graph: Sync {
    fn node_count(&self) -> usize;

    fn edges(&self, node: Node) -> impl ExactSizeIterator<Item = Edge>;
}

impl Graph for Rows<Node, Edge> {
    fn node_count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn edges(&self, node: Node) -> impl ExactSizeIterator<Item = Edge> {
        self[node].iter().copied()
    }
}

impl Graph for Automaton {
    fn node_count(&self) -> usize {
        self.states().len()
    }

    #[inline]
    fn edges(&self, node: Node) -> impl ExactSizeIterator<Item = Edge> {
        self.transitions_from(node.cast())
            .map(|found| Edge { event: found.event, target: found.target.cast() })
    }
}

/// A graph whose paths are runs of the plant.
pub(crate) struct Behaviour {
    /// The state that the plant is in.
    pub plant_states: IdVec<Node, StateId>,
    pub initial: Vec<Node>,
    pub edges: Rows<Node, Edge>,
    pub(super) marked: IdVec<Node, bool>,
}

/// A move of the plant that the monitor does not allow.
pub(super) struct Refused {
    pub state: Node,
    pub event: EventId,
    pub target: StateId,
}

/// The product of a behaviour with a monitor: a supervisor or a specification.
pub(super) struct Monitored<'a> {
    /// Marked as it was without the monitor.
    pub behaviour: Behaviour,
    /// Nearest to the start first.
    pub refusals: Vec<Refused>,
    pub monitor: Dfa<'a>,
    pub monitor_states: IdVec<Node, DfaState>,
}

impl Behaviour {
    pub fn of(plant: &Automaton) -> Self {
        Self {
            plant_states: plant.states().collect(),
            initial: plant.initial_states().map(Id::cast).collect(),
            edges: plant.states().map(|state| plant.edges(state.cast())).collect(),
            marked: plant.states().map(|state| plant.is_marked(state)).collect(),
        }
    }

    /// The runs whose events `automaton` allows. It has no say on events outside its alphabet.
    pub(super) fn product_with<'a>(
        &self,
        plant: &Automaton,
        automaton: &'a Automaton,
        meter: &'a Meter,
    ) -> Result<Monitored<'a>, LimitReached> {
        self.product(plant, automaton, |_, state| [state], meter)
    }

    /// The same runs, with a `supervisor` that commits itself at each nondeterministic choice, as it does
    /// when it runs. It refuses an event if no ε moves lead from its state to one that allows it.
    pub(super) fn under<'a>(
        &self,
        plant: &Automaton,
        supervisor: &'a Automaton,
        meter: &'a Meter,
    ) -> Result<Monitored<'a>, LimitReached> {
        self.product(plant, supervisor, Dfa::split, meter)
    }

    /// The closed loop of [`Self::under`].
    pub fn supervised(
        &self,
        plant: &Automaton,
        supervisor: &Automaton,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        Ok(self.under(plant, supervisor, meter)?.behaviour)
    }

    /// With the nodes as its states, and the events of `plant`.
    pub fn to_automaton(&self, plant: &Automaton) -> Automaton {
        let mut builder = Builder::with_alphabet_of(plant);
        builder.add_unnamed_states(self.edges.len(), self.edges.items().len());
        self.initial.iter().for_each(|node| builder.set_initial(node.cast(), true));
        for (node, edges) in self.edges.iter() {
            edges.iter().for_each(|edge| _ = builder.transition(node.cast(), edge.event, edge.target.cast()));
        }
        builder.build_named(StateNames::numbers())
    }

    /// `choices` gives the states that the monitor may take in place of the one that it has come to.
    fn product<'a, Choices: IntoIterator<Item = DfaState>>(
        &self,
        plant: &Automaton,
        automaton: &'a Automaton,
        choices: impl Fn(&mut Dfa<'a>, DfaState) -> Choices,
        meter: &'a Meter,
    ) -> Result<Monitored<'a>, LimitReached> {
        let shared = match_events(plant, automaton);
        let mut monitor = Dfa::new(automaton, meter);
        let mut states = Numbering::default();
        let mut initial = Vec::new();
        for start in monitor.initial().into_iter().flat_map(|start| choices(&mut monitor, start)) {
            meter.work(self.initial.len())?;
            initial.extend(self.initial.iter().map(|&state| -> Node { states.number((state, start)) }));
        }
        let (mut edges, mut refusals) = (Rows::default(), Vec::new());
        while let Some(&(state, monitor_state)) = states.get(edges.len()) {
            meter.work(self.edges[state].len())?;
            for &Edge { event, target } in &self.edges[state] {
                let next = match event.and_then(|event| shared[event.index()]) {
                    Some(own) => monitor.step(monitor_state, own),
                    None => Some(monitor_state),
                };
                match next {
                    Some(next) => {
                        for next in choices(&mut monitor, next) {
                            edges.push(Edge { event, target: states.number((target, next)) });
                        }
                    }
                    None => refusals.extend(event.map(|event| Refused {
                        state: edges.next_id(),
                        event,
                        target: self.plant_states[target],
                    })),
                }
            }
            edges.end_row();
        }
        let states = states.into_values();
        let behaviour = Self {
            plant_states: states.iter().map(|&(state, _)| self.plant_states[state]).collect(),
            marked: states.iter().map(|&(state, _)| self.marked[state]).collect(),
            initial,
            edges,
        };
        Ok(Monitored {
            behaviour,
            refusals,
            monitor,
            monitor_states: states.iter().map(|state| state.1).collect(),
        })
    }

    /// A shortest run after which no marked state can be reached.
    pub(super) fn blocking_run(&self) -> Option<Run> {
        let backward =
            self.edges.iter().flat_map(|(source, row)| row.iter().map(move |edge| (edge.target, source)));
        let sources = Rows::grouped(self.edges.len(), backward);
        let mut coaccessible = self.marked.clone();
        let mut stack: Vec<Node> =
            self.marked.entries().filter(|&(_, &marked)| marked).map(|(state, _)| state).collect();
        while let Some(state) = stack.pop() {
            stack.extend(
                sources[state].iter().filter(|&&source| !std::mem::replace(&mut coaccessible[source], true)),
            );
        }
        self.shortest_run(|state| !coaccessible[state])
    }

    /// A shortest run that ends with the plant in one of `states`.
    pub(super) fn run_into(&self, states: &HashSet<StateId>) -> Option<Run> {
        self.shortest_run(|state| states.contains(&self.plant_states[state]))
    }

    /// A shortest run to a state that passes `goal`.
    fn shortest_run(&self, goal: impl Fn(Node) -> bool) -> Option<Run> {
        let mut search = BreadthFirst::new(self.initial.iter().copied());
        while let Some(state) = search.next() {
            if goal(state) {
                let (start, steps) = search.path();
                return Some(self.run(start, steps.into_iter().map(|(edge, _)| edge)));
            }
            self.edges[state].iter().for_each(|&edge| search.reach(edge, edge.target));
        }
        None
    }

    /// The run of the plant that a path from `start` stands for.
    pub(super) fn run(&self, start: Node, edges: impl Iterator<Item = Edge>) -> Run {
        let steps = edges.map(|edge| (edge.event, self.plant_states[edge.target]));
        Run::along(self.plant_states[start], steps)
    }
}

impl Monitored<'_> {
    /// A shortest run up to the refused move.
    pub fn run_to(&self, refused: &Refused) -> Option<Run> {
        self.behaviour.shortest_run(|state| state == refused.state)
    }

    /// The same, with the refused move at its end.
    pub fn run_through(&self, refused: &Refused) -> Option<Run> {
        let mut run = self.run_to(refused)?;
        run.transitions.push(Transition {
            source: run.end(),
            event: Some(refused.event),
            target: refused.target,
        });
        Some(run)
    }

    pub fn marked_by_both(mut self) -> Behaviour {
        for (marked, &state) in self.behaviour.marked.iter_mut().zip(self.monitor_states.iter()) {
            *marked &= self.monitor.is_marked(state);
        }
        self.behaviour
    }
}
