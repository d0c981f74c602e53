//! The file that holds a supervisor as estimates and conditions. `formats/guards.md` describes it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::json::{Heading, parse};
use crate::message::{Result, Term, Within, bail, ensure, remedy, shown, text};
use crate::model::Network;
use crate::opacity::symbolic::{ALWAYS, Branch, Guards, Variable};
use crate::support::{Id, Numbering};
use crate::{Automaton, Builder, StateId};

const FORMAT: &str = "subobserver-guards";
/// It has boxes. Guards without them are written as version 1, which earlier releases read.
const NEWEST_VERSION: u64 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    #[serde(default, rename = "about")]
    _about: String,
    place: Option<usize>,
    events: Vec<String>,
    estimates: Vec<Estimate>,
    variables: Vec<FileVariable>,
    conditions: Vec<(usize, Vec<usize>)>,
}

type Next = BTreeMap<String, usize>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Estimate {
    condition: usize,
    next: BTreeMap<String, Targets>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected the number of an estimate, or a list of pairs of a condition and an estimate"
)]
enum Targets {
    One(usize),
    /// Each a condition, and an estimate.
    Choices(Vec<(usize, usize)>),
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
enum FileVariable {
    Component { name: String, states: Vec<String> },
    Tracker { name: String, states: Vec<String>, events: Vec<String>, initial: usize, next: Vec<Next> },
}

pub(crate) fn write(guards: &Guards, network: &Network, about: &str, out: &mut dyn Write) -> io::Result<()> {
    // An event that only a specification has never occurs.
    let is_known = |name: &&String| network.alphabet().find_event(name).is_some();
    let events = |model: &Automaton| {
        model.events().map(|event| &model.event(event).name).filter(is_known).cloned().collect::<Vec<_>>()
    };
    let states =
        |model: &Automaton| model.states().map(|state| model.state_name(state).into_owned()).collect();
    let next = |model: &Automaton, state| -> Next {
        let moves = model
            .transitions_from(state)
            .filter_map(|found| Some((&model.event(found.event?).name, found.target)));
        moves
            .filter(|(name, _)| is_known(name))
            .map(|(name, target)| (name.clone(), target.index()))
            .collect()
    };
    let variable = |variable: &Variable| match variable {
        &Variable::Component(at) => FileVariable::Component {
            name: network.names()[at].clone(),
            states: states(network.component(at)),
        },
        Variable::Tracker(model) => FileVariable::Tracker {
            name: model.name().into(),
            states: states(model),
            events: events(model),
            initial: model.initial_states().next().map_or(0, StateId::index),
            next: model.states().map(|state| next(model, state)).collect(),
        },
    };
    let lasting = guards.estimates.states().filter(|&state| guards.passes_to(state).is_none());
    let version = if guards.place.is_some() { NEWEST_VERSION } else { 1 };

    write!(out, "{{\n\"format\": \"{FORMAT}\",\n\"version\": {version},\n\"about\": ")?;
    serde_json::to_writer(&mut *out, about)?;
    guards.place.iter().try_for_each(|place| write!(out, ",\n\"place\": {place}"))?;
    write!(out, ",\n\"events\": ")?;
    serde_json::to_writer(&mut *out, &events(&guards.estimates))?;
    write_list("estimates", lasting.map(|state| estimate(guards, state)), out)?;
    write_list("variables", guards.variables.iter().map(variable), out)?;
    write_list("conditions", guards.conditions.iter().map(|branch| (branch.level, &branch.children)), out)?;
    writeln!(out, "\n}}")
}

fn estimate(guards: &Guards, state: StateId) -> Estimate {
    let (model, mut choices) = (&guards.estimates, BTreeMap::<_, Vec<_>>::new());
    for (event, target) in
        model.transitions_from(state).filter_map(|found| Some((found.event?, found.target)))
    {
        let choice = match guards.passes_to(target) {
            Some(lasting) => (guards.allowed[target.index()], lasting.index()),
            None => (ALWAYS, target.index()),
        };
        choices.entry(model.event(event).name.clone()).or_default().push(choice);
    }
    let targets = |choices: Vec<_>| match choices[..] {
        [(ALWAYS, only)] => Targets::One(only),
        _ => Targets::Choices(choices),
    };
    let next = choices.into_iter().map(|(event, choices)| (event, targets(choices))).collect();
    Estimate { condition: guards.allowed[state.index()], next }
}

/// One item on a line, so that the file can be read and compared.
fn write_list(key: &str, items: impl Iterator<Item = impl Serialize>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, ",\n\"{key}\": [")?;
    for (position, item) in items.enumerate() {
        write!(out, "{}\n  ", if position == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    write!(out, "\n]")
}

/// The guards in `bytes`, with every name found in `network`. `label` is what messages call the file.
pub(crate) fn read(bytes: &[u8], label: &str, network: &Network) -> Result<Guards> {
    let Ok(text) = str::from_utf8(bytes) else { bail!("{label} is not UTF-8 text") };
    let text = text.trim_start_matches('\u{feff}');
    let heading: Heading = parse(text, label)?;
    ensure!(
        heading.format.as_deref() == Some(FORMAT),
        text!["{label} is no supervisor", remedy![": ", Term::GUARDS.of("synth"), " did not write it"]]
    );
    heading.require_version(NEWEST_VERSION, label)?;
    resolve(parse(text, label)?, network).within(|| label)
}

fn resolve(
    File { place, events, estimates, variables, conditions, .. }: File,
    network: &Network,
) -> Result<Guards> {
    let (automaton, allowed) =
        resolve_estimates(&estimates, &events, place.is_some(), network).within(|| "estimates")?;
    if let Some((at, condition)) = allowed.iter().enumerate().find(|&(_, &row)| row >= conditions.len() + 2) {
        let owner = if at < estimates.len() { format!("estimate {at}") } else { "a choice".into() };
        bail!("{owner} has condition {condition}, and there is none of that number");
    }
    ensure!(place.is_none_or(|place| place <= variables.len()), "`place` is past the last variable");

    let resolve = |(at, variable)| resolve_variable(variable, network).within(|| format!("variable {at}"));
    let (variables, places): (Vec<_>, Vec<_>) =
        variables.iter().enumerate().map(resolve).collect::<Result<_>>()?;
    let branch = |(number, (level, children)): (usize, (usize, Vec<usize>))| {
        let Some(places) = places.get(level) else {
            bail!("condition {number} tests variable {level}, and there is none of that number")
        };
        ensure!(
            children.len() == places.len(),
            "condition {number} needs a case for each of the {} states of variable {level}",
            places.len()
        );
        ensure!(
            children.iter().all(|&child| child < number),
            "condition {number} may lead only to earlier ones"
        );
        Ok(Branch { level, children: places.iter().map(|&place| children[place]).collect() })
    };
    let conditions = (2..).zip(conditions).map(branch).collect::<Result<_>>()?;
    Ok(Guards { estimates: Arc::new(automaton), allowed, variables, conditions, place })
}

/// The automaton of `estimates`, and the condition of each of its states. A choice with a condition of its own goes
/// through a passing state.
fn resolve_estimates(
    estimates: &[Estimate],
    events: &[String],
    has_boxes: bool,
    network: &Network,
) -> Result<(Automaton, Vec<usize>)> {
    let (mut passing, mut moves) = (Numbering::<(usize, usize)>::default(), Vec::new());
    for (source, estimate) in estimates.iter().enumerate() {
        for (event, targets) in &estimate.next {
            let choices = match targets {
                &Targets::One(only) => &vec![(ALWAYS, only)],
                Targets::Choices(choices) if has_boxes => choices,
                Targets::Choices(_) => {
                    bail!("`{}` has a list of choices, which needs a `place`", shown(event))
                }
            };
            for &(condition, target) in choices {
                require_state(event, source, target, estimates.len())?;
                let target = if condition == ALWAYS {
                    target
                } else {
                    estimates.len() + passing.number((condition, target)).index()
                };
                moves.push((source, Some(event), target));
            }
        }
    }
    ensure!(!estimates.is_empty(), "there is no state 0 to start in");
    let passing = passing.into_values();
    moves
        .extend((estimates.len()..).zip(passing.iter()).map(|(source, &(_, target))| (source, None, target)));
    let allowed: Vec<usize> = estimates
        .iter()
        .map(|estimate| estimate.condition)
        .chain(passing.iter().map(|choice| choice.0))
        .collect();
    let numbers: Vec<String> = (0..allowed.len()).map(|number| number.to_string()).collect();
    Ok((automaton("estimates", &numbers, events, 0, moves, network)?, allowed))
}

fn require_state(event: &str, source: usize, target: usize, states: usize) -> Result<()> {
    ensure!(
        target < states,
        "`{}` leads from state {source} to {target}, and there is none of that number",
        shown(event)
    );
    Ok(())
}

/// With the place that each of its states has in the file.
fn resolve_variable(variable: &FileVariable, network: &Network) -> Result<(Variable, Vec<usize>)> {
    match variable {
        FileVariable::Tracker { name, states, events, initial, next } => {
            ensure!(
                next.len() == states.len(),
                "`next` needs an entry for each of the {} states",
                states.len()
            );
            let rows = next.iter().enumerate();
            let moves = rows.flat_map(|(source, row)| {
                row.iter().map(move |(event, &target)| (source, Some(event), target))
            });
            let tracker = automaton(name, states, events, *initial, moves.collect(), network)?;
            Ok((Variable::Tracker(Arc::new(tracker)), (0..states.len()).collect()))
        }
        FileVariable::Component { name, states } => {
            let (positions, name) =
                ((0..network.len()).filter(|&at| network.names()[at] == *name), shown(name));
            let [position] = positions.collect::<Vec<_>>()[..] else {
                bail!("the plant needs exactly one component called `{name}`")
            };
            let component = network.component(position);
            ensure!(
                component.is_deterministic(),
                "{name} is not deterministic, so a supervisor cannot know its state"
            );
            let mut places = vec![None; component.states().len()];
            for (place, state) in states.iter().enumerate() {
                let Some(own) = component.find_state(state) else {
                    bail!("{name} has no state `{}`", shown(state))
                };
                ensure!(
                    places[own.index()].replace(place).is_none(),
                    "state `{}` is listed twice",
                    shown(state)
                );
            }
            let place = |state: StateId| match places[state.index()] {
                Some(place) => Ok(place),
                None => bail!(
                    "{name} has a state `{}` that the guards do not know",
                    shown(&component.state_name(state))
                ),
            };
            Ok((Variable::Component(position), component.states().map(place).collect::<Result<_>>()?))
        }
    }
}

fn automaton(
    name: &str,
    states: &[String],
    events: &[String],
    initial: usize,
    moves: Vec<(usize, Option<&String>, usize)>,
    network: &Network,
) -> Result<Automaton> {
    ensure!(initial < states.len(), "there is no state {initial} to start in");
    let mut builder = Builder::new();
    states.iter().for_each(|state| _ = builder.fresh_state(state));
    builder.set_initial(StateId::new(initial), true);
    for event in events {
        ensure!(network.alphabet().find_event(event).is_some(), "the plant has no event `{}`", shown(event));
        builder.event(event);
    }
    for (source, event, target) in moves {
        let own = event.map(|event| {
            let Some(own) = builder.find_event(event) else {
                bail!("`{}` is not among its `events`", shown(event))
            };
            require_state(event, source, target, states.len()).map(|()| own)
        });
        builder.transition(StateId::new(source), own.transpose()?, StateId::new(target));
    }
    let mut tracker = builder.build();
    tracker.set_name(name);
    Ok(tracker)
}
