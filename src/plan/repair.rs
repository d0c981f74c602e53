//! The cheapest changes to a problem, each set of which is put to verification or to synthesis.

use super::{MANY_ESTIMATES, Planner, Wanted};
use crate::limits::{Budget, Meter};
use crate::message::Result;
use crate::opacity::Options;
use crate::opacity::cheapest::{Cheapest, Trial, cheapest};
use crate::opacity::cost::Cost;
use crate::opacity::decentralized::Form;
use crate::opacity::symbolic::Policy;
use crate::problem::{Alteration, Problem, Secret, StateNotion};
use crate::{Error, ErrorKind};

/// How many of the cheapest repairs are given.
const REPAIRS_LISTED: usize = 3;

/// What a repair is to achieve.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Opacity,
    /// One that this method finds.
    Supervisor(&'a Options),
}

impl Planner {
    /// The cheapest sets of `changes`, each of which comes with its cost.
    pub fn repair(&self, changes: &[(Alteration, u64)], aim: Aim) -> Result<Cheapest> {
        let (specifications, forbidden) = Default::default();
        let problem = match aim {
            Aim::Opacity => {
                Problem { specifications, forbidden, nonblocking: false, ..(*self.problem).clone() }
            }
            Aim::Supervisor(_) => (*self.problem).clone(),
        };
        let planner = |problem: Problem| Self::new(problem.into(), &self.context.quiet());
        let relaxed = without_steps(&problem).map(planner);
        let mut trial = Attempts { changes, aim, exact: planner(problem), relaxed, last_failure: None };
        let costs: Vec<u64> = changes.iter().map(|&(_, cost)| cost).collect();
        let search = || cheapest(&costs, REPAIRS_LISTED, &mut trial, &Meter::new(self.limits()));
        self.limits().during("seeking a repair", search)
    }

    /// The planner for the problem with the `chosen` ones of these `changes`.
    pub fn changed(&self, changes: &[(Alteration, u64)], chosen: &[usize]) -> Self {
        self.of(self.problem.changed(chosen.iter().map(|&change| &changes[change].0)))
    }

    /// The cost of the supervisors that `solver` finds, unless there are none.
    pub fn cost_of_control(&self, solver: &Options) -> Result<Option<Cost>> {
        if self.problem.sites.is_empty() {
            let found = self.synthesize(&Wanted { solver: solver.clone(), ..Wanted::default() })?.ok();
            return found.map(|found| Ok(self.cost_of_found(&found)?.0)).transpose();
        }
        let Ok(team) = self.synthesize_team(Form::Full, solver)? else { return Ok(None) };
        let policies =
            team.value.supervisors.into_iter().map(|supervisor| Policy::Automaton(supervisor.into()));
        self.cost_of(&policies.collect::<Vec<_>>()).map(Some)
    }

    /// It is `None` if that is undecided.
    pub fn achieves(&self, aim: Aim) -> Result<Option<bool>> {
        let exists = match aim {
            Aim::Opacity => return Ok(Some(self.verify(&[])?.value.is_opaque())),
            Aim::Supervisor(solver) if self.problem.sites.is_empty() => self
                .synthesize(&Wanted { solver: solver.clone(), ..Wanted::default() })
                .map(|found| found.is_ok()),
            Aim::Supervisor(solver) => self.synthesize_team(Form::Full, solver).map(|found| found.is_ok()),
        };
        match exists {
            Err(error) if error.kind() == ErrorKind::NoAnswer => Ok(None),
            exists => exists.map(Some),
        }
    }
}

/// `problem` with current-state opacity for the K-step notions, which imply it. It is `None` if there are none.
///
/// Hiding more keeps every other notion. But a hidden event is no step, so it lets these two look further back.
fn without_steps(problem: &Problem) -> Option<Problem> {
    let (mut relaxed, mut counts_steps) = (problem.clone(), false);
    for secret in relaxed.adversaries.iter_mut().flat_map(|adversary| &mut adversary.secrets) {
        match secret {
            Secret::States { notion, .. } => match notion {
                StateNotion::KStep(_) | StateNotion::StrongKStep(_) => {
                    (*notion, counts_steps) = (StateNotion::CurrentState, true);
                }
                StateNotion::CurrentState
                | StateNotion::InitialState
                | StateNotion::InfiniteStep
                | StateNotion::StrongInfiniteStep => {}
            },
            Secret::Pairs { .. } | Secret::Language { .. } => {}
        }
    }
    counts_steps.then_some(relaxed)
}

struct Attempts<'a> {
    changes: &'a [(Alteration, u64)],
    aim: Aim<'a>,
    exact: Planner,
    /// For a weaker problem that no further change can spoil, unless the exact one is such.
    relaxed: Option<Planner>,
    /// The latest changes that were proven not to solve the exact problem.
    last_failure: Option<Vec<usize>>,
}

impl Trial for Attempts<'_> {
    type Error = Error;

    fn works(&mut self, changes: &[usize]) -> Result<Option<bool>> {
        let outcome = self.exact.changed(self.changes, changes).achieves(self.aim)?;
        self.last_failure = (outcome == Some(false)).then(|| changes.to_vec());
        Ok(outcome)
    }

    fn is_hopeless(&mut self, changes: &[usize]) -> Result<bool> {
        if self.relaxed.is_none() && self.last_failure.as_deref() == Some(changes) {
            return Ok(true);
        }
        let planner = self.relaxed.as_ref().unwrap_or(&self.exact);
        Ok(planner.changed(self.changes, changes).achieves(self.aim)? == Some(false))
    }

    fn stays_hopeless(&mut self, changes: &[usize]) -> Result<Option<bool>> {
        // In a large network, hiding half the events can be far harder to judge than any repair.
        const BUDGET: Budget =
            Budget { estimates: 2 * MANY_ESTIMATES, steps: 1 << 21, steps_per_estimate: 0 };
        if self.exact.is_tiny(&[]) {
            return self.is_hopeless(changes).map(Some);
        }
        let planner = self.relaxed.as_ref().unwrap_or(&self.exact).changed(self.changes, changes);
        planner.attempt(BUDGET, |planner| Ok(planner.achieves(self.aim)? == Some(false)))
    }
}
