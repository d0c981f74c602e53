//! Runs that give cover, for a check that replays them.

use super::closed_loop::{ClosedLoop, Fixpoint};
use super::estimates::Watch;
use crate::EventId;
use crate::limits::Meter;
use crate::opacity::Error;
use crate::opacity::symbolic::diagram::Store;
use crate::opacity::symbolic::monitor::{Classes, add_monitor};
use crate::opacity::symbolic::path::Path;
use crate::opacity::symbolic::{Adversary, Policy, Problem, Result, SecretId};

/// For one secret of a closed loop.
pub(in super::super) struct CoverFinder<'a> {
    closed_loop: ClosedLoop,
    adversary: &'a Adversary,
    classes: Vec<Classes>,
}

impl<'a> CoverFinder<'a> {
    pub fn new(
        problem: &'a Problem,
        supervisors: &[Policy],
        [adversary, secret]: SecretId,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let (adversary, mut factors) = (&problem.adversaries[adversary], problem.plant_factors());
        let classes = add_monitor(&mut factors, &adversary.secrets[secret], adversary, problem, meter)?;
        let closed_loop =
            ClosedLoop::new(&Store::new(), problem, factors, supervisors, Fixpoint::Saturation, meter)?;
        Ok(Self { closed_loop, adversary, classes })
    }

    /// A run with this `observation`, in the plant's states, that gives cover for the `moment` so many steps ago.
    pub fn find(&self, observation: &[EventId], moment: usize, meter: &Meter) -> Result<Option<Path>> {
        let watch = Watch::new(&self.closed_loop, self.adversary, &self.classes, meter)?;
        let estimates = watch.estimates(observation, &watch.bounds[1])?;
        // The monitor leaves out the moments at which no run is secret.
        let public = watch
            .secrets
            .get(moment)
            .map_or_else(|| watch.sets.everything(), |secrecy| secrecy.public.clone());
        let in_plant = |tuple| self.closed_loop.system.plant_state(tuple);
        Ok(watch.matching_path(observation, &estimates, &public)?.map(|path| Path {
            start: in_plant(path.start),
            steps: path.steps.into_iter().map(|(event, tuple)| (event, in_plant(tuple))).collect(),
        }))
    }
}
