//! A plant compiled into flat arrays.

use std::hash::Hash;

use super::{EPSILON, EventSet, Label, Projection};
use crate::limits::{LimitReached, Meter};
use crate::support::{Id, IdVec, Numbering, Rows, id_type};
use crate::{Automaton, StateId};

id_type! {
    /// A state of one [`Plant`]. [`Plant::origins`] relates it to the model's [`StateId`]s.
    pub(crate) struct State;
}

/// A transition without its source. In graphs other than plants, the target is another kind of id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move<Target = State> {
    pub event: Label,
    pub target: Target,
}

impl<Target> Move<Target> {
    /// A move on the same event to another target.
    #[inline]
    pub fn to<Other>(&self, target: Other) -> Move<Other> {
        Move { event: self.event, target }
    }
}

/// The part of a sorted row that is on `event`.
#[inline]
pub(crate) fn moves_on<Target>(row: &[Move<Target>], event: Label) -> &[Move<Target>] {
    let rest = &row[row.partition_point(|found| found.event < event)..];
    &rest[..rest.partition_point(|found| found.event == event)]
}

/// What a state is to a secret. A set of states has the greatest class among its members, so an
/// estimate reveals the secret exactly when its class is `Secret`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Class {
    #[default]
    Neither,
    Secret,
    Public,
}

/// A current-state secret.
#[derive(Clone, Debug)]
pub(crate) struct Secrecy {
    /// From whom it is kept.
    pub adversary: usize,
    /// Whether it is also about every past moment. The solver keeps it only for the present one.
    pub is_lasting: bool,
    pub classes: IdVec<State, Class>,
}

impl Secrecy {
    #[inline]
    pub fn class(&self, state: State) -> Class {
        self.classes[state]
    }

    #[inline]
    pub fn class_of_set(&self, states: impl IntoIterator<Item = State>) -> Class {
        let mut class = Class::Neither;
        for state in states {
            class = class.max(self.class(state));
            if class == Class::Public {
                break;
            }
        }
        class
    }
}

/// For each state of a product, the plant's state and the monitor's memory that it is made of.
pub(crate) type Factors<M> = IdVec<State, (State, M)>;

/// The user's plant, or one derived from it. Events keep the numbers that the model gives them.
#[derive(Clone, Debug)]
pub(crate) struct Plant {
    /// Each row is sorted.
    pub moves: Rows<State, Move>,
    /// Sorted.
    pub initial: Vec<State>,
    pub marked: IdVec<State, bool>,
    /// States that must never be entered.
    pub forbidden: IdVec<State, bool>,
    pub secrets: Vec<Secrecy>,
    /// The states of the user's plant that each state stands for, sorted.
    pub origins: Rows<State, StateId>,
    /// Whether this is the user's plant itself, so that each state is its own origin.
    pub verbatim: bool,
}

impl Plant {
    pub fn compile(model: &Automaton) -> Self {
        let mut moves = Rows::with_capacity(model.states().len(), model.transitions().len());
        for state in model.states() {
            for transition in model.transitions_from(state) {
                moves.push(Move { event: transition.event.into(), target: transition.target.cast() });
            }
            moves.end_sorted_row();
        }
        Self {
            moves,
            initial: model.initial_states().map(Id::cast).collect(),
            marked: model.states().map(|state| model.is_marked(state)).collect(),
            forbidden: vec![false; model.states().len()].into(),
            secrets: Vec::new(),
            origins: model.states().map(|state| [state]).collect(),
            verbatim: true,
        }
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        self.moves.ids()
    }

    /// The one state of the user's plant that `state` stands for, before any determinization.
    pub fn origin(&self, state: State) -> StateId {
        self.origins[state][0]
    }

    /// The states of the user's plant that any of `states` stands for, sorted.
    pub fn origins_of(&self, states: impl IntoIterator<Item = State>) -> Vec<StateId> {
        let states = states.into_iter();
        let mut origins = Vec::with_capacity(states.size_hint().0);
        if self.verbatim {
            origins.extend(states.map(State::cast::<StateId>));
        } else {
            states.for_each(|state| origins.extend_from_slice(&self.origins[state]));
        }
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    /// Whether `state` is a secret state of a secret that `estimate` reveals.
    pub fn exposes(&self, state: State, estimate: impl Iterator<Item = State> + Clone) -> bool {
        let mut secrets = self.secrets.iter().filter(|secret| secret.class(state) == Class::Secret);
        secrets.any(|secret| secret.class_of_set(estimate.clone()) == Class::Secret)
    }

    /// The same plant with only the secrets that are kept from `adversary`.
    pub fn with_secrets_of(&self, adversary: usize) -> Self {
        let mut plant = self.clone();
        plant.secrets.retain(|secret| secret.adversary == adversary);
        plant
    }

    /// The moves that `label` accepts, reversed and sorted, under the event that it gives them.
    pub fn reversed(&self, label: impl Fn(Label) -> Option<Label>) -> Rows<State, Move> {
        let label = &label;
        let backward = self.moves.iter().flat_map(|(source, row)| {
            row.iter().filter_map(move |found| {
                Some((found.target, Move { event: label(found.event)?, target: source }))
            })
        });
        let mut reversed = Rows::grouped(self.moves.len(), backward);
        reversed.sort_rows();
        reversed
    }

    /// Whether each state is coaccessible: whether it can reach a state of `goal`.
    pub fn coaccessible(&self, mut goal: IdVec<State, bool>) -> IdVec<State, bool> {
        let sources = self.reversed(|_| Some(EPSILON));
        let mut stack: Vec<State> = self.states().filter(|&state| goal[state]).collect();
        while let Some(state) = stack.pop() {
            let sources = sources[state].iter().map(|found| found.target);
            stack.extend(sources.filter(|&source| !std::mem::replace(&mut goal[source], true)));
        }
        goal
    }

    /// A plant with the given structure, in which each state stands for a set of this plant's states.
    pub fn derive<M>(
        &self,
        moves: Rows<State, Move>,
        initial: Vec<State>,
        members: impl Fn(State) -> M,
    ) -> Self
    where
        M: Iterator<Item = State>,
    {
        let states = || moves.ids();
        let any =
            |flags: &IdVec<State, bool>| states().map(|state| members(state).any(|q| flags[q])).collect();
        let carry_over = |secret: &Secrecy| Secrecy {
            adversary: secret.adversary,
            is_lasting: secret.is_lasting,
            classes: states().map(|state| secret.class_of_set(members(state))).collect(),
        };
        Self {
            marked: any(&self.marked),
            forbidden: any(&self.forbidden),
            secrets: self.secrets.iter().map(carry_over).collect(),
            origins: states().map(|state| self.origins_of(members(state))).collect(),
            verbatim: false,
            initial,
            moves,
        }
    }

    /// The product with a deterministic monitor, and what each of its states is made of.
    ///
    /// `start` gives the monitor's memory at an initial state and `step` after a move. Where they
    /// give `None`, the product does not go on.
    pub fn unfold<M: Clone + Eq + Hash>(
        &self,
        mut start: impl FnMut(State) -> Option<M>,
        mut step: impl FnMut(&M, Move) -> Option<M>,
        meter: &Meter,
    ) -> Result<(Self, Factors<M>), LimitReached> {
        let mut states = Numbering::default();
        let initial =
            self.initial.iter().filter_map(|&state| Some(states.number((state, start(state)?)))).collect();
        let mut moves = Rows::default();
        while let Some((state, memory)) = states.get(moves.len()).cloned() {
            meter.work(self.moves[state].len())?;
            for &found in &self.moves[state] {
                if let Some(memory) = step(&memory, found) {
                    moves.push(found.to(states.number((found.target, memory))));
                }
            }
            moves.end_sorted_row();
        }
        let parts = states.into_values();
        Ok((self.derive(moves, initial, |state| std::iter::once(parts[state].0)), parts))
    }
}

/// A plant, with what one adversary sees of it and what a supervisor may disable.
#[derive(Debug)]
pub(crate) struct ObservedPlant {
    pub plant: Plant,
    pub visible: Projection,
    pub controllable: EventSet,
}

impl ObservedPlant {
    /// For observation only: nothing can be disabled.
    pub fn uncontrolled(plant: Plant, visible: Projection) -> Self {
        Self { plant, controllable: visible.alphabet().map(|_| false).collect(), visible }
    }

    /// Whether an uncontrollable event is seen as `observation`.
    pub fn can_be_forced(&self, observation: Label) -> bool {
        self.visible.events_behind(observation).iter().any(|&event| !self.controllable.contains(event))
    }

    /// Where the events that the adversary misses lead from `state`.
    #[inline]
    pub fn hidden_targets(&self, state: State) -> impl Iterator<Item = State> {
        self.plant.moves[state]
            .iter()
            .filter(|found| !self.visible.contains(found.event))
            .map(|found| found.target)
    }
}
