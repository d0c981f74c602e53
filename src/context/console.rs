//! How the library reaches the user while it works.

use std::io::{self, Write};

use crate::answer::Answer;
use crate::{Error, Text, Warning};

/// Where the library's remarks go. A closure that takes a [`Warning`] is one.
pub trait Console: Send + Sync {
    /// Shows a warning.
    fn warn(&self, warning: &Warning);

    /// Shows a remark that calls for no action.
    fn remark(&self, text: &Text) {
        self.note(&text.to_string());
    }

    /// Shows a remark that is spelt for the command line. Only the default [`Self::remark`] calls it.
    fn note(&self, _text: &str) {}

    /// Shows what the problem was taken to be, before it is solved. Of a project, that is once for each `model`.
    fn restate(&self, _model: Option<&str>, _problem: &str) -> Result<(), Error> {
        Ok(())
    }

    /// Shows one of an answer's [parts](Answer::parts), as soon as it is known.
    fn part(&self, _part: &Answer) -> Result<(), Error> {
        Ok(())
    }

    /// The stream that the output paths `-` and [`MEMORY`](crate::files::MEMORY) stand for.
    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(io::stdout())
    }
}

impl<F: Fn(&Warning) + Send + Sync> Console for F {
    fn warn(&self, warning: &Warning) {
        self(warning);
    }
}
