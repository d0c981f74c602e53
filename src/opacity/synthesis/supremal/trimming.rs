//! Finds the states that nonblocking takes from a closed loop, with all that follow from them.
//!
//! A removal can make other states block, and those others again, in a chain as long as the plant. So each
//! state keeps one way to a marked state, and only those whose way is cut look for another.

use hashbrown::HashMap;

use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::{Class, EstimateId, Factors, Move, ObservedPlant, Plant, State};
use crate::support::{Id, IdVec, Numbering, Rows};

/// A state of the supervisor: an estimate, and a state of the determinized plant.
pub(crate) type Pair = (EstimateId, State);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// The next state on its way to a marked one, or itself if it is marked.
    Through(State),
    Unknown,
    Removed,
}

/// The pairs that no nonblocking supervisor has, in order. There are none only if `closed_loop` does not block.
///
/// `parts` gives the pair of each of its states, and `observed` is the determinized plant.
pub(crate) fn doomed_pairs(
    closed_loop: &Plant,
    parts: &Factors<Pair>,
    observed: &ObservedPlant,
    meter: &Meter,
) -> Result<Vec<Pair>, LimitReached> {
    let mut ways = Ways::new(closed_loop);
    let mut blocking = ways.find(closed_loop.states().collect(), meter)?;
    if blocking.is_empty() {
        return Ok(Vec::new());
    }
    let mut supervisor = Pairs::new(parts, &observed.plant);
    let mut doomed = Vec::new();
    while !blocking.is_empty() {
        let mut removed = Vec::new();
        while let Some(state) = blocking.pop() {
            if std::mem::replace(&mut ways.ways[state], Way::Removed) == Way::Removed {
                continue;
            }
            meter.work(ways.sources[state].len())?;
            removed.push(state);
            let forced =
                ways.sources[state].iter().filter(|found| !observed.controllable.contains(found.event));
            blocking.extend(forced.map(|found| found.target));
            doomed.extend(supervisor.remove_pair_of(state, &mut blocking));
        }
        let cut_off = ways.cut(removed, meter)?;
        blocking = ways.find(cut_off, meter)?;
    }
    doomed.sort_unstable();
    Ok(doomed)
}

/// A forest of ways to the marked states.
struct Ways<'a> {
    plant: &'a Plant,
    /// The moves, reversed.
    sources: Rows<State, Move>,
    ways: IdVec<State, Way>,
}

impl<'a> Ways<'a> {
    fn new(plant: &'a Plant) -> Self {
        Self { plant, sources: plant.reversed(Some), ways: vec![Way::Unknown; plant.moves.len()].into() }
    }

    /// Finds ways for `lost`, which are all the states without one, and gives those that have none.
    fn find(&mut self, mut lost: Vec<State>, meter: &Meter) -> Result<Vec<State>, LimitReached> {
        let mut found = Vec::new();
        for &state in &lost {
            meter.work(self.plant.moves[state].len())?;
            let mut targets = self.plant.moves[state].iter().map(|found| found.target);
            let next = match self.plant.marked[state] {
                true => Some(state),
                false => targets.find(|&target| matches!(self.ways[target], Way::Through(_))),
            };
            found.extend(next.map(|next| (state, next)));
        }
        found.iter().for_each(|&(state, next)| self.ways[state] = Way::Through(next));
        // Breadth first, since a short way is less likely to be cut.
        let mut position = 0;
        while let Some(&(state, _)) = found.get(position) {
            meter.work(self.sources[state].len())?;
            for &Move { target: source, .. } in &self.sources[state] {
                if self.ways[source] == Way::Unknown {
                    self.ways[source] = Way::Through(state);
                    found.push((source, state));
                }
            }
            position += 1;
        }
        lost.retain(|&state| self.ways[state] == Way::Unknown);
        Ok(lost)
    }

    /// Forgets the ways that lead through `removed`, and gives the states that had them.
    fn cut(&mut self, mut removed: Vec<State>, meter: &Meter) -> Result<Vec<State>, LimitReached> {
        let mut lost = Vec::new();
        while let Some(state) = removed.pop() {
            meter.work(self.sources[state].len())?;
            for &Move { target: source, .. } in &self.sources[state] {
                if self.ways[source] == Way::Through(state) {
                    self.ways[source] = Way::Unknown;
                    lost.push(source);
                    removed.push(source);
                }
            }
        }
        Ok(lost)
    }
}

/// The supervisor's states. Each goes as a whole, and takes with it the secrets that it was the last cover of.
struct Pairs<'a> {
    determinized: &'a Plant,
    pairs: IdVec<u32, Pair>,
    is_removed: IdVec<u32, bool>,
    /// The pair of each state of the closed loop, and the reverse.
    pair_of: IdVec<State, u32>,
    members: Rows<u32, State>,
    by_estimate: Rows<EstimateId, u32>,
    /// How many pairs still give cover, by estimate and secret.
    covers: HashMap<(EstimateId, usize), usize>,
}

impl<'a> Pairs<'a> {
    fn new(parts: &Factors<Pair>, determinized: &'a Plant) -> Self {
        let mut pairs = Numbering::default();
        let pair_of: IdVec<State, u32> = parts.iter().map(|&(_, pair)| pairs.number(pair)).collect();
        let pairs = pairs.into_values();
        let estimates = pairs.iter().map(|pair| pair.0.index() + 1).max().unwrap_or(0);
        let mut covers = HashMap::new();
        for (number, secret) in determinized.secrets.iter().enumerate() {
            for &(estimate, _) in pairs.iter().filter(|pair| secret.class(pair.1) == Class::Public) {
                *covers.entry((estimate, number)).or_default() += 1;
            }
        }
        Self {
            determinized,
            is_removed: vec![false; pairs.len()].into(),
            members: Rows::grouped(pairs.len(), pair_of.entries().map(|(state, &pair)| (pair, state))),
            by_estimate: Rows::grouped(estimates, pairs.entries().map(|(number, pair)| (pair.0, number))),
            covers,
            pairs,
            pair_of,
        }
    }

    /// Removes the pair of `state` and gives it, unless it is gone already. Adds to `more` what must follow.
    fn remove_pair_of(&mut self, state: State, more: &mut Vec<State>) -> Option<Pair> {
        let pair = self.pair_of[state];
        if std::mem::replace(&mut self.is_removed[pair], true) {
            return None;
        }
        more.extend(&self.members[pair]);
        let (estimate, known) = self.pairs[pair];
        let secrets = self.determinized.secrets.iter().enumerate();
        for (number, secret) in secrets.filter(|(_, secret)| secret.class(known) == Class::Public) {
            let covers = self.covers.entry((estimate, number)).and_modify(|covers| *covers -= 1).or_default();
            if *covers == 0 {
                let is_secret = |&&other: &&u32| secret.class(self.pairs[other].1) == Class::Secret;
                more.extend(
                    self.by_estimate[estimate].iter().filter(is_secret).flat_map(|&pair| &self.members[pair]),
                );
            }
        }
        Some((estimate, known))
    }
}
