//! Why a secret keeps nothing secret.

use super::Words;
use crate::message::{Term, Text, remedy, shown, text};
use crate::problem::{Problem, Secret, SecretId, StateNotion, StateSet};

/// The warning about a secret that no run has.
pub(crate) fn empty_secret(problem: &Problem, [adversary, secret]: SecretId) -> Text {
    let (network, secret) = (problem.network(), &problem.adversaries[adversary].secrets[secret]);
    let unmarked = network.components().find(|component| component.marked_states().next().is_none());
    let (cause, remedy) = match (secret, unmarked) {
        (Secret::States { secret: StateSet::Marked(true), .. }, Some(component)) => {
            let remedy = match network.len() {
                1 => remedy!["; ", Term::SECRET, " names secret states"],
                _ => remedy!["; ", Term::SECRET_WHEN, " states a secret"],
            };
            (format!("{} has no marked state", shown(component.name())), Some(remedy))
        }
        (Secret::States { secret: states, .. }, _) => {
            let states = Words::before_solving(problem).state_set(states);
            match secret.is_under(StateNotion::InitialState) {
                true => (
                    format!("no run starts in {states}"),
                    Some(remedy!["; ", Term::INITIAL, " sets the initial states"]),
                ),
                false => (format!("no secret state can be reached ({states})"), None),
            }
        }
        (Secret::Language { public: Some(_), .. }, _) => {
            ("no run of the plant is secret without being public".into(), None)
        }
        (Secret::Language { .. }, _) => ("no run of the plant is in the secret language".into(), None),
        (Secret::Pairs { .. }, _) => ("no run goes from the start of a secret pair to its end".into(), None),
    };
    text!["{cause}, so nothing is secret", remedy.unwrap_or_default()]
}
