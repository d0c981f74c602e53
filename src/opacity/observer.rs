//! The adversary's view of the uncontrolled plant.

use std::sync::Arc;

use super::engine::{
    Choice, Diagram, EventSet, ObservedPlant, PairTable, Plant, Sets, Table, Tally, with_sets,
};
use super::realize::Blueprint;
use super::reduce::add_secret;
use super::{Error, Problem, Size};
use crate::limits::{LimitReached, Limits, Meter};
use crate::{Automaton, StateId};

/// What the problem's first adversary can know of the uncontrolled plant.
pub struct Observer<'a> {
    blueprint: Blueprint<'a>,
    has_hidden_events: bool,
}

impl<'a> Observer<'a> {
    /// The observer H, over the visible events. Its states are the estimates `{a,b,c}`, and one is
    /// marked if it reveals a secret: not, as in the usual subset construction, if any member is marked.
    pub fn new(problem: &Problem<'a>, limits: &Limits) -> Result<Self, Error> {
        let meter = Meter::new(limits);
        let observed = observe(problem, &meter)?;
        let alphabet = observed.visible.clone();
        let table: Arc<dyn Table> = with_sets!(observed, |sets| Arc::new(EstimateTable::new(sets, &meter)?));
        let blueprint = Blueprint { alphabet, ..Blueprint::new(problem.plant, table, &meter)? };
        Ok(Self { blueprint, has_hidden_events: false })
    }

    /// G‖H, over all events. Its states are the pairs `q/A` of a plant state and an estimate, and one
    /// is marked if q is secret and A reveals that secret.
    pub fn with_plant(problem: &Problem<'a>, limits: &Limits) -> Result<Self, Error> {
        let meter = Meter::new(limits);
        let observed = observe(problem, &meter)?;
        let table: Arc<dyn Table> =
            with_sets!(observed, |sets| Arc::new(PairTable::of_observer(sets, &meter)?));
        Ok(Self { blueprint: Blueprint::new(problem.plant, table, &meter)?, has_hidden_events: true })
    }

    /// Its size, known without building the automaton.
    pub fn size(&self) -> Size {
        self.blueprint.size()
    }

    /// Builds it.
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton, LimitReached> {
        let mut automaton = self.blueprint.automaton(&Meter::new(limits))?;
        if !self.has_hidden_events {
            automaton.events().for_each(|event| automaton.set_observable(event, true));
        }
        Ok(automaton)
    }

    /// The plant's states in the estimate at `state`, a state of [`Self::automaton`].
    pub fn estimate(&self, state: StateId) -> Vec<StateId> {
        self.blueprint.table.knowledge(state.0).1.into_iter().map(StateId).collect()
    }

    pub(super) fn plant(&self) -> &'a Automaton {
        self.blueprint.model
    }
}

/// The plant with the first adversary's view and secrets.
pub(super) fn observe(problem: &Problem, meter: &Meter) -> Result<ObservedPlant, Error> {
    problem.validate()?;
    let (model, adversary) = (problem.plant, &problem.adversaries[0]);
    let visible = EventSet::all_but(model, &adversary.hidden);
    let mut plant = Plant::compile(model);
    for secret in &adversary.secrets {
        plant = add_secret(plant, model, secret, 0, &visible, meter)?;
    }
    Ok(ObservedPlant {
        plant,
        visible,
        controllable: EventSet::of(model, |event| model.event(event).controllable),
    })
}

/// A table with one state for each estimate.
struct EstimateTable<S> {
    sets: S,
    diagram: Diagram,
}

impl<S: Sets> EstimateTable<S> {
    fn new(mut sets: S, meter: &Meter) -> Result<Self, LimitReached> {
        Ok(Self { diagram: Diagram::observer(&mut sets, meter)?, sets })
    }
}

impl<S: Sets> Table for EstimateTable<S> {
    fn tally(&self, _: &Meter) -> Result<Tally, LimitReached> {
        let (states, transitions) = (self.diagram.estimates.len(), self.diagram.links.items().len());
        Ok(Tally { states, transitions, estimates: states, ..Tally::default() })
    }

    fn initial(&self) -> Vec<u32> {
        vec![0]
    }

    fn is_marked(&self, state: u32) -> bool {
        self.sets.reveals(self.diagram.estimates[state as usize])
    }

    fn choices(&self, state: u32, out: &mut Vec<Choice>) {
        out.clear();
        out.extend(
            self.diagram.links[state]
                .iter()
                .map(|link| Choice { event: link.event, target: Some(link.target) }),
        );
    }

    fn knowledge(&self, state: u32) -> (&[u32], Vec<u32>) {
        (
            &[],
            self.sets.observed().plant.origins_of(self.sets.members(self.diagram.estimates[state as usize])),
        )
    }

    fn has_distinct_knowledge(&self) -> bool {
        self.sets.observed().plant.verbatim
    }
}
