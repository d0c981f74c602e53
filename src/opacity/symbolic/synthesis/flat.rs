//! Lists the states of a supervisor one by one, as the explicit solver would have found them.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Supervisor;
use super::graph::EstimateId;
use crate::StateId;
use crate::limits::Meter;
use crate::model::GlobalStates;
use crate::opacity::explicit::{Choice, Counts, EventSet, Table};
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::{Set, Tuple};
use crate::opacity::symbolic::uncertainty::Uncertainty;
use crate::opacity::{self, Guarantee, Method};
use crate::support::{Id, IdVec, Numbering, Rows};

#[derive(Default)]
struct FlatTable {
    choices: Rows<StateId, Choice>,
    marked: IdVec<StateId, bool>,
    plant_states: Rows<StateId, StateId>,
    estimate_of: IdVec<StateId, EstimateId>,
    /// Empty if they were not computed.
    estimates: Rows<EstimateId, StateId>,
    /// Whether the adversary knows as much as the supervisor.
    sees_all: bool,
}

impl Supervisor {
    /// The part of the plant's product that the closed loop visits, and the states one move beyond it.
    pub fn visited_product(&self, meter: &Meter) -> Result<GlobalStates> {
        let sets = self.setting.sets(meter);
        let visited = sets.union_of(self.graph.estimates.iter().cloned().map(Ok))?;
        let visited = self.plant_states(&visited, meter)?;
        self.problem()
            .network()
            .product_from(|tuple| visited.binary_search_by(|other| other[..].cmp(tuple)).is_ok(), meter)
    }

    /// The same supervisor for `problem`, whose plant is `product` and has all the states that it visits.
    pub fn flatten<'a>(
        &self,
        problem: &'a opacity::Problem<'a>,
        product: &GlobalStates,
        meter: &Meter,
    ) -> Result<opacity::Supervisor<'a>> {
        let components = self.problem().network().len();
        let ids: HashMap<Tuple, StateId> =
            product.automaton.states().map(|state| (product.tuple(state, components), state)).collect();
        let list = |set: &Set| {
            let mut states: Vec<StateId> =
                self.plant_states(set, meter)?.iter().map(|tuple| ids[tuple]).collect();
            states.sort_unstable();
            Ok(states)
        };

        let (system, sets, graph) = (self.setting.system(), self.setting.sets(meter), &self.graph);
        let mut table =
            FlatTable { sees_all: self.setting.adversary().recognizes_all(), ..FlatTable::default() };
        let mut estimates = Numbering::<Set, EstimateId>::default();
        if self.setting.needs_estimates() && !self.lists_shapes() {
            graph.estimates.iter().for_each(|estimate| _ = estimates.number(estimate.clone()));
        }
        let is_deterministic = self.setting.systems.is_trivial();
        let mut pairs = Numbering::<(EstimateId, Tuple), StateId>::default();
        sets.first(&sets.initial()?)?
            .into_iter()
            .for_each(|tuple| _ = pairs.number((EstimateId::INITIAL, tuple)));
        while let Some((estimate, tuple)) = pairs.get(table.choices.len()).cloned() {
            meter.work(system.steps.len() + tuple.len())?;
            for event in self.problem().alphabet().events() {
                let Some(target) =
                    system.space.relations.successors(system.step(event).forward, &tuple).pop()
                else {
                    continue;
                };
                let next = graph.after(estimate, event, &target, &sets);
                table.choices.push(Choice {
                    event: event.into(),
                    target: next.map(|next| pairs.number((next, target))),
                });
            }
            table.choices.end_row();
            table.marked.push(
                system.factors.iter().zip(&tuple).all(|(factor, &state)| factor.automaton.is_marked(state)),
            );
            table.estimate_of.push(match &self.setting.shapes {
                Some((Uncertainty { known, .. }, _)) => {
                    let here =
                        sets.product(|level, state| !known.contains(level) || state == tuple[level])?;
                    estimates.number(sets.intersection(&graph.estimates[estimate], &here)?)
                }
                None => estimate,
            });
            table.plant_states.push_row(match is_deterministic {
                true => vec![ids[&system.plant_state(tuple)]],
                false => list(&sets.singleton(&tuple)?)?,
            });
        }
        table.estimates = estimates.into_values().iter().map(list).collect::<Result<_>>()?;
        let no_loops = EventSet::of(problem.plant, |_| false);
        opacity::Supervisor::new(
            problem,
            Arc::new(table),
            no_loops,
            Method::default(),
            Guarantee::Largest,
            meter,
        )
    }

    fn plant_states(&self, set: &Set, meter: &Meter) -> Result<Vec<Tuple>> {
        let systems = &self.setting.systems;
        systems.concrete.sets(meter).plant_states(&systems.members(set, meter)?, usize::MAX)
    }
}

impl Table for FlatTable {
    fn counts(&self, _: &Meter) -> Result<Counts> {
        let states = self.choices.len();
        let estimates = if self.sees_all { states } else { self.estimates.len() };
        let mut counts = Counts { states, estimates, ..Counts::default() };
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
        let estimate = match self.estimates.len() {
            _ if self.sees_all => &self.plant_states[state],
            0 => &[],
            _ => &self.estimates[self.estimate_of[state]],
        };
        (&self.plant_states[state], estimate.to_vec())
    }

    fn has_distinct_knowledge(&self) -> bool {
        false
    }
}
