//! The largest safe behaviour of a network, against one adversary that knows the supervisor.
//!
//! The problem is first solved without its secret, which is classic synthesis on one set of states. No
//! supervisor leaves that set, so it bounds every estimate of the second round.

mod bans;
mod explain;
mod flat;
mod localization;
mod nonblocking;
mod setting;
mod solver;
mod stepper;
mod supervisor;

use std::sync::Arc;

pub(crate) use bans::Ban;
pub(crate) use explain::explain_impossibility;
pub(crate) use stepper::Stepper;
pub(crate) use supervisor::{Supervisor, Totals};

use self::setting::Setting;
use self::solver::EstimateId;
use super::{Problem, Result};
use crate::limits::Meter;
use crate::opacity::Error;

/// The supervisor, or `None` if there is none. The adversaries that have a secret must all see the same.
pub(crate) fn synthesize(problem: &Arc<Problem>, meter: &Meter) -> Result<Option<Supervisor>, Error> {
    solve(Setting::new(problem, meter)?, meter)
}

fn solve(setting: Setting, meter: &Meter) -> Result<Option<Supervisor>, Error> {
    let Some(mut graph) = setting.solve_without_secrets(meter)? else { return Ok(None) };
    if setting.needs_estimates() {
        let sets = setting.sets(meter);
        let mut solver = setting.solver_within(graph.estimates[EstimateId::INITIAL].clone());
        let Some(refined) = setting.explore(&mut solver, &sets)? else { return Ok(None) };
        graph = refined;
    }
    Ok(Some(Supervisor::new(setting, graph, meter)?))
}
