//! What a supervisor knows and disables now, by name and in words.

use super::Words;
use crate::Error;
use crate::answer::{self, Answer, Finding, Status};
use crate::message::shown;
use crate::opacity::{Decision, Verdict};
use crate::plan::Named;
use crate::problem::Problem;

/// The supervisor has been told of `event`, if of any.
pub(crate) fn decision(now: &Named<Decision>, event: Option<&str>, status: Status) -> Answer {
    let complaint = match status {
        Status::Start | Status::Taken | Status::Changed => None,
        Status::Disabled => Some("it is disabled here"),
        Status::Unseen => Some("the supervisor does not see it"),
        Status::Impossible => Some("it is impossible here"),
        Status::Unknown => Some("the plant has no such event"),
    };
    reply(now, event, status, complaint)
}

/// The `line` that reports a change could not be understood.
pub(crate) fn unknown_change(now: &Named<Decision>, line: &str, cause: &Error) -> Answer {
    let cause = cause.to_string();
    // The reply goes on after the cause, so a question at its end is set apart.
    let cause = match cause.rsplit_once("; ").filter(|_| cause.ends_with('?')) {
        Some((fact, question)) => format!("{fact} ({question})"),
        None => cause.trim_end_matches('.').into(),
    };
    reply(now, Some(line), Status::Unknown, Some(&cause))
}

fn reply(now: &Named<Decision>, event: Option<&str>, status: Status, complaint: Option<&str>) -> Answer {
    let (words, Decision { plant_states, estimate, disabled }) = (Words::of(now), &now.value);
    let line = format!(
        "{}: {}disable {}; estimate {}{}",
        shown(event.unwrap_or("start")),
        complaint.map(|complaint| format!("{complaint}, so nothing has changed; ")).unwrap_or_default(),
        // Whoever acts on the reply needs every event, however many there are.
        words.up_to(usize::MAX).event_list(disabled),
        words.set(estimate),
        if words.names_components() {
            format!("; {}", words.whereabouts("is", plant_states))
        } else {
            String::new()
        }
    );
    let decision = answer::Decision {
        event: event.map(Into::into),
        status,
        error: complaint.map(Into::into),
        disabled: words.event_names(disabled.iter().copied()),
        estimate: words.state_names(estimate.iter().copied()),
        plant: words.state_names(plant_states.iter().copied()),
        components: words.components_of(plant_states),
        estimate_size: words.size_if_abridged(estimate),
    };
    Answer::new(Finding::Decision(Box::new(decision)), line)
}

pub(crate) fn no_supervisor(reason: &Named<Verdict>) -> Answer {
    let reason = Words::of(reason).why_impossible(&reason.value);
    Answer::new(Finding::NoSupervisor(reason.clone()), super::repair::with_remedies(&reason))
}

/// A change of the plant has left no supervisor for `problem`.
pub(crate) fn control_is_lost(problem: &Problem) -> Answer {
    let has_requirements =
        problem.nonblocking || problem.forbidden.is_some() || !problem.specifications.is_empty();
    let aim = match (problem.has_secret(), has_requirements) {
        (true, true) => "both keep the secret and meet the requirements",
        (true, false) => "keep the secret",
        (false, _) => "meet the requirements",
    };
    let reason = format!("After this change, no supervisor can {aim} from here.");
    Answer::new(Finding::NoSupervisor(reason.clone()), reason)
}
