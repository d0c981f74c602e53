//! Refinement that splits, on sets: the supremal estimate that a supervisor can allow from an entry set.
//!
//! `allow` is the greatest function such that, for Y = allow(E):
//!
//! 1. every state of Y is reached from E ∩ Y by hidden events inside Y;
//! 2. every uncontrollable hidden event from Y stays in Y;
//! 3. for every uncontrollable visible σ, δ(Y,σ) ⊆ allow(δ(Y,M)), where M has all events that look like σ;
//! 4. Y reveals no secret.
//!
//! Each allow(E) starts as a draft that is too large. Rules 1, 2 and 4 are about the draft alone, and
//! hold at all times. For rule 3 a draft is reviewed whenever it has shrunk, or one that it leads to has.

use std::collections::VecDeque;

use hashbrown::HashSet;

use crate::EventId;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::monitor::Secrecy;
use crate::opacity::symbolic::system::{Moves, Sets, System};
use crate::opacity::symbolic::{Problem, Result};
use crate::support::{Id, IdVec, Numbering, id_type};

id_type! {
    /// An entry set, and its draft.
    pub(super) struct EntryId;
}

id_type! {
    /// A node of an [`EstimateGraph`].
    pub(super) struct EstimateId;
}

pub(super) struct Solver {
    /// The events behind each observation.
    observations: Vec<Vec<EventId>>,
    /// The observations that rule 3 is about, each with its uncontrollable events.
    forced: Vec<(usize, Vec<EventId>)>,
    hidden: Moves,
    uncontrollable_hidden: Moves,
    secrets: Vec<Secrecy>,
    /// No estimate has a state outside it.
    bound: Set,
    entries: Numbering<Set, EntryId>,
    drafts: IdVec<EntryId, Draft>,
    due: VecDeque<EntryId>,
}

struct Draft {
    estimate: Set,
    /// Where each observation led when it was last followed.
    links: Vec<(usize, EntryId)>,
    /// The drafts that have led here by an uncontrollable event.
    dependents: Vec<EntryId>,
    is_due: bool,
}

/// The estimates of a supervisor, nearest first.
pub(super) struct EstimateGraph {
    pub estimates: IdVec<EstimateId, Set>,
    /// By event.
    pub moves: IdVec<EstimateId, Vec<(EventId, EstimateId)>>,
    /// The entry sets that give each.
    pub entries: IdVec<EstimateId, Vec<EntryId>>,
    /// The events that lead from estimate to estimate, in order.
    pub visible: Vec<EventId>,
}

impl EstimateGraph {
    pub fn is_visible(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.visible.binary_search(&event).is_ok())
    }

    /// The estimate after `event`, unless the event is never allowed in this one.
    pub fn after(&self, estimate: EstimateId, event: EventId) -> Option<EstimateId> {
        let moves = &self.moves[estimate];
        match moves.binary_search_by_key(&event, |found| found.0) {
            Ok(found) => Some(moves[found].1),
            Err(_) => (!self.is_visible(Some(event))).then_some(estimate),
        }
    }
}

impl Solver {
    /// No uncontrollable event may lead out of `bound`.
    pub fn new(
        system: &System,
        problem: &Problem,
        observations: Vec<Vec<EventId>>,
        secrets: Vec<Secrecy>,
        bound: Set,
    ) -> Self {
        let visible: HashSet<EventId> = observations.iter().flatten().copied().collect();
        let is_visible = |event: Option<EventId>| event.is_some_and(|event| visible.contains(&event));
        let forced = observations.iter().enumerate().map(|(observation, events)| {
            let uncontrollable =
                events.iter().copied().filter(|&event| !problem.is_controllable(Some(event)));
            (observation, uncontrollable.collect::<Vec<_>>())
        });
        Self {
            // Without a secret, no rule takes anything from the bound.
            forced: forced.filter(|(_, events)| !events.is_empty() && !secrets.is_empty()).collect(),
            observations,
            hidden: system.moves(|event| !is_visible(event)),
            uncontrollable_hidden: system
                .moves(|event| !is_visible(event) && !problem.is_controllable(event)),
            secrets,
            bound,
            entries: Numbering::default(),
            drafts: IdVec::default(),
            due: VecDeque::new(),
        }
    }

    pub fn estimate(&self, entry: EntryId) -> &Set {
        &self.drafts[entry].estimate
    }

    /// The entry set of the initial state, with its estimate final.
    pub fn start(&mut self, sets: &Sets) -> Result<EntryId> {
        let entry = self.enter(sets.initial()?, None, sets)?;
        self.settle(sets).map(|()| entry)
    }

    /// The same for what `event` leads to from the estimate of `source`, if it can occur there.
    pub fn after(&mut self, source: EntryId, event: EventId, sets: &Sets) -> Result<Option<EntryId>> {
        match self.observations.iter().position(|events| events.contains(&event)) {
            Some(observation) => self.after_seeing(source, observation, sets),
            None => Ok(Some(source)),
        }
    }

    fn after_seeing(&mut self, source: EntryId, observation: usize, sets: &Sets) -> Result<Option<EntryId>> {
        let target = self.follow(source, observation, sets)?;
        self.settle(sets).map(|()| target)
    }

    /// All estimates that can be reached, or `None` if not even the start is allowed.
    pub fn explore(&mut self, sets: &Sets) -> Result<Option<EstimateGraph>> {
        let (mut estimates, mut moves) = (Numbering::<Set, EstimateId>::default(), IdVec::default());
        let mut entries = IdVec::<EstimateId, Vec<EntryId>>::default();
        let mut node = |entry: EntryId, this: &Self, entries: &mut IdVec<_, Vec<_>>| {
            let estimate = Some(this.estimate(entry)).filter(|estimate| !estimate.is_empty())?;
            let node = estimates.number(estimate.clone());
            if node == entries.next_id() {
                entries.push(Vec::new());
            }
            let known = &mut entries[node];
            known.extend((!known.contains(&entry)).then_some(entry));
            Some(node)
        };
        let start = self.start(sets)?;
        if node(start, self, &mut entries).is_none() {
            return Ok(None);
        }
        while let Some(source) = entries.get(moves.next_id()).map(|entries| entries[0]) {
            let mut row = Vec::new();
            for observation in 0..self.observations.len() {
                let target = self.after_seeing(source, observation, sets)?;
                if let Some(target) = target.and_then(|target| node(target, self, &mut entries)) {
                    row.extend(self.observations[observation].iter().map(|&event| (event, target)));
                }
            }
            row.sort_unstable();
            moves.push(row);
        }
        let mut visible = self.observations.concat();
        visible.sort_unstable();
        Ok(Some(EstimateGraph { estimates: estimates.into_values(), moves, entries, visible }))
    }

    /// Takes `lost` from the estimate of `entry`, with all that then has to go.
    pub fn remove(&mut self, entry: EntryId, lost: &Set, sets: &Sets) -> Result<()> {
        let estimate = self.without(&self.entries[entry], self.estimate(entry), lost, sets)?;
        self.drafts[entry].estimate = self.without_leaks(&self.entries[entry], estimate, sets)?;
        // Losses are passed on before anything new is looked at, since they may put it out of reach.
        for affected in self.drafts[entry].dependents.clone().into_iter().chain([entry]) {
            if !std::mem::replace(&mut self.drafts[affected].is_due, true) {
                self.due.push_front(affected);
            }
        }
        Ok(())
    }

    /// If a limit is reached, the next call goes on from there.
    fn settle(&mut self, sets: &Sets) -> Result<()> {
        while let Some(entry) = self.due.pop_front() {
            self.drafts[entry].is_due = false;
            if let Err(reached) = self.review(entry, sets) {
                self.drafts[entry].is_due = true;
                self.due.push_front(entry);
                return Err(reached);
            }
        }
        Ok(())
    }

    /// Looks for states that break rule 3.
    fn review(&mut self, source: EntryId, sets: &Sets) -> Result<()> {
        for position in 0..self.forced.len() {
            let Some(target) = self.follow(source, self.forced[position].0, sets)? else { continue };
            let dependents = &mut self.drafts[target].dependents;
            dependents.extend((!dependents.contains(&source)).then_some(source));
            let refused = sets.difference(&self.entries[target], self.estimate(target))?;
            if refused.is_empty() {
                continue;
            }
            // Under a mask, it may be only controllable events that lead to those states.
            let lost = sets.preimage_on(&refused, &self.forced[position].1)?;
            if sets.meet(&lost, self.estimate(source))? {
                return self.remove(source, &lost, sets);
            }
        }
        Ok(())
    }

    fn follow(&mut self, source: EntryId, observation: usize, sets: &Sets) -> Result<Option<EntryId>> {
        let entry = sets.image_on(self.estimate(source), &self.observations[observation])?;
        if entry.is_empty() {
            return Ok(None);
        }
        let link = self.drafts[source].links.binary_search_by_key(&observation, |link| link.0);
        let target = self.enter(entry, link.ok().map(|at| self.drafts[source].links[at].1), sets)?;
        match link {
            Ok(at) => self.drafts[source].links[at].1 = target,
            Err(at) => self.drafts[source].links.insert(at, (observation, target)),
        }
        Ok(Some(target))
    }

    /// The id of `entry`. If it is new and has split off a `larger` one, its draft starts from that one's.
    fn enter(&mut self, entry: Set, larger: Option<EntryId>, sets: &Sets) -> Result<EntryId> {
        if let Some(known) = self.entries.find(&entry) {
            return Ok(known);
        }
        sets.meter.estimate(1)?;
        let bound = larger.map_or(&self.bound, |larger| self.estimate(larger));
        let estimate =
            self.without_leaks(&entry, sets.closure(&entry, &self.hidden.forward, bound)?, sets)?;
        self.drafts.push(Draft { estimate, links: Vec::new(), dependents: Vec::new(), is_due: true });
        let id = self.entries.number(entry);
        self.due.push_back(id);
        Ok(id)
    }

    /// Keeps rule 4.
    fn without_leaks(&self, entry: &Set, mut estimate: Set, sets: &Sets) -> Result<Set> {
        loop {
            let exposed =
                sets.union_of(self.secrets.iter().map(|secrecy| secrecy.exposed(&estimate, sets)))?;
            if exposed.is_empty() {
                return Ok(estimate);
            }
            estimate = self.without(entry, &estimate, &exposed, sets)?;
        }
    }

    /// Keeps rules 1 and 2.
    fn without(&self, entry: &Set, estimate: &Set, lost: &Set, sets: &Sets) -> Result<Set> {
        let doomed = sets.closure(lost, &self.uncontrollable_hidden.backward, estimate)?;
        sets.closure(entry, &self.hidden.forward, &sets.difference(estimate, &doomed)?)
    }
}

impl EstimateId {
    pub const INITIAL: Self = Self::FIRST;
}
