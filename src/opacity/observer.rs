//! The adversary's view of the uncontrolled plant.

use std::sync::Arc;

use super::explicit::{
    Choice, Counts, EstimateGraph, EventSet, Label, ObservedPlant, PairTable, Plant, Sets, Table, with_sets,
};
use super::reductions::add_secret;
use super::supervisor::Realization;
use super::{Error, Problem, Size};
use crate::limits::{LimitReached, Limits, Meter};
use crate::support::Id;
use crate::{Automaton, Event, StateId};

/// What the problem's first adversary can know of the uncontrolled plant.
pub struct Observer<'a> {
    realization: Realization<'a>,
}

impl<'a> Observer<'a> {
    /// The observer H, over the visible events and the masks. Its states are the estimates `{a,b,c}`, and one is
    /// marked if it reveals a secret: not, as in the usual subset construction, if any member is marked.
    pub fn new(problem: &Problem<'a>, limits: &Limits) -> Result<Self, Error> {
        let meter = Meter::new(limits);
        let observed = observe(problem, &meter)?;
        let event = |first: Label| {
            let event = first.event().filter(|_| !observed.visible.events_behind(first).is_empty())?;
            let mask = problem.adversaries[0].masks.iter().find(|mask| mask.events.contains(&event));
            let name = mask.map_or(&problem.plant.event(event).name, |mask| &mask.name).clone();
            Some(Event { name, controllable: !observed.can_be_forced(first), observable: true })
        };
        let alphabet = observed.visible.alphabet().map(event).collect();
        let table: Arc<dyn Table> = with_sets!(observed, |sets| Arc::new(EstimateTable::new(sets, &meter)?));
        let realization = Realization { alphabet, ..Realization::new(problem.plant, table, &meter)? };
        Ok(Self { realization })
    }

    /// G‖H, over all events. Its states are the pairs `q/A` of a plant state and an estimate, and one
    /// is marked if q is secret and A reveals that secret.
    pub fn with_plant(problem: &Problem<'a>, limits: &Limits) -> Result<Self, Error> {
        let meter = Meter::new(limits);
        let observed = observe(problem, &meter)?;
        let table: Arc<dyn Table> =
            with_sets!(observed, |sets| Arc::new(PairTable::of_observer(sets, &meter)?));
        Ok(Self { realization: Realization::new(problem.plant, table, &meter)? })
    }

    /// Its size, known without building the automaton.
    pub fn size(&self) -> Size {
        self.realization.size()
    }

    /// Builds it.
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton, LimitReached> {
        self.realization.automaton(&Meter::new(limits))
    }

    /// The plant's states in the estimate at `state`, a state of [`Self::automaton`].
    pub fn estimate(&self, state: StateId) -> Vec<StateId> {
        self.realization.table.knowledge(state).1
    }

    /// The q of `q/A` at `state`. Without the plant, there is none.
    pub(crate) fn plant_states(&self, state: StateId) -> Vec<StateId> {
        self.realization.table.knowledge(state).0.to_vec()
    }

    pub(super) fn plant(&self) -> &'a Automaton {
        self.realization.model
    }
}

/// The plant with the first adversary's view and secrets.
pub(super) fn observe(problem: &Problem, meter: &Meter) -> Result<ObservedPlant, Error> {
    problem.validate()?;
    let (model, adversary) = (problem.plant, &problem.adversaries[0]);
    let visible = adversary.projection(model);
    let mut plant = Plant::compile(model);
    for secret in &adversary.secrets {
        plant = add_secret(plant, model, secret, 0, &visible, meter)?;
    }
    if plant.secrets.iter().any(|secret| secret.is_lasting) {
        return Err(Error::Unsupported(
            "weak infinite-step opacity has no observer here, since an estimate does not tell whether a past \
             moment is revealed. k-step and strong-infinite-step have one"
                .into(),
        ));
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
    graph: EstimateGraph,
}

impl<S: Sets> EstimateTable<S> {
    fn new(mut sets: S, meter: &Meter) -> Result<Self, LimitReached> {
        Ok(Self { graph: EstimateGraph::observer(&mut sets, meter)?, sets })
    }
}

impl<S: Sets> Table for EstimateTable<S> {
    fn counts(&self, _: &Meter) -> Result<Counts, LimitReached> {
        let (states, transitions) = (self.graph.estimates.len(), self.graph.moves.items().len());
        Ok(Counts { states, transitions, estimates: states, ..Counts::default() })
    }

    fn initial(&self) -> Vec<StateId> {
        vec![StateId::FIRST]
    }

    fn is_marked(&self, state: StateId) -> bool {
        self.sets.reveals(self.graph.estimates[state.cast()])
    }

    fn choices(&self, state: StateId, out: &mut Vec<Choice>) {
        out.clear();
        out.extend(
            self.graph.moves[state.cast()]
                .iter()
                .map(|link| Choice { event: link.event, target: Some(link.target.cast()) }),
        );
    }

    fn plant_states(&self, _: StateId) -> &[StateId] {
        &[]
    }

    fn knowledge(&self, state: StateId) -> (&[StateId], Vec<StateId>) {
        (&[], self.sets.observed().plant.origins_of(self.sets.members(self.graph.estimates[state.cast()])))
    }

    fn has_distinct_knowledge(&self) -> bool {
        self.sets.observed().plant.verbatim
    }
}
