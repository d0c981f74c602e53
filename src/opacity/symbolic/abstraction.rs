//! A system beside the one that the subset construction makes of each of its factors.
//!
//! If no event that is missed is shared, the observer of a network is the network of the observers:
//! each estimate is the product of the factors' own.

use super::Result;
use super::diagram::{Algebra, Set};
use super::factor::{Factor, Subsets};
use super::system::{Pairs, System};
use crate::limits::Meter;
use crate::support::Id;
use crate::{Automaton, EventId, StateId};

type Meanings = Vec<Vec<Vec<StateId>>>;

pub(super) struct Abstraction {
    pub concrete: System,
    /// Deterministic, with the same levels.
    pub observer: System,
    /// By level: the members of each subset, and the subsets that hold each state. `None` if the two
    /// systems have the same states.
    translations: Option<[Meanings; 2]>,
}

impl Abstraction {
    /// `subsets` are those of the factors of `concrete`.
    pub fn new(concrete: System, subsets: Vec<Subsets>, alphabet: &Automaton) -> Self {
        let (factors, members): (Vec<Factor>, Meanings) =
            subsets.into_iter().map(|subsets| (subsets.factor, subsets.members)).unzip();
        let invert = |(factor, members): (&Factor, &Vec<Vec<StateId>>)| {
            let mut holders = vec![Vec::new(); factor.size()];
            for (subset, members) in StateId::range(0..members.len()).zip(members) {
                members.iter().for_each(|member| holders[member.index()].push(subset));
            }
            holders
        };
        let holders: Meanings = concrete.factors.iter().zip(&members).map(invert).collect();
        let is_identity =
            |level: &Vec<Vec<StateId>>| level.iter().enumerate().all(|(at, row)| *row == [StateId::new(at)]);
        let differs = !members.iter().chain(&holders).all(is_identity);
        let observer = System::new(concrete.space.store(), factors, alphabet);
        Self { concrete, observer, translations: differs.then_some([members, holders]) }
    }

    /// The same, with `factor` at `level` in both systems, and with these [variants](System::with_variants).
    pub fn with_factor(
        &self,
        level: usize,
        factor: &Factor,
        alphabet: &Automaton,
        variants: &[(EventId, usize, Pairs)],
    ) -> Self {
        let replace = |system: &System| {
            let mut factors = system.factors.clone();
            factors[level] = factor.clone();
            System::with_variants(system.space.store(), factors, alphabet, variants)
        };
        let mut translations = self.translations.clone();
        for meanings in translations.iter_mut().flatten() {
            meanings[level] = factor.automaton.states().map(|state| vec![state]).collect();
        }
        Self { concrete: replace(&self.concrete), observer: replace(&self.observer), translations }
    }

    /// Whether the two systems have the same states.
    pub fn is_trivial(&self) -> bool {
        self.translations.is_none()
    }

    /// The observer's states that have a member in `set`.
    pub fn meeting(&self, set: &Set, meter: &Meter) -> Result<Set> {
        let Some([members, _]) = &self.translations else { return Ok(set.clone()) };
        Algebra::new(&self.observer.space, meter).translate(set, &self.concrete.space, members)
    }

    /// The members of the observer's states in `set`.
    pub fn members(&self, set: &Set, meter: &Meter) -> Result<Set> {
        let Some([_, holders]) = &self.translations else { return Ok(set.clone()) };
        Algebra::new(&self.concrete.space, meter).translate(set, &self.observer.space, holders)
    }
}
