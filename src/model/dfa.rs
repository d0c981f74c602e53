//! Follows any automaton as if it were deterministic.

use hashbrown::{HashMap, HashSet};

use super::{Automaton, EventId, StateId};
use crate::limits::Meter;
use crate::support::{Id, Numbering, id_type};

id_type! {
    /// A state of a [`Dfa`].
    pub(crate) struct DfaState;
}

/// Up to this many transitions, scanning them beats looking them up.
const SHORT_ROW: usize = 16;

/// The subset construction (Rabin and Scott, 1959, *Finite Automata and Their Decision Problems*),
/// made only as far as it is asked for.
///
/// The states of a deterministic automaton keep their numbers. Each subset of another is charged to the
/// meter as an estimate, so a loop that steps one must report its own work there, to be stopped.
pub(crate) struct Dfa<'a> {
    automaton: &'a Automaton,
    /// `None` for a deterministic automaton.
    subsets: Option<Numbering<Vec<StateId>, DfaState>>,
    rows: HashMap<DfaState, Vec<(EventId, DfaState)>>,
    meter: &'a Meter,
}

impl<'a> Dfa<'a> {
    pub fn new(automaton: &'a Automaton, meter: &'a Meter) -> Self {
        let subsets = (!automaton.is_deterministic()).then(Numbering::default);
        Self { automaton, subsets, rows: HashMap::new(), meter }
    }

    /// `None` if the language is empty.
    pub fn initial(&mut self) -> Option<DfaState> {
        let states: Vec<StateId> = self.automaton.initial_states().collect();
        (!states.is_empty()).then(|| self.number(states))
    }

    /// The automaton's states that `state` stands for.
    pub fn members(&self, state: DfaState) -> impl Iterator<Item = StateId> {
        let subset = self.subsets.as_ref().map(|subsets| &subsets[state]);
        subset.into_iter().flatten().copied().chain(subset.is_none().then_some(state.cast()))
    }

    /// A state for each member of `state`, which stands for that member's ε-closure alone.
    pub fn split(&mut self, state: DfaState) -> impl Iterator<Item = DfaState> + use<> {
        let members = self.subsets.as_ref().map(|subsets| subsets[state].clone());
        let whole = members.is_none().then_some(state);
        let parts: Vec<_> = members.into_iter().flatten().map(|member| self.number(vec![member])).collect();
        whole.into_iter().chain(parts)
    }

    pub fn is_marked(&self, state: DfaState) -> bool {
        self.members(state).any(|member| self.automaton.is_marked(member))
    }

    pub fn step(&mut self, state: DfaState, event: EventId) -> Option<DfaState> {
        if self.subsets.is_none() {
            let mut row = self.automaton.transitions_from(state.cast());
            if row.len() <= SHORT_ROW {
                return row
                    .find(|transition| transition.event == Some(event))
                    .map(|found| found.target.cast());
            }
        }
        if !self.rows.contains_key(&state) {
            let row = self.moves(state);
            self.rows.insert(state, row);
        }
        let row = &self.rows[&state];
        row.binary_search_by_key(&event, |&(event, _)| event).ok().map(|found| row[found].1)
    }

    /// All moves from `state`, by event.
    pub fn moves(&mut self, state: DfaState) -> Vec<(EventId, DfaState)> {
        let transitions = self.members(state).flat_map(|member| self.automaton.transitions_from(member));
        let mut moves: Vec<_> = transitions.filter_map(|found| Some((found.event?, found.target))).collect();
        moves.sort_unstable();
        moves.dedup();
        let by_event = moves.chunk_by(|a, b| a.0 == b.0);
        by_event
            .map(|group| (group[0].0, self.number(group.iter().map(|&(_, target)| target).collect())))
            .collect()
    }

    /// The number of the ε-closure of `states`.
    fn number(&mut self, mut states: Vec<StateId>) -> DfaState {
        let Some(subsets) = &mut self.subsets else { return states[0].cast() };
        let mut seen: HashSet<StateId> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let silent = self.automaton.transitions_from(state).filter(|found| found.event.is_none());
            states.extend(silent.map(|found| found.target).filter(|&target| seen.insert(target)));
            next += 1;
        }
        states.sort_unstable();
        let (size, known) = (states.len(), subsets.len());
        let number = subsets.number(states);
        if number.index() == known {
            self.meter.charge_estimate(size);
        } else {
            self.meter.charge(size);
        }
        number
    }
}

/// For each event of `from`, the event of `to` that has its name.
pub(crate) fn match_events(from: &Automaton, to: &Automaton) -> Vec<Option<EventId>> {
    from.events().map(|event| to.find_event(&from.event(event).name)).collect()
}
