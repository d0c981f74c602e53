//! Repairs by name, and in words.

use super::Words;
use crate::EventId;
use crate::answer::{Answer, Finding, Repair, Repairs};
use crate::message::{Term, Text, joined, remedy, text};
use crate::opacity::cost::Cost;
use crate::plan::Aim;
use crate::problem::{Alteration, Problem};

/// Changes that work together.
pub(crate) struct Proposal<'a> {
    pub changes: Vec<&'a Alteration>,
    pub cost: u64,
    /// What its supervisor takes from the plant, if one is the aim.
    pub supervisor: Option<Cost>,
}

/// The `proposals` cost the same. `is_proven` tells that nothing cheaper works.
pub(crate) fn repairs(problem: &Problem, aim: Aim, proposals: &[Proposal], is_proven: bool) -> Answer {
    // Whoever makes the changes needs every event, however many there are.
    let words = Words::before_solving(problem).up_to(usize::MAX);
    let (repairs, lines): (Vec<_>, Vec<_>) = proposals.iter().map(|proposal| words.repair(proposal)).unzip();
    let lines = Text::join(lines, "");
    let cost = proposals.first().map(|proposal| proposal.cost);
    let text = match (cost, aim) {
        (None, _) => no_repair(aim),
        (Some(0), Aim::Opacity) => "No change is needed: the plant is opaque.".into(),
        (Some(0), Aim::Supervisor(_)) => text!["No change is needed: a supervisor exists.", lines],
        (Some(cost), _) => {
            let goal =
                if matches!(aim, Aim::Opacity) { "The plant is opaque" } else { "A supervisor exists" };
            let proof = match is_proven {
                true => "and nothing cheaper works",
                false => "but whether something cheaper works is undecided",
            };
            let which = if proposals.len() == 1 { "this repair" } else { "any one of these repairs" };
            text!["{goal} after {which}. The cost is {cost}, {proof}.", lines]
        }
    };
    let repairs = Repairs { exists: cost.is_some(), cost, proven: is_proven, repairs };
    Answer::new(Finding::Repairs(Box::new(repairs)), text)
}

/// The `reason` why there is no supervisor or none that serves, and what to do then.
pub(super) fn with_remedies(reason: impl Into<Text>) -> Text {
    let (repair, edit) = (Term::command("repair"), Term::command("edit"));
    text![
        reason.into(),
        remedy!["\n", repair, " finds the cheapest change that works, and ", edit, " changes what is shown."]
    ]
}

fn no_repair(aim: Aim) -> Text {
    let edit = remedy!["\n", Term::command("edit"), " changes what the adversary is shown."];
    match aim {
        Aim::Opacity => text![
            "No repair exists: the plant leaks, whichever of the permitted events are hidden.",
            remedy!["\nWith ", Term::MAY_CONTROL, ", the aim is a plant that has a supervisor."],
            edit
        ],
        Aim::Supervisor(_) => {
            text![
                "No repair exists: there is no supervisor, whichever of the permitted changes are made.",
                edit
            ]
        }
    }
}

impl Words<'_> {
    /// With its lines of the summary.
    fn repair(self, proposal: &Proposal) -> (Repair, Text) {
        let (mut hide, mut control) = (Vec::<EventId>::new(), Vec::new());
        for change in &proposal.changes {
            match change {
                Alteration::Hide(events) => hide.extend(events),
                Alteration::Control(event) => control.push(*event),
            }
        }
        let hiding = (!hide.is_empty()).then(|| format!("hide {}", self.event_list(&hide)));
        let controlling =
            (!control.is_empty()).then(|| format!("make {} controllable", self.event_list(&control)));
        let clauses: Vec<String> = hiding.into_iter().chain(controlling).collect();
        let mut lines =
            if clauses.is_empty() { Text::default() } else { text!["\n  ", joined(&clauses, "and")] };
        let brief = Words::before_solving(self.problem);
        for loss in proposal.supervisor.iter().flat_map(|cost| brief.cost(cost)) {
            lines.push(text!["\n    ", loss]);
        }
        let kept = proposal.supervisor.as_ref().map(|cost| self.kept(cost));
        (Repair { hide: self.event_names(hide), control: self.event_names(control), kept }, lines)
    }
}
