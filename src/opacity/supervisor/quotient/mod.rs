//! The quotient of a supervisor by a control congruence.

mod congruence;
mod partition;

use self::congruence::control_congruence;
use self::partition::{Demand, Subject};
use crate::limits::{LimitReached, Meter};
use crate::model::minimize;
use crate::model::names::StateNames;
use crate::opacity::supervisor::Realization;
use crate::support::{Id, IdVec, Rows};
use crate::{Automaton, Builder, EventId, StateId, Transition};

/// A small automaton with the closed loop of `full`, which `realization` has built, and the state of it
/// that each state of `full` went into.
pub(super) fn reduce(
    realization: &Realization,
    full: &Automaton,
    meter: &Meter,
) -> Result<(Automaton, Vec<StateId>), LimitReached> {
    meter.make_room(100 * full.states().len() as u64 + 60 * full.transitions().len() as u64)?;
    let demands = demands(realization, meter)?;
    let count = |classes: &IdVec<StateId, StateId>| classes.iter().max().map_or(0, |last| last.index() + 1);
    // Equal languages give a control congruence too, which a greedy search need not beat.
    let candidates = [control_congruence(&demands, meter)?, minimize(full, meter)?.1.into()];
    let classes = candidates.into_iter().min_by_key(count).unwrap_or_default();

    let mut builder = Builder::with_alphabet_of(full);
    for _ in 0..count(&classes) {
        let class = builder.unnamed_state();
        builder.set_marked(class, true);
    }
    for (state, _) in demands.iter().filter(|(_, row)| row.contains(&(Subject::Marking, None))) {
        builder.set_marked(classes[state], false);
    }
    full.initial_states().for_each(|state| builder.set_initial(classes[state], true));
    let merged = |found: Transition| (classes[found.source], found.event, classes[found.target]);
    let mut transitions: Vec<_> = full.transitions().map(merged).collect();
    transitions.sort_unstable();
    transitions.dedup();
    transitions.into_iter().for_each(|(source, event, target)| _ = builder.transition(source, event, target));
    Ok((builder.build_named(StateNames::numbers()), classes.into_iter().collect()))
}

/// A control congruence of a supervisor that marks every state. Each of its `rows` has the events that matter in
/// one state, in order, with where they lead unless they are disabled.
pub(crate) fn classes_of_rows(
    rows: &Rows<StateId, (EventId, Option<StateId>)>,
    meter: &Meter,
) -> Result<IdVec<StateId, StateId>, LimitReached> {
    control_congruence(&rows.clone().map(|(event, target)| (Subject::Event(event), target)), meter)
}

fn demands(realization: &Realization, meter: &Meter) -> Result<Rows<StateId, Demand>, LimitReached> {
    let Realization { model: plant, table, counts, .. } = realization;
    let (mut demands, mut choices) = (Rows::default(), Vec::new());
    for state in StateId::range(0..counts.states) {
        table.choices(state, &mut choices);
        for choice in &choices {
            let Some(event) = choice.event.event() else { continue };
            demands.push((Subject::Event(event), choice.target));
        }
        let (plant_states, estimate) = table.knowledge(state);
        meter.work(choices.len() + estimate.len())?;
        if plant_states.iter().any(|&state| plant.is_marked(state)) {
            demands.push((Subject::Marking, table.is_marked(state).then_some(StateId::FIRST)));
        }
        demands.end_sorted_row();
    }
    Ok(demands)
}
