//! A hash of a plant, which a supervisor's file keeps, so that a later change of the plant is noticed.
//!
//! It does not depend on the names of states and components, or on any order, so it survives a conversion.
//! Stored files have it, so the hash must never change.

use std::fmt;

use super::{Automaton, EventId, Network, StateId};

const LEAD: &str = "The plant's fingerprint is ";

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Fingerprint {
    components: u32,
    events: u32,
    transitions: u32,
}

impl Fingerprint {
    pub fn of(network: &Network) -> Self {
        Self {
            components: network.len() as u32,
            events: sum(event_hashes(network.alphabet())) as u32,
            transitions: sum(network.components().map(hash_of_transitions)) as u32,
        }
    }

    /// The one that has been printed in `text`, if any.
    pub fn find_in(text: &[u8]) -> Option<Self> {
        let rest = &text[memchr::memmem::rfind(text, LEAD.as_bytes())? + LEAD.len()..];
        let numbers = str::from_utf8(&rest[..memchr::memchr(b'.', rest)?]).ok()?;
        let mut numbers = numbers.split('-').map(|number| u32::from_str_radix(number, 16).ok());
        Some(Self { components: numbers.next()??, events: numbers.next()??, transitions: numbers.next()?? })
    }

    /// What tells the two plants apart, if anything does. A network can be compared with its own composition
    /// only by its events.
    pub fn difference(self, other: Self) -> Option<&'static str> {
        if self.events != other.events {
            return Some("events");
        }
        (self.components == other.components && self.transitions != other.transitions)
            .then_some("transitions")
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{LEAD}{:x}-{:08x}-{:08x}.", self.components, self.events, self.transitions)
    }
}

/// Of the reachable transitions. Each state stands for the hash of the shortest runs that lead to it.
fn hash_of_transitions(automaton: &Automaton) -> u64 {
    const UNREACHED: u32 = u32::MAX;
    let events: Vec<u64> = event_hashes(automaton).collect();
    let step = |from: u64, event: Option<EventId>| mix(from, event.map_or(0, |event| events[event.index()]));
    let (mut depths, mut runs) =
        (vec![UNREACHED; automaton.states().len()], vec![0; automaton.states().len()]);
    let mut reached: Vec<StateId> = automaton.initial_states().collect();
    reached.iter().for_each(|state| depths[state.index()] = 0);
    let mut next = 0;
    while let Some(&source) = reached.get(next) {
        let depth = depths[source.index()] + 1;
        for found in automaton.transitions_from(source) {
            let target = found.target.index();
            if depths[target] == UNREACHED {
                depths[target] = depth;
                reached.push(found.target);
            }
            if depths[target] == depth {
                runs[target] = step(runs[source.index()], found.event).wrapping_add(runs[target]);
            }
        }
        next += 1;
    }
    let transitions = reached.iter().flat_map(|&state| automaton.transitions_from(state));
    let hashes = transitions
        .map(|found| mix(step(runs[found.source.index()], found.event), runs[found.target.index()]));
    mix(0, sum(hashes))
}

fn event_hashes(automaton: &Automaton) -> impl Iterator<Item = u64> {
    automaton.events().map(|event| automaton.event(event).name.bytes().map(u64::from).fold(1, mix))
}

/// The same in any order.
fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

/// The finalizer of SplitMix64, on both values.
fn mix(first: u64, second: u64) -> u64 {
    let mut hash = (first.rotate_left(23) ^ second).wrapping_add(0x9e37_79b9_7f4a_7c15);
    hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}
