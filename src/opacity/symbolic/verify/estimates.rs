//! The adversary's estimates one by one, each a set. This suits estimates that are huge, but few.

use super::closed_loop::ClosedLoop;
use crate::limits::Meter;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::monitor::{Classes, Secrecy};
use crate::opacity::symbolic::system::{Moves, Sets};
use crate::opacity::symbolic::{Adversary, Result};
use crate::support::{BreadthFirst, Numbering};
use crate::{Automaton, EventId};

/// After this many estimates, the search asks whether any secret state can be reached at all.
const FEW_ESTIMATES: u32 = 256;

/// A closed loop as one adversary sees it.
pub(super) struct Watch<'a> {
    pub closed_loop: &'a ClosedLoop,
    pub sets: Sets<'a>,
    pub hidden: Moves,
    pub adversary: &'a Adversary,
    pub secrets: Vec<Secrecy>,
    /// Where the runs stay that can happen, and those that the adversary believes in.
    pub bounds: [Set; 2],
}

impl<'a> Watch<'a> {
    pub fn new(
        closed_loop: &'a ClosedLoop,
        adversary: &'a Adversary,
        classes: &[Classes],
        meter: &'a Meter,
    ) -> Result<Self> {
        let ClosedLoop { system, allowed, .. } = closed_loop;
        let sets = system.sets(meter);
        Ok(Self {
            closed_loop,
            hidden: system.moves(|event| !adversary.sees(event)),
            adversary,
            secrets: classes.iter().map(|classes| classes.sets(&sets)).collect::<Result<_>>()?,
            bounds: [allowed.clone(), if adversary.aware { allowed.clone() } else { sets.everything() }],
            sets,
        })
    }

    /// The first estimate, of runs within `bound`.
    pub fn start(&self, bound: &Set) -> Result<Set> {
        self.closed_loop.fixpoint.closure(&self.sets, &self.sets.initial()?, &self.hidden.forward, bound)
    }

    /// The one after `estimate` and any of `events`, which look alike.
    pub fn after(&self, estimate: &Set, events: &[EventId], bound: &Set) -> Result<Set> {
        let entry = self.sets.image_on(estimate, events)?;
        if entry.is_empty() {
            Ok(entry)
        } else {
            self.closed_loop.fixpoint.closure(&self.sets, &entry, &self.hidden.forward, bound)
        }
    }

    /// The first secret that is out, if the plant can be in the `actual` states and is `believed` to be in the others.
    pub fn revealed(&self, [actual, believed]: [&Set; 2]) -> Result<Option<usize>> {
        for (position, Secrecy { secret, public }) in self.secrets.iter().enumerate() {
            if self.sets.meet(actual, secret)? && !self.sets.meet(believed, public)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// A shortest observation that reveals a secret.
    pub fn search(&self, alphabet: &Automaton) -> Result<Option<Vec<EventId>>> {
        let observations = self.adversary.observations(alphabet);
        let mut estimates = Numbering::<[Set; 2]>::default();
        let mut search =
            BreadthFirst::new([estimates.number(self.on_both_sides(|side| self.start(&self.bounds[side]))?)]);
        while let Some(node) = search.next() {
            self.sets.meter.estimate(1)?;
            if node == FEW_ESTIMATES && !self.reaches_secret()? {
                break;
            }
            let sources = estimates[node].clone();
            if self.revealed(sources.each_ref())?.is_some() {
                return Ok(Some(search.path().1.into_iter().map(|(event, _)| event).collect()));
            }
            for events in &observations {
                let targets =
                    self.on_both_sides(|side| self.after(&sources[side], events, &self.bounds[side]))?;
                if !targets[0].is_empty() {
                    search.reach(events[0], estimates.number(targets));
                }
            }
        }
        Ok(None)
    }

    fn reaches_secret(&self) -> Result<bool> {
        let (sets, all) = (&self.sets, self.sets.system.moves(|_| true));
        let reachable =
            self.closed_loop.fixpoint.closure(sets, &sets.initial()?, &all.forward, &self.bounds[0])?;
        sets.meet(&reachable, &sets.union_of(self.secrets.iter().map(|secrecy| Ok(secrecy.secret.clone())))?)
    }

    /// What `compute` gives for the actual runs and for the believed ones, which are often the same.
    pub fn on_both_sides<T: Clone>(&self, compute: impl Fn(usize) -> Result<T>) -> Result<[T; 2]> {
        let actual = compute(0)?;
        let believed = if self.bounds[0] == self.bounds[1] { actual.clone() } else { compute(1)? };
        Ok([actual, believed])
    }
}
