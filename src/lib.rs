//! Opacity verification and supervisor synthesis for discrete-event systems.

pub mod figure;
pub mod formats;
mod model;

pub use model::*;
