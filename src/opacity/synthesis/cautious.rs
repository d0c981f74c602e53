//! A safe supervisor, for the settings in which no method here finds a maximal one: the supervisor
//! disables events that it cannot see, and either an aware adversary misses some that it can, or
//! the closed loop must not block.
//!
//! Several searches are tried, and a result replaces an earlier one only if it allows all that that did.

use super::{game, rounds};
use crate::limits::{LimitReached, Meter};
use crate::model::names::StateNames;
use crate::opacity::Error;
use crate::opacity::engine::EventSet;
use crate::opacity::reduce::{Setting, confine, forbid_revealing, supervise};
use crate::{Automaton, Builder};

/// A safe controller, or `None` if it is proven that there is none.
pub(super) fn search(
    setting: &Setting,
    max_rounds: usize,
    meter: &Meter,
) -> Result<Option<Automaton>, Error> {
    let searcher = Searcher { setting, max_rounds, meter };
    if let Ok(None) = searcher.with_sight(setting)? {
        return Ok(None);
    }
    let fixed = searcher.with_fixed_decisions()?;
    let mut best = searcher.by_imitation()?;
    for candidate in [fixed, searcher.with_all_disabled()?].into_iter().flatten() {
        if searcher.improves(&candidate, best.as_ref())? {
            best = Some(candidate);
        }
    }
    best.map(Some).ok_or(Error::Undecided)
}

/// An iteration ended with neither a controller nor a proof that there is none.
struct Unsettled;

struct Searcher<'a> {
    setting: &'a Setting<'a>,
    max_rounds: usize,
    meter: &'a Meter,
}

impl Searcher<'_> {
    fn settle(&self, setting: &Setting) -> Result<Result<Option<Automaton>, Unsettled>, Error> {
        match rounds::settle(setting, self.max_rounds, self.meter) {
            Err(Error::NotSettled(_)) => Ok(Err(Unsettled)),
            other => other.map(Ok),
        }
    }

    /// The largest behaviour for a supervisor that also saw its controls and all that the
    /// adversaries see. No real supervisor allows more.
    fn with_sight(&self, setting: &Setting) -> Result<Result<Option<Automaton>, Unsettled>, Error> {
        let Setting { seen, controllable, views, .. } = setting;
        let is_watched = |event| views.iter().any(|view| view.visible.contains(event));
        let seen =
            seen.with(|event| seen.contains(event) || controllable.contains(event) || is_watched(event));
        self.settle(&Setting { seen, ..setting.clone() })
    }

    /// Stays within what a supervisor with sight allows. Doing so blindly cuts more, which can take
    /// cover away, so it repeats until that supervisor has nothing to add.
    fn by_imitation(&self) -> Result<Option<Automaton>, Error> {
        let mut controlled = self.setting.clone();
        let mut controller = None;
        for _ in 0..self.max_rounds {
            let Ok(Some(example)) = self.with_sight(&controlled)? else { break };
            let plant = confine(&controlled.plant, self.setting.model, &example, self.meter)?;
            if controller.is_some() && !plant.forbidden.contains(&true) {
                return Ok(controller);
            }
            controller =
                game::play(&Setting { views: Vec::new(), ..controlled.with_plant(plant) }, self.meter)?;
            let Some(controller) = &controller else { break };
            controlled = self.setting.under(controller, self.meter)?;
        }
        Ok(None)
    }

    /// Enables each unseen controllable event either always or never: as many as can be added one by
    /// one, or all at once if that allows no less.
    fn with_fixed_decisions(&self) -> Result<Option<Automaton>, Error> {
        let Setting { seen, controllable, .. } = self.setting;
        let mut disabled = seen.with(|event| controllable.contains(event) && !seen.contains(event));
        let mut best = self.never_allowing(&disabled)?;
        let events: Vec<u32> = disabled.iter().collect();
        for event in events {
            let fewer = disabled.with(|other| other != event && disabled.contains(other));
            if let Some(candidate) = self.never_allowing(&fewer)?
                && self.improves(&candidate, best.as_ref())?
            {
                (best, disabled) = (Some(candidate), fewer);
            }
        }
        if disabled.iter().next().is_none() {
            return Ok(best);
        }
        match self.never_allowing(&seen.with(|_| false))? {
            Some(candidate) if self.improves(&candidate, best.as_ref())? => Ok(Some(candidate)),
            _ => Ok(best),
        }
    }

    /// The largest behaviour in which, of the unseen controllable events, exactly `disabled` never occur.
    fn never_allowing(&self, disabled: &EventSet) -> Result<Option<Automaton>, Error> {
        let Setting { seen, controllable, .. } = self.setting;
        let controllable = seen.with(|event| controllable.contains(event) && seen.contains(event));
        // As seen events that never occur, they get no self-loops.
        let seen = seen.with(|event| seen.contains(event) || disabled.contains(event));
        let restricted = self.setting.under(&never(self.setting.model, disabled), self.meter)?;
        Ok(self.settle(&Setting { seen, controllable, ..restricted })?.unwrap_or(None))
    }

    /// The supervisor that disables everything, if it is safe.
    fn with_all_disabled(&self) -> Result<Option<Automaton>, LimitReached> {
        let controller = never(self.setting.model, &self.setting.controllable);
        let mut plant = supervise(&self.setting.plant, &controller, self.meter)?;
        for view in &self.setting.views {
            plant = forbid_revealing(&plant, view, self.meter)?;
        }
        let blocks = self.setting.nonblocking && plant.coreachable(plant.marked.clone()).contains(&false);
        Ok((!blocks && !plant.forbidden.contains(&true)).then_some(controller))
    }

    /// Whether `candidate` allows all that `best` does.
    fn improves(&self, candidate: &Automaton, best: Option<&Automaton>) -> Result<bool, LimitReached> {
        let Some(best) = best else { return Ok(true) };
        let allowed = supervise(&self.setting.plant, best, self.meter)?;
        Ok(!confine(&allowed, self.setting.model, candidate, self.meter)?.forbidden.contains(&true))
    }
}

/// The controller of one state that always disables `disabled`, and nothing else.
pub(super) fn never(model: &Automaton, disabled: &EventSet) -> Automaton {
    let mut builder = Builder::with_alphabet_of(model);
    let state = builder.unnamed_state();
    builder.set_initial(state, true);
    model
        .events()
        .filter(|event| !disabled.contains(event.0))
        .for_each(|event| _ = builder.transition(state, Some(event), state));
    builder.build_named(StateNames::numbers())
}
