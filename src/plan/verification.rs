//! Which engine judges a plant or a closed loop.

use std::sync::Arc;

use super::size::{FEASIBLE, SMALL};
use super::{EXPLICIT_ENGINE, FirstTry, MANY_ESTIMATES, Named, Planner, coverage};
use crate::limits::Budget;
use crate::message::{Result, Text, bail};
use crate::opacity::symbolic::{self, Policy};
use crate::opacity::{self, Method, Verdict};
use crate::{Count, Engine, compose};

impl Planner {
    /// Judges the plant, under `policies` if there are any.
    pub fn verify(&self, policies: &[Policy]) -> Result<Named<Verdict>> {
        let obstacle = coverage::of_verification(&self.problem, !policies.is_empty());
        let has_guards = policies.iter().any(|policy| policy.automaton().is_none());
        self.limits().during("verifying", || match (self.context.engine, obstacle) {
            (Engine::Explicit, _) => self.verify_explicitly(policies, EXPLICIT_ENGINE.into()),
            (Engine::Auto, _) if !has_guards && self.is_tiny(policies) => {
                self.verify_explicitly(policies, EXPLICIT_ENGINE.into())
            }
            (Engine::Auto, None) if !has_guards => self.verify_large(policies),
            (Engine::Auto, Some(obstacle)) if !has_guards => match self.part_that_matters(policies)? {
                Some((part, policies)) => part.verify(&policies),
                None => self.verify_explicitly(policies, obstacle),
            },
            (Engine::Auto, None) if let Some((part, policies)) = self.part_that_matters(policies)? => {
                part.verify(&policies)
            }
            (Engine::Auto | Engine::Symbolic | Engine::Shapes, obstacle) => {
                coverage::require_symbolic(obstacle)?;
                self.verify_symbolically(policies, true)
            }
        })
    }

    /// The planner and the policies without the components that have no bearing, if the whole is too large.
    pub(super) fn part_that_matters(&self, policies: &[Policy]) -> Result<Option<(Self, Vec<Policy>)>> {
        let part = if self.is_tiny(&[]) { None } else { self.without_bystanders(policies)? };
        Ok(if part.is_some() && self.has_at_most(SMALL)? { None } else { part })
    }

    fn verify_large(&self, policies: &[Policy]) -> Result<Named<Verdict>> {
        // An event that a supervisor always leaves alone would tie it to components that it has nothing to do with.
        let policies = &policies.iter().map(Policy::without_free_events).collect::<Vec<_>>();
        // Several supervisors are multiplied out before they meet the plant, so the product's size says little.
        let is_alone = policies.len() <= 1;
        let budget =
            if is_alone { self.budget(MANY_ESTIMATES) } else { Budget::of_estimates(MANY_ESTIMATES) };
        let verdict = match self.first_try(budget, |planner| planner.verify_symbolically(policies, true))? {
            FirstTry::Done(verdict) => verdict,
            FirstTry::ExplicitIsQuicker if is_alone => {
                return self.verify_explicitly(policies, EXPLICIT_ENGINE.into());
            }
            _ if let Some((part, policies)) = self.part_that_matters(policies)? => {
                return part.verify(&policies);
            }
            _ => {
                self.announce_many_estimates(Text::default());
                self.verify_symbolically(policies, true)?
            }
        };
        // An estimate is listed whole wherever the product can be built.
        if verdict.states.is_abridged() && is_alone && self.has_at_most(FEASIBLE)? {
            return self.verify_symbolically(policies, false);
        }
        Ok(verdict)
    }

    fn verify_explicitly(&self, policies: &[Policy], needed_by: Text) -> Result<Named<Verdict>> {
        let Some(supervisors) = policies.iter().map(Policy::automaton).collect::<Option<Vec<_>>>() else {
            bail!("the explicit engine does not cover a supervisor that is given as guards")
        };
        let flat = self.flat(needed_by)?;
        let together = (supervisors.len() > 1).then(|| compose(&supervisors, self.limits())).transpose()?;
        let supervisor = together.as_ref().or(supervisors.first().copied());
        Ok(self.named(Arc::clone(flat.states()), opacity::verify(flat.problem(), supervisor, self.limits())?))
    }

    /// If it `abridges`, it lists only a few states of a huge estimate.
    pub(super) fn verify_symbolically(&self, policies: &[Policy], abridges: bool) -> Result<Named<Verdict>> {
        let (states, verdict) = self.symbolically(policies, |problem, meter| {
            Ok(symbolic::verify(problem, policies, abridges, meter)?)
        })?;
        Ok(self.named(states, verdict))
    }

    /// Fails unless the check confirms all that the problem asks for, of `policies` that the
    /// symbolic engine has found. Their closed loop has so many `states`, if that is known.
    pub fn confirm(&self, policies: &[Policy], states: Option<&Count>) -> Result<()> {
        let large = states.is_some_and(|states| !states.is_at_most(symbolic::SMALL_CLOSED_LOOP));
        let check = || {
            self.symbolically(policies, |problem, meter| {
                Ok(symbolic::check(problem, policies, large, meter)?)
            })
        };
        require_no_fault(self.limits().during("checking the supervisor", check)?)
    }
}

pub(super) fn require_no_fault(fault: Option<&'static str>) -> Result<()> {
    let unsafe_for = |fault| opacity::Error::Unsafe { method: Method::default(), fault }.into();
    fault.map_or(Ok(()), |fault| Err(unsafe_for(fault)))
}
