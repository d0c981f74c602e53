//! The problem that every engine takes: a network, its adversaries, and what else is required.
//!
//! Events go by their ids in the network's alphabet, and components by their positions.

mod adversary;
mod alteration;
mod parts;
mod plant;

use serde::{Deserialize, Serialize};

pub(crate) use self::adversary::{Adversary, Secret, StateNotion};
pub(crate) use self::alteration::Alteration;
pub(crate) use self::plant::{Plant, StateSet};
use crate::model::Network;
use crate::opacity::decentralized::Site;
pub use crate::released::problem::*;
use crate::{Automaton, Component, EventId};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub plant: Plant,
    /// At least one.
    pub adversaries: Vec<Adversary>,
    pub supervisor_blind: Vec<EventId>,
    /// Of several supervisors, what each sees and controls. There are none if one supervisor is meant.
    pub sites: Vec<Site>,
    pub specifications: Vec<Component>,
    pub forbidden: Option<StateSet>,
    pub nonblocking: bool,
}

/// Where a secret is in its problem: the position of its adversary, and its own among that adversary's.
pub(crate) type SecretId = [usize; 2];

impl Problem {
    /// The problem that asks nothing of `plant`.
    pub fn about(plant: Plant) -> Self {
        let (supervisor_blind, sites, specifications) = Default::default();
        let adversaries = vec![Adversary::all_seeing()];
        Self {
            plant,
            adversaries,
            supervisor_blind,
            sites,
            specifications,
            forbidden: None,
            nonblocking: false,
        }
    }

    pub fn network(&self) -> &Network {
        &self.plant.network
    }

    pub fn alphabet(&self) -> &Automaton {
        self.network().alphabet()
    }

    /// Nobody controls ε.
    pub fn is_controllable(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.alphabet().event(event).controllable)
    }

    /// All the secrets, but for those that the user has said are none.
    pub fn secrets(&self) -> impl Iterator<Item = (SecretId, &Secret)> + Clone {
        self.adversaries.iter().enumerate().flat_map(|(adversary, Adversary { secrets, .. })| {
            let numbered =
                secrets.iter().enumerate().map(move |(number, secret)| ([adversary, number], secret));
            numbered.filter(|(_, secret)| !secret.is_none())
        })
    }

    pub fn has_secret(&self) -> bool {
        self.secrets().next().is_some()
    }

    /// The adversaries from whom something is kept.
    pub fn watchers(&self) -> impl Iterator<Item = &Adversary> + Clone {
        self.adversaries.iter().filter(|adversary| !adversary.secrets.iter().all(Secret::is_none))
    }

    /// The first of them, or else the first of all.
    pub fn first_watcher(&self) -> &Adversary {
        self.watchers().next().unwrap_or(&self.adversaries[0])
    }

    /// The same, with nothing kept from the adversaries.
    pub fn without_secrets(&self) -> Self {
        let mut problem = self.clone();
        problem.adversaries.iter_mut().for_each(|adversary| adversary.secrets.clear());
        problem
    }
}
