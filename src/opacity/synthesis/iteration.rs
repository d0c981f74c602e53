//! Iteration over the adversaries, where the supervisor sees all that it controls.
//!
//! Each pass cuts only what every safe supervisor must cut. So once a whole round cuts nothing, what
//! is left is the supremal behaviour, and if nothing is left there is no supervisor. Against several
//! adversaries, one whose view is incomparable with the supervisor's, or one that asks about
//! every past moment, that may never happen.

use super::supremal;
use crate::Automaton;
use crate::limits::{LimitReached, Meter};
use crate::model::minimize;
use crate::model::names::StateNames;
use crate::opacity::Error;
use crate::opacity::reductions::{
    Setting, View, forbid_revealing, forbid_revealing_past, with_specification,
};
use crate::opacity::supervisor::Realization;

/// The controller of the supremal behaviour, or `None` if there is none.
pub(super) fn solve(setting: &Setting, max_rounds: usize, meter: &Meter) -> Result<Option<Automaton>, Error> {
    let views: Vec<Option<&View>> = match &setting.views[..] {
        [] => vec![None],
        views => views.iter().map(Some).collect(),
    };
    let mut controlled = setting.clone();
    let mut satisfied = 0;
    for view in views.iter().cycle().take(max_rounds.saturating_mul(views.len())) {
        let Some(pass) = pass(&controlled, *view, meter)? else { return Ok(None) };
        satisfied = if pass.has_cut { usize::from(pass.is_exact) } else { satisfied + 1 };
        if satisfied == views.len() {
            return Ok(Some(pass.controller));
        }
        controlled = setting.under(&pass.controller, meter)?;
    }
    Err(Error::NotSettled(max_rounds))
}

/// The same behaviour, by way of the supremal one for a supervisor that sees more.
///
/// [`solve`] has the supervisor estimate the adversary's estimates. This has it estimate the states of that
/// bound, which is minimized, and so has forgotten all that makes no difference to any decision.
pub(super) fn solve_within_bound(
    setting: &Setting,
    max_rounds: usize,
    meter: &Meter,
) -> Result<Option<Automaton>, Error> {
    let (mut controlled, mut controller) = (setting.clone(), None);
    for _ in 0..=max_rounds {
        let Some(bound) = solve(&controlled.seeing_more(), max_rounds, meter)? else { return Ok(None) };
        let mut plant = with_specification(&controlled.plant, setting.model, &bound, meter)?;
        if controller.is_some() && !plant.forbidden.contains(&true) {
            return Ok(controller);
        }
        plant.secrets.clear();
        let Some(pass) = pass(&setting.with_plant(plant), None, meter)? else { return Ok(None) };
        controlled = setting.under(&pass.controller, meter)?;
        controller = Some(pass.controller);
    }
    Err(Error::NotSettled(max_rounds))
}

struct Pass {
    controller: Automaton,
    has_cut: bool,
    /// Whether the adversary's estimates followed the cuts, so that it needs no second pass.
    is_exact: bool,
}

/// Keeps the secrets of one adversary, or of none.
fn pass(setting: &Setting, view: Option<&View>, meter: &Meter) -> Result<Option<Pass>, LimitReached> {
    let (plant, views) = match view {
        Some(view) if view.visible.is_within(&setting.seen) => {
            let plant = setting.plant.with_secrets_of(view.adversary);
            (forbid_revealing_past(plant, view, meter)?, vec![view.clone()])
        }
        Some(view) => {
            (forbid_revealing(&setting.plant.with_secrets_of(view.adversary), view, meter)?, Vec::new())
        }
        None => (setting.plant.clone(), Vec::new()),
    };
    let is_exact = view.is_none_or(|view| !views.is_empty() && !view.looks_back(&plant));
    let Some(table) = supremal::solve(Setting { views, ..setting.with_plant(plant) }, meter)? else {
        return Ok(None);
    };
    let loops = setting.seen.with(|event| !setting.seen.contains(event));
    let realization = Realization { loops, ..Realization::new(setting.model, table, meter)? };
    // Without minimizing, each pass would multiply the states of the next.
    let (controller, _) = minimize(&realization.builder(meter)?.build_named(StateNames::numbers()), meter)?;
    Ok(Some(Pass { controller, has_cut: realization.counts.disablements > 0, is_exact }))
}
