//! The [`Cost`] of supervisors, on sets. What matters most to the user is measured first, since the work may be cut short.

use std::sync::Arc;

use super::closed_loop::{ClosedLoop, Fixpoint, is_supervisor};
use crate::limits::Meter;
use crate::opacity::Error;
use crate::opacity::cost::Cost;
use crate::opacity::symbolic::diagram::{Relations, Set, Store};
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::monitor::add_monitor;
use crate::opacity::symbolic::system::{Sets, System};
use crate::opacity::symbolic::{Policy, Problem, Result, Secret, StateNotion};
use crate::support::Count;
use crate::{Automaton, EventId, StateId};

/// What is known of some supervisors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Any,
    /// They allow no state that they cannot reach.
    Exact,
    /// They are exact, and only stand for the states that others reach. So only states can be measured.
    States,
}

/// Fills in `cost` part by part.
pub(crate) fn measure_cost(
    cost: &mut Cost,
    problem: &Problem,
    supervisors: &[Policy],
    precision: Precision,
    meter: &Meter,
) -> Result<(), Error> {
    let store = Store::new();
    let ClosedLoop { system, allowed, .. } =
        &ClosedLoop::new(&store, problem, problem.plant_factors(), supervisors, Fixpoint::Saturation, meter)?;
    let plant = &without_supervisors(system, problem.alphabet());
    let (sets, alone) = (system.sets(meter), plant.sets(meter));
    let meaning = |factor: &Factor| match is_supervisor(factor) {
        true => vec![factor.automaton.states().collect()],
        false => factor.automaton.states().map(|state| vec![state]).collect(),
    };
    let meanings: Vec<Vec<Vec<StateId>>> = system.factors.iter().map(meaning).collect();
    let in_plant = |set: &Set| alone.translate(set, &system.space, &meanings);

    let (all, all_alone) = (system.moves(|_| true), plant.moves(|_| true));
    let reachable = match precision {
        Precision::Any => sets.closure(&sets.initial()?, &all.forward, allowed)?,
        Precision::Exact | Precision::States => allowed.clone(),
    };
    let now = in_plant(&reachable)?;
    cost.states[0] = Some(alone.count(&now)?);
    cost.has_secret_run[0] = Some(has_secret_run(problem, supervisors, &now, &alone)?);
    let before = alone.closure(&alone.initial()?, &all_alone.forward, &alone.everything())?;
    cost.states[1] = Some(alone.count(&before)?);
    cost.has_secret_run[1] = Some(has_secret_run(problem, &[], &before, &alone)?);

    let (local_now, local_before) = (alone.projections(&now)?, alone.projections(&before)?);
    let lost_by = |component| {
        let level = plant.locate(Part::Component(component)).0;
        local_before[level]
            .iter()
            .copied()
            .filter(|state| local_now[level].binary_search(state).is_err())
            .collect()
    };
    cost.lost_states = Some((0..problem.network().len()).map(lost_by).collect());
    if precision == Precision::States {
        return Ok(());
    }

    let events = || problem.alphabet().events();
    let relations = |system: &System| events().map(|event| system.step(event).forward).collect::<Vec<_>>();
    let occurs = sets.links([&reachable, allowed], &relations(system))?;
    let occurred = alone.links([&before, &alone.everything()], &relations(plant))?;
    cost.lost_events =
        Some(events().filter(|event| occurred[event.index()] && !occurs[event.index()]).collect());

    // A supervisor's own ε is no progress, unless progress follows.
    let moving = |component| {
        sets.where_part(Part::Component(component), |state| has_silent_move(problem, component, state))
    };
    let goes_on = sets.union_of((0..problem.network().len()).map(moving).chain([can_move(
        &sets,
        allowed,
        |event| event.is_some(),
    )]))?;
    let goes_on = sets.closure(&goes_on, &system.moves(|event| event.is_none()).backward, allowed)?;
    let stopped = in_plant(&sets.difference(&reachable, &goes_on)?)?;
    let could_go_on = can_move(&alone, &alone.everything(), |_| true)?;
    cost.new_deadlocks = Some(alone.count(&alone.intersection(&stopped, &could_go_on)?)?);

    cost.transitions[1] = Some(count_transitions(&before, problem, &alone)?);
    let mut transitions = count_transitions(&now, problem, &alone)?;
    let is_disabled = sets.links([&reachable, &sets.complement(allowed)?], &relations(system))?;
    for event in events().filter(|event| is_disabled[event.index()]) {
        let sources = in_plant(&sets.intersection(&reachable, &sets.preimage_on(allowed, &[event])?)?)?;
        let never = alone.difference(&now, &sources)?;
        transitions = transitions.less(&alone.count_pairs([(&never, plant.step(event).forward, &before)])?);
    }
    cost.transitions[0] = Some(transitions);
    Ok(())
}

/// The same levels, but each supervisor has one state and no events.
fn without_supervisors(system: &System, alphabet: &Automaton) -> System {
    let stand_in = Arc::new(Automaton::without_events());
    let factor = |factor: &Factor| match is_supervisor(factor) {
        true => Factor::new(&factor.name, factor.parts[0].0, Arc::clone(&stand_in)),
        false => factor.clone(),
    };
    System::new(system.space.store(), system.factors.iter().map(factor).collect(), alphabet)
}

/// Those of the plant alone, from `states`. The ε-loops of several components are one transition.
fn count_transitions(states: &Set, problem: &Problem, sets: &Sets) -> Result<Count> {
    let mut looping = Vec::new();
    for (position, component) in problem.network().components().enumerate() {
        let loops = |state| {
            component.transitions_from(state).any(|found| found.event.is_none() && found.target == state)
        };
        if component.states().any(loops) {
            looping.push(sets.intersection(states, &sets.where_part(Part::Component(position), loops)?)?);
        }
    }
    let mut count = sets.count_moves([[states, &sets.everything()]], &sets.system.moves(|_| true).forward)?;
    count += &sets.count(&sets.union_of(looping.iter().cloned().map(Ok))?)?;
    Ok(count.less(&sets.count_each(&looping)?))
}

fn has_silent_move(problem: &Problem, component: usize, state: StateId) -> bool {
    problem.network().component(component).transitions_from(state).any(|found| found.event.is_none())
}

/// The states from which a step whose event passes `test` leads into `targets`.
fn can_move(sets: &Sets, targets: &Set, test: impl Fn(Option<EventId>) -> bool) -> Result<Set> {
    let moves = sets.system.moves(test);
    let sources = sets.image_under_any(targets, &moves.backward)?;
    let can_stay = moves.steps.iter().any(|step| step.forward == Relations::IDENTITY);
    if can_stay { sets.union(&sources, targets) } else { Ok(sources) }
}

/// Under `supervisors`, which let the plant reach these of the states of `sets`.
fn has_secret_run(
    problem: &Problem,
    supervisors: &[Policy],
    reached: &Set,
    sets: &Sets,
) -> Result<bool, Error> {
    for ([adversary, _], secret) in problem.secrets() {
        let is_found = match secret {
            Secret::States { notion, secret, .. } => {
                let states = if *notion == StateNotion::InitialState { &sets.initial()? } else { reached };
                sets.meet(states, &sets.satisfying(&problem.plant.condition(secret))?)?
            }
            Secret::Language { .. } | Secret::Pairs { .. } => {
                let (mut factors, meter) = (problem.plant_factors(), sets.meter);
                let classes =
                    add_monitor(&mut factors, secret, &problem.adversaries[adversary], problem, meter)?;
                let ClosedLoop { system, allowed, .. } = ClosedLoop::new(
                    &Store::new(),
                    problem,
                    factors,
                    supervisors,
                    Fixpoint::Saturation,
                    meter,
                )?;
                let sets = system.sets(meter);
                let reached = sets.closure(&sets.initial()?, &system.moves(|_| true).forward, &allowed)?;
                sets.meet(&reached, &classes[0].sets(&sets)?.secret)?
            }
        };
        if is_found {
            return Ok(true);
        }
    }
    Ok(false)
}
