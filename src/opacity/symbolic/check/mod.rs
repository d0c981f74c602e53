//! The check of a supervisor that the symbolic solver has found, in two stages.
//!
//! The symbolic verifier covers every run. It knows nothing of the solver's rules, but shares the
//! monitors, conditions, relations and diagrams, so a fault in those could fool both. The second stage shares none
//! of them. It [lists](listing) a small closed loop for the explicit check, and [replays](replay) runs of a large one.

mod listing;
mod replay;
mod simulator;
#[cfg(test)]
mod tests;

use self::simulator::Simulator;
use super::verify::{CoverFinder, recheck};
use super::{Policy, Problem, Result};
use crate::limits::Meter;
use crate::opacity::Error;
use crate::opacity::check::fault::Fault;

/// The most states of a closed loop that is listed.
pub(crate) const SMALL_CLOSED_LOOP: usize = 20_000;

/// What is wrong with `supervisors`, which leave nothing to chance. Their closed loop may be known to be `large`.
pub(crate) fn check(
    problem: &Problem,
    supervisors: &[Policy],
    large: bool,
    meter: &Meter,
) -> Result<Option<Fault>, Error> {
    if let Some(fault) = recheck(problem, supervisors, meter)?.first_fault() {
        return Ok(Some(fault));
    }
    let simulator = Simulator::new(problem, supervisors);
    match if large { None } else { listing::find_faults(&simulator, meter)? } {
        Some(faults) => Ok(faults.first().copied()),
        None => replay::find_fault(
            &simulator,
            |secret, meter| CoverFinder::new(problem, supervisors, secret, meter),
            meter,
        ),
    }
}
