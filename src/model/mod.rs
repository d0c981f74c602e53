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
mod fingerprint;
mod ids;
mod layout;
mod minimize;
mod name_table;
pub(crate) mod names;
mod network;
mod self_loops;
mod stored;
mod unstated;

pub use automaton::{Automaton, Event, Transition};
pub use builder::Builder;
pub use compare::{Difference, Languages, difference};
pub(crate) use component::Alphabet;
pub use component::{Component, Role};
pub use compose::compose;
pub(crate) use condition::Condition;
pub(crate) use excerpt::{Excerpt, Remainder};
pub(crate) use fingerprint::Fingerprint;
pub use ids::{EventId, StateId};
pub use layout::{Curve, Layout, Placement, Point};
pub(crate) use minimize::minimize;
pub(crate) use network::{GlobalStates, Network};
pub(crate) use unstated::{Unstated, share_stated_flags};
