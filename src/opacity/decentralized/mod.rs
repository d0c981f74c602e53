//! Several supervisors, each with the events that it sees and those that it may disable. Any one can veto.
//!
//! Whether such a team exists is undecidable in general. So this starts from K, the largest behaviour of one central
//! supervisor that sees every event:
//!
//! 1. If there is no K, there is no team.
//! 2. Each supervisor vetoes an event where K allows it after none of the runs that it holds possible. If that keeps
//!    the plant within K, which is to say that K is *coobservable*, the team achieves K.
//! 3. Otherwise someone vetoes in doubt too. That stays within K, but may take cover away, or block. If so, the
//!    largest behaviour within the team's takes the place of K, and this is repeated. It need not succeed.

mod check;
mod local;

pub(crate) use check::verify;

use self::local::Design;
use super::check::{find_faults, have_same_closed_loop};
use super::{Error, Guarantee, Options, Problem, Run, synthesize as synthesize_centrally};
use crate::limits::{Budget, Limits, Meter};
use crate::{Automaton, Builder, EventId, message};

/// The work that step 3 may take, for each choice of who vetoes: this much, and a multiple of that for step 2.
const BASE_STEPS: usize = 20_000_000;
const STEPS_PER_FIRST_STEP: usize = 16;

/// What one of several supervisors has to go by. Each event that the plant calls controllable is so at some site.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Site {
    pub name: String,
    /// The events that it misses, sorted.
    pub blind: Vec<EventId>,
    /// The events that it may not disable, sorted.
    pub uncontrollable: Vec<EventId>,
}

impl Site {
    pub fn sees(&self, event: EventId) -> bool {
        self.blind.binary_search(&event).is_err()
    }

    pub fn controls(&self, event: EventId) -> bool {
        self.uncontrollable.binary_search(&event).is_err()
    }
}

/// How each supervisor is given.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// With a state for each of its estimates.
    Full,
    Minimal,
    Reduced,
}

/// A supervisor for each site. The independent check has confirmed them, each alone and all together.
pub(crate) struct Team {
    /// They have the plant's alphabet, mark every state, and refuse an event only to veto it.
    pub supervisors: Vec<Automaton>,
    /// Why no team achieves the central supervisor's behaviour, unless this one does.
    pub conflict: Option<Conflict>,
}

/// A witness that a behaviour is not coobservable.
pub(crate) struct Conflict {
    pub run: Run,
    /// It must be disabled after `run`.
    pub event: EventId,
    /// For each site that controls it, a run that looks the same there, after which it must be allowed.
    pub look_alikes: Vec<(usize, Run)>,
}

impl Team {
    pub fn guarantee(&self) -> Guarantee {
        if self.conflict.is_none() { Guarantee::Largest } else { Guarantee::Safe }
    }
}

/// A team for `problem`, or `None` if even a central supervisor fails. That supervisor misses no event.
pub(crate) fn synthesize(
    problem: &Problem,
    sites: &[Site],
    form: Form,
    options: &Options,
    limits: &Limits,
) -> message::Result<Option<Team>> {
    let (job, meter) = (Job { problem, sites, form, options, limits }, &Meter::new(limits));
    let Some(central) = job.largest_within(Vec::new())? else { return Ok(None) };
    let mut design = Design::new(problem.plant, &central, sites, meter)?;
    let Some(conflict) = design.resolve_conflicts(None, meter)? else {
        let supervisors = design.supervisors(form, meter)?;
        job.confirm_as(&central, &supervisors)?;
        return Ok(Some(Team { supervisors, conflict: None }));
    };
    let steps = BASE_STEPS + STEPS_PER_FIRST_STEP * meter.spent();
    let budget = Budget { estimates: usize::MAX, steps, steps_per_estimate: 0 };
    let cautious_sites = [None].into_iter().chain((0..sites.len()).map(Some));
    let standstill = standstill(problem.plant);
    for (goal, cautious) in cautious_sites.map(|site| (&central, site)).chain([(&standstill, None)]) {
        let found = limits.attempt(budget, |limits| Ok(Job { limits, ..job }.iterate(goal, cautious)?))?;
        if let Ok(Some(supervisors)) = found {
            return Ok(Some(Team { supervisors, conflict: Some(conflict) }));
        }
    }
    Err(Error::Undecided.into())
}

/// The last resort: a supervisor that disables all that it can.
fn standstill(plant: &Automaton) -> Automaton {
    let mut builder = Builder::with_alphabet_of(plant);
    let state = builder.state("0");
    builder.set_initial(state, true);
    for event in plant.events().filter(|&event| !plant.event(event).controllable) {
        builder.transition(state, Some(event), state);
    }
    builder.build()
}

#[derive(Clone, Copy)]
struct Job<'a> {
    problem: &'a Problem<'a>,
    sites: &'a [Site],
    form: Form,
    options: &'a Options,
    limits: &'a Limits,
}

impl Job<'_> {
    /// Step 3, in which the `cautious` site vetoes in doubt wherever it can. `None` if that comes to nothing.
    fn iterate(&self, goal: &Automaton, cautious: Option<usize>) -> Result<Option<Vec<Automaton>>, Error> {
        let (mut goal, meter) = (goal.clone(), &Meter::new(self.limits));
        for _ in 0..self.options.max_rounds.max(1) {
            let mut design = Design::new(self.problem.plant, &goal, self.sites, meter)?;
            design.resolve_conflicts(cautious, meter)?;
            let supervisors = design.supervisors(self.form, meter)?;
            if self.check(&supervisors, meter)?.1.is_none() {
                return Ok(Some(supervisors));
            }
            goal = match self.largest_within(supervisors) {
                Ok(Some(smaller)) => smaller,
                Ok(None) | Err(Error::NotSettled(_)) => break,
                Err(error) => return Err(error),
            };
        }
        Ok(None)
    }

    /// The central supervisor that also keeps to `bounds`. It marks every state.
    fn largest_within(&self, bounds: Vec<Automaton>) -> Result<Option<Automaton>, Error> {
        let mut problem = self.problem.clone();
        problem.specifications.extend(bounds);
        let Some(supervisor) = synthesize_centrally(&problem, self.options, self.limits)? else {
            return Ok(None);
        };
        let (mut automaton, _) = supervisor.numbered_automaton(true, self.limits)?;
        automaton.states().for_each(|state| automaton.set_marked(state, true));
        Ok(Some(automaton))
    }

    /// Fails unless `supervisors` pass the independent check, and have the closed loop of `central`.
    fn confirm_as(&self, central: &Automaton, supervisors: &[Automaton]) -> Result<(), Error> {
        let meter = &Meter::new(self.limits);
        let (together, fault) = self.check(supervisors, meter)?;
        let differs = !have_same_closed_loop(self.problem.plant, [central, &together], meter)?;
        let fault = fault.or(differs.then_some("differs from the central one"));
        fault.map_or(Ok(()), |fault| Err(Error::Unsafe { method: self.options.method, fault }))
    }

    /// Their composition, and the first thing that the independent check finds wrong with them.
    fn check(
        &self,
        supervisors: &[Automaton],
        meter: &Meter,
    ) -> Result<(Automaton, Option<&'static str>), Error> {
        let (plant, each) = (self.problem.plant, Vec::from_iter(supervisors));
        let together = check::together(plant, &each, self.limits)?;
        let fault = match find_faults(self.problem, &together, meter)?.first() {
            None => check::each_at_its_site(plant, self.sites, &each, &together, meter)?.first_fault(),
            fault => fault.copied(),
        };
        Ok((together, fault))
    }
}
