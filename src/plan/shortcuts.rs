//! Cheap questions, whose answers give the largest supervisor without the estimates of the whole plant.
//!
//! 1. Is the plant fine as it is? Verification can often tell without listing estimates.
//! 2. Which components have [no bearing](crate::problem::Problem::split_by_bearing) on the problem?
//! 3. Do the supervisors of [small blocks](crate::opacity::modular) allow the largest behaviour together?

use super::{FoundSupervisor, Outcome, Planner, Representation, Wanted, coverage};
use crate::limits::Budget;
use crate::message::Result;
use crate::opacity::modular::LARGEST_OPTIONAL_BLOCK;
use crate::opacity::symbolic::{Policy, Variable};
use crate::opacity::{Guarantee, Method};

/// What each question may cost: a second or so.
pub(super) const BUDGET: Budget = Budget { estimates: 20_000, steps: 1 << 26, steps_per_estimate: 0 };
/// Symbolic verification lists estimates only where its quick way does not apply, so it is not worth as many.
const VERIFIED_ESTIMATES: usize = 200;

impl Planner {
    /// The answer, if one of the questions gives it.
    pub(super) fn shortcut(&self, wanted: &Wanted) -> Result<Option<Outcome<FoundSupervisor>>> {
        if wanted.solver.method != Method::default() {
            return Ok(None);
        } else if self.is_fine_as_it_is()? {
            return Ok(Some(Ok(self.solution(Representation::Modules(Vec::new(), Guarantee::Largest)))));
        } else if let Some((part, _)) = self.without_bystanders(&[])? {
            return part.synthesize(&Wanted { estimates: None, ..wanted.clone() }).map(Some);
        } else if self.problem.network().len() == 1 || coverage::of_blocks(&self.problem).is_some() {
            return Ok(None);
        }
        let blocks = self.attempt(BUDGET, |planner| planner.solve_blocks(LARGEST_OPTIONAL_BLOCK, true));
        Ok(blocks?.flatten())
    }

    fn is_fine_as_it_is(&self) -> Result<bool> {
        let verdict = if self.is_tiny(&[]) {
            self.attempt(BUDGET, |planner| planner.verify(&[]))
        } else if coverage::of_verification(&self.problem, false).is_none() {
            let budget = Budget { estimates: VERIFIED_ESTIMATES, ..BUDGET };
            self.attempt(budget, |planner| planner.verify_symbolically(&[], true))
        } else {
            Ok(None)
        };
        Ok(verdict?.is_some_and(|verdict| verdict.value.holds()))
    }

    /// The planner for the components that bear on the problem or on `policies`, and those policies for it. Those
    /// that can block count too, if that matters. It is `None` if no component is left over.
    pub(super) fn without_bystanders(&self, policies: &[Policy]) -> Result<Option<(Self, Vec<Policy>)>> {
        let network = self.problem.network();
        let mut mentioned: Vec<usize> = policies
            .iter()
            .flat_map(Policy::automata)
            .flat_map(|automaton| network.partners_of(automaton))
            .collect();
        for policy in policies {
            let Policy::Guards(guards) = policy else { continue };
            mentioned.extend(guards.variables.iter().filter_map(|variable| match variable {
                &Variable::Component(component) => Some(component),
                Variable::Tracker(_) => None,
            }));
        }
        let Some((mut bearing, others)) = self.problem.split_by_bearing(mentioned) else { return Ok(None) };
        for group in others.iter().filter(|_| self.problem.nonblocking) {
            if !self.of(self.problem.on_bystanders(group)).verify(&[])?.value.holds() {
                bearing.extend(group);
            }
        }
        if bearing.len() == network.len() {
            return Ok(None);
        }
        bearing.sort_unstable();
        let position = |component| bearing.partition_point(|&other| other < component);
        let policies = policies.iter().map(|policy| policy.renumbered(position)).collect();
        Ok(Some((self.of(self.problem.on_components(&bearing)), policies)))
    }
}
