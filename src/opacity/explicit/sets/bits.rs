//! Sets as machine words, for small plants. A successor costs one table lookup for each byte.

use std::array;
use std::ops::{BitAnd, BitOr};
use std::sync::Arc;

use super::index::{Index, hash};
use crate::opacity::explicit::{
    Class, EMPTY, Follow, Label, Move, ObservedPlant, SetId, Sets, State, Successors,
};
use crate::support::{Id, IdVec, Rows, load};

/// Larger tables outgrow the cache and are slow to fill, so sorted lists are faster.
const MOST_TABLE_BYTES: usize = 2 << 20;

/// A set of up to `64 * WORDS` states.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    const NONE: Self = Self([0; WORDS]);

    fn of(states: impl IntoIterator<Item = State>) -> Self {
        let mut bits = Self::NONE;
        states.into_iter().map(State::index).for_each(|state| bits.0[state / 64] |= 1 << (state % 64));
        bits
    }

    fn is_empty(self) -> bool {
        self == Self::NONE
    }

    fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn byte(self, position: usize) -> usize {
        (self.0[position / 8] >> (position % 8 * 8)) as u8 as usize
    }

    fn hash(self) -> u32 {
        self.0.iter().fold(0, |so_far, &word| hash((so_far, word)))
    }
}

impl<const WORDS: usize> BitOr for Bits<WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const WORDS: usize> BitAnd for Bits<WORDS> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

/// The members of a set, in ascending order.
#[derive(Clone)]
struct Members<const WORDS: usize>(Bits<WORDS>);

impl<const WORDS: usize> Iterator for Members<WORDS> {
    type Item = State;

    #[inline]
    fn next(&mut self) -> Option<State> {
        let (base, word) = (0..).step_by(64).zip(&mut self.0.0).find(|(_, word)| **word != 0)?;
        let lowest = word.trailing_zeros();
        *word &= *word - 1;
        Some(State::new(base + lowest as usize))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

/// A relation on states, tabulated as the image of each value of each byte of a set.
struct Relation<const WORDS: usize>(Vec<[Bits<WORDS>; 256]>);

impl<const WORDS: usize> Relation<WORDS> {
    /// `images` has the image of each state.
    fn new(images: &[Bits<WORDS>]) -> Self {
        let mut tables = vec![[Bits::NONE; 256]; images.len().div_ceil(8)];
        for (table, eight) in tables.iter_mut().zip(images.chunks(8)) {
            for (bit, &image) in eight.iter().enumerate() {
                let (without, with) = table.split_at_mut(1 << bit);
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without | image);
            }
        }
        Self(tables)
    }

    #[inline]
    fn image(&self, set: Bits<WORDS>) -> Bits<WORDS> {
        let tables = self.0.iter().take(8 * WORDS).enumerate();
        tables.fold(Bits::NONE, |image, (position, table)| image | table[set.byte(position)])
    }
}

struct Observation<const WORDS: usize> {
    event: Label,
    controllable: bool,
    /// The states at which it can occur.
    domain: Bits<WORDS>,
    step: Relation<WORDS>,
}

/// The tables of one plant.
struct Steps<const WORDS: usize> {
    events: Vec<Observation<WORDS>>,
    unobservable_reach: Relation<WORDS>,
}

impl<const WORDS: usize> Steps<WORDS> {
    fn new(observed: &ObservedPlant, events: Vec<Label>) -> Self {
        let plant = &observed.plant;
        let tabulate = |event| {
            let targets = |state| {
                Bits::of(observed.visible.moves_seen_as(&plant.moves[state], event).map(|found| found.target))
            };
            let images: IdVec<State, _> = plant.states().map(targets).collect();
            let domain = Bits::of(plant.states().filter(|&state| !images[state].is_empty()));
            Observation {
                event,
                controllable: !observed.can_be_forced(event),
                domain,
                step: Relation::new(&images),
            }
        };
        // The transitive closure, a whole row at a time (Warshall, 1962, *A Theorem on Boolean Matrices*).
        let mut reach: IdVec<State, _> =
            plant.states().map(|state| Bits::of(observed.hidden_targets(state).chain([state]))).collect();
        for via in plant.states() {
            let (stop, onward) = (Bits::of([via]), reach[via]);
            reach.iter_mut().filter(|row| !(**row & stop).is_empty()).for_each(|row| *row = *row | onward);
        }
        Self { events: events.into_iter().map(tabulate).collect(), unobservable_reach: Relation::new(&reach) }
    }

    #[inline]
    fn successors(&self, set: Bits<WORDS>, follow: Follow) -> impl Iterator<Item = (Label, Bits<WORDS>)> {
        let wanted = move |visible: &&Observation<WORDS>| {
            !(visible.domain & set).is_empty()
                && (follow != Follow::UncontrollableEntries || !visible.controllable)
        };
        self.events.iter().filter(wanted).map(move |visible| {
            let entry = visible.step.image(set);
            (
                visible.event,
                if follow == Follow::Estimates { self.unobservable_reach.image(entry) } else { entry },
            )
        })
    }
}

struct Store<const WORDS: usize> {
    sets: IdVec<SetId, Bits<WORDS>>,
    index: Index,
}

impl<const WORDS: usize> Store<WORDS> {
    #[inline]
    fn intern(&mut self, bits: Bits<WORDS>) -> SetId {
        if bits.is_empty() {
            return EMPTY;
        }
        let known = self.index.find_or_insert(bits.hash(), self.sets.next_id(), |set| self.sets[set] == bits);
        known.unwrap_or_else(|| self.sets.push(bits))
    }
}

/// A store for a plant of up to `64 * WORDS` states.
pub(crate) struct BitSets<const WORDS: usize> {
    observed: Arc<ObservedPlant>,
    store: Store<WORDS>,
    steps: Steps<WORDS>,
    /// For each secret, its secret and its public states.
    secrets: Vec<(Bits<WORDS>, Bits<WORDS>)>,
    /// Scratch: successors that are yet to be interned.
    found: Rows<u32, (Label, Bits<WORDS>)>,
}

impl<const WORDS: usize> BitSets<WORDS> {
    /// `None` if the plant is too large for this store.
    pub fn new(observed: &Arc<ObservedPlant>) -> Option<Self> {
        let plant = &observed.plant;
        if plant.moves.len() > 64 * WORDS {
            return None;
        }
        let mut events: Vec<Label> = plant
            .moves
            .items()
            .iter()
            .filter_map(|found| observed.visible.observation(found.event))
            .collect();
        events.sort_unstable();
        events.dedup();
        if events.len() * plant.moves.len().div_ceil(8) * size_of::<[Bits<WORDS>; 256]>() > MOST_TABLE_BYTES {
            return None;
        }
        let secrets = plant.secrets.iter().map(|secret| {
            let states_of = |class| Bits::of(plant.states().filter(|&state| secret.class(state) == class));
            (states_of(Class::Secret), states_of(Class::Public))
        });
        Some(Self {
            observed: Arc::clone(observed),
            store: Store { sets: vec![Bits::NONE].into(), index: Index::new() },
            steps: Steps::new(observed, events),
            secrets: secrets.collect(),
            found: Rows::default(),
        })
    }

    #[inline]
    fn bits(&self, set: SetId) -> Bits<WORDS> {
        self.store.sets[set]
    }
}

impl<const WORDS: usize> Sets for BitSets<WORDS> {
    fn observed(&self) -> &Arc<ObservedPlant> {
        &self.observed
    }

    fn intern(&mut self, states: &[State]) -> SetId {
        self.store.intern(Bits::of(states.iter().copied()))
    }

    fn members(&self, set: SetId) -> impl Iterator<Item = State> + Clone {
        Members(self.bits(set))
    }

    fn size(&self, set: SetId) -> usize {
        self.bits(set).len()
    }

    fn rank(&self, set: SetId, state: State) -> Option<usize> {
        let below = |word: usize| match state.index().saturating_sub(64 * word) {
            64.. => u64::MAX,
            bits => (1 << bits) - 1,
        };
        self.contains(set, state).then(|| (self.bits(set) & Bits(array::from_fn(below))).len())
    }

    #[inline]
    fn contains(&self, set: SetId, state: State) -> bool {
        self.bits(set).0[state.index() / 64 % WORDS] >> (state.index() % 64) & 1 == 1
    }

    fn is_subset(&self, set: SetId, other: SetId) -> bool {
        self.bits(set) & self.bits(other) == self.bits(set)
    }

    fn reveals(&self, set: SetId) -> bool {
        let bits = self.bits(set);
        self.secrets.iter().any(|&(secret, public)| (bits & public).is_empty() && !(bits & secret).is_empty())
    }

    fn has_uncontrollable_successor(&self, set: SetId) -> bool {
        self.steps
            .events
            .iter()
            .any(|visible| !visible.controllable && !(visible.domain & self.bits(set)).is_empty())
    }

    fn unobservable_reach(&mut self, set: SetId) -> SetId {
        let reach = self.steps.unobservable_reach.image(self.bits(set));
        if reach == self.bits(set) { set } else { self.store.intern(reach) }
    }

    fn unobservable_reach_of_all(&mut self, sets: &mut [SetId]) {
        self.store
            .index
            .load(sets.iter().map(|&set| self.steps.unobservable_reach.image(self.bits(set)).hash()));
        sets.iter_mut().for_each(|set| *set = self.unobservable_reach(*set));
    }

    #[inline]
    fn successors(&mut self, set: SetId, follow: Follow, out: &mut Vec<Move<SetId>>) {
        for (event, next) in self.steps.successors(self.bits(set), follow) {
            out.push(Move { event, target: self.store.intern(next) });
        }
    }

    fn successors_of_all(&mut self, sets: &[SetId], follow: Follow, out: &mut Successors) {
        self.found.clear();
        for &set in sets {
            self.found.push_row(self.steps.successors(self.store.sets[set], follow));
        }
        self.store.index.load(self.found.items().iter().map(|(_, next)| next.hash()));
        for (_, row) in self.found.iter() {
            out.push_row(row.iter().map(|&(event, next)| Move { event, target: self.store.intern(next) }));
        }
    }

    fn load_members(&self, sets: impl Iterator<Item = SetId> + Clone) {
        load(sets.map(|set| self.bits(set).0[0] as u32));
    }

    fn load_moves(&self, sets: &[SetId]) {
        // The tables stay in the cache. What misses is the look-up of the sets that they give.
        let successors =
            sets.iter().flat_map(|&set| self.steps.successors(self.bits(set), Follow::UncontrollableEntries));
        self.store.index.load(
            successors
                .flat_map(|(_, entry)| [entry, self.steps.unobservable_reach.image(entry)])
                .map(Bits::hash),
        );
    }
}
