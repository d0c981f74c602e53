//! From a revealing observation to a run behind it, and to what the adversary learns.

use hashbrown::HashSet;

use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{Class, EPSILON, Label, Plant, Projection, State};
use crate::opacity::{Leak, Run, Secret};
use crate::support::Rows;

/// A run that matches `observation` and ends in a state of `class`, told in the user's states and
/// without the added event `moment`.
pub(super) fn matching_run(
    plant: &Plant,
    visible: &Projection,
    observation: &[Label],
    class: Class,
    moment: Label,
    meter: &Meter,
) -> Result<Option<Run>, LimitReached> {
    let replay = Replay::new(plant, visible, observation, &plant.initial, meter)?;
    let last = replay.layers[observation.len() as u32]
        .iter()
        .find(|arrival| plant.secrets[0].class(arrival.state) == class);
    let mut path: Vec<_> =
        std::iter::successors(last, |arrival| replay.layers.items().get(arrival.previous)).collect();
    let origin = |arrival: &Arrival| plant.origin(arrival.state);
    let Some(start) = path.pop().map(origin) else { return Ok(None) };
    let steps = path.into_iter().rev().filter(|arrival| arrival.event != moment);
    Ok(Some(Run::along(start, steps.map(|arrival| (arrival.event.event(), origin(arrival))))))
}

/// Fills in the estimate and the pairs of `leak`, for an adversary that takes the plant to be `believed`.
pub(super) fn add_what_is_learnt(
    leak: &mut Leak,
    secret: &Secret,
    believed: &Plant,
    visible: &Projection,
    meter: &Meter,
) -> Result<(), LimitReached> {
    let observation: Vec<Label> = leak.observation.iter().map(|&event| event.into()).collect();
    let replay = Replay::new(believed, visible, &observation, &believed.initial, meter)?;
    let in_user_terms = |states: Vec<State>| believed.origins_of(states).into_iter();
    let starts = || {
        let possible = replay.delayed_estimate(0, meter)?;
        Ok(believed.initial.iter().copied().filter(move |start| possible.contains(start)))
    };
    if let Secret::InitialFinal { .. } = secret {
        for start in starts()? {
            let alone = Replay::new(believed, visible, &observation, &[start], meter)?;
            let ends = in_user_terms(alone.estimate(observation.len()).collect());
            leak.pairs.extend(ends.map(|end| (believed.origin(start), end)));
        }
        leak.pairs.sort_unstable();
    }
    let estimate = match secret {
        Secret::InitialState(_) => starts()?.collect(),
        Secret::CurrentState(_)
        | Secret::InitialFinal { .. }
        | Secret::Language { .. }
        | Secret::KStep(..)
        | Secret::StrongKStep(..)
        | Secret::InfiniteStep(_)
        | Secret::StrongInfiniteStep(_) => {
            replay.delayed_estimate(observation.len() - leak.steps_ago, meter)?.into_iter().collect()
        }
    };
    leak.estimate = in_user_terms(estimate).collect();
    Ok(())
}

/// A state of an estimate, and one way into it.
#[derive(Clone, Copy)]
struct Arrival {
    state: State,
    event: Label,
    /// The position of the arrival before it, which for a start is past the end.
    previous: usize,
}

/// One observation, played on a plant.
struct Replay<'a> {
    plant: &'a Plant,
    visible: &'a Projection,
    observation: &'a [Label],
    /// The estimate before the first event, and after each one.
    layers: Rows<u32, Arrival>,
}

impl<'a> Replay<'a> {
    fn new(
        plant: &'a Plant,
        visible: &'a Projection,
        observation: &'a [Label],
        starts: &[State],
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let mut layers: Rows<u32, Arrival> = Rows::default();
        // Not a table of all states, since there can be a replay for each of them.
        let (mut layer, mut arrived) = (0, HashSet::new());
        let mut arrive = |layers: &mut Rows<_, _>, state: State, event, previous| {
            if std::mem::replace(&mut layer, layers.len()) != layers.len() {
                // Clearing takes as long as the table is large, so one huge estimate must not leave it so.
                arrived.shrink_to(4 * arrived.len());
                arrived.clear();
            }
            if arrived.insert(state) {
                layers.push(Arrival { state, event, previous });
            }
        };
        starts.iter().for_each(|&start| arrive(&mut layers, start, EPSILON, usize::MAX));
        let mut first = 0;
        for next_event in observation.iter().map(Some).chain([None]) {
            let mut end = first;
            while let Some(&Arrival { state, .. }) = layers.items().get(end) {
                meter.work(plant.moves[state].len())?;
                let hidden = plant.moves[state].iter().filter(|found| !visible.contains(found.event));
                hidden.for_each(|found| arrive(&mut layers, found.target, found.event, end));
                end += 1;
            }
            layers.end_row();
            let Some(&event) = next_event else { break };
            for position in std::mem::replace(&mut first, end)..end {
                let moves = visible.moves_seen_as(&plant.moves[layers.items()[position].state], event);
                moves.for_each(|found| arrive(&mut layers, found.target, found.event, position));
            }
        }
        Ok(Self { plant, visible, observation, layers })
    }

    fn estimate(&self, steps: usize) -> impl Iterator<Item = State> {
        self.layers[steps as u32].iter().map(|arrival| arrival.state)
    }

    /// The states that the plant can have been in after `steps` events, given all of them.
    fn delayed_estimate(&self, steps: usize, meter: &Meter) -> Result<HashSet<State>, LimitReached> {
        let Self { plant, visible, observation, .. } = self;
        let mut possible: HashSet<State> = self.estimate(observation.len()).collect();
        if steps == observation.len() {
            return Ok(possible);
        }
        let hidden_sources = plant.reversed(|event| (!visible.contains(event)).then_some(EPSILON));
        for (layer, &event) in observation.iter().enumerate().skip(steps).rev() {
            let goes_on = |&state: &State| {
                visible
                    .moves_seen_as(&plant.moves[state], event)
                    .any(|found| possible.contains(&found.target))
            };
            let mut stack: Vec<State> = self.estimate(layer).filter(goes_on).collect();
            let mut undecided: HashSet<State> = self.estimate(layer).collect();
            meter.work(undecided.len())?;
            possible.clear();
            while let Some(state) = stack.pop() {
                if undecided.remove(&state) {
                    possible.insert(state);
                    stack.extend(hidden_sources[state].iter().map(|found| found.target));
                }
            }
        }
        Ok(possible)
    }
}
