//! The search for one control decision: which of the events that the supervisor cannot see to enable.
//!
//! Enabling an unseen event can hide a secret as well as reveal one, so no order of trying is sure to
//! work, and the choice is a search. It branches only on events that can occur under the choices
//! made so far, "enabled" first, so the first decision found has a maximal behaviour. A supervisor
//! that saw everything would bound each estimate from above; the solver computes that bound, and
//! whole branches are cut against it. If the plant must not block, so is a branch that ends in a deadlock.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;

use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{
    EMPTY, EventSet, Follow, Label, ListSets, Move, ObservedPlant, Plant, SetId, Sets, Solver, State,
    moves_on,
};
use crate::opacity::reductions::{Setting, View};
use crate::support::{Id, IdVec, Numbering, Rows};

/// What the supervisor knows right after an event that it sees: each entry set that an adversary
/// may have then, with that adversary's position.
pub(super) type InformationState = BTreeSet<(usize, SetId)>;

/// Unseen controllable events in the order in which they were decided, and whether each is enabled.
pub(super) type PartialDecision = Vec<(Label, bool)>;

/// What follows from a partial decision.
#[derive(Default)]
pub(super) struct Outcome {
    /// The undecided events that can occur.
    undecided: BTreeSet<Label>,
    /// Whether the least and the greatest estimates were the same throughout.
    is_exact: bool,
    /// Where each seen event leads. This has only the parts that undecided events cannot change.
    pub successors: BTreeMap<Label, InformationState>,
}

/// How to take the events that a partial decision leaves open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Undecided {
    Open,
    /// For a complete decision. The lower and upper bounds then meet, and the outcome is exact.
    Disabled,
}

pub(super) struct Search {
    /// For each adversary, the solver for a supervisor that sees everything.
    bounds: Vec<Solver<ListSets>>,
    seen: EventSet,
    controllable: EventSet,
    nonblocking: bool,
    /// How often deciding each event has ended a branch. Such events are tried first, so that a losing
    /// branch is cut before the events that do not matter have multiplied it.
    failures: HashMap<Label, usize>,
    /// Room for [`unobservable_reach`]. It is all false between two uses.
    is_reached: IdVec<State, bool>,
}

impl Search {
    /// Each adversary of `setting` must see all that the supervisor sees.
    pub fn new(setting: &Setting) -> Self {
        let Setting { plant, seen, controllable, .. } = setting;
        let bound = |View { adversary, visible }| {
            let observed = ObservedPlant {
                plant: plant.with_secrets_of(adversary),
                visible,
                controllable: controllable.clone(),
            };
            Solver::new(ListSets::new(Arc::new(observed)))
        };
        // With no adversary left, a view without secrets still tracks the plant's states.
        let bystander =
            setting.views.is_empty().then(|| View { adversary: usize::MAX, visible: seen.into() });
        let bounds = setting.views.iter().cloned().chain(bystander).map(bound).collect();
        let (seen, controllable) = (seen.clone(), controllable.clone());
        let (failures, is_reached) = (HashMap::new(), plant.states().map(|_| false).collect());
        Self { bounds, seen, controllable, nonblocking: setting.nonblocking, failures, is_reached }
    }

    pub fn initial(&mut self) -> InformationState {
        self.bounds.iter_mut().map(|bound| bound.sets.initial()).enumerate().collect()
    }

    /// The states that the plant can be in before any unseen event, sorted.
    pub fn entry_states(&self, information: &InformationState) -> Vec<State> {
        let members = |&(adversary, entry): &(usize, SetId)| self.bounds[adversary].sets.members(entry);
        let mut states: Vec<State> = information.iter().flat_map(members).collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// Whether `event` is unseen, and sure to be possible under `decision`.
    pub fn allows(&self, decision: &PartialDecision, event: Label) -> bool {
        !self.seen.contains(event)
            && (!self.controllable.contains(event) || decision.contains(&(event, true)))
    }

    /// `states`, and all that events which are `enabled` lead to from them, but for forbidden states.
    pub fn unseen_reach(
        &self,
        states: impl IntoIterator<Item = State>,
        enabled: impl Fn(Label) -> bool,
    ) -> Numbering<State> {
        let (plant, mut reach, mut next) = (self.plant(), Numbering::default(), 0);
        states.into_iter().for_each(|state| _ = reach.number(state));
        while let Some(&state) = reach.get(next) {
            let moves = plant.moves[state].iter().filter(|found| enabled(found.event));
            moves
                .filter(|found| !plant.forbidden[found.target])
                .for_each(|found| _ = reach.number(found.target));
            next += 1;
        }
        reach
    }

    /// Whether the seen events `lost` can be disabled, under some way of finishing `decision`.
    pub fn can_avoid(
        &self,
        information: &InformationState,
        decision: &PartialDecision,
        lost: &[Label],
    ) -> bool {
        lost.iter().all(|&event| self.controllable.contains(event))
            && !(self.nonblocking && self.deadlocks(information, decision, lost))
    }

    /// Whether the plant can surely come to a state from which it surely reaches no marked state and no seen event.
    fn deadlocks(&self, information: &InformationState, decision: &PartialDecision, lost: &[Label]) -> bool {
        let plant = self.plant();
        let possibly = |event| !self.seen.contains(event) && !decision.contains(&(event, false));
        let sure = self.unseen_reach(self.entry_states(information), |event| self.allows(decision, event));
        let sure = sure.into_values();
        let is_exit = |found: &Move| self.seen.contains(found.event) && !lost.contains(&found.event);
        let is_goal = |&state: &State| plant.marked[state] || plant.moves[state].iter().any(is_exit);
        if sure.iter().all(is_goal) {
            return false;
        }
        // The sure states keep their numbers.
        let possible = self.unseen_reach(sure.iter().copied(), possibly);
        let numbers = u32::range(0..possible.len());
        let backward = numbers.clone().flat_map(|source| {
            let moves = plant.moves[possible[source]].iter().filter(|found| possibly(found.event));
            moves.filter_map(|found| possible.find(&found.target)).map(move |target| (target, source))
        });
        let sources = Rows::grouped(possible.len(), backward);
        let mut can_go_on = vec![false; possible.len()];
        let mut stack: Vec<u32> = numbers.filter(|&number| is_goal(&possible[number])).collect();
        while let Some(number) = stack.pop() {
            if !std::mem::replace(&mut can_go_on[number.index()], true) {
                stack.extend(&sources[number]);
            }
        }
        can_go_on[..sure.len()].contains(&false)
    }

    fn plant(&self) -> &Plant {
        &self.bounds[0].sets.observed().plant
    }

    /// Advances `decision` to the next decision that is safe now, and under which each information state
    /// that `is_lost` [can be avoided](Self::can_avoid). Gives `None` once there is none left.
    pub fn resume(
        &mut self,
        information: &InformationState,
        decision: &mut PartialDecision,
        is_lost: impl Fn(&InformationState) -> bool,
        meter: &Meter,
    ) -> Result<Option<Outcome>, LimitReached> {
        loop {
            let mut outcome = self.evaluate(information, decision, Undecided::Open, meter)?;
            if outcome.as_ref().is_some_and(|outcome| outcome.undecided.is_empty() && !outcome.is_exact) {
                outcome = self.evaluate(information, decision, Undecided::Disabled, meter)?;
            }
            let outcome = outcome.filter(|outcome| {
                let lost = outcome.successors.iter().filter(|(_, next)| is_lost(next));
                self.can_avoid(information, decision, &lost.map(|(&event, _)| event).collect::<Vec<_>>())
            });
            if let Some(outcome) = outcome {
                match outcome.undecided.iter().rev().max_by_key(|&event| self.failures.get(event)) {
                    Some(&event) => decision.push((event, true)),
                    None => return Ok(Some(outcome)),
                }
            } else {
                if let Some(&(event, _)) = decision.last() {
                    *self.failures.entry(event).or_default() += 1;
                }
                if !backtrack(decision) {
                    return Ok(None);
                }
            }
        }
    }

    /// `None` if no way of finishing `decision` can be safe.
    fn evaluate(
        &mut self,
        information: &InformationState,
        decision: &PartialDecision,
        undecided: Undecided,
        meter: &Meter,
    ) -> Result<Option<Outcome>, LimitReached> {
        let decided = |event| decision.iter().find_map(|&(own, enabled)| (own == event).then_some(enabled));
        let is_open = |event: Label| {
            self.controllable.contains(event) && !self.seen.contains(event) && decided(event).is_none()
        };
        let surely = |event| !is_open(event) && decided(event) != Some(false);
        let possibly = |event| surely(event) || is_open(event) && undecided == Undecided::Open;

        let mut outcome = Outcome { is_exact: true, ..Outcome::default() };
        // Each entry set lies between a least and a greatest one, depending on the undecided events.
        let mut entries: Numbering<_> = Numbering::default();
        information.iter().for_each(|&(adversary, entry)| _ = entries.number((adversary, entry, entry)));
        let (mut next, mut least_moves, mut greatest_moves) = (0, Vec::new(), Vec::new());
        while let Some(&(adversary, least, greatest)) = entries.get(next) {
            let solver = &mut self.bounds[adversary];
            let allowed = solver.allow(greatest, meter)?;
            let sets = &mut solver.sets;
            let least = unobservable_reach(sets, least, surely, None, &mut self.is_reached);
            let greatest = unobservable_reach(sets, greatest, possibly, Some(allowed), &mut self.is_reached);
            meter.work(sets.size(least) + sets.size(greatest))?;
            let plant = &sets.observed().plant;
            let is_exposed = |state| plant.exposes(state, sets.members(greatest));
            if !sets.is_subset(least, greatest)
                || sets.reveals(greatest) && sets.members(least).any(is_exposed)
            {
                return Ok(None);
            }
            let events = sets.members(least).flat_map(|state| &plant.moves[state]).map(|found| found.event);
            outcome.undecided.extend(events.filter(|&event| is_open(event)));
            outcome.is_exact &= least == greatest;

            sets.successors(least, Follow::Entries, &mut least_moves);
            greatest_moves.clear();
            if least == greatest {
                greatest_moves.extend(&least_moves);
            } else {
                sets.successors(greatest, Follow::Entries, &mut greatest_moves);
            }
            for Move { event, target } in least_moves.drain(..) {
                if sets.observed().visible.events_behind(event).len() > 1 {
                    // Only unseen events share a mask here, and each is decided on its own.
                    let least = entry_set(sets, least, event, surely);
                    if least != EMPTY {
                        entries.number((adversary, least, entry_set(sets, greatest, event, possibly)));
                    }
                    continue;
                }
                let (least, greatest) =
                    (target, moves_on(&greatest_moves, event).first().map_or(EMPTY, |found| found.target));
                if !self.seen.contains(event) && surely(event) {
                    entries.number((adversary, least, greatest));
                } else if self.seen.contains(event) && least == greatest {
                    outcome.successors.entry(event).or_default().insert((adversary, least));
                }
            }
            next += 1;
        }
        Ok(Some(outcome))
    }
}

/// Moves `decision` on to the next branch of the search, and tells whether there is one.
pub(super) fn backtrack(decision: &mut PartialDecision) -> bool {
    while decision.pop_if(|(_, enabled)| !*enabled).is_some() {}
    decision.last_mut().map(|(_, enabled)| *enabled = false).is_some()
}

/// Where the events that are seen as `observation`, and are `enabled`, lead from `estimate`.
fn entry_set(
    sets: &mut ListSets,
    estimate: SetId,
    observation: Label,
    enabled: impl Fn(Label) -> bool,
) -> SetId {
    let ObservedPlant { plant, visible, .. } = &**sets.observed();
    let moves =
        sets.members(estimate).flat_map(|state| visible.moves_seen_as(&plant.moves[state], observation));
    let targets: BTreeSet<State> =
        moves.filter(|found| enabled(found.event)).map(|found| found.target).collect();
    sets.intern(&Vec::from_iter(targets))
}

/// What the hidden events that are `enabled` lead to from `entry`, without leaving `within`.
fn unobservable_reach(
    sets: &mut ListSets,
    entry: SetId,
    enabled: impl Fn(Label) -> bool,
    within: Option<SetId>,
    is_reached: &mut IdVec<State, bool>,
) -> SetId {
    let ObservedPlant { plant, visible, .. } = &**sets.observed();
    let (mut reached, mut stack) = (Vec::new(), sets.list(entry).to_vec());
    while let Some(state) = stack.pop() {
        if !is_reached[state] && within.is_none_or(|within| sets.contains(within, state)) {
            is_reached[state] = true;
            reached.push(state);
            let hidden = plant.moves[state]
                .iter()
                .filter(|found| !visible.contains(found.event) && enabled(found.event));
            stack.extend(hidden.map(|found| found.target));
        }
    }
    reached.iter().for_each(|&state| is_reached[state] = false);
    reached.sort_unstable();
    sets.intern(&reached)
}
