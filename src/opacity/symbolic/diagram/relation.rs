//! Relations that act on each level on its own, as the events of a network do.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Tuple;
use crate::StateId;
use crate::support::{Id, Numbering, id_type};

id_type! {
    /// One of the [`Relations`] of a space.
    pub(in super::super) struct RelationId;
}

/// A relation on one level, and what goes with it on the levels below. Levels that it skips stay as they are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in super::super) struct Relation {
    pub level: usize,
    /// Source and target, sorted.
    pub pairs: Vec<(StateId, StateId)>,
    pub below: RelationId,
}

impl Relation {
    pub(super) fn targets(&self, source: StateId) -> impl Iterator<Item = StateId> {
        let first = self.pairs.partition_point(|pair| pair.0 < source);
        self.pairs[first..].iter().take_while(move |pair| pair.0 == source).map(|pair| pair.1)
    }
}

/// Equal relations have equal ids, so two that end alike share their work on the lower levels.
pub(in super::super) struct Relations(Numbering<Relation, RelationId>);

impl Relations {
    /// Relates each tuple to itself. Its level is past all others.
    pub const IDENTITY: RelationId = RelationId::FIRST;

    pub fn new() -> Self {
        let mut relations = Numbering::default();
        relations.number(Relation { level: usize::MAX, pairs: Vec::new(), below: Self::IDENTITY });
        Self(relations)
    }

    /// The product of relations on single levels, which come in ascending order.
    pub fn product(
        &mut self,
        parts: impl DoubleEndedIterator<Item = (usize, Vec<(StateId, StateId)>)>,
    ) -> RelationId {
        parts.rev().fold(Self::IDENTITY, |below, (level, mut pairs)| {
            pairs.sort_unstable();
            self.0.number(Relation { level, pairs, below })
        })
    }

    #[inline]
    pub fn get(&self, relation: RelationId) -> &Relation {
        &self.0[relation]
    }

    /// The tuples that `relation` leads to from `tuple`.
    pub fn successors(&self, relation: RelationId, tuple: &[StateId]) -> Vec<Tuple> {
        let parts = || std::iter::successors(Some(self.get(relation)), |part| Some(self.get(part.below)));
        let parts = || parts().take_while(|part| part.level < tuple.len());
        if parts().any(|part| part.targets(tuple[part.level]).next().is_none()) {
            return Vec::new();
        }
        parts().fold(vec![tuple.to_vec()], |tuples, part| {
            let with = |tuple: &Tuple, target| {
                let mut tuple = tuple.clone();
                tuple[part.level] = target;
                tuple
            };
            tuples
                .iter()
                .flat_map(|tuple| part.targets(tuple[part.level]).map(move |target| with(tuple, target)))
                .collect()
        })
    }
}

/// A number for an operand of remembered calls. No other has it, and it is not 0.
pub(super) fn fresh_id() -> u32 {
    static NEXT_ID: AtomicU32 = AtomicU32::new(1);
    NEXT_ID.fetch_add(1, Relaxed)
}

/// Several relations taken together, filed under the first level that each acts on.
pub(in super::super) struct Union {
    pub(super) id: u32,
    /// For each level, the moves that start there: source, target, and what goes with them below. Sorted.
    moves: Vec<Vec<(StateId, StateId, RelationId)>>,
    /// How many of the relations are the identity.
    pub(super) identities: usize,
}

impl Union {
    pub fn new(relations: &Relations, members: impl IntoIterator<Item = RelationId>) -> Self {
        let mut union = Self { id: fresh_id(), moves: Vec::new(), identities: 0 };
        for member in members {
            let Relation { level, pairs, below } = relations.get(member);
            if member == Relations::IDENTITY {
                union.identities += 1;
                continue;
            }
            union.moves.resize(union.moves.len().max(level + 1), Vec::new());
            union.moves[*level].extend(pairs.iter().map(|&(source, target)| (source, target, *below)));
        }
        union.moves.iter_mut().for_each(|moves| moves.sort_unstable());
        union
    }

    /// The first level from which on no relation starts.
    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.moves.len()
    }

    #[inline]
    pub(super) fn moves_at(&self, level: usize) -> &[(StateId, StateId, RelationId)] {
        self.moves.get(level).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub(super) fn moves_from(&self, level: usize, source: StateId) -> &[(StateId, StateId, RelationId)] {
        let moves = self.moves_at(level);
        let rest = &moves[moves.partition_point(|found| found.0 < source)..];
        &rest[..rest.partition_point(|found| found.0 == source)]
    }
}
