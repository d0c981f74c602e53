//! A closed loop one state at a time, straight from the components' transitions and the definition of guards.

use crate::model::Network;
use crate::model::dfa::match_events;
use crate::opacity::symbolic::diagram::Tuple;
use crate::opacity::symbolic::{ALWAYS, Guards, Policy, Problem, Variable};
use crate::{Automaton, EventId, StateId};

pub(super) struct Simulator<'a> {
    pub problem: &'a Problem,
    /// All that the supervisors follow. A state of each makes up their *memory*.
    automata: Vec<&'a Automaton>,
    /// For each of the plant's events, the automata that have it, each with its own id for it.
    followers: Vec<Vec<(usize, EventId)>>,
    /// Each with the position of its first variable among the automata. Its estimate follows the last.
    guards: Vec<(&'a Guards, usize)>,
}

/// What the plant can do in one step, or at its start.
pub(super) struct Move {
    pub event: Option<EventId>,
    /// The components that take part, each with the states that it may go to. Each has at least one.
    targets: Vec<(usize, Vec<StateId>)>,
}

impl<'a> Simulator<'a> {
    pub fn new(problem: &'a Problem, supervisors: &'a [Policy]) -> Self {
        let (mut automata, mut all_guards) = (Vec::<&Automaton>::new(), Vec::new());
        for supervisor in supervisors {
            match supervisor {
                Policy::Automaton(automaton) => automata.push(automaton),
                Policy::Guards(guards) => {
                    all_guards.push((&**guards, automata.len()));
                    automata.extend(guards.variables.iter().map(|variable| match variable {
                        &Variable::Component(position) => problem.network().component(position),
                        Variable::Tracker(tracker) => tracker,
                    }));
                    automata.push(&guards.estimates);
                }
            }
        }
        let mut followers = vec![Vec::new(); problem.alphabet().events().len()];
        for (position, automaton) in automata.iter().enumerate() {
            for (own, event) in automaton.events().zip(match_events(automaton, problem.alphabet())) {
                event.into_iter().for_each(|event| followers[event.index()].push((position, own)));
            }
        }
        Self { problem, automata, followers, guards: all_guards }
    }

    fn network(&self) -> &Network {
        self.problem.network()
    }

    /// About how much work it is to find the moves from one state.
    pub fn work_per_state(&self) -> usize {
        self.followers.len() + self.automata.len() + self.network().len()
    }

    /// The way into the initial states, and a tuple to take it from.
    pub fn start(&self) -> (Move, Tuple) {
        let targets =
            self.network().components().map(|component| component.initial_states().collect::<Vec<_>>());
        let start = Move { event: None, targets: targets.enumerate().collect() };
        let first = start.targets.iter().map(|(_, states)| states[0]).collect();
        (start, first)
    }

    /// What the plant, left alone, can do in `state`.
    pub fn moves(&self, state: &[StateId]) -> impl Iterator<Item = Move> {
        let on_events = self.problem.alphabet().events().filter_map(|event| self.move_on(state, event));
        let silent =
            |component| Some(Move { event: None, targets: vec![self.targets(state, component, None)?] });
        on_events.chain((0..state.len()).filter_map(silent))
    }

    fn move_on(&self, state: &[StateId], event: EventId) -> Option<Move> {
        let owners = self.network().owners(event).iter();
        let targets = owners.map(|&(component, own)| self.targets(state, component, Some(own)));
        Some(Move { event: Some(event), targets: targets.collect::<Option<_>>()? })
    }

    fn targets(
        &self,
        state: &[StateId],
        component: usize,
        own: Option<EventId>,
    ) -> Option<(usize, Vec<StateId>)> {
        let transitions = self.network().component(component).transitions_from(state[component]);
        let targets: Vec<_> =
            transitions.filter(|found| found.event == own).map(|found| found.target).collect();
        (!targets.is_empty()).then_some((component, targets))
    }

    pub fn first_memory(&self) -> Tuple {
        self.automata.iter().flat_map(|automaton| automaton.initial_states().take(1)).collect()
    }

    /// The supervisors' memory after `event`, unless one of them disables it.
    pub fn allow(&self, memory: &[StateId], event: Option<EventId>) -> Option<Tuple> {
        let mut memory = memory.to_vec();
        let mut choices = Vec::new();
        for &(position, own) in event.iter().flat_map(|event| &self.followers[event.index()]) {
            let transitions = self.automata[position].transitions_from(memory[position]);
            let mut targets = transitions.filter(|found| found.event == Some(own)).map(|found| found.target);
            memory[position] = targets.next()?;
            choices.extend(targets.map(|target| (position, target)));
        }
        for &(guards, first) in &self.guards {
            let (position, states) = (first + guards.variables.len(), &memory[first..]);
            let others = choices.iter().filter(|choice| choice.0 == position).map(|choice| choice.1);
            memory[position] = [memory[position]].into_iter().chain(others).find_map(|estimate| {
                let lasting = guards.passes_to(estimate).unwrap_or(estimate);
                (holds(guards, estimate, states) && holds(guards, lasting, states)).then_some(lasting)
            })?;
        }
        Some(memory)
    }
}

/// Whether the condition of `estimate` holds, where the variables are in these `states`.
fn holds(guards: &Guards, estimate: StateId, states: &[StateId]) -> bool {
    let mut condition = guards.allowed[estimate.index()];
    while let Some(test) = condition.checked_sub(2).map(|row| &guards.conditions[row]) {
        condition = test.children[states[test.level].index()];
    }
    condition == ALWAYS
}

impl Move {
    /// How many states it can lead to, or `usize::MAX` if they are more.
    pub fn outcomes(&self) -> usize {
        self.targets.iter().map(|(_, states)| states.len()).fold(1, usize::saturating_mul)
    }

    /// Where it leads from `source`, if each component goes to the state that `choose` picks among so many.
    pub fn outcome(&self, source: &[StateId], mut choose: impl FnMut(usize) -> usize) -> Tuple {
        let mut target = source.to_vec();
        self.targets.iter().for_each(|(component, states)| target[*component] = states[choose(states.len())]);
        target
    }

    pub fn can_lead(&self, source: &[StateId], target: &[StateId]) -> bool {
        let is_open = self.targets.iter().all(|(component, states)| states.contains(&target[*component]));
        let takes_part = |component| self.targets.iter().any(|(own, _)| *own == component);
        is_open
            && (0..source.len())
                .all(|component| source[component] == target[component] || takes_part(component))
    }
}
