//! The safety game between the plant and the editor, on pairs of the true estimate and the one that is shown.
//!
//! The plant makes an observation. The editor answers, and may show only *allowed* estimates on the way. It loses
//! if it has no answer that ends near the truth. A privately safe editor exists exactly if it wins with all safe
//! estimates allowed.
//!
//! The game is played on demand, since few of the pairs are usually needed. Each position counts as won until it is
//! shown to be lost. The editor keeps the first of its options that is not lost, and moves on when that one is.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use smallvec::SmallVec;

use super::arena::{Estimates, RegionId, Regions};
use super::{Arena, Editor, Reply};
use crate::EventId;
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::EstimateId;
use crate::support::{BreadthFirst, Id, IdVec, Numbering, id_type};

const START: EstimateId = EstimateId::FIRST;

/// A privately safe editor, or `None` if there is none.
pub(crate) fn private_editor(arena: &Arena, meter: &Meter) -> Result<Option<Editor>, LimitReached> {
    Game::new(arena, &arena.safe, meter)?.editor()
}

/// A privately safe editor that passes on unchanged whatever it may ever show, or `None` if there is none.
///
/// All that the adversary sees might then be the truth. So where every state is either secret or public, this editor
/// is publicly safe too.
pub(crate) fn copying_editor(arena: &Arena, meter: &Meter) -> Result<Option<Editor>, LimitReached> {
    let mut allowed = arena.safe.clone();
    while allowed[START] {
        let mut game = Game::new(arena, &allowed, meter)?;
        let copyable =
            allowed.ids().map(|estimate| game.wins(estimate, estimate)).collect::<Result<_, _>>()?;
        if allowed == copyable {
            return game.editor();
        }
        allowed = copyable;
    }
    Ok(None)
}

id_type! {
    struct PositionId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    /// The plant makes an observation.
    Plant { truth: EstimateId, shown: EstimateId },
    /// The editor ends its answer to `observation`, which has led to `truth`, or inserts once more.
    Editor { truth: EstimateId, observation: EventId, shown: RegionId, insertions_left: Option<u32> },
}

#[derive(Default)]
struct Status {
    is_lost: bool,
    /// How many of the editor's options it has tried.
    tried: u32,
    /// The positions that count on this one being won.
    dependents: SmallVec<[PositionId; 4]>,
}

struct Game<'a> {
    arena: &'a Arena<'a>,
    allowed: &'a Estimates,
    regions: Regions,
    positions: Numbering<Position, PositionId>,
    statuses: IdVec<PositionId, Status>,
    /// Those that are new, or have counted on one that is lost. Once there are none, all that are not lost are won.
    pending: Vec<PositionId>,
    meter: &'a Meter,
}

impl<'a> Game<'a> {
    fn new(arena: &'a Arena, allowed: &'a Estimates, meter: &'a Meter) -> Result<Self, LimitReached> {
        meter.work(allowed.len())?;
        let (positions, statuses, pending) = Default::default();
        Ok(Self {
            arena,
            allowed,
            regions: Regions::new(arena, allowed),
            positions,
            statuses,
            pending,
            meter,
        })
    }

    /// Whether an answer may end in this pair.
    fn is_legal(&self, truth: EstimateId, shown: EstimateId) -> bool {
        self.allowed[shown] && self.arena.is_useful(truth, shown)
    }

    /// Whether the editor can go on for ever from this pair.
    fn wins(&mut self, truth: EstimateId, shown: EstimateId) -> Result<bool, LimitReached> {
        if !self.is_legal(truth, shown) {
            return Ok(false);
        }
        let asked = self.number(Position::Plant { truth, shown });
        while !self.statuses[asked].is_lost
            && let Some(id) = self.pending.pop()
        {
            if !self.statuses[id].is_lost && !self.may_be_won(id)? {
                self.statuses[id].is_lost = true;
                self.pending.extend(std::mem::take(&mut self.statuses[id].dependents));
            }
        }
        Ok(!self.statuses[asked].is_lost)
    }

    fn number(&mut self, position: Position) -> PositionId {
        let id = self.positions.number(position);
        if id == self.statuses.next_id() {
            self.pending.push(self.statuses.push(Status::default()));
        }
        id
    }

    /// Lets `id` count on `successor`, unless that is lost.
    fn rely(&mut self, id: PositionId, successor: Position) -> bool {
        let successor = self.number(successor);
        let status = &mut self.statuses[successor];
        if !status.is_lost {
            status.dependents.push(id);
        }
        !status.is_lost
    }

    fn may_be_won(&mut self, id: PositionId) -> Result<bool, LimitReached> {
        let arena = self.arena;
        match self.positions[id] {
            Position::Plant { truth, shown } => {
                let (shown, insertions_left) = (self.regions.of[shown], arena.max_insertions());
                for (observation, truth) in arena.successors(truth) {
                    self.meter.work(1)?;
                    if !self.rely(id, Position::Editor { truth, observation, shown, insertions_left }) {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Position::Editor { truth, observation, shown, insertions_left } => {
                // The options are each ending at each estimate of the region, and then the region's exits.
                let endings = arena.rules.endings(observation);
                let ends = self.regions.members[shown].len() * endings.len();
                let exits = if insertions_left == Some(0) { 0 } else { self.regions.exits[shown].len() };
                for option in self.statuses[id].tried as usize..ends + exits {
                    self.meter.work(1)?;
                    self.statuses[id].tried += 1;
                    let successor = if option < ends {
                        let at = self.regions.members[shown][option / endings.len()];
                        let end = arena.after(at, endings[option % endings.len()]);
                        end.filter(|&end| self.is_legal(truth, end))
                            .map(|shown| Position::Plant { truth, shown })
                    } else {
                        let shown = self.regions.exits[shown][option - ends];
                        let insertions_left = insertions_left.map(|left| left - 1);
                        Some(Position::Editor { truth, observation, shown, insertions_left })
                    };
                    if successor.is_some_and(|successor| self.rely(id, successor)) {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// A winning strategy, if there is one. Its states are in breadth-first order.
    fn editor(&mut self) -> Result<Option<Editor>, LimitReached> {
        if !self.wins(START, START)? {
            return Ok(None);
        }
        let (arena, mut pairs, mut states) = (self.arena, Numbering::<_>::default(), Vec::new());
        pairs.number((START, START));
        while let Some(&(truth, shown)) = pairs.get(states.len()) {
            let mut replies = BTreeMap::new();
            for (observation, truth) in arena.successors(truth) {
                let (emit, shown) = self.best_answer(observation, truth, shown)?;
                replies.insert(observation, Reply { emit, next: pairs.number((truth, shown)).index() });
            }
            states.push(replies);
        }
        Ok(Some(Editor { states }))
    }

    /// A winning answer to `observation`, which has led to `truth`.
    ///
    /// Where the truth may be shown, it ends there or as near as it can. That keeps the editor small, and lets it copy.
    fn best_answer(
        &mut self,
        observation: EventId,
        truth: EstimateId,
        shown: EstimateId,
    ) -> Result<Answer, LimitReached> {
        let (arena, allowed, meter) = (self.arena, self.allowed, self.meter);
        let mut aim = None;
        if self.wins(truth, truth)? {
            let mut ends = HashSet::new();
            let is_truth = |end| {
                ends.insert(end);
                Ok(end == truth)
            };
            if let Some(answer) = shortest_answer(arena, allowed, observation, shown, is_truth, meter)? {
                return Ok(answer);
            }
            aim = self.nearest_win(truth, &ends)?;
        }
        let will_do = |end| aim.map_or_else(|| self.wins(truth, end), |aim| Ok(end == aim));
        let answer = shortest_answer(arena, allowed, observation, shown, will_do, meter)?;
        Ok(answer.expect("a pair that is won has an answer to every observation"))
    }

    /// Of the `ends` that win, the one from which the fewest observations lead to `truth`, if any do.
    fn nearest_win(
        &mut self,
        truth: EstimateId,
        ends: &HashSet<EstimateId>,
    ) -> Result<Option<EstimateId>, LimitReached> {
        let mut search = BreadthFirst::new([truth]);
        while let Some(estimate) = search.next() {
            self.meter.work(1)?;
            if ends.contains(&estimate) && self.wins(truth, estimate)? {
                return Ok(Some(estimate));
            }
            let sources = self.arena.predecessors(estimate).iter().filter(|&&source| self.allowed[source]);
            sources.for_each(|&source| search.reach((), source));
        }
        Ok(None)
    }
}

/// What is shown, and the estimate that it ends in.
type Answer = (Vec<EventId>, EstimateId);

/// Of the answers to `observation` at the estimate `shown` whose ends pass `test`, one with the fewest insertions.
fn shortest_answer(
    arena: &Arena,
    allowed: &Estimates,
    observation: EventId,
    shown: EstimateId,
    mut test: impl FnMut(EstimateId) -> Result<bool, LimitReached>,
    meter: &Meter,
) -> Result<Option<Answer>, LimitReached> {
    let (endings, mut search) = (arena.rules.endings(observation), BreadthFirst::new([shown]));
    while let Some(at) = search.next() {
        meter.work(endings.len())?;
        for &ending in &endings {
            if let Some(end) = arena.after(at, ending)
                && test(end)?
            {
                let insertions = search.path().1.into_iter().map(|(event, _)| event);
                return Ok(Some((insertions.chain(ending).collect(), end)));
            }
        }
        if arena.max_insertions().is_none_or(|most| search.path().1.len() < most as usize) {
            arena.insertions(at, allowed).for_each(|(event, target)| search.reach(event, target));
        }
    }
    Ok(None)
}
