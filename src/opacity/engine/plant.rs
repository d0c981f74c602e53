//! A plant compiled into flat arrays.

use std::hash::Hash;

use crate::limits::{LimitReached, Meter};
use crate::numbering::Numbering;
use crate::rows::Rows;
use crate::{Automaton, EventId};

/// The event of an ε move. It is in no [`EventSet`], so nobody sees it and nobody controls it.
pub(crate) const EPSILON: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub event: u32,
    pub target: u32,
}

/// The part of a sorted row that is on `event`.
#[inline]
pub(crate) fn moves_on(row: &[Move], event: u32) -> &[Move] {
    let rest = &row[row.partition_point(|found| found.event < event)..];
    &rest[..rest.partition_point(|found| found.event == event)]
}

/// A part of the alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct EventSet(Vec<bool>);

impl EventSet {
    /// The events of `model` that pass `test`.
    pub fn of(model: &Automaton, test: impl FnMut(EventId) -> bool) -> Self {
        Self(model.events().map(test).collect())
    }

    /// The events of `model` that are not `excluded`.
    pub fn all_but(model: &Automaton, excluded: &[EventId]) -> Self {
        let mut set = Self::of(model, |_| true);
        excluded.iter().for_each(|event| set.0[event.index()] = false);
        set
    }

    /// The events of the same alphabet that pass `test`.
    pub fn with(&self, test: impl FnMut(u32) -> bool) -> Self {
        Self(self.alphabet().map(test).collect())
    }

    /// All events, whether they are in the set or not.
    pub fn alphabet(&self) -> std::ops::Range<u32> {
        0..self.0.len() as u32
    }

    #[inline]
    pub fn contains(&self, event: u32) -> bool {
        self.0.get(event as usize) == Some(&true)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.alphabet().filter(|&event| self.contains(event))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|event| other.contains(event))
    }

    /// Adds an event that the model does not have.
    pub fn invent(&mut self) -> u32 {
        self.0.push(true);
        self.0.len() as u32 - 1
    }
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
    pub classes: Vec<Class>,
}

impl Secrecy {
    #[inline]
    pub fn class(&self, state: u32) -> Class {
        self.classes[state as usize]
    }

    #[inline]
    pub fn class_of_set(&self, states: impl IntoIterator<Item = u32>) -> Class {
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

/// The user's plant, or one derived from it. Events keep the numbers that the model gives them.
#[derive(Clone, Debug)]
pub(crate) struct Plant {
    /// Each row is sorted.
    pub moves: Rows<Move>,
    /// Sorted.
    pub initial: Vec<u32>,
    pub marked: Vec<bool>,
    /// States that must never be entered.
    pub forbidden: Vec<bool>,
    pub secrets: Vec<Secrecy>,
    /// The states of the user's plant that each state stands for, sorted.
    pub origins: Rows<u32>,
    /// Whether this is the user's plant itself, so that each state is its own origin.
    pub verbatim: bool,
}

impl Plant {
    pub fn compile(model: &Automaton) -> Self {
        let mut moves = Rows::with_capacity(model.states().len(), model.transitions().len());
        for state in model.states() {
            for transition in model.transitions_from(state) {
                let event = transition.event.map_or(EPSILON, |event| event.0);
                moves.push(Move { event, target: transition.target.0 });
            }
            moves.end_sorted_row();
        }
        Self {
            moves,
            initial: model.initial_states().map(|state| state.0).collect(),
            marked: model.states().map(|state| model.is_marked(state)).collect(),
            forbidden: vec![false; model.states().len()],
            secrets: Vec::new(),
            origins: model.states().map(|state| [state.0]).collect(),
            verbatim: true,
        }
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.moves.len() as u32
    }

    /// The one state of the user's plant that `state` stands for, before any determinization.
    pub fn origin(&self, state: u32) -> u32 {
        self.origins[state][0]
    }

    /// The states of the user's plant that any of `states` stands for, sorted.
    pub fn origins_of(&self, states: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let states = states.into_iter();
        let mut origins = Vec::with_capacity(states.size_hint().0);
        if self.verbatim {
            origins.extend(states);
        } else {
            states.for_each(|state| origins.extend_from_slice(&self.origins[state]));
        }
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    /// Whether `state` is a secret state of a secret that `estimate` reveals.
    pub fn exposes(&self, state: u32, estimate: impl Iterator<Item = u32> + Clone) -> bool {
        let mut secrets = self.secrets.iter().filter(|secret| secret.class(state) == Class::Secret);
        secrets.any(|secret| secret.class_of_set(estimate.clone()) == Class::Secret)
    }

    /// The same plant with only the secrets that are kept from `adversary`.
    pub fn facing(&self, adversary: usize) -> Self {
        let mut plant = self.clone();
        plant.secrets.retain(|secret| secret.adversary == adversary);
        plant
    }

    /// The moves that `label` accepts, turned round and sorted, under the event that it gives them.
    pub fn reversed(&self, label: impl Fn(u32) -> Option<u32>) -> Rows<Move> {
        let label = &label;
        let turned = self.moves.iter().flat_map(|(source, row)| {
            row.iter().filter_map(move |found| {
                Some((found.target, Move { event: label(found.event)?, target: source }))
            })
        });
        let mut reversed = Rows::grouped(self.moves.len(), turned);
        reversed.sort_rows();
        reversed
    }

    /// Whether each state can reach one of `goal`.
    pub fn coreachable(&self, mut goal: Vec<bool>) -> Vec<bool> {
        let sources = self.reversed(|_| Some(0));
        let mut stack: Vec<u32> = self.states().filter(|&state| goal[state as usize]).collect();
        while let Some(state) = stack.pop() {
            let sources = sources[state].iter().map(|found| found.target);
            stack.extend(sources.filter(|&source| !std::mem::replace(&mut goal[source as usize], true)));
        }
        goal
    }

    /// A plant with the given structure, in which each state stands for a set of this plant's states.
    pub fn derive<M>(&self, moves: Rows<Move>, initial: Vec<u32>, members: impl Fn(u32) -> M) -> Self
    where
        M: Iterator<Item = u32>,
    {
        let states = || 0..moves.len() as u32;
        let any = |flags: &[bool]| states().map(|state| members(state).any(|q| flags[q as usize])).collect();
        let carry_over = |secret: &Secrecy| Secrecy {
            adversary: secret.adversary,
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
        mut start: impl FnMut(u32) -> Option<M>,
        mut step: impl FnMut(&M, Move) -> Option<M>,
        meter: &Meter,
    ) -> Result<(Self, Vec<(u32, M)>), LimitReached> {
        let mut states = Numbering::default();
        let initial =
            self.initial.iter().filter_map(|&state| Some(states.number((state, start(state)?)))).collect();
        let mut moves = Rows::default();
        while let Some((state, memory)) = states.get(moves.len()).cloned() {
            meter.work(self.moves[state].len())?;
            for &found in &self.moves[state] {
                if let Some(memory) = step(&memory, found) {
                    moves.push(Move { target: states.number((found.target, memory)), ..found });
                }
            }
            moves.end_sorted_row();
        }
        let parts = states.into_values();
        Ok((self.derive(moves, initial, |state| std::iter::once(parts[state as usize].0)), parts))
    }
}

/// A plant, with what one adversary sees of it and what a supervisor may disable.
#[derive(Debug)]
pub(crate) struct ObservedPlant {
    pub plant: Plant,
    pub visible: EventSet,
    pub controllable: EventSet,
}

impl ObservedPlant {
    /// For watching only: nothing can be disabled.
    pub fn uncontrolled(plant: Plant, visible: EventSet) -> Self {
        Self { plant, controllable: visible.with(|_| false), visible }
    }

    /// Where the events that the adversary misses lead from `state`.
    #[inline]
    pub fn hidden_targets(&self, state: u32) -> impl Iterator<Item = u32> {
        self.plant.moves[state]
            .iter()
            .filter(|found| !self.visible.contains(found.event))
            .map(|found| found.target)
    }
}
