//! Models that run beside the plant, and the events that only they have.

use std::cell::LazyCell;

use super::{GivenSupervisor, Instance};
use crate::formats::WarningKind;
use crate::message::{Result, Term, bail, ensure, listed, remedy, shown, text};
use crate::model::Fingerprint;
use crate::opacity::symbolic::Policy;
use crate::support::{is_close, nearest};
use crate::{Automaton, Component, Context};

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
    require_a_start(&companion.automaton, companion.label())?;
    warn_of_foreign_events(
        &companion.automaton,
        companion.label(),
        alphabet,
        "and that so never occur",
        context,
    )
}

fn require_a_start(automaton: &Automaton, label: &str) -> Result<()> {
    ensure!(automaton.states().len() > 0, "{label} has no states, so it allows nothing at all");
    ensure!(
        automaton.initial_states().next().is_some(),
        text![
            "{label} has no initial state",
            remedy!["; ", Term::INITIAL.of("convert").taking("STATE"), " gives it one"]
        ]
    );
    Ok(())
}

fn warn_of_foreign_events(
    automaton: &Automaton,
    label: &str,
    alphabet: &Automaton,
    consequence: &str,
    context: &Context,
) -> Result<()> {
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
    /// Refuses `supervisors` that cannot be judged or followed, and warns of those that may not belong to this plant.
    pub(crate) fn check_supervisors(&self, supervisors: &[GivenSupervisor], context: &Context) -> Result<()> {
        supervisors.iter().try_for_each(|supervisor| supervisor.wholeness.clone())?;
        for GivenSupervisor { label, policy, .. } in supervisors {
            let Some(automaton) = policy.automaton() else { continue };
            require_a_start(automaton, label)?;
            if self.private_events.is_none() {
                let consequence = "which may occur whenever it allows them";
                warn_of_foreign_events(automaton, label, self.problem.alphabet(), consequence, context)?;
            }
            if !automaton.forbidden_states().is_empty() {
                let text = text![
                    "the forbidden states of {label} play no part in a supervisor",
                    remedy!["; with ", Term::SPEC, " they do"]
                ];
                context.warning(WarningKind::Ignored, text)?;
            }
        }
        self.warn_of_unreached(supervisors, context)?;
        self.warn_of_changed_plant(supervisors, context)
    }

    /// The forms of a supervisor act alike only on the plant that it was made for: on another, the automaton may
    /// refuse a new transition that the guards allow, and the guards a new event that the automaton leaves free.
    fn warn_of_changed_plant(&self, supervisors: &[GivenSupervisor], context: &Context) -> Result<()> {
        let plant = LazyCell::new(|| Fingerprint::of(self.problem.network()));
        let change =
            supervisors.iter().find_map(|given| Some((&given.label, given.made_for?.difference(*plant)?)));
        let Some((label, what)) = change else { return Ok(()) };
        let text = format!(
            "the plant has changed: {label} was made for one with other {what}, so it may not act as it was meant to"
        );
        context.warning(WarningKind::Inconsistent, text)
    }

    /// The problem under `supervisors` that are followed and not judged, and their policies. Without any, the
    /// supervisor is yet to be found.
    pub(crate) fn under(
        &self,
        supervisors: &[GivenSupervisor],
        context: &Context,
    ) -> Result<(Self, Vec<Policy>)> {
        self.check_supervisors(supervisors, context)?;
        self.doubts(supervisors, supervisors.is_empty())
            .warn_of_free_events("the decisions may differ", context)?;
        self.read_as(self.private_events.unwrap_or_default(), supervisors, context)
    }
}
