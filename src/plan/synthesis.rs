//! Which method finds the supervisor.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::size::FEASIBLE;
use super::{
    EXPLICIT_ENGINE, FirstTry, Found, LARGEST_AUTOMATON, MANY_ESTIMATES, Outcome, Planner, Solution, Wanted,
    coverage,
};
use crate::limits::{Budget, Meter};
use crate::message::{Result, Term, Text, bail, remedy, text};
use crate::model::Excerpt;
use crate::opacity::symbolic::{self, Policy, fewest_estimates};
use crate::opacity::{self, FlatProblem, Method, Options};
use crate::{Count, Engine, Error, ErrorKind, Limit};

/// The most estimates that are computed only to count a supervisor's states: about half a minute's work.
const COUNTED_ESTIMATES: usize = 1 << 20;
/// About what the symbolic engine keeps for each.
const ESTIMATE_BYTES: u64 = 8000;

impl Planner {
    pub fn synthesize(&self, wanted: &Wanted) -> Result<Outcome<Solution>> {
        if wanted.guards {
            self.require_guards_by(&wanted.solver)?;
        }
        let obstacle = coverage::of_synthesis(&self.problem, wanted);
        let outcome = self.limits().during("synthesizing", || match (self.context.engine, obstacle) {
            _ if wanted.modules => self.synthesize_modules(),
            (Engine::Explicit, _) => self.solve_explicitly(wanted, EXPLICIT_ENGINE.into()),
            (Engine::Symbolic, obstacle) => {
                coverage::require_symbolic(obstacle)?;
                self.solve_symbolically()?.map_or_else(|| self.impossible(), |found| Ok(Ok(found)))
            }
            (Engine::Auto, _) if self.is_tiny(&[]) => self.solve_explicitly(wanted, EXPLICIT_ENGINE.into()),
            (Engine::Auto, None) => self.solve_large(wanted),
            (Engine::Auto, Some(obstacle)) => match self.has_at_most(FEASIBLE)? {
                false
                    if wanted.estimates.is_none()
                        && let Some(outcome) = self.shortcut(wanted)? =>
                {
                    Ok(outcome)
                }
                _ => self.solve_explicitly(wanted, obstacle),
            },
        });
        outcome.map_err(|error| match error.kind() {
            ErrorKind::NoAnswer | ErrorKind::Limit(_) if wanted.solver.method != Method::default() => {
                let default = Term::METHOD.set_to("subobserver");
                error.followed_by(remedy![". The default, ", default, ", always ends, and never leaks"])
            }
            _ => error,
        })
    }

    pub fn require_guards_by(&self, solver: &Options) -> Result<()> {
        coverage::require_guards(&self.problem)?;
        if self.context.engine == Engine::Explicit {
            bail!(text!["the explicit engine does not cover ", Term::GUARDS]);
        } else if solver.method != Method::default() {
            bail!(text![Term::GUARDS, " covers only the default ", Term::METHOD]);
        }
        Ok(())
    }

    /// For a problem that both engines cover.
    fn solve_large(&self, wanted: &Wanted) -> Result<Outcome<Solution>> {
        let explicitly = || self.solve_explicitly(wanted, EXPLICIT_ENGINE.into());
        // Where no run is secret, estimates are not needed. But the explicit engine names and counts states
        // by them, so they are left out only where it could give no answer.
        let is_vacuous = !self.problem.adversaries[0].recognizes_all()
            && self.empty_secrets()?.len() == self.problem.secrets().count();
        if is_vacuous && self.problem.has_secret() && !self.has_at_most(FEASIBLE)? {
            return self.of(self.problem.without_secrets()).solve_large(wanted);
        } else if is_vacuous && !self.problem.has_secret() && self.has_at_most(FEASIBLE)? {
            return explicitly();
        }

        let found = match self.first_try(self.budget(MANY_ESTIMATES), Self::solve_symbolically)? {
            FirstTry::Done(found) => found,
            FirstTry::ExplicitIsQuicker if !wanted.guards => return explicitly(),
            FirstTry::ExplicitIsQuicker => self.solve_symbolically()?,
            FirstTry::ManyEstimates => match (self.shortcut(wanted)?, wanted.estimates) {
                (Some(Err(reason)), _) => return Ok(Err(reason)),
                (Some(Ok(shortcut)), None) => match self.count_if_possible(&shortcut)? {
                    Some(whole) => Some(whole),
                    None => return Ok(Ok(shortcut)),
                },
                (Some(Ok(shortcut)), Some(term)) => {
                    self.require_listable_estimates(&shortcut, term)?;
                    self.solve_symbolically()?
                }
                (None, estimates) => {
                    let is_option = estimates.is_none() && coverage::of_blocks(&self.problem).is_none();
                    let advice = is_option.then(|| remedy!["; ", Term::MODULAR, " may be much quicker"]);
                    self.announce_many_estimates(advice.unwrap_or_default());
                    self.solve_symbolically()?
                }
            },
        };
        match found {
            None => self.impossible(),
            Some(found) if !wanted.automaton || !found.has_more_states_than(LARGEST_AUTOMATON) => {
                Ok(Ok(found))
            }
            // Only the explicit engine can list so many states, and it needs the product for that.
            Some(_) if self.has_at_most(FEASIBLE)? => explicitly(),
            Some(found) if wanted.estimates.is_some() => Ok(Ok(found)),
            Some(found) => Ok(self.shortcut(wanted)?.unwrap_or(Ok(found))),
        }
    }

    /// The most estimates that the symbolic engine would get through.
    fn affordable_estimates(&self) -> usize {
        let fitting = Meter::new(self.limits()).memory_ceiling().map(|bytes| bytes / ESTIMATE_BYTES);
        fitting.and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX).min(COUNTED_ESTIMATES)
    }

    /// How many estimates the plant has under `policies`, at least.
    fn fewest_estimates(&self, policies: &[Policy]) -> Result<Count> {
        let count = |planner: &Self| {
            planner.symbolically(policies, |problem, meter| Ok(fewest_estimates(problem, policies, meter)?))
        };
        Ok(self
            .attempt(Budget { estimates: usize::MAX, ..super::shortcuts::BUDGET }, count)?
            .unwrap_or_default())
    }

    /// Whether those are too many to go through.
    pub(super) fn has_countless_estimates(&self, policies: &[Policy]) -> Result<bool> {
        Ok(!self.fewest_estimates(policies)?.is_at_most(self.affordable_estimates()))
    }

    /// Refuses a `term` that lists the estimates under the supervisor that `shortcut` is, if they are too many.
    fn require_listable_estimates(&self, shortcut: &Solution, term: Term) -> Result<()> {
        match self.fewest_estimates(&shortcut.policies(self.problem.network(), &self.context)?)? {
            count if count.is_at_most(LARGEST_AUTOMATON) => Ok(()),
            count => Err(Error::no_answer(text![
                term,
                " needs every estimate of the whole plant, and there are at least {count}"
            ])),
        }
    }

    /// The supervisor that `shortcut` is, for the whole plant and with its counts, unless they cost too much.
    fn count_if_possible(&self, shortcut: &Solution) -> Result<Option<Solution>> {
        if self.has_countless_estimates(&shortcut.policies(self.problem.network(), &self.context)?)? {
            return Ok(None);
        }
        let mut limits = self.limits().clone();
        // The rest of the time is for writing what the shortcut has found.
        limits.deadline = limits.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 4);
        let budget =
            Budget { estimates: self.affordable_estimates(), steps: usize::MAX, steps_per_estimate: 0 };
        match self.within(limits).attempt(budget, Self::solve_symbolically) {
            Err(error) if error.kind() == ErrorKind::Limit(Limit::Time) => Ok(None),
            attempt => Ok(attempt?.flatten()),
        }
    }

    pub(super) fn solve_explicitly(&self, wanted: &Wanted, needed_by: Text) -> Result<Outcome<Solution>> {
        let flat = self.flat(needed_by)?;
        Ok(match flat.solve(&wanted.solver, self.limits())? {
            Some(supervisor) => Ok(self.solution(Found::Flat(supervisor))),
            None => self.impossible_in(&flat),
        })
    }

    /// `None` if there is no supervisor.
    pub(super) fn solve_symbolically(&self) -> Result<Option<Solution>> {
        let supervisor =
            self.symbolically(&[], |problem, meter| Ok(symbolic::synthesize(problem, meter)?))?;
        Ok(supervisor.map(|supervisor| self.solution(Found::Symbolic(Box::new(supervisor), OnceLock::new()))))
    }

    pub(super) fn solution(&self, found: Found) -> Solution {
        Solution { problem: Arc::clone(&self.problem), found, engine: self.context.engine }
    }

    /// That there is no supervisor, with the reason if that can be found within the limits.
    pub(super) fn impossible<T>(&self) -> Result<Outcome<T>> {
        let reason = self.symbolically(&[], |problem, meter| {
            Ok(symbolic::explain_impossibility(problem, meter).unwrap_or_default())
        })?;
        let (states, verdict) =
            reason.unwrap_or_else(|| (Excerpt::new(self.problem.network()).finish(), Default::default()));
        Ok(Err(Box::new(self.named(states, verdict))))
    }

    pub(super) fn impossible_in<T>(&self, flat: &FlatProblem) -> Outcome<T> {
        let verdict = opacity::explain_impossibility(flat.problem(), self.limits()).unwrap_or_default();
        Err(Box::new(self.named(Arc::clone(flat.states()), verdict)))
    }
}
