//! A supervisor that is held as its estimates, with its exact size and its guards.

use std::sync::Arc;

use super::graph::EstimateGraph;
use super::setting::Setting;
use crate::limits::Meter;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::{Guards, Problem, Result, Variable};
use crate::support::Count;
use crate::{Automaton, Builder, StateId};

pub(crate) struct Supervisor {
    pub(super) setting: Setting,
    pub(super) graph: EstimateGraph,
    /// The solution of the problem without its secrets.
    classic: Set,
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
    pub(super) fn new(setting: Setting, graph: EstimateGraph, classic: Set, meter: &Meter) -> Result<Self> {
        let (system, sets) = (setting.system(), setting.sets(meter));
        let (all, hidden) = (system.moves(|_| true), system.moves(|event| !graph.is_visible(event)));
        let (everything, estimates) = (sets.everything(), graph.lasting());

        let states = sets.count_each(estimates.iter())?;
        let possible =
            sets.count_moves(estimates.iter().map(|estimate| [estimate, &everything]), &all.forward)?;
        let mut transitions =
            sets.count_moves(estimates.iter().map(|estimate| [estimate, estimate]), &hidden.forward)?;
        let nodes = &graph.estimates;
        transitions += &sets.count_pairs(graph.moves.entries().flat_map(|(source, moves)| {
            moves
                .iter()
                .map(move |&(event, target)| (&nodes[source], system.step(event).forward, &nodes[target]))
        }))?;
        let estimates = match &setting.shapes {
            Some((uncertainty, _)) => Some(sets.count_without(estimates.iter(), &uncertainty.uncertain)?),
            None if setting.needs_estimates() => Some(estimates.len().into()),
            None => setting.adversary().recognizes_all().then(|| states.clone()),
        };
        let totals = Totals { disablements: possible.less(&transitions), states, transitions, estimates };
        drop(sets);
        Ok(Self { setting, graph, classic, totals })
    }

    /// Whether it allows all that the supervisor for the problem without its secrets does.
    pub fn is_classic(&self, meter: &Meter) -> Result<bool> {
        let (sets, all) = (self.setting.sets(meter), self.setting.system().moves(|_| true));
        let pairs = self.graph.lasting().iter().map(|estimate| [estimate, &self.classic]);
        Ok(sets.count_moves(pairs, &all.forward)? == self.totals.transitions)
    }

    pub fn lists_shapes(&self) -> bool {
        self.setting.shapes.is_some()
    }

    pub fn problem(&self) -> &Problem {
        &self.setting.problem
    }

    /// Whether its guards allow only states of the plant that they can reach. Those of a nondeterministic plant
    /// say nothing of its choices.
    pub fn has_exact_guards(&self) -> bool {
        self.setting.system().factors.iter().all(|factor| match self.variable(factor) {
            Variable::Component(_) => true,
            Variable::Tracker(_) => !factor.parts.iter().any(|(part, _)| matches!(part, Part::Component(_))),
        })
    }

    pub fn guards(&self, meter: &Meter) -> Result<Guards> {
        self.guards_of(
            &self.graph.estimates,
            self.graph.automaton(self.problem().alphabet(), |_| true),
            meter,
        )
    }

    /// Guards with one estimate, which allow every state that it ever visits. They are far smaller, and no supervisor.
    pub fn visited(&self, meter: &Meter) -> Result<Guards> {
        let visited = self.setting.sets(meter).union_of(self.graph.lasting().iter().cloned().map(Ok))?;
        Ok(Guards { place: None, ..self.guards_of(&[visited], Automaton::without_events(), meter)? })
    }

    fn guards_of(&self, sets: &[Set], estimates: Automaton, meter: &Meter) -> Result<Guards> {
        let factors = &self.setting.system().factors;
        let (mut conditions, allowed) = self.setting.sets(meter).tabulate(sets)?;
        // A refusal state is the last of its factor. No estimate has it, and no tracker.
        conditions
            .iter_mut()
            .filter(|branch| factors[branch.level].refusal.is_some())
            .for_each(|branch| _ = branch.children.pop());
        let mut variables: Vec<_> = factors.iter().map(|factor| self.variable(factor)).collect();
        let place = self.setting.shapes.as_ref().map(|&(_, level)| level);
        if let Some(place) = place {
            variables.remove(place);
            conditions.iter_mut().for_each(|branch| branch.level -= usize::from(branch.level > place));
        }
        Ok(Guards { estimates: Arc::new(estimates), allowed, variables, conditions, place })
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
}
