//! Several supervisors, each with its own site. Only the explicit engine covers them.

use std::sync::Arc;

use super::{Named, Outcome, Planner, coverage};
use crate::message::Result;
use crate::opacity::decentralized::{self, Form, Team};
use crate::opacity::symbolic::Policy;
use crate::opacity::{FlatProblem, Options, Verdict};

const SUBJECT: &str = "a problem with [[supervisors]]";

impl Planner {
    pub fn synthesize_team(&self, form: Form, options: &Options) -> Result<Outcome<Named<Team>>> {
        self.limits().during("synthesizing", || {
            let flat = self.flat_for_team()?;
            Ok(
                match decentralized::synthesize(
                    flat.problem(),
                    &self.problem.sites,
                    form,
                    options,
                    self.limits(),
                )? {
                    Some(team) => Ok(self.named(Arc::clone(flat.states()), team)),
                    None => self.impossible_in(&flat),
                },
            )
        })
    }

    /// Judges an automaton for each site.
    pub fn verify_team(&self, policies: &[Policy]) -> Result<Named<Verdict>> {
        self.limits().during("verifying", || {
            let (flat, supervisors) =
                (self.flat_for_team()?, Vec::from_iter(policies.iter().filter_map(Policy::automaton)));
            let verdict =
                decentralized::verify(flat.problem(), &self.problem.sites, &supervisors, self.limits())?;
            Ok(self.named(Arc::clone(flat.states()), verdict))
        })
    }

    fn flat_for_team(&self) -> Result<Arc<FlatProblem>> {
        coverage::require_symbolic(self.context.engine.is_symbolic().then(|| SUBJECT.into()))?;
        self.flat(SUBJECT)
    }
}
