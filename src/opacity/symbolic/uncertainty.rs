//! The levels of a system that an adversary can be unsure of, and the *boxes* that its estimates come in.
//!
//! With q for the states of those levels and x for the states of the others, an estimate is {x} × D, and D is its
//! *shape*. A box X × D stands for one estimate for each x in X.

use super::diagram::{Levels, Set};
use super::factor::Factor;
use super::system::{Moves, Sets, System, local_moves};
use super::{Adversary, Result};
use crate::{Automaton, EventId, StateId};

pub(super) struct Uncertainty {
    pub uncertain: Levels,
    pub known: Levels,
    /// The events behind each observation that is *near*: it moves or tests an uncertain level.
    pub near: Vec<Vec<EventId>>,
    /// The other visible events, in order.
    pub far: Vec<EventId>,
}

/// Whether `factor` is moved by an event that `adversary` misses, or in different ways by events that look alike.
/// To test a hidden event is not enough.
pub(super) fn is_moved_unseen(factor: &Factor, adversary: &Adversary, alphabet: &Automaton) -> bool {
    let moves = local_moves(factor, alphabet);
    moves.iter().any(|(&event, pairs)| match event {
        None => false,
        Some(event) if adversary.sees(Some(event)) => {
            adversary.look_alikes(event).into_iter().any(|other| moves.get(&Some(other)) != Some(pairs))
        }
        Some(_) => pairs.iter().any(|&(source, target)| source != target && Some(target) != factor.refusal),
    })
}

impl Uncertainty {
    /// The levels that are [moved unseen](is_moved_unseen) are uncertain, and so are those that have a `choice`.
    pub fn new(
        system: &System,
        adversary: &Adversary,
        alphabet: &Automaton,
        has_choice: impl Fn(&Factor) -> bool,
    ) -> Self {
        let is_uncertain = |factor| has_choice(factor) || is_moved_unseen(factor, adversary, alphabet);
        let (uncertain, known): (Vec<_>, Vec<_>) =
            (0..system.factors.len()).partition(|&level| is_uncertain(&system.factors[level]));
        let mut is_near = vec![false; alphabet.events().len()];
        let events =
            uncertain.iter().flat_map(|&level| local_moves(&system.factors[level], alphabet).into_keys());
        events.flatten().for_each(|event| is_near[event.index()] = true);
        let (near, far): (Vec<_>, Vec<_>) = adversary
            .observations(alphabet)
            .into_iter()
            .partition(|events| events.iter().any(|event| is_near[event.index()]));
        let mut far = far.concat();
        far.sort_unstable();
        Self { uncertain: Levels::new(uncertain), known: Levels::new(known), near, far }
    }

    pub fn is_far(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.far.binary_search(&event).is_ok())
    }

    pub fn far_moves(&self, system: &System) -> Moves {
        system.moves(|event| self.is_far(event))
    }

    /// The largest box of `set` that has `tuple`, as its X and its D.
    pub fn box_around(&self, set: &Set, tuple: &[StateId], sets: &Sets) -> Result<[Set; 2]> {
        let shape = sets.cofactor(set, &self.known, |level| tuple[level])?;
        let differences = sets.union(&sets.difference(set, &shape)?, &sets.difference(&shape, set)?)?;
        Ok([sets.complement(&sets.forget(&differences, &self.uncertain)?)?, shape])
    }
}
