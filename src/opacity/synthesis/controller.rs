//! Controllers: deterministic automata over the plant's alphabet, whose states have no names that mean anything.

use crate::model::names::StateNames;
use crate::opacity::explicit::{EventSet, Move};
use crate::support::Id;
use crate::{Automaton, Builder, StateId};

/// The controller with a state for each of `rows`. The first is initial.
pub(super) fn from_rows(
    model: &Automaton,
    rows: impl ExactSizeIterator<Item = impl IntoIterator<Item = Move<StateId>>>,
) -> Automaton {
    let mut builder = Builder::with_alphabet_of(model);
    builder.add_unnamed_states(rows.len(), 0);
    builder.set_initial(StateId::FIRST, true);
    for (source, row) in StateId::range(0..rows.len()).zip(rows) {
        row.into_iter().for_each(|found| _ = builder.transition(source, found.event.event(), found.target));
    }
    builder.build_named(StateNames::numbers())
}

/// The controller of one state that always disables `disabled`, and nothing else.
pub(super) fn always_disabling(model: &Automaton, disabled: &EventSet) -> Automaton {
    let enabled = disabled.alphabet().filter(|&event| !disabled.contains(event));
    from_rows(model, [enabled.map(|event| Move { event, target: StateId::FIRST })].into_iter())
}
