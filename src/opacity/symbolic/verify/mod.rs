//! Verification of a network: a shortest leak for each secret, and a witness against each other property.
//!
//! It reads each property off the closed loop, and knows nothing of the synthesis.

mod boxes;
mod closed_loop;
mod cost;
mod covers;
mod estimates;
mod follower;
mod local_observers;
mod replay;
mod requirements;

use std::sync::Arc;

pub(crate) use cost::{Precision, measure_cost};
pub(super) use covers::CoverFinder;
pub(crate) use follower::Follower;
pub(crate) use local_observers::fewest_estimates;

use self::closed_loop::{ClosedLoop, Fixpoint};
use self::estimates::Watch;
use super::diagram::Store;
use super::monitor::add_monitor;
use super::{Policy, Problem, Result, Secret, SecretId};
use crate::limits::Meter;
use crate::model::{Excerpt, GlobalStates};
use crate::opacity::{Error, Leak, Verdict};

/// Like [`opacity::verify`](crate::opacity::verify), with the states that the verdict mentions. If it
/// `abridges`, it lists only a few states of a huge estimate.
pub(crate) fn verify(
    problem: &Problem,
    supervisors: &[Policy],
    abridges: bool,
    meter: &Meter,
) -> Result<(GlobalStates, Verdict), Error> {
    Verifier { problem, supervisors, fixpoint: Fixpoint::Saturation, store: Store::new(), meter }
        .run(abridges)
}

/// Judges `supervisors` that the symbolic solver has found. It confirms each closure, so that saturation
/// cannot hide a state from both.
pub(super) fn recheck(problem: &Problem, supervisors: &[Policy], meter: &Meter) -> Result<Verdict, Error> {
    let store = Store::new();
    Ok(Verifier { problem, supervisors, fixpoint: Fixpoint::Confirmed, store, meter }.run(true)?.1)
}

struct Verifier<'a> {
    problem: &'a Problem,
    supervisors: &'a [Policy],
    fixpoint: Fixpoint,
    store: Arc<Store>,
    meter: &'a Meter,
}

impl Verifier<'_> {
    fn run(&self, abridges: bool) -> Result<(GlobalStates, Verdict), Error> {
        let mut excerpt = Excerpt::new(self.problem.network());
        excerpt.abridges = abridges;
        let mut verdict = self.examine_requirements(&mut excerpt)?;
        for (place, secret) in self.problem.secrets() {
            verdict.leaks.extend(self.find_leak(place, secret, &mut excerpt)?);
        }
        verdict.leaks.sort_by_key(|leak| leak.observation.len());
        Ok((excerpt.finish(), verdict))
    }

    fn find_leak(
        &self,
        place: SecretId,
        secret: &Secret,
        excerpt: &mut Excerpt,
    ) -> Result<Option<Leak>, Error> {
        let Self { problem, supervisors, fixpoint, meter, .. } = *self;
        let adversary = &problem.adversaries[place[0]];
        let mut factors = problem.plant_factors();
        let classes = add_monitor(&mut factors, secret, adversary, problem, meter)?;
        let has_boxes = supervisors.iter().any(Policy::has_boxes);
        let local_answer =
            if has_boxes { None } else { self.search_local_observers(factors.clone(), &classes, adversary)? };
        if local_answer == Some(None) {
            return Ok(None);
        }
        let closed_loop = ClosedLoop::new(&self.store, problem, factors, supervisors, fixpoint, meter)?;
        let watch = Watch::new(&closed_loop, adversary, &classes, meter)?;
        if has_boxes && adversary.aware && watch.is_opaque_by_boxes(problem.alphabet())? {
            return Ok(None);
        }
        let observation = local_answer.map_or_else(|| watch.search(problem.alphabet()), Ok)?;
        Ok(observation.map(|observation| watch.replay(observation, place, secret, excerpt)).transpose()?)
    }
}
