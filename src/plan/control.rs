//! Which method decides along one run.

use std::sync::Arc;

use super::shortcuts::BUDGET;
use super::size::SMALL;
use super::{EXPLICIT_ENGINE, Named, Outcome, Planner, Wanted, coverage};
use crate::message::{Result, Term, Text, remedy, text};
use crate::model::GlobalStates;
use crate::opacity::symbolic::{self, Follower, Policy, with_deep_stack};
use crate::opacity::{Decision, FlatProblem, Step, Stepper};
use crate::problem::Problem;
use crate::{Engine, Error, EventId, Limits, Transition};

/// A supervisor that follows one run.
pub(crate) struct Online {
    problem: Arc<Problem>,
    source: Source,
}

/// Where the decisions come from.
enum Source {
    Explicit(Box<Stepper>, Arc<FlatProblem>),
    Symbolic(Box<symbolic::Stepper>),
    Given(Box<Follower>, Vec<Policy>),
}

impl Planner {
    /// The largest supervisor, computed as far as one run needs it.
    pub fn control(&self) -> Result<Outcome<Online>> {
        let obstacle = coverage::of_synthesis(&self.problem, &Wanted::default());
        self.limits().during("synthesizing", || match (self.context.engine, obstacle) {
            (Engine::Explicit, _) => self.control_explicitly(EXPLICIT_ENGINE.into()),
            (Engine::Symbolic | Engine::Shapes, obstacle) => {
                coverage::require_symbolic(obstacle).and_then(|()| self.control_symbolically())
            }
            // The estimates of a run are not known at its start, and only the explicit engine lists any whole.
            (Engine::Auto, _) if self.is_tiny(&[]) || self.has_at_most(SMALL)? => {
                self.control_explicitly(EXPLICIT_ENGINE.into())
            }
            (Engine::Auto, _) if let Some(outcome) = self.control_by_shortcut()? => Ok(outcome),
            (Engine::Auto, Some(obstacle)) => self.control_explicitly(obstacle),
            (Engine::Auto, None) => self.control_symbolically(),
        })
    }

    /// Online control by `policies` that are given. Nothing is solved, so every engine can use it.
    pub fn follow(&self, policies: Vec<Policy>) -> Result<Online> {
        // Only what the adversary sees matters here, and not what is kept from it.
        let bare = self.of(self.problem.without_secrets());
        coverage::require(Term::SUPERVISOR.of("run"), coverage::of_verification(&bare.problem, true))?;
        let follower =
            bare.symbolically(&policies, |problem, meter| Ok(Follower::new(problem, &policies, meter)?))?;
        Ok(self.online(Source::Given(Box::new(follower), policies)))
    }

    /// One decision can depend on all the estimates that uncontrollable events lead to, which may be countless.
    fn control_by_shortcut(&self) -> Result<Option<Outcome<Online>>> {
        let can_follow = coverage::of_verification(&self.problem.without_secrets(), true).is_none();
        if !can_follow || !self.problem.has_secret() || !self.has_countless_estimates()? {
            return Ok(None);
        }
        let mut outcome = self.attempt(BUDGET, |planner| planner.shortcut(&Wanted::default()))?.flatten();
        if outcome.is_none()
            && coverage::of_synthesis(&self.problem, &Wanted::default()).is_none()
            && let Some(found) = self.solve_few_hidden()?
        {
            outcome = Some(found.map_or_else(|| self.impossible(), |found| Ok(Ok(found)))?);
        }
        Ok(match outcome {
            Some(Ok(solution)) => {
                Some(Ok(self.follow(solution.policies(self.problem.network(), &self.context)?)?))
            }
            Some(Err(reason)) => Some(Err(reason)),
            None => None,
        })
    }

    fn control_explicitly(&self, needed_by: Text) -> Result<Outcome<Online>> {
        let flat = self.flat(needed_by)?;
        Ok(match Stepper::new(flat.problem(), self.limits())? {
            Some(stepper) => Ok(self.online(Source::Explicit(Box::new(stepper), flat))),
            None => self.impossible_in(&flat),
        })
    }

    fn control_symbolically(&self) -> Result<Outcome<Online>> {
        match self.symbolically(&[], |problem, meter| Ok(symbolic::Stepper::new(problem, meter)?))? {
            Some(stepper) => Ok(Ok(self.online(Source::Symbolic(Box::new(stepper))))),
            None => self.impossible(),
        }
    }

    fn online(&self, source: Source) -> Online {
        Online { problem: Arc::clone(&self.problem), source }
    }
}

impl Online {
    pub fn decision(&self) -> Named<Decision> {
        let (states, value) = match &self.source {
            Source::Explicit(stepper, flat) => (Arc::clone(flat.states()), stepper.decision()),
            Source::Symbolic(stepper) => stepper.decision(),
            Source::Given(follower, _) => follower.decision(),
        };
        Named { problem: Arc::clone(&self.problem), states, value }
    }

    /// The product whose transitions a change can take away.
    pub fn changeable_plant(&self) -> Result<&GlobalStates> {
        Ok(self.explicit()?.1.states())
    }

    /// The same run once the plant has `lost` these of them, or `None` if there is no supervisor any more.
    pub fn without(&self, lost: &[Transition], limits: &Limits) -> Result<Option<Self>> {
        let (stepper, flat) = self.explicit()?;
        let stepper = stepper.without(lost, flat.problem(), limits)?;
        let source = stepper.map(|stepper| Source::Explicit(Box::new(stepper), Arc::clone(flat)));
        Ok(source.map(|source| Self { problem: Arc::clone(&self.problem), source }))
    }

    fn explicit(&self) -> Result<(&Stepper, &Arc<FlatProblem>)> {
        let Source::Explicit(stepper, flat) = &self.source else {
            return Err(Error::refusal(text![
                "only a supervisor that the explicit engine computes can follow a change of the plant",
                remedy![": start the run with ", EXPLICIT_ENGINE, ", and without ", Term::SUPERVISOR]
            ]));
        };
        Ok((stepper, flat))
    }

    /// If a limit is reached, nothing has changed.
    pub fn step(&mut self, event: EventId, limits: &Limits) -> Result<Step> {
        let problem = &self.problem;
        Ok(match &mut self.source {
            Source::Explicit(stepper, _) => stepper.step(event, limits)?,
            Source::Symbolic(stepper) => {
                with_deep_stack(problem, &[], limits, |meter| stepper.step(event, meter))?
            }
            Source::Given(follower, policies) => {
                with_deep_stack(problem, policies, limits, |meter| follower.step(event, meter))?
            }
        })
    }
}
