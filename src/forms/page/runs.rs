//! The runs that a reader can play, with or without the supervisor, and what can still be reached from each.

use std::hash::Hash;

use super::control::ControlState;
use crate::limits::{LimitReached, Meter};
use crate::support::{Numbering, Rows};
use crate::{Automaton, EventId, StateId};

#[derive(Clone, Copy)]
pub(super) struct Runs<'a> {
    pub plant: &'a Automaton,
    /// The supervisor's table, if it is on.
    pub control: Option<&'a [ControlState]>,
    pub meter: &'a Meter,
}

/// Where a run has led.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place<Memory> {
    pub state: StateId,
    /// The supervisor's row, or 0 if it is off.
    pub control: u32,
    pub memory: Memory,
}

/// The product of the runs with something that follows their events.
pub(super) struct Product<Memory> {
    pub places: Vec<Place<Memory>>,
    /// By position in `places`.
    targets: Rows<u32, u32>,
}

impl Runs<'_> {
    /// The product with what remembers `start` at first, and then what `step` gives for each event.
    pub fn with<Memory: Clone + Eq + Hash>(
        self,
        start: Memory,
        mut step: impl FnMut(&Memory, EventId) -> Memory,
    ) -> Result<Product<Memory>, LimitReached> {
        let (mut places, mut targets) = (Numbering::<Place<Memory>>::default(), Rows::default());
        for state in self.plant.initial_states() {
            places.number(Place { state, control: 0, memory: start.clone() });
        }
        while let Some(Place { state, control, memory }) = places.get(targets.len()).cloned() {
            self.meter.work(self.plant.transitions_from(state).len())?;
            for transition in self.plant.transitions_from(state) {
                let Some(control) = self.control_after(control, transition.event) else { continue };
                let memory = transition.event.map_or_else(|| memory.clone(), |event| step(&memory, event));
                targets.push(places.number(Place { state: transition.target, control, memory }));
            }
            targets.end_row();
        }
        Ok(Product { places: places.into_values().into_iter().collect(), targets })
    }

    /// `None` if `event` is disabled.
    fn control_after(self, row: u32, event: Option<EventId>) -> Option<u32> {
        match self.control.zip(event) {
            Some((table, event)) => table[row as usize].moves.get(&event.index()).copied(),
            None => Some(row),
        }
    }
}

impl<Memory> Product<Memory> {
    /// Each place, with whether one that is a `goal` can be reached from it.
    pub fn with_coaccessibility(
        &self,
        goal: impl Fn(&Place<Memory>) -> bool,
    ) -> impl Iterator<Item = (&Place<Memory>, bool)> {
        let backward =
            self.targets.iter().flat_map(|(source, row)| row.iter().map(move |&target| (target, source)));
        let sources = Rows::grouped(self.places.len(), backward);
        let mut reaches: Vec<bool> = self.places.iter().map(goal).collect();
        let mut stack: Vec<u32> = self.targets.ids().filter(|&place| reaches[place as usize]).collect();
        while let Some(place) = stack.pop() {
            stack.extend(
                sources[place]
                    .iter()
                    .filter(|&&source| !std::mem::replace(&mut reaches[source as usize], true)),
            );
        }
        self.places.iter().zip(reaches)
    }
}
