//! The pairs `q/Y` of an estimate graph. They exist only while they are counted or written.

use std::ops::Range;

use super::estimate_graph::BATCH;
use super::{
    Choice, Counts, Decisions, EMPTY, EstimateGraph, EstimateId, Label, Move, ObservedPlant, Plant, SetId,
    Sets, State, Table,
};
use crate::StateId;
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, Rows, id_type, load};

id_type! {
    /// A pair of a [`PairTable`]. In the plant or the automaton made of the table, it keeps its number.
    pub(crate) struct PairId;
}

const SIGNPOST_SPACING: usize = 16;

/// Which pairs `q/Y` are marked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marking {
    /// Those whose q is marked, as in a supervisor.
    Plant,
    /// Those whose q is secret and has no cover in Y, as in G‖H.
    Revealing,
}

/// Every state of every estimate, numbered by estimate and then by state.
///
/// A move of the plant is a transition if its target is in the estimate that comes next.
pub(crate) struct PairTable<S> {
    pub sets: S,
    pub graph: EstimateGraph,
    marking: Marking,
    /// The number of each estimate's first pair, and last the number of all pairs.
    first_pair: Vec<usize>,
    /// The estimate of every [`SIGNPOST_SPACING`]th pair, so that finding any pair's takes a short scan.
    signposts: Vec<EstimateId>,
}

impl<S: Sets> PairTable<S> {
    /// The G‖H of Moulton et al.
    pub fn of_observer(mut sets: S, meter: &Meter) -> Result<Self, LimitReached> {
        let graph = EstimateGraph::observer(&mut sets, meter)?;
        Ok(Self::new(sets, graph, Marking::Revealing))
    }

    pub fn new(sets: S, graph: EstimateGraph, marking: Marking) -> Self {
        let mut first_pair = Vec::with_capacity(graph.estimates.len() + 1);
        let (mut pairs, mut signposts) = (0, Vec::new());
        for (number, &estimate) in graph.estimates.entries() {
            first_pair.push(pairs);
            pairs += sets.size(estimate);
            signposts.resize(pairs.div_ceil(SIGNPOST_SPACING), number);
        }
        first_pair.push(pairs);
        Self { sets, graph, marking, first_pair, signposts }
    }

    pub fn len(&self) -> usize {
        self.first_pair[self.graph.estimates.len()]
    }

    /// The pair's estimate and its plant state.
    pub fn parts(&self, pair: PairId) -> (EstimateId, State) {
        let signpost = self.signposts[pair.index() / SIGNPOST_SPACING].index();
        let further =
            self.first_pair[signpost + 1..].iter().take_while(|&&first| first <= pair.index()).count();
        let estimate = EstimateId::new(signpost + further);
        let state = self.members(estimate).nth(pair.index() - self.first_pair[estimate.index()]);
        (estimate, state.expect("an estimate has as many members as pairs"))
    }

    pub fn members(&self, estimate: EstimateId) -> impl Iterator<Item = State> + Clone {
        self.sets.members(self.graph.estimates[estimate])
    }

    pub fn pairs_of(&self, estimate: EstimateId) -> impl Iterator<Item = PairId> + Clone {
        PairId::range(self.first_pair[estimate.index()]..self.first_pair[estimate.index() + 1])
    }

    fn pair(&self, estimate: EstimateId, state: State) -> Option<PairId> {
        let rank = self.sets.rank(self.graph.estimates[estimate], state)?;
        Some(PairId::new(self.first_pair[estimate.index()] + rank))
    }

    fn marks(&self, estimate: EstimateId, state: State) -> bool {
        let plant = &self.sets.observed().plant;
        match self.marking {
            Marking::Plant => plant.marked[state],
            Marking::Revealing => {
                self.sets.reveals(self.graph.estimates[estimate])
                    && plant.exposes(state, self.members(estimate))
            }
        }
    }

    /// `after` gives the estimate that an observation leads to.
    #[inline]
    fn choices_at(
        &self,
        estimate: EstimateId,
        state: State,
        after: impl Fn(Label) -> Option<EstimateId>,
        out: &mut Vec<Choice>,
    ) {
        let ObservedPlant { plant, visible, .. } = &**self.sets.observed();
        out.clear();
        out.extend(plant.moves[state].iter().map(|&Move { event, target }| {
            let next = visible.observation(event).map_or(Some(estimate), &after);
            Choice { event, target: next.and_then(|next| self.pair(next, target)).map(Id::cast) }
        }));
    }

    /// The pairs as a plant of their own, under the same numbers. Marking, secrets and forbidden states
    /// come from `plant`, which has the same states as the observed one.
    pub fn to_plant(&self, plant: &Plant, meter: &Meter) -> Result<Plant, LimitReached> {
        meter.make_room(32 * self.len() as u64)?;
        let mut moves = Rows::default();
        let mut choices = Vec::new();
        for pair in StateId::range(0..self.len()) {
            self.choices(pair, &mut choices);
            meter.work(choices.len())?;
            moves.push_row(
                choices
                    .iter()
                    .filter_map(|choice| Some(Move { event: choice.event, target: choice.target?.cast() })),
            );
        }
        let states: IdVec<State, State> =
            self.graph.estimates.iter().flat_map(|&estimate| self.sets.members(estimate)).collect();
        let initial = self.initial().into_iter().map(Id::cast).collect();
        Ok(plant.derive(moves, initial, |pair| std::iter::once(states[pair])))
    }
}

impl<S: Sets> Table for PairTable<S> {
    fn counts(&self, meter: &Meter) -> Result<Counts, LimitReached> {
        let ObservedPlant { plant, visible, .. } = &**self.sets.observed();
        let EstimateGraph { estimates, moves } = &self.graph;
        let mut counts = Counts { states: self.len(), estimates: estimates.len(), ..Counts::default() };
        let mut decisions = vec![Decisions::default(); plant.states().len()];
        let mut after = IdVec::from(vec![EMPTY; visible.alphabet().len()]);
        for (number, row) in moves.iter() {
            if number.index().is_multiple_of(BATCH) {
                let batch = number.index()..moves.len().min(number.index() + BATCH);
                self.sets.load_moves(estimates.slice(number..EstimateId::new(batch.end)));
                self.sets.load_members(
                    EstimateId::range(batch)
                        .flat_map(|number| &moves[number])
                        .map(|found| estimates[found.target]),
                );
            }
            let estimate = estimates[number];
            row.iter().for_each(|found| after[found.event] = estimates[found.target]);
            for (pair, state) in (self.first_pair[number.index()]..).zip(self.sets.members(estimate)) {
                let (mut allowed, mut disabled) = (0, 0);
                for (position, found) in (0..).zip(&plant.moves[state]) {
                    let next =
                        visible.observation(found.event).map_or(estimate, |observation| after[observation]);
                    let is_enabled = self.sets.contains(next, found.target);
                    counts.count(StateId::new(pair), found.event, is_enabled);
                    *(if is_enabled { &mut allowed } else { &mut disabled }) |= 1_u32.wrapping_shl(position);
                }
                let earlier = decisions[state.index()];
                decisions[state.index()] = Decisions {
                    is_reached: true,
                    can_stop: earlier.can_stop || allowed == 0 && disabled != 0,
                    allowed: earlier.allowed | allowed,
                    disabled: earlier.disabled | disabled,
                };
            }
            row.iter().for_each(|found| after[found.event] = EMPTY);
            meter.work(self.sets.size(estimate))?;
        }
        Ok(Counts { decisions: Some(decisions), ..counts })
    }

    fn initial(&self) -> Vec<StateId> {
        let initial = self.sets.observed().plant.initial.iter().filter(|_| self.len() > 0);
        initial.filter_map(|&state| self.pair(EstimateId::FIRST, state)).map(Id::cast).collect()
    }

    fn is_marked(&self, pair: StateId) -> bool {
        let (number, state) = self.parts(pair.cast());
        self.marks(number, state)
    }

    fn choices(&self, pair: StateId, out: &mut Vec<Choice>) {
        let (number, state) = self.parts(pair.cast());
        let visible = &self.sets.observed().visible;
        self.choices_at(number, state, |event| self.graph.after(number, event, visible), out);
    }

    fn walk(&self, pairs: Range<usize>, visit: &mut dyn FnMut(StateId, bool, &[Choice])) {
        let EstimateGraph { estimates, moves } = &self.graph;
        let position = |pair| self.parts(PairId::new(pair)).0.index();
        let Some(last) = pairs.clone().last().map(position) else { return };
        let numbers = EstimateId::range(position(pairs.start)..last + 1);
        let targets = numbers.clone().flat_map(|number| &moves[number]).map(|found| found.target);
        load(targets.clone().map(|target| self.first_pair[target.index()] as u32));
        self.sets.load_members(targets.map(|target| estimates[target]));

        let mut after = IdVec::from(vec![None; self.sets.observed().visible.alphabet().len()]);
        let mut choices = Vec::new();
        for number in numbers {
            moves[number].iter().for_each(|found| after[found.event] = Some(found.target));
            let members = (self.first_pair[number.index()]..pairs.end).zip(self.members(number));
            for (pair, state) in members.filter(|&(pair, _)| pair >= pairs.start) {
                self.choices_at(number, state, |event| after[event], &mut choices);
                visit(StateId::new(pair), self.marks(number, state), &choices);
            }
            moves[number].iter().for_each(|found| after[found.event] = None);
        }
    }

    fn plant(&self) -> Option<&Plant> {
        Some(&self.sets.observed().plant)
    }

    fn plant_states(&self, pair: StateId) -> &[StateId] {
        &self.sets.observed().plant.origins[self.parts(pair.cast()).1]
    }

    fn knowledge(&self, pair: StateId) -> (&[StateId], Vec<StateId>) {
        let (number, state) = self.parts(pair.cast());
        let plant = &self.sets.observed().plant;
        (&plant.origins[state], plant.origins_of(self.members(number)))
    }

    fn has_distinct_knowledge(&self) -> bool {
        let mut seen = IdVec::default();
        let mut is_new = |&estimate: &SetId| !std::mem::replace(seen.slot(estimate, false), true);
        self.sets.observed().plant.verbatim && self.graph.estimates.iter().all(&mut is_new)
    }
}
