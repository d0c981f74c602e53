//! The independent check: each property read off the closed loop, straight from its definition.
//!
//! It stands between the synthesis and the user, so it uses nothing of the solver or of the reductions.

mod behaviour;
mod equivalence;
mod estimates;
pub(super) mod fault;
mod observability;
mod refinement;
mod secrecy;

pub(super) use behaviour::{Behaviour, Edge};
pub(super) use equivalence::have_same_closed_loop;

use self::behaviour::Monitored;
use self::refinement::Refinement;
use super::problem::require_initial_state;
use super::{Error, Problem, Refusal, Verdict, Violation};
use crate::limits::{Limits, Meter};
use crate::{Automaton, EventId, StateId};

/// All that the independent check finds wrong with `supervisor`. It is public so that tests can see it fail.
#[doc(hidden)]
pub fn check(problem: &Problem, supervisor: &Automaton, limits: &Limits) -> Result<Vec<&'static str>, Error> {
    problem.validate()?;
    find_faults(problem, supervisor, &Meter::new(limits))
}

/// What is wrong with `supervisor`, in words that follow "the supervisor".
pub(super) fn find_faults(
    problem: &Problem,
    supervisor: &Automaton,
    meter: &Meter,
) -> Result<Vec<&'static str>, Error> {
    let Problem { plant, supervisor_blind, specifications, forbidden, nonblocking, .. } = problem;
    let asks_for_more =
        *nonblocking || !(supervisor_blind.is_empty() && specifications.is_empty() && forbidden.is_empty());
    let (closed_loop, verdict) = match refinement::find(plant, supervisor, meter)? {
        // For these two properties the supervisor's graph need not even be copied.
        Some(Refinement { initial, plant_states, refusals }) if !asks_for_more => {
            let leaks = !secrecy::keeps_all_secrets(problem, supervisor, &plant_states, &[initial], meter)?;
            let refuses = refusals.iter().any(|refused| !plant.event(refused.event).controllable);
            return Ok(those_found([(leaks, fault::LEAKS), (refuses, fault::UNCONTROLLABLE)]));
        }
        Some(refinement) => {
            let product = refinement.into_product(plant, supervisor, meter);
            let verdict = examine_control(problem, &product, &product, meter)?;
            examine_requirements(problem, product.behaviour, verdict, meter)?
        }
        None => examine(problem, Some(supervisor), meter)?,
    };
    let Behaviour { edges, plant_states, initial, .. } = &closed_loop;
    Ok(those_found([
        (!secrecy::keeps_all_secrets(problem, edges, plant_states, initial, meter)?, fault::LEAKS),
        (verdict.uncontrollable.is_some(), fault::UNCONTROLLABLE),
        (verdict.unobservable.is_some(), fault::UNOBSERVABLE),
        (verdict.violation.is_some(), fault::VIOLATES),
        (verdict.forbidden.is_some(), fault::FORBIDDEN),
        (verdict.blocking.is_some(), fault::BLOCKS),
    ]))
}

fn those_found(faults: impl IntoIterator<Item = (bool, &'static str)>) -> Vec<&'static str> {
    faults.into_iter().filter_map(|(found, fault)| found.then_some(fault)).collect()
}

/// The closed loop, and the verdict on all its properties but opacity.
pub(super) fn examine(
    problem: &Problem,
    supervisor: Option<&Automaton>,
    meter: &Meter,
) -> Result<(Behaviour, Verdict), Error> {
    let plant = problem.plant;
    let uncontrolled = Behaviour::of(plant);
    let Some(supervisor) = supervisor else {
        return examine_requirements(problem, uncontrolled, Verdict::default(), meter);
    };
    require_initial_state(supervisor, "the supervisor")?;
    let product = uncontrolled.under(plant, supervisor, meter)?;
    // Observability is a property of the language: to choose is not to see.
    let determinized = (!problem.supervisor_blind.is_empty() && !supervisor.is_deterministic())
        .then(|| uncontrolled.product_with(plant, supervisor, meter))
        .transpose()?;
    let verdict = examine_control(problem, &product, determinized.as_ref().unwrap_or(&product), meter)?;
    examine_requirements(problem, product.behaviour, verdict, meter)
}

/// Controllability and observability.
fn examine_control(
    problem: &Problem,
    product: &Monitored,
    determinized: &Monitored,
    meter: &Meter,
) -> Result<Verdict, Error> {
    let Problem { plant, supervisor_blind, .. } = problem;
    let uncontrollable = product.refusals.iter().find(|refused| !plant.event(refused.event).controllable);
    let uncontrollable = uncontrollable
        .and_then(|refused| Some(Refusal { run: product.run_to(refused)?, event: refused.event }));
    let unobservable = match supervisor_blind[..] {
        [] => None,
        _ => observability::find_conflict(determinized, supervisor_blind, meter)?,
    };
    Ok(Verdict { uncontrollable, unobservable, ..Verdict::default() })
}

/// Adds forbidden states, specifications and nonblocking to `verdict`.
fn examine_requirements(
    problem: &Problem,
    closed_loop: Behaviour,
    mut verdict: Verdict,
    meter: &Meter,
) -> Result<(Behaviour, Verdict), Error> {
    let plant = problem.plant;
    if !problem.forbidden.is_empty() {
        verdict.forbidden = closed_loop.run_into(&problem.forbidden.iter().copied().collect());
    }

    // A specification that is kept changes no run, and only adds its say on what is marked.
    let mut with_specifications = None;
    for (position, specification) in problem.specifications.iter().enumerate() {
        let product =
            with_specifications.as_ref().unwrap_or(&closed_loop).product_with(plant, specification, meter)?;
        match product.refusals.first().and_then(|refused| product.run_through(refused)) {
            Some(run) => _ = verdict.violation.get_or_insert(Violation { specification: position, run }),
            None => with_specifications = Some(product.marked_by_both()),
        }
    }
    if problem.nonblocking {
        verdict.blocking = with_specifications.as_ref().unwrap_or(&closed_loop).blocking_run();
    }
    Ok((closed_loop, verdict))
}

/// Where `supervisor` keeps `plant` from doing an event: a state of the former, and an event of the latter.
pub fn disabled_events(
    plant: &Automaton,
    supervisor: &Automaton,
    limits: &Limits,
) -> Result<Vec<(StateId, EventId)>, Error> {
    require_initial_state(plant, "the plant")?;
    require_initial_state(supervisor, "the supervisor")?;
    let meter = Meter::new(limits);
    let product = Behaviour::of(plant).product_with(plant, supervisor, &meter)?;
    let mut disabled = Vec::new();
    for refused in &product.refusals {
        let states = product.monitor.members(product.monitor_states[refused.state]);
        disabled.extend(states.map(|state| (state, refused.event)));
    }
    disabled.sort_unstable();
    disabled.dedup();
    Ok(disabled)
}
