//! The pairs `q/Y` of a diagram. They exist only while they are counted or written.

use super::diagram::BATCH;
use super::{Choice, Diagram, EMPTY, Move, ObservedPlant, Plant, Sets, Table, Tally};
use crate::limits::{LimitReached, Meter};
use crate::rows::Rows;

const SIGNPOST_SPACING: usize = 16;

/// Which pairs `q/Y` are marked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marking {
    /// Those whose q is marked, as in a supervisor.
    Plant,
    /// Those whose q is secret and has no cover in Y, as in the paper's G‖H.
    Revealing,
}

/// Every state of every estimate, numbered by estimate and then by state.
///
/// A move of the plant is a transition if its target is in the estimate that comes next.
pub(crate) struct PairTable<S> {
    pub sets: S,
    pub diagram: Diagram,
    marking: Marking,
    /// The number of each estimate's first pair, and last the number of all pairs.
    first_pair: Vec<usize>,
    /// The estimate of every [`SIGNPOST_SPACING`]th pair, from which that of any other is a few steps on.
    signposts: Vec<u32>,
}

impl<S: Sets> PairTable<S> {
    /// The paper's G‖H.
    pub fn of_observer(mut sets: S, meter: &Meter) -> Result<Self, LimitReached> {
        let diagram = Diagram::observer(&mut sets, meter)?;
        Ok(Self::new(sets, diagram, Marking::Revealing))
    }

    pub fn new(sets: S, diagram: Diagram, marking: Marking) -> Self {
        let mut first_pair = Vec::with_capacity(diagram.estimates.len() + 1);
        let (mut pairs, mut signposts) = (0, Vec::new());
        for (number, &estimate) in (0..).zip(&diagram.estimates) {
            first_pair.push(pairs);
            pairs += sets.size(estimate);
            signposts.resize(pairs.div_ceil(SIGNPOST_SPACING), number);
        }
        first_pair.push(pairs);
        Self { sets, diagram, marking, first_pair, signposts }
    }

    pub fn len(&self) -> usize {
        self.first_pair[self.diagram.estimates.len()]
    }

    /// The number of the pair's estimate, and its plant state.
    pub fn parts(&self, pair: u32) -> (u32, u32) {
        let signpost = self.signposts[pair as usize / SIGNPOST_SPACING] as usize;
        let number = signpost
            + self.first_pair[signpost + 1..].iter().take_while(|&&first| first <= pair as usize).count();
        let state = self.members(number as u32).nth(pair as usize - self.first_pair[number]);
        (number as u32, state.expect("an estimate has as many members as pairs"))
    }

    /// The states of the estimate with this number.
    pub fn members(&self, number: u32) -> impl Iterator<Item = u32> + Clone {
        self.sets.members(self.diagram.estimates[number as usize])
    }

    /// The pairs of the estimate with this number.
    pub fn pairs_of(&self, number: u32) -> std::ops::Range<u32> {
        self.first_pair[number as usize] as u32..self.first_pair[number as usize + 1] as u32
    }

    fn pair(&self, number: u32, state: u32) -> Option<u32> {
        let rank = self.sets.rank(self.diagram.estimates[number as usize], state)?;
        Some((self.first_pair[number as usize] + rank) as u32)
    }

    /// The pairs as a plant of their own, under the same numbers. They take their traits from
    /// `plant`, which has the same states as the observed one.
    pub fn to_plant(&self, plant: &Plant, meter: &Meter) -> Result<Plant, LimitReached> {
        meter.make_room(32 * self.len() as u64)?;
        let mut moves = Rows::default();
        let mut choices = Vec::new();
        for pair in 0..self.len() as u32 {
            self.choices(pair, &mut choices);
            meter.work(choices.len())?;
            moves.push_row(
                choices
                    .iter()
                    .filter_map(|choice| Some(Move { event: choice.event, target: choice.target? })),
            );
        }
        let states: Vec<u32> =
            self.diagram.estimates.iter().flat_map(|&estimate| self.sets.members(estimate)).collect();
        Ok(plant.derive(moves, self.initial(), |pair| std::iter::once(states[pair as usize])))
    }
}

impl<S: Sets> Table for PairTable<S> {
    fn tally(&self, meter: &Meter) -> Result<Tally, LimitReached> {
        let ObservedPlant { plant, visible, .. } = &**self.sets.observed();
        let Diagram { estimates, links } = &self.diagram;
        let mut tally = Tally { states: self.len(), estimates: estimates.len(), ..Tally::default() };
        let mut after = vec![EMPTY; visible.alphabet().len()];
        for (number, row) in links.iter() {
            if (number as usize).is_multiple_of(BATCH) {
                let batch = number..links.len().min(number as usize + BATCH) as u32;
                self.sets.load_moves(&estimates[batch.start as usize..batch.end as usize]);
                self.sets.load_members(
                    batch.flat_map(|number| &links[number]).map(|link| estimates[link.target as usize]),
                );
            }
            let estimate = estimates[number as usize];
            row.iter().for_each(|link| after[link.event as usize] = estimates[link.target as usize]);
            for (pair, state) in (self.first_pair[number as usize]..).zip(self.sets.members(estimate)) {
                for found in &plant.moves[state] {
                    let next =
                        if visible.contains(found.event) { after[found.event as usize] } else { estimate };
                    tally.count(pair, found.event, self.sets.contains(next, found.target));
                }
            }
            row.iter().for_each(|link| after[link.event as usize] = EMPTY);
            meter.work(self.sets.size(estimate))?;
        }
        Ok(tally)
    }

    fn initial(&self) -> Vec<u32> {
        let initial = self.sets.observed().plant.initial.iter().filter(|_| self.len() > 0);
        initial.filter_map(|&state| self.pair(0, state)).collect()
    }

    fn is_marked(&self, pair: u32) -> bool {
        let (number, state) = self.parts(pair);
        let plant = &self.sets.observed().plant;
        match self.marking {
            Marking::Plant => plant.marked[state as usize],
            Marking::Revealing => {
                self.sets.reveals(self.diagram.estimates[number as usize])
                    && plant.exposes(state, self.members(number))
            }
        }
    }

    fn choices(&self, pair: u32, out: &mut Vec<Choice>) {
        let ObservedPlant { plant, visible, .. } = &**self.sets.observed();
        let (number, state) = self.parts(pair);
        out.clear();
        out.extend(plant.moves[state].iter().map(|&Move { event, target }| {
            let next = if visible.contains(event) { self.diagram.after(number, event) } else { Some(number) };
            Choice { event, target: next.and_then(|next| self.pair(next, target)) }
        }));
    }

    fn knowledge(&self, pair: u32) -> (&[u32], Vec<u32>) {
        let (number, state) = self.parts(pair);
        let plant = &self.sets.observed().plant;
        (&plant.origins[state], plant.origins_of(self.members(number)))
    }

    fn has_distinct_knowledge(&self) -> bool {
        let mut seen = Vec::new();
        let mut is_new =
            |&estimate: &u32| !std::mem::replace(super::sets::slot(&mut seen, estimate, false), true);
        self.sets.observed().plant.verbatim && self.diagram.estimates.iter().all(&mut is_new)
    }
}
