//! Writes the plain form of `.fsm`: tabs, both attributes and a final newline.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::{Cause, mdesops};
use crate::formats::desuma::{self, EPSILON, NAME_RULES, Start};
use crate::formats::rename::{NameRules, Names};
use crate::formats::row::Additions;
use crate::formats::{Warnings, WriteOptions, quoted};
use crate::support::{Id, parallel};
use crate::{Automaton, EventId, StateId};

/// The attributes of an ε move.
const SILENT: &str = "\tuc\tuo";

pub(super) fn name_rules(options: &WriteOptions) -> &'static NameRules {
    if options.for_mdesops { &mdesops::NAME_RULES } else { &NAME_RULES }
}

pub(super) fn additions(automaton: &Automaton, options: &WriteOptions) -> Additions {
    let Additions { states, transitions } = desuma::additions(automaton);
    let loops = if has_alphabet_state(automaton, options) { automaton.unused_events().len() } else { 0 };
    Additions { states: states + usize::from(loops > 0), transitions: transitions + loops }
}

/// MDESops refuses the list of events, so a state that cannot be reached has a self-loop on each unused one.
fn has_alphabet_state(automaton: &Automaton, options: &WriteOptions) -> bool {
    options.for_mdesops && automaton.states().len() > 0 && !automaton.unused_events().is_empty()
}

pub(crate) fn write(
    automaton: &Automaton,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let names = Names::new(automaton, name_rules(options), warnings);
    let start = Start::of(automaton, &names, warnings);
    writeln!(out, "{}", automaton.states().len() + additions(automaton, options).states)?;

    let mut block = String::new();
    let mut first = None;
    match start {
        Start::State(state) => first = Some(state),
        Start::Added { name, marked, entries } => {
            writeln!(out, "\n{name}\t{}\t{}", u8::from(marked), entries.len())?;
            for state in entries {
                block.clear();
                names.append_state(state, &mut block);
                writeln!(out, "{EPSILON}\t{block}{SILENT}")?;
            }
        }
        Start::Missing => {
            if let Some(name) = automaton.states().next().map(|state| automaton.state_name(state)) {
                let message =
                    "the model has no initial state, but in an .fsm file the first state is initial";
                warnings.add(Cause::NoInitialState, format_args!("{message}: here {}", quoted(&name)));
            }
        }
    }
    block.clear();
    first.into_iter().for_each(|state| append_block(automaton, &names, state, &mut block));
    out.write_all(block.as_bytes())?;
    let others =
        |states| pieces(automaton, &names, StateId::range(states).filter(move |&state| Some(state) != first));
    parallel::in_order(automaton.states().len(), others, |piece| out.write_all(piece.as_bytes()))?;
    if options.for_mdesops && automaton.has_probabilities() && !is_stochastic(automaton) {
        let message =
            "MDESops refuses probabilities unless each state's add up to exactly 1, and these do not";
        warnings.add(Cause::UnevenProbabilities, message);
    }
    if has_alphabet_state(automaton, options) {
        write_alphabet_state(automaton, &names, out, warnings)
    } else {
        write_unused_events(automaton, &names, options, out, warnings)
    }
}

fn is_stochastic(automaton: &Automaton) -> bool {
    let total =
        |state| automaton.transitions_from(state).map(|t| automaton.probability(t)).sum::<Option<f64>>();
    automaton.initial_states().count() <= 1
        && automaton.states().all(|state| total(state).is_some_and(|total| total == 0.0 || total == 1.0))
}

fn write_alphabet_state(
    automaton: &Automaton,
    names: &Names,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let (state, unused) = (names.unused_state("alphabet"), automaton.unused_events());
    let message = format_args!(
        "MDESops reads no list of events, so those on no transition loop at the new, unreachable state {}",
        quoted(&state)
    );
    warnings.add(Cause::AlphabetState, message);
    writeln!(out, "\n{state}\t0\t{}", unused.len())?;
    let probability = if automaton.has_probabilities() { "\t0" } else { "" };
    unused.into_iter().try_for_each(|event| {
        writeln!(out, "{}\t{state}{}{probability}", names.event(event), attributes(automaton, event))
    })
}

/// The blocks of `states`, in pieces whose size does not grow with the length of the names.
fn pieces(
    automaton: &Automaton,
    names: &Names,
    mut states: impl Iterator<Item = StateId>,
) -> impl Iterator<Item = String> {
    const BYTES: usize = 64 << 10;
    std::iter::from_fn(move || {
        let mut piece = String::with_capacity(BYTES + BYTES / 8);
        while piece.len() < BYTES
            && let Some(state) = states.next()
        {
            names.prefetch_targets(state);
            append_block(automaton, names, state, &mut piece);
        }
        (!piece.is_empty()).then_some(piece)
    })
}

/// A state and its transitions.
fn append_block(automaton: &Automaton, names: &Names, state: StateId, block: &mut String) {
    let transitions = automaton.transitions_from(state);
    block.push('\n');
    names.append_state(state, block);
    block.push_str(if automaton.is_marked(state) { "\t1\t" } else { "\t0\t" });
    block.push_str(itoa::Buffer::new().format(transitions.len()));
    block.push('\n');
    for transition in transitions {
        block.push_str(transition.event.map_or(EPSILON, |event| names.event(event)));
        block.push('\t');
        names.append_state(transition.target, block);
        block.push_str(transition.event.map_or(SILENT, |event| attributes(automaton, event)));
        if let Some(probability) = automaton.probability(transition) {
            // Writing to a `String` cannot fail.
            let _ = write!(block, "\t{probability}");
        }
        block.push('\n');
    }
}

fn attributes(automaton: &Automaton, event: EventId) -> &'static str {
    let event = automaton.event(event);
    [[SILENT, "\tuc\to"], ["\tc\tuo", "\tc\to"]][usize::from(event.controllable)]
        [usize::from(event.observable)]
}

fn write_unused_events(
    automaton: &Automaton,
    names: &Names,
    options: &WriteOptions,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let (unused, omits) = (automaton.unused_events(), options.omit_event_list || options.for_mdesops);
    if !omits && !unused.is_empty() {
        writeln!(out, "\nEVENTS")?;
    }
    for event in unused {
        let name = names.event(event);
        if omits {
            let message = "is on no transition, so it is lost with the event list, and a supervisor no longer disables it";
            warnings.add(Cause::UnusedEvent, format_args!("event {} {message}", quoted(name)));
        } else {
            writeln!(out, "{name}{}", attributes(automaton, event))?;
        }
    }
    Ok(())
}
