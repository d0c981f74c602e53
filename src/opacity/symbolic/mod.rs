//! The solver for networks that are too large to multiply out. It keeps sets of states as decision diagrams.
//!
//! The components, the specifications and the monitors of a notion become the [factors](factor) of one
//! [system]. Its states are tuples, with a level for each factor, and its sets are [diagram]s.
//!
//! The explicit solver is not an instance of this one, nor the other way round. That one drops a state
//! at a time and pays for each state only once. This one cannot afford to look at a state at all.

mod abstraction;
mod check;
mod deep_stack;
mod diagram;
mod factor;
mod guards;
mod monitor;
mod order;
mod path;
mod plant_view;
mod survey;
mod synthesis;
mod system;
mod uncertainty;
mod verify;

pub(crate) use check::{SMALL_CLOSED_LOOP, check};
pub(crate) use deep_stack::with_deep_stack;
pub(crate) use diagram::Branch;
pub(crate) use factor::Part;
pub(crate) use guards::{ALWAYS, Guards, Policy, Variable};
pub(crate) use survey::{ProductSize, Survey};
pub(crate) use synthesis::{Ban, Listing, Stepper, Supervisor, Totals, explain_impossibility, synthesize};
pub(crate) use verify::{Follower, Precision, fewest_estimates, measure_cost, verify};

use crate::problem::{Adversary, Problem, Secret, SecretId, StateNotion};

type Result<T, E = crate::LimitReached> = std::result::Result<T, E>;
