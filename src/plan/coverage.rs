//! What the methods that build no product cannot do.

use super::Wanted;
use crate::Error;
use crate::message::{Result, Term, Text, text};
use crate::opacity::Method;
use crate::problem::{Problem, Secret, StateNotion};

/// What is not covered, in words that can follow "does not cover", or come before "needs the product".
pub(super) type Obstacle = Text;

/// For judging the plant, with supervisors if `is_supervised`.
pub(super) fn of_verification(problem: &Problem, is_supervised: bool) -> Option<Obstacle> {
    if is_supervised && !problem.supervisor_blind.is_empty() {
        return Some(text!["a supervisor that misses events (", Term::SUPERVISOR_BLIND, ")"]);
    }
    if problem.plant.initial.is_some() {
        return Some(text![Term::INITIAL, " on a network"]);
    }
    let notion = problem.secrets().find_map(|(_, secret)| match secret {
        Secret::Pairs { .. } => Some("initial-final"),
        Secret::States { notion: StateNotion::InfiniteStep, .. } => Some("weak infinite-step"),
        Secret::Language { .. }
        | Secret::States {
            notion:
                StateNotion::CurrentState
                | StateNotion::InitialState
                | StateNotion::KStep(_)
                | StateNotion::StrongKStep(_)
                | StateNotion::StrongInfiniteStep,
            ..
        } => None,
    })?;
    Some(text!["{notion} opacity (", Term::NOTION, ")"])
}

pub(super) fn of_synthesis(problem: &Problem, wanted: &Wanted) -> Option<Obstacle> {
    let first = problem.first_watcher();
    let mut views = problem.watchers().map(|adversary| adversary.observations(problem.alphabet()));
    if wanted.reasons {
        Some(Term::EXPLAIN.into())
    } else if let Some(obstacle) = of_verification(problem, true) {
        Some(obstacle)
    } else if wanted.solver.method != Method::default() {
        Some(text!["a method that is there for comparison (", Term::METHOD, ")"])
    } else if problem.watchers().any(|adversary| !adversary.aware) {
        Some(text!["synthesis against an adversary that is ", Term::UNAWARE])
    } else if problem.watchers().count() > 1
        && views.any(|view| view != first.observations(problem.alphabet()))
    {
        Some("synthesis against adversaries that see different events".into())
    } else {
        None
    }
}

/// For solving each block on its own.
pub(super) fn of_blocks(problem: &Problem) -> Option<Obstacle> {
    let is_current_state = problem.secrets().all(|(_, secret)| secret.is_under(StateNotion::CurrentState));
    let notion = || (!is_current_state).then(|| "notions other than current-state opacity".into());
    of_synthesis(problem, &Wanted::default()).or_else(notion)
}

/// Fails if there is an `obstacle` to this `method`.
pub(super) fn require(method: impl Into<Text>, obstacle: Option<Obstacle>) -> Result<()> {
    obstacle.map_or(Ok(()), |obstacle| Err(Error::refusal(text![method, " does not cover ", obstacle])))
}

pub(super) fn require_symbolic(obstacle: Option<Obstacle>) -> Result<()> {
    require("the symbolic engine", obstacle)
}

/// Refuses a problem whose supervisor could not be given as guards.
pub(crate) fn require_guards(problem: &Problem) -> Result<()> {
    require(Term::GUARDS, of_synthesis(problem, &Wanted::default()))
}
