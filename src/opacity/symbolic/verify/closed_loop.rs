//! A plant beside its supervisors, as one system and the set of its states that they allow.

use std::sync::Arc;

use crate::limits::Meter;
use crate::message::shown;
use crate::opacity::Error;
use crate::opacity::symbolic::diagram::{Branch, Set, Store, Union};
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::order::{arrange, arrange_around};
use crate::opacity::symbolic::system::{Sets, System};
use crate::opacity::symbolic::{Guards, Policy, Problem, Result, Variable};
use crate::{Automaton, Event, StateId};

/// How closures are computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixpoint {
    Saturation,
    /// By saturation, but the result is not believed until one plain step from it has added nothing.
    Confirmed,
}

impl Fixpoint {
    /// What `moves` lead to from `set`, within `bound`.
    pub fn closure(self, sets: &Sets, set: &Set, moves: &Union, bound: &Set) -> Result<Set> {
        let mut reached = sets.closure(set, moves, bound)?;
        while self == Self::Confirmed
            && let next =
                sets.intersection(&sets.union(set, &sets.image_under_any(&reached, moves)?)?, bound)?
            && !sets.difference(&next, &reached)?.is_empty()
        {
            reached = sets.union(&reached, &next)?;
        }
        Ok(reached)
    }
}

pub(super) struct ClosedLoop {
    /// The supervisors follow all that the plant does, and hold nothing back.
    pub system: System,
    /// The runs of the closed loop are those that stay in here.
    pub allowed: Set,
    /// The levels of estimates that are boxes. There, a choice that is not allowed is no refusal.
    pub box_levels: Vec<usize>,
    pub is_supervised: bool,
    pub fixpoint: Fixpoint,
}

pub(super) fn supervisor_factor(position: usize, automaton: &Arc<Automaton>) -> Factor {
    Factor::new(automaton.name(), Part::Supervisor(position), Arc::clone(automaton))
}

pub(super) fn is_supervisor(factor: &Factor) -> bool {
    matches!(factor.parts[..], [(Part::Supervisor(_), _)])
}

impl ClosedLoop {
    pub fn new(
        store: &Arc<Store>,
        problem: &Problem,
        mut factors: Vec<Factor>,
        supervisors: &[Policy],
        fixpoint: Fixpoint,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let mut add = |automaton| {
            factors.push(supervisor_factor(factors.len(), automaton).completed());
            Part::Supervisor(factors.len() - 1)
        };
        // Each table of conditions, with the part that each of its variables is.
        let mut tables = Vec::new();
        for supervisor in supervisors {
            match supervisor {
                Policy::Automaton(automaton) => _ = add(automaton),
                Policy::Guards(guards) => {
                    let part = |variable| match variable {
                        &Variable::Component(component) => Part::Component(component),
                        Variable::Tracker(tracker) => add(tracker),
                    };
                    let mut parts: Vec<Part> = guards.variables.iter().map(part).collect();
                    parts.push(add(&guards.estimates));
                    tables.push((guards, parts));
                }
            }
        }
        let factors = match tables.first().map(|(guards, parts)| (guards.place, parts.clone())) {
            None => arrange(factors, problem.alphabet()),
            Some((place, mut leading)) => {
                // Below the others, the estimate would make every node tell about all estimates at once.
                leading[place.unwrap_or(0)..].rotate_right(1);
                arrange_around(&leading, factors, problem.alphabet())
            }
        };
        let system = System::new(store, factors, problem.alphabet());

        let sets = system.sets(meter);
        let conditions = tables.iter().map(|(guards, parts)| allowed_by(guards, parts, &sets));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?.into_iter().map(Ok);
        let allowed = sets.intersection_of(conditions.chain([sets.unrefused(is_supervisor)]))?;
        // With no run at all, everything would hold for no good reason.
        if !sets.difference(&sets.initial()?, &allowed)?.is_empty() {
            return Err(Error::Invalid("the guards do not allow the plant's initial state".into()));
        }
        drop(sets);
        let boxed = tables.iter().filter(|(guards, _)| guards.place.is_some());
        let box_levels = boxed.map(|(_, parts)| system.locate(parts[parts.len() - 1]).0).collect();
        Ok(Self { system, allowed, box_levels, is_supervised: !supervisors.is_empty(), fixpoint })
    }

    /// Whether the supervisors have several moves on `event`, of which they take the one that is allowed.
    pub fn has_choice_on(&self, event: &Event) -> bool {
        self.box_levels
            .iter()
            .any(|&level| self.system.factors[level].automaton.find_event(&event.name).is_some())
    }
}

fn allowed_by(guards: &Guards, parts: &[Part], sets: &Sets) -> Result<Set, Error> {
    let on_level = |branch: Branch| {
        let (level, states) = sets.system.locate(parts[branch.level]);
        Branch { level, children: states.iter().map(|(_, state)| Guards::child(&branch, state)).collect() }
    };
    let conditions = sets.sets_of(guards.conditions.iter().cloned().map(on_level))?;
    let of = |estimate: StateId| &conditions[guards.allowed[estimate.index()]];
    let (level, estimates) = sets.system.locate(parts[guards.variables.len()]);
    let case = |(_, estimate): (_, &[StateId])| match *estimate {
        [estimate] => sets.intersection(of(estimate), of(guards.passes_to(estimate).unwrap_or(estimate))),
        _ => Ok(sets.empty()),
    };
    let cases: Vec<Set> = estimates.iter().map(case).collect::<Result<_>>()?;
    if guards.place.is_some() {
        require_one_choice(guards, &cases, sets)?;
    }
    Ok(sets.by_state(level, &Vec::from_iter(&cases))?)
}

/// Refuses guards that leave it to chance which estimate an event leads to. `cases` has what each allows.
fn require_one_choice(guards: &Guards, cases: &[Set], sets: &Sets) -> Result<(), Error> {
    let estimates = &guards.estimates;
    for source in estimates.states() {
        let mut moves: Vec<_> = estimates
            .transitions_from(source)
            .filter_map(|found| Some((found.event?, found.target)))
            .collect();
        moves.sort_unstable();
        for choices in moves.chunk_by(|a, b| a.0 == b.0).filter(|choices| choices.len() > 1) {
            let mut earlier = sets.empty();
            for &(event, target) in choices {
                if sets.meet(&earlier, &cases[target.index()])? {
                    let (event, source) = (shown(&estimates.event(event).name), source.index());
                    return Err(Error::Invalid(format!(
                        "the guards let `{event}` lead from estimate {source} to more than one at once"
                    )));
                }
                earlier = sets.union(&earlier, &cases[target.index()])?;
            }
        }
    }
    Ok(())
}
