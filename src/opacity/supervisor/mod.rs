//! A synthesized supervisor. Its automaton is handed out only after the independent check.

mod quotient;
mod realization;
mod stored_table;

use std::sync::Arc;

pub(super) use quotient::classes_of_rows;
pub(super) use realization::Realization;
pub use realization::Size;
pub(super) use stored_table::{Detail, StoredTable};

use self::quotient::reduce;
use super::synthesis::{Explanation, explain, way_to};
use super::{Guarantee, Method};
use crate::limits::{LimitReached, Limits, Meter};
use crate::model::minimize;
use crate::opacity::check::{find_faults, have_same_closed_loop};
use crate::opacity::explicit::{EventSet, Table};
use crate::opacity::{Error, Problem};
use crate::support::Id;
use crate::{Automaton, EventId, StateId};

/// A supervisor, held compactly until its automaton is asked for.
pub struct Supervisor<'a> {
    problem: &'a Problem<'a>,
    realization: Realization<'a>,
    method: Method,
    guarantee: Guarantee,
    /// The automaton, if it has passed the check already.
    checked: Option<Automaton>,
}

/// What a supervisor knows and does in one of its states. All ids are the plant's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The states that the plant may be in: one, if the supervisor can tell.
    pub plant_states: Vec<StateId>,
    /// The first adversary's estimate. If the supervisor cannot tell which of several it is, their union.
    pub estimate: Vec<StateId>,
    /// The events that the plant could do, and may not.
    pub disabled: Vec<EventId>,
}

impl<'a> Supervisor<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        table: Arc<dyn Table>,
        loops: EventSet,
        method: Method,
        guarantee: Guarantee,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let realization = Realization { loops, ..Realization::new(problem.plant, table, meter)? };
        Ok(Self { problem, realization, method, guarantee, checked: None })
    }

    /// How permissive it is known to be.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The size of [`Self::automaton`].
    pub fn size(&self) -> Size {
        self.realization.size()
    }

    /// The states of [`Self::automaton`].
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        StateId::range(0..self.realization.counts.states)
    }

    /// What it knows and does in `state`, one of its [`Self::states`].
    pub fn decision(&self, state: StateId) -> Decision {
        let (plant_states, estimate) = self.realization.table.knowledge(state);
        let mut choices = Vec::new();
        self.realization.table.choices(state, &mut choices);
        Decision {
            plant_states: plant_states.to_vec(),
            estimate,
            disabled: choices
                .iter()
                .filter(|choice| choice.target.is_none())
                .filter_map(|choice| choice.event.event())
                .collect(),
        }
    }

    pub(super) fn realization(&self) -> &Realization<'a> {
        &self.realization
    }

    /// Its graph, for measuring only.
    pub(super) fn unchecked_automaton(&self, meter: &Meter) -> Result<Automaton, LimitReached> {
        self.realization.numbered_automaton(meter)
    }

    /// A shortest string of events that leads to `state`.
    pub fn string_to(&self, state: StateId) -> Vec<EventId> {
        way_to(&*self.realization.table, state).into_iter().filter_map(|(_, label)| label.event()).collect()
    }

    /// How many pairs of a state and an event it disables.
    pub fn disablement_count(&self) -> usize {
        self.realization.counts.disablements
    }

    /// The first few of them, those after the shortest observations first.
    pub fn first_disablements(&self) -> impl Iterator<Item = (StateId, EventId)> {
        self.realization.counts.first_disablements.iter().copied()
    }

    /// What would go wrong if `event` were enabled in `state`.
    pub fn explain(&self, state: StateId, event: EventId, limits: &Limits) -> Result<Explanation, Error> {
        self.explain_within(self.problem, state, event, limits)
    }

    /// The same in `whole`, a problem with the same events of whose plant this one's may be only a part.
    pub(crate) fn explain_within(
        &self,
        whole: &Problem,
        state: StateId,
        event: EventId,
        limits: &Limits,
    ) -> Result<Explanation, Error> {
        explain(whole, &self.realization, state, event, limits)
    }

    /// Its automaton, once an independent check has confirmed all that the problem asks for.
    ///
    /// States are named `q/{a,b,c}`, by the plant's state and the adversary's estimate, and are marked
    /// if q is. The alphabet is the plant's, under the same ids. An event that the supervisor misses
    /// is a self-loop wherever it is enabled.
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton, Error> {
        match &self.checked {
            Some(automaton) => Ok(automaton.clone()),
            None => self.build_checked(&Meter::new(limits)),
        }
    }

    /// The smallest automaton with the languages of [`Self::automaton`], checked likewise, and the state
    /// of it that each of [`Self::states`] went into. A merged state has the name of its first member.
    pub fn minimal_automaton(&self, limits: &Limits) -> Result<(Automaton, Vec<StateId>), Error> {
        let meter = Meter::new(limits);
        let (automaton, classes) = minimize(&self.realization.automaton(&meter)?, &meter)?;
        Ok((self.confirmed(automaton, &meter)?, classes))
    }

    /// A small automaton with the closed loop of [`Self::automaton`], marking included, and the state of it
    /// that each of [`Self::states`] went into. It is checked likewise, and compared with the full one.
    ///
    /// It leaves to the plant all that the plant does anyway, so it means nothing without it. Its states
    /// are numbered, and are marked unless the supervisor unmarks a marked state of the plant. It is never
    /// larger than [`Self::minimal_automaton`], but need not be the smallest.
    pub fn reduced_automaton(&self, limits: &Limits) -> Result<(Automaton, Vec<StateId>), Error> {
        let meter = Meter::new(limits);
        let full = self.realization.numbered_automaton(&meter)?;
        let (reduced, classes) = reduce(&self.realization, &full, &meter)?;
        if !have_same_closed_loop(self.problem.plant, [&full, &reduced], &meter)? {
            return Err(Error::Unsafe { method: self.method, fault: "acts differently once it is reduced" });
        }
        Ok((self.confirmed(reduced, &meter)?, classes))
    }

    /// [`Self::automaton`] with numbers for names, or the same for the minimal one and its classes.
    pub(crate) fn numbered_automaton(
        &self,
        is_minimal: bool,
        limits: &Limits,
    ) -> Result<(Automaton, Option<Vec<StateId>>), Error> {
        let meter = Meter::new(limits);
        let (mut automaton, mut classes) = (self.realization.numbered_automaton(&meter)?, None);
        if is_minimal {
            (automaton, classes) =
                minimize(&automaton, &meter).map(|(minimal, classes)| (minimal, Some(classes)))?;
            automaton.number_states();
        }
        Ok((self.confirmed(automaton, &meter)?, classes))
    }

    pub(super) fn checked(self, meter: &Meter) -> Result<Self, Error> {
        Ok(Self { checked: Some(self.build_checked(meter)?), ..self })
    }

    fn build_checked(&self, meter: &Meter) -> Result<Automaton, Error> {
        self.confirmed(self.realization.automaton(meter)?, meter)
    }

    fn confirmed(&self, automaton: Automaton, meter: &Meter) -> Result<Automaton, Error> {
        match find_faults(self.problem, &automaton, meter)?.first() {
            Some(&fault) => Err(Error::Unsafe { method: self.method, fault }),
            None => Ok(automaton),
        }
    }
}
