//! Seeded random runs of a closed loop that is too large to list, each judged by the definitions.
//!
//! An estimate may be far too large to compute here. So for a secret run, the symbolic verifier is asked for a run
//! that covers it, and is not trusted: that run is replayed too. Nonblocking cannot be told from runs.

use fastrand::Rng;

use super::simulator::Simulator;
use crate::limits::Meter;
use crate::model::Condition;
use crate::model::dfa::Dfa;
use crate::opacity::Error;
use crate::opacity::check::fault::{self, Fault};
use crate::opacity::symbolic::path::Path;
use crate::opacity::symbolic::verify::CoverFinder;
use crate::opacity::symbolic::{Adversary, Result, Secret, SecretId, StateNotion};
use crate::{Automaton, EventId, StateId};

const RUNS: usize = 32;
/// The steps of a run for each component. It takes many to get from one end of a chain to the other.
const STEPS_PER_COMPONENT: usize = 40;
/// The work that all runs may take. The search for the covers of each secret gets as much, and an eighth of what the
/// symbolic verifier has taken.
const BUDGET: usize = 1 << 21;

/// What the runs show to be wrong. The covers of each secret come from the `finder` for it.
pub(super) fn find_fault<'a>(
    simulator: &Simulator,
    finder: impl Fn(SecretId, &Meter) -> Result<CoverFinder<'a>, Error>,
    meter: &Meter,
) -> Result<Option<Fault>, Error> {
    let (problem, mut rng) = (simulator.problem, Rng::with_seed(0));
    let cover_budget = BUDGET + meter.spent() / 8;
    let affordable = BUDGET / simulator.work_per_state();
    let length = (STEPS_PER_COMPONENT * problem.network().len()).min(affordable);
    let mut runs = Vec::new();
    for _ in 0..RUNS.min(affordable / length.max(1)) {
        let (run, refuses) = random_run(simulator, length, &mut rng, meter)?;
        let replay = Replay { simulator, run: &run, meter };
        if let Some(found) = refuses.then_some(fault::UNCONTROLLABLE).or_else(|| replay.broken_requirement())
        {
            return Ok(Some(found));
        }
        runs.push(run);
    }
    for (id, secret) in problem.secrets() {
        let adversary = &problem.adversaries[id[0]];
        let sample = |run| secret_prefixes(Replay { simulator, run, meter }, secret, adversary, &mut rng);
        let mut secret_runs: Vec<_> = runs.iter().flat_map(sample).collect();
        secret_runs.sort_by_key(|(observation, moment)| (observation.len(), *moment, observation.clone()));
        secret_runs.dedup();
        let all_have_cover = |meter: &Meter| {
            let finder = finder(id, meter)?;
            for (observation, moment) in &secret_runs {
                let Some(run) = &finder.find(observation, *moment, meter)? else { return Ok(false) };
                let cover = Replay { simulator, run, meter };
                let is_alike = cover.is_possible() && cover.observation(adversary) == *observation;
                if !is_alike || !cover.status(secret, adversary, *moment).gives_cover {
                    return Ok(false);
                }
            }
            Ok::<_, Error>(true)
        };
        if !secret_runs.is_empty() && meter.attempt(cover_budget, all_have_cover)? == Some(false) {
            return Ok(Some(fault::LEAKS));
        }
    }
    Ok(None)
}

/// A run of up to `length` steps, and whether an uncontrollable event was refused on the way.
fn random_run(simulator: &Simulator, length: usize, rng: &mut Rng, meter: &Meter) -> Result<(Path, bool)> {
    let (start, first) = simulator.start();
    let mut run = Path { start: start.outcome(&first, |choices| rng.usize(..choices)), steps: Vec::new() };
    let mut memory = simulator.first_memory();
    while run.steps.len() < length {
        meter.work(simulator.work_per_state())?;
        let mut allowed = Vec::new();
        for way in simulator.moves(run.end()).collect::<Vec<_>>() {
            match simulator.allow(&memory, way.event) {
                Some(after) => allowed.push((way, after)),
                None if simulator.problem.is_controllable(way.event) => {}
                None => return Ok((run, true)),
            }
        }
        let Some((way, after)) = rng.choice(allowed) else { break };
        run.steps.push((way.event, way.outcome(run.end(), |choices| rng.usize(..choices))));
        memory = after;
    }
    Ok((run, false))
}

/// For a few prefixes of `whole` that are secret: what `adversary` sees, and how many steps ago the secret was.
fn secret_prefixes(
    whole: Replay,
    secret: &Secret,
    adversary: &Adversary,
    rng: &mut Rng,
) -> Vec<(Vec<EventId>, usize)> {
    let Path { start, steps } = whole.run;
    let try_prefix = |order: u32| {
        // Short ones are as likely as long ones, since their covers are quick to find.
        let length = rng.usize(..=steps.len() >> (order % (steps.len() + 1).ilog2().max(1)));
        let prefix = Replay { run: &Path { start: start.clone(), steps: steps[..length].to_vec() }, ..whole };
        let observation = prefix.observation(adversary);
        let moment = match secret {
            &Secret::States { notion: StateNotion::KStep(k), .. } => {
                rng.usize(..=observation.len().min(k as usize))
            }
            _ => 0,
        };
        prefix.status(secret, adversary, moment).is_secret.then_some((observation, moment))
    };
    (0..32).filter_map(try_prefix).take(4).collect()
}

/// A run in the plant's states.
#[derive(Clone, Copy)]
struct Replay<'a> {
    simulator: &'a Simulator<'a>,
    run: &'a Path,
    meter: &'a Meter,
}

struct Status {
    is_secret: bool,
    gives_cover: bool,
}

impl Replay<'_> {
    fn states(&self) -> impl Iterator<Item = &[StateId]> + Clone {
        [&self.run.start[..]].into_iter().chain(self.run.steps.iter().map(|(_, state)| &state[..]))
    }

    fn events(&self) -> impl Iterator<Item = EventId> {
        self.run.steps.iter().filter_map(|(event, _)| *event)
    }

    fn observation(&self, adversary: &Adversary) -> Vec<EventId> {
        let visible = self.events().filter(|&event| adversary.sees(Some(event)));
        visible.map(|event| adversary.look_alikes(event)[0]).collect()
    }

    /// Whether the components can do it, and the supervisors allow it.
    fn is_possible(&self) -> bool {
        let (Self { simulator, run, .. }, (start, first)) = (*self, self.simulator.start());
        let step = |memory: Vec<StateId>, (source, (event, target)): (&[StateId], &(_, Vec<StateId>))| {
            let is_move =
                simulator.moves(source).any(|way| way.event == *event && way.can_lead(source, target));
            simulator.allow(&memory, *event).filter(|_| is_move || event.is_none() && source == target)
        };
        start.can_lead(&first, &run.start)
            && self.states().zip(&run.steps).try_fold(simulator.first_memory(), step).is_some()
    }

    fn broken_requirement(&self) -> Option<Fault> {
        let problem = self.simulator.problem;
        let forbidden = problem.forbidden.as_ref().map(|set| problem.plant.condition(set));
        if problem.specifications.iter().any(|model| self.follow(&model.automaton, true).is_none()) {
            return Some(fault::VIOLATES);
        }
        forbidden
            .filter(|forbidden| self.states().any(|state| holds(forbidden, state)))
            .map(|_| fault::FORBIDDEN)
    }

    /// Whether `model` is marked after the run's events, if it can do them. Those that it lacks may be `free`.
    fn follow(&self, model: &Automaton, free: bool) -> Option<bool> {
        let (alphabet, mut dfa) = (self.simulator.problem.alphabet(), Dfa::new(model, self.meter));
        let start = dfa.initial()?;
        let step = |state, event| match model.find_event(&alphabet.event(event).name) {
            Some(own) => dfa.step(state, own),
            None => free.then_some(state),
        };
        let end = self.events().try_fold(start, step)?;
        Some(dfa.is_marked(end))
    }

    /// Under weak k-step opacity, it is about the `moment` so many steps ago.
    fn status(&self, secret: &Secret, adversary: &Adversary, moment: usize) -> Status {
        let (notion, secret, public) = match secret {
            Secret::States { notion, secret, public } => (*notion, secret, public),
            Secret::Language { secret, public } => {
                let accepts = |language| self.follow(language, false) == Some(true);
                let is_secret = accepts(secret);
                return Status { is_secret, gives_cover: public.as_deref().map_or(!is_secret, accepts) };
            }
            Secret::Pairs { .. } => unreachable!("the symbolic engine does not cover initial-final opacity"),
        };
        let plant = &self.simulator.problem.plant;
        let (secret, public) = (plant.condition(secret), public.as_ref().map(|set| plant.condition(set)));
        // Each state, from the last back, with the number of steps that have been seen since.
        let (mut ago, mut states) = (0, Vec::new());
        for (event, state) in self.run.steps.iter().rev() {
            states.push((ago, state));
            ago += usize::from(adversary.sees(*event));
        }
        states.push((ago, &self.run.start));
        let (states, is_strong): (Vec<_>, _) = match notion {
            StateNotion::CurrentState => (states[..1].to_vec(), false),
            StateNotion::InitialState => (states.split_off(states.len() - 1), false),
            StateNotion::KStep(_) | StateNotion::InfiniteStep => {
                (states.into_iter().filter(|(ago, _)| *ago == moment).collect(), false)
            }
            StateNotion::StrongKStep(k) => {
                (states.into_iter().filter(|(ago, _)| *ago <= k as usize).collect(), true)
            }
            StateNotion::StrongInfiniteStep => (states, true),
        };
        let is_public =
            |state| public.as_ref().map_or_else(|| !holds(&secret, state), |public| holds(public, state));
        let mut states = states.iter().map(|(_, state)| &state[..]);
        Status {
            is_secret: states.clone().any(|state| holds(&secret, state)),
            gives_cover: if is_strong { states.all(is_public) } else { states.any(is_public) },
        }
    }
}

fn holds(condition: &Condition, state: &[StateId]) -> bool {
    condition.holds(&|component| state[component])
}
