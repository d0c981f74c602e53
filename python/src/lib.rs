//! `subobserver._native`: Python's values in, the library's answers out. The package around it gives
//! them their names, types and documentation.

mod answer;
mod command;
mod destination;
mod job;
mod keywords;
mod model;
mod pairs;
mod panics;
mod remedies;
mod requests;
mod spelling;
mod terms;

use pyo3::pymodule;

#[global_allocator]
static ALLOCATOR: subobserver::cli::Allocator = subobserver::cli::Allocator;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::answer::{Answer, Solution};
    #[pymodule_export]
    use crate::command::run_command;
    #[pymodule_export]
    use crate::job::abandon_outputs;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::pairs::{Handle, Pairs};
    #[pymodule_export]
    use crate::requests::{compare, read, solve, write};
    #[pymodule_export]
    use crate::spelling::spell;

    #[pymodule_export]
    const MEMORY: &str = subobserver::files::MEMORY;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
