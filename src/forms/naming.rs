//! Names the states of a result for a reader: by their parts, and with letters for estimates if asked.

use std::fmt::Write;

use crate::figure::{MAX_STATES, Naming, Phrase, Piece, StateName};
use crate::limits::{LimitReached, Meter};
use crate::model::names::StateNames;
use crate::model::{GlobalStates, Network};
use crate::support::{Id, Numbering};
use crate::{Automaton, StateId};

/// The members of a set that a figure spells out. The annotation has them all.
const MOST_MEMBERS: usize = 100;

/// The states that the plant may be in, of which an observer has none, and the adversary's estimate.
pub(super) type Knowledge = (Vec<StateId>, Vec<StateId>);

/// The estimates that have a letter, in its order.
pub(super) type Letters = Numbering<Vec<StateId>>;

/// Names automata over the states of one product. An estimate has the same letter in all of them.
pub(super) struct Namer<'a> {
    pub network: &'a Network,
    pub product: &'a GlobalStates,
    /// `None` if estimates are spelt out.
    pub letters: Option<Letters>,
}

impl Namer<'_> {
    /// The parts of the names of the product's own states.
    pub fn of_product(&self) -> Naming {
        let name = |state| StateName { above: self.state(state), below: None };
        Naming { states: drawn(&self.product.automaton).map(name).collect(), ..Naming::default() }
    }

    /// The parts of the names of `automaton`. With letters, it is renamed and gets their key in its annotation.
    pub fn name(
        &mut self,
        automaton: &mut Automaton,
        knowledge: impl Fn(StateId) -> Knowledge,
        meter: &Meter,
    ) -> Result<Naming, LimitReached> {
        let Some(mut letters) = self.letters.take() else {
            let name = |state| {
                let (plant_states, estimate) = knowledge(state);
                self.pair(&plant_states, self.set(&estimate), &automaton.state_name(state), '}')
            };
            return Ok(Naming { states: drawn(automaton).map(name).collect(), ..Naming::default() });
        };
        let mut pairs = Vec::new();
        for state in automaton.states() {
            let (plant_states, estimate) = knowledge(state);
            meter.work(estimate.len())?;
            pairs.push((plant_states, letters.number(estimate)));
        }
        let mut used: Vec<u32> = pairs.iter().map(|pair| pair.1).collect();
        used.sort_unstable();
        used.dedup();
        let to_draw: Vec<_> = drawn(automaton).map(|state| pairs[state.index()].clone()).collect();
        self.rename(automaton, pairs, meter)?;
        automaton.set_annotation(self.with_key(automaton.annotation(), &used, &letters, meter)?);

        let name = |(state, (plant_states, number)): (StateId, &(Vec<StateId>, u32))| {
            let last = letter(*number).pop().unwrap_or_default();
            self.pair(plant_states, Phrase::name(letter(*number)), &automaton.state_name(state), last)
        };
        let states = automaton.states().zip(&to_draw).map(name).collect();
        used.retain(|_| !to_draw.is_empty());
        let key = used.into_iter().map(|number| (letter(number), self.set(&letters[number]))).collect();
        self.letters = Some(letters);
        Ok(Naming { states, key, has_letters: true })
    }

    /// Calls each state `q/A`, or only `A` if it has no plant state.
    fn rename(
        &self,
        automaton: &mut Automaton,
        pairs: Vec<(Vec<StateId>, u32)>,
        meter: &Meter,
    ) -> Result<(), LimitReached> {
        let (plant, count) = (self.product.automaton.state_names().clone(), pairs.len() as u32);
        let names = StateNames::spelt(move |state, out| {
            let (plant_states, number) = &pairs[state.index()];
            match plant_states[..] {
                [] => {}
                [only] => plant.append(only.0, out),
                _ => plant.append_set(plant_states, out),
            }
            out.extend([if plant_states.is_empty() { "" } else { "/" }, &letter(*number)]);
        });
        automaton.set_state_names(names.made_distinct(count, meter)?);
        Ok(())
    }

    fn with_key(
        &self,
        annotation: &str,
        used: &[u32],
        letters: &Letters,
        meter: &Meter,
    ) -> Result<String, LimitReached> {
        let mut text = format!("{annotation}\nThe adversary's estimates:").trim_start().to_owned();
        for &number in used {
            meter.work(letters[number].len())?;
            _ = write!(text, "\n{} = ", letter(number));
            self.product.automaton.state_names().append_set(&letters[number], &mut text);
        }
        Ok(text)
    }

    /// `name` is the whole as text, in which the estimate ends with `last`.
    fn pair(&self, plant_states: &[StateId], mut estimate: Phrase, name: &str, last: char) -> StateName {
        // A repeated name has a number after it.
        let copy = name.rsplit_once(last).map(|(_, copy)| copy).filter(|copy| !copy.is_empty());
        estimate.0.extend(copy.map(|copy| Piece::Name(copy.into())));
        match *plant_states {
            [] => StateName { above: estimate, below: None },
            [only] => StateName { above: self.state(only), below: Some(estimate) },
            _ => StateName { above: self.set(plant_states), below: Some(estimate) },
        }
    }

    pub fn state(&self, state: StateId) -> Phrase {
        let name = self.product.automaton.state_name(state);
        if !self.product.has_tuples() || self.network.len() == 1 {
            return Phrase::name(name);
        }
        let part = |(position, component): (usize, &Automaton)| {
            Phrase::name(component.state_name(self.product.local_state(state, position)))
        };
        let mut tuple = Phrase::list(self.network.components().enumerate().map(part), ",").between("(", ")");
        let copy = name.strip_prefix(&tuple.spelt(str::to_owned)).filter(|copy| !copy.is_empty());
        tuple.0.extend(copy.map(|copy| Piece::Name(copy.into())));
        tuple
    }

    fn set(&self, states: &[StateId]) -> Phrase {
        let members = states.iter().take(MOST_MEMBERS).map(|&state| self.state(state));
        let rest = (states.len() > MOST_MEMBERS).then(|| Phrase(vec![Piece::Sign("…")]));
        Phrase::list(members.chain(rest), ",").between("{", "}")
    }
}

/// The states of `automaton`, or none if it is too large to be drawn.
fn drawn(automaton: &Automaton) -> impl Iterator<Item = StateId> + use<> {
    let is_drawn = automaton.states().len() <= MAX_STATES;
    automaton.states().take_while(move |_| is_drawn)
}

/// `A` to `Z`, then `AA`, `AB`, …
fn letter(number: u32) -> String {
    let first = (number / 26).checked_sub(1).map(letter).unwrap_or_default();
    format!("{first}{}", char::from(b'A' + (number % 26) as u8))
}

#[cfg(test)]
mod tests {
    #[test]
    fn letters_go_on_past_z() {
        assert_eq!([0, 25, 26, 27, 701, 702].map(super::letter), ["A", "Z", "AA", "AB", "ZZ", "AAA"]);
    }
}
