//! Refinement that splits, on sets: the supremal estimate that a supervisor can allow from an entry set.
//!
//! `allow` is the greatest function such that, for Y = allow(E):
//!
//! 1. every state of Y is reached from E ∩ Y by hidden events inside Y;
//! 2. every uncontrollable hidden event from Y stays in Y;
//! 3. for every uncontrollable visible σ, δ(Y,σ) ⊆ allow(δ(Y,M)), where M has all events that look like σ;
//! 4. Y reveals no secret.
//!
//! Each allow(E) starts as a [draft](super::drafts) that is too large. Rules 1, 2 and 4 are about the draft alone,
//! and hold at all times. For rule 3 a draft is reviewed whenever it has shrunk, or one that it leads to has.

use std::collections::VecDeque;

use hashbrown::HashSet;

use super::drafts::{Drafts, EntryId};
use super::graph::{EstimateGraph, EstimateId};
use crate::EventId;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::monitor::Secrecy;
use crate::opacity::symbolic::system::{Sets, System};
use crate::opacity::symbolic::{Problem, Result};
use crate::support::{IdVec, Numbering};

pub(super) struct Solver {
    /// The events behind each observation.
    observations: Vec<Vec<EventId>>,
    /// The observations that rule 3 is about, each with its uncontrollable events.
    forced: Vec<(usize, Vec<EventId>)>,
    drafts: Drafts,
    reviews: IdVec<EntryId, Review>,
    due: VecDeque<EntryId>,
}

struct Review {
    /// Where each observation led when it was last followed.
    links: Vec<(usize, EntryId)>,
    /// The drafts that have led here by an uncontrollable event.
    dependents: Vec<EntryId>,
    is_due: bool,
}

/// The estimates of a supervisor, nearest first, and the entry sets that give each.
pub(super) type Explored = (EstimateGraph, IdVec<EstimateId, Vec<EntryId>>);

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
            drafts: Drafts::new(system, problem, is_visible, secrets, None, bound),
            reviews: IdVec::default(),
            due: VecDeque::new(),
        }
    }

    pub fn estimate(&self, entry: EntryId) -> &Set {
        self.drafts.draft(entry)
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
    pub fn explore(&mut self, sets: &Sets) -> Result<Option<Explored>> {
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
        Ok(Some((
            EstimateGraph { estimates: estimates.into_values(), moves, passing: Vec::new(), visible },
            entries,
        )))
    }

    /// Takes `lost` from the estimate of `entry`, with all that then has to go.
    pub fn remove(&mut self, entry: EntryId, lost: &Set, sets: &Sets) -> Result<()> {
        self.drafts.remove(entry, lost, sets)?;
        // Losses are passed on before anything new is looked at, since they may put it out of reach.
        for affected in self.reviews[entry].dependents.clone().into_iter().chain([entry]) {
            if !std::mem::replace(&mut self.reviews[affected].is_due, true) {
                self.due.push_front(affected);
            }
        }
        Ok(())
    }

    /// If a limit is reached, the next call goes on from there.
    fn settle(&mut self, sets: &Sets) -> Result<()> {
        while let Some(entry) = self.due.pop_front() {
            self.reviews[entry].is_due = false;
            if let Err(reached) = self.review(entry, sets) {
                self.reviews[entry].is_due = true;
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
            let dependents = &mut self.reviews[target].dependents;
            dependents.extend((!dependents.contains(&source)).then_some(source));
            let refused = self.drafts.refused(target, sets)?;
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
        let link = self.reviews[source].links.binary_search_by_key(&observation, |link| link.0);
        let target = self.enter(entry, link.ok().map(|at| self.reviews[source].links[at].1), sets)?;
        match link {
            Ok(at) => self.reviews[source].links[at].1 = target,
            Err(at) => self.reviews[source].links.insert(at, (observation, target)),
        }
        Ok(Some(target))
    }

    /// Like [`Drafts::enter`]. A new draft is due for a review.
    fn enter(&mut self, entry: Set, larger: Option<EntryId>, sets: &Sets) -> Result<EntryId> {
        let id = self.drafts.enter(entry, larger, sets)?;
        if id == self.reviews.next_id() {
            self.reviews.push(Review { links: Vec::new(), dependents: Vec::new(), is_due: true });
            self.due.push_back(id);
        }
        Ok(id)
    }
}
