//! Online control: the supervisor's decisions along one run, without building the supervisor.

use std::sync::Arc;

use hashbrown::HashMap;

use super::engine::{EventSet, Follow, ListSets, Move, ObservedPlant, SetId, Sets, Solver, moves_on};
use super::reduce::{Setting, is_determined};
use super::synthesis::Goal;
use super::{Decision, Error, Problem};
use crate::limits::{LimitReached, Limits, Meter};
use crate::numbering::Numbering;
use crate::rows::Rows;
use crate::{EventId, StateId};

/// What became of an event that was offered to a [`Stepper`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// It occurred.
    Taken,
    /// The supervisor disables it here. Nothing has changed.
    Disabled,
    /// The plant cannot do it here. Nothing has changed.
    Impossible,
    /// The supervisor does not see it. Nothing has changed.
    Unseen,
}

/// The most permissive supervisor, computed as far as one run needs it.
///
/// It covers one adversary that knows the supervisor, where the supervisor sees all that the adversary
/// sees and all that it controls. Nonblocking depends on the whole future, so with it the whole
/// supervisor is computed first.
pub struct Stepper {
    oracle: Oracle,
    /// Among all the plant's events.
    seen: EventSet,
    visible: EventSet,
    place: Place,
    /// For each event that the plant can do, where it leads unless it is disabled.
    choices: Vec<(u32, Option<Place>)>,
}

/// A pair `q/Y`.
#[derive(Clone)]
struct Place {
    state: u32,
    estimate: Arc<[u32]>,
}

impl Stepper {
    /// Starts in the initial state, or gives `None` if there is no supervisor.
    pub fn new(problem: &Problem, limits: &Limits) -> Result<Option<Self>, Error> {
        let meter = Meter::new(limits);
        let setting = Setting::new(problem, &meter)?;
        setting.require_direct("online control", problem)?;
        let visible = setting.views[0].visible.clone();
        let (mut oracle, state) = Oracle::new(setting, &meter)?;
        let place = Place { state, estimate: oracle.allow(vec![state], &meter)? };
        if place.estimate.is_empty() {
            return Ok(None);
        }
        let seen = EventSet::all_but(problem.plant, &problem.supervisor_blind);
        let mut stepper = Self { oracle, seen, visible, place, choices: Vec::new() };
        stepper.choices = stepper.choices_at(&stepper.place.clone(), &meter)?;
        Ok(Some(stepper))
    }

    /// What the supervisor knows and disables now.
    pub fn decision(&self) -> Decision {
        let disabled = self.choices.iter().filter(|(_, place)| place.is_none());
        Decision {
            plant_states: self.oracle.origins(&[self.place.state]),
            estimate: self.oracle.origins(&self.place.estimate),
            disabled: disabled.map(|&(event, _)| EventId(event)).collect(),
        }
    }

    /// Tells the supervisor that it has seen `event`. If a limit is reached, nothing has changed.
    pub fn step(&mut self, event: EventId, limits: &Limits) -> Result<Step, LimitReached> {
        let place = match self.choices.iter().find(|choice| choice.0 == event.0) {
            _ if !self.seen.contains(event.0) => return Ok(Step::Unseen),
            None => return Ok(Step::Impossible),
            Some((_, None)) => return Ok(Step::Disabled),
            Some((_, Some(place))) => place.clone(),
        };
        self.choices = self.choices_at(&place, &Meter::new(limits))?;
        self.place = place;
        Ok(Step::Taken)
    }

    fn choices_at(
        &mut self,
        place: &Place,
        meter: &Meter,
    ) -> Result<Vec<(u32, Option<Place>)>, LimitReached> {
        let rows: Vec<Vec<Move>> = place.estimate.iter().map(|&state| self.oracle.moves(state)).collect();
        let mut choices = Vec::new();
        for Move { event, target: state } in self.oracle.moves(place.state) {
            let mut estimate = Arc::clone(&place.estimate);
            if self.visible.contains(event) {
                let entry = rows.iter().flat_map(|row| moves_on(row, event)).map(|found| found.target);
                estimate = self.oracle.allow(entry.collect(), meter)?;
            }
            choices
                .push((event, estimate.binary_search(&state).is_ok().then_some(Place { state, estimate })));
        }
        Ok(choices)
    }
}

/// Answers questions about the plant as the supervisor knows it.
enum Oracle {
    /// That plant is at hand.
    Whole(Box<Solver<ListSets>>),
    /// Determinizing could be as costly as the whole supervisor, so each question gets the part that
    /// it depends on. States are ids of `subsets`.
    Piecemeal { subsets: Box<ListSets>, visible: EventSet, answers: HashMap<Vec<SetId>, Arc<[SetId]>> },
}

impl Oracle {
    /// With the initial state.
    fn new(setting: Setting, meter: &Meter) -> Result<(Self, u32), LimitReached> {
        let nonblocking = setting.nonblocking;
        if nonblocking || is_determined(&setting.plant, &setting.seen) {
            let (goal, observed) = Goal::of(setting, meter)?;
            let initial = observed.plant.initial[0];
            let mut solver = Solver::new(ListSets::new(Arc::new(observed)));
            if nonblocking {
                goal.explore(&mut solver, meter)?;
            }
            return Ok((Self::Whole(Box::new(solver)), initial));
        }
        let Setting { plant, seen, controllable, mut views, .. } = setting;
        let mut subsets =
            Box::new(ListSets::new(Arc::new(ObservedPlant { plant, visible: seen, controllable })));
        let initial = subsets.initial();
        let initial = subsets.hidden_reach(initial);
        Ok((Self::Piecemeal { subsets, visible: views.remove(0).visible, answers: HashMap::new() }, initial))
    }

    fn moves(&mut self, state: u32) -> Vec<Move> {
        match self {
            Self::Whole(solver) => solver.sets.observed().plant.moves[state].to_vec(),
            Self::Piecemeal { subsets, .. } => subset_moves(subsets, state),
        }
    }

    fn origins(&self, states: &[u32]) -> Vec<StateId> {
        let origins = match self {
            Self::Whole(solver) => solver.sets.observed().plant.origins_of(states.iter().copied()),
            Self::Piecemeal { subsets, .. } => {
                subsets.observed().plant.origins_of(states.iter().flat_map(|&state| subsets.members(state)))
            }
        };
        origins.into_iter().map(StateId).collect()
    }

    /// The estimate that is allowed from `entry`, sorted.
    fn allow(&mut self, mut entry: Vec<u32>, meter: &Meter) -> Result<Arc<[u32]>, LimitReached> {
        entry.sort_unstable();
        entry.dedup();
        match self {
            Self::Whole(solver) => allowed_states(solver, &entry, meter).map(Arc::from),
            Self::Piecemeal { subsets, visible, answers } => {
                if !answers.contains_key(&entry) {
                    answers.insert(entry.clone(), solve_piece(subsets, visible, &entry, meter)?.into());
                }
                Ok(Arc::clone(&answers[&entry]))
            }
        }
    }
}

fn subset_moves(subsets: &mut ListSets, subset: SetId) -> Vec<Move> {
    let mut moves = Vec::new();
    subsets.successors(subset, Follow::Estimates, &mut moves);
    moves
}

fn allowed_states(
    solver: &mut Solver<ListSets>,
    entry: &[u32],
    meter: &Meter,
) -> Result<Vec<u32>, LimitReached> {
    let entry = solver.sets.intern(entry);
    let estimate = solver.allow(entry, meter)?;
    Ok(solver.sets.list(estimate).to_vec())
}

/// What is allowed from `entry` depends only on where hidden and uncontrollable events lead from it.
fn solve_piece(
    subsets: &mut ListSets,
    visible: &EventSet,
    entry: &[SetId],
    meter: &Meter,
) -> Result<Vec<SetId>, LimitReached> {
    let whole = Arc::clone(subsets.observed());
    let mut states = Numbering::default();
    let initial: Vec<u32> = entry.iter().map(|&subset| states.number(subset)).collect();
    let mut moves = Rows::default();
    while let Some(&subset) = states.get(moves.len()) {
        meter.estimate(subsets.size(subset))?;
        let mut row = subset_moves(subsets, subset);
        row.retain(|found| !visible.contains(found.event) || !whole.controllable.contains(found.event));
        moves.push_row(row.into_iter().map(|found| Move { target: states.number(found.target), ..found }));
    }
    let plant = whole.plant.derive(moves, initial.clone(), |state| subsets.members(states[state]));
    let piece = ObservedPlant { plant, visible: visible.clone(), controllable: whole.controllable.clone() };
    let mut allowed = allowed_states(&mut Solver::new(ListSets::new(Arc::new(piece))), &initial, meter)?;
    allowed.iter_mut().for_each(|state| *state = states[*state]);
    allowed.sort_unstable();
    Ok(allowed)
}
