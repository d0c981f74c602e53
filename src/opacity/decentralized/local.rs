//! Local supervisors that keep the plant within a goal: each is an observer of the goal's closed loop, with vetoes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Conflict, Form, Site};
use crate::limits::{LimitReached, Meter};
use crate::model::minimize;
use crate::opacity::Run;
use crate::opacity::explicit::{
    EstimateGraph, EstimateId, EventSet, Label, ListSets, Move, ObservedPlant, Plant, Projection, Sets,
    State, moves_on,
};
use crate::opacity::reductions::supervise;
use crate::opacity::supervisor::classes_of_rows;
use crate::support::{BreadthFirst, Id, IdVec, Numbering, Rows};
use crate::{Automaton, Builder, EventId, StateId, Transition};

/// States are named by their estimates if none has more of the plant's states than this, and else numbered.
const LONGEST_NAME: usize = 16;

pub(super) struct Design<'a> {
    plant: &'a Automaton,
    /// The plant under the goal.
    closed_loop: Plant,
    /// In each of its states, the events that the plant can do and the goal does not allow.
    refused: Rows<State, EventId>,
    locals: Vec<Local<'a>>,
}

struct Local<'a> {
    site: &'a Site,
    seen: Projection,
    sets: ListSets,
    observer: EstimateGraph,
    /// By estimate, for each event that the goal allows or that it vetoes.
    decisions: IdVec<EstimateId, BTreeMap<EventId, Decision>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Decision {
    /// The goal allows the event in this many states of the estimate.
    Allow(usize),
    Veto,
}

impl<'a> Design<'a> {
    /// Each supervisor vetoes only where it is sure. `goal` is deterministic, and has the alphabet of `plant`.
    pub fn new(
        plant: &'a Automaton,
        goal: &Automaton,
        sites: &'a [Site],
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let closed_loop = supervise(&Plant::compile(plant), goal, meter)?;
        let refusals = |(state, row): (State, &[Move])| {
            let events = plant.transitions_from(closed_loop.origin(state)).filter_map(|found| found.event);
            Vec::from_iter(events.filter(|&event| moves_on(row, event.into()).is_empty()))
        };
        let refused = closed_loop.moves.iter().map(refusals).collect();
        let locals = sites.iter().map(|site| Local::new(site, plant, &closed_loop, &refused, meter));
        Ok(Self { plant, locals: locals.collect::<Result<_, _>>()?, closed_loop, refused })
    }

    /// Adds vetoes until the plant cannot leave the goal, and gives the first conflict that called for one.
    ///
    /// Each is left to the `cautious` site if that controls the event, and else to the one whose veto costs least.
    pub fn resolve_conflicts(
        &mut self,
        cautious: Option<usize>,
        meter: &Meter,
    ) -> Result<Option<Conflict>, LimitReached> {
        let (mut tuples, mut first) = (Numbering::<Vec<EstimateId>>::default(), None);
        let start = tuples.number(vec![EstimateId::FIRST; self.locals.len()]);
        let mut search = BreadthFirst::new(self.closed_loop.initial.iter().map(|&state| (state, start)));
        // A veto only takes runs away, so one search meets every conflict that is left at its end.
        while let Some((state, tuple)) = search.next() {
            meter.work((1 + self.closed_loop.moves[state].len()) * self.locals.len())?;
            let estimates = tuples[tuple].clone();
            for &event in &self.refused[state] {
                let decision =
                    |site: usize| self.locals[site].decisions[estimates[site]].get(&event).copied();
                let controllers =
                    (0..self.locals.len()).filter(|&site| self.locals[site].site.controls(event));
                let cost = |site| match decision(site) {
                    Some(Decision::Allow(states)) => Some((Some(site) != cautious, states)),
                    Some(Decision::Veto) | None => None,
                };
                let Some((Some(_), site)) = controllers.clone().map(|site| (cost(site), site)).min() else {
                    continue;
                };
                if first.is_none() {
                    let ((start, _), steps) = search.path();
                    let run =
                        self.run(start, steps.into_iter().map(|(event, (target, _))| Move { event, target }));
                    let look_alike =
                        |site: usize| Some((site, self.look_alike(self.locals[site].site, &run, event)?));
                    first = Some(Conflict {
                        look_alikes: controllers.filter_map(look_alike).collect(),
                        run,
                        event,
                    });
                }
                self.locals[site].decisions[estimates[site]].insert(event, Decision::Veto);
            }
            for &Move { event, target } in &self.closed_loop.moves[state] {
                let next =
                    self.locals.iter().zip(&estimates).map(|(local, &estimate)| local.after(estimate, event));
                next.collect::<Option<_>>()
                    .into_iter()
                    .for_each(|next| search.reach(event, (target, tuples.number(next))));
            }
        }
        Ok(first)
    }

    /// A shortest run of the goal that looks like `run` at `site`, and after which the goal allows `event`.
    fn look_alike(&self, site: &Site, run: &Run, event: EventId) -> Option<Run> {
        let observation: Vec<EventId> = run.events().filter(|&event| site.sees(event)).collect();
        let mut search = BreadthFirst::new(self.closed_loop.initial.iter().map(|&state| (state, 0)));
        while let Some((state, count)) = search.next() {
            let row = &self.closed_loop.moves[state];
            if count == observation.len() && !moves_on(row, event.into()).is_empty() {
                let ((start, _), steps) = search.path();
                return Some(self.run(start, steps.into_iter().map(|(found, _)| found)));
            }
            for &found in row {
                match found.event.event().filter(|&event| site.sees(event)) {
                    None => search.reach(found, (found.target, count)),
                    Some(seen) if observation.get(count) == Some(&seen) => {
                        search.reach(found, (found.target, count + 1))
                    }
                    Some(_) => {}
                }
            }
        }
        None
    }

    fn run(&self, start: State, moves: impl Iterator<Item = Move>) -> Run {
        let origin = |state| self.closed_loop.origin(state);
        Run::along(origin(start), moves.map(|found| (found.event.event(), origin(found.target))))
    }

    pub fn supervisors(&self, form: Form, meter: &Meter) -> Result<Vec<Automaton>, LimitReached> {
        self.locals.iter().map(|local| local.automaton(self.plant, form, meter)).collect()
    }
}

impl<'a> Local<'a> {
    fn new(
        site: &'a Site,
        plant: &Automaton,
        closed_loop: &Plant,
        refused: &Rows<State, EventId>,
        meter: &Meter,
    ) -> Result<Self, LimitReached> {
        let seen = Projection::from(&EventSet::all_but(plant, &site.blind));
        let mut sets =
            ListSets::new(Arc::new(ObservedPlant::uncontrolled(closed_loop.clone(), seen.clone())));
        let observer = EstimateGraph::observer(&mut sets, meter)?;
        let mut decisions = IdVec::default();
        for &estimate in observer.estimates.iter() {
            meter.work(sets.size(estimate))?;
            let mut allowed = BTreeMap::<EventId, usize>::new();
            let moves = sets.members(estimate).flat_map(|state| &closed_loop.moves[state]);
            moves
                .filter_map(|found| found.event.event())
                .for_each(|event| *allowed.entry(event).or_default() += 1);
            let unwanted = sets.members(estimate).flat_map(|state| refused[state].iter().copied());
            let mut row: BTreeMap<_, _> =
                unwanted.filter(|&event| site.controls(event)).map(|event| (event, Decision::Veto)).collect();
            row.extend(allowed.into_iter().map(|(event, count)| (event, Decision::Allow(count))));
            decisions.push(row);
        }
        Ok(Self { site, seen, sets, observer, decisions })
    }

    /// Its estimate after an `event` that the goal allows, or `None` if it vetoes that.
    fn after(&self, estimate: EstimateId, event: Label) -> Option<EstimateId> {
        let decision = event.event().and_then(|event| self.decisions[estimate].get(&event));
        self.observer.after(estimate, event, &self.seen).filter(|_| decision != Some(&Decision::Veto))
    }

    /// An event that does not matter in a state is a self-loop there, so that it refuses only what it vetoes.
    fn automaton(&self, plant: &Automaton, form: Form, meter: &Meter) -> Result<Automaton, LimitReached> {
        let (mut estimates, mut rows) = (Numbering::<EstimateId, StateId>::default(), Rows::default());
        estimates.number(EstimateId::FIRST);
        while let Some(&estimate) = estimates.get(rows.len()) {
            meter.work(plant.events().len())?;
            let target = |&event: &EventId| {
                (event, self.after(estimate, event.into()).map(|next| estimates.number(next)))
            };
            rows.push_row(self.decisions[estimate].keys().map(target));
        }
        let classes =
            if form == Form::Reduced { classes_of_rows(&rows, meter)? } else { rows.ids().collect() };
        let count = classes.iter().max().map_or(0, |last| last.index() + 1);
        let mut merged = IdVec::<StateId, _>::from(vec![BTreeMap::new(); count]);
        for (state, row) in rows.iter() {
            merged[classes[state]]
                .extend(row.iter().map(|&(event, target)| (event, target.map(|target| classes[target]))));
        }

        let (mut builder, mut transitions) = (Builder::with_alphabet_of(plant), Vec::new());
        let names = (form != Form::Reduced).then(|| self.names(plant, &estimates.into_values())).flatten();
        for name in names.unwrap_or_else(|| (0..count).map(|number| number.to_string()).collect()) {
            let state = builder.fresh_state(&name);
            builder.set_marked(state, true);
            for event in plant.events() {
                let target = merged[state].get(&event).copied().unwrap_or(Some(state));
                transitions.extend(target.map(|target| Transition {
                    source: state,
                    event: Some(event),
                    target,
                }));
            }
        }
        builder.set_initial(StateId::FIRST, true);
        builder.transitions(&transitions);
        let automaton = builder.build();
        if form == Form::Minimal { Ok(minimize(&automaton, meter)?.0) } else { Ok(automaton) }
    }

    /// `{a,b}` for each of `estimates`, unless one would be too long to read.
    fn names(&self, plant: &Automaton, estimates: &IdVec<StateId, EstimateId>) -> Option<Vec<String>> {
        let name = |&estimate: &EstimateId| {
            let states =
                self.sets.observed().plant.origins_of(self.sets.members(self.observer.estimates[estimate]));
            let names = states.iter().map(|&state| plant.state_name(state));
            (states.len() <= LONGEST_NAME).then(|| format!("{{{}}}", Vec::from_iter(names).join(",")))
        };
        estimates.iter().map(name).collect()
    }
}
