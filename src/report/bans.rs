//! What a large supervisor disables, as conditions on components' states.

use super::Words;
use crate::StateId;
use crate::answer::{Disablement, Guard};
use crate::message::shown;
use crate::opacity::symbolic::{Ban, Part};
use crate::terms::quoted_name;

impl Words<'_> {
    pub(super) fn ban(self, ban: &Ban) -> String {
        let after = match ban.observation.as_deref() {
            None => String::new(),
            Some([]) => ", until the adversary has seen anything".into(),
            Some(events) => format!(
                ", once the adversary has seen {}",
                self.observation(self.problem.first_watcher(), events)
            ),
        };
        let when = match (self.condition(ban), ban.is_sufficient) {
            (Some(condition), true) => format!(", when {condition}"),
            (Some(condition), false) => format!(", after some runs in which {condition}"),
            (None, true) if after.is_empty() => ", always".into(),
            (None, true) => String::new(),
            (None, false) => ", after some runs".into(),
        };
        format!("  {}{after}{}", self.event(ban.event), shown(&when))
    }

    pub(super) fn ban_by_name(self, ban: &Ban) -> Disablement {
        let seen = |&event| self.seen_as(self.problem.first_watcher(), event).into();
        let observation = ban.observation.as_ref().map(|events| events.iter().map(seen).collect());
        Disablement {
            event: self.event_name(ban.event),
            plant: self.state_names(ban.example.iter().copied()),
            reason: None,
            after: None,
            guard: Some(Guard { observation, when: self.condition(ban), sufficient: ban.is_sufficient }),
            components: self.components_of(&ban.example),
        }
    }

    /// As the user would type it.
    fn condition(self, ban: &Ban) -> Option<String> {
        let clause = |(part, states): &(Part, Vec<StateId>)| {
            let (name, model) = self.model_of(*part)?;
            let case = |&state| format!("{}.{}", quoted_name(&name), quoted_name(&model.state_name(state)));
            let cases = states.iter().map(case).collect::<Vec<_>>().join(" or ");
            Some(if states.len() > 1 { format!("({cases})") } else { cases })
        };
        let clauses: Vec<String> = ban.condition.iter().filter_map(clause).collect();
        (!clauses.is_empty()).then(|| clauses.join(" and "))
    }
}
