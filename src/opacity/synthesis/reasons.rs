//! Explains a decision, or that there is no supervisor, by a fault that nothing else could avert.
//!
//! A decision *forces* some runs: those that lead up to it, and all that can follow uncontrollably. To
//! disable everything else would show a fault in one of them, but perhaps only because a cover or a way to
//! a marked state had been disabled needlessly. So the problem is solved again with the forced runs
//! forgiven. That supervisor allows all that could help them, and a fault that is left is a true cause.

use super::controller::always_disabling;
use super::{Options, find_controller, iteration, step_budget};
use crate::limits::{Limits, Meter};
use crate::model::dfa::{Dfa, DfaState};
use crate::model::names::StateNames;
use crate::opacity::explicit::{Class, EventSet, Label, Move, Table};
use crate::opacity::reductions::{Setting, advance};
use crate::opacity::supervisor::Realization;
use crate::opacity::verify::judge;
use crate::opacity::{Error, Problem, Run, Verdict};
use crate::support::{BreadthFirst, Id};
use crate::{Automaton, Builder, EventId, StateId};

/// What goes wrong if a supervisor enables one more event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// One fault that would follow. It can hold only if the guarantee is [`Safe`](super::Guarantee::Safe).
    pub verdict: Verdict,
    /// The events after the one in question, in the run that has the fault.
    pub continuation: Vec<EventId>,
    /// Whether no other decisions could avert that fault. If not, as can be where the supervisor misses
    /// events that it controls, it is what follows if all else is disabled once the supervisor notices.
    pub is_inevitable: bool,
}

impl Explanation {
    /// The run that has the fault, up to the event in question. `None` if there is no fault.
    pub(crate) fn run_before(&self) -> Option<Run> {
        let mut run = run_of(&self.verdict)?.clone();
        let with_events = run.transitions.iter().enumerate().filter(|(_, step)| step.event.is_some());
        let (position, _) = with_events.rev().nth(self.continuation.len())?;
        run.transitions.truncate(position);
        Some(run)
    }
}

/// Why there is no supervisor: one fault, in a run that nothing can disable.
///
/// The cover, or the way to a marked state, that this run lacks could be allowed only at the price of a
/// fault in another run. The verdict holds if no such fault was found.
pub fn explain_impossibility(problem: &Problem, limits: &Limits) -> Result<Verdict, Error> {
    let (plant, meter) = (problem.plant, &Meter::new(limits));
    let forced = always_disabling(plant, &EventSet::of(plant, |event| plant.event(event).controllable));
    if let Some(verdict) = inevitable_fault(problem, &forced, 0, meter)? {
        return Ok(verdict);
    }
    // The fault is a dilemma of unseen control. It shows under a supervisor for the other runs.
    let setting = forgiving(problem, &forced, meter)?;
    let search = |meter: &Meter| find_controller(&setting, Options::default().max_rounds, meter);
    let found = match meter.attempt(10 * step_budget(&setting), search) {
        Err(Error::NotSettled(_) | Error::Undecided) => None,
        found => found?.flatten(),
    };
    let verdict = found.map(|(controller, _)| fault_under(problem, &controller, &forced, meter));
    Ok(verdict.transpose()?.flatten().unwrap_or_default())
}

pub(crate) fn explain(
    problem: &Problem,
    realization: &Realization,
    state: StateId,
    event: EventId,
    limits: &Limits,
) -> Result<Explanation, Error> {
    let meter = &Meter::new(limits);
    let (forced, last) = forced_by(problem, realization, state, event);
    let fault = inevitable_fault(problem, &forced, realization.counts.transitions, meter)?;
    let (verdict, supervisor, state, is_inevitable) = match fault {
        Some(verdict) => (verdict, forced, last, true),
        None => {
            let relaxed = relaxed(problem, realization, state, event, meter)?;
            (fault_under(problem, &relaxed, &relaxed, meter)?.unwrap_or_default(), relaxed, state, false)
        }
    };
    let continuation = run_of(&verdict).map(|run| events_after(run, &supervisor, state, event, meter));
    Ok(Explanation { continuation: continuation.unwrap_or_default(), verdict, is_inevitable })
}

/// A fault in one of the runs that `forced` allows, which is there whatever else is allowed safely.
///
/// `answer` is the size of the supervisor that is being explained.
fn inevitable_fault(
    problem: &Problem,
    forced: &Automaton,
    answer: usize,
    meter: &Meter,
) -> Result<Option<Verdict>, Error> {
    let Some(plain) = fault_under(problem, forced, forced, meter)? else { return Ok(None) };
    let could_be_helped =
        plain.blocking.is_some() || plain.leaks.iter().any(|leak| leak.lost_cover.is_some());
    if !could_be_helped {
        return Ok(Some(plain));
    }
    // A reason must not cost far more than the answer did.
    let steps = 30_000_000 + 256 * (problem.plant.transitions().len() + answer);
    let found = meter.attempt(steps, |meter| {
        let mut setting = forgiving(problem, forced, meter)?;
        if !setting.controllable.is_subset(&setting.seen) {
            setting = setting.seeing_more();
        }
        match iteration::solve(&setting, Options::default().max_rounds, meter) {
            Ok(Some(controller)) => fault_under(problem, &controller, forced, meter),
            Ok(None) | Err(Error::NotSettled(_)) => Ok(None),
            Err(error) => Err(error),
        }
    })?;
    Ok(found.flatten())
}

/// The setting of `problem`, in which a run that `forced` allows is not secret, not forbidden, and marked.
fn forgiving<'a>(problem: &Problem<'a>, forced: &Automaton, meter: &Meter) -> Result<Setting<'a>, Error> {
    let setting = Setting::new(problem, meter)?;
    let mut forced = Dfa::new(forced, meter);
    let start = forced.initial();
    let step = |state: &Option<DfaState>, found: Move| {
        Some(state.and_then(|state| advance(&mut forced, state, found.event)))
    };
    let (mut plant, parts) = setting.plant.unfold(|_| Some(start), step, meter)?;
    for (state, _) in parts.entries().filter(|(_, (_, forced))| forced.is_some()) {
        (plant.forbidden[state], plant.marked[state]) = (false, true);
        let classes = plant.secrets.iter_mut().map(|secret| &mut secret.classes[state]);
        classes.filter(|class| **class == Class::Secret).for_each(|class| *class = Class::Neither);
    }
    Ok(setting.with_plant(plant))
}

/// The gravest fault under `controller`, if its run replays on the plant and is one that `forced` allows.
fn fault_under(
    problem: &Problem,
    controller: &Automaton,
    forced: &Automaton,
    meter: &Meter,
) -> Result<Option<Verdict>, Error> {
    // The controller is only a means to the fault, so what it sees is not in question.
    let problem = Problem { supervisor_blind: Vec::new(), ..problem.clone() };
    let Verdict { violation, forbidden, leaks, blocking, .. } = judge(&problem, Some(controller), meter)?;
    let none = Verdict::default;
    let faults = [Verdict { violation, ..none() }, Verdict { forbidden, ..none() }]
        .into_iter()
        .chain(leaks.into_iter().map(|leak| Verdict { leaks: vec![leak], ..none() }))
        .chain([Verdict { blocking, ..none() }]);
    let is_witness =
        |fault: &Verdict| run_of(fault).is_some_and(|run| replays(run, problem.plant, forced, meter));
    Ok(faults.into_iter().find(is_witness))
}

/// The run of a verdict that has at most one fault.
fn run_of(verdict: &Verdict) -> Option<&Run> {
    let Verdict { violation, forbidden, leaks, blocking, .. } = verdict;
    let violation = violation.as_ref().map(|violation| &violation.run);
    violation.or(forbidden.as_ref()).or(leaks.first().map(|leak| &leak.run)).or(blocking.as_ref())
}

/// Whether `plant` can do `run`, step by step, under `supervisor`.
fn replays(run: &Run, plant: &Automaton, supervisor: &Automaton, meter: &Meter) -> bool {
    let mut supervisor = Dfa::new(supervisor, meter);
    let mut steps = run.states().zip(&run.transitions);
    let start = supervisor.initial();
    plant.is_initial(run.start)
        && steps.all(|(state, step)| plant.transitions_from(state).any(|found| found == *step))
        && start
            .and_then(|start| run.events().try_fold(start, |at, event| supervisor.step(at, event)))
            .is_some()
}

/// The events of a shortest way through `table` to `state`, each with the state that it leaves.
pub(crate) fn way_to(table: &dyn Table, state: StateId) -> Vec<(StateId, Label)> {
    let (mut search, mut choices) = (BreadthFirst::new(table.initial()), Vec::new());
    while let Some(source) = search.next().filter(|&source| source != state) {
        table.choices(source, &mut choices);
        for (event, target) in choices.iter().filter_map(|choice| Some((choice.event, choice.target?))) {
            search.reach((source, event), target);
        }
    }
    search.path().1.into_iter().map(|(step, _)| step).collect()
}

/// The least supervisor that goes to `state` as ours does, and then enables `event`, with the state where it does.
fn forced_by(
    problem: &Problem,
    realization: &Realization,
    state: StateId,
    event: EventId,
) -> (Automaton, StateId) {
    let plant = problem.plant;
    let seen = EventSet::all_but(plant, &problem.supervisor_blind);
    let mut way = way_to(&*realization.table, state);
    way.push((state, event.into()));

    let mut builder = Builder::with_alphabet_of(plant);
    builder.add_unnamed_states(way.len() + 1, 0);
    builder.set_initial(StateId::FIRST, true);
    let (disable_all, mut choices) = (StateId::new(way.len()), Vec::new());
    for position in 0..=way.len() {
        let (source, step) = (StateId::new(position), way.get(position));
        choices.clear();
        step.iter().for_each(|&&(ours, _)| realization.table.choices(ours, &mut choices));
        let is_ours = |label| choices.iter().any(|choice| choice.event == label && choice.target.is_some());
        for other in plant.events() {
            let is_step = step.is_some_and(|&(_, label)| label == Label::from(other));
            let is_forced = !plant.event(other).controllable;
            let target = match seen.contains(other) {
                false => (is_step || is_forced || is_ours(other.into())).then_some(source),
                true if is_step => Some(StateId::new(position + 1)),
                true => is_forced.then_some(disable_all),
            };
            target.into_iter().for_each(|target| _ = builder.transition(source, Some(other), target));
        }
    }
    (builder.build_named(StateNames::numbers()), StateId::new(way.len() - 1))
}

/// Our supervisor, but that it enables `event` in `state`, and disables all that it can once it notices.
fn relaxed(
    problem: &Problem,
    realization: &Realization,
    state: StateId,
    event: EventId,
    meter: &Meter,
) -> Result<Automaton, Error> {
    let plant = problem.plant;
    let uncontrollable: Vec<EventId> =
        plant.events().filter(|&event| !plant.event(event).controllable).collect();
    let mut builder = realization.builder(meter)?;
    let disable_all = builder.unnamed_state();
    uncontrollable.iter().for_each(|&event| _ = builder.transition(disable_all, Some(event), disable_all));
    if problem.supervisor_blind.contains(&event) {
        builder.transition(state, Some(event), state);
        // The supervisor does not notice, so any of its states may now meet events that it never met.
        let mut choices = Vec::new();
        for source in StateId::range(0..disable_all.index()) {
            realization.table.choices(source, &mut choices);
            let is_new = |event: &&EventId| {
                !realization.loops.contains(**event)
                    && choices.iter().all(|choice| choice.event != Label::from(**event))
            };
            uncontrollable
                .iter()
                .filter(is_new)
                .for_each(|&event| _ = builder.transition(source, Some(event), disable_all));
        }
    } else {
        builder.transition(state, Some(event), disable_all);
    }
    Ok(builder.build_named(StateNames::numbers()))
}

/// The events of `run` after it first does `event` with `supervisor` in `state`.
fn events_after(
    run: &Run,
    supervisor: &Automaton,
    state: StateId,
    event: EventId,
    meter: &Meter,
) -> Vec<EventId> {
    let mut supervisor = Dfa::new(supervisor, meter);
    let mut at = supervisor.initial();
    let is_before = |&next: &EventId| {
        let here = at;
        at = at.and_then(|at| supervisor.step(at, next));
        (here, next) != (Some(state.cast()), event)
    };
    run.events().skip_while(is_before).skip(1).collect()
}
