//! Specifications that do events of their own, as Supremica's do.
//!
//! An event that no plant has occurs there whenever the specifications allow it. They may refuse it even if it is
//! uncontrollable, though no supervisor may. So each such specification gets a *generator* among the plant's
//! components: a copy that offers those events where the specification does, and holds no other event back.

use std::sync::Arc;

use crate::limits::Meter;
use crate::message::{Result, listed};
use crate::model::Network;
use crate::model::dfa::Dfa;
use crate::support::Numbering;
use crate::{Automaton, Builder, Component, Context, StateId};

/// `plant` with the generators of `specifications` after its own components, if any of them needs one.
pub(super) fn with_generators(
    plant: &Network,
    specifications: &[Component],
    context: &Context,
) -> Result<Option<Network>> {
    let (meter, mut generators) = (Meter::new(&context.limits), Vec::new());
    for Component { name, automaton, .. } in specifications.iter().filter(|model| model.generates_events) {
        let lacks = |event| plant.alphabet().find_event(&automaton.event(event).name).is_none();
        if automaton.events().any(lacks) && automaton.initial_states().next().is_some() {
            generators.push((name.clone(), Arc::new(generator(automaton, plant.alphabet(), &meter)?)));
        }
    }
    if generators.is_empty() {
        return Ok(None);
    }
    let names = listed(generators.iter().map(|(name, _)| name));
    let own = (0..plant.len()).map(|at| (plant.names()[at].clone(), Arc::clone(plant.shared_component(at))));
    let network = Network::of_shared(own.chain(generators));
    let events = network.alphabet().events().skip(plant.alphabet().events().len());
    let events = listed(events.map(|event| &network.alphabet().event(event).name));
    context.note(format_args!(
        "note: as in Supremica, the events that only specifications have occur whenever those allow them: {events}. \
         So these are components too: {names}"
    ));
    Ok(Some(network))
}

/// It is deterministic, so that it stays in step with its `specification`, and is marked everywhere.
fn generator(specification: &Automaton, plant: &Automaton, meter: &Meter) -> Result<Automaton> {
    let (mut builder, mut shared) = (Builder::new(), Vec::new());
    for own in specification.events().map(|event| specification.event(event)) {
        let in_plant = plant.find_event(&own.name).map(|event| plant.event(event));
        let event = builder.copy_event(in_plant.unwrap_or(own));
        shared.extend(in_plant.map(|_| event));
    }
    let (mut dfa, mut states, mut transitions) =
        (Dfa::new(specification, meter), Numbering::default(), Vec::new());
    let initial: Option<StateId> = dfa.initial().map(|state| states.number(state));
    while let Some(&state) = states.get(builder.state_count()) {
        let members: Vec<_> = dfa.members(state).map(|member| specification.state_name(member)).collect();
        let (source, moves) = (builder.fresh_state(&members.join("+")), dfa.moves(state));
        builder.set_marked(source, true);
        builder.set_initial(source, Some(source) == initial);
        meter.work(moves.len() + shared.len())?;
        let refused =
            shared.iter().filter(|&event| moves.binary_search_by_key(event, |found| found.0).is_err());
        transitions.extend(refused.map(|&event| (source, event, source)));
        transitions.extend(moves.iter().map(|&(event, target)| (source, event, states.number(target))));
    }
    for (source, event, target) in transitions {
        builder.transition(source, Some(event), target);
    }
    Ok(builder.build())
}
