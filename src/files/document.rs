//! An input that is no model.

use std::borrow::Cow;
use std::path::PathBuf;

use super::{file_label, read_bytes};
use crate::message::{Result, bail};

/// A text in UTF-8 that is no model, such as an editor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Document {
    /// The file that has it. `-` is standard input.
    File(PathBuf),
    /// The text itself.
    Text(String),
}

impl Document {
    /// Its text, and what messages call it: its file, or else `what` it is.
    pub(crate) fn read(&self, what: &str) -> Result<(Cow<'_, str>, String)> {
        match self {
            Self::Text(text) => Ok((text.into(), what.into())),
            Self::File(path) => {
                let label = file_label(path);
                let Ok(text) = String::from_utf8(read_bytes(path)?) else {
                    bail!("{label} is not UTF-8 text")
                };
                Ok((text.trim_start_matches('\u{feff}').to_owned().into(), label))
            }
        }
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        matches!(self, Self::File(path) if path == "-")
    }
}
