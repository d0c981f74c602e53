//! The estimates of a supervisor, and the events between them.

use crate::model::names::StateNames;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::system::Sets;
use crate::support::{Id, IdVec, id_type};
use crate::{Automaton, Builder, EventId, StateId};

id_type! {
    /// A node of an [`EstimateGraph`].
    pub(super) struct EstimateId;
}

impl EstimateId {
    pub const INITIAL: Self = Self::FIRST;
}

/// A node is one estimate, or a [box](crate::opacity::symbolic::uncertainty) of them. Between boxes an event can have
/// several moves. It takes the one whose target has the state that it leads to, and at most one has.
pub(super) struct EstimateGraph {
    pub estimates: IdVec<EstimateId, Set>,
    /// By event. The nodes that have a row come first, and the others are *passing*.
    pub moves: IdVec<EstimateId, Vec<(EventId, EstimateId)>>,
    /// For each passing node, the one that it is left for at once. It stands for a part of that one, on a move
    /// that must not reach the rest.
    pub passing: Vec<EstimateId>,
    /// The events that lead from node to node, in order.
    pub visible: Vec<EventId>,
}

impl EstimateGraph {
    pub fn is_visible(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.visible.binary_search(&event).is_ok())
    }

    /// The sets of the nodes that are not passing.
    pub fn lasting(&self) -> &[Set] {
        self.estimates.slice(EstimateId::FIRST..self.moves.next_id())
    }

    /// Where `event` can lead from `source`.
    pub fn targets(&self, source: EstimateId, event: EventId) -> impl Iterator<Item = EstimateId> {
        let moves = &self.moves[source];
        let moves = moves[moves.partition_point(|found| found.0 < event)..]
            .iter()
            .take_while(move |found| found.0 == event);
        moves.map(|found| found.1).chain((!self.is_visible(Some(event))).then_some(source))
    }

    /// The states that `event` may lead to from `source`.
    pub fn allowed_after(&self, source: EstimateId, event: EventId, sets: &Sets) -> Result<Set> {
        sets.union_of(self.targets(source, event).map(|target| Ok(self.estimates[target].clone())))
    }

    /// The node after `event` has led from `source` to `tuple`, unless that is disabled.
    pub fn after(
        &self,
        source: EstimateId,
        event: EventId,
        tuple: &[StateId],
        sets: &Sets,
    ) -> Option<EstimateId> {
        let target =
            self.targets(source, event).find(|&target| sets.contains(&self.estimates[target], tuple))?;
        Some(self.settled(target))
    }

    /// `node`, or the one that it is left for if it is passing.
    pub fn settled(&self, node: EstimateId) -> EstimateId {
        node.index().checked_sub(self.moves.len()).map_or(node, |at| self.passing[at])
    }

    /// With only those of its events that pass `is_kept`. A passing node is left by ε.
    pub fn automaton(&self, alphabet: &Automaton, is_kept: impl Fn(EventId) -> bool) -> Automaton {
        let (mut builder, mut own_ids) = (Builder::new(), vec![None; alphabet.events().len()]);
        for &event in self.visible.iter().filter(|&&event| is_kept(event)) {
            own_ids[event.index()] = Some(builder.copy_event(alphabet.event(event)));
        }
        builder.add_unnamed_states(self.estimates.len(), self.moves.iter().map(Vec::len).sum());
        builder.set_initial(EstimateId::INITIAL.cast(), true);
        for (source, moves) in self.moves.entries() {
            for (own, target) in
                moves.iter().filter_map(|&(event, target)| Some((own_ids[event.index()]?, target)))
            {
                builder.transition(source.cast(), Some(own), target.cast());
            }
        }
        for (source, target) in self.estimates.ids().skip(self.moves.len()).zip(&self.passing) {
            builder.transition(source.cast(), None, target.cast());
        }
        builder.build_named(StateNames::numbers())
    }
}
