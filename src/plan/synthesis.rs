//! Which method finds the supervisor.

use std::sync::{Arc, OnceLock};

use super::counting::LISTED_ESTIMATES;
use super::size::FEASIBLE;
use super::{
    EXPLICIT_ENGINE, FirstTry, FoundSupervisor, LARGEST_AUTOMATON, MANY_ESTIMATES, Outcome, Planner,
    Representation, Wanted, coverage,
};
use crate::limits::Budget;
use crate::message::{Result, Term, Text, bail, remedy, text};
use crate::model::Excerpt;
use crate::opacity::symbolic::{self, Listing};
use crate::opacity::{self, FlatProblem, Method, Options};
use crate::{Engine, ErrorKind};

impl Planner {
    pub fn synthesize(&self, wanted: &Wanted) -> Result<Outcome<FoundSupervisor>> {
        if wanted.guards {
            self.require_guards_by(&wanted.solver)?;
        }
        let obstacle = coverage::of_synthesis(&self.problem, wanted);
        let outcome = self.limits().during("synthesizing", || match (self.context.engine, obstacle) {
            _ if wanted.modules => self.synthesize_modules(),
            (Engine::Explicit, _) => self.solve_explicitly(wanted, EXPLICIT_ENGINE.into()),
            (Engine::Symbolic | Engine::Shapes, obstacle) => {
                coverage::require_symbolic(obstacle)?;
                let listing =
                    if self.context.engine == Engine::Shapes { Listing::Shapes } else { Listing::Estimates };
                self.solve_listing(listing)?.map_or_else(|| self.impossible(), |found| Ok(Ok(found)))
            }
            (Engine::Auto, _) if self.is_tiny(&[]) => self.solve_tiny(wanted),
            (Engine::Auto, None) => self.solve_large(wanted),
            (Engine::Auto, Some(obstacle)) => self.solve_despite(obstacle, wanted),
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

    /// Even a few dozen states can have more estimates than would ever be listed.
    fn solve_tiny(&self, wanted: &Wanted) -> Result<Outcome<FoundSupervisor>> {
        let explicitly = |planner: &Self| planner.solve_explicitly(wanted, EXPLICIT_ENGINE.into());
        if !self.is_worth_a_try() || wanted.estimates.is_some() || wanted.solver.method != Method::default() {
            return explicitly(self);
        }
        match self.attempt(Budget::of_estimates(MANY_ESTIMATES), explicitly)? {
            Some(Ok(found)) => Ok(Ok(found)),
            // The budget may have cut short the search for a reason.
            Some(Err(_)) => explicitly(self),
            None => match self.shortcut(wanted)? {
                Some(Ok(shortcut)) => {
                    let whole = self.if_affordable(LISTED_ESTIMATES, explicitly)?;
                    Ok(Ok(shortcut.counted_as(whole.and_then(|outcome| outcome.ok()))))
                }
                Some(impossible) => Ok(impossible),
                None => explicitly(self),
            },
        }
    }

    /// For a problem that the symbolic engine does not cover.
    fn solve_despite(&self, obstacle: Text, wanted: &Wanted) -> Result<Outcome<FoundSupervisor>> {
        let may_cut_short = wanted.estimates.is_none() && !self.has_at_most(FEASIBLE)?;
        let shortcut = if may_cut_short { self.shortcut(wanted)? } else { None };
        shortcut.map_or_else(|| self.solve_explicitly(wanted, obstacle), Ok)
    }

    /// For a problem that both engines cover.
    fn solve_large(&self, wanted: &Wanted) -> Result<Outcome<FoundSupervisor>> {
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

        let first_try = match self.solve_few_hidden()? {
            Some(found) => FirstTry::Done(found),
            None => self.first_try(self.budget(MANY_ESTIMATES), Self::solve_symbolically)?,
        };
        let found = match first_try {
            FirstTry::Done(found) => found,
            FirstTry::ExplicitIsQuicker if !wanted.guards => return explicitly(),
            FirstTry::ExplicitIsQuicker => self.solve_symbolically()?,
            FirstTry::ManyEstimates => match self.shortcut(wanted)? {
                Some(Ok(shortcut)) => Some(self.whole_or(shortcut, wanted)?),
                Some(impossible) => return Ok(impossible),
                None if let Some(found) = self.solve_within_reach(wanted.estimates.is_none())? => found,
                None => {
                    let may_help = wanted.estimates.is_none() && coverage::of_blocks(&self.problem).is_none();
                    let advice = may_help.then(|| remedy!["; ", Term::MODULAR, " may be much quicker"]);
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
            // The explicit engine will list so many states, if it can build the product.
            Some(found) if self.has_at_most(FEASIBLE)? => Ok(Ok(found)),
            Some(found) if wanted.estimates.is_some() || !found.is_whole() => Ok(Ok(found)),
            Some(found) => Ok(self.shortcut(wanted)?.unwrap_or(Ok(found))),
        }
    }

    pub(super) fn solve_explicitly(
        &self,
        wanted: &Wanted,
        needed_by: Text,
    ) -> Result<Outcome<FoundSupervisor>> {
        let flat = self.flat(needed_by)?;
        Ok(match flat.solve(&wanted.solver, self.limits())? {
            Some(supervisor) => Ok(self.solution(Representation::Flat(supervisor))),
            None => self.impossible_in(&flat),
        })
    }

    /// `None` if there is no supervisor.
    pub(super) fn solve_symbolically(&self) -> Result<Option<FoundSupervisor>> {
        self.solve_listing(Listing::Estimates)
    }

    pub(super) fn solve_listing(&self, listing: Listing) -> Result<Option<FoundSupervisor>> {
        let supervisor =
            self.symbolically(&[], |problem, meter| Ok(symbolic::synthesize(problem, listing, meter)?))?;
        Ok(supervisor
            .map(|supervisor| self.solution(Representation::Symbolic(Box::new(supervisor), OnceLock::new()))))
    }

    pub(super) fn solution(&self, representation: Representation) -> FoundSupervisor {
        FoundSupervisor {
            problem: Arc::clone(&self.problem),
            representation,
            engine: self.context.engine,
            shortcut: None,
            sharper_sight: None,
        }
    }

    /// That there is no supervisor, with the reason if that can be found within the limits.
    pub(super) fn impossible<T>(&self) -> Result<Outcome<T>> {
        if let Some((part, _)) = self.part_that_matters(&[])? {
            return part.impossible();
        }
        let listing =
            if self.has_few_hidden() && self.is_compact() { Listing::Shapes } else { Listing::Estimates };
        let reason = self.symbolically(&[], |problem, meter| {
            Ok(symbolic::explain_impossibility(problem, listing, meter).unwrap_or_default())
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
