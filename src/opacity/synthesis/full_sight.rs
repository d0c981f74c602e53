//! A cheap question that comes before any method: would even a supervisor that saw every event fail?

use std::sync::Arc;

use super::controller::always_disabling;
use super::{Objective, step_budget};
use crate::limits::Meter;
use crate::opacity::explicit::{EMPTY, ListSets, Sets, Solver};
use crate::opacity::reductions::Setting;
use crate::opacity::verify::judge;
use crate::opacity::{Adversary, Error, Problem, Secret};

/// Whether it is quickly proven that it would. `bare` is the [bare](Setting::bare) setting of `problem`.
pub(super) fn fails(problem: &Problem, bare: &Setting, meter: &Meter) -> Result<bool, Error> {
    let against = |adversaries| Problem {
        adversaries,
        supervisor_blind: Vec::new(),
        nonblocking: false,
        ..problem.clone()
    };
    let fails = |meter: &Meter| -> Result<bool, Error> {
        // What nothing can disable must not leak, even if it keeps all the cover of the uncontrolled plant.
        let unaware =
            problem.adversaries.iter().map(|adversary| Adversary { aware: false, ..adversary.clone() });
        let forced = always_disabling(bare.model, &bare.controllable);
        if !judge(&against(unaware.collect()), Some(&forced), meter)?.holds() {
            return Ok(true);
        }
        for mut adversary in problem.adversaries.iter().filter(|adversary| adversary.aware).cloned() {
            for secret in &mut adversary.secrets {
                if let Secret::InfiniteStep(states) = secret {
                    *secret = Secret::CurrentState(states.clone());
                }
            }
            // The solver explores only hidden and uncontrollable events to answer for the start.
            let (_, observed) = Objective::of(Setting::new(&against(vec![adversary]), meter)?, meter)?;
            let mut solver = Solver::new(ListSets::new(Arc::new(observed)));
            let initial = solver.sets.initial();
            if solver.allow(initial, meter)? == EMPTY {
                return Ok(true);
            }
        }
        Ok(false)
    };
    Ok(meter.attempt(step_budget(bare), fails)? == Some(true))
}
