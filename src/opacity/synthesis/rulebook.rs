//! Turns a controller into a supervisor whose states say what the plant and the adversary may be at.

use std::sync::Arc;

use hashbrown::HashSet;

use crate::Automaton;
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::Dfa;
use crate::opacity::Problem;
use crate::opacity::engine::{
    Choice, Diagram, EventSet, ListSets, Move, ObservedPlant, Plant, Sets, Table, Tally,
};
use crate::opacity::reduce::{Setting, advance, supervise};
use crate::rows::Rows;

/// A table that is spelt out, state by state.
#[derive(Default)]
pub(super) struct Rulebook {
    choices: Rows<Choice>,
    marked: Vec<bool>,
    plant_states: Rows<u32>,
    /// All states of all estimates that the first adversary may have.
    estimates: Rows<u32>,
}

pub(super) fn tabulate(
    problem: &Problem,
    setting: &Setting,
    controller: &Automaton,
    meter: &Meter,
) -> Result<Rulebook, LimitReached> {
    let adversary = &problem.adversaries[0];
    let visible = EventSet::all_but(problem.plant, &adversary.hidden);
    let mut believed = Plant::compile(problem.plant);
    if adversary.aware {
        believed = supervise(&believed, controller, meter)?;
    }
    let (belief_sets, beliefs) = observer(believed, visible.clone(), meter)?;

    let mut controller = Dfa::new(controller);
    let start = controller.initial().map(|state| (state, 0));
    let step = |&(state, belief): &(u32, u32), Move { event, .. }| {
        let state = advance(&mut controller, state, event)?;
        Some((state, if visible.contains(event) { beliefs.after(belief, event)? } else { belief }))
    };
    let (closed_loop, parts) = setting.plant.unfold(|_| start, step, meter)?;
    let (sets, diagram) = observer(closed_loop, setting.seen.clone(), meter)?;

    let mut rulebook = Rulebook::default();
    for (state, &set) in (0..).zip(&diagram.estimates) {
        meter.work(sets.size(set))?;
        let members = || sets.members(set).map(|member| parts[member as usize]);
        let mut events: Vec<u32> =
            members().flat_map(|(q, _)| &setting.plant.moves[q]).map(|found| found.event).collect();
        events.retain(|&event| setting.seen.contains(event) || setting.controllable.contains(event));
        events.sort_unstable();
        events.dedup();
        rulebook.choices.push_row(events.into_iter().map(|event| {
            // The members look alike to the controller, so any one of them tells its state.
            let is_enabled =
                members().next().and_then(|(_, (at, _))| advance(&mut controller, at, event)).is_some();
            let target = if setting.seen.contains(event) {
                diagram.after(state, event)
            } else {
                is_enabled.then_some(state)
            };
            Choice { event, target }
        }));
        rulebook.marked.push(members().any(|(q, _)| setting.plant.marked[q as usize]));
        rulebook.plant_states.push_row(setting.plant.origins_of(members().map(|(q, _)| q)));
        let held: HashSet<u32> =
            members().map(|(_, (_, belief))| beliefs.estimates[belief as usize]).collect();
        let believed_states = held.into_iter().flat_map(|estimate| belief_sets.members(estimate));
        rulebook.estimates.push_row(belief_sets.observed().plant.origins_of(believed_states));
    }
    Ok(rulebook)
}

fn observer(plant: Plant, visible: EventSet, meter: &Meter) -> Result<(ListSets, Diagram), LimitReached> {
    let mut sets = ListSets::new(Arc::new(ObservedPlant::uncontrolled(plant, visible)));
    let diagram = Diagram::observer(&mut sets, meter)?;
    Ok((sets, diagram))
}

impl Table for Rulebook {
    fn tally(&self, _: &Meter) -> Result<Tally, LimitReached> {
        let estimates: HashSet<&[u32]> = self.estimates.iter().map(|(_, estimate)| estimate).collect();
        let mut tally = Tally { states: self.choices.len(), estimates: estimates.len(), ..Tally::default() };
        for (state, choices) in self.choices.iter() {
            choices
                .iter()
                .for_each(|choice| tally.count(state as usize, choice.event, choice.target.is_some()));
        }
        Ok(tally)
    }

    fn initial(&self) -> Vec<u32> {
        vec![0]
    }

    fn is_marked(&self, state: u32) -> bool {
        self.marked[state as usize]
    }

    fn choices(&self, state: u32, out: &mut Vec<Choice>) {
        self.choices[state].clone_into(out);
    }

    fn knowledge(&self, state: u32) -> (&[u32], Vec<u32>) {
        (&self.plant_states[state], self.estimates[state].to_vec())
    }

    fn has_distinct_knowledge(&self) -> bool {
        false
    }
}
