//! Says in words what was taken as secret, hidden and uncontrollable.

use super::Words;
use crate::message::{listed, shown};
use crate::opacity::Mask;
use crate::opacity::decentralized::Site;
use crate::problem::{Adversary, Problem, Secret, StateNotion, StateSet};
use crate::{Automaton, EventId};

impl Words<'_> {
    /// The problem in a line or two, with a line more for each further adversary.
    pub fn restatement(self) -> String {
        let Problem { adversaries, supervisor_blind, specifications, forbidden, nonblocking, .. } =
            self.problem;
        let mut lines: Vec<String> = adversaries.iter().map(|adversary| self.view(adversary)).collect();
        if lines.len() > 1 {
            for (position, line) in lines.iter_mut().enumerate() {
                *line = format!("Against {}. {line}", self.adversary(position));
            }
        }
        let mut control = self.uncontrollable();
        if !supervisor_blind.is_empty() {
            control += &format!(" The supervisor misses: {}.", self.event_list(supervisor_blind));
        }
        if !specifications.is_empty() {
            control +=
                &format!(" Specification: {}.", listed(specifications.iter().map(|model| &model.name)));
        }
        if let Some(forbidden) = forbidden {
            control += &format!(" Forbidden: {}.", self.state_set(forbidden));
        }
        if *nonblocking {
            control += " Nonblocking.";
        }
        lines.push(control);
        lines.extend(self.problem.sites.iter().map(|site| self.site(site)));
        self.laid_out(&lines)
    }

    /// As much of it as the first adversary's view of the uncontrolled plant depends on.
    pub fn first_view(self) -> String {
        let first = Adversary { aware: true, ..self.problem.adversaries[0].clone() };
        self.laid_out(&[self.view(&first), self.uncontrollable()])
    }

    /// Whether reports speak of components. Two that the problem says nothing about read well as a pair.
    pub fn names_components(self) -> bool {
        let is_about_states = self.problem.forbidden.is_some() || self.problem.has_secret();
        self.problem.plant.is_part || self.network().len() > if is_about_states { 1 } else { 2 }
    }

    pub(super) fn laid_out(self, lines: &[String]) -> String {
        let separator = if lines.len() == 2 && lines[0].len() + lines[1].len() < 100 { " " } else { "\n" };
        let components = self.names_components().then(|| format!("Components: {}.\n", self.component_list()));
        components.unwrap_or_default() + &lines.join(separator)
    }

    fn uncontrollable(self) -> String {
        let alphabet = self.network().alphabet();
        let events: Vec<EventId> =
            alphabet.events().filter(|&event| !alphabet.event(event).controllable).collect();
        format!("Uncontrollable: {}.", self.event_list(&events))
    }

    fn site(self, site: &Site) -> String {
        let events = |is_own: fn(&Site, EventId) -> bool| {
            self.event_list(&Vec::from_iter(
                self.network().alphabet().events().filter(|&event| is_own(site, event)),
            ))
        };
        format!(
            "Supervisor {}. Sees: {}. Controls: {}.",
            shown(&site.name),
            events(Site::sees),
            events(Site::controls)
        )
    }

    pub(super) fn view(self, adversary: &Adversary) -> String {
        let secrets: Vec<String> = adversary.secrets.iter().map(|secret| self.secret(secret)).collect();
        let unaware = if adversary.aware { "" } else { " The supervisor is not known." };
        let masks: String = self.masks(adversary).map(|mask| format!(" {mask}")).collect();
        format!("{} Hidden: {}.{masks}{unaware}", secrets.join(" "), self.event_list(&adversary.hidden))
    }

    /// A sentence for each.
    pub fn masks(self, adversary: &Adversary) -> impl Iterator<Item = String> {
        let sentence = move |Mask { name, events }: &Mask| {
            format!("Seen as {}: {}.", self.name(name), self.event_list(events))
        };
        adversary.masks.iter().map(sentence)
    }

    fn secret(self, secret: &Secret) -> String {
        let language = |model: &Automaton| format!("the strings that {} marks", shown(model.name()));
        let (notion, secret, public) = match secret {
            Secret::States { notion, secret, public } => {
                let notion = match notion {
                    StateNotion::InitialState => " (initial-state)".into(),
                    StateNotion::KStep(k) => format!(" (weak {k}-step)"),
                    StateNotion::StrongKStep(k) => format!(" (strong {k}-step)"),
                    StateNotion::InfiniteStep => " (weak infinite-step)".into(),
                    StateNotion::StrongInfiniteStep => " (strong infinite-step)".into(),
                    StateNotion::CurrentState => String::new(),
                };
                let source = if self.is_marking(secret) { " (the marked states)" } else { "" };
                (
                    notion,
                    self.state_set(secret) + source,
                    public.as_ref().map(|public| self.state_set(public)),
                )
            }
            Secret::Pairs { secret, public } => (
                " (initial-final)".into(),
                self.pair_list(secret),
                public.as_ref().map(|public| self.pair_list(public)),
            ),
            Secret::Language { secret, public } => {
                (String::new(), language(secret), public.as_deref().map(language))
            }
        };
        let public = public.map(|public| format!(" Public: {public}.")).unwrap_or_default();
        format!("Secret{notion}: {secret}.{public}")
    }

    fn is_marking(self, set: &StateSet) -> bool {
        self.listed(set).is_some_and(|states| {
            !states.is_empty() && self.plant().marked_states().eq(states.iter().copied())
        })
    }
}
