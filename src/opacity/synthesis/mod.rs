//! Synthesis: picks the method that suits who sees and who controls what.

mod comparison;
mod controller;
mod full_sight;
mod iteration;
mod reasons;
mod supremal;
mod unseen_control;

use std::fmt;
use std::sync::Arc;

pub use reasons::{Explanation, explain_impossibility};
pub(super) use reasons::{explain, way_to};
pub(super) use supremal::Objective;

use self::controller::always_disabling;
use self::unseen_control::{game, heuristics, improvement};
use super::reductions::{Setting, is_determined};
use super::supervisor::{Detail, StoredTable};
use super::verify::judge;
use super::{Error, Problem, Supervisor};
use crate::Automaton;
use crate::limits::{Limits, Meter};
use crate::model::minimize;
use crate::opacity::explicit::{EventSet, Table};

/// How to synthesize where the supervisor sees all that the adversary sees, and all that it controls.
/// All but the default are there for comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Refinement that splits estimates. It always ends, and its result is safe and the largest.
    #[default]
    Subobserver,
    /// Algorithms 1 and 2 of Moulton et al., 2022, as printed. The result can leak.
    Relabel,
    /// Their Algorithm 3 as printed. The result can leak.
    Worklist,
    /// Compute the observer, prune, and repeat. It need not end.
    Naive,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Subobserver => "subobserver",
            Self::Relabel => "relabel",
            Self::Worklist => "worklist",
            Self::Naive => "naive",
        })
    }
}

/// How to synthesize.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// When an iteration that need not settle gives up.
    pub max_rounds: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::default(), max_rounds: 50 }
    }
}

/// How permissive a supervisor is known to be. Each one is safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Guarantee {
    /// It allows all that any safe supervisor allows.
    Largest,
    /// No safe supervisor allows strictly more, though others may allow different things.
    Maximal,
    /// Nothing is known beyond its safety.
    Safe,
    /// It would not be safe if it enabled one more event in any one of its states, and nothing else.
    /// This is more than [`Safe`](Self::Safe), and less than [`Maximal`](Self::Maximal).
    LocallyMaximal,
}

/// A supervisor for `problem`, or `None` if it is proven that there is none.
pub fn synthesize<'a>(
    problem: &'a Problem<'a>,
    options: &Options,
    limits: &Limits,
) -> Result<Option<Supervisor<'a>>, Error> {
    let meter = &Meter::new(limits);
    let bare = Setting::bare(problem)?;
    let job = Job { problem, options, loops: bare.free_events(problem) };
    if options.method != Method::Subobserver {
        bare.require_direct(&format!("method `{}`", options.method), problem)?;
        let table = comparison::solve(bare.completed(problem, meter)?, options, meter)?;
        return table
            .map(|table| job.supervisor(table, Guarantee::Largest, meter)?.checked(meter))
            .transpose();
    }
    let can_tell_estimate = bare.is_direct && is_determined(&bare.plant, &bare.seen);
    if !can_tell_estimate && judge(problem, None, meter)?.holds() {
        return job.leave_untouched(bare, meter).map(Some);
    }
    if bare.is_direct {
        return job.solve_directly(bare.completed(problem, meter)?, meter);
    }
    if full_sight::fails(problem, &bare, meter)? {
        return Ok(None);
    }
    job.solve_indirectly(&bare.completed(problem, meter)?, meter)
}

/// What one call of [`synthesize`] was asked.
struct Job<'a, 'o> {
    problem: &'a Problem<'a>,
    options: &'o Options,
    /// The events that the supervisor neither sees nor controls.
    loops: EventSet,
}

impl<'a> Job<'a, '_> {
    /// For a plant that meets all requirements by itself.
    fn leave_untouched(&self, bare: Setting, meter: &Meter) -> Result<Supervisor<'a>, Error> {
        let setting = &bare.with_specifications(self.problem, meter)?;
        let with_estimates = meter.attempt(step_budget(setting), |meter| {
            if setting.is_direct {
                return self.solve_directly(Setting::new(self.problem, meter)?, meter);
            }
            let controller = always_disabling(setting.model, &setting.seen.with(|_| false));
            let table = StoredTable::of(self.problem, setting, &controller, Detail::Knowledge, meter)?;
            // Far more states than the plant has are no help to a reader, where nothing is disabled.
            let is_readable = table.len() <= 16 * setting.plant.moves.len();
            is_readable.then(|| self.checked(table, Guarantee::Largest, meter)).transpose()
        })?;
        match with_estimates.flatten() {
            Some(supervisor) => Ok(supervisor),
            None => self.checked(StoredTable::disabling_nothing(setting), Guarantee::Largest, meter),
        }
    }

    /// The solver's results can be huge, and are checked when their automaton is asked for.
    fn solve_directly(&self, setting: Setting, meter: &Meter) -> Result<Option<Supervisor<'a>>, Error> {
        supremal::solve(setting, meter)?
            .map(|table| self.supervisor(table, Guarantee::Largest, meter))
            .transpose()
    }

    fn solve_indirectly(&self, setting: &Setting, meter: &Meter) -> Result<Option<Supervisor<'a>>, Error> {
        let (problem, max_rounds) = (self.problem, self.options.max_rounds);
        let Some((controller, guarantee)) = find_controller(setting, max_rounds, meter)? else {
            return Ok(None);
        };
        if guarantee == Guarantee::Safe {
            let (table, guarantee) = improvement::improve(problem, setting, &controller, max_rounds, meter)?;
            return self.checked(table, guarantee, meter).map(Some);
        }
        let realize = |controller: &Automaton, detail, meter: &Meter| {
            self.checked(StoredTable::of(problem, setting, controller, detail, meter)?, guarantee, meter)
        };
        let steps = further_budget(setting, meter);
        match meter.attempt(steps, |meter| realize(&controller, Detail::Knowledge, meter))? {
            None => realize(&minimize(&controller, meter)?.0, Detail::Control, meter).map(Some),
            detailed => Ok(detailed),
        }
    }

    fn supervisor(
        &self,
        table: Arc<dyn Table>,
        guarantee: Guarantee,
        meter: &Meter,
    ) -> Result<Supervisor<'a>, Error> {
        Ok(Supervisor::new(self.problem, table, self.loops.clone(), self.options.method, guarantee, meter)?)
    }

    fn checked(
        &self,
        table: StoredTable,
        guarantee: Guarantee,
        meter: &Meter,
    ) -> Result<Supervisor<'a>, Error> {
        self.supervisor(Arc::new(table), guarantee, meter)?.checked(meter)
    }
}

/// How many steps of work a method gets before another is tried: about a tenth of a second for a small plant.
///
/// A supervisor that cannot tell the adversary's estimate has a state for each set of possible estimates,
/// and seven states can give billions. Such a supervisor tells its reader the most, so it is tried first.
fn step_budget(setting: &Setting) -> usize {
    4_000_000 + 256 * setting.plant.moves.items().len()
}

/// The same for an improvement on what `meter` has paid for. A hard problem earns more, but within bounds, since
/// one improvement follows another.
fn further_budget(setting: &Setting, meter: &Meter) -> usize {
    step_budget(setting) + (16 * meter.spent()).min(2 * step_budget(setting) + meter.spent())
}

/// A [`controller`] and how permissive it is, or `None` if it is proven that there is none.
type Found = Option<(Automaton, Guarantee)>;

/// For a setting that is not [direct](Setting::is_direct).
fn find_controller(setting: &Setting, max_rounds: usize, meter: &Meter) -> Result<Found, Error> {
    if setting.controllable.is_subset(&setting.seen) {
        let has_bound = setting.views.iter().any(|view| !view.visible.is_within(&setting.seen));
        let steps = if has_bound { step_budget(setting) } else { usize::MAX };
        let controller = match meter.attempt(steps, |meter| iteration::solve(setting, max_rounds, meter))? {
            Some(controller) => controller,
            None => iteration::solve_within_bound(setting, max_rounds, meter)?,
        };
        Ok(controller.map(|controller| (controller, Guarantee::Largest)))
    } else if game::applies_to(setting) {
        Ok(game::play(setting, meter)?.map(|controller| (controller, Guarantee::Maximal)))
    } else {
        heuristics::search(setting, max_rounds, meter)
    }
}
