//! All the adversary's estimates at once, as the states of a network of small observers.
//!
//! Factors that share a hidden event or a mask form a group. An estimate is the product of the groups' own, so a
//! leak is a matter of reachability in the network of their observers. This suits estimates that are many.

use petgraph::unionfind::UnionFind;

use super::Verifier;
use super::closed_loop::{ClosedLoop, supervisor_factor};
use crate::limits::Meter;
use crate::model::dfa::match_events;
use crate::opacity::Error;
use crate::opacity::symbolic::abstraction::Abstraction;
use crate::opacity::symbolic::diagram::{Algebra, Relations, Set, Space, Store};
use crate::opacity::symbolic::factor::Factor;
use crate::opacity::symbolic::monitor::{Classes, Secrecy};
use crate::opacity::symbolic::order::arrange;
use crate::opacity::symbolic::system::System;
use crate::opacity::symbolic::{Adversary, Policy, Problem, Result};
use crate::support::Count;
use crate::{Automaton, EventId, StateId};

/// The most states that a group's factors may have when they are multiplied, and that its observer may have.
const LARGEST_GROUP: usize = 1 << 14;
const LARGEST_OBSERVER: usize = 1 << 11;
/// A leak of up to this many events is looked for before all estimates are computed.
const SHORT_LEAK: usize = 4;

impl Verifier<'_> {
    /// A shortest observation that reveals a secret, if there is any. `None` if the method does not apply.
    pub(super) fn search_local_observers(
        &self,
        factors: Vec<Factor>,
        classes: &[Classes],
        adversary: &Adversary,
    ) -> Result<Option<Option<Vec<EventId>>>, Error> {
        let found = match adversary.recognizes_all() {
            true => self.observers_of_factors(factors, adversary)?,
            false => self.observers_of_groups(factors, adversary)?,
        };
        let Some((systems, allowed)) = found else { return Ok(None) };
        let (concrete, sets) = (systems.concrete.sets(self.meter), systems.observer.sets(self.meter));
        let believed = if adversary.aware { allowed.clone() } else { concrete.everything() };
        let meeting = |set: &Set, runs: &Set| systems.meeting(&concrete.intersection(set, runs)?, self.meter);
        let revealing = sets.union_of(classes.iter().map(|classes| {
            let Secrecy { secret, public } = classes.sets(&concrete)?;
            sets.difference(&meeting(&secret, &allowed)?, &meeting(&public, &believed)?)
        }))?;

        let (initial, possible) = (sets.initial()?, systems.meeting(&allowed, self.meter)?);
        let visible = systems.observer.moves(|event| adversary.sees(event));
        let search = |most| sets.shortest_path([&initial, &revealing], &visible, &possible, most);
        let mut path = search(SHORT_LEAK)?;
        if path.is_none() && !revealing.is_empty() {
            let reachable = self.fixpoint.closure(&sets, &initial, &visible.forward, &possible)?;
            if sets.meet(&reachable, &revealing)? {
                path = search(usize::MAX)?;
            }
        }
        Ok(Some(path.map(|path| path.steps.into_iter().filter_map(|(event, _)| event).collect())))
    }

    /// For an adversary that recognizes every event, and so knows what any guards allow. With the states that they do.
    fn observers_of_factors(
        &self,
        factors: Vec<Factor>,
        adversary: &Adversary,
    ) -> Result<Option<(Abstraction, Set)>, Error> {
        let Self { problem, supervisors, fixpoint, meter, .. } = *self;
        let ClosedLoop { system, allowed, .. } =
            ClosedLoop::new(&self.store, problem, factors, supervisors, fixpoint, meter)?;
        Ok(self.with_observers(system, adversary)?.map(|systems| (systems, allowed)))
    }

    /// The supervisors become a part of the groups, so every state is allowed.
    fn observers_of_groups(
        &self,
        mut factors: Vec<Factor>,
        adversary: &Adversary,
    ) -> Result<Option<(Abstraction, Set)>> {
        for (position, supervisor) in self.supervisors.iter().enumerate() {
            match supervisor {
                Policy::Automaton(automaton) if adversary.aware => {
                    factors.push(supervisor_factor(position, automaton));
                }
                _ => return Ok(None),
            }
        }
        let alphabet = self.problem.alphabet();
        let groups = groups(factors, adversary, alphabet);
        if !groups.iter().all(|members| is_small(members)) {
            return Ok(None);
        }
        let products =
            groups.iter().map(|members| Factor::product(members, self.meter)).collect::<Result<_>>()?;
        let system = System::new(&self.store, arrange(products, alphabet), alphabet);
        let everything = system.sets(self.meter).everything();
        Ok(self.with_observers(system, adversary)?.map(|systems| (systems, everything)))
    }

    fn with_observers(&self, system: System, adversary: &Adversary) -> Result<Option<Abstraction>> {
        let alphabet = self.problem.alphabet();
        let observers = system.factors.iter().map(|factor| {
            factor.observer(|name| seen_as(name, adversary, alphabet), LARGEST_OBSERVER, self.meter)
        });
        let observers = observers.collect::<Result<Option<_>>>()?;
        Ok(observers.map(|observers| Abstraction::new(system, observers, alphabet)))
    }
}

/// How many estimates the plant has under these `supervisors`, at least. It counts the combinations of the small
/// groups' own, so it is exact if all groups are small.
pub(crate) fn fewest_estimates(problem: &Problem, supervisors: &[Policy], meter: &Meter) -> Result<Count> {
    let (adversary, alphabet) = (problem.first_watcher(), problem.alphabet());
    let automata = supervisors.iter().flat_map(Policy::automata).enumerate();
    let mut members = problem.plant_factors();
    members.extend(automata.map(|(position, automaton)| supervisor_factor(position, automaton)));
    let mut factors = Vec::new();
    for members in groups(members, adversary, alphabet) {
        let product = is_small(&members).then(|| Factor::product(&members, meter)).transpose()?;
        let observer = product.as_ref().map(|product| {
            product.observer(|name| seen_as(name, adversary, alphabet), LARGEST_OBSERVER, meter)
        });
        match observer.transpose()?.flatten() {
            Some(observer) => factors.push(Factor { parts: Vec::new(), ..observer.factor }),
            None => factors.extend(members),
        }
    }
    let system = System::new(&Store::new(), arrange(factors, alphabet), alphabet);
    let sets = system.sets(meter);
    let reachable = sets.closure(&sets.initial()?, &system.moves(|_| true).forward, &sets.everything())?;
    // Only an observer has no parts. The states of any other factor count as one.
    let classes = |factor: &Factor| -> Vec<Vec<StateId>> {
        let states = factor.automaton.states();
        if factor.parts.is_empty() {
            states.map(|state| vec![state]).collect()
        } else {
            vec![states.collect()]
        }
    };
    let meanings: Vec<_> = system.factors.iter().map(classes).collect();
    let space = Space::new(system.space.store(), meanings.iter().map(Vec::len).collect(), Relations::new());
    let estimates = Algebra::new(&space, meter);
    estimates.count(&estimates.translate(&reachable, &system.space, &meanings)?)
}

/// The event that stands for the one of this `name` in an observation.
fn seen_as<'a>(name: &'a str, adversary: &Adversary, alphabet: &'a Automaton) -> Option<&'a str> {
    let Some(event) = alphabet.find_event(name) else { return Some(name) };
    adversary.sees(Some(event)).then(|| alphabet.event(adversary.look_alikes(event)[0]).name.as_str())
}

fn is_small(group: &[Factor]) -> bool {
    group.len() == 1 || group.iter().map(Factor::size).fold(1, usize::saturating_mul) <= LARGEST_GROUP
}

/// The smallest groups such that each hidden event, and all the events of each mask, are in one group only.
fn groups(factors: Vec<Factor>, adversary: &Adversary, alphabet: &Automaton) -> Vec<Vec<Factor>> {
    let (mut partition, mut owners) = (UnionFind::new(factors.len()), hashbrown::HashMap::new());
    for (position, Factor { automaton, .. }) in factors.iter().enumerate() {
        let events = match_events(automaton, alphabet).into_iter().flatten();
        for event in events.filter(|&event| !adversary.recognizes(event)) {
            partition.union(position, *owners.entry(adversary.look_alikes(event)[0]).or_insert(position));
        }
    }
    let mut groups = vec![Vec::new(); factors.len()];
    factors
        .into_iter()
        .enumerate()
        .for_each(|(position, factor)| groups[partition.find(position)].push(factor));
    groups.retain(|group| !group.is_empty());
    groups
}
