//! The data of a page. `tables.d.ts` has the same types for its script.
//!
//! States, events and rows go by their positions.

use std::collections::BTreeMap;

use serde::Serialize;

use super::control::Control;
use super::{MOST_ENTRIES, too_large};
use crate::figure::Style;
use crate::forms::illustration::secret_states;
use crate::limits::Meter;
use crate::message::Result;
use crate::opacity::{self, Problem};
use crate::report::Words;
use crate::{Automaton, EventId, Limits, StateId, Transition};

#[derive(Serialize)]
pub(super) struct Tables {
    title: String,
    /// In words.
    problem: String,
    events: Vec<Event>,
    components: Vec<Component>,
    states: Vec<State>,
    initial: Vec<usize>,
    adversaries: Vec<Adversary>,
    uncontrolled: Mode,
    supervisor: Option<Supervisor>,
    pub diagrams: Vec<Diagram>,
}

#[derive(Serialize)]
struct Event {
    name: String,
    controllable: bool,
}

#[derive(Serialize)]
struct Component {
    name: String,
    states: Vec<String>,
}

/// An event, or `None` for ε, and the state that it leads to.
type Move = (Option<usize>, usize);

#[derive(Serialize)]
struct State {
    name: String,
    /// The state of each component.
    parts: Vec<usize>,
    secret: bool,
    forbidden: bool,
    moves: Vec<Move>,
}

#[derive(Serialize)]
struct Adversary {
    name: String,
    hidden: Vec<usize>,
    /// What it sees of each event that is in a mask.
    masks: BTreeMap<usize, String>,
}

/// What the adversaries learn, with or without the supervisor.
#[derive(Serialize)]
struct Mode {
    /// A table for each adversary.
    beliefs: Vec<Vec<Belief>>,
    leak: Option<Leak>,
    /// The first thing that is wrong, in words that follow "the supervisor".
    fault: Option<&'static str>,
}

#[derive(Serialize)]
struct Belief {
    estimate: Vec<usize>,
    /// The states that each component has in it.
    parts: Vec<Vec<usize>>,
    reveals: bool,
    moves: BTreeMap<usize, u32>,
}

#[derive(Serialize)]
struct Leak {
    start: usize,
    moves: Vec<Move>,
    text: String,
}

#[derive(Serialize)]
struct Supervisor {
    states: Vec<ControlState>,
    excuse: String,
    mode: Mode,
}

#[derive(Serialize)]
pub(super) struct ControlState {
    pub name: String,
    /// The states of the diagram that it stands for.
    pub nodes: Vec<usize>,
    /// By event. One that is missing is disabled.
    pub moves: BTreeMap<usize, u32>,
    pub reasons: BTreeMap<usize, Reason>,
}

#[derive(Clone, Serialize)]
pub(super) struct Reason {
    pub text: String,
    /// The events that the text takes to have led here.
    pub after: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct Diagram {
    pub title: String,
    pub subject: Subject,
    pub svg: Option<String>,
    /// Why there is no SVG.
    pub excuse: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Subject {
    Plant,
    Supervisor,
    #[serde(untagged)]
    Component(usize),
}

impl Tables {
    /// All but the diagrams.
    pub fn new(
        words: Words,
        problem: &Problem,
        control: Option<&Control>,
        style: &Style,
        limits: &Limits,
    ) -> Result<Self> {
        let (plant, network, spell) = (problem.plant, words.network(), |name: &str| style.spell(name));
        let event = |event| Event {
            name: spell(&plant.event(event).name),
            controllable: plant.event(event).controllable,
        };
        let component = |(name, automaton): (&String, &Automaton)| Component {
            name: name.clone(),
            states: automaton.states().map(|state| spell(&automaton.state_name(state))).collect(),
        };
        let secret = secret_states(problem);
        let state = |state| State {
            name: spell(&plant.state_name(state)),
            parts: positions(&words.projections(&[state]).concat()),
            secret: secret.binary_search(&state).is_ok(),
            forbidden: problem.forbidden.binary_search(&state).is_ok(),
            moves: plant.transitions_from(state).map(as_move).collect(),
        };
        let adversary = |(position, adversary): (usize, &opacity::Adversary)| Adversary {
            name: words.adversary(position),
            hidden: adversary.hidden.iter().copied().map(EventId::index).collect(),
            masks: (adversary.masks.iter())
                .flat_map(|mask| mask.events.iter().map(|event| (event.index(), spell(&mask.name))))
                .collect(),
        };
        let supervisor = |control: &Control| -> Result<_> {
            Ok(Supervisor {
                states: control.table(plant, spell, &Meter::new(limits))?,
                excuse: control.excuse.clone(),
                mode: Mode::new(words, problem, Some(&control.automaton), style, limits)?,
            })
        };
        Ok(Self {
            title: Some(plant.name())
                .filter(|name| !name.is_empty())
                .map_or_else(|| words.component_list(), Into::into),
            problem: spell(&words.of_problem().restatement()),
            events: plant.events().map(event).collect(),
            components: network.names().iter().zip(network.components()).map(component).collect(),
            states: plant.states().map(state).collect(),
            initial: plant.initial_states().map(StateId::index).collect(),
            adversaries: problem.adversaries.iter().enumerate().map(adversary).collect(),
            uncontrolled: Mode::new(words, problem, None, style, limits)?,
            supervisor: control.map(supervisor).transpose()?,
            diagrams: Vec::new(),
        })
    }
}

impl Mode {
    fn new(
        words: Words,
        problem: &Problem,
        supervisor: Option<&Automaton>,
        style: &Style,
        limits: &Limits,
    ) -> Result<Self> {
        let tables = opacity::beliefs(problem, supervisor, MOST_ENTRIES, &Meter::new(limits))?;
        let tables = tables.ok_or_else(|| {
            too_large("the adversary's estimates have", MOST_ENTRIES, "states and moves in all")
        })?;
        let belief = |opacity::Belief { estimate, reveals, moves }| Belief {
            parts: words.projections(&estimate).iter().map(|states| positions(states)).collect(),
            estimate: positions(&estimate),
            reveals,
            moves: moves.into_iter().map(|(event, row)| (event.index(), row)).collect(),
        };
        let leak = |leak: &opacity::Leak| Leak {
            start: leak.run.start.index(),
            moves: leak.run.transitions.iter().copied().map(as_move).collect(),
            text: style.spell(&format!(
                "Now {} is sure that {}.",
                words.adversary(leak.adversary),
                words.what_is_learnt(leak)
            )),
        };
        let verdict = opacity::verify(problem, supervisor, limits)?;
        Ok(Self {
            beliefs: tables.into_iter().map(|table| table.into_iter().map(belief).collect()).collect(),
            leak: verdict.leaks.first().map(leak),
            fault: supervisor.and(verdict.first_fault()),
        })
    }
}

fn as_move(transition: Transition) -> Move {
    (transition.event.map(EventId::index), transition.target.index())
}

fn positions(states: &[StateId]) -> Vec<usize> {
    states.iter().map(|state| state.index()).collect()
}
