//! Online control of a plant that loses transitions while it runs.
//!
//! The adversary knows of the change, and keeps what it has learnt. So what is left is an ordinary problem: the
//! changed plant gets a new initial state, with a hidden event to each state of the present estimate. The supervisor
//! sees which it was. These events are controllable, so that a state from which the secret can no longer be kept is
//! given up, and gives no more cover. Control is lost only if that is the plant's own.
//!
//! Where the supervisor always knows the plant's state, the solver resumes:
//!
//! | an answer about an entry set from which | is now |
//! |---|---|
//! | no lost transition can bear on it | still right |
//! | one can, and all that were lost are controllable | an upper bound, since the old supervisor could have disabled them |
//! | one can, and some were uncontrollable | void, since more may be allowed |

use std::sync::Arc;

use super::{OnlineSolver, Pair, Stepper, bears_on_estimate};
use crate::Transition;
use crate::limits::{Limits, Meter};
use crate::opacity::explicit::{
    Class, EPSILON, EventSet, Label, ListSets, Move, Sets, Solver, State, moves_on,
};
use crate::opacity::reductions::{Setting, is_determined};
use crate::opacity::{Error, Problem};
use crate::support::{IdVec, Rows};

impl Stepper {
    /// The stepper that goes on from here once the plant has `lost` these transitions, or `None` if there is no
    /// supervisor any more. `problem` is the one that the run started with.
    pub(crate) fn without(
        &self,
        lost: &[Transition],
        problem: &Problem,
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let meter = &Meter::new(limits);
        let mut gone = [&self.gone, lost].concat();
        gone.sort_unstable();
        gone.dedup();
        let mut setting = Setting::new(problem, meter)?;
        let is_among = |transitions: &[Transition], source: State, found: &Move| {
            let (source, target) = (self.origins[source], self.origins[found.target]);
            transitions.binary_search(&Transition { source, event: found.event.event(), target }).is_ok()
        };
        let is_new =
            |source, found: &Move| is_among(&gone, source, found) && !is_among(&self.gone, source, found);
        let resumption = Resumption::new(&self.solver, &setting, is_new);

        let keep = |(source, row): (State, &[Move])| {
            Vec::from_iter(row.iter().copied().filter(|found| !is_among(&gone, source, found)))
        };
        setting.plant.moves = setting.plant.moves.iter().map(keep).collect();
        let starts = self.pair.estimate.iter().map(|&state| self.solver.members(&[state]).collect());
        let entries = restart(&mut setting, starts);
        let (visible, is_determined) =
            (setting.views[0].visible.clone(), is_determined(&setting.plant, &setting.seen));
        let resume = |solver: &mut Solver<ListSets>| match resumption.filter(|_| is_determined) {
            Some(Resumption { earlier, affected, are_controllable }) => {
                // A state that is past the end is the initial one of an earlier change.
                let is_affected = |state| affected.get(state).is_none_or(|&is_affected| is_affected);
                solver.resume(
                    earlier,
                    is_affected,
                    |state| are_controllable && affected.get(state).is_some(),
                    meter,
                )
            }
            None => Ok(()),
        };
        let (mut solver, start) = OnlineSolver::new(setting, resume, meter)?;

        let own_entry = entries[self.pair.estimate.partition_point(|&state| state < self.pair.state)];
        let state = moves_on(&solver.moves(start), own_entry)[0].target;
        let allowed = solver.allow(vec![start], meter)?;
        if !allowed.contains(&state) {
            return Ok(None);
        }
        let estimate: Arc<[State]> = allowed.iter().copied().filter(|&state| state != start).collect();
        let (pair, seen, origins) = (Pair { state, estimate }, self.seen.clone(), self.origins.clone());
        let mut stepper = Self { solver, seen, visible, pair, choices: Vec::new(), origins, gone };
        stepper.choices = stepper.choices_at(&stepper.pair.clone(), meter)?;
        Ok(Some(stepper))
    }
}

/// Gives the plant a new initial state, with a new event to each of `starts`. Returns those events.
fn restart(setting: &mut Setting, starts: impl Iterator<Item = Vec<State>>) -> Vec<Label> {
    let Setting { plant, seen, controllable, views, .. } = setting;
    let mut entries = Vec::new();
    for states in starts {
        let event = views[0].visible.add_hidden_event();
        states.into_iter().for_each(|target| plant.moves.push(Move { event, target }));
        entries.push(event);
    }
    plant.initial = vec![plant.moves.next_id()];
    plant.moves.end_row();
    plant.marked.push(true);
    plant.forbidden.push(false);
    plant.secrets.iter_mut().for_each(|secret| _ = secret.classes.push(Class::Neither));
    for events in [seen, controllable] {
        *events = events
            .alphabet()
            .map(|event| events.contains(event))
            .chain(entries.iter().map(|_| true))
            .collect::<EventSet>();
    }
    entries
}

/// How much of a solver's knowledge outlasts a change.
struct Resumption<'a> {
    earlier: &'a Solver<ListSets>,
    /// Whether a lost move can bear on what is allowed from each state.
    affected: IdVec<State, bool>,
    /// Whether all the lost moves are.
    are_controllable: bool,
}

impl<'a> Resumption<'a> {
    /// `None` unless the states of `solver` are those of `setting`, and not sets of them.
    fn new(
        solver: &'a OnlineSolver,
        setting: &Setting,
        is_lost: impl Fn(State, &Move) -> bool,
    ) -> Option<Self> {
        let OnlineSolver::Eager(earlier) = solver else { return None };
        let Setting { plant, controllable, views, nonblocking, .. } = setting;
        if !earlier.sets.observed().plant.verbatim {
            return None;
        }
        let matters = |event| *nonblocking || bears_on_estimate(event, &views[0].visible, controllable);
        let (mut affected, mut stack, mut are_controllable) =
            (IdVec::from(vec![false; plant.moves.len()]), Vec::new(), true);
        for (source, row) in plant.moves.iter() {
            for found in row.iter().filter(|found| is_lost(source, found)) {
                are_controllable &= controllable.contains(found.event);
                stack.extend(matters(found.event).then_some(source));
            }
        }
        let sources: Rows<State, Move> = plant.reversed(|event| matters(event).then_some(EPSILON));
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut affected[state], true) {
                stack.extend(sources[state].iter().map(|found| found.target));
            }
        }
        Some(Self { earlier, affected, are_controllable })
    }
}
