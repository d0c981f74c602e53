//! The one graph model that sits between all readers, algorithms and writers.
//!
//! It knows no file format and no secret.

mod automaton;
mod builder;
mod compare;
mod component;
mod compose;
mod condition;
pub(crate) mod dfa;
mod excerpt;
mod ids;
mod layout;
mod minimize;
mod name_table;
pub(crate) mod names;
mod network;
mod self_loops;
mod stored;

pub use automaton::{Automaton, Event, Transition};
pub use builder::Builder;
pub use compare::{Difference, Languages, difference};
pub use component::{Component, Role};
pub use compose::compose;
pub(crate) use condition::Condition;
pub(crate) use excerpt::{Excerpt, Remainder};
pub use ids::{EventId, StateId};
pub use layout::{Curve, Layout, Placement, Point};
pub(crate) use minimize::minimize;
pub(crate) use network::{GlobalStates, Network};
