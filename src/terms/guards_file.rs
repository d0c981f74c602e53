//! The file that holds a supervisor as estimates and conditions. `formats/guards.md` describes it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::formats::Diagnostic;
use crate::message::{Result, Term, Within, bail, ensure, remedy, shown, text};
use crate::model::Network;
use crate::opacity::symbolic::{Branch, Guards, Variable};
use crate::support::Id;
use crate::{Automaton, Builder, Error, StateId};

const FORMAT: &str = "subobserver-guards";
const VERSION: u64 = 1;

/// What every version starts with.
#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    #[serde(default, rename = "about")]
    _about: String,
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
    next: Next,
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
    let estimate = |(state, &condition)| Estimate { condition, next: next(&guards.estimates, state) };

    write!(out, "{{\n\"format\": \"{FORMAT}\",\n\"version\": {VERSION},\n\"about\": ")?;
    serde_json::to_writer(&mut *out, about)?;
    write!(out, ",\n\"events\": ")?;
    serde_json::to_writer(&mut *out, &events(&guards.estimates))?;
    write_list("estimates", guards.estimates.states().zip(&guards.allowed).map(estimate), out)?;
    write_list("variables", guards.variables.iter().map(variable), out)?;
    write_list("conditions", guards.conditions.iter().map(|branch| (branch.level, &branch.children)), out)?;
    writeln!(out, "\n}}")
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
    let version = heading.version.unwrap_or(VERSION);
    ensure!(
        version == VERSION,
        "{label} has version {version} of the format, and this release reads {VERSION}"
    );
    resolve(parse(text, label)?, network).within(|| label)
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str, label: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
        Error::about(label, Diagnostic::at(text, at..text.ceil_char_boundary(at + 1), shown(cause)))
    })
}

fn resolve(File { events, estimates, variables, conditions, .. }: File, network: &Network) -> Result<Guards> {
    let numbers: Vec<String> = (0..estimates.len()).map(|number| number.to_string()).collect();
    let rows = estimates.iter().map(|estimate| &estimate.next);
    let automaton = tracker("estimates", &numbers, &events, 0, rows, network).within(|| "estimates")?;
    let allowed: Vec<usize> = estimates.iter().map(|estimate| estimate.condition).collect();
    if let Some(at) = allowed.iter().position(|&row| row >= conditions.len() + 2) {
        bail!("estimate {at} has condition {}, and there is none of that number", allowed[at]);
    }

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
    Ok(Guards { estimates: Arc::new(automaton), allowed, variables, conditions })
}

/// With the place that each of its states has in the file.
fn resolve_variable(variable: &FileVariable, network: &Network) -> Result<(Variable, Vec<usize>)> {
    match variable {
        FileVariable::Tracker { name, states, events, initial, next } => {
            let tracker = tracker(name, states, events, *initial, next.iter(), network)?;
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

fn tracker<'a>(
    name: &str,
    states: &[String],
    events: &[String],
    initial: usize,
    rows: impl ExactSizeIterator<Item = &'a Next>,
    network: &Network,
) -> Result<Automaton> {
    ensure!(rows.len() == states.len(), "`next` needs an entry for each of the {} states", states.len());
    ensure!(initial < states.len(), "there is no state {initial} to start in");
    let mut builder = Builder::new();
    states.iter().for_each(|state| _ = builder.fresh_state(state));
    builder.set_initial(StateId::new(initial), true);
    for event in events {
        ensure!(network.alphabet().find_event(event).is_some(), "the plant has no event `{}`", shown(event));
        builder.event(event);
    }
    for (source, row) in rows.enumerate() {
        for (event, &target) in row {
            let Some(id) = builder.find_event(event) else {
                bail!("`{}` is not among its `events`", shown(event))
            };
            ensure!(
                target < states.len(),
                "`{}` leads from state {source} to {target}, and there is none of that number",
                shown(event)
            );
            builder.transition(StateId::new(source), Some(id), StateId::new(target));
        }
    }
    let mut tracker = builder.build();
    tracker.set_name(name);
    Ok(tracker)
}
