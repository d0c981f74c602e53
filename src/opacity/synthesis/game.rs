//! A maximal supervisor that disables events which it cannot see.
//!
//! This is the game of Yin and Lafortune's All-Enforcement Structure, played on demand. Each
//! position keeps the first of its [decisions](super::decision) that is not known to lose, and moves
//! on to the next when a position that it cannot avoid is lost. Every adversary that knows the
//! supervisor must see all that the supervisor sees.

use super::decision::{Information, Search, Trail};
use crate::limits::{LimitReached, Meter};
use crate::model::names::StateNames;
use crate::numbering::Numbering;
use crate::opacity::engine::{EventSet, Move};
use crate::opacity::reduce::Setting;
use crate::{Automaton, Builder, EventId, StateId};

/// The controller, or `None` if there is none.
pub(super) fn play(setting: &Setting, meter: &Meter) -> Result<Option<Automaton>, LimitReached> {
    let mut game = Game {
        search: Search::new(setting),
        controllable: &setting.controllable,
        information: Numbering::default(),
        positions: Vec::new(),
    };
    let initial = game.search.initial();
    let initial = game.position(initial);
    if !game.is_won(initial, meter)? {
        return Ok(None);
    }

    let free: Vec<u32> = setting
        .seen
        .alphabet()
        .filter(|&event| !setting.seen.contains(event) && !setting.controllable.contains(event))
        .collect();
    let mut builder = Builder::with_alphabet_of(setting.model);
    let mut states = Numbering::default();
    states.number(initial);
    let mut source = builder.unnamed_state();
    builder.set_initial(source, true);
    while let Some(&position) = states.get(source.index()) {
        let Position { trail, moves, .. } = game.positions[position as usize].clone();
        let enabled = trail.into_iter().filter(|&(_, enabled)| enabled).map(|(event, _)| event);
        enabled
            .chain(free.iter().copied())
            .for_each(|event| _ = builder.transition(source, Some(EventId(event)), source));
        for Move { event, target } in moves {
            if game.is_won(target, meter)? {
                let target = StateId(states.number(target));
                if target.index() == builder.state_count() {
                    builder.unnamed_state();
                }
                builder.transition(source, Some(EventId(event)), target);
            }
        }
        source.0 += 1;
    }
    Ok(Some(builder.build_named(StateNames::numbers())))
}

#[derive(Clone, Default)]
struct Position {
    /// Whether a decision has been looked for. Until it is lost, it is then taken to be won.
    is_played: bool,
    is_lost: bool,
    /// The present decision on unseen events.
    trail: Trail,
    /// The positions that seen events lead to under it.
    moves: Vec<Move>,
    /// The positions that cannot avoid this one, or once could not.
    dependants: Vec<u32>,
}

struct Game<'a> {
    search: Search,
    controllable: &'a EventSet,
    information: Numbering<Information>,
    positions: Vec<Position>,
}

impl Game<'_> {
    fn position(&mut self, information: Information) -> u32 {
        let position = self.information.number(information);
        self.positions.resize_with(self.information.len(), Position::default);
        position
    }

    /// Plays on until `position`, and all that it cannot avoid, have their final decisions.
    fn is_won(&mut self, position: u32, meter: &Meter) -> Result<bool, LimitReached> {
        let mut due = Vec::new();
        self.enter(position, &mut due, meter)?;
        while let Some(position) = due.pop() {
            if !self.positions[position as usize].is_lost {
                self.decide(position, &mut due, meter)?;
            }
        }
        Ok(!self.positions[position as usize].is_lost)
    }

    fn enter(&mut self, position: u32, due: &mut Vec<u32>, meter: &Meter) -> Result<(), LimitReached> {
        if !std::mem::replace(&mut self.positions[position as usize].is_played, true) {
            due.push(position);
            meter.estimate(0)?;
        }
        Ok(())
    }

    /// Keeps the present decision if it still stands, and else finds the next.
    fn decide(&mut self, position: u32, due: &mut Vec<u32>, meter: &Meter) -> Result<(), LimitReached> {
        let mut trail = std::mem::take(&mut self.positions[position as usize].trail);
        let is_lost = |information: &_| {
            self.information.find(information).is_some_and(|found| self.positions[found as usize].is_lost)
        };
        let Some(prospect) = self.search.resume(&self.information[position], &mut trail, is_lost, meter)?
        else {
            let lost = Position { is_played: true, is_lost: true, ..Position::default() };
            due.extend(std::mem::replace(&mut self.positions[position as usize], lost).dependants);
            return Ok(());
        };
        let mut moves = Vec::new();
        for (event, information) in prospect.successors {
            let target = self.position(information);
            moves.push(Move { event, target });
            if !self.controllable.contains(event) {
                self.positions[target as usize].dependants.push(position);
                self.enter(target, due, meter)?;
            }
        }
        let position = &mut self.positions[position as usize];
        (position.trail, position.moves) = (trail, moves);
        Ok(())
    }
}
