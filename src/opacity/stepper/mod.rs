//! Online control: the supervisor's decisions along one run, without building the supervisor.

mod change;

use std::sync::Arc;

use hashbrown::HashMap;

use super::explicit::{
    EventSet, Follow, Label, ListSets, Move, ObservedPlant, Projection, Sets, Solver, State,
};
use super::reductions::{Setting, is_determined};
use super::synthesis::Objective;
use super::{Decision, Error, Problem};
use crate::limits::{LimitReached, Limits, Meter};
use crate::support::{Id, IdVec, Numbering, Rows};
use crate::{EventId, StateId, Transition};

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
    solver: OnlineSolver,
    /// Among all the plant's events.
    seen: EventSet,
    visible: Projection,
    pair: Pair,
    /// For each event that the plant can do, where it leads unless it is disabled.
    choices: Vec<(Label, Option<Pair>)>,
    /// For each state of the reduced plant, that of the user's.
    origins: IdVec<State, StateId>,
    /// The transitions that the user's plant has lost, sorted.
    gone: Vec<Transition>,
}

/// A pair `q/Y`.
#[derive(Clone)]
struct Pair {
    state: State,
    estimate: Arc<[State]>,
}

impl Stepper {
    /// Starts in the initial state, or gives `None` if there is no supervisor.
    pub fn new(problem: &Problem, limits: &Limits) -> Result<Option<Self>, Error> {
        let meter = Meter::new(limits);
        let setting = Setting::new(problem, &meter)?;
        setting.require_direct("online control", problem)?;
        let visible = setting.views[0].visible.clone();
        let origins = setting.plant.states().map(|state| setting.plant.origin(state)).collect();
        let (mut solver, state) = OnlineSolver::new(setting, |_| Ok(()), &meter)?;
        let pair = Pair { state, estimate: solver.allow(vec![state], &meter)? };
        if pair.estimate.is_empty() {
            return Ok(None);
        }
        let seen = EventSet::all_but(problem.plant, &problem.supervisor_blind);
        let mut stepper =
            Self { solver, seen, visible, pair, choices: Vec::new(), origins, gone: Vec::new() };
        stepper.choices = stepper.choices_at(&stepper.pair.clone(), &meter)?;
        Ok(Some(stepper))
    }

    /// What the supervisor knows and disables now.
    pub fn decision(&self) -> Decision {
        let disabled = self.choices.iter().filter(|(_, pair)| pair.is_none());
        Decision {
            plant_states: self.origins_of(&[self.pair.state]),
            estimate: self.origins_of(&self.pair.estimate),
            disabled: disabled.filter_map(|(label, _)| label.event()).collect(),
        }
    }

    /// Tells the supervisor that it has seen `event`. If a limit is reached, nothing has changed.
    pub fn step(&mut self, event: EventId, limits: &Limits) -> Result<Step, LimitReached> {
        let pair = match self.choices.iter().find(|choice| choice.0 == event.into()) {
            _ if !self.seen.contains(event) => return Ok(Step::Unseen),
            None => return Ok(Step::Impossible),
            Some((_, None)) => return Ok(Step::Disabled),
            Some((_, Some(pair))) => pair.clone(),
        };
        self.choices = self.choices_at(&pair, &Meter::new(limits))?;
        self.pair = pair;
        Ok(Step::Taken)
    }

    /// The states of the user's plant that `states` of the solver stand for, sorted.
    fn origins_of(&self, states: &[State]) -> Vec<StateId> {
        let mut origins: Vec<StateId> =
            self.solver.members(states).map(|state| self.origins[state]).collect();
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    fn choices_at(&mut self, pair: &Pair, meter: &Meter) -> Result<Vec<(Label, Option<Pair>)>, LimitReached> {
        let rows: Vec<Vec<Move>> = pair.estimate.iter().map(|&state| self.solver.moves(state)).collect();
        let mut choices = Vec::new();
        for Move { event, target: state } in self.solver.moves(pair.state) {
            let mut estimate = Arc::clone(&pair.estimate);
            if let Some(observation) = self.visible.observation(event) {
                let moves = rows.iter().flat_map(|row| self.visible.moves_seen_as(row, observation));
                estimate = self.solver.allow(moves.map(|found| found.target).collect(), meter)?;
            }
            choices.push((event, estimate.binary_search(&state).is_ok().then_some(Pair { state, estimate })));
        }
        Ok(choices)
    }
}

/// The solver, on the plant determinized over what the supervisor sees.
enum OnlineSolver {
    /// That plant is built in full.
    Eager(Box<Solver<ListSets>>),
    /// Determinizing could be as costly as the whole supervisor, so each question gets the part that
    /// it depends on. A state has the number of its set in `subsets`.
    Lazy { subsets: Box<ListSets>, visible: Projection, answers: HashMap<Vec<State>, Arc<[State]>> },
}

impl OnlineSolver {
    /// With the initial state. A solver that lasts for the whole run is handed to `prepare` first.
    fn new(
        mut setting: Setting,
        prepare: impl FnOnce(&mut Solver<ListSets>) -> Result<(), LimitReached>,
        meter: &Meter,
    ) -> Result<(Self, State), LimitReached> {
        // A change of the plant needs to know what the monitors remember, and not only the user's states.
        setting.plant.origins = setting.plant.states().map(|state| [state.cast()]).collect();
        setting.plant.verbatim = true;
        let nonblocking = setting.nonblocking;
        if nonblocking || is_determined(&setting.plant, &setting.seen) {
            let (objective, observed) = Objective::of(setting, meter)?;
            let initial = observed.plant.initial[0];
            let mut solver = Solver::new(ListSets::new(Arc::new(observed)));
            prepare(&mut solver)?;
            if nonblocking {
                objective.explore(&mut solver, meter)?;
            }
            return Ok((Self::Eager(Box::new(solver)), initial));
        }
        let Setting { plant, seen, controllable, mut views, .. } = setting;
        let mut subsets =
            Box::new(ListSets::new(Arc::new(ObservedPlant { plant, visible: (&seen).into(), controllable })));
        let initial = subsets.initial();
        let initial = subsets.unobservable_reach(initial);
        Ok((
            Self::Lazy { subsets, visible: views.remove(0).visible, answers: HashMap::new() },
            initial.cast(),
        ))
    }

    fn moves(&mut self, state: State) -> Vec<Move> {
        match self {
            Self::Eager(solver) => solver.sets.observed().plant.moves[state].to_vec(),
            Self::Lazy { subsets, .. } => subset_moves(subsets, state),
        }
    }

    /// The states of the reduced plant that `states` of the determinized one stand for, in order.
    fn members(&self, states: &[State]) -> impl Iterator<Item = State> + use<> {
        let members = match self {
            Self::Eager(solver) => solver.sets.observed().plant.origins_of(states.iter().copied()),
            Self::Lazy { subsets, .. } => subsets
                .observed()
                .plant
                .origins_of(states.iter().flat_map(|&state| subsets.members(state.cast()))),
        };
        members.into_iter().map(Id::cast)
    }

    /// The estimate that is allowed from `entry`, sorted.
    fn allow(&mut self, mut entry: Vec<State>, meter: &Meter) -> Result<Arc<[State]>, LimitReached> {
        entry.sort_unstable();
        entry.dedup();
        match self {
            Self::Eager(solver) => allowed_states(solver, &entry, meter).map(Arc::from),
            Self::Lazy { subsets, visible, answers } => {
                if !answers.contains_key(&entry) {
                    answers.insert(entry.clone(), solve_locally(subsets, visible, &entry, meter)?.into());
                }
                Ok(Arc::clone(&answers[&entry]))
            }
        }
    }
}

fn subset_moves(subsets: &mut ListSets, subset: State) -> Vec<Move> {
    let mut moves = Vec::new();
    subsets.successors(subset.cast(), Follow::Estimates, &mut moves);
    moves.into_iter().map(|found| found.to(found.target.cast())).collect()
}

fn allowed_states(
    solver: &mut Solver<ListSets>,
    entry: &[State],
    meter: &Meter,
) -> Result<Vec<State>, LimitReached> {
    let entry = solver.sets.intern(entry);
    let estimate = solver.allow(entry, meter)?;
    Ok(solver.sets.list(estimate).to_vec())
}

/// What is allowed from an entry set depends only on where hidden events lead from it, and those that look like
/// an uncontrollable one.
fn bears_on_estimate(event: Label, visible: &Projection, controllable: &EventSet) -> bool {
    let is_forced = |&event: &Label| !controllable.contains(event);
    visible.observation(event).is_none_or(|seen| visible.events_behind(seen).iter().any(is_forced))
}

/// What is allowed from `entry`, on only the part of the plant that bears on it.
fn solve_locally(
    subsets: &mut ListSets,
    visible: &Projection,
    entry: &[State],
    meter: &Meter,
) -> Result<Vec<State>, LimitReached> {
    let whole = Arc::clone(subsets.observed());
    let mut states = Numbering::default();
    let initial: Vec<State> = entry.iter().map(|&subset| states.number(subset)).collect();
    let mut moves = Rows::default();
    while let Some(&subset) = states.get(moves.len()) {
        meter.estimate(subsets.size(subset.cast()))?;
        let mut row = subset_moves(subsets, subset);
        row.retain(|found| bears_on_estimate(found.event, visible, &whole.controllable));
        moves.push_row(row.into_iter().map(|found| found.to(states.number(found.target))));
    }
    let plant = whole.plant.derive(moves, initial.clone(), |state| subsets.members(states[state].cast()));
    let part = ObservedPlant { plant, visible: visible.clone(), controllable: whole.controllable.clone() };
    let mut allowed = allowed_states(&mut Solver::new(ListSets::new(Arc::new(part))), &initial, meter)?;
    allowed.iter_mut().for_each(|state| *state = states[*state]);
    allowed.sort_unstable();
    Ok(allowed)
}
