//! Writes the headings as TCT does, with the key to the events in comments before them.

use std::io::{self, Write};

use super::{Cause, MAX_EVENT, MAX_STATES, is_controllable};
use crate::formats::rename::identifier;
use crate::formats::{Warnings, WriteOptions, quoted};
use crate::{Automaton, Role, StateId};

pub(super) fn write(
    automaton: &Automaton,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let mut key = options.event_numbers.clone().unwrap_or_default();
    key.extend([automaton]);
    let number_of = |event| key.number_of(automaton.event(event)).unwrap_or_default();
    let events: Vec<u32> = automaton.events().map(number_of).collect();
    let states = number_states(automaton, warnings);
    warn_of_losses(automaton, options.role, &events, warnings);

    writeln!(out, "# CTCT ADS auto-generated")?;
    let titled = key.with_titles(&automaton.event_titles);
    if titled.is_none() {
        let message =
            "the key of the model's own file is left out, since other events have its numbers or names";
        warnings.add(Cause::OwnKey, message);
    }
    titled.unwrap_or(key).write(out)?;
    let title = if automaton.name().is_empty() { "model" } else { automaton.name() };
    writeln!(out, "\n{}\n", identifier(title, 'm').as_deref().unwrap_or(title))?;
    writeln!(out, "State size (State set will be (0,1....,size-1)):\n{}\n\nMarker states:", states.len())?;
    let (mut line, mut digits) = (String::new(), itoa::Buffer::new());
    let mut write_line = |numbers: &[u32], out: &mut dyn Write| {
        line.clear();
        numbers.iter().for_each(|&number| line.extend([digits.format(number), " "]));
        line.replace_range(line.len() - 1.., "\n");
        out.write_all(line.as_bytes())
    };
    if states.len() > 1 && automaton.marked_states().count() == states.len() {
        writeln!(out, "*")?;
    } else {
        automaton.marked_states().try_for_each(|state| write_line(&[states[state.index()]], out))?;
    }
    writeln!(out, "\nVocal states:\n\nTransitions:")?;
    for (transition, event) in automaton.transitions().filter_map(|found| Some((found, found.event?))) {
        let [source, target] = [transition.source, transition.target].map(|state| states[state.index()]);
        write_line(&[source, events[event.index()], target], out)?;
    }
    Ok(())
}

/// The number of each state: its name, if the names are TCT's already, and else its place, with the initial one first.
fn number_states(automaton: &Automaton, warnings: &mut Warnings) -> Vec<u32> {
    let count = automaton.states().len();
    let initial = automaton.initial_states().next().unwrap_or_else(|| {
        if count > 0 {
            let message = "the model has no initial state, but in TCT state 0 is initial";
            warnings.add(Cause::NoInitialState, message);
        }
        StateId(0)
    });
    let own_number = |state| {
        let name = automaton.state_name(state);
        let is_fit = |number: &u32| (*number as usize) < count && (*number == 0) == (state == initial);
        name.parse().ok().filter(|number| is_fit(number) && itoa::Buffer::new().format(*number) == name)
    };
    if let Some(numbers) = automaton.states().map(own_number).collect() {
        return numbers;
    }
    let name = automaton.state_name(initial);
    let message = format_args!(
        "TCT numbers its states, so state {} is written as 0, and the others follow in their order",
        quoted(&name)
    );
    warnings.add(Cause::NumberedStates, message);
    automaton
        .states()
        .map(|state| if state == initial { 0 } else { state.0 + u32::from(state < initial) })
        .collect()
}

fn warn_of_losses(automaton: &Automaton, role: Option<Role>, numbers: &[u32], warnings: &mut Warnings) {
    for (event, &number) in automaton.events().map(|event| automaton.event(event)).zip(numbers) {
        let name = quoted(&event.name);
        if event.name != number.to_string() {
            let message =
                format_args!("event {name} is written as {number}: the key is at the top of the file");
            warnings.add(Cause::NumberedEvents, message);
        }
        // A specification has no say in what is controllable.
        if event.controllable != is_controllable(number) && role != Some(Role::Specification) {
            let taken = if event.controllable { "uncontrollable" } else { "controllable" };
            warnings.add(
                Cause::Parity,
                format_args!("event {name} is {number} in the key, which makes it {taken}"),
            );
        }
    }
    if automaton.states().len() == 0 && !numbers.is_empty() {
        warnings.add(Cause::UnusedEvents, "TCT lists no events, so a model without states loses them");
    }
    if !automaton.is_deterministic() {
        warnings.add(
            Cause::Nondeterminism,
            "the model is nondeterministic, and TCT takes only deterministic ones",
        );
    }
    if automaton.states().len() > MAX_STATES || numbers.iter().any(|&number| number > MAX_EVENT) {
        let message =
            format_args!("TCT may refuse more than {MAX_STATES} states, or an event above {MAX_EVENT}");
        warnings.add(Cause::BeyondLimits, message);
    }
}
