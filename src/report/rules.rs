//! What a supervisor disables, as one short rule for each event.

use super::Words;
use crate::StateId;
use crate::answer::{Disablement, Guard};
use crate::message::{counted, joined, shown};
use crate::opacity::cost::{MOST_CLAUSES, Rule, Scope};
use crate::opacity::symbolic::{Ban, Part};
use crate::terms::quoted_name;

/// How many states of one component a rule names.
const MOST_STATES: usize = 6;

impl Words<'_> {
    /// What follows the name of the event.
    pub(super) fn rule(self, Rule { scope, condition, .. }: &Rule) -> String {
        let clauses: Vec<_> =
            condition.iter().map(|(at, states)| (Part::Component(*at), states.clone())).collect();
        let place = self.place(&clauses).unwrap_or_default();
        match scope {
            Scope::Everywhere => "never".into(),
            Scope::Within => format!("not{place}"),
            Scope::Outside => format!("only{place}"),
            Scope::PartlyWithin(example) => match example.as_deref() {
                None if place.is_empty() => "not after some runs".into(),
                None => format!("sometimes not{place}"),
                Some([]) => format!("sometimes not{place}, as at the start"),
                Some(events) => format!("sometimes not{place}, as after {}", self.string(events)),
            },
        }
    }

    /// The same for one of perhaps many cases in which the event is disabled.
    pub(super) fn ban(self, ban: &Ban) -> String {
        let seen = ban.observation.as_deref().map(|events| match events {
            [] => "the adversary has seen nothing".into(),
            events => {
                format!("the adversary has seen {}", self.observation(self.problem.first_watcher(), events))
            }
        });
        let clauses = &ban.condition[..ban.condition.len().min(MOST_CLAUSES)];
        let is_sufficient = ban.is_sufficient && clauses.len() == ban.condition.len();
        let when = match (self.place(clauses), seen) {
            (None, None) if is_sufficient => return "never".into(),
            (place, None) => place.unwrap_or_default(),
            (None, Some(seen)) => format!(" when {seen}"),
            (Some(place), Some(seen)) => format!("{place}, if {seen}"),
        };
        match is_sufficient {
            true => format!("not{when}"),
            false if when.is_empty() => "not after some runs".into(),
            false => format!("sometimes not{when}"),
        }
    }

    /// ` in a or b`, or for a network ` when A.a and (B.b or B.c)`.
    fn place(self, clauses: &[(Part, Vec<StateId>)]) -> Option<String> {
        match clauses {
            [(Part::Component(_), states)] if self.network().len() == 1 && !self.problem.plant.is_part => {
                let name = |&state| self.name(&self.network().component(0).state_name(state));
                let rest =
                    states.len().checked_sub(MOST_STATES + 1).map(|rest| counted(rest + 1, "other state"));
                Some(format!(
                    " in {}",
                    joined(&states.iter().take(MOST_STATES).map(name).chain(rest).collect::<Vec<_>>(), "or")
                ))
            }
            _ => self.condition(clauses, MOST_STATES).map(|condition| format!(" when {}", shown(&condition))),
        }
    }

    pub(super) fn ban_by_name(self, ban: &Ban) -> Disablement {
        let seen = |&event| self.seen_as(self.problem.first_watcher(), event).into();
        let observation = ban.observation.as_ref().map(|events| events.iter().map(seen).collect());
        Disablement {
            event: self.event_name(ban.event),
            plant: self.state_names(ban.example.iter().copied()),
            reason: None,
            after: None,
            guard: Some(Guard {
                observation,
                when: self.condition(&ban.condition, usize::MAX),
                sufficient: ban.is_sufficient,
            }),
            components: self.components_of(&ban.example),
        }
    }

    /// As the user would type it, unless a clause has over `most` states.
    fn condition(self, clauses: &[(Part, Vec<StateId>)], most: usize) -> Option<String> {
        let clause = |(part, states): &(Part, Vec<StateId>)| {
            let (name, model) = self.model_of(*part)?;
            let case = |&state| format!("{}.{}", quoted_name(&name), quoted_name(&model.state_name(state)));
            let cases = states.iter().take(most).map(case).chain((states.len() > most).then(|| "…".into()));
            let cases = cases.collect::<Vec<_>>().join(" or ");
            Some(if states.len() > 1 { format!("({cases})") } else { cases })
        };
        let clauses: Vec<String> = clauses.iter().filter_map(clause).collect();
        (!clauses.is_empty()).then(|| clauses.join(" and "))
    }
}
