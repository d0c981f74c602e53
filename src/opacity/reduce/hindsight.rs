//! Weak step opacity as current-state opacity, for verification, at a cost that does not grow with K.
//!
//! The adversary picks the moment that it asks about, by an event of its own. From then on, runs that
//! were in a secret state go on in one copy of the plant, and runs that were in a public state in
//! another. This is the search of Balun and Masopust, put as a plant.

use crate::opacity::engine::{Class, Move, Plant};
use crate::rows::Rows;

/// The plant in three copies, joined by the event `moment`, which follows all others but ε.
/// `plant` has one secret.
pub(crate) fn with_moment(plant: &Plant, moment: u32) -> Plant {
    const COPIES: [Class; 3] = [Class::Neither, Class::Secret, Class::Public];
    let count = plant.states().end;
    let mut moves = Rows::with_capacity(3 * count as usize, 3 * plant.moves.items().len() + count as usize);
    for copy in COPIES {
        for (state, row) in plant.moves.iter() {
            row.iter()
                .for_each(|found| moves.push(Move { target: copy as u32 * count + found.target, ..*found }));
            let class = plant.secrets[0].class(state);
            if copy == Class::Neither && class != Class::Neither {
                moves.push(Move { event: moment, target: class as u32 * count + state });
            }
            moves.end_sorted_row();
        }
    }
    let mut copies = plant.derive(moves, plant.initial.clone(), |state| std::iter::once(state % count));
    copies.secrets[0].classes = copies.states().map(|state| COPIES[(state / count) as usize]).collect();
    copies
}
