//! Online control of a network: the supervisor's decisions along one run.

use std::sync::Arc;

use super::Listing;
use super::drafts::EntryId;
use super::graph::EstimateId;
use super::setting::Setting;
use super::solver::Solver;
use crate::EventId;
use crate::limits::Meter;
use crate::model::{Excerpt, GlobalStates};
use crate::opacity::symbolic::diagram::Tuple;
use crate::opacity::symbolic::{Problem, Result};
use crate::opacity::{Decision, Error, Step};

/// The largest supervisor. Unless it must not block, it has only the estimates that the run depends on.
pub(crate) struct Stepper {
    setting: Setting,
    solver: Solver,
    position: Position,
}

type Pair = (Tuple, EntryId);

struct Position {
    /// For each event that the plant can do, where it leads unless it is disabled.
    choices: Vec<(EventId, Option<Pair>)>,
    decision: Decision,
    states: Arc<GlobalStates>,
}

impl Stepper {
    /// Starts in the initial state, or gives `None` if there is no supervisor.
    pub fn new(problem: &Arc<Problem>, meter: &Meter) -> Result<Option<Self>, Error> {
        let setting = Setting::new(problem, Listing::Estimates, meter)?;
        let Some(classic) = setting.solve_without_secrets(meter)? else { return Ok(None) };
        let (sets, mut solver) =
            (setting.sets(meter), setting.solver_within(classic.estimates[EstimateId::INITIAL].clone()));
        if problem.nonblocking && setting.needs_estimates() {
            setting.explore(&mut solver, &sets)?;
        }
        let entry = solver.start(&sets)?;
        let Some(tuple) = sets.first(&sets.intersection(&sets.initial()?, solver.estimate(entry))?)? else {
            return Ok(None);
        };
        drop(sets);
        let position = Position::at(&(tuple, entry), &setting, &mut solver, meter)?;
        Ok(Some(Self { setting, solver, position }))
    }

    /// What the supervisor knows and disables now, with the states that this mentions.
    pub fn decision(&self) -> (Arc<GlobalStates>, Decision) {
        (Arc::clone(&self.position.states), self.position.decision.clone())
    }

    /// If a limit is reached, nothing has changed.
    pub fn step(&mut self, event: EventId, meter: &Meter) -> Result<Step> {
        match self.position.choices.iter().find(|choice| choice.0 == event) {
            None => Ok(Step::Impossible),
            Some((_, None)) => Ok(Step::Disabled),
            Some((_, Some(pair))) => {
                self.position = Position::at(pair, &self.setting, &mut self.solver, meter)?;
                Ok(Step::Taken)
            }
        }
    }
}

impl Position {
    fn at((tuple, entry): &Pair, setting: &Setting, solver: &mut Solver, meter: &Meter) -> Result<Self> {
        let (system, sets) = (setting.system(), setting.sets(meter));
        let mut choices = Vec::new();
        for event in setting.problem.alphabet().events() {
            let Some(target) = system.space.relations.successors(system.step(event).forward, tuple).pop()
            else {
                continue;
            };
            let next = solver
                .after(*entry, event, &sets)?
                .filter(|&next| sets.contains(solver.estimate(next), &target));
            choices.push((event, next.map(|next| (target, next))));
        }
        let mut excerpt = Excerpt::new(setting.problem.network());
        let concrete = setting.systems.concrete.sets(meter);
        let mut describe = |set| concrete.describe(&setting.systems.members(set, meter)?, &mut excerpt);
        let here = sets.singleton(tuple)?;
        let decision = Decision {
            plant_states: describe(&here)?,
            estimate: describe(solver.estimate(*entry))?,
            disabled: choices.iter().filter(|choice| choice.1.is_none()).map(|choice| choice.0).collect(),
        };
        Ok(Self { choices, decision, states: Arc::new(excerpt.finish()) })
    }
}
