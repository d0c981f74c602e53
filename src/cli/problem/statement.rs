//! Says in words what was taken as secret, hidden and uncontrollable.

use subobserver::opacity::{Adversary, Problem, Secret};
use subobserver::{Automaton, EventId, StateId};

use crate::files::terminal::shown;
use crate::words::Words;

/// A problem, with what the user calls its parts.
pub struct Posed<'a> {
    pub problem: Problem<'a>,
    pub adversary_names: Vec<String>,
    pub specification_names: Vec<String>,
}

impl Posed<'_> {
    pub fn words(&self) -> Words<'_> {
        Words::new(self.problem.plant)
    }

    /// Forgets all but what the first adversary sees and must not learn.
    pub fn keep_only_first_view(&mut self) {
        let mut first = self.problem.adversaries.swap_remove(0);
        first.aware = true;
        self.problem = Problem::new(self.problem.plant);
        self.problem.adversaries = vec![first];
        self.adversary_names.truncate(1);
        self.specification_names.clear();
    }

    /// What to call the adversary at `position` in a sentence.
    pub fn adversary(&self, position: usize) -> String {
        match &self.adversary_names[..] {
            [_] => "the adversary".into(),
            names => shown(&names[position]).into_owned(),
        }
    }

    /// The states that any secret of any adversary calls secret.
    pub fn secret_states(&self) -> Vec<StateId> {
        let secrets = self.problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
        let mut states: Vec<StateId> =
            secrets.filter_map(Secret::states).flat_map(|states| states.secret.clone()).collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// The problem in a line or two, with a line more for each further adversary.
    pub fn statement(&self, words: Words) -> String {
        let Problem { plant, adversaries, supervisor_blind, nonblocking, .. } = &self.problem;
        let mut lines: Vec<String> =
            adversaries.iter().map(|adversary| self.about(adversary, words)).collect();
        if lines.len() > 1 {
            for (position, line) in lines.iter_mut().enumerate() {
                *line = format!("Against {}. {line}", self.adversary(position));
            }
        }
        let uncontrollable: Vec<EventId> =
            plant.events().filter(|&event| !plant.event(event).controllable).collect();
        let mut control = format!("Uncontrollable: {}.", words.event_list(&uncontrollable));
        if !supervisor_blind.is_empty() {
            control += &format!(" The supervisor misses: {}.", words.event_list(supervisor_blind));
        }
        if !self.specification_names.is_empty() {
            control += &format!(" Specification: {}.", shown(&self.specification_names.join(", ")));
        }
        if *nonblocking {
            control += " Nonblocking.";
        }
        lines.push(control);
        let separator = if lines.len() == 2 && lines.concat().len() < 100 { " " } else { "\n" };
        lines.join(separator)
    }

    fn about(&self, adversary: &Adversary, words: Words) -> String {
        let secrets: Vec<String> =
            adversary.secrets.iter().map(|secret| self.describe(secret, words)).collect();
        let unaware = if adversary.aware { "" } else { " The supervisor is not known." };
        format!("{} Hidden: {}.{unaware}", secrets.join(" "), words.event_list(&adversary.hidden))
    }

    fn describe(&self, secret: &Secret, words: Words) -> String {
        let notion = match secret {
            Secret::InitialState(_) => " (initial-state)".into(),
            Secret::InitialFinal { .. } => " (initial-final)".into(),
            Secret::KStep(_, k) => format!(" (weak {k}-step)"),
            Secret::StrongKStep(_, k) => format!(" (strong {k}-step)"),
            Secret::InfiniteStep(_) => " (weak infinite-step)".into(),
            Secret::StrongInfiniteStep(_) => " (strong infinite-step)".into(),
            _ => String::new(),
        };
        let language = |model: &Automaton| format!("the strings that {} marks", shown(model.name()));
        let (secret, public) = match (secret, secret.states()) {
            (_, Some(states)) => {
                let is_marking = !states.secret.is_empty()
                    && self.problem.plant.marked_states().eq(states.secret.iter().copied());
                let source = if is_marking { " (the marked states)" } else { "" };
                (
                    words.state_list(&states.secret) + source,
                    states.public.as_ref().map(|public| words.state_list(public)),
                )
            }
            (Secret::InitialFinal { secret, public }, _) => {
                (words.pair_list(secret), public.as_ref().map(|public| words.pair_list(public)))
            }
            (Secret::Language { secret, public }, _) => (language(secret), public.as_deref().map(language)),
            _ => (format!("{secret:?}"), None),
        };
        let public = public.map(|public| format!(" Public: {public}.")).unwrap_or_default();
        format!("Secret{notion}: {secret}.{public}")
    }
}
