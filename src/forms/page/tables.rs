//! The data of a page. `tables.d.ts` has the same types for its script.
//!
//! States, events and rows go by their positions.

use std::collections::BTreeMap;

use serde::Serialize;

use super::control::{Control, ControlState};
use super::mode::Mode;
use super::monitor::{Monitor, Secrecy};
use super::runs::Runs;
use crate::figure::Style;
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
    specifications: Vec<Specification>,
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
    forbidden: bool,
    moves: Vec<Move>,
}

#[derive(Serialize)]
struct Adversary {
    name: String,
    hidden: Vec<usize>,
    /// What it sees of each event that is in a mask.
    masks: BTreeMap<usize, String>,
    secrets: Vec<Secrecy>,
}

#[derive(Serialize)]
struct Specification {
    name: String,
    /// Flags the runs that it does not allow.
    monitor: Monitor,
}

#[derive(Clone, Serialize)]
pub(super) struct Run {
    start: usize,
    moves: Vec<Move>,
}

impl From<&opacity::Run> for Run {
    fn from(run: &opacity::Run) -> Self {
        Self { start: run.start.index(), moves: run.transitions.iter().copied().map(as_move).collect() }
    }
}

#[derive(Serialize)]
struct Supervisor {
    states: Vec<ControlState>,
    /// The events that it misses.
    blind: Vec<usize>,
    excuse: String,
    remark: Option<&'static str>,
    mode: Mode,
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
        let state = |state| State {
            name: spell(&plant.state_name(state)),
            parts: positions(&words.projections(&[state]).concat()),
            forbidden: problem.forbidden.binary_search(&state).is_ok(),
            moves: plant.transitions_from(state).map(as_move).collect(),
        };
        let meter = &Meter::new(limits);
        let uncontrolled = Runs { plant, control: None, meter };
        let adversary = |(position, adversary): (usize, &opacity::Adversary)| -> Result<_> {
            let is_stated =
                |secret: &&opacity::Secret| secret.states().is_none_or(|states| !states.secret.is_empty());
            let secrets = adversary.secrets.iter().filter(is_stated);
            Ok(Adversary {
                name: words.adversary(position),
                hidden: adversary.hidden.iter().copied().map(EventId::index).collect(),
                masks: (adversary.masks.iter())
                    .flat_map(|mask| mask.events.iter().map(|event| (event.index(), spell(&mask.name))))
                    .collect(),
                secrets: secrets.map(|secret| Secrecy::of(secret, uncontrolled)).collect::<Result<_, _>>()?,
            })
        };
        let mut specifications = Vec::new();
        for (position, automaton) in problem.specifications.iter().enumerate() {
            let monitor = Monitor::of_specification(automaton, uncontrolled)?;
            specifications.push(Specification { name: words.specification(position).into(), monitor });
        }
        let monitors: Vec<&Monitor> =
            specifications.iter().map(|specification| &specification.monitor).collect();
        let supervisor = |control: &Control| -> Result<_> {
            let states = control.table(plant, spell, meter)?;
            let runs = Runs { control: Some(&states), ..uncontrolled };
            Ok(Supervisor {
                mode: Mode::new(words, problem, Some(control), runs, &monitors, limits)?,
                states,
                blind: problem.supervisor_blind.iter().copied().map(EventId::index).collect(),
                excuse: control.excuse.clone(),
                remark: control.remark,
            })
        };
        Ok(Self {
            title: Some(plant.name())
                .filter(|name| !name.is_empty())
                .map_or_else(|| words.component_list(), Into::into),
            problem: words.of_problem().restatement(),
            events: plant.events().map(event).collect(),
            components: network.names().iter().zip(network.components()).map(component).collect(),
            states: plant.states().map(state).collect(),
            initial: plant.initial_states().map(StateId::index).collect(),
            adversaries: problem.adversaries.iter().enumerate().map(adversary).collect::<Result<_>>()?,
            uncontrolled: Mode::new(words, problem, None, uncontrolled, &monitors, limits)?,
            supervisor: control.map(supervisor).transpose()?,
            specifications,
            diagrams: Vec::new(),
        })
    }
}

fn as_move(transition: Transition) -> Move {
    (transition.event.map(EventId::index), transition.target.index())
}

pub(super) fn positions(states: &[StateId]) -> Vec<usize> {
    states.iter().map(|state| state.index()).collect()
}
