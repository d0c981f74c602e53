//! Parallel composition.
use super::Automaton;

/// The parallel composition of `parts`.
pub fn compose(parts: &[&Automaton]) -> Automaton {
    todo!("{parts:?}")
}
