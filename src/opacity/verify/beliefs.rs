//! What each adversary believes after any observation, as a table that can be walked without computing.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{Verifier, compile};
use crate::limits::Meter;
use crate::opacity::check::examine;
use crate::opacity::explicit::{
    Follow, Label, ListSets, Move, ObservedPlant, Plant, Projection, SetId, Sets, moves_on,
};
use crate::opacity::{Adversary, Error, Problem, Secret, SecretStates};
use crate::support::Numbering;
use crate::{Automaton, EventId, StateId};

/// All that one adversary can come to believe.
pub(crate) struct Beliefs {
    /// The first is that before any observation.
    pub rows: Vec<Belief>,
    /// One for each secret that can be found out about an earlier moment.
    pub hindsights: Vec<Hindsight>,
}

/// What an adversary believes after some observation.
pub(crate) struct Belief {
    /// The states that it thinks the plant may be in now.
    pub estimate: Vec<StateId>,
    /// Whether a secret run with this observation has no cover.
    pub reveals: bool,
    /// The secrets that are out, but for those that only a [`Hindsight`] shows.
    pub insights: Vec<Insight>,
    /// The row that follows each event that it can see next.
    pub moves: Vec<(EventId, u32)>,
}

/// What an adversary is sure of once a secret is out. The observation in full may narrow it down further.
pub(crate) struct Insight {
    /// The secret's position among the adversary's.
    pub secret: usize,
    /// Whether it is about a moment before the last step.
    pub is_past: bool,
    /// At the moment that the secret is about, the plant was in one of these.
    pub states: Vec<StateId>,
    /// For initial-final opacity in which all other pairs give cover, it went one of these ways.
    pub pairs: Vec<(StateId, StateId)>,
}

/// What later steps tell of one moment, under a weak step notion.
///
/// A [`Belief`] cannot tell how long ago that moment was: without a bound, the ages would be endless.
pub(crate) struct Hindsight {
    pub insight: Insight,
    /// For how many steps a moment counts, if not for ever.
    pub horizon: Option<u32>,
    /// For each belief, the row of its present moment, unless no run is then secret or public.
    pub starts: Vec<Option<u32>>,
    /// Whether the moment is revealed, and the row that follows each event.
    pub rows: Vec<(bool, Vec<(EventId, u32)>)>,
}

/// A table for each adversary of the plant, or of the closed loop if there is a `supervisor`. It is `None`
/// if one of them would have more than `most` states and moves in its rows.
pub(crate) fn beliefs(
    problem: &Problem,
    supervisor: Option<&Automaton>,
    most: usize,
    meter: &Meter,
) -> Result<Option<Vec<Beliefs>>, Error> {
    problem.validate()?;
    let uncontrolled = Plant::compile(problem.plant);
    let behaviour = supervisor.map(|supervisor| examine(problem, Some(supervisor), meter)).transpose()?;
    let closed_loop = behaviour.map(|(behaviour, _)| compile(&behaviour, &uncontrolled));
    let verifier = Verifier { model: problem.plant, uncontrolled, closed_loop, meter };
    problem.adversaries.iter().map(|adversary| tabulate(&verifier, adversary, most)).collect()
}

fn tabulate(verifier: &Verifier, adversary: &Adversary, most: usize) -> Result<Option<Beliefs>, Error> {
    let (plant, mut visible) = (verifier.model, adversary.projection(verifier.model));
    let moment = visible.add_fresh_event();
    let mut observer = LazyObserver::new(verifier.believed(adversary).clone(), &visible);
    let mut watches = Vec::new();
    for secret in &adversary.secrets {
        let observer = LazyObserver::new(verifier.reduce_for(adversary, secret, &visible, moment)?, &visible);
        let horizon = if let &Secret::KStep(_, steps) = secret { Some(steps) } else { None };
        watches.push(Watch { observer, moment, horizon, moments: Numbering::default(), starts: Vec::new() });
    }

    let mut rows = Numbering::<(SetId, Vec<Option<DelayedEstimates>>)>::default();
    rows.number((observer.initial(), watches.iter_mut().map(|watch| Some(watch.initial())).collect()));
    let (mut table, mut size) = (Vec::new(), 0);
    while let Some((estimate, delayed)) = rows.get(table.len()).cloned() {
        let mut moves = Vec::new();
        for Move { event, target } in observer.moves(estimate).to_vec() {
            let after =
                |(watch, now): (&mut Watch, &Option<DelayedEstimates>)| watch.after(now.as_ref()?, event);
            let row = rows.number((target, watches.iter_mut().zip(&delayed).map(after).collect()));
            moves.extend(observer.events_behind(event).map(|event| (event, row)));
        }
        let estimate = observer.sets.observed().plant.origins_of(observer.sets.members(estimate));
        let (mut reveals, mut insights) = (false, Vec::new());
        for (position, (watch, now)) in watches.iter_mut().zip(&delayed).enumerate() {
            let Some(now) = now else {
                watch.starts.push(None);
                continue;
            };
            let this_moment = watch.observer.after(now.present, moment);
            watch.starts.push(this_moment.and_then(|estimate| watch.moments.find(&estimate)));
            let is_revealing = |estimate| watch.observer.sets.reveals(estimate);
            if this_moment.into_iter().chain([now.present]).any(is_revealing) {
                insights.push(Insight::of_present(plant, adversary, position, &estimate));
            }
            reveals |=
                now.moments.iter().map(|&(estimate, _)| estimate).chain([now.present]).any(is_revealing);
        }
        verifier.meter.work(estimate.len() + moves.len())?;
        size += estimate.len() + moves.len();
        if size > most {
            return Ok(None);
        }
        table.push(Belief { estimate, reveals, insights, moves });
    }
    let hindsight = |(position, watch): (usize, Watch)| {
        watch.into_hindsight(Insight::of_past(plant, adversary, position)?)
    };
    Ok(Some(Beliefs {
        rows: table,
        hindsights: watches.into_iter().enumerate().filter_map(hindsight).collect(),
    }))
}

impl Insight {
    /// That of an adversary with this `estimate`, to whom its secret at this position is out.
    fn of_present(plant: &Automaton, adversary: &Adversary, secret: usize, estimate: &[StateId]) -> Self {
        let (mut states, mut pairs) = (estimate.to_vec(), Vec::new());
        match &adversary.secrets[secret] {
            Secret::InitialState(secret) => {
                states = not_public(plant, secret);
                states.retain(|&state| plant.is_initial(state));
            }
            Secret::InitialFinal { secret, public: None } => {
                let is_possible =
                    |&(start, end): &_| plant.is_initial(start) && estimate.binary_search(&end).is_ok();
                pairs.extend(secret.iter().copied().filter(is_possible));
            }
            Secret::CurrentState(_)
            | Secret::InitialFinal { public: Some(_), .. }
            | Secret::Language { .. }
            | Secret::KStep(..)
            | Secret::StrongKStep(..)
            | Secret::InfiniteStep(_)
            | Secret::StrongInfiniteStep(_) => {}
        }
        Self { secret, is_past: false, states, pairs }
    }

    /// `None` if that secret is not given by states.
    fn of_past(plant: &Automaton, adversary: &Adversary, secret: usize) -> Option<Self> {
        let states = not_public(plant, adversary.secrets[secret].states()?);
        Some(Self { secret, is_past: true, states, pairs: Vec::new() })
    }
}

/// The states that give no cover, in order.
fn not_public(plant: &Automaton, SecretStates { secret, public }: &SecretStates) -> Vec<StateId> {
    let listed: HashSet<&StateId> = public.as_ref().unwrap_or(secret).iter().collect();
    plant.states().filter(|state| listed.contains(state) == public.is_none()).collect()
}

/// An observer that is built as far as it is asked for.
struct LazyObserver {
    sets: ListSets,
    moves: HashMap<SetId, Vec<Move<SetId>>>,
}

impl LazyObserver {
    fn new(plant: Plant, visible: &Projection) -> Self {
        let sets = ListSets::new(Arc::new(ObservedPlant::uncontrolled(plant, visible.clone())));
        Self { sets, moves: HashMap::new() }
    }

    fn initial(&mut self) -> SetId {
        let initial = self.sets.initial();
        self.sets.unobservable_reach(initial)
    }

    fn moves(&mut self, estimate: SetId) -> &[Move<SetId>] {
        self.moves.entry(estimate).or_insert_with(|| {
            let mut moves = Vec::new();
            self.sets.successors(estimate, Follow::Estimates, &mut moves);
            moves
        })
    }

    /// The plant's events that are seen as `observation`.
    fn events_behind(&self, observation: Label) -> impl Iterator<Item = EventId> {
        self.sets.observed().visible.events_behind(observation).iter().filter_map(|label| label.event())
    }

    fn after(&mut self, estimate: SetId, event: Label) -> Option<SetId> {
        moves_on(self.moves(estimate), event).first().map(|found| found.target)
    }
}

/// Follows one secret, on the plant that verification reduces it to.
struct Watch {
    observer: LazyObserver,
    /// The event that picks the moment which a weak step notion is about.
    moment: Label,
    /// For how many steps a moment counts, if not for ever.
    horizon: Option<u32>,
    /// All that has been known of any moment.
    moments: Numbering<SetId>,
    /// For each belief so far, the one of those that is about its present moment.
    starts: Vec<Option<u32>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct DelayedEstimates {
    present: SetId,
    /// What is known of each moment that still counts, with its age. It is sorted.
    moments: Vec<(SetId, u32)>,
}

impl Watch {
    fn initial(&mut self) -> DelayedEstimates {
        let present = self.observer.initial();
        self.with_this_moment(present, Vec::new())
    }

    /// `None` if the adversary has seen what cannot happen, as only one that is unaware can think.
    fn after(&mut self, before: &DelayedEstimates, event: Label) -> Option<DelayedEstimates> {
        let present = self.observer.after(before.present, event)?;
        let older = |&(estimate, age): &(SetId, u32)| {
            let age = self.horizon.map_or(Some(0), |horizon| (age < horizon).then(|| age + 1))?;
            Some((self.observer.after(estimate, event)?, age))
        };
        let moments = before.moments.iter().filter_map(older).collect();
        Some(self.with_this_moment(present, moments))
    }

    fn with_this_moment(&mut self, present: SetId, mut moments: Vec<(SetId, u32)>) -> DelayedEstimates {
        moments.extend(self.observer.after(present, self.moment).map(|estimate| (estimate, 0)));
        moments.sort_unstable();
        moments.dedup_by_key(|&mut (estimate, _)| estimate);
        moments.iter().for_each(|&(estimate, _)| _ = self.moments.number(estimate));
        DelayedEstimates { present, moments }
    }

    /// `None` if no moment is ever revealed.
    fn into_hindsight(self, insight: Insight) -> Option<Hindsight> {
        let Self { mut observer, horizon, moments, starts, .. } = self;
        let mut rows = Vec::new();
        while let Some(&estimate) = moments.get(rows.len()) {
            let mut moves = Vec::new();
            for Move { event, target } in observer.moves(estimate).to_vec() {
                // What was never met lies beyond the horizon.
                let Some(row) = moments.find(&target) else { continue };
                moves.extend(observer.events_behind(event).map(|event| (event, row)));
            }
            rows.push((observer.sets.reveals(estimate), moves));
        }
        rows.iter().any(|&(reveals, _)| reveals).then_some(Hindsight { insight, horizon, starts, rows })
    }
}
