//! A maximal nonblocking supervisor that disables events which it cannot see.
//!
//! The first pattern of each position of the [game](super::game) can keep the plant in a cycle for ever, and
//! the way out may need different patterns at two visits to one position. So the supervisor is unfolded where
//! a livelock demands it, as in Yin and Lafortune, 2016, *Synthesis of Maximally Permissive Supervisors for
//! Partially-Observed Discrete-Event Systems*.
//!
//! A *route* takes one state of a position to a marked state with the fewest seen events. A position *owes* a
//! route to each of its states that was found to block. The supervisor remembers a queue of such states, follows
//! the route of the first for as long as the plant may be on it, and refills the queue when it is empty.
//!
//! - **It ends.** Each seen event shortens the first route or the queue. So a state that is owed a route can
//!   reach the front and then a marked state, and from anywhere the queue can be emptied. A closed loop that
//!   blocks thus has a state that is not yet owed a route, and there are only so many.
//! - **"None" is proven.** A position is lost only if one of its states has no route through the positions
//!   that are not lost.
//! - **It is maximal.** Where a larger supervisor first differs, it has a larger pattern that does not lose, and
//!   that allows the same route. But such a pattern comes earlier, and the first one was taken.

use hashbrown::{HashMap, HashSet};

use super::game::{Game, Pattern, PositionId};
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{EPSILON, EstimateId, Move, ObservedPlant, Plant, State, moves_on};
use crate::opacity::reductions::Setting;
use crate::opacity::synthesis::controller;
use crate::opacity::synthesis::supremal::trimming::doomed_pairs;
use crate::support::{BreadthFirst, Id, IdVec, Numbering};
use crate::{Automaton, StateId};

/// The controller, or `None` if there is none.
pub(super) fn avoid(setting: &Setting, meter: &Meter) -> Result<Option<Automaton>, LimitReached> {
    let setting = &setting.with_plant(forbid_blocking(setting, meter)?);
    let mut unfolder = Unfolder {
        plant: &setting.plant,
        game: Game::new(setting, meter),
        owed: HashMap::new(),
        legs: HashMap::new(),
        losses: 0,
        meter,
    };
    while unfolder.game.is_won(PositionId::FIRST)? {
        let Some(unfolding) = unfolder.unfold()? else { continue };
        if !unfolder.owe_routes(&unfolding)? {
            return Ok(Some(controller::from_rows(setting.model, unfolding.rows.into_iter())));
        }
    }
    Ok(None)
}

/// The plant, with those states forbidden that block even under a supervisor that always knows the state.
fn forbid_blocking(setting: &Setting, meter: &Meter) -> Result<Plant, LimitReached> {
    let mut plant = setting.plant.clone();
    let moves = plant.moves.iter().map(|(state, row)| if plant.forbidden[state] { &[] } else { row });
    let cut_short = Plant {
        moves: moves.map(|row| row.iter().copied()).collect(),
        marked: plant.states().map(|state| plant.marked[state] && !plant.forbidden[state]).collect(),
        secrets: Vec::new(),
        ..plant.clone()
    };
    let parts = plant.states().map(|state| (state, (EstimateId::FIRST, state))).collect();
    let (visible, controllable) = ((&setting.seen).into(), setting.controllable.clone());
    let observed = ObservedPlant { plant: cut_short, visible, controllable };
    for (_, state) in doomed_pairs(&observed.plant, &parts, &observed, meter)? {
        plant.forbidden[state] = true;
    }
    Ok(plant)
}

/// A position, and one of the states that the plant can be in as it is entered.
type Place = (PositionId, State);

/// The part of a route that lies in one position.
#[derive(Clone)]
struct Leg {
    pattern: Pattern,
    /// The seen move that ends it, or `None` if it ends in a marked state.
    exit: Option<Move>,
}

/// A controller. It has a row for each pair of a position and a queue.
struct Unfolding {
    memories: IdVec<StateId, (PositionId, Vec<State>)>,
    rows: Vec<Vec<Move<StateId>>>,
}

struct Unfolder<'a> {
    plant: &'a Plant,
    game: Game<'a>,
    owed: HashMap<PositionId, Vec<State>>,
    /// The routes found while the game had this many `losses`.
    legs: HashMap<Place, Leg>,
    losses: usize,
    meter: &'a Meter,
}

impl Unfolder<'_> {
    /// The controller for what is owed now, or `None` if a position turned out to be lost.
    fn unfold(&mut self) -> Result<Option<Unfolding>, LimitReached> {
        let losses = self.game.losses();
        let mut memories: Numbering<_, StateId> = Numbering::default();
        memories.number((PositionId::FIRST, self.owed.get(&PositionId::FIRST).cloned().unwrap_or_default()));
        let mut rows = Vec::new();
        while let Some((position, queue)) = memories.get(rows.len()).cloned() {
            self.meter.work(queue.len())?;
            let leg = match queue.first() {
                Some(&first) => self.first_leg((position, first))?,
                None => Some(Leg { pattern: self.game.pattern(position).clone(), exit: None }),
            };
            let Some(Leg { pattern, exit }) = leg.filter(|_| self.game.losses() == losses) else {
                return Ok(None);
            };
            // A state that waits in the queue needs only one way on.
            let waiting =
                queue.iter().skip(1).filter_map(|&state| self.exits(&pattern, state)?.first().copied());
            let exits: Vec<Move> = exit.into_iter().chain(waiting.map(|(exit, _)| exit)).collect();
            let remember = |Move { event, target: position }| {
                let mut queued = HashSet::new();
                let next = exits.iter().filter(|exit| exit.event == event && queued.insert(exit.target));
                let mut queue: Vec<State> = next.map(|exit| exit.target).collect();
                if queue.is_empty() {
                    queue.extend(self.owed.get(&position).into_iter().flatten());
                }
                memories.number((position, queue))
            };
            rows.push(self.game.row(&pattern, StateId::new(rows.len()), remember)?);
        }
        Ok(Some(Unfolding { memories: memories.into_values(), rows }))
    }

    /// Whether `unfolding` blocks. If so, a further route is now owed or a further position is lost.
    fn owe_routes(&mut self, Unfolding { memories, rows }: &Unfolding) -> Result<bool, LimitReached> {
        let step = |&memory: &StateId, Move { event, .. }| match event {
            EPSILON => Some(memory),
            _ => rows[memory.index()].iter().find(|found| found.event == event).map(|found| found.target),
        };
        let (closed_loop, parts) = self.plant.unfold(|_| Some(StateId::FIRST), step, self.meter)?;
        let mut is_served = closed_loop.coaccessible(closed_loop.marked.clone());
        if !is_served.contains(&false) {
            return Ok(false);
        }
        // The furthest come first: one route out of a livelock serves all the states that can get there.
        let sources = closed_loop.reversed(Some);
        for blocking in (0..parts.len()).rev().map(State::new) {
            let (state, memory) = parts[blocking];
            let (position, queue) = &memories[memory];
            if is_served[blocking]
                || queue != self.owed.get(position).unwrap_or(&Vec::new())
                || !self.game.entry_states(*position).contains(&state)
            {
                continue;
            }
            if self.first_leg((*position, state))?.is_some() {
                self.owed.entry(*position).or_default().push(state);
            }
            let mut stack = vec![blocking];
            while let Some(served) = stack.pop() {
                if !std::mem::replace(&mut is_served[served], true) {
                    stack.extend(sources[served].iter().map(|found| found.target));
                }
            }
        }
        Ok(true)
    }

    /// How the route from `start` begins, or `None` if its position is lost.
    fn first_leg(&mut self, start: Place) -> Result<Option<Leg>, LimitReached> {
        while self.game.is_won(start.0)? {
            if std::mem::replace(&mut self.losses, self.game.losses()) != self.losses {
                self.legs.clear();
            }
            if let Some(leg) = self.legs.get(&start) {
                return Ok(Some(leg.clone()));
            }
            // The search takes unplayed positions for won. If one is not, the route is found anew.
            for (place, leg) in self.find_route(start)? {
                for found in &leg.pattern.moves {
                    self.game.is_won(found.target)?;
                }
                self.legs.insert(place, leg);
            }
        }
        Ok(None)
    }

    /// Among the shortest routes, the one with the earliest patterns. If there is none, positions are lost.
    fn find_route(&mut self, start: Place) -> Result<Vec<(Place, Leg)>, LimitReached> {
        let (mut search, mut visited) = (BreadthFirst::new([start]), Vec::new());
        while let Some(place @ (position, state)) = search.next() {
            visited.push(position);
            self.game.list_patterns(position)?;
            for (number, pattern) in self.game.listed_patterns(position).iter().enumerate() {
                let Some(exits) = self.exits(pattern, state) else {
                    let steps = search.path().1.into_iter().map(|(step, _)| step);
                    let leg = |(place, number, exit): (Place, usize, _)| {
                        (place, Leg { pattern: self.game.listed_patterns(place.0)[number].clone(), exit })
                    };
                    return Ok(steps.chain([(place, number, None)]).map(leg).collect());
                };
                self.meter.work(exits.len())?;
                for (exit, next) in exits {
                    search.reach((place, number, Some(exit)), (next, exit.target));
                }
            }
        }
        visited.into_iter().for_each(|position| self.game.lose(position));
        Ok(Vec::new())
    }

    /// The seen moves that `pattern` leaves open to `state`, each with the position that it leads to.
    /// `None` if it needs none to reach a marked state.
    fn exits(&self, pattern: &Pattern, state: State) -> Option<Vec<(Move, PositionId)>> {
        let search = &self.game.search;
        let reach =
            search.unseen_reach([state], |event| search.allows(&pattern.decision, event)).into_values();
        if reach.iter().any(|&state| self.plant.marked[state]) {
            return None;
        }
        let open = |&exit: &Move| {
            let next = moves_on(&pattern.moves, exit.event).first()?.target;
            (!self.game.is_lost(next)).then_some((exit, next))
        };
        Some(reach.iter().flat_map(|&state| &self.plant.moves[state]).filter_map(open).collect())
    }
}
