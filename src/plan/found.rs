//! A supervisor that has been found, in whichever way, and the forms that it can be given in.

use std::sync::{Arc, OnceLock};

use super::modules::policies;
use super::size::{FEASIBLE, SMALL};
use super::{Module, Named, Planner};
use crate::limits::{Budget, Meter};
use crate::message::{Result, Term, bail, counted, remedy, text};
use crate::model::{Excerpt, Network};
use crate::opacity::symbolic::{self, Ban, Guards, Policy, Totals, with_deep_stack};
use crate::opacity::{Decision, Explanation, FlatProblem, FlatSupervisor, Guarantee, Size};
use crate::problem::{Problem, StateNotion};
use crate::{Context, Count, Engine, Error, EventId, Limits};

/// The most states of a supervisor that is listed state by state.
pub(crate) const LARGEST_AUTOMATON: usize = 5_000_000;

pub(crate) struct FoundSupervisor {
    /// It may leave out components that have no bearing.
    pub problem: Arc<Problem>,
    pub representation: Representation,
    pub(super) engine: Engine,
    /// The same supervisor as a shortcut has found it, if it was then solved whole only to be counted.
    pub(super) shortcut: Option<Box<Self>>,
    /// If its problem has an adversary that sees more than the user's, what is known of it against the user's.
    pub sharper_sight: Option<Guarantee>,
}

pub(crate) enum Representation {
    Flat(FlatSupervisor),
    /// With its states, once they have been listed.
    Symbolic(Box<symbolic::Supervisor>, OnceLock<FlatSupervisor>),
    /// There are none if the plant is fine as it is.
    Modules(Vec<Module>, Guarantee),
}

/// Some of what a supervisor disables.
pub(crate) enum Examples {
    States(Vec<Disablement>),
    Conditions(Vec<Ban>),
}

/// One event that is disabled in one state.
pub(crate) struct Disablement {
    pub event: EventId,
    pub place: Decision,
    /// How to get there, if the plant's state and the estimate do not tell.
    pub history: Option<Vec<EventId>>,
    pub explanation: Option<Explanation>,
}

impl FoundSupervisor {
    /// Its size for its own problem, unless it is made of modules.
    pub fn totals(&self) -> Option<Totals> {
        match &self.representation {
            Representation::Flat(flat) => {
                let Size { states, transitions, estimates } = flat.supervisor().size();
                let (estimates, disablements) =
                    (Some(estimates.into()), flat.supervisor().disablement_count().into());
                Some(Totals {
                    states: states.into(),
                    transitions: transitions.into(),
                    estimates,
                    disablements,
                })
            }
            Representation::Symbolic(supervisor, _) => Some(supervisor.totals.clone()),
            Representation::Modules(..) => None,
        }
    }

    pub fn has_more_states_than(&self, most: usize) -> bool {
        self.totals().is_some_and(|totals| !totals.states.is_at_most(most))
    }

    pub fn guarantee(&self) -> Guarantee {
        match &self.representation {
            Representation::Flat(flat) => flat.supervisor().guarantee(),
            Representation::Symbolic(..) => self.sharper_sight.unwrap_or(Guarantee::Largest),
            &Representation::Modules(_, guarantee) => guarantee,
        }
    }

    /// Whether it is known to allow all that the supervisor for the problem without its secrets does.
    pub(super) fn is_classic(&self, limits: &Limits) -> Result<bool> {
        match &self.representation {
            Representation::Symbolic(supervisor, _) if supervisor.lists_shapes() => {
                self.symbolically(limits, |meter| Ok(supervisor.is_classic(meter)?))
            }
            Representation::Flat(_) | Representation::Symbolic(..) | Representation::Modules(..) => Ok(false),
        }
    }

    pub fn modules(&self) -> Option<&[Module]> {
        match &self.representation {
            Representation::Modules(modules, _) => Some(modules),
            Representation::Flat(_) | Representation::Symbolic(..) => None,
        }
    }

    /// Whether it has the estimates of the whole plant.
    pub fn is_whole(&self) -> bool {
        !self.problem.plant.is_part && self.modules().is_none() && self.sharper_sight.is_none()
    }

    /// Up to `most` of the disablements, those after the shortest observations first.
    pub fn first_disablements(
        &self,
        most: usize,
        explain: bool,
        limits: &Limits,
    ) -> Result<Vec<Named<Examples>>> {
        match &self.representation {
            Representation::Flat(flat) => {
                Ok(vec![first_disablements(&self.problem, flat, most, explain, limits)?])
            }
            Representation::Symbolic(supervisor, _) => self.symbolically(limits, |meter| {
                let mut excerpt = Excerpt::new(self.problem.network());
                let value = Examples::Conditions(supervisor.first_bans(most, &mut excerpt, meter)?);
                Ok(vec![Named {
                    problem: Arc::clone(&self.problem),
                    states: Arc::new(excerpt.finish()),
                    value,
                }])
            }),
            Representation::Modules(modules, _) => {
                let (mut examples, mut left) = (Vec::new(), most);
                for local in modules.iter().filter_map(|module| module.local.as_ref()) {
                    let count = left.min(local.flat.supervisor().disablement_count());
                    examples.push(first_disablements(&local.problem, &local.flat, count, explain, limits)?);
                    left -= count;
                }
                Ok(examples)
            }
        }
    }

    /// The supervisor state by state, unless it is made of modules.
    pub fn flat(&self, context: &Context) -> Result<Option<&FlatSupervisor>> {
        Ok(match &self.representation {
            Representation::Flat(flat) => Some(flat),
            Representation::Symbolic(_, listed) if listed.get().is_some() => listed.get(),
            Representation::Symbolic(supervisor, listed) => {
                let flat = context
                    .limits
                    .during("listing the supervisor's states", || self.list(supervisor, context))?;
                Some(listed.get_or_init(|| flat))
            }
            Representation::Modules(..) => None,
        })
    }

    pub(super) fn into_flat(self, context: &Context) -> Result<FlatSupervisor> {
        match self.representation {
            Representation::Flat(flat) => Ok(flat),
            Representation::Symbolic(ref supervisor, _) => self.list(supervisor, context),
            Representation::Modules(..) => bail!("modules have no list of states"),
        }
    }

    fn list(&self, supervisor: &symbolic::Supervisor, context: &Context) -> Result<FlatSupervisor> {
        let limits = &context.limits;
        let planner = Planner::new(Arc::clone(&self.problem), context);
        if let Some(flat) = planner.list_explicitly(&supervisor.totals, self.engine)? {
            return Ok(flat);
        } else if self.has_more_states_than(LARGEST_AUTOMATON) {
            return Err(too_many_for_an_automaton(&supervisor.totals.states));
        }
        self.symbolically(limits, |meter| {
            let mut problem = Problem::clone(&self.problem);
            if problem.plant.known_product().is_none() && problem.network().len() > 1 {
                problem.plant.assume_product(supervisor.visited_product(meter)?);
            }
            FlatSupervisor::try_new(FlatProblem::of(&problem, limits)?, |flat| {
                Ok(supervisor.flatten(flat.problem(), flat.states(), meter)?)
            })
        })
    }

    /// The form of it whose guards are the smallest, and so the quickest to check.
    pub fn simplest(&self) -> &Self {
        self.shortcut.as_deref().unwrap_or(self)
    }

    /// The supervisor as estimates and conditions, about the components of its own problem.
    pub fn guards(&self, context: &Context) -> Result<Guards> {
        match &self.representation {
            Representation::Symbolic(supervisor, _) => {
                self.symbolically(&context.limits, |meter| Ok(supervisor.guards(meter)?))
            }
            Representation::Modules(modules, _) => {
                Ok(Guards::of_automata(modules.iter().map(|module| Arc::clone(&module.automaton))))
            }
            // Conditions are decision diagrams, which only the symbolic engine makes.
            Representation::Flat(_) => {
                match Planner::new(Arc::clone(&self.problem), context).solve_symbolically()? {
                    Some(symbolic) => symbolic.guards(context),
                    None => bail!(
                        "the engines disagree on whether there is a supervisor. This is a bug: please report it"
                    ),
                }
            }
        }
    }

    /// The same in a form that can be followed, in a plant that has the components of `whole`.
    pub fn policies(&self, whole: &Network, context: &Context) -> Result<Vec<Policy>> {
        Ok(match &self.representation {
            Representation::Flat(flat) => {
                vec![Policy::Automaton(Arc::new(
                    flat.supervisor().numbered_automaton(true, &context.limits)?.0,
                ))]
            }
            Representation::Modules(modules, _) => policies(modules),
            Representation::Symbolic(..) => {
                let position = |own| {
                    let is_it = |at: &usize| {
                        Arc::ptr_eq(whole.shared_component(*at), self.problem.network().shared_component(own))
                    };
                    (0..whole.len()).find(is_it).expect("a part shares its components with the whole")
                };
                vec![Policy::Guards(Arc::new(self.guards(context)?)).renumbered(position)]
            }
        })
    }

    fn symbolically<T: Send>(
        &self,
        limits: &Limits,
        work: impl FnOnce(&Meter) -> Result<T> + Send,
    ) -> Result<T> {
        with_deep_stack(&self.problem, &[], limits, work)
    }
}

impl Planner {
    /// The states of a symbolic supervisor that has these `totals`, if the explicit engine is the way to list them.
    /// It is quicker where the product is no larger than the list, and the only way where the list is very long.
    fn list_explicitly(&self, totals: &Totals, engine: Engine) -> Result<Option<FlatSupervisor>> {
        let solve = |planner: &Self| {
            Ok(planner.flat("the automaton")?.solve(&Default::default(), planner.limits())?)
        };
        let states = totals.states.to_usize().filter(|&states| states <= LARGEST_AUTOMATON);
        match states.zip(totals.estimates.as_ref().and_then(Count::to_usize)) {
            _ if engine != Engine::Auto => Ok(None),
            _ if states.is_none() && self.has_at_most(FEASIBLE)? => solve(self),
            Some((states, estimates)) if self.has_at_most(states.min(SMALL))? => {
                // It starts from the uncontrolled plant, which may have far more estimates.
                let budget = Budget::of_estimates(4 * estimates);
                Ok(self.attempt(budget, solve)?.flatten())
            }
            _ => Ok(None),
        }
    }
}

pub(super) fn too_many_for_an_automaton(states: &Count) -> Error {
    Error::no_answer(text![
        format!("the supervisor has {}, too many for an automaton", counted(states, "state")),
        remedy![". ", Term::GUARDS.taking("FILE.json"), " writes it as conditions"],
        remedy![
            ", and ",
            Term::MODULAR,
            remedy![" ", Term::OUT_DIR.taking("DIR")],
            " may give several small automata"
        ]
    ])
}

fn first_disablements(
    problem: &Arc<Problem>,
    flat: &FlatSupervisor,
    most: usize,
    explain: bool,
    limits: &Limits,
) -> Result<Named<Examples>> {
    let supervisor = flat.supervisor();
    let first = supervisor.first_disablements().take(most);
    let first: Vec<_> = first.map(|(state, event)| (state, event, supervisor.decision(state))).collect();
    // Two states can have the same plant state and estimate, and still decide differently.
    let look_alike =
        |a: &Decision, b: &Decision| (&a.plant_states, &a.estimate) == (&b.plant_states, &b.estimate);
    let mut secrets = problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
    let needs_history = !problem.specifications.is_empty()
        || problem.adversaries.len() > 1
        || secrets.any(|secret| !secret.is_under(StateNotion::CurrentState))
        || first.iter().any(|a| first.iter().any(|b| a.0 != b.0 && look_alike(&a.2, &b.2)));
    let describe = |(state, event, place)| {
        let explanation = explain.then(|| supervisor.explain(state, event, limits)).transpose()?;
        let history = needs_history.then(|| supervisor.string_to(state));
        Ok(Disablement { event, place, history, explanation })
    };
    let value = Examples::States(first.into_iter().map(describe).collect::<Result<_>>()?);
    Ok(Named { problem: Arc::clone(problem), states: Arc::clone(flat.flat_problem().states()), value })
}
