//! Factors that run in parallel, and the sets of their joint states.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::Result;
use super::diagram::{Algebra, RelationId, Relations, Set, Space, Store, Union};
use super::factor::{Factor, Part};
use super::plant_view::PlantView;
use crate::limits::Meter;
use crate::model::Condition;
use crate::model::dfa::match_events;
use crate::support::Rows;
use crate::{Automaton, EventId, StateId};

/// The parallel composition of factors, which is never built.
pub(super) struct System {
    /// By level.
    pub factors: Vec<Factor>,
    pub space: Space,
    /// One for each event of the plant, under its id. Then one for each factor that has ε-moves, and the variants.
    pub steps: Vec<Step>,
    level_of: HashMap<Part, usize>,
    pub(super) plant_view: OnceLock<PlantView>,
}

/// What one event does.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub event: Option<EventId>,
    pub forward: RelationId,
    pub backward: RelationId,
}

/// Some of the steps, taken together.
pub(super) struct Moves {
    pub steps: Vec<Step>,
    pub forward: Union,
    pub backward: Union,
}

/// The source and the target of each of some moves.
pub(super) type Pairs = Vec<(StateId, StateId)>;

/// The moves of a factor, by the plant's event. An event that is a self-loop at
/// every state, and nothing else, is left out.
pub(super) fn local_moves(factor: &Factor, alphabet: &Automaton) -> BTreeMap<Option<EventId>, Pairs> {
    let events = match_events(&factor.automaton, alphabet);
    let mut moves: BTreeMap<_, _> = events.iter().flatten().map(|&event| (Some(event), Vec::new())).collect();
    for found in factor.automaton.transitions() {
        let event = found.event.map(|own| events[own.index()]);
        // An event that the plant lacks never occurs.
        if event != Some(None) {
            moves.entry(event.flatten()).or_default().push((found.source, found.target));
        }
    }
    let is_identity =
        |pairs: &[(StateId, StateId)]| pairs.len() == factor.size() && pairs.iter().all(|(a, b)| a == b);
    moves.retain(|event, pairs| event.is_none() || !is_identity(pairs));
    moves
}

impl System {
    /// `factors` come in the order of their levels.
    pub fn new(store: &Arc<Store>, factors: Vec<Factor>, alphabet: &Automaton) -> Self {
        Self::with_variants(store, factors, alphabet, &[])
    }

    /// The same, with a further step for each of `variants`: its event, with these moves on one more level. The
    /// event's own step need not reach up to that level then, which saturation would pay for.
    pub fn with_variants(
        store: &Arc<Store>,
        factors: Vec<Factor>,
        alphabet: &Automaton,
        variants: &[(EventId, usize, Pairs)],
    ) -> Self {
        let mut by_event: Vec<_> = alphabet.events().map(|event| (Some(event), Vec::new())).collect();
        for (level, factor) in factors.iter().enumerate() {
            for (event, pairs) in local_moves(factor, alphabet) {
                match event {
                    Some(event) => by_event[event.index()].1.push((level, pairs)),
                    None => by_event.push((None, vec![(level, pairs)])),
                }
            }
        }
        for (event, level, pairs) in variants {
            let mut parts = by_event[event.index()].1.clone();
            parts.insert(parts.partition_point(|part| part.0 < *level), (*level, pairs.clone()));
            by_event.push((Some(*event), parts));
        }
        let mut relations = Relations::new();
        let step = |(event, parts): (_, Vec<(usize, Pairs)>)| {
            let reversed =
                parts.iter().map(|(level, pairs)| (*level, pairs.iter().map(|&(a, b)| (b, a)).collect()));
            Step {
                event,
                backward: relations.product(reversed),
                forward: relations.product(parts.into_iter()),
            }
        };
        let steps = by_event.into_iter().map(step).collect();
        let levels = factors.iter().enumerate();
        let level_of = levels
            .flat_map(|(level, factor)| factor.parts.iter().map(move |(part, _)| (*part, level)))
            .collect();
        let space = Space::new(store, factors.iter().map(Factor::size).collect(), relations);
        Self { factors, space, steps, level_of, plant_view: OnceLock::new() }
    }

    pub fn step(&self, event: EventId) -> Step {
        self.steps[event.index()]
    }

    /// The steps whose event, or ε, passes `test`.
    pub fn moves(&self, test: impl Fn(Option<EventId>) -> bool) -> Moves {
        self.moves_among(|step| test(step.event))
    }

    pub fn moves_among(&self, test: impl Fn(&Step) -> bool) -> Moves {
        let steps: Vec<Step> = self.steps.iter().copied().filter(test).collect();
        let union = |way: fn(&Step) -> RelationId| Union::new(&self.space.relations, steps.iter().map(way));
        Moves { forward: union(|step| step.forward), backward: union(|step| step.backward), steps }
    }

    /// The level that tells the state of `part`, and what each of its states says.
    pub fn locate(&self, part: Part) -> (usize, &Rows<StateId, StateId>) {
        let level = self.level_of[&part];
        (level, self.factors[level].states_of(part).expect("a part is filed under its own factor"))
    }

    pub fn sets<'a>(&'a self, meter: &'a Meter) -> Sets<'a> {
        Sets { system: self, algebra: Algebra::new(&self.space, meter) }
    }
}

/// The operations on the sets of one system.
pub(super) struct Sets<'a> {
    pub system: &'a System,
    algebra: Algebra<'a>,
}

impl<'a> Deref for Sets<'a> {
    type Target = Algebra<'a>;

    fn deref(&self) -> &Self::Target {
        &self.algebra
    }
}

impl Sets<'_> {
    pub fn initial(&self) -> Result<Set> {
        self.product(|level, state| self.system.factors[level].automaton.is_initial(state))
    }

    /// Where any of `events` leads from `set`.
    pub fn image_on(&self, set: &Set, events: &[EventId]) -> Result<Set> {
        match *events {
            [only] => self.image(set, self.system.step(only).forward),
            _ => self.union_of(events.iter().map(|&event| self.image_on(set, &[event]))),
        }
    }

    /// Where any of `events` leads into `set` from.
    pub fn preimage_on(&self, set: &Set, events: &[EventId]) -> Result<Set> {
        self.union_of(events.iter().map(|&event| self.image(set, self.system.step(event).backward)))
    }

    /// Where all the factors that `count` are marked.
    pub fn marked(&self, counts: impl Fn(&Factor) -> bool) -> Result<Set> {
        let factors = &self.system.factors;
        let levels = (0..factors.len()).filter(|&level| counts(&factors[level]));
        self.product_over(levels, |level, state| factors[level].automaton.is_marked(state))
    }

    /// Where none of the factors that `count` has refused an event.
    pub fn unrefused(&self, counts: impl Fn(&Factor) -> bool) -> Result<Set> {
        let factors = &self.system.factors;
        let levels = (0..factors.len()).filter(|&level| counts(&factors[level]));
        self.product_over(levels, |level, state| factors[level].refusal != Some(state))
    }

    /// Where `part` may be in a state that passes `test`.
    pub fn where_part(&self, part: Part, test: impl Fn(StateId) -> bool) -> Result<Set> {
        let (level, states) = self.system.locate(part);
        self.product_over(level..level + 1, |_, state| states[state].iter().copied().any(&test))
    }

    /// Each factor must be sure of the states of its components.
    pub fn satisfying(&self, condition: &Condition) -> Result<Set> {
        let each = |conditions| <[Condition]>::iter(conditions).map(|condition| self.satisfying(condition));
        match condition {
            Condition::In { component, states } => {
                self.where_part(Part::Component(*component), |state| states.binary_search(&state).is_ok())
            }
            Condition::Paired { components, pairs } => self.union_of(pairs.iter().map(|pair| {
                let side =
                    |at: usize| self.where_part(Part::Component(components[at]), |state| state == pair[at]);
                self.intersection(&side(0)?, &side(1)?)
            })),
            Condition::Not(condition) => self.complement(&self.satisfying(condition)?),
            Condition::All(conditions) => self.intersection_of(each(conditions)),
            Condition::Any(conditions) => self.union_of(each(conditions)),
        }
    }
}
