//! Lists of states and events on the command line, whose names may hold commas themselves.

use anyhow::{Result, ensure};
use subobserver::{Automaton, EventId, StateId};

use super::terminal::shown;

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

/// The states that the `values` of `flag` name, in the automaton's order.
pub fn states(automaton: &Automaton, values: &[String], flag: &str) -> Result<Vec<StateId>> {
    look_up(values, |name| automaton.find_state(name)).map_err(|name| {
        let known = automaton.states().map(|state| automaton.state_name(state));
        let mix_up = automaton.find_event(name).map(|_| "an event");
        unknown(flag, "state", name, mix_up, known)
    })
}

/// The events that the `values` of `flag` name, in the automaton's order.
pub fn events(automaton: &Automaton, values: &[String], flag: &str) -> Result<Vec<EventId>> {
    look_up(values, |name| automaton.find_event(name)).map_err(|name| {
        let known = automaton.events().map(|event| &automaton.event(event).name);
        let mix_up = automaton.find_state(name).map(|_| "a state");
        unknown(flag, "event", name, mix_up, known)
    })
}

/// Replaces the initial states by the `values` of `--initial`, if it was given.
pub fn set_initial(automaton: &mut Automaton, values: &[String]) -> Result<()> {
    if values.is_empty() {
        return Ok(());
    }
    let initial = states(automaton, values, "--initial")?;
    ensure!(!initial.is_empty(), "--initial needs at least one state");
    for state in automaton.states() {
        automaton.set_initial(state, initial.binary_search(&state).is_ok());
    }
    Ok(())
}

/// What `values` name, or the first name that `find` does not know.
fn look_up<Id: Ord>(values: &[String], find: impl Fn(&str) -> Option<Id>) -> Result<Vec<Id>, &str> {
    let mut ids = Vec::new();
    for value in values.iter().filter(|value| !value.is_empty()) {
        if let Some(id) = find(value) {
            ids.push(id);
            continue;
        }
        for name in split(value).into_iter().filter(|name| !name.trim().is_empty()) {
            ids.push(find(name).or_else(|| find(name.trim())).ok_or(name.trim())?);
        }
    }
    ids.sort_unstable();
    ids.dedup();
    Ok(ids)
}

/// Cuts `list` at the commas outside brackets. A kind of bracket that does not pair up is plain text.
fn split(list: &str) -> Vec<&str> {
    let pairs_up = |&(open, close): &(char, char)| list.matches(open).count() == list.matches(close).count();
    let (opening, closing): (Vec<_>, Vec<_>) = BRACKETS.into_iter().filter(pairs_up).unzip();
    let mut depth = 0_usize;
    let separates = |character| {
        if opening.contains(&character) {
            depth += 1;
        } else if closing.contains(&character) {
            depth = depth.saturating_sub(1);
        }
        character == ',' && depth == 0
    };
    list.split(separates).collect()
}

fn unknown(
    flag: &str,
    kind: &str,
    name: &str,
    mix_up: Option<&str>,
    known: impl Iterator<Item = impl AsRef<str>>,
) -> anyhow::Error {
    let hint = match (mix_up, nearest(name, known)) {
        (Some(other_kind), _) => format!("that is {other_kind}"),
        (None, None) => format!("the model has no {kind}s"),
        (None, Some(nearest)) if split(nearest.as_ref()).len() > 1 => {
            format!(
                "did you mean `{}`? A name with a comma needs a {flag} of its own",
                shown(nearest.as_ref())
            )
        }
        (None, Some(nearest)) => format!("did you mean `{}`?", shown(nearest.as_ref())),
    };
    anyhow::anyhow!("{flag}: there is no {kind} `{}`; {hint}", shown(name))
}

/// The first of the `known` names that are the fewest typing errors from `name`, in any case.
pub fn nearest<Name: AsRef<str>>(name: &str, known: impl Iterator<Item = Name>) -> Option<Name> {
    let name = name.to_lowercase();
    known.min_by_key(|other| strsim::osa_distance(&name, &other.as_ref().to_lowercase()))
}
