//! What each adversary believes after any observation, as a table that can be walked without computing.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Verifier, compile};
use crate::limits::Meter;
use crate::opacity::check::examine;
use crate::opacity::explicit::{
    Follow, Label, ListSets, Move, ObservedPlant, Plant, Projection, SetId, Sets, moves_on,
};
use crate::opacity::{Adversary, Error, Problem, Secret};
use crate::support::Numbering;
use crate::{Automaton, EventId, StateId};

/// A row of one adversary's table. The first is that before any observation.
pub(crate) struct Belief {
    /// The states that it thinks the plant may be in now.
    pub estimate: Vec<StateId>,
    /// Whether it is rightly sure of one of its secrets.
    pub reveals: bool,
    /// The row that follows each event that it can see next.
    pub moves: Vec<(EventId, u32)>,
}

/// A table for each adversary of the plant, or of the closed loop if there is a `supervisor`. It is `None`
/// if one of them would have more than `most` states and moves in its rows.
pub(crate) fn beliefs(
    problem: &Problem,
    supervisor: Option<&Automaton>,
    most: usize,
    meter: &Meter,
) -> Result<Option<Vec<Vec<Belief>>>, Error> {
    problem.validate()?;
    let uncontrolled = Plant::compile(problem.plant);
    let behaviour = supervisor.map(|supervisor| examine(problem, Some(supervisor), meter)).transpose()?;
    let closed_loop = behaviour.map(|(behaviour, _)| compile(&behaviour, &uncontrolled));
    let verifier = Verifier { model: problem.plant, uncontrolled, closed_loop, meter };
    problem.adversaries.iter().map(|adversary| tabulate(&verifier, adversary, most)).collect()
}

fn tabulate(verifier: &Verifier, adversary: &Adversary, most: usize) -> Result<Option<Vec<Belief>>, Error> {
    let mut visible = adversary.projection(verifier.model);
    let moment = visible.add_fresh_event();
    let mut observer = LazyObserver::new(verifier.believed(adversary).clone(), &visible);
    let mut watches = Vec::new();
    for secret in &adversary.secrets {
        let observer = LazyObserver::new(verifier.reduce_for(adversary, secret, &visible, moment)?, &visible);
        let horizon = if let &Secret::KStep(_, steps) = secret { Some(steps) } else { None };
        watches.push(Watch { observer, moment, horizon });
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
            moves.extend(visible.events_behind(event).iter().filter_map(|event| Some((event.event()?, row))));
        }
        let reveals = watches
            .iter()
            .zip(&delayed)
            .any(|(watch, now)| now.as_ref().is_some_and(|now| watch.reveals(now)));
        let estimate = observer.sets.observed().plant.origins_of(observer.sets.members(estimate));
        verifier.meter.work(estimate.len() + moves.len())?;
        size += estimate.len() + moves.len();
        if size > most {
            return Ok(None);
        }
        table.push(Belief { estimate, reveals, moves });
    }
    Ok(Some(table))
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
        DelayedEstimates { present, moments }
    }

    fn reveals(&self, DelayedEstimates { present, moments }: &DelayedEstimates) -> bool {
        moments
            .iter()
            .map(|&(estimate, _)| estimate)
            .chain([*present])
            .any(|estimate| self.observer.sets.reveals(estimate))
    }
}
