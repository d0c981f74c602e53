//! What a supervisor costs: its closed loop, compared with the plant alone.

mod rules;
mod usage;

pub(crate) use self::rules::{MOST_CLAUSES, Rule, Scope};
pub(crate) use self::usage::Usage;
use super::check::Behaviour;
use super::vacuity::has_secret_run_among;
use super::{Error, Problem, Secret, Supervisor};
use crate::limits::Meter;
use crate::model::GlobalStates;
use crate::support::{Count, Id};
use crate::{Automaton, EventId, StateId};

/// Each part is `None` until it has been measured.
#[derive(Clone, Default)]
pub(crate) struct Cost {
    /// The plant's states that can still be reached, and those that could before.
    pub states: [Option<Count>; 2],
    pub transitions: [Option<Count>; 2],
    /// Those that could occur, and no longer can.
    pub lost_events: Option<Vec<EventId>>,
    /// The same for the states of each component.
    pub lost_states: Option<Vec<Vec<StateId>>>,
    /// Whether any run is secret, and whether any was before.
    pub has_secret_run: [Option<bool>; 2],
    /// The plant's states that it could go on from, and may now be stopped in.
    pub new_deadlocks: Option<Count>,
}

/// A problem in the states of a product, of a network with so many components.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub problem: &'a Problem<'a>,
    pub states: &'a GlobalStates,
    pub components: usize,
}

impl Cost {
    /// Measures a `supervisor` that the explicit engine has found, and whose `usage` of the plant is known.
    pub fn measure_found(
        &mut self,
        setting: Setting,
        supervisor: &Supervisor,
        usage: &Usage,
        meter: &Meter,
    ) -> Result<(), Error> {
        usage.measure(self, setting, meter)?;
        let is_about_states =
            |secret: &Secret| !matches!(secret, Secret::InitialFinal { .. } | Secret::Language { .. });
        if !setting.secrets().all(is_about_states) {
            let closed_loop = setting.closed_loop(&supervisor.unchecked_automaton(meter)?, meter)?;
            self.has_secret_run = setting.secret_runs(&closed_loop, meter)?;
        }
        Ok(())
    }

    /// Measures any `supervisor`, as it would run beside the plant.
    pub fn measure_given(
        &mut self,
        setting: Setting,
        supervisor: &Automaton,
        meter: &Meter,
    ) -> Result<(), Error> {
        let closed_loop = setting.closed_loop(supervisor, meter)?;
        Usage::of_closed_loop(setting.problem.plant, &closed_loop, meter)?.measure(self, setting, meter)?;
        self.has_secret_run = setting.secret_runs(&closed_loop, meter)?;
        Ok(())
    }
}

impl<'a> Setting<'a> {
    fn secrets(self) -> impl Iterator<Item = &'a Secret> {
        self.problem.adversaries.iter().flat_map(|adversary| &adversary.secrets)
    }

    fn closed_loop(self, supervisor: &Automaton, meter: &Meter) -> Result<Behaviour, Error> {
        let plant = self.problem.plant;
        Ok(Behaviour::of(plant).supervised(plant, supervisor, meter)?)
    }

    /// Whether `closed_loop` has a secret run, and whether the plant has.
    fn secret_runs(self, closed_loop: &Behaviour, meter: &Meter) -> Result<[Option<bool>; 2], Error> {
        let (plant, mut found) = (self.problem.plant, [false; 2]);
        let runs = closed_loop.to_automaton(plant);
        for secret in self.secrets() {
            found[0] |=
                has_secret_run_among(&runs, |node| closed_loop.plant_states[node.cast()], secret, meter)?;
            found[1] |= has_secret_run_among(plant, |state| state, secret, meter)?;
        }
        Ok(found.map(Some))
    }
}
