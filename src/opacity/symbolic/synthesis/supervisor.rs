//! A supervisor that is held as its estimates, with its exact size and its guards.

use std::sync::Arc;

use super::setting::Setting;
use super::solver::{EstimateGraph, EstimateId};
use crate::limits::Meter;
use crate::model::names::StateNames;
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::{Guards, Problem, Result, Variable};
use crate::support::{Count, Id};
use crate::{Automaton, Builder, StateId};

pub(crate) struct Supervisor {
    pub(super) setting: Setting,
    pub(super) graph: EstimateGraph,
    pub totals: Totals,
}

/// How large a supervisor would be as an automaton.
#[derive(Clone)]
pub(crate) struct Totals {
    pub states: Count,
    pub transitions: Count,
    /// `None` if the adversary's estimates play no part, and so were not computed.
    pub estimates: Option<Count>,
    /// The pairs of a state and an event that it disables.
    pub disablements: Count,
}

impl Supervisor {
    pub(super) fn new(setting: Setting, graph: EstimateGraph, meter: &Meter) -> Result<Self> {
        let (system, sets) = (setting.system(), setting.sets(meter));
        let (all, hidden) = (system.moves(|_| true), system.moves(|event| !graph.is_visible(event)));
        let (everything, estimates) = (sets.everything(), &graph.estimates);

        let states = sets.count_each(estimates.iter())?;
        let possible =
            sets.count_moves(estimates.iter().map(|estimate| [estimate, &everything]), &all.forward)?;
        let mut transitions =
            sets.count_moves(estimates.iter().map(|estimate| [estimate, estimate]), &hidden.forward)?;
        transitions += &sets.count_pairs(graph.moves.entries().flat_map(|(source, moves)| {
            moves.iter().map(move |&(event, target)| {
                (&estimates[source], system.step(event).forward, &estimates[target])
            })
        }))?;
        let estimates = match setting.needs_estimates() {
            true => Some(estimates.len().into()),
            false => setting.adversary().recognizes_all().then(|| states.clone()),
        };
        let totals = Totals { disablements: possible.less(&transitions), states, transitions, estimates };
        drop(sets);
        Ok(Self { setting, graph, totals })
    }

    pub fn problem(&self) -> &Problem {
        &self.setting.problem
    }

    pub fn guards(&self, meter: &Meter) -> Result<Guards> {
        let factors = &self.setting.system().factors;
        let (mut conditions, allowed) = self.setting.sets(meter).tabulate(self.graph.estimates.iter())?;
        // A refusal state is the last of its factor. No estimate has it, and no tracker.
        conditions
            .iter_mut()
            .filter(|branch| factors[branch.level].refusal.is_some())
            .for_each(|branch| _ = branch.children.pop());
        let variables = factors.iter().map(|factor| self.variable(factor)).collect();
        Ok(Guards { estimates: Arc::new(self.estimate_automaton()), allowed, variables, conditions })
    }

    /// A component can stand for itself if it is deterministic, and can be found again by its name.
    fn variable(&self, factor: &Factor) -> Variable {
        let network = self.problem().network();
        if let [(Part::Component(at), _)] = factor.parts[..]
            && Arc::ptr_eq(&factor.automaton, network.shared_component(at))
            && network.names().iter().filter(|name| **name == factor.name).count() == 1
        {
            return Variable::Component(at);
        }
        let (model, is_kept) = (&factor.automaton, |state: StateId| Some(state) != factor.refusal);
        let mut builder = Builder::with_alphabet_of(model);
        model
            .states()
            .filter(|&state| is_kept(state))
            .for_each(|state| _ = builder.fresh_state(&model.state_name(state)));
        model.initial_states().for_each(|state| builder.set_initial(state, true));
        for found in model.transitions().filter(|found| is_kept(found.target)) {
            builder.transition(found.source, found.event, found.target);
        }
        let mut tracker = builder.build();
        tracker.set_name(&factor.name);
        Variable::Tracker(Arc::new(tracker))
    }

    fn estimate_automaton(&self) -> Automaton {
        let (graph, alphabet) = (&self.graph, self.problem().alphabet());
        let mut builder = Builder::new();
        graph.visible.iter().for_each(|&event| _ = builder.copy_event(alphabet.event(event)));
        builder.add_unnamed_states(graph.estimates.len(), graph.moves.iter().map(Vec::len).sum());
        builder.set_initial(EstimateId::INITIAL.cast(), true);
        for (source, moves) in graph.moves.entries() {
            for &(event, target) in moves {
                builder.transition(
                    source.cast(),
                    builder.find_event(&alphabet.event(event).name),
                    target.cast(),
                );
            }
        }
        builder.build_named(StateNames::numbers())
    }
}
