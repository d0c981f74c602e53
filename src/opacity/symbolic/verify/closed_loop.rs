//! A plant beside its supervisors, as one system and the set of its states that they allow.

use std::sync::Arc;

use crate::Automaton;
use crate::limits::Meter;
use crate::opacity::Error;
use crate::opacity::symbolic::diagram::{Branch, Set, Store, Union};
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::order::{arrange, arrange_around};
use crate::opacity::symbolic::system::{Sets, System};
use crate::opacity::symbolic::{Guards, Policy, Problem, Result, Variable};

/// How closures are computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixpoint {
    Saturation,
    Chaining,
}

impl Fixpoint {
    /// What `moves` lead to from `set`, within `bound`.
    pub fn closure(self, sets: &Sets, set: &Set, moves: &Union, bound: &Set) -> Result<Set> {
        match self {
            Self::Saturation => sets.closure(set, moves, bound),
            Self::Chaining => sets.closure_by_chaining(set, moves, bound),
        }
    }
}

pub(super) struct ClosedLoop {
    /// The supervisors follow all that the plant does, and hold nothing back.
    pub system: System,
    /// The runs of the closed loop are those that stay in here.
    pub allowed: Set,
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
        let factors = match tables.first().map(|(_, parts)| parts.clone()) {
            None => arrange(factors, problem.alphabet()),
            Some(mut leading) => {
                // Below the others, the estimate would make every node tell about all estimates at once.
                leading.rotate_right(1);
                arrange_around(&leading, factors, problem.alphabet())
            }
        };
        let system = System::new(store, factors, problem.alphabet());

        let sets = system.sets(meter);
        let conditions = tables.iter().map(|(guards, parts)| allowed_by(guards, parts, &sets));
        let allowed = sets.intersection_of(conditions.chain([sets.unrefused(is_supervisor)]))?;
        // With no run at all, everything would hold for no good reason.
        if !sets.difference(&sets.initial()?, &allowed)?.is_empty() {
            return Err(Error::Invalid("the guards do not allow the plant's initial state".into()));
        }
        drop(sets);
        Ok(Self { system, allowed, is_supervised: !supervisors.is_empty(), fixpoint })
    }
}

fn allowed_by(guards: &Guards, parts: &[Part], sets: &Sets) -> Result<Set> {
    let on_level = |branch: Branch| {
        let (level, states) = sets.system.locate(parts[branch.level]);
        Branch { level, children: states.iter().map(|(_, state)| Guards::child(&branch, state)).collect() }
    };
    Ok(sets.sets_of(guards.with_root().map(on_level))?.pop().expect("the table has its root"))
}
