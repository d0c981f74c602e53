//! Follows one run of the plant under supervisors that are given.

use std::sync::Arc;

use super::closed_loop::{ClosedLoop, Fixpoint};
use super::estimates::Watch;
use crate::EventId;
use crate::limits::Meter;
use crate::model::{Excerpt, GlobalStates};
use crate::opacity::symbolic::diagram::{Set, Store};
use crate::opacity::symbolic::{Adversary, Policy, Problem, Result};
use crate::opacity::{Decision, Error, Step};

pub(crate) struct Follower {
    problem: Arc<Problem>,
    closed_loop: ClosedLoop,
    /// The supervisors and the first adversary, as observers.
    observers: [Adversary; 2],
    /// What each of the two holds possible.
    estimates: [Set; 2],
    decision: (Arc<GlobalStates>, Decision),
}

impl Follower {
    pub fn new(problem: &Arc<Problem>, supervisors: &[Policy], meter: &Meter) -> Result<Self, Error> {
        let (store, factors) = (Store::new(), problem.plant_factors());
        let closed_loop =
            ClosedLoop::new(&store, problem, factors, supervisors, Fixpoint::Saturation, meter)?;
        let observers = [Adversary::all_seeing(), problem.adversaries[0].clone()];
        let start = |side: usize| {
            let watch = Watch::new(&closed_loop, &observers[side], &[], meter)?;
            watch.start(&watch.bounds[1])
        };
        let estimates = [start(0)?, start(1)?];
        let decision = decide(problem, &closed_loop, &estimates, meter)?;
        Ok(Self { problem: Arc::clone(problem), closed_loop, observers, estimates, decision })
    }

    /// What the supervisors know and disable now, with the states that this mentions.
    pub fn decision(&self) -> (Arc<GlobalStates>, Decision) {
        self.decision.clone()
    }

    /// If a limit is reached, nothing has changed.
    pub fn step(&mut self, event: EventId, meter: &Meter) -> Result<Step> {
        if self.decision.1.disabled.contains(&event) {
            return Ok(Step::Disabled);
        }
        let after = |side: usize| {
            let (observer, estimate) = (&self.observers[side], &self.estimates[side]);
            let watch = Watch::new(&self.closed_loop, observer, &[], meter)?;
            if observer.sees(Some(event)) {
                watch.after(estimate, &observer.look_alikes(event), &watch.bounds[1])
            } else {
                Ok(estimate.clone())
            }
        };
        let here = after(0)?;
        if here.is_empty() {
            return Ok(Step::Impossible);
        }
        let estimates = [here, after(1)?];
        self.decision = decide(&self.problem, &self.closed_loop, &estimates, meter)?;
        self.estimates = estimates;
        Ok(Step::Taken)
    }
}

fn decide(
    problem: &Problem,
    closed_loop: &ClosedLoop,
    [here, estimate]: &[Set; 2],
    meter: &Meter,
) -> Result<(Arc<GlobalStates>, Decision)> {
    let (sets, mut excerpt) = (closed_loop.system.sets(meter), Excerpt::new(problem.network()));
    let mut disabled = Vec::new();
    for event in problem.alphabet().events() {
        let targets = sets.image(here, closed_loop.system.step(event).forward)?;
        disabled
            .extend((!targets.is_empty() && !sets.meet(&targets, &closed_loop.allowed)?).then_some(event));
    }
    let (plant_states, estimate) =
        (sets.describe(here, &mut excerpt)?, sets.describe(estimate, &mut excerpt)?);
    Ok((Arc::new(excerpt.finish()), Decision { plant_states, estimate, disabled }))
}
