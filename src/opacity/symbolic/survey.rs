//! Questions about the uncontrolled plant, which come before any answer about opacity.

use super::diagram::{Set, Store, Tuple};
use super::factor::Factor;
use super::monitor::{Classes, add_monitor};
use super::order::arrange;
use super::system::{Sets, System};
use super::{Problem, Result, Secret, SecretId, StateNotion};
use crate::limits::Meter;
use crate::opacity::Error;
use crate::support::Count;

#[derive(Clone)]
pub(crate) struct ProductSize {
    pub states: Count,
    pub transitions: Count,
}

pub(crate) struct Survey<'a> {
    problem: &'a Problem,
    meter: &'a Meter,
}

impl<'a> Survey<'a> {
    pub fn new(problem: &'a Problem, meter: &'a Meter) -> Self {
        Self { problem, meter }
    }

    /// The size of the plant's product, and then that of its product with the specifications if it has any.
    pub fn product_sizes(&self) -> Result<Vec<ProductSize>> {
        let specifications =
            Some(self.problem.specification_factors(self.meter)?).filter(|all| !all.is_empty());
        let size = |specifications: Vec<Factor>| {
            let system = self.system([self.problem.plant_factors(), specifications].concat());
            let sets = system.sets(self.meter);
            let states = reachable(&sets)?;
            let transitions = sets.count_moves([[&states, &states]], &system.moves(|_| true).forward)?;
            Ok(ProductSize { states: sets.count(&states)?, transitions })
        };
        [Vec::new()].into_iter().chain(specifications).map(size).collect()
    }

    /// A reachable state that is given as both secret and public.
    pub fn contradiction(&self) -> Result<Option<Tuple>> {
        for (_, secret) in self.problem.secrets() {
            let Secret::States { secret, public: Some(public), .. } = secret else { continue };
            let system = self.system(self.problem.plant_factors());
            let sets = system.sets(self.meter);
            let [secret, public] =
                [secret, public].map(|set| sets.satisfying(&self.problem.plant.condition(set)));
            let both = sets.intersection(&secret?, &public?)?;
            if !both.is_empty()
                && let Some(tuple) = sets.first(&sets.intersection(&both, &reachable(&sets)?)?)?
            {
                return Ok(Some(system.plant_state(tuple)));
            }
        }
        Ok(None)
    }

    /// The secrets that no run has.
    pub fn empty_secrets(&self) -> Result<Vec<SecretId>, Error> {
        let mut empty = Vec::new();
        for (place, secret) in self.problem.secrets() {
            let mut factors = self.problem.plant_factors();
            let classes = match secret {
                Secret::States { secret, .. } => Classes::Conditions {
                    secret: self.problem.plant.condition(secret).into_owned(),
                    public: None,
                },
                Secret::Language { .. } | Secret::Pairs { .. } => {
                    let adversary = &self.problem.adversaries[place[0]];
                    add_monitor(&mut factors, secret, adversary, self.problem, self.meter)?.remove(0)
                }
            };
            let system = self.system(factors);
            let sets = system.sets(self.meter);
            let is_about_start = secret.is_under(StateNotion::InitialState);
            let possible = if is_about_start { sets.initial()? } else { reachable(&sets)? };
            empty.extend((!sets.meet(&possible, &classes.sets(&sets)?.secret)?).then_some(place));
        }
        Ok(empty)
    }

    fn system(&self, factors: Vec<Factor>) -> System {
        let alphabet = self.problem.alphabet();
        System::new(&Store::new(), arrange(factors, alphabet), alphabet)
    }
}

fn reachable(sets: &Sets) -> Result<Set> {
    sets.closure(&sets.initial()?, &sets.system.moves(|_| true).forward, &sets.unrefused(|_| true)?)
}
