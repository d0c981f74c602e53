//! What the readers of our JSON formats share.

use serde::Deserialize;

use crate::Error;
use crate::formats::Diagnostic;
use crate::message::{Result, ensure, shown};

/// What every version of every format starts with.
#[derive(Deserialize)]
pub(super) struct Heading {
    pub format: Option<String>,
    version: Option<u64>,
}

impl Heading {
    /// A version that is missing is left to the format's own reader, which can point to the place.
    pub fn require_version(&self, newest: u64, label: &str) -> Result<()> {
        let version = self.version.unwrap_or(newest);
        let known = if newest == 1 { "1".into() } else { format!("1 to {newest}") };
        ensure!(
            (1..=newest).contains(&version),
            "{label} has version {version} of the format, and this release reads {known}"
        );
        Ok(())
    }
}

/// `label` is what messages call the file.
pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str, label: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
        Error::about(label, Diagnostic::at(text, at..text.ceil_char_boundary(at + 1), shown(cause)))
    })
}
