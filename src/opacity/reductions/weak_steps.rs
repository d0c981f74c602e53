//! Weak step opacity as current-state opacity, for verification, at a cost that does not grow with K.
//!
//! The adversary picks the moment that it asks about, by an event of its own. From then on, runs that
//! were in a secret state go on in one copy of the plant, and runs that were in a public state in
//! another. This states as a plant the search of Balun and Masopust, 2023, *Verifying Weak and Strong
//! k-Step Opacity in Discrete-Event Systems*.

use crate::opacity::explicit::{Class, Label, Move, Plant, State};
use crate::support::{Id, Rows};

/// The plant in three copies, joined by the event `moment`, which sorts after all others but ε.
/// `plant` has one secret.
pub(crate) fn with_moment(plant: &Plant, moment: Label) -> Plant {
    const COPIES: [Class; 3] = [Class::Neither, Class::Secret, Class::Public];
    let count = plant.states().len();
    let in_copy = |copy: Class, state: State| State::new(copy as usize * count + state.index());
    let mut moves = Rows::with_capacity(3 * count, 3 * plant.moves.items().len() + count);
    for copy in COPIES {
        for (state, row) in plant.moves.iter() {
            row.iter().for_each(|found| moves.push(found.to(in_copy(copy, found.target))));
            let class = plant.secrets[0].class(state);
            if copy == Class::Neither && class != Class::Neither {
                moves.push(Move { event: moment, target: in_copy(class, state) });
            }
            moves.end_sorted_row();
        }
    }
    let mut copies = plant
        .derive(moves, plant.initial.clone(), |state| std::iter::once(State::new(state.index() % count)));
    copies.secrets[0].classes = copies.states().map(|state| COPIES[state.index() / count]).collect();
    copies
}
