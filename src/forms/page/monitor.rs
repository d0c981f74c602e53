//! Tables that follow the run being played, and tell whether it is secret or has left a specification.

use std::collections::BTreeMap;

use serde::Serialize;

use super::runs::Runs;
use super::tables::positions;
use crate::limits::LimitReached;
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::opacity::Secret;
use crate::support::Numbering;
use crate::{Automaton, EventId, StateId};

/// A deterministic automaton that *flags* some runs, by its own state and the plant's.
#[derive(Serialize)]
pub(super) struct Monitor {
    /// The first row, by the plant's initial state. One that is missing has row 0.
    starts: BTreeMap<usize, u32>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    /// By event. One that is missing leaves it in this row.
    moves: BTreeMap<usize, u32>,
    /// The plant's states in which the run is flagged, or `None` for all.
    flagged: Option<Vec<usize>>,
    #[serde(skip)]
    is_marked: bool,
}

impl Row {
    fn flagged_in(states: &[StateId]) -> Self {
        Self { moves: BTreeMap::new(), flagged: Some(positions(states)), is_marked: false }
    }

    fn always_flagged() -> Self {
        Self { flagged: None, ..Self::flagged_in(&[]) }
    }
}

/// What makes a run secret.
#[derive(Serialize)]
pub(super) struct Secrecy {
    monitor: Monitor,
    /// Of a run that is flagged, to follow "it".
    text: &'static str,
    /// For the step notions, for how many steps a run stays secret once it was flagged.
    lasts: Option<u32>,
}

impl Secrecy {
    /// `runs` are those of the uncontrolled plant.
    pub fn of(secret: &Secret, runs: Runs) -> Result<Self, LimitReached> {
        let by_state = |states: &[StateId]| {
            (Monitor { starts: BTreeMap::new(), rows: vec![Row::flagged_in(states)] }, "is in a secret state")
        };
        let ((monitor, text), lasts) = match secret {
            Secret::CurrentState(states) => (by_state(&states.secret), None),
            Secret::KStep(states, k) | Secret::StrongKStep(states, k) => (by_state(&states.secret), Some(*k)),
            Secret::InfiniteStep(states) | Secret::StrongInfiniteStep(states) => {
                (by_state(&states.secret), Some(u32::MAX))
            }
            Secret::InitialState(states) => {
                ((Monitor::of_starts(&states.secret), "started in a secret state"), None)
            }
            Secret::InitialFinal { secret, .. } => {
                ((Monitor::of_pairs(secret), "has a secret pair of first and current state"), None)
            }
            Secret::Language { secret, .. } => {
                ((Monitor::of_language(secret, runs)?, "is in the secret language"), None)
            }
        };
        Ok(Self { monitor, text, lasts })
    }
}

impl Monitor {
    /// Flags the runs that `specification` does not allow. `runs` are those of the uncontrolled plant.
    pub fn of_specification(specification: &Automaton, runs: Runs) -> Result<Self, LimitReached> {
        Self::following(specification, runs, Some, |marking| marking.is_none())
    }

    fn of_language(language: &Automaton, runs: Runs) -> Result<Self, LimitReached> {
        Self::following(language, runs, |_| None, |marking| marking == Some(true))
    }

    fn of_starts(starts: &[StateId]) -> Self {
        let starts = starts.iter().map(|start| (start.index(), 1)).collect();
        Self { starts, rows: vec![Row::flagged_in(&[]), Row::always_flagged()] }
    }

    fn of_pairs(pairs: &[(StateId, StateId)]) -> Self {
        let mut ends = BTreeMap::<usize, Vec<StateId>>::new();
        pairs.iter().for_each(|&(start, end)| ends.entry(start.index()).or_default().push(end));
        let rows = [Row::flagged_in(&[])].into_iter().chain(ends.values().map(|ends| Row::flagged_in(ends)));
        Self { starts: ends.keys().copied().zip(1..).collect(), rows: rows.collect() }
    }

    /// `automaton`, determinized as far as `runs` take it.
    ///
    /// `on_foreign_event` tells where an event outside its alphabet leads. `is_flagged` is told whether a
    /// run is marked, or `None` if it is not even generated.
    fn following(
        automaton: &Automaton,
        runs: Runs,
        on_foreign_event: impl Fn(DfaState) -> Option<DfaState>,
        is_flagged: impl Fn(Option<bool>) -> bool,
    ) -> Result<Self, LimitReached> {
        let (own_events, mut dfa) = (match_events(runs.plant, automaton), Dfa::new(automaton, runs.meter));
        let (mut states, mut moves) =
            (Numbering::<Option<DfaState>>::default(), BTreeMap::<u32, BTreeMap<_, _>>::new());
        runs.with(states.number(dfa.initial()), |&row, event| {
            let next = states.number(states[row].and_then(|state| match own_events[event.index()] {
                Some(own) => dfa.step(state, own),
                None => on_foreign_event(state),
            }));
            if next != row {
                moves.entry(row).or_default().insert(event.index(), next);
            }
            next
        })?;
        let row = |(row, state): (u32, Option<DfaState>)| {
            let marking = state.map(|state| dfa.is_marked(state));
            Row {
                moves: moves.remove(&row).unwrap_or_default(),
                flagged: (!is_flagged(marking)).then(Vec::new),
                is_marked: marking == Some(true),
            }
        };
        Ok(Self { starts: BTreeMap::new(), rows: (0..).zip(states.into_values()).map(row).collect() })
    }

    pub fn after(&self, row: u32, event: EventId) -> u32 {
        self.rows[row as usize].moves.get(&event.index()).copied().unwrap_or(row)
    }

    pub fn is_marked(&self, row: u32) -> bool {
        self.rows[row as usize].is_marked
    }

    /// Whether any of `runs` comes to a row that flags it wherever the plant is.
    pub fn flags_any(&self, runs: Runs) -> Result<bool, LimitReached> {
        let product = runs.with(0, |&row, event| self.after(row, event))?;
        Ok(product.places.iter().any(|place| self.rows[place.memory as usize].flagged.is_none()))
    }
}
