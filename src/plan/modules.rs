//! Several small supervisors in place of one.
//!
//! Each block is solved on its own if that will do. If a block is too large, or the blocks' supervisors block each
//! other, the whole is solved and its supervisor is split.

use std::sync::Arc;

use super::found::{LARGEST_AUTOMATON, too_many_for_an_automaton};
use super::size::SMALL;
use super::verification::require_no_fault;
use super::{FoundSupervisor, Outcome, Planner, Representation, Wanted, coverage};
use crate::limits::Meter;
use crate::message::{Result, Term, remedy, text};
use crate::model::Network;
use crate::opacity::Guarantee;
use crate::opacity::modular::{self, LARGEST_OPTIONAL_BLOCK, LocalSupervisor};
use crate::opacity::symbolic::{self, Part, Policy};
use crate::problem::{Plant, Problem};
use crate::{Automaton, Context, Engine, Error};

/// The most states of a module that is split from the whole supervisor, before it is minimized.
const LARGEST_MODULE: usize = 1 << 16;

/// One of several supervisors that act together.
pub(crate) struct Module {
    /// What it is first of all about.
    pub subject: Option<Part>,
    /// The names of the components that it follows.
    pub components: Vec<String>,
    /// Small, and deterministic.
    pub automaton: Arc<Automaton>,
    /// The supervisor of its block, state by state, unless it was split from that of the whole.
    pub local: Option<Arc<LocalSupervisor>>,
}

impl Planner {
    pub(super) fn synthesize_modules(&self) -> Result<Outcome<FoundSupervisor>> {
        coverage::require(Term::MODULAR, coverage::of_blocks(&self.problem))?;
        self.require_distinct_cover()?;
        if let Some(outcome) = self.solve_blocks(SMALL, false)? {
            return Ok(outcome);
        }
        if let Some((part, _)) = self.without_bystanders(&[])?
            && !self.has_at_most(LARGEST_OPTIONAL_BLOCK)?
        {
            return part.synthesize_modules();
        }
        match self.split_whole()? {
            // Where nothing is disabled, there must still be a file for the user to hand on.
            Ok(found) if found.modules().is_some_and(<[_]>::is_empty) => self.disabling_nothing().map(Ok),
            outcome => Ok(outcome),
        }
    }

    /// One module, which allows every event of the first component.
    fn disabling_nothing(&self) -> Result<FoundSupervisor> {
        let (network, first) = (self.problem.network(), self.problem.network().component(0));
        let events: Vec<_> = first.events().map(|event| first.event(event).clone()).collect();
        let automaton =
            Arc::new(Automaton::without_events().with_self_loops(&events, &Meter::new(self.limits()))?);
        let module =
            Module { subject: None, components: network.names()[..1].to_vec(), automaton, local: None };
        Ok(self.solution(Representation::Modules(vec![module], Guarantee::Largest)))
    }

    /// The supervisors of blocks of up to `largest` states, checked together. It is `None` if there are no such
    /// blocks, if the supervisors block each other, or if they `must_be_largest` and may not be.
    pub(super) fn solve_blocks(
        &self,
        largest: usize,
        must_be_largest: bool,
    ) -> Result<Option<Outcome<FoundSupervisor>>> {
        let (blocks, guarantee) = match modular::synthesize(&self.problem, largest, self.limits())? {
            modular::Outcome::Found(blocks, guarantee)
                if guarantee == Guarantee::Largest || !must_be_largest =>
            {
                (blocks, guarantee)
            }
            modular::Outcome::Impossible => return self.impossible().map(Some),
            modular::Outcome::Found(..) | modular::Outcome::TooLarge => return Ok(None),
        };
        let modules = blocks.into_iter().map(|block| self.module(block.subject, block.supervisor));
        let modules = modules.collect::<Result<Vec<_>>>()?;
        // The blocks are solved state by state, so the symbolic verifier shares nothing with that.
        let policies = policies(&modules);
        let part = self.without_bystanders(&policies)?;
        let (judge, policies) = part.as_ref().map_or((self, &policies), |(part, policies)| (part, policies));
        let verdict =
            self.limits().during("checking the supervisors", || judge.verify_symbolically(policies, true))?;
        if verdict.value.blocking.is_some() {
            return Ok(None);
        }
        require_no_fault(verdict.value.first_fault())?;
        Ok(Some(Ok(self.solution(Representation::Modules(modules, guarantee)))))
    }

    fn module(&self, subject: Part, local: Arc<LocalSupervisor>) -> Result<Module> {
        let components = local.problem.network().names().to_vec();
        Ok(Module {
            subject: Some(subject),
            components,
            automaton: local.compact(self.limits())?,
            local: Some(local),
        })
    }

    fn split_whole(&self) -> Result<Outcome<FoundSupervisor>> {
        let any_engine = Context { engine: Engine::Auto, ..self.context.clone() };
        let whole = match Self::new(Arc::clone(&self.problem), &any_engine).synthesize(&Wanted::default())? {
            Ok(whole) if whole.modules().is_none() => whole,
            other => return Ok(other),
        };
        let is_listed =
            !whole.has_more_states_than(if self.has_small_plant()? { SMALL } else { LARGEST_OPTIONAL_BLOCK });
        let modules = match &whole.representation {
            Representation::Symbolic(supervisor, _) if !is_listed => self.localize(supervisor)?,
            _ => {
                let local = LocalSupervisor::new(
                    Arc::clone(&self.problem),
                    whole.into_flat(&any_engine)?,
                    self.limits(),
                )?;
                let module = self.module(modular::subject_of_all(&self.problem), Arc::new(local))?;
                require_no_fault(
                    self.verify_symbolically(&policies(std::slice::from_ref(&module)), true)?
                        .value
                        .first_fault(),
                )?;
                vec![module]
            }
        };
        Ok(Ok(self.solution(Representation::Modules(modules, Guarantee::Largest))))
    }

    fn localize(&self, supervisor: &symbolic::Supervisor) -> Result<Vec<Module>> {
        let Some(automata) =
            self.symbolically(&[], |_, meter| Ok(supervisor.localized(LARGEST_MODULE, meter)?))?
        else {
            let guards =
                remedy![". ", Term::GUARDS.taking("FILE.json"), " gives one supervisor for the whole plant"];
            let (modular, states) = (Term::MODULAR, &supervisor.totals.states);
            return Err(Error::no_answer(text![
                modular,
                " cannot split this supervisor of {states} states into small ones",
                guards
            ]));
        };
        let module = |(automaton, mut parts): (Automaton, Vec<Part>)| {
            parts.sort_by_key(|part| match *part {
                Part::Specification(position) => (0, position),
                Part::Component(position) => (1, position),
                Part::Supervisor(_) | Part::Monitor(_) | Part::Forced | Part::Shape => (2, 0),
            });
            let mut followed: Vec<usize> = self.problem.network().partners_of(&automaton).collect();
            followed.sort_unstable();
            followed.dedup();
            let components =
                followed.into_iter().map(|at| self.problem.network().names()[at].clone()).collect();
            Module {
                subject: parts.first().copied(),
                components,
                automaton: Arc::new(automaton),
                local: None,
            }
        };
        let modules: Vec<_> = automata.into_iter().map(module).collect();
        self.confirm(&policies(&modules), Some(&supervisor.totals.states)).map(|()| modules)
    }
}

pub(super) fn policies(modules: &[Module]) -> Vec<Policy> {
    modules.iter().map(|module| Policy::Automaton(Arc::clone(&module.automaton))).collect()
}

/// `modules` as one automaton, whose states are numbered and marked.
pub(crate) fn compose_modules(modules: Vec<Arc<Automaton>>, context: &Context) -> Result<Automaton> {
    let parts = [Arc::new(Automaton::without_events())].into_iter().chain(modules);
    let plant = Plant::new(Network::of_shared(parts.map(|automaton| (String::new(), automaton))));
    let planner = Planner::new(Arc::new(Problem::about(plant)), context);
    if !planner.has_at_most(LARGEST_AUTOMATON)? {
        return Err(too_many_for_an_automaton(&planner.product_size()?));
    }
    let product = planner.problem.network().product(&Meter::new(&context.limits))?;
    let mut automaton = Arc::unwrap_or_clone(product.automaton);
    automaton.number_states();
    automaton.states().for_each(|state| automaton.set_marked(state, true));
    Ok(automaton)
}
