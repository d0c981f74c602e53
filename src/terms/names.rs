//! Lists of states and events as they are typed, in which names may hold commas themselves.

use std::borrow::Cow;

use crate::message::{Result, Term, Text, bail, ensure, remedy, shown, text};
use crate::support::{Miss, look_up};
use crate::{Automaton, Component, EventId, StateId};

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

impl Component {
    /// Makes the states that `values` name the initial ones, unless there are no values.
    pub fn set_initial(&mut self, values: &[String]) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let initial = states(&self.automaton, false, &|_| None, values, Term::INITIAL.into())?;
        self.automaton.set_initial_states(require_some(&initial)?);
        Ok(())
    }

    /// The states that `values` name, as a list in [`Terms`](super::Terms) does. Errors call the list `key`.
    pub fn find_states(&self, values: &[String], key: &str) -> Result<Vec<StateId>> {
        states(&self.automaton, false, &|_| None, values, key.into())
    }

    /// The same for events.
    pub fn find_events(&self, values: &[String], key: &str) -> Result<Vec<EventId>> {
        events(&self.automaton, &|name| self.automaton.find_state(name).is_some(), values, key.into())
    }
}

pub(super) fn require_some(initial: &[StateId]) -> Result<&[StateId]> {
    ensure!(!initial.is_empty(), text![Term::INITIAL, " needs at least one state"]);
    Ok(initial)
}

/// The states that the `values` of `term` name, in the automaton's order.
///
/// Two tuples of a product can read alike, as `(a,b,c)` does for `a,b` with `c` and for `a` with `b,c`.
/// The product numbers the later ones, and the name that they share means none of them.
pub(super) fn states(
    automaton: &Automaton,
    is_product: bool,
    as_condition: &dyn Fn(&str) -> Option<Text>,
    values: &[String],
    term: Text,
) -> Result<Vec<StateId>> {
    let has_twin = |name: &str| is_product && automaton.find_state(&format!("{name}_2")).is_some();
    let unnumbered = |state| match automaton.state_name(state) {
        Cow::Borrowed(name) if is_product => Cow::Borrowed(name.trim_end_matches(|last| last != ')')),
        name => name,
    };
    let mix_up = |name: &str| {
        as_condition(name).or_else(|| automaton.find_event(name).map(|_| "; that is an event".into()))
    };
    List { term, kind: "state", mix_up: &mix_up }.read(
        values,
        |name| automaton.find_state(name).filter(|_| !has_twin(name)),
        automaton.states().map(|state| (state, unnumbered(state))),
    )
}

/// The events of `alphabet` that the `values` of `term` name, in its order.
pub(super) fn events(
    alphabet: &Automaton,
    is_state: &dyn Fn(&str) -> bool,
    values: &[String],
    term: Text,
) -> Result<Vec<EventId>> {
    let names = alphabet.events().map(|event| (event, alphabet.event(event).name.as_str().into()));
    let mix_up = |name: &str| is_state(name).then(|| "; that is a state".into());
    List { term, kind: "event", mix_up: &mix_up }.read(values, |name| alphabet.find_event(name), names)
}

/// The first of `values` that is a name, and would read as a list of other names too.
pub(super) fn name_or_list(values: &[String], is_name: impl Fn(&str) -> bool) -> Option<&String> {
    values.iter().filter(|value| is_name(value)).find(|value| {
        let parts = split(value);
        parts.len() > 1 && parts.iter().all(|part| is_name(part) || is_name(part.trim()))
    })
}

struct List<'a> {
    term: Text,
    kind: &'a str,
    /// What to say of a name that is of another kind.
    mix_up: &'a dyn Fn(&str) -> Option<Text>,
}

impl List<'_> {
    /// `find` is the quick way to a name as it stands.
    fn read<'n, Id: Ord>(
        &self,
        values: &[String],
        find: impl Fn(&str) -> Option<Id>,
        all: impl Iterator<Item = (Id, Cow<'n, str>)> + Clone,
    ) -> Result<Vec<Id>> {
        let mut ids = Vec::new();
        for value in values.iter().filter(|value| !value.is_empty()) {
            if let Some(id) = find(value) {
                ids.push(id);
                continue;
            }
            let names: Vec<&str> = split(value).into_iter().filter(|name| !name.trim().is_empty()).collect();
            let (value, kind) = (shown(value), self.kind);
            ensure!(
                !names.is_empty(),
                text![self.term.clone(), ": `{value}` names no {kind}; only '' means none"]
            );
            for name in names {
                match find(name).or_else(|| find(name.trim())) {
                    Some(id) => ids.push(id),
                    None => ids.extend(
                        look_up(name.trim(), all.clone()).or_else(|miss| self.refuse(name.trim(), &miss))?,
                    ),
                }
            }
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }

    fn refuse<T>(&self, name: &str, miss: &Miss) -> Result<T> {
        let Self { term, kind, mix_up } = self;
        let (complaint, shown) = (miss.describe(kind, name), shown(name));
        let cause = match miss {
            Miss::Unknown { .. } if let Some(remark) = mix_up(name) => {
                text!["there is no {kind} `{shown}`", remark]
            }
            Miss::Unknown { nearest: Some(nearest) } if split(nearest).len() > 1 => {
                text!["{complaint} A name with a comma needs a ", term.clone(), " of its own"]
            }
            Miss::Ambiguous(names) if names.iter().all(|other| other == name) => text![
                format!(
                    "`{shown}` is ambiguous, since {} states of the composition have that name",
                    names.len()
                ),
                remedy!["; a condition on components, as in ", Term::SECRET_WHEN, ", tells them apart"]
            ],
            _ => complaint.into(),
        };
        bail!(text![term.clone(), ": ", cause])
    }
}

/// Cuts `list` at the commas outside brackets. A kind of bracket that does not pair up is plain text.
pub(super) fn split(list: &str) -> Vec<&str> {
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
