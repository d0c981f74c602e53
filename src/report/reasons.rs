//! What a supervisor disables and why, or why there is none, in plain words.

use super::Words;
use crate::answer;
use crate::opacity::{Explanation, Leak, Run, Verdict};
use crate::plan::Disablement;

impl Words<'_> {
    pub(super) fn disablement(
        self,
        Disablement { event, place, history, explanation }: &Disablement,
    ) -> String {
        let after = match history.as_deref() {
            None => String::new(),
            Some([]) => " at the start".into(),
            Some(events) => format!(" after {}", self.string(events)),
        };
        let plant = match self.names_components() {
            true => self.whereabouts("is", &place.plant_states) + ",",
            false => format!("the plant is in {}", self.one_of(&place.plant_states)),
        };
        let reason = explanation.as_ref().map(|explanation| format!("\n{}", self.why_disabled(explanation)));
        format!(
            "  {}{after}, when {plant} and the estimate is {}{}",
            self.event(*event),
            self.set(&place.estimate),
            reason.unwrap_or_default().replace('\n', "\n    ")
        )
    }

    pub(super) fn disablement_by_name(self, case: &Disablement) -> answer::Disablement {
        answer::Disablement {
            event: self.event_name(case.event),
            plant: self.state_names(case.place.plant_states.iter().copied()),
            reason: case.explanation.as_ref().map(|explanation| self.why_disabled(explanation)),
            after: case.history.as_ref().map(|events| self.event_names(events.iter().copied())),
            guard: None,
            components: self.components_of(&case.place.plant_states),
        }
    }

    pub fn why_disabled(self, explanation: &Explanation) -> String {
        let consequence = self.consequence(explanation);
        match explanation.is_inevitable || explanation.verdict.holds() {
            true => consequence,
            false => consequence + "\nThat is if all else were disabled once the supervisor noticed.",
        }
    }

    fn consequence(self, Explanation { verdict, continuation, is_inevitable }: &Explanation) -> String {
        let then = match continuation[..] {
            [] => "Otherwise".into(),
            _ if continuation.iter().any(|&event| self.network().alphabet().event(event).controllable) => {
                format!(
                    "Otherwise {} could follow before the supervisor noticed, and",
                    self.string(continuation)
                )
            }
            _ => format!("Otherwise the uncontrollable {} could follow, and", self.string(continuation)),
        };
        let end_of = |run: &Run| self.whereabouts("would be", &[run.end()]);
        if let Some(violation) = &verdict.violation {
            format!("{then} the plant would leave {}.", self.specification(violation.specification))
        } else if let Some(run) = &verdict.forbidden {
            format!("{then} {}, which is forbidden.", end_of(run))
        } else if let Some(leak) = verdict.leaks.first() {
            let lost = |run| format!("\nThe cover is lost, since this run is not allowed: {}", self.run(run));
            format!(
                "{then} {}.{}",
                self.discovery(leak),
                leak.lost_cover.as_ref().map(lost).unwrap_or_default()
            )
        } else if let Some(run) = &verdict.blocking {
            let way = if *is_inevitable { "safe way" } else { "way" };
            format!("{then} {}, with no {way} to a marked state.", end_of(run))
        } else {
            "Enabling only this would be safe, but the search did not try it.".into()
        }
    }

    fn discovery(self, leak: &Leak) -> String {
        let (adversary, observation) = (self.adversary(leak.adversary), self.observation_in(leak));
        format!("{adversary}, having seen {observation}, would be sure that {}", self.what_is_learnt(leak))
    }

    /// That there is no supervisor, and why if `verdict` tells.
    pub(super) fn why_impossible(self, verdict: &Verdict) -> String {
        let unavoidable = |fault: String, run| {
            format!(" Nothing in this run can be disabled, and {fault}.\n  run: {}", self.run(run))
        };
        let reason = if let Some(violation) = &verdict.violation {
            unavoidable(format!("it leaves {}", self.specification(violation.specification)), &violation.run)
        } else if let Some(run) = &verdict.forbidden {
            unavoidable(
                format!("at its end {}, which is forbidden", self.whereabouts("is", &[run.end()])),
                run,
            )
        } else if let Some(leak) = verdict.leaks.first() {
            let cover = leak.lost_cover.as_ref().map(|run| {
                let run = self.run(run);
                format!("\nA run such as this would give cover, but no supervisor can allow one safely.\n  run: {run}")
            });
            unavoidable(self.discovery(leak), &leak.run) + &cover.unwrap_or_default()
        } else if let Some(run) = &verdict.blocking {
            let end = self.whereabouts("is", &[run.end()]);
            unavoidable(format!("at its end {end}, with no safe way to a marked state"), run)
        } else {
            String::new()
        };
        format!("No supervisor exists.{reason}")
    }
}
