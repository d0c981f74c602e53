//! One short rule for each event that a supervisor disables.

use super::{Setting, Usage};
use crate::limits::{LimitReached, Meter};
use crate::opacity::Supervisor;
use crate::support::IdVec;
use crate::{EventId, StateId};

/// A condition on more components than this is no longer short.
pub(crate) const MOST_CLAUSES: usize = 3;

pub(crate) struct Rule {
    pub event: EventId,
    pub scope: Scope,
    /// All of these hold. Each is a component, and the states that it may be in.
    pub condition: Vec<(usize, Vec<StateId>)>,
}

/// Where an event is disabled, among the cases in which the plant could do it.
pub(crate) enum Scope {
    Everywhere,
    /// Exactly where the condition holds.
    Within,
    /// Exactly where it does not.
    Outside,
    /// In some of the cases in which it holds, such as after these events.
    PartlyWithin(Option<Vec<EventId>>),
}

impl Usage<'_> {
    /// By event. This must be the usage of `supervisor`.
    pub fn rules(
        &self,
        setting: Setting,
        supervisor: &Supervisor,
        meter: &Meter,
    ) -> Result<Vec<Rule>, LimitReached> {
        // The states in which each is ever disabled, and those in which it is ever allowed.
        let mut cases: IdVec<EventId, [Vec<StateId>; 2]> =
            self.plant.events().map(|_| Default::default()).collect();
        for (found, usage) in self.transitions() {
            let Some(event) = found.event.filter(|&event| self.is_ever_disabled[event]) else { continue };
            let [disabled, allowed] = &mut cases[event];
            disabled.extend(usage.is_disabled.then_some(found.source));
            allowed.extend(usage.is_allowed.then_some(found.source));
        }
        let rule = |(event, [disabled, allowed]): (EventId, [Vec<StateId>; 2])| {
            let length = |condition: &[(usize, Vec<StateId>)]| {
                condition.iter().map(|clause| clause.1.len()).sum::<usize>()
            };
            let (within, is_within) = separate(&disabled, &allowed, setting, meter)?;
            let (outside, is_outside) = separate(&allowed, &disabled, setting, meter)?;
            let (scope, condition) = if allowed.is_empty() {
                (Scope::Everywhere, Vec::new())
            } else if is_outside && (!is_within || length(&outside) < length(&within)) {
                (Scope::Outside, outside)
            } else if is_within {
                (Scope::Within, within)
            } else {
                let example = self.first_disablements[event];
                (Scope::PartlyWithin(example.map(|state| supervisor.string_to(state))), within)
            };
            Ok(Rule { event, scope, condition })
        };
        self.plant.events().zip(cases).filter(|(_, [disabled, _])| !disabled.is_empty()).map(rule).collect()
    }
}

type Clauses = Vec<(usize, Vec<StateId>)>;

/// A condition that all of `states` meet, and whether none of the `others` does. Each clause is the one that rules
/// out most of those that are left.
fn separate(
    states: &[StateId],
    others: &[StateId],
    setting: Setting,
    meter: &Meter,
) -> Result<(Clauses, bool), LimitReached> {
    let local = |state, component| setting.states.local_state(state, component);
    let project = |component| {
        let mut occurs = IdVec::default();
        states.iter().for_each(|&state| *occurs.slot(local(state, component), false) = true);
        occurs
    };
    let projections: Vec<IdVec<StateId, bool>> = (0..setting.components).map(project).collect();
    let meets = |state, component: usize| projections[component].get(local(state, component)) == Some(&true);
    let (mut left, mut components) = (others.to_vec(), Vec::new());
    while !left.is_empty() && components.len() < MOST_CLAUSES {
        meter.work((states.len() + left.len()) * setting.components / 8)?;
        let remaining = |component| left.iter().filter(|&&state| meets(state, component)).count();
        let best = (0..setting.components).map(|component| (remaining(component), component)).min();
        let Some((_, best)) = best.filter(|&(remaining, _)| remaining < left.len()) else { break };
        left.retain(|&state| meets(state, best));
        components.push(best);
    }
    components.sort_unstable();
    let clause = |component: usize| {
        (
            component,
            projections[component].entries().filter(|(_, occurs)| **occurs).map(|(state, _)| state).collect(),
        )
    };
    Ok((components.into_iter().map(clause).collect(), left.is_empty()))
}
