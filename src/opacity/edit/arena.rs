//! The board of the [game](super::game): the adversary's observer, and the ways through it by insertions.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{EditRules, Nearness};
use crate::limits::Meter;
use crate::opacity::explicit::{EstimateGraph, EstimateId, Move, Sets, moves_on, with_sets};
use crate::opacity::observer::observe;
use crate::opacity::{Error, Problem};
use crate::support::{Id, IdVec, Rows, id_type};
use crate::{EventId, StateId};

/// A flag for each estimate.
pub(super) type Estimates = IdVec<EstimateId, bool>;

/// The observer, with the rules for editing.
pub(crate) struct Arena<'a> {
    pub(super) rules: &'a EditRules,
    /// With the sorted states of each estimate, which nothing else needs.
    near: Option<(&'a Nearness, Rows<EstimateId, StateId>)>,
    moves: Rows<EstimateId, Move<EstimateId>>,
    sources: Rows<EstimateId, EstimateId>,
    /// Those that reveal no secret.
    pub(super) safe: Estimates,
}

impl<'a> Arena<'a> {
    pub fn new(
        problem: &Problem,
        rules: &'a EditRules,
        near: Option<&'a Nearness>,
        meter: &Meter,
    ) -> Result<Self, Error> {
        with_sets!(observe(problem, meter)?, |sets| Self::of(sets, rules, near, meter))
    }

    fn of(
        mut sets: impl Sets,
        rules: &'a EditRules,
        near: Option<&'a Nearness>,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let EstimateGraph { estimates, moves } = EstimateGraph::observer(&mut sets, meter)?;
        let states = |&estimate| sets.observed().plant.origins_of(sets.members(estimate));
        let near = near.map(|near| (near, estimates.iter().map(states).collect()));
        let safe = estimates.iter().map(|&estimate| !sets.reveals(estimate)).collect();
        let backward =
            moves.iter().flat_map(|(source, row)| row.iter().map(move |found| (found.target, source)));
        let sources = Rows::grouped(moves.len(), backward);
        Ok(Self { rules, near, moves, sources, safe })
    }

    /// Each observation that can follow `estimate`, with the estimate after it.
    pub(super) fn successors(&self, estimate: EstimateId) -> impl Iterator<Item = (EventId, EstimateId)> {
        self.moves[estimate].iter().map(|found| (found.event.cast(), found.target))
    }

    pub(super) fn predecessors(&self, estimate: EstimateId) -> &[EstimateId] {
        &self.sources[estimate]
    }

    /// The successors that are `allowed`, and whose observations may be inserted.
    pub(super) fn insertions(
        &self,
        estimate: EstimateId,
        allowed: &Estimates,
    ) -> impl Iterator<Item = (EventId, EstimateId)> {
        self.successors(estimate).filter(|&(event, target)| allowed[target] && self.rules.may_insert(event))
    }

    /// The estimate once `shown` has been shown, if the plant could have done that.
    pub(super) fn after(&self, estimate: EstimateId, shown: Option<EventId>) -> Option<EstimateId> {
        let Some(event) = shown else { return Some(estimate) };
        moves_on(&self.moves[estimate], event.into()).first().map(|found| found.target)
    }

    /// Whether each state that the plant may be in is near one that the adversary holds possible.
    pub(super) fn is_useful(&self, truth: EstimateId, shown: EstimateId) -> bool {
        let Some((near, states)) = &self.near else { return true };
        states[truth].iter().all(|&state| near.allows(state, &states[shown]))
    }

    /// The bound on insertions, unless a shortest way between two estimates could never pass it.
    pub(super) fn max_insertions(&self) -> Option<u32> {
        self.rules.max_insertions.filter(|&most| (most as usize) < self.safe.len())
    }
}

id_type! {
    pub(super) struct RegionId;
}

/// The estimates in groups, within which insertions lead anywhere for free.
///
/// Under a bound each estimate is alone. Without one the regions are the strongly connected components, since
/// inserting for ever would otherwise pass for an answer.
pub(super) struct Regions {
    pub of: IdVec<EstimateId, RegionId>,
    pub members: Rows<RegionId, EstimateId>,
    /// Where one more insertion leads.
    pub exits: Rows<RegionId, RegionId>,
}

impl Regions {
    pub fn new(arena: &Arena, allowed: &Estimates) -> Self {
        let targets = |estimate| arena.insertions(estimate, allowed).map(|(_, target)| target);
        let members: Rows<RegionId, EstimateId> = if arena.max_insertions().is_some() {
            allowed.ids().map(|estimate| [estimate]).collect()
        } else {
            let mut graph = DiGraph::<(), ()>::new();
            allowed.ids().for_each(|_| _ = graph.add_node(()));
            for source in allowed.ids() {
                graph.extend_with_edges(targets(source).map(|target| (source.to_u32(), target.to_u32())));
            }
            let estimate = |node: NodeIndex| EstimateId::new(node.index());
            kosaraju_scc(&graph).into_iter().map(|nodes| nodes.into_iter().map(estimate)).collect()
        };
        let mut of: IdVec<_, _> = vec![RegionId::FIRST; allowed.len()].into();
        for (region, estimates) in members.iter() {
            estimates.iter().for_each(|&estimate| of[estimate] = region);
        }
        let exits = |(region, estimates): (RegionId, &[EstimateId])| {
            let reached = estimates.iter().flat_map(|&estimate| targets(estimate)).map(|target| of[target]);
            let mut exits: Vec<_> = reached.filter(|&exit| exit != region).collect();
            exits.sort_unstable();
            exits.dedup();
            exits
        };
        Self { exits: members.iter().map(exits).collect(), of, members }
    }
}
