//! The problem as people state it, by names, patterns and conditions, and its resolution.
//!
//! It takes three steps. [`Terms`] are what the user gives, directly or in a problem file. A [`Statement`] is
//! those layers merged. An [`Instance`] is the problem with every name found in the plant, ready for the planner.

mod change;
mod companions;
mod condition;
mod controllability;
pub(crate) mod editor_file;
mod edits;
mod file;
mod forbidden;
mod generators;
pub(crate) mod guards_file;
mod json;
mod layers;
mod names;
mod observations;
mod readings;
mod repairs;
mod resolve;
mod schema;
mod sites;
mod statement;
mod supervisors;
mod view;

use std::sync::Arc;

pub(crate) use change::{GONE, lost_transitions};
pub(crate) use condition::quoted_name;
pub use edits::EditTerms;
pub(crate) use edits::read_nearness;
pub(crate) use observations::Observations;
pub(crate) use readings::Doubts;
pub use repairs::RepairTerms;
pub(crate) use resolve::{Resolver, name_the_initial_state};
pub use schema::{Notion, PrivateEvents, Terms};
pub use statement::Statement;
pub use supervisors::GivenSupervisor;
pub(crate) use supervisors::holds_guards;

use crate::files::Inputs;
use crate::problem::Problem;

/// A problem, and the files that its plant came from.
#[derive(Clone)]
pub struct Instance {
    pub(crate) problem: Arc<Problem>,
    pub(crate) inputs: Inputs,
    /// What was given for this one use, and not in a file that serves many.
    pub(crate) given: Arc<Terms>,
    /// The reading that the user has chosen, if any.
    pub(crate) private_events: Option<PrivateEvents>,
}
