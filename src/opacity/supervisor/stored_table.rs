//! Turns a controller into a supervisor, by adding the plant's states and the adversary's estimate.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashSet;

use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, DfaState};
use crate::opacity::Problem;
use crate::opacity::explicit::{
    Choice, Counts, EstimateGraph, EstimateId, Label, ListSets, Move, ObservedPlant, Plant, Projection,
    SetId, Sets, State, Table, moves_on,
};
use crate::opacity::reductions::{Setting, advance, supervise};
use crate::support::{BreadthFirst, Id, IdVec, Numbering, Rows};
use crate::{Automaton, StateId};

/// What a supervisor keeps track of.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    /// All that it can tell of the plant's state and of the adversary's estimate.
    Knowledge,
    /// Only what its controller does. A state's knowledge is the union over all ways into it.
    Control,
}

/// A table that stores each of its states.
#[derive(Default)]
pub(crate) struct StoredTable {
    choices: Rows<StateId, Choice>,
    marked: IdVec<StateId, bool>,
    plant_states: Rows<StateId, StateId>,
    /// All states of all estimates that the first adversary may have.
    estimates: Rows<StateId, StateId>,
}

impl StoredTable {
    /// The supervisor that `controller` amounts to in `setting`, with as many states as `detail` asks for.
    pub fn of(
        problem: &Problem,
        setting: &Setting,
        controller: &Automaton,
        detail: Detail,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let adversary = &problem.adversaries[0];
        let visible = adversary.projection(problem.plant);
        let mut believed = Plant::compile(problem.plant);
        if adversary.aware {
            believed = supervise(&believed, controller, meter)?;
        }
        let (belief_sets, beliefs) = observer(believed, visible.clone(), meter)?;

        let mut controller = Dfa::new(controller, meter);
        let start = controller.initial().map(|state| (state, EstimateId::FIRST));
        let step = |&(state, belief): &(DfaState, EstimateId), Move { event, .. }| {
            let state = advance(&mut controller, state, event)?;
            Some((state, beliefs.after(belief, event, &visible)?))
        };
        let (closed_loop, parts) = setting.plant.unfold(|_| start, step, meter)?;
        let (sets, moves) = match detail {
            Detail::Knowledge => {
                let (sets, graph) = observer(closed_loop, (&setting.seen).into(), meter)?;
                (graph.estimates.iter().map(|&set| sets.members(set)).collect(), graph.moves)
            }
            Detail::Control => quotient(&closed_loop, |state| parts[state].1.0),
        };

        let mut table = Self::default();
        for (state, set) in sets.iter() {
            meter.work(set.len())?;
            let members = || set.iter().map(|&member| parts[member]);
            let mut events: Vec<Label> =
                members().flat_map(|(q, _)| &setting.plant.moves[q]).map(|found| found.event).collect();
            events.retain(|&event| setting.seen.contains(event) || setting.controllable.contains(event));
            events.sort_unstable();
            events.dedup();
            table.choices.push_row(events.into_iter().map(|event| {
                // The members look alike to the controller, so any one of them tells its state.
                let is_enabled =
                    members().next().and_then(|(_, (at, _))| advance(&mut controller, at, event)).is_some();
                let target = if setting.seen.contains(event) {
                    moves_on(&moves[state], event).first().map(|found| found.target)
                } else {
                    is_enabled.then_some(state)
                };
                Choice { event, target: target.map(Id::cast) }
            }));
            table.marked.push(members().any(|(q, _)| setting.plant.marked[q]));
            table.plant_states.push_row(setting.plant.origins_of(members().map(|(q, _)| q)));
            let held: HashSet<SetId> = members().map(|(_, (_, belief))| beliefs.estimates[belief]).collect();
            let believed_states = held.into_iter().flat_map(|estimate| belief_sets.members(estimate));
            table.estimates.push_row(belief_sets.observed().plant.origins_of(believed_states));
        }
        Ok(table)
    }

    pub fn len(&self) -> usize {
        self.choices.len()
    }

    /// The supervisor of one state that allows everything, and keeps track of nothing.
    pub fn disabling_nothing(setting: &Setting) -> Self {
        let Setting { plant, seen, controllable, .. } = setting;
        let (mut search, mut reached) = (BreadthFirst::new(plant.initial.iter().copied()), Vec::new());
        while let Some(state) = search.next() {
            reached.push(state);
            plant.moves[state].iter().for_each(|found| search.reach((), found.target));
        }
        let events = seen.alphabet().filter(|&event| seen.contains(event) || controllable.contains(event));
        let origins: Rows<StateId, StateId> =
            [plant.origins_of(reached.iter().copied())].into_iter().collect();
        Self {
            choices: [events.map(|event| Choice { event, target: Some(StateId::FIRST) })]
                .into_iter()
                .collect(),
            marked: vec![reached.iter().any(|&state| plant.marked[state])].into(),
            plant_states: origins.clone(),
            estimates: origins,
        }
    }
}

/// The states of `plant` by their class, and the moves between the classes. The first is the initial one.
fn quotient(
    plant: &Plant,
    class: impl Fn(State) -> DfaState,
) -> (Rows<EstimateId, State>, Rows<EstimateId, Move<EstimateId>>) {
    let mut classes = Numbering::default();
    let numbers: IdVec<State, EstimateId> =
        plant.states().map(|state| classes.number(class(state))).collect();
    let members = Rows::grouped(classes.len(), numbers.entries().map(|(state, &number)| (number, state)));
    let moves_from = |states: &[State]| -> BTreeSet<_> {
        states
            .iter()
            .flat_map(|&state| &plant.moves[state])
            .map(|found| found.to(numbers[found.target]))
            .collect()
    };
    let moves = members.iter().map(|(_, states)| moves_from(states)).collect();
    (members, moves)
}

fn observer(
    plant: Plant,
    visible: Projection,
    meter: &Meter,
) -> Result<(ListSets, EstimateGraph), LimitReached> {
    let mut sets = ListSets::new(Arc::new(ObservedPlant::uncontrolled(plant, visible)));
    let graph = EstimateGraph::observer(&mut sets, meter)?;
    Ok((sets, graph))
}

impl Table for StoredTable {
    fn counts(&self, _: &Meter) -> Result<Counts, LimitReached> {
        let estimates: HashSet<&[StateId]> = self.estimates.iter().map(|(_, estimate)| estimate).collect();
        let mut counts =
            Counts { states: self.choices.len(), estimates: estimates.len(), ..Counts::default() };
        for (state, choices) in self.choices.iter() {
            choices.iter().for_each(|choice| counts.count(state, choice.event, choice.target.is_some()));
        }
        Ok(counts)
    }

    fn initial(&self) -> Vec<StateId> {
        vec![StateId::FIRST]
    }

    fn is_marked(&self, state: StateId) -> bool {
        self.marked[state]
    }

    fn choices(&self, state: StateId, out: &mut Vec<Choice>) {
        self.choices[state].clone_into(out);
    }

    fn plant_states(&self, state: StateId) -> &[StateId] {
        &self.plant_states[state]
    }

    fn knowledge(&self, state: StateId) -> (&[StateId], Vec<StateId>) {
        (&self.plant_states[state], self.estimates[state].to_vec())
    }

    fn has_distinct_knowledge(&self) -> bool {
        false
    }
}
