//! Models in files and projects: picking and reading them, and writing all outputs or none.
//!
//! This is the only part of the library that touches the file system.

mod addition;
mod atomic;
mod batch;
mod composition;
mod document;
mod input;
mod inputs;
mod keys;
mod module;
mod network;
mod outputs;
mod overlap;
mod portable;
mod project;
mod record;
mod replacement;
mod source;
mod target;
mod unused;

pub use addition::Addition;
pub(crate) use addition::Place;
pub use atomic::{MEMORY, Transaction, abandon_outputs, is_standard_output};
pub(crate) use atomic::{abandon_outputs_at_once, check_writable};
#[doc(hidden)]
pub use batch::NewWorkspace;
pub(crate) use composition::{network_of, warn_of_numbered_tuples};
pub use document::Document;
pub use input::Input;
#[doc(hidden)]
pub use inputs::Inputs;
pub(crate) use inputs::lists_one_model;
pub(crate) use module::Solved;
pub(crate) use outputs::lost_key;
pub use outputs::{Outputs, Purpose};
pub(crate) use portable::safe_name;
pub(crate) use project::{is_project, other_models};
pub(crate) use record::Record;
pub use source::{Model, read_event_key};
pub(crate) use source::{Source, file_label, read_bytes};
pub use target::{Counts, Target};

#[doc(hidden)]
pub use crate::released::NewNetwork;
