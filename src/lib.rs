//! Opacity verification and supervisor synthesis for discrete-event systems.

pub mod figure;
pub mod formats;
mod limits;
mod model;
mod numbering;
mod rows;

pub use limits::{Limit, LimitReached, Limits, Progress};
pub use model::*;
