//! A safe supervisor, for the settings in which the [game](super::game) does not apply: the supervisor disables
//! events that it cannot see, and an aware adversary misses some that it can, or asks about every past moment.
//!
//! No safe supervisor allows more than one that sees more. So if the game finds no supervisor that stays within
//! that bound, there is none, and if the maximal one that it finds is safe, it is a maximal safe one. Failing
//! that, several heuristics are tried. A result replaces an earlier one only if it allows at least as much.

use super::game;
use crate::Automaton;
use crate::limits::{LimitReached, Meter};
use crate::model::minimize;
use crate::opacity::Error;
use crate::opacity::explicit::{EventSet, Label};
use crate::opacity::reductions::{Setting, View, supervise, with_specification};
use crate::opacity::synthesis::controller::always_disabling;
use crate::opacity::synthesis::{Found, Guarantee, further_budget, iteration};

pub(crate) fn search(setting: &Setting, max_rounds: usize, meter: &Meter) -> Result<Found, Error> {
    let heuristics = Heuristics { setting, max_rounds, meter };
    let bound = match heuristics.upper_bound(setting)? {
        Ok(None) => return Ok(None),
        bound => bound.unwrap_or(None),
    };
    let Some(widest) = heuristics.maximal_within(setting, bound.as_ref())? else { return Ok(None) };
    if heuristics.is_safe(&widest)? {
        let is_bound = bound.is_some() && heuristics.improves(&widest, bound.as_ref())?;
        return Ok(Some((widest, if is_bound { Guarantee::Largest } else { Guarantee::Maximal })));
    }

    // These repeat passes, each of which can multiply the states of the next.
    let steps = further_budget(setting, meter);
    let briefly = |heuristic: &dyn Fn(Heuristics) -> Result<Option<Automaton>, Error>| {
        meter
            .attempt(steps, |meter| heuristic(Heuristics { setting, max_rounds, meter }))
            .map(Option::flatten)
    };
    let mut best = briefly(&|brief| brief.narrowed(widest.clone()))?;
    let fixed = briefly(&|brief| brief.with_fixed_decisions())?;
    for candidate in [fixed, heuristics.with_all_disabled()?].into_iter().flatten() {
        if heuristics.improves(&candidate, best.as_ref())? {
            best = Some(candidate);
        }
    }
    if best.is_none() {
        best = heuristics.with_nested_views()?;
    }
    best.map(|best| Some((best, Guarantee::Safe))).ok_or(Error::Undecided)
}

/// An iteration ended with neither a controller nor a proof that there is none.
struct Unsettled;

struct Heuristics<'a> {
    setting: &'a Setting<'a>,
    max_rounds: usize,
    meter: &'a Meter,
}

impl Heuristics<'_> {
    fn iterate(&self, setting: &Setting) -> Result<Result<Option<Automaton>, Unsettled>, Error> {
        match iteration::solve(setting, self.max_rounds, self.meter) {
            Err(Error::NotSettled(_)) => Ok(Err(Unsettled)),
            other => other.map(Ok),
        }
    }

    /// The supremal behaviour for a supervisor that also saw its controls and all that the
    /// adversaries see. No real supervisor allows more.
    fn upper_bound(&self, setting: &Setting) -> Result<Result<Option<Automaton>, Unsettled>, Error> {
        self.iterate(&setting.seeing_more())
    }

    /// A maximal controller for what the game can ask of `setting`: to stay within `bound`, not to block, and to
    /// keep the present moment from the adversaries that see all that the supervisor sees.
    fn maximal_within(
        &self,
        setting: &Setting,
        bound: Option<&Automaton>,
    ) -> Result<Option<Automaton>, LimitReached> {
        let mut relaxed = setting.with_plant(match bound {
            Some(bound) => with_specification(&setting.plant, setting.model, bound, self.meter)?,
            None => setting.plant.clone(),
        });
        relaxed.views.retain(|view| view.visible.tells_apart(&setting.seen));
        game::play(&relaxed, self.meter)
    }

    /// `controller` cuts more than its bound does, and has taken cover away. So this bounds what is left, and
    /// repeats until that is safe.
    fn narrowed(&self, mut controller: Automaton) -> Result<Option<Automaton>, Error> {
        for _ in 1..self.max_rounds {
            let controlled = self.setting.under(&controller, self.meter)?;
            let Ok(Some(bound)) = self.upper_bound(&controlled)? else { break };
            let Some(narrower) = self.maximal_within(&controlled, Some(&bound))? else { break };
            controller = minimize(&narrower, self.meter)?.0;
            if self.is_safe(&controller)? {
                return Ok(Some(controller));
            }
        }
        Ok(None)
    }

    /// The game applies if the supervisor ignores what an adversary misses, and also if the adversaries are
    /// taken to see all that the supervisor sees.
    fn with_nested_views(&self) -> Result<Option<Automaton>, LimitReached> {
        let Setting { seen, views, .. } = self.setting;
        let is_told_apart = |event| views.iter().all(|view| view.visible.events_behind(event) == [event]);
        let shared = seen.with(|event| seen.contains(event) && is_told_apart(event));
        let widen = |View { adversary, visible }: &View| View {
            adversary: *adversary,
            visible: visible.sharpened(seen),
        };
        for setting in [
            Setting { seen: shared, ..self.setting.clone() },
            Setting { views: views.iter().map(widen).collect(), ..self.setting.clone() },
        ] {
            if let Some(controller) = game::play(&setting, self.meter)?
                && self.is_safe(&controller)?
            {
                return Ok(Some(controller));
            }
        }
        Ok(None)
    }

    /// Enables each unseen controllable event either always or never: as many as can be added one by
    /// one, or all at once if that allows no less.
    fn with_fixed_decisions(&self) -> Result<Option<Automaton>, Error> {
        let Setting { seen, controllable, .. } = self.setting;
        let mut disabled = seen.with(|event| controllable.contains(event) && !seen.contains(event));
        let mut best = self.never_allowing(&disabled)?;
        let events: Vec<Label> = disabled.iter().collect();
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

    /// The supremal behaviour in which, of the unseen controllable events, exactly `disabled` never occur.
    fn never_allowing(&self, disabled: &EventSet) -> Result<Option<Automaton>, Error> {
        let Setting { seen, controllable, .. } = self.setting;
        let controllable = seen.with(|event| controllable.contains(event) && seen.contains(event));
        // As seen events that never occur, they get no self-loops.
        let seen = seen.with(|event| seen.contains(event) || disabled.contains(event));
        let restricted = self.setting.under(&always_disabling(self.setting.model, disabled), self.meter)?;
        Ok(self.iterate(&Setting { seen, controllable, ..restricted })?.unwrap_or(None))
    }

    /// The supervisor that disables everything, if it is safe.
    fn with_all_disabled(&self) -> Result<Option<Automaton>, LimitReached> {
        let controller = always_disabling(self.setting.model, &self.setting.controllable);
        Ok(self.is_safe(&controller)?.then_some(controller))
    }

    fn is_safe(&self, controller: &Automaton) -> Result<bool, LimitReached> {
        // The game leaves many states that decide alike, and the estimates are exponential in those.
        let minimal = minimize(controller, self.meter)?.0;
        self.setting.is_met_by(&supervise(&self.setting.plant, &minimal, self.meter)?, self.meter)
    }

    /// Whether `candidate` allows all that `best` does.
    fn improves(&self, candidate: &Automaton, best: Option<&Automaton>) -> Result<bool, LimitReached> {
        let Some(best) = best else { return Ok(true) };
        let allowed = supervise(&self.setting.plant, best, self.meter)?;
        Ok(!with_specification(&allowed, self.setting.model, candidate, self.meter)?
            .forbidden
            .contains(&true))
    }
}
