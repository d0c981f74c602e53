//! Which states and transitions of a plant its closed loop uses.

use super::{Cost, Setting};
use crate::limits::{LimitReached, Meter};
use crate::opacity::check::Behaviour;
use crate::opacity::explicit::{Decisions, Move, Plant};
use crate::opacity::supervisor::Realization;
use crate::opacity::{Secret, Supervisor};
use crate::support::{Id, IdVec};
use crate::{Automaton, EventId, StateId, Transition};

/// A supervisor of up to so many states is gone through one by one, which also finds examples.
const FEW_STATES: usize = 1 << 8;

pub(crate) struct Usage<'a> {
    pub(super) plant: &'a Automaton,
    states: IdVec<StateId, StateUsage>,
    /// In the order of their sources.
    transitions: Vec<TransitionUsage>,
    /// For each event, the first state of the supervisor that disables it, if it has few.
    pub(super) first_disablements: IdVec<EventId, Option<StateId>>,
    pub(super) is_ever_disabled: IdVec<EventId, bool>,
}

#[derive(Clone, Copy)]
struct StateUsage {
    first_transition: u32,
    is_reached: bool,
    /// Whether all its transitions are ever disabled at once.
    can_stop: bool,
}

/// Both can be true, after different runs.
#[derive(Clone, Copy, Default)]
pub(super) struct TransitionUsage {
    pub is_allowed: bool,
    pub is_disabled: bool,
}

impl<'a> Usage<'a> {
    fn new(plant: &'a Automaton) -> Self {
        let mut transitions = 0;
        let unused = |state| {
            let first_transition = transitions as u32;
            transitions += plant.transitions_from(state).len();
            StateUsage { first_transition, is_reached: false, can_stop: false }
        };
        Self {
            plant,
            states: plant.states().map(unused).collect(),
            transitions: vec![TransitionUsage::default(); transitions],
            is_ever_disabled: plant.events().map(|_| false).collect(),
            first_disablements: plant.events().map(|_| None).collect(),
        }
    }

    pub fn of_supervisor(
        plant: &'a Automaton,
        supervisor: &Supervisor,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let (mut usage, Realization { table, counts, .. }) = (Self::new(plant), supervisor.realization());
        // A large supervisor has far more states than the solver's plant, in which each stands for one of the user's.
        let can_sum_up = |(own, _): &(&Plant, _)| {
            counts.states > FEW_STATES
                && own.states().all(|state| own.origins[state].len() == 1 && own.moves[state].len() <= 32)
        };
        if let Some((own, decisions)) = table.plant().zip(counts.decisions.as_ref()).filter(can_sum_up) {
            for (state, decisions) in
                own.states().zip(decisions).filter(|(_, decisions)| decisions.is_reached)
            {
                meter.work(0)?;
                usage.add(own.origins[state][0], &own.moves[state], decisions);
            }
            return Ok(usage);
        }
        let mut choices = Vec::new();
        for own_state in supervisor.states() {
            table.choices(own_state, &mut choices);
            meter.work(choices.len())?;
            choices.retain(|choice| choice.target.is_none());
            let disabled = choices.iter().filter_map(|choice| choice.event.event());
            for event in disabled {
                let example = &mut usage.first_disablements[event];
                *example = example.or((counts.states <= FEW_STATES).then_some(own_state));
                usage.is_ever_disabled[event] = true;
            }
            let is_allowed = |found: Transition| {
                found.event.is_none_or(|event| {
                    choices.binary_search_by_key(&event.into(), |choice| choice.event).is_err()
                })
            };
            table.plant_states(own_state).iter().for_each(|&state| usage.visit(state, is_allowed));
        }
        Ok(usage)
    }

    /// Adds the `decisions` on these `moves`, which have the events of the transitions of `state`.
    #[inline]
    fn add(&mut self, state: StateId, moves: &[Move], decisions: &Decisions) {
        let own = &mut self.states[state];
        (own.is_reached, own.can_stop) = (true, own.can_stop | decisions.can_stop);
        for (found, usage) in
            self.plant.transitions_from(state).zip(&mut self.transitions[own.first_transition as usize..])
        {
            let position = || moves.iter().position(|own| own.event.event() == found.event);
            let bit = if decisions.disabled == 0 { None } else { position().map(|position| 1 << position) };
            usage.is_allowed |= bit.is_none_or(|bit| decisions.allowed & bit != 0);
            if let Some(event) = found.event.filter(|_| bit.is_some_and(|bit| decisions.disabled & bit != 0))
            {
                (usage.is_disabled, self.is_ever_disabled[event]) = (true, true);
            }
        }
    }

    pub(super) fn of_closed_loop(
        plant: &'a Automaton,
        closed_loop: &Behaviour,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let (mut usage, mut events) = (Self::new(plant), Vec::new());
        for (node, edges) in closed_loop.edges.iter() {
            meter.work(edges.len())?;
            events.clear();
            events.extend(edges.iter().map(|edge| edge.event));
            events.sort_unstable();
            usage.visit(closed_loop.plant_states[node], |found| events.binary_search(&found.event).is_ok());
        }
        Ok(usage)
    }

    #[inline]
    fn visit(&mut self, state: StateId, is_allowed: impl Fn(Transition) -> bool) {
        let (own, transitions) = (&mut self.states[state], self.plant.transitions_from(state));
        let mut stops = transitions.len() > 0;
        for (found, usage) in transitions.zip(&mut self.transitions[own.first_transition as usize..]) {
            let is_allowed = is_allowed(found);
            (usage.is_allowed, usage.is_disabled) =
                (usage.is_allowed | is_allowed, usage.is_disabled | !is_allowed);
            stops &= !is_allowed;
        }
        (own.is_reached, own.can_stop) = (true, own.can_stop | stops);
    }

    /// The transitions of the states that are reached.
    pub(super) fn transitions(&self) -> impl Iterator<Item = (Transition, TransitionUsage)> {
        self.states.entries().filter(|(_, own)| own.is_reached).flat_map(|(state, own)| {
            self.plant
                .transitions_from(state)
                .zip(self.transitions[own.first_transition as usize..].iter().copied())
        })
    }

    /// Fills in all of `cost`, but whether a run is secret only if every secret is about states.
    pub(super) fn measure(
        &self,
        cost: &mut Cost,
        setting: Setting,
        meter: &Meter,
    ) -> Result<(), LimitReached> {
        let plant = self.plant;
        let now: Vec<StateId> = plant.states().filter(|&state| self.states[state].is_reached).collect();
        let (mut events_now, mut events_before) =
            (vec![false; plant.events().len()], vec![false; plant.events().len()]);
        let (mut transitions_now, mut transitions_before) = (0, 0);
        // Every reachable state that is lost lies beyond a transition that is disabled.
        let (mut before, mut was_reached) =
            (now.clone(), self.states.iter().map(|own| own.is_reached).collect::<Vec<_>>());
        let mut next = 0;
        while let Some(&state) = before.get(next) {
            next += 1;
            meter.work(0)?;
            let usages = &self.transitions[self.states[state].first_transition as usize..];
            for (found, usage) in plant.transitions_from(state).zip(usages) {
                (transitions_now, transitions_before) =
                    (transitions_now + usize::from(usage.is_allowed), transitions_before + 1);
                if let Some(event) = found.event {
                    (events_now[event.index()], events_before[event.index()]) =
                        (events_now[event.index()] | usage.is_allowed, true);
                }
                if !usage.is_allowed && !std::mem::replace(&mut was_reached[found.target.index()], true) {
                    before.push(found.target);
                }
            }
        }
        cost.states = [now.len(), before.len()].map(|count| Some(count.into()));
        cost.transitions = [transitions_now, transitions_before].map(|count| Some(count.into()));
        let is_lost = |event: &EventId| events_before[event.index()] && !events_now[event.index()];
        cost.lost_events = Some(plant.events().filter(is_lost).collect());
        cost.new_deadlocks = Some(self.states.iter().filter(|own| own.can_stop).count().into());

        let has_secret_state = |reaches: &dyn Fn(StateId) -> bool| {
            setting.secrets().try_fold(false, |found, secret| match secret {
                Secret::InitialState(states) => {
                    Some(found || states.secret.iter().any(|&state| plant.is_initial(state)))
                }
                Secret::CurrentState(states)
                | Secret::KStep(states, _)
                | Secret::StrongKStep(states, _)
                | Secret::InfiniteStep(states)
                | Secret::StrongInfiniteStep(states) => {
                    Some(found || states.secret.iter().copied().any(reaches))
                }
                Secret::InitialFinal { .. } | Secret::Language { .. } => None,
            })
        };
        cost.has_secret_run = [
            has_secret_state(&|state| self.states[state].is_reached),
            has_secret_state(&|state| was_reached[state.index()]),
        ];

        let lost_by = |component| {
            let mut lost = IdVec::<StateId, bool>::default();
            let local = |&state| setting.states.local_state(state, component);
            before[now.len()..].iter().for_each(|state| *lost.slot(local(state), false) = true);
            if setting.components > 1 && !lost.is_empty() {
                meter.work(now.len() / 8)?;
                now.iter().for_each(|state| *lost.slot(local(state), false) = false);
            }
            Ok(StateId::range(0..lost.len()).filter(|&state| lost[state]).collect())
        };
        cost.lost_states = Some((0..setting.components).map(lost_by).collect::<Result<_, _>>()?);
        Ok(())
    }
}
