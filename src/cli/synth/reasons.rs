//! What a supervisor disables and why, or why there is none, in plain words.

use anyhow::Result;
use serde_json::{Value, json};
use subobserver::EventId;
use subobserver::opacity::{Decision, Explanation, Leak, Secret, Supervisor, explain_impossibility};

use crate::budget::Budget;
use crate::files::terminal::shown;
use crate::problem::Posed;
use crate::words::what_is_learnt;

/// How many disablements are spelt out.
const FIRST_FEW: usize = 5;

/// One event that is disabled in one state.
pub(super) struct Disablement {
    event: EventId,
    place: Decision,
    /// How to get there, if the plant's state and the estimate do not tell.
    history: Option<Vec<EventId>>,
    reason: Option<String>,
}

impl Disablement {
    pub fn to_text(&self, posed: &Posed) -> String {
        let words = posed.words();
        let (event, state, estimate) = (
            words.event(self.event),
            words.one_of(&self.place.plant_states),
            words.set(&self.place.estimate),
        );
        let reason = self.reason.iter().flat_map(|reason| reason.lines()).map(|line| format!("\n    {line}"));
        let after = self.history.as_ref().map(|events| match events[..] {
            [] => " at the start".into(),
            _ => format!(" after {}", words.string(events)),
        });
        format!(
            "  {event}{}, when the plant is in {state} and the estimate is {estimate}{}",
            after.unwrap_or_default(),
            reason.collect::<String>()
        )
    }

    pub fn to_json(&self, posed: &Posed) -> Value {
        let words = posed.words();
        json!({
            "event": posed.problem.plant.event(self.event).name,
            "plant": words.state_names(self.place.plant_states.iter().copied()),
            "reason": self.reason,
        })
    }
}

pub(super) fn of_first_disablements(
    posed: &Posed,
    supervisor: &Supervisor,
    explain: bool,
    budget: &Budget,
) -> Result<Vec<Disablement>> {
    let mut secrets = posed.problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
    let remembers_more = !posed.problem.specifications.is_empty()
        || posed.problem.adversaries.len() > 1
        || secrets.any(|secret| !matches!(secret, Secret::CurrentState(_)));
    let describe = |(state, event)| {
        let explanation =
            explain.then(|| budget.spend(|limits| supervisor.explain(state, event, limits))).transpose()?;
        let reason = explanation.map(|explanation| why_disabled(posed, &explanation));
        let history = remembers_more.then(|| supervisor.string_to(state));
        Ok(Disablement { event, place: supervisor.decision(state), history, reason })
    };
    supervisor.first_disablements().take(FIRST_FEW).map(describe).collect()
}

fn why_disabled(posed: &Posed, Explanation { verdict, continuation, .. }: &Explanation) -> String {
    let words = posed.words();
    let then = match continuation[..] {
        [] => "Otherwise".into(),
        _ if continuation.iter().any(|&event| posed.problem.plant.event(event).controllable) => {
            format!(
                "Otherwise {} could follow before the supervisor noticed, and",
                words.string(continuation)
            )
        }
        _ => format!("Otherwise the uncontrollable {} could follow, and", words.string(continuation)),
    };
    if let Some(violation) = &verdict.violation {
        format!(
            "{then} the plant would leave {}.",
            shown(&posed.specification_names[violation.specification])
        )
    } else if let Some(leak) = verdict.leaks.first() {
        let cover = leak
            .lost_cover
            .as_ref()
            .map(|run| format!("\nThe cover is lost, since this run is not allowed: {}", words.run(run)));
        format!("{then} {}.{}", discovery(posed, leak), cover.unwrap_or_default())
    } else if let Some(run) = &verdict.blocking {
        format!(
            "{then} the plant would be in {}, with no safe way to a marked state.",
            words.state(run.end())
        )
    } else {
        "Enabling only this would be safe, but the search did not try it.".into()
    }
}

fn discovery(posed: &Posed, leak: &Leak) -> String {
    let (adversary, observation) = (posed.adversary(leak.adversary), posed.words().string(&leak.observation));
    format!("{adversary}, having seen {observation}, would be sure that {}", what_is_learnt(posed, leak))
}

/// That there is no supervisor, and why if that can be found within the limits.
pub fn why_impossible(posed: &Posed, budget: &Budget) -> String {
    let words = posed.words();
    let verdict = budget.spend(|limits| explain_impossibility(&posed.problem, limits)).unwrap_or_default();
    let reason = if let Some(violation) = &verdict.violation {
        let name = shown(&posed.specification_names[violation.specification]);
        format!(
            " Nothing in this run can be disabled, and it leaves {name}.\n  run: {}",
            words.run(&violation.run)
        )
    } else if let Some(leak) = verdict.leaks.first() {
        let cover = leak.lost_cover.as_ref().map(|run| {
            format!(
                "\nA run such as this would give cover, but no supervisor can allow one safely.\n  run: {}",
                words.run(run)
            )
        });
        let (discovery, run) = (discovery(posed, leak), words.run(&leak.run));
        format!(
            " Nothing in this run can be disabled, and {discovery}.\n  run: {run}{}",
            cover.unwrap_or_default()
        )
    } else if let Some(run) = &verdict.blocking {
        format!(
            " With every controllable event disabled this run blocks, and enabling more is no safer.\n  run: {}",
            words.run(run)
        )
    } else {
        String::new()
    };
    format!("No supervisor exists.{reason}")
}
