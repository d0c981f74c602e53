//! Models that run beside the plant, and the events that only they have.

use std::sync::Arc;

use super::{GivenSupervisor, Instance};
use crate::formats::WarningKind;
use crate::limits::Meter;
use crate::message::{Result, Term, bail, ensure, listed, remedy, shown, text};
use crate::opacity::symbolic::Policy;
use crate::problem::{Problem, Secret};
use crate::support::{is_close, nearest};
use crate::{Automaton, Component, Context, Event};

impl Component {
    /// Refuses a model that is only a part of what its file says, since a verdict on it could reassure falsely.
    pub(super) fn require_whole(&self) -> Result<()> {
        let Some(section) = &self.left_out else { return Ok(()) };
        let (label, section) = (self.label(), shown(section));
        bail!(text![
            "{label} has the section `{section}`, which is not modelled, so no answer would hold for it",
            remedy![
                ". To ask about the bare automaton, write that with ",
                Term::command("convert"),
                " first"
            ]
        ])
    }
}

/// Checks a specification or a language for a plant with this `alphabet`.
pub(super) fn check_companion(companion: &Component, alphabet: &Automaton, context: &Context) -> Result<()> {
    companion.require_whole()?;
    check(&companion.automaton, companion.label(), alphabet, "and that so never occur", context)
}

fn check(
    automaton: &Automaton,
    label: &str,
    alphabet: &Automaton,
    consequence: &str,
    context: &Context,
) -> Result<()> {
    ensure!(automaton.states().len() > 0, "{label} has no states, so it allows nothing at all");
    ensure!(
        automaton.initial_states().next().is_some(),
        text![
            "{label} has no initial state",
            remedy!["; ", Term::INITIAL.of("convert").taking("STATE"), " gives it one"]
        ]
    );
    // An event on no transition counts too: that is how an event is banned.
    fn missing<'a>(from: &'a Automaton, of: &'a Automaton) -> impl Iterator<Item = &'a String> {
        of.events().map(|event| &of.event(event).name).filter(|name| from.find_event(name).is_none())
    }
    let foreign: Vec<&String> = missing(alphabet, automaton).collect();
    let Some(first) = foreign.first() else { return Ok(()) };
    let hint = nearest(first, missing(automaton, alphabet))
        .filter(|name| is_close(first, name))
        .map_or_else(String::new, |name| format!("; is `{}` meant for `{}`?", shown(first), shown(name)));
    let text = format!("{label} has events that the plant lacks, {consequence}: {}{hint}", listed(&foreign));
    context.warning(WarningKind::Inconsistent, text)
}

impl Instance {
    /// The problem of the closed loop with `supervisors`, and their policies.
    ///
    /// In a parallel composition, an event that only a supervisor has occurs whenever that allows it.
    /// Self-loops in the plant say the same, so no solver needs to know of such events.
    pub(crate) fn under(
        &self,
        supervisors: &[GivenSupervisor],
        context: &Context,
    ) -> Result<(Self, Vec<Policy>)> {
        let alphabet = self.problem.alphabet();
        let policies = supervisors.iter().map(|supervisor| supervisor.policy.clone()).collect();
        supervisors.iter().try_for_each(|supervisor| supervisor.wholeness.clone())?;
        let models = supervisors.iter().filter_map(|one| Some((one.policy.automaton()?, &one.label)));
        for (automaton, label) in models.clone() {
            check(automaton, label, alphabet, "which occur whenever it allows them", context)?;
            if !automaton.forbidden_states().is_empty() {
                let text = text![
                    "the forbidden states of {label} play no part in a supervisor",
                    remedy!["; with ", Term::SPEC, " they do"]
                ];
                context.warning(WarningKind::Ignored, text)?;
            }
        }
        let foreign = foreign_events(models.map(|(automaton, _)| automaton), alphabet);
        if foreign.is_empty() {
            return Ok((self.clone(), policies));
        }
        let meter = Meter::new(&context.limits);
        let plant = self.problem.plant.with_self_loops(&foreign, &meter)?;
        let (network, mut adversaries) = (&plant.network, self.problem.adversaries.clone());
        let added = network.alphabet().events().skip(alphabet.events().len());
        let unobservable = added.filter(|&event| !network.alphabet().event(event).observable);
        for adversary in &mut adversaries {
            adversary.hidden.extend(unobservable.clone());
            for secret in &mut adversary.secrets {
                // Whether a run is secret depends on the plant's events alone.
                let Secret::Language { secret, public } = secret else { continue };
                for language in public.iter_mut().chain([secret]) {
                    **language = language.with_self_loops(&foreign, &meter)?;
                }
            }
        }
        let problem = Arc::new(Problem { plant, adversaries, ..Problem::clone(&self.problem) });
        Ok((Self { problem, ..self.clone() }, policies))
    }
}

/// The events that `supervisors` can do and `alphabet` lacks. The plant never insists on one, so they
/// count as controllable.
fn foreign_events<'a>(supervisors: impl Iterator<Item = &'a Automaton>, alphabet: &Automaton) -> Vec<Event> {
    let mut foreign = std::collections::BTreeMap::new();
    for automaton in supervisors {
        let mut occurs = vec![false; automaton.events().len()];
        automaton
            .transitions()
            .filter_map(|found| found.event)
            .for_each(|event| occurs[event.index()] = true);
        let events = automaton.events().filter(|event| occurs[event.index()]).map(|id| automaton.event(id));
        for event in events.filter(|event| alphabet.find_event(&event.name).is_none()) {
            let first = || Event { controllable: true, ..event.clone() };
            foreign.entry(&event.name).or_insert_with(first).observable |= event.observable;
        }
    }
    foreign.into_values().collect()
}
