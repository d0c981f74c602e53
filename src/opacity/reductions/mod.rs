//! Reductions of every problem to current-state opacity with forbidden states.

mod determinize;
mod infinite_steps;
mod notions;
mod product;
mod weak_steps;

pub(super) use determinize::{determinize, is_determined};
pub(super) use infinite_steps::forbid_revealing_past;
pub(super) use notions::add_secret;
pub(super) use product::{advance, supervise, with_specification};
pub(super) use weak_steps::with_moment;

use std::sync::Arc;

use super::{Adversary, Error, Problem, Secret};
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{
    EventSet, ListSets, ObservedPlant, PairTable, Plant, Projection, Table, shortest_leak, with_sets,
};
use crate::support::Id;
use crate::{Automaton, EventId};

/// An adversary whose estimates depend on the supervisor.
#[derive(Clone)]
pub(super) struct View {
    pub adversary: usize,
    pub visible: Projection,
}

impl View {
    /// Whether one of its secrets in `plant` is about every past moment.
    pub fn looks_back(&self, plant: &Plant) -> bool {
        plant.secrets.iter().any(|secret| secret.adversary == self.adversary && secret.is_lasting)
    }
}

/// A control problem in the solver's terms. Events that are on no transition are in none of its
/// sets, so they do not decide which kind of problem it is.
#[derive(Clone)]
pub(super) struct Setting<'a> {
    /// The user's plant, for its alphabet.
    pub model: &'a Automaton,
    pub plant: Plant,
    /// What the supervisor sees.
    pub seen: EventSet,
    pub controllable: EventSet,
    pub views: Vec<View>,
    pub nonblocking: bool,
    /// Whether one call of the solver answers it: there is one adversary, it is aware, the supervisor
    /// sees all that it sees and all that can be disabled, and no secret is a weak infinite-step one.
    pub is_direct: bool,
}

impl<'a> Setting<'a> {
    pub fn new(problem: &Problem<'a>, meter: &Meter) -> Result<Self, Error> {
        Ok(Self::bare(problem)?.completed(problem, meter)?)
    }

    /// Without the secrets and the specifications, which can be dear to add.
    pub fn bare(problem: &Problem<'a>) -> Result<Self, Error> {
        problem.validate()?;
        let model = problem.plant;
        let mut plant = Plant::compile(model);
        problem.forbidden.iter().for_each(|state| plant.forbidden[state.cast()] = true);
        let occurring = occurring_events(&plant, model);
        let seen = occurring.without(&problem.supervisor_blind);
        let controllable =
            EventSet::of(model, |event| occurring.contains(event) && model.event(event).controllable);
        let is_direct = controllable.is_subset(&seen)
            && !has_lasting_secret(problem)
            && matches!(&kinds(problem, &occurring)[..], [kind] if kind.aware && kind.visible.is_within(&seen));
        let nonblocking = problem.nonblocking;
        Ok(Self { model, plant, seen, controllable, views: Vec::new(), nonblocking, is_direct })
    }

    /// Adds the rest of `problem` to its [bare](Self::bare) setting.
    pub fn completed(self, problem: &Problem, meter: &Meter) -> Result<Self, LimitReached> {
        self.with_secrets(problem, meter)?.with_specifications(problem, meter)
    }

    fn with_secrets(mut self, problem: &Problem, meter: &Meter) -> Result<Self, LimitReached> {
        let kinds = kinds(problem, &occurring_events(&self.plant, self.model));
        for (adversary, Kind { visible, secrets, .. }) in kinds.iter().enumerate() {
            for secret in secrets {
                self.plant = add_secret(self.plant, self.model, secret, adversary, visible, meter)?;
            }
        }
        let sees_its_controls = self.controllable.is_subset(&self.seen);
        for (adversary, Kind { visible, aware, .. }) in kinds.into_iter().enumerate() {
            let view = View { adversary, visible };
            // An adversary that tells apart all that the supervisor sees can infer every decision: runs that
            // look alike to it are all kept or all cut, and control changes no estimate.
            if !self.is_direct && (!aware || sees_its_controls && view.visible.tells_apart(&self.seen)) {
                self.plant = forbid_revealing(&self.plant, &view, meter)?;
            } else {
                self.views.push(view);
            }
        }
        Ok(self)
    }

    /// The specifications come last, since they cut short runs that an unaware adversary believes in.
    pub fn with_specifications(mut self, problem: &Problem, meter: &Meter) -> Result<Self, LimitReached> {
        for specification in &problem.specifications {
            self.plant = with_specification(&self.plant, self.model, specification, meter)?;
        }
        Ok(self)
    }

    /// Fails unless this setting is [direct](Self::is_direct). `subject` is what needs that.
    pub fn require_direct(&self, subject: &str, problem: &Problem) -> Result<(), Error> {
        if self.is_direct {
            return Ok(());
        }
        if has_lasting_secret(problem) {
            return Err(Error::Unsupported(format!(
                "{subject} does not cover weak infinite-step opacity. It covers k-step and strong-infinite-step"
            )));
        }
        let matters = |event: &&EventId| {
            self.controllable.contains(**event) || !problem.adversaries[0].hidden.contains(event)
        };
        let missed: Vec<&str> = problem
            .supervisor_blind
            .iter()
            .filter(matters)
            .map(|&event| self.model.event(event).name.as_str())
            .collect();
        let missed = if missed.is_empty() {
            String::new()
        } else {
            format!("; this one misses {}", missed.join(", "))
        };
        Err(Error::Unsupported(format!(
            "{subject} covers only one adversary that knows the supervisor, and a supervisor \
             that sees all visible and all controllable events{missed}"
        )))
    }

    /// Whether `closed_loop`, which stems from this plant, meets all requirements.
    pub fn is_met_by(&self, closed_loop: &Plant, meter: &Meter) -> Result<bool, LimitReached> {
        let blocks = || closed_loop.coaccessible(closed_loop.marked.clone()).contains(&false);
        if closed_loop.forbidden.contains(&true) || self.nonblocking && blocks() {
            return Ok(false);
        }
        for View { adversary, visible } in &self.views {
            for secret in closed_loop.secrets.iter().filter(|secret| secret.adversary == *adversary) {
                let mut plant = Plant { secrets: vec![secret.clone()], ..closed_loop.clone() };
                let mut visible = visible.clone();
                if secret.is_lasting {
                    plant = with_moment(&plant, visible.add_fresh_event());
                }
                let sets = ListSets::new(Arc::new(ObservedPlant::uncontrolled(plant, visible)));
                if shortest_leak(sets, None, meter)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The same setting, with the plant already under `controller`.
    pub fn under(&self, controller: &Automaton, meter: &Meter) -> Result<Self, LimitReached> {
        Ok(self.with_plant(supervise(&self.plant, controller, meter)?))
    }

    /// The same setting, for a supervisor that also sees its controls and all that the adversaries see.
    pub fn seeing_more(&self) -> Self {
        let Self { seen, controllable, views, .. } = self;
        let is_watched = |event| views.iter().any(|view| view.visible.contains(event));
        let seen =
            seen.with(|event| seen.contains(event) || controllable.contains(event) || is_watched(event));
        Self { seen, ..self.clone() }
    }

    /// The same setting for another plant.
    pub fn with_plant(&self, plant: Plant) -> Self {
        let Self { model, nonblocking, is_direct, .. } = *self;
        let (seen, controllable, views) = (self.seen.clone(), self.controllable.clone(), self.views.clone());
        Self { model, plant, seen, controllable, views, nonblocking, is_direct }
    }

    /// The events that the supervisor neither sees nor controls: self-loops at each of its states.
    pub fn free_events(&self, problem: &Problem) -> EventSet {
        let seen = EventSet::all_but(self.model, &problem.supervisor_blind);
        seen.with(|event| !seen.contains(event) && !self.controllable.contains(event))
    }
}

/// Adversaries that see and know the same, as one adversary with all their secrets.
struct Kind<'a> {
    visible: Projection,
    aware: bool,
    secrets: Vec<&'a Secret>,
}

fn kinds<'a>(problem: &'a Problem, occurring: &EventSet) -> Vec<Kind<'a>> {
    let mut kinds: Vec<Kind> = Vec::new();
    for adversary @ Adversary { secrets, aware, .. } in &problem.adversaries {
        let visible = Projection::new(adversary, occurring);
        match kinds.iter_mut().find(|kind| kind.visible == visible && kind.aware == *aware) {
            Some(kind) => kind.secrets.extend(secrets),
            None => kinds.push(Kind { visible, aware: *aware, secrets: secrets.iter().collect() }),
        }
    }
    kinds
}

fn occurring_events(plant: &Plant, model: &Automaton) -> EventSet {
    let mut occurs = vec![false; model.events().len()];
    let events = plant.moves.items().iter().filter_map(|found| found.event.event());
    events.for_each(|event| occurs[event.index()] = true);
    EventSet::of(model, |event| occurs[event.index()])
}

fn has_lasting_secret(problem: &Problem) -> bool {
    let mut secrets = problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
    secrets.any(|secret| matches!(secret, Secret::InfiniteStep(_)))
}

/// The plant with the adversary's present estimates built in. In place of its secrets, the states
/// in which it is sure of one are forbidden.
pub(super) fn forbid_revealing(plant: &Plant, view: &View, meter: &Meter) -> Result<Plant, LimitReached> {
    let plant = &forbid_revealing_past(plant.clone(), view, meter)?;
    with_sets!(
        ObservedPlant::uncontrolled(plant.with_secrets_of(view.adversary), view.visible.clone()),
        |sets| {
            let table = PairTable::of_observer(sets, meter)?;
            let mut pairs = table.to_plant(plant, meter)?;
            pairs
                .states()
                .zip(pairs.forbidden.iter_mut())
                .for_each(|(pair, forbidden)| *forbidden |= table.is_marked(pair.cast()));
            pairs.secrets.retain(|secret| secret.adversary != view.adversary);
            Ok(pairs)
        }
    )
}
