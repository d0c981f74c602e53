//! Containers and small algorithms that know nothing of automata.

mod breadth_first;
mod count;
mod ids;
mod lookup;
mod numbering;
pub(crate) mod parallel;
mod prefetch;
mod rows;

pub(crate) use breadth_first::BreadthFirst;
pub use count::Count;
pub(crate) use ids::{Id, IdVec, id_type};
pub(crate) use lookup::{Miss, is_close, look_up, matches, nearest};
pub(crate) use numbering::Numbering;
pub(crate) use prefetch::load;
pub(crate) use rows::Rows;
