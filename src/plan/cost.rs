//! Which engine measures what a supervisor costs, and how much work that may take.

use std::sync::Arc;

use super::{Examples, FoundSupervisor, Named, Planner, Representation};
use crate::limits::{Budget, Meter};
use crate::message::Result;
use crate::model::Excerpt;
use crate::opacity::cost::{Cost, Rule, Setting, Usage};
use crate::opacity::symbolic::{Policy, Precision, measure_cost, with_deep_stack};
use crate::opacity::{FlatProblem, FlatSupervisor};
use crate::problem::Problem;
use crate::{ErrorKind, Limit, compose};

/// Each of its few stages may take so many steps, and a share of those that the answer itself has taken.
const FEW_STEPS: usize = 1 << 19;
const SHARE: usize = 20;

/// What a supervisor disables, by event.
pub(crate) enum Rules {
    OfStates(Named<Vec<Rule>>),
    /// One of perhaps many cases for each event.
    OfSets(Named<Examples>),
}

impl Planner {
    /// The cost of `supervisors`, as far as it can be measured cheaply.
    pub fn cost_of(&self, supervisors: &[Policy]) -> Result<Cost> {
        let mut cost = Cost::default();
        let automata = supervisors.iter().map(Policy::automaton).collect::<Option<Vec<_>>>();
        let is_listed = self.problem.plant.initial.is_some()
            || (self.is_tiny(supervisors) || !self.problem.sites.is_empty())
                && self.problem.plant.known_product().is_some();
        match automata.filter(|automata| !automata.is_empty() && is_listed) {
            Some(automata) => self.on_the_side(usize::MAX, |planner| {
                let (flat, limits) = (planner.flat("the cost")?, planner.limits());
                let together = (automata.len() > 1).then(|| compose(&automata, limits)).transpose()?;
                Ok(cost.measure_given(
                    setting(&self.problem, &flat),
                    together.as_ref().unwrap_or(automata[0]),
                    &Meter::new(limits),
                )?)
            })?,
            None => self.on_the_side(self.spare_steps(), |planner| {
                planner.measure_symbolically(&mut cost, supervisors, Precision::Any)
            })?,
        };
        Ok(cost)
    }

    /// The same for the supervisor that was `found` for this problem or a part of it, and its rules.
    pub fn cost_of_found(&self, found: &FoundSupervisor) -> Result<(Cost, Vec<Rules>)> {
        let (mut cost, mut rules, steps) = (Cost::default(), Vec::new(), self.spare_steps());
        // The explicit engine measures in one pass over the plant, which it has had to build anyway.
        let mut go_through = |problem: &Arc<Problem>, flat: &FlatSupervisor, cost: Option<&mut Cost>| {
            self.on_the_side(usize::MAX, |planner| {
                let (setting, meter) = (setting(problem, flat.flat_problem()), &Meter::new(planner.limits()));
                let usage = Usage::of_supervisor(setting.problem.plant, flat.supervisor(), meter)?;
                let (problem, states) = (Arc::clone(problem), Arc::clone(flat.flat_problem().states()));
                rules.push(Rules::OfStates(Named {
                    problem,
                    states,
                    value: usage.rules(setting, flat.supervisor(), meter)?,
                }));
                Ok(cost
                    .map_or(Ok(()), |cost| cost.measure_found(setting, flat.supervisor(), &usage, meter))?)
            })
        };
        let mut precision = Precision::Any;
        match &found.representation {
            Representation::Flat(flat) if found.is_whole() => {
                go_through(&found.problem, flat, Some(&mut cost))?;
                return Ok((cost, rules));
            }
            Representation::Flat(flat) => go_through(&found.problem, flat, None)?,
            Representation::Modules(modules, _) => {
                let mut locals = modules.iter().filter_map(|module| module.local.as_ref());
                locals.try_for_each(|local| go_through(&local.problem, &local.flat, None))?;
            }
            Representation::Symbolic(supervisor, _) => {
                if !found.problem.plant.is_part && supervisor.has_exact_guards() {
                    precision = Precision::Exact;
                    let is_about_states = self.problem.secrets().all(|(_, secret)| secret.states().is_some());
                    if is_about_states && supervisor.lists_shapes() {
                        self.on_the_side(steps, |planner| {
                            let visited = with_deep_stack(&found.problem, &[], planner.limits(), |meter| {
                                supervisor.visited(meter)
                            })?;
                            planner.measure_symbolically(
                                &mut cost,
                                &[Policy::Guards(Arc::new(visited))],
                                Precision::States,
                            )
                        })?;
                    }
                }
                self.on_the_side(steps, |planner| {
                    with_deep_stack(&found.problem, &[], planner.limits(), |meter| {
                        let mut excerpt = Excerpt::new(found.problem.network());
                        let value =
                            Examples::Conditions(supervisor.first_bans(usize::MAX, &mut excerpt, meter)?);
                        let (problem, states) = (Arc::clone(&found.problem), Arc::new(excerpt.finish()));
                        rules.push(Rules::OfSets(Named { problem, states, value }));
                        Ok(())
                    })
                })?;
            }
        }
        self.on_the_side(steps, |planner| {
            let supervisors = found.policies(self.problem.network(), &planner.context)?;
            planner.measure_symbolically(&mut cost, &supervisors, precision)
        })?;
        Ok((cost, rules))
    }

    fn measure_symbolically(
        &self,
        cost: &mut Cost,
        supervisors: &[Policy],
        precision: Precision,
    ) -> Result<()> {
        let (problem, supervisors) =
            (&self.problem, &supervisors.iter().map(Policy::without_free_events).collect::<Vec<_>>());
        with_deep_stack(problem, supervisors, self.limits(), |meter| {
            Ok(measure_cost(cost, problem, supervisors, precision, meter)?)
        })
    }

    fn spare_steps(&self) -> usize {
        FEW_STEPS + self.limits().steps_taken() / SHARE
    }

    /// Does `job` for up to so many `steps`. The answer stands without it, so no limit but Ctrl-C is an error.
    fn on_the_side(&self, steps: usize, job: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        match self.attempt(Budget { estimates: usize::MAX, steps, steps_per_estimate: 0 }, job) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit(limit) if limit != Limit::Cancelled) => {
                Ok(())
            }
            outcome => outcome.map(drop),
        }
    }
}

fn setting<'a>(problem: &Problem, flat: &'a FlatProblem) -> Setting<'a> {
    Setting { problem: flat.problem(), states: flat.states(), components: problem.network().len() }
}
