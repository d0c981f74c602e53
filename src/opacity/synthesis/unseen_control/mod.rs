//! Supervisors that disable events which they cannot see.
//!
//! There may be no largest behaviour then. The [`game`] gives a maximal one where it applies. Elsewhere the
//! [`heuristics`] give a safe one, and [`improvement`] enables what more it can.

mod decision;
pub(super) mod game;
pub(super) mod heuristics;
pub(super) mod improvement;
mod livelock;
