//! Refinement that splits: the supremal estimate that a supervisor can allow from an entry set.
//!
//! An *entry set* E holds the states that the events of one observation lead to, before any hidden step: the
//! condensed estimate of Dubreil, Darondeau and Marchand, 2010, *Supervisory Control for Opacity*.
//! `allow` is the greatest function such that, for Y = allow(E):
//!
//! 1. every state of Y is reached from E ∩ Y by hidden events inside Y;
//! 2. every uncontrollable hidden event from Y stays in Y;
//! 3. for every uncontrollable visible σ, δ(Y,σ) ⊆ allow(δ(Y,M)), where M has all events that look like σ;
//! 4. Y reveals no secret and holds no forbidden state.
//!
//! Each allow(E) starts as a [draft](super::draft), the unobservable reach of E, and loses the states
//! that break a rule. This file has rule 3, which links drafts. When Y shrinks, δ(Y,M) becomes a
//! different entry set: that is where one estimate splits in two.
//! Controllable visible events put no condition on Y, so nothing behind them is explored here.
//!
//! Refining estimates in place is due to Moulton et al., 2022, *Using Subobservers to Synthesize
//! Opacity-Enforcing Supervisors*.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::agenda::{Agenda, Task};
use super::draft::{DraftId, Drafts};
use super::{EMPTY, Follow, Label, Move, ObservedPlant, SetId, Sets, State};
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, id_type, load};

id_type! {
    /// A [`Link`] of the search under way.
    pub(super) struct LinkId;
}

id_type! {
    /// An [`Incoming`] of the search under way.
    struct IncomingId;
}

/// What is known of allow(E).
#[derive(Clone, Copy)]
enum Known {
    Nothing,
    AtMost(SetId),
    Draft(DraftId),
    Exactly(SetId),
}

/// The links from and to a draft.
struct Node {
    /// The links that leave it, by event.
    links: Range<LinkId>,
    /// The head of the list of links that lead to it.
    incoming: Option<IncomingId>,
    review_due: bool,
}

/// An observation that can be made in a draft, and that an uncontrollable event gives.
#[derive(Clone, Copy)]
struct Link {
    source: DraftId,
    event: Label,
    /// Where it leads. While the link is stale this is a superset, which is safe to act on:
    /// E' ⊆ E implies allow(E') ⊆ allow(E).
    entry: SetId,
    stale: bool,
}

/// An item in the list of the links that lead, or once led, to a draft.
#[derive(Clone, Copy)]
struct Incoming {
    link: LinkId,
    previous: Option<IncomingId>,
}

/// Computes `allow` on demand, and remembers it.
pub(crate) struct Solver<S> {
    pub sets: S,
    observed: Arc<ObservedPlant>,
    has_forbidden: bool,
    known: IdVec<SetId, Known>,
    drafts: Drafts,
    nodes: IdVec<DraftId, Node>,
    links: IdVec<LinkId, Link>,
    incoming: IdVec<IncomingId, Incoming>,
    /// The drafts that have no links yet. They are linked before any split is made: a removal
    /// propagates along an existing link without a new set being built, and may make the split needless.
    unlinked: VecDeque<DraftId>,
    agenda: Agenda,
    successors: Vec<Move<SetId>>,
}

impl<S: Sets> Solver<S> {
    pub fn new(sets: S) -> Self {
        let observed = Arc::clone(sets.observed());
        Self {
            sets,
            has_forbidden: observed.plant.forbidden.contains(&true),
            known: vec![Known::Exactly(EMPTY)].into(),
            drafts: Drafts::new(&observed),
            nodes: IdVec::default(),
            links: IdVec::default(),
            incoming: IdVec::default(),
            unlinked: VecDeque::new(),
            agenda: Agenda::default(),
            successors: Vec::new(),
            observed,
        }
    }

    /// Frees all but the sets.
    pub fn into_sets(self) -> S {
        self.sets
    }

    /// The estimate that the most permissive supervisor allows from `entry`, which may be empty.
    #[inline]
    pub fn allow(&mut self, entry: SetId, meter: &Meter) -> Result<SetId, LimitReached> {
        match self.known(entry) {
            Known::Exactly(estimate) => Ok(estimate),
            // A search that was cut short leaves bounds, from which the next can start.
            _ => self.solve(entry, meter).inspect_err(|_| self.close_drafts(Known::AtMost)),
        }
    }

    /// Replaces the entry set that each of `links` leads to by the estimate that is allowed from it.
    pub fn allow_all(&mut self, links: &mut [Move<SetId>], meter: &Meter) -> Result<(), LimitReached> {
        if links.len() > 1 {
            let is_open = |&entry: &SetId| !matches!(self.known(entry), Known::Exactly(_));
            let entries = links.iter().map(|link| link.target);
            load(entries.clone().map(|entry| is_open(&entry).into()));
            let mut reaches: Vec<SetId> = entries.filter(is_open).collect();
            self.sets.unobservable_reach_of_all(&mut reaches);
            self.sets.load_moves(&reaches);
        }
        links
            .iter_mut()
            .try_for_each(|link| self.allow(link.target, meter).map(|estimate| link.target = estimate))
    }

    /// Lowers each estimate allowed so far to what `keep` leaves of it, and applies the rules again.
    /// This is how a further rule joins the same fixpoint.
    pub fn restrict(&mut self, mut keep: impl FnMut(SetId) -> SetId) {
        self.close_drafts(Known::AtMost);
        for known in self.known.iter_mut() {
            match *known {
                Known::Exactly(estimate) if estimate != EMPTY => *known = Known::AtMost(keep(estimate)),
                _ => {}
            }
        }
    }

    /// Starts from what `earlier` knows of a plant with the same states and other moves. An answer still stands
    /// unless its entry set has a state that `is_affected`, and is then an upper bound if all its states `can_only_lose`.
    pub fn resume(
        &mut self,
        earlier: &Self,
        is_affected: impl Fn(State) -> bool,
        can_only_lose: impl Fn(State) -> bool,
        meter: &Meter,
    ) -> Result<(), LimitReached> {
        for (entry, &known) in earlier.known.entries() {
            let (Known::Exactly(estimate) | Known::AtMost(estimate)) = known else { continue };
            let stands = !earlier.sets.members(entry).any(&is_affected);
            if stands || earlier.sets.members(entry).all(&can_only_lose) {
                meter.work(earlier.sets.size(entry) + earlier.sets.size(estimate))?;
                let [entry, estimate] = [entry, estimate]
                    .map(|set| self.sets.intern(&earlier.sets.members(set).collect::<Vec<_>>()));
                *self.known.slot(entry, Known::Nothing) = match known {
                    Known::Exactly(_) if stands => Known::Exactly(estimate),
                    _ => Known::AtMost(estimate),
                };
            }
        }
        Ok(())
    }

    fn solve(&mut self, entry: SetId, meter: &Meter) -> Result<SetId, LimitReached> {
        if let Known::Draft(root) = self.open(entry, Known::Nothing, meter)? {
            loop {
                while let Some((draft, state)) = self.drafts.next_removal(&self.sets) {
                    self.propagate(draft, state);
                    meter.charge(1);
                }
                if self.drafts.size(root) == 0 && !(self.unlinked.is_empty() && self.agenda.is_empty()) {
                    // The answer is certain. The other drafts can wait until one is asked for.
                    return Ok(EMPTY);
                }
                // A quick review may empty a draft, so that nothing behind its links needs exploring.
                if let Some(draft) = self.unlinked.pop_front_if(|_| !self.agenda.has_quick_review()) {
                    self.link(draft, meter)?;
                } else if let Some(task) = self.agenda.pop() {
                    self.perform(task, meter)?;
                } else {
                    break;
                }
            }
            self.close_drafts(Known::Exactly);
        }
        self.allow(entry, meter)
    }

    fn known(&self, entry: SetId) -> Known {
        self.known.get(entry).copied().unwrap_or(Known::Nothing)
    }

    /// Makes sure that `entry` has a draft or an answer. `superset` is what is known of a larger
    /// entry set: a split estimate starts from the one that it replaces.
    fn open(&mut self, entry: SetId, superset: Known, meter: &Meter) -> Result<Known, LimitReached> {
        let before = self.known(entry);
        if let Known::Draft(_) | Known::Exactly(_) = before {
            return Ok(before);
        }
        let reach = self.sets.unobservable_reach(entry);
        meter.estimate(self.sets.size(reach))?;
        let (is_linked, reveals) = (self.sets.has_uncontrollable_successor(reach), self.sets.reveals(reach));
        if !is_linked
            && !reveals
            && !self.has_forbidden
            && matches!([before, superset], [Known::Nothing, Known::Nothing])
        {
            // No rule can take anything away.
            *self.known.slot(entry, Known::Nothing) = Known::Exactly(reach);
            return Ok(Known::Exactly(reach));
        }
        let draft = self.drafts.open(&self.sets, entry, reach);
        self.nodes.push(Node { links: LinkId::FIRST..LinkId::FIRST, incoming: None, review_due: false });
        *self.known.slot(entry, Known::Nothing) = Known::Draft(draft);

        for bound in [before, superset].into_iter().filter(|bound| !matches!(bound, Known::Nothing)) {
            self.drafts
                .remove_where(&self.sets, draft, |drafts, state| !may_hold(bound, state, drafts, &self.sets));
        }
        if self.has_forbidden {
            self.drafts.remove_where(&self.sets, draft, |_, state| self.observed.plant.forbidden[state]);
        }
        if reveals {
            self.drafts.review(&self.sets, draft);
        }
        if is_linked && self.drafts.size(draft) > 0 {
            self.unlinked.push_back(draft);
        }
        Ok(Known::Draft(draft))
    }

    fn perform(&mut self, task: Task, meter: &Meter) -> Result<(), LimitReached> {
        match task {
            Task::Review { draft } if self.drafts.size(draft) == 0 => Ok(()),
            Task::Review { draft } => {
                self.nodes[draft].review_due = false;
                self.drafts.review(&self.sets, draft);
                meter.work(self.drafts.size(draft))
            }
            Task::Split { link } => self.split(link, meter),
        }
    }

    /// Gives `draft` a link for each uncontrollable visible event that can occur in it.
    fn link(&mut self, draft: DraftId, meter: &Meter) -> Result<(), LimitReached> {
        let estimate = self.drafts.snapshot(&mut self.sets, draft);
        meter.work(self.drafts.size(draft))?;
        self.sets.successors(estimate, Follow::UncontrollableEntries, &mut self.successors);
        let first = self.links.len();
        let link = |Move { event, target }| Link { source: draft, event, entry: target, stale: false };
        self.links.extend(self.successors.drain(..).map(link));
        let links = first..self.links.len();
        self.nodes[draft].links = LinkId::new(links.start)..LinkId::new(links.end);
        LinkId::range(links).try_for_each(|link| self.attach(link, Known::Nothing, meter))
    }

    /// Points a stale link at the entry set that its event leads to now.
    fn split(&mut self, link: LinkId, meter: &Meter) -> Result<(), LimitReached> {
        let Link { source, event, entry: old, .. } = self.links[link];
        if self.drafts.size(source) == 0 {
            return Ok(());
        }
        let still_entered = |&state: &State| self.drafts.enters(&self.sets, source, event, state);
        let states: Vec<State> = self.sets.members(old).filter(still_entered).collect();
        let entry = self.sets.intern(&states);
        self.links[link] = Link { source, event, entry, stale: false };
        if entry != old {
            self.attach(link, self.known(old), meter)?;
        }
        meter.work(self.sets.size(old))
    }

    /// Applies rule 3 to `link`, now and whenever its target shrinks.
    fn attach(&mut self, link: LinkId, superset: Known, meter: &Meter) -> Result<(), LimitReached> {
        let Link { source, event, entry, .. } = self.links[link];
        let target = self.open(entry, superset, meter)?;
        let all_allowed = match target {
            Known::Draft(draft) => {
                let previous = self.nodes[draft].incoming.replace(self.incoming.next_id());
                self.incoming.push(Incoming { link, previous });
                self.drafts.is_whole(draft)
            }
            Known::Exactly(estimate) => self.sets.is_subset(entry, estimate),
            Known::Nothing | Known::AtMost(_) => false,
        };
        if !all_allowed {
            for state in self.sets.members(entry) {
                if !may_hold(target, state, &self.drafts, &self.sets) {
                    self.drafts.remove_sources(&self.sets, source, event, state);
                }
            }
        }
        Ok(())
    }

    /// Applies rule 3 to the links into `draft`, which has lost `state`, and schedules further tasks.
    fn propagate(&mut self, draft: DraftId, state: State) {
        let entry = self.drafts.entry(draft);
        let mut next = self.nodes[draft].incoming.filter(|_| self.sets.contains(entry, state));
        while let Some(Incoming { link, previous }) = next.map(|incoming| self.incoming[incoming]) {
            let link = self.links[link];
            if link.entry == entry {
                self.drafts.remove_sources(&self.sets, link.source, link.event, state);
            }
            next = previous;
        }

        let size = self.drafts.size(draft);
        if size == 0 {
            return;
        }
        if !std::mem::replace(&mut self.nodes[draft].review_due, true) {
            self.agenda.push(Task::Review { draft }, size);
        }
        for position in 0..self.observed.plant.moves[state].len() {
            self.mark_stale(draft, self.observed.plant.moves[state][position].event);
        }
    }

    /// Notes that `event`, if `draft` has a link for it, may now lead to fewer states.
    fn mark_stale(&mut self, draft: DraftId, event: Label) {
        let Some(event) = self.observed.visible.observation(event) else { return };
        let links = self.nodes[draft].links.clone();
        let first = links.start.index();
        let Ok(found) = self.links.slice(links).binary_search_by_key(&event, |link| link.event) else {
            return;
        };
        let link = LinkId::new(first + found);
        if !std::mem::replace(&mut self.links[link].stale, true) {
            let entered = self.sets.members(self.links[link].entry);
            let cost = entered.map(|state| self.drafts.cost_of_sources(draft, event, state)).sum();
            self.agenda.push(Task::Split { link }, cost);
        }
    }

    /// Records what each draft holds, and frees all that the search needed meanwhile.
    fn close_drafts(&mut self, record: impl Fn(SetId) -> Known) {
        for draft in self.nodes.ids() {
            self.known[self.drafts.entry(draft)] = record(self.drafts.snapshot(&mut self.sets, draft));
        }
        self.drafts.clear();
        self.nodes.clear();
        self.links.clear();
        self.incoming.clear();
        self.unlinked.clear();
        self.agenda.clear();
    }
}

/// Whether `known` leaves it possible that `state` is allowed.
fn may_hold(known: Known, state: State, drafts: &Drafts, sets: &impl Sets) -> bool {
    match known {
        Known::Nothing => true,
        Known::AtMost(estimate) | Known::Exactly(estimate) => sets.contains(estimate, state),
        Known::Draft(draft) => drafts.holds(sets, draft, state),
    }
}
