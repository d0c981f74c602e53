//! What a supervisor costs, by name and in words.

use super::Words;
use crate::Count;
use crate::answer::Kept;
use crate::message::{Term, Text, counted, remedy, text};
use crate::opacity::cost::Cost;

/// Naming more lost states than this would slow the answer.
const MOST_NAMED: usize = 20_000;

impl Words<'_> {
    pub(super) fn kept(self, cost: &Cost) -> Kept {
        let ([states, of_states], [transitions, of_transitions]) =
            (cost.states.clone(), cost.transitions.clone());
        let by_name = |lost: &Vec<_>| {
            self.by_component(lost.clone()).into_iter().filter(|(_, states)| !states.is_empty()).collect()
        };
        Kept {
            states,
            of_states,
            transitions,
            of_transitions,
            lost_events: cost.lost_events.as_ref().map(|events| self.event_names(events.iter().copied())),
            lost_states: cost
                .lost_states
                .as_ref()
                .filter(|lost| lost.iter().map(Vec::len).sum::<usize>() <= MOST_NAMED)
                .map(by_name),
            secret_reachable: cost.has_secret_run[0],
            new_deadlocks: cost.new_deadlocks.clone(),
        }
    }

    /// A line for each thing that is known and worth saying.
    pub(super) fn cost(self, cost: &Cost) -> Vec<Text> {
        let share = |[now, before]: &[Option<Count>; 2], noun| match (now.as_ref()?, before.as_ref()?) {
            (now, before) if now == before => {
                Some(format!("all {}", counted(before, noun)).replace("all 1 ", "the one "))
            }
            (now, before) => Some(format!("{now} of {}", counted(before, noun))),
        };
        let shares: Vec<_> = [share(&cost.states, "state"), share(&cost.transitions, "transition")]
            .into_iter()
            .flatten()
            .collect();
        let mut lines = Vec::from_iter(
            (!shares.is_empty()).then(|| format!("Of the plant, it keeps {}.", shares.join(" and ")).into()),
        );
        if let Some(events) = cost.lost_events.as_ref().filter(|events| !events.is_empty()) {
            lines.push(format!("Events that can no longer occur: {}.", self.event_list(events)).into());
        }
        let network = self.network();
        let lost = cost
            .lost_states
            .iter()
            .flatten()
            .enumerate()
            .flat_map(|(at, states)| states.iter().map(move |&state| (at, state)));
        let name = |(at, state)| match (&network.names()[at], network.component(at).state_name(state)) {
            (component, state) if network.len() > 1 => format!("{component}.{state}"),
            (_, state) => state.into_owned(),
        };
        if let lost @ [_, ..] = &Vec::from_iter(lost)[..] {
            lines.push(
                format!(
                    "States that can no longer be reached: {}.",
                    self.list(lost, ", ", |lost| self.name(&name(lost)))
                )
                .into(),
            );
        }
        if let Some(count) = cost.new_deadlocks.as_ref().filter(|count| !count.is_at_most(0)) {
            let advice = (!self.problem.nonblocking)
                .then(|| remedy!["; ", Term::NONBLOCKING, " allows that only in marked states"]);
            let fact = format!(
                "It can stop the plant dead, in {} that it could go on from",
                counted(count, "state")
            );
            lines.push(text![fact, advice.unwrap_or_default(), "."]);
        }
        if cost.has_secret_run == [Some(false), Some(true)] {
            lines.push(text!["No secret run is left: the supervisor hides the secret by ruling it out."]);
        }
        lines
    }
}
