//! What a supervisor disables, as short conditions that each cover many states.

use super::Supervisor;
use super::graph::EstimateId;
use crate::limits::Meter;
use crate::model::Excerpt;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::{Set, Tuple};
use crate::opacity::symbolic::factor::Part;
use crate::opacity::symbolic::system::Sets;
use crate::support::BreadthFirst;
use crate::{EventId, StateId};

/// A component or a specification, and the states that it may be in.
type Clause = (Part, Vec<StateId>);

/// An event that is disabled wherever the plant could do it, in one estimate and under one condition.
pub(crate) struct Ban {
    pub event: EventId,
    /// A shortest observation that gives the estimate, or `None` if estimates play no part.
    pub observation: Option<Vec<EventId>>,
    /// All of these hold.
    pub condition: Vec<Clause>,
    /// Whether the condition is enough. It is not if something more must be remembered of the run.
    pub is_sufficient: bool,
    /// The states that the plant may be in, in one case where it holds.
    pub example: Vec<StateId>,
}

impl Supervisor {
    /// Up to `most` of them, each of another event, those after the shortest observations first.
    pub fn first_bans(&self, most: usize, excerpt: &mut Excerpt, meter: &Meter) -> Result<Vec<Ban>> {
        let (sets, graph, problem) = (self.setting.sets(meter), &self.graph, self.problem());
        let mut events: Vec<EventId> =
            problem.alphabet().events().filter(|&event| problem.is_controllable(Some(event))).collect();
        events.sort_by_key(|&event| &problem.alphabet().event(event).name);
        let (mut search, mut bans) = (BreadthFirst::new([EstimateId::INITIAL]), Vec::<Ban>::new());
        let disables_nothing = self.totals.disablements.is_at_most(0);
        while let Some(source) = search.next().filter(|_| bans.len() < most && !disables_nothing) {
            for &event in &events {
                if bans.len() == most
                    || bans.iter().any(|ban| ban.event == event)
                    || !self.disables(source, event, &sets)?
                {
                    continue;
                }
                let [disabled, enabled] = self.decisions(source, event, &sets)?;
                let Some(example) = sets.first(&disabled)? else { continue };
                let observation = search.path().1.into_iter().map(|(event, _)| event).collect();
                let observation =
                    (self.setting.needs_estimates() && !self.lists_shapes()).then_some(observation);
                // No one observation gives a shape, so a condition is enough only if it holds for all of them.
                let anywhere = self.lists_shapes().then(|| self.ever_enabled(event, &sets)).transpose()?;
                let (condition, is_sufficient) = match anywhere {
                    None => prime_implicant(&example, &enabled, &sets)?,
                    Some(anywhere) if !sets.contains(&anywhere, &example) => {
                        prime_implicant(&example, &anywhere, &sets)?
                    }
                    Some(_) => (prime_implicant(&example, &enabled, &sets)?.0, false),
                };
                let members = self.setting.systems.members(&sets.singleton(&example)?, meter)?;
                let example = self.setting.systems.concrete.sets(meter).describe(&members, excerpt)?;
                bans.push(Ban { event, observation, condition, is_sufficient, example });
            }
            graph.moves[source]
                .iter()
                .for_each(|&(event, target)| search.reach(event, graph.settled(target)));
        }
        Ok(bans)
    }

    /// The states of `estimate` in which the plant can do `event`: those where it is disabled, and the others.
    pub(super) fn decisions(&self, estimate: EstimateId, event: EventId, sets: &Sets) -> Result<[Set; 2]> {
        let (step, states) = (sets.system.step(event), &self.graph.estimates[estimate]);
        let allowed = self.graph.allowed_after(estimate, event, sets)?;
        let refused = sets.difference(&sets.image(states, step.forward)?, &allowed)?;
        let before = |targets: &Set| sets.intersection(states, &sets.image(targets, step.backward)?);
        Ok([before(&refused)?, before(&allowed)?])
    }

    fn disables(&self, estimate: EstimateId, event: EventId, sets: &Sets) -> Result<bool> {
        let targets = sets.image_on(&self.graph.estimates[estimate], &[event])?;
        Ok(!sets.difference(&targets, &self.graph.allowed_after(estimate, event, sets)?)?.is_empty())
    }

    /// The states from which `event` leads to one that the closed loop ever visits.
    fn ever_enabled(&self, event: EventId, sets: &Sets) -> Result<Set> {
        let visited = sets.union_of(self.graph.lasting().iter().cloned().map(Ok))?;
        sets.intersection(&visited, &sets.preimage_on(&visited, &[event])?)
    }
}

/// As little of `example` as still tells it from every state of `others`, and whether that can be said
/// by the states of components and specifications.
fn prime_implicant(example: &Tuple, others: &Set, sets: &Sets) -> Result<(Vec<Clause>, bool)> {
    let factors = &sets.system.factors;
    let mut pattern: Vec<Option<StateId>> = example.iter().copied().map(Some).collect();
    // Specifications are dropped last, since one of them is often the whole reason.
    let mut levels: Vec<usize> = (0..pattern.len()).collect();
    levels.sort_by_key(|&level| factors[level].refusal.is_some());
    for level in levels {
        let state = pattern[level].take();
        if sets.has_match(others, &pattern)? {
            pattern[level] = state;
        }
    }
    let (mut condition, mut is_sufficient) = (Vec::new(), true);
    for (factor, state) in factors.iter().zip(pattern).filter_map(|(factor, state)| Some((factor, state?))) {
        for (part, states) in &factor.parts {
            let is_monitor = matches!(part, Part::Monitor(_));
            is_sufficient &= !is_monitor && factor.automaton.states().all(|any| states[any].len() <= 1);
            condition.extend((!is_monitor).then(|| (*part, states[state].to_vec())));
        }
    }
    condition.sort_unstable();
    Ok((condition, is_sufficient))
}
