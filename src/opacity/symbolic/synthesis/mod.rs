//! The largest safe behaviour of a network, against one adversary that knows the supervisor.
//!
//! The problem is first solved without its secret, which is classic synthesis on one set of states. No
//! supervisor leaves that set, so it bounds every estimate of the second round.

mod bans;
mod drafts;
mod explain;
mod flat;
mod graph;
mod localization;
mod nonblocking;
mod setting;
mod shapes;
mod sketch;
mod solver;
mod stepper;
mod supervisor;

use std::sync::Arc;

pub(crate) use bans::Ban;
pub(crate) use explain::explain_impossibility;
pub(crate) use stepper::Stepper;
pub(crate) use supervisor::{Supervisor, Totals};

use self::graph::EstimateId;
use self::setting::Setting;
use super::{Problem, Result};
use crate::limits::Meter;
use crate::opacity::Error;

/// What the solver goes through one by one. All else is in sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    /// This suits an adversary that sees few events.
    Estimates,
    /// Their [shapes]. This suits one that misses few.
    Shapes,
}

/// The supervisor, or `None` if there is none. The adversaries that have a secret must all see the same.
pub(crate) fn synthesize(
    problem: &Arc<Problem>,
    listing: Listing,
    meter: &Meter,
) -> Result<Option<Supervisor>, Error> {
    solve(Setting::new(problem, listing, meter)?, meter)
}

fn solve(setting: Setting, meter: &Meter) -> Result<Option<Supervisor>, Error> {
    let Some(classic) = setting.solve_without_secrets(meter)? else { return Ok(None) };
    let bound = classic.estimates[EstimateId::INITIAL].clone();
    let graph = match &setting.shapes {
        Some((uncertainty, level)) => shapes::explore(&setting, uncertainty, *level, bound.clone(), meter)?,
        None if setting.needs_estimates() => {
            setting.explore(&mut setting.solver_within(bound.clone()), &setting.sets(meter))?
        }
        None => Some(classic),
    };
    Ok(graph.map(|graph| Supervisor::new(setting, graph, bound, meter)).transpose()?)
}
