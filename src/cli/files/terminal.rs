//! Everything that is printed.

use crate::Status;

/// Prints `error` and says which exit status it calls for.
pub fn report(error: &anyhow::Error) -> Status {
    eprintln!("error: {error:#}");
    Status::BadInput
}
