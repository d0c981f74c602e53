//! A maximal supervisor that disables events which it cannot see.
//!
//! This is the game on the All-Enforcement Structure of Yin and Lafortune, 2016, *A Uniform Approach for
//! Synthesizing Property-Enforcing Supervisors for Partially-Observed Discrete-Event Systems*, played on
//! demand. Each position keeps the first of its [decisions](super::decision) that is not known to lose,
//! and moves on to the next when a position that it relies on is lost. Every adversary that knows
//! the supervisor must see all that the supervisor sees.
//!
//! Of nonblocking, the game itself rules out only deadlocks. [`livelock`](super::livelock) adds the rest.

use super::decision::{InformationState, Outcome, PartialDecision, Search, backtrack};
use super::livelock;
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{Move, State};
use crate::opacity::reductions::Setting;
use crate::opacity::synthesis::controller;
use crate::support::{Id, IdVec, Numbering, id_type};
use crate::{Automaton, StateId};

pub(crate) fn applies_to(setting: &Setting) -> bool {
    setting
        .views
        .iter()
        .all(|view| view.visible.tells_apart(&setting.seen) && !view.looks_back(&setting.plant))
}

/// The controller, or `None` if there is none.
pub(crate) fn play(setting: &Setting, meter: &Meter) -> Result<Option<Automaton>, LimitReached> {
    if setting.nonblocking {
        return livelock::avoid(setting, meter);
    }
    let mut game = Game::new(setting, meter);
    if !game.is_won(PositionId::FIRST)? {
        return Ok(None);
    }
    let mut states: Numbering<PositionId, StateId> = Numbering::default();
    states.number(PositionId::FIRST);
    let mut rows = Vec::new();
    while let Some(&position) = states.get(rows.len()) {
        let pattern = game.pattern(position).clone();
        rows.push(game.row(&pattern, StateId::new(rows.len()), |found| states.number(found.target))?);
    }
    Ok(Some(controller::from_rows(setting.model, rows.into_iter())))
}

id_type! {
    /// A [`Position`] of the game, and its information state. The game starts at the first.
    pub(super) struct PositionId;
}

/// A control pattern. Of the seen events, it enables those that do not lead to a lost position.
#[derive(Clone, Default)]
pub(super) struct Pattern {
    /// The decision on unseen events.
    pub decision: PartialDecision,
    /// The positions that seen events lead to under it, by event.
    pub moves: Vec<Move<PositionId>>,
}

#[derive(Default)]
struct Position {
    /// Whether a decision has been looked for. From then on it counts as won until it is found to be lost.
    is_played: bool,
    is_lost: bool,
    /// The first pattern that is not known to lose.
    pattern: Pattern,
    /// All such patterns, if they were asked for, and the number of losses when they were last sifted.
    all_patterns: Option<(Vec<Pattern>, usize)>,
    /// The positions whose patterns rely on this one, or once did.
    dependants: Vec<PositionId>,
}

pub(super) struct Game<'a> {
    pub search: Search,
    setting: &'a Setting<'a>,
    meter: &'a Meter,
    information: Numbering<InformationState, PositionId>,
    positions: IdVec<PositionId, Position>,
    /// The positions that need a decision, or whose decision is in doubt.
    due: Vec<PositionId>,
    losses: usize,
}

impl<'a> Game<'a> {
    pub fn new(setting: &'a Setting<'a>, meter: &'a Meter) -> Self {
        let (search, information, positions) = (Search::new(setting), Numbering::default(), IdVec::default());
        let mut game = Self { search, setting, meter, information, positions, due: Vec::new(), losses: 0 };
        let initial = game.search.initial();
        game.position(initial);
        game
    }

    /// How many positions are known to be lost.
    pub fn losses(&self) -> usize {
        self.losses
    }

    pub fn is_lost(&self, position: PositionId) -> bool {
        self.positions[position].is_lost
    }

    /// The states that the plant can be in as `position` is entered, sorted.
    pub fn entry_states(&self, position: PositionId) -> Vec<State> {
        self.search.entry_states(&self.information[position])
    }

    /// The first pattern of `position`, which [is won](Self::is_won).
    pub fn pattern(&self, position: PositionId) -> &Pattern {
        &self.positions[position].pattern
    }

    /// Plays on until `position`, and all that it relies on, have a pattern or are lost.
    pub fn is_won(&mut self, position: PositionId) -> Result<bool, LimitReached> {
        self.enter(position)?;
        while let Some(position) = self.due.pop() {
            if !self.is_lost(position) {
                self.decide(position)?;
            }
        }
        Ok(!self.is_lost(position))
    }

    /// Records that no supervisor can go on from `position`. The next [`Self::is_won`] draws the consequences.
    pub fn lose(&mut self, position: PositionId) {
        let lost = Position { is_played: true, is_lost: true, ..Position::default() };
        let before = std::mem::replace(&mut self.positions[position], lost);
        self.losses += usize::from(!before.is_lost);
        self.due.extend(before.dependants);
    }

    /// The moves of a controller's state `source` that follows `pattern`. `target` numbers the next states.
    pub fn row(
        &mut self,
        pattern: &Pattern,
        source: StateId,
        mut target: impl FnMut(Move<PositionId>) -> StateId,
    ) -> Result<Vec<Move<StateId>>, LimitReached> {
        let unseen =
            self.setting.seen.alphabet().filter(|&event| self.search.allows(&pattern.decision, event));
        let mut row: Vec<_> = unseen.map(|event| Move { event, target: source }).collect();
        for &found in &pattern.moves {
            if self.is_won(found.target)? {
                row.push(found.to(target(found)));
            }
        }
        Ok(row)
    }

    /// Finds all patterns of `position` that are not known to lose, for [`Self::listed_patterns`].
    pub fn list_patterns(&mut self, position: PositionId) -> Result<(), LimitReached> {
        let patterns = match self.positions[position].all_patterns.take() {
            Some((patterns, losses)) if losses == self.losses => patterns,
            Some((mut patterns, _)) => {
                self.meter.work(patterns.len())?;
                patterns.retain(|Pattern { decision, moves }| {
                    let lost = moves.iter().filter(|found| self.is_lost(found.target));
                    let lost: Vec<_> = lost.map(|found| found.event).collect();
                    lost.is_empty() || self.search.can_avoid(&self.information[position], decision, &lost)
                });
                patterns
            }
            None => {
                let (mut patterns, mut decision) = (Vec::new(), PartialDecision::new());
                while let Some(pattern) = self.next_pattern(position, decision)? {
                    self.meter.estimate(0)?;
                    decision = pattern.decision.clone();
                    patterns.push(pattern);
                    if !backtrack(&mut decision) {
                        break;
                    }
                }
                patterns
            }
        };
        self.positions[position].all_patterns = Some((patterns, self.losses));
        Ok(())
    }

    /// Each comes before all that enable less.
    pub fn listed_patterns(&self, position: PositionId) -> &[Pattern] {
        self.positions[position].all_patterns.as_ref().map_or(&[], |(patterns, _)| patterns)
    }

    fn position(&mut self, information: InformationState) -> PositionId {
        let position = self.information.number(information);
        if position == self.positions.next_id() {
            self.positions.push(Position::default());
        }
        position
    }

    fn enter(&mut self, position: PositionId) -> Result<(), LimitReached> {
        if !std::mem::replace(&mut self.positions[position].is_played, true) {
            self.due.push(position);
            self.meter.estimate(0)?;
        }
        Ok(())
    }

    /// Keeps the present pattern if it still stands, and else finds the next.
    fn decide(&mut self, position: PositionId) -> Result<(), LimitReached> {
        let decision = std::mem::take(&mut self.positions[position].pattern.decision);
        let Some(pattern) = self.next_pattern(position, decision)? else {
            self.lose(position);
            return Ok(());
        };
        for &Move { event, target } in &pattern.moves {
            // To disable a seen event costs nothing, unless the plant must be able to go on.
            if self.setting.nonblocking || !self.setting.controllable.contains(event) {
                self.positions[target].dependants.push(position);
                self.enter(target)?;
            }
        }
        self.positions[position].pattern = pattern;
        Ok(())
    }

    /// The first pattern from `decision` on that is not known to lose.
    fn next_pattern(
        &mut self,
        position: PositionId,
        mut decision: PartialDecision,
    ) -> Result<Option<Pattern>, LimitReached> {
        let is_lost = |information: &_| {
            self.information.find(information).is_some_and(|found| self.positions[found].is_lost)
        };
        let outcome = self.search.resume(&self.information[position], &mut decision, is_lost, self.meter)?;
        Ok(outcome.map(|Outcome { successors, .. }| {
            let moves =
                successors.into_iter().map(|(event, next)| Move { event, target: self.position(next) });
            Pattern { decision, moves: moves.collect() }
        }))
    }
}
