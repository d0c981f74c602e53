//! Verification: a shortest leak for each secret, and a witness against each other property.

mod beliefs;
mod witness;

use std::sync::Arc;

pub(crate) use beliefs::{Belief, Beliefs, Hindsight, Insight, beliefs};

use super::check::{Behaviour, Edge, examine};
use super::reductions::{add_secret, with_moment};
use super::{Adversary, Error, Leak, Problem, Secret, Verdict};
use crate::Automaton;
use crate::limits::{LimitReached, Limits, Meter};
use crate::opacity::explicit::{
    Class, Horizon, Label, Move, ObservedPlant, Plant, Projection, Secrecy, State, shortest_leak, with_sets,
};
use crate::support::{Id, IdVec, Rows};

/// Judges the plant, or the closed loop if there is a `supervisor`.
///
/// The supervisor may come from any tool. Its events are matched with the plant's by name, it leaves
/// those that are not in its alphabet free, and its marking plays no part. If it is nondeterministic,
/// every choice that it can make must be controllable and nonblocking. Events that the plant lacks never
/// occur here; a [request](crate::Request) lets them.
pub fn verify(problem: &Problem, supervisor: Option<&Automaton>, limits: &Limits) -> Result<Verdict, Error> {
    judge(problem, supervisor, &Meter::new(limits))
}

/// [`verify`], as a part of a larger computation.
pub(super) fn judge(
    problem: &Problem,
    supervisor: Option<&Automaton>,
    meter: &Meter,
) -> Result<Verdict, Error> {
    problem.validate()?;
    let uncontrolled = Plant::compile(problem.plant);
    let mut verdict = Verdict::default();
    let mut closed_loop = None;
    let has_requirements =
        problem.nonblocking || !problem.specifications.is_empty() || !problem.forbidden.is_empty();
    if supervisor.is_some() || has_requirements {
        let behaviour;
        (behaviour, verdict) = examine(problem, supervisor, meter)?;
        closed_loop = supervisor.map(|_| compile(&behaviour, &uncontrolled));
    }
    let verifier = Verifier { model: problem.plant, uncontrolled, closed_loop, meter };
    for (position, adversary) in problem.adversaries.iter().enumerate() {
        for secret in 0..adversary.secrets.len() {
            verdict.leaks.extend(verifier.find_leak(adversary, position, secret)?);
        }
    }
    verdict.leaks.sort_by_key(|leak| leak.observation.len());
    Ok(verdict)
}

fn compile(behaviour: &Behaviour, uncontrolled: &Plant) -> Plant {
    let to_move = |edge: &Edge| Move { event: edge.event.into(), target: edge.target.cast() };
    let mut moves: Rows<State, Move> =
        behaviour.edges.iter().map(|(_, row)| row.iter().map(to_move)).collect();
    moves.sort_rows();
    let initial = behaviour.initial.iter().map(|node| node.cast()).collect();
    uncontrolled.derive(moves, initial, |state| std::iter::once(behaviour.plant_states[state.cast()].cast()))
}

/// What the searches for all secrets share.
struct Verifier<'a> {
    model: &'a Automaton,
    uncontrolled: Plant,
    closed_loop: Option<Plant>,
    meter: &'a Meter,
}

impl Verifier<'_> {
    fn find_leak(
        &self,
        adversary: &Adversary,
        position: usize,
        number: usize,
    ) -> Result<Option<Leak>, Error> {
        let secret = &adversary.secrets[number];
        let mut visible = adversary.projection(self.model);
        let moment = visible.add_fresh_event();
        let reduce = |plant: &Plant| self.reduce(plant.clone(), secret, &visible, moment);

        let plant = self.reduce_for(adversary, secret, &visible, moment)?;
        let observed = Arc::new(ObservedPlant::uncontrolled(plant, visible.clone()));
        let Some(events) = self.search(&observed, secret, moment)? else { return Ok(None) };

        let run =
            witness::matching_run(&observed.plant, &visible, &events, Class::Secret, moment, self.meter)?;
        let lost_cover = match self.closed_loop {
            Some(_) => witness::matching_run(
                &reduce(&self.uncontrolled)?,
                &visible,
                &events,
                Class::Public,
                moment,
                self.meter,
            )?,
            None => None,
        };
        let mut leak = Leak {
            adversary: position,
            secret: number,
            observation: events
                .iter()
                .filter(|&&event| event != moment)
                .filter_map(|label| label.event())
                .collect(),
            run: run.expect("an estimate that reveals a secret holds the end of a secret run"),
            estimate: Vec::new(),
            steps_ago: steps_after(moment, &events),
            pairs: Vec::new(),
            lost_cover,
        };
        witness::add_what_is_learnt(&mut leak, secret, self.believed(adversary), &visible, self.meter)?;
        Ok(Some(leak))
    }

    /// What `adversary` takes the plant's behaviour to be.
    fn believed(&self, adversary: &Adversary) -> &Plant {
        self.closed_loop.as_ref().filter(|_| adversary.aware).unwrap_or(&self.uncontrolled)
    }

    /// A plant with one current-state secret that leaks exactly when `secret` does to `adversary`.
    fn reduce_for(
        &self,
        adversary: &Adversary,
        secret: &Secret,
        visible: &Projection,
        moment: Label,
    ) -> Result<Plant, LimitReached> {
        let reduce = |plant: &Plant| self.reduce(plant.clone(), secret, visible, moment);
        let (actual, believed) =
            (self.closed_loop.as_ref().unwrap_or(&self.uncontrolled), self.believed(adversary));
        if std::ptr::eq(actual, believed) {
            reduce(actual)
        } else {
            Ok(disjoint_union(&reduce(actual)?, &reduce(believed)?, &self.uncontrolled))
        }
    }

    /// `plant` with one current-state secret that leaks exactly when `secret` does.
    fn reduce(
        &self,
        plant: Plant,
        secret: &Secret,
        visible: &Projection,
        moment: Label,
    ) -> Result<Plant, LimitReached> {
        let with = |secret| add_secret(plant, self.model, secret, 0, visible, self.meter);
        match secret {
            Secret::KStep(states, _) | Secret::InfiniteStep(states) => {
                Ok(with_moment(&with(&Secret::CurrentState(states.clone()))?, moment))
            }
            Secret::CurrentState(_)
            | Secret::InitialState(_)
            | Secret::InitialFinal { .. }
            | Secret::Language { .. }
            | Secret::StrongKStep(..)
            | Secret::StrongInfiniteStep(_) => with(secret),
        }
    }

    fn search(
        &self,
        observed: &Arc<ObservedPlant>,
        secret: &Secret,
        moment: Label,
    ) -> Result<Option<Vec<Label>>, LimitReached> {
        let search =
            |horizon| with_sets!(Arc::clone(observed), |sets| shortest_leak(sets, horizon, self.meter));
        // Under a horizon an estimate may have to be visited at several ages. So look without one
        // first: a large K then costs no more than no bound at all.
        match (search(None)?, secret) {
            (Some(events), &Secret::KStep(_, steps)) if steps_after(moment, &events) > steps as usize => {
                search(Some(Horizon { event: moment, steps }))
            }
            (found, _) => Ok(found),
        }
    }
}

fn steps_after(moment: Label, events: &[Label]) -> usize {
    events.iter().rev().position(|&event| event == moment).unwrap_or(0)
}

/// Two plants with one secret each, side by side, for an adversary that does not know the
/// supervisor: secret runs count only where they can happen, and cover only where it is believed in.
fn disjoint_union(actual: &Plant, believed: &Plant, uncontrolled: &Plant) -> Plant {
    let offset = actual.states().len();
    let sides = [(actual, 0, Class::Secret), (believed, offset, Class::Public)];
    let (mut moves, mut initial, mut origins, mut classes) =
        (Rows::default(), Vec::new(), IdVec::default(), IdVec::default());
    for (plant, offset, counts) in sides {
        let shifted = |state: State| State::new(state.index() + offset);
        initial.extend(plant.initial.iter().copied().map(shifted));
        for (state, row) in plant.moves.iter() {
            moves.push_row(row.iter().map(|found| found.to(shifted(found.target))));
            origins.push(plant.origin(state).cast());
            classes.push(if plant.secrets[0].class(state) == counts { counts } else { Class::Neither });
        }
    }
    let mut both = uncontrolled.derive(moves, initial, |state| std::iter::once(origins[state]));
    both.secrets = vec![Secrecy { adversary: 0, is_lasting: false, classes }];
    both
}
