//! Reads an `.fsm` file in two passes: first the states, then the transitions between them.
//!
//! Knowing the states keeps them in the file's order, and settles where a name with spaces ends.

mod events;
mod states;
mod transitions;

use std::fmt::Display;

use hashbrown::HashMap;

use super::Cause;
use super::syntax::{Header, Lines};
use crate::formats::row::component;
use crate::formats::{Diagnostic, Warnings, span_of};
use crate::model::Alphabet;
use crate::{Automaton, Builder, Component, EventId, Transition};

pub(crate) fn read(text: &str, warnings: &mut Warnings) -> Result<Component, Diagnostic> {
    let mut reader = Reader {
        text,
        warnings,
        builder: Builder::new(),
        flags: Vec::new(),
        paddings: Vec::new(),
        probabilities: HashMap::new(),
        attribute_counts: None,
        controllable_epsilon: None,
    };
    let mut lines = Lines::new(text);
    let first = lines.next().map_or(text, |line| line.text);
    let header = Header::parse(first)
        .ok_or_else(|| reader.error(first, "an .fsm file starts with its number of states"))?;
    let outline = reader.declare_states(&mut lines, header.states)?;
    reader.apply_header(first, &header)?;
    reader.add_transitions(&outline)?;
    let alphabet = if outline.event_list.is_some() { Alphabet::Stated } else { Alphabet::Unlisted };
    if let Some((line, heading)) = outline.event_list {
        reader.event_list(line, &heading, lines)?;
    }
    reader.warn_of_controllable_epsilon();
    Ok(Component { alphabet, ..component(reader.finish()) })
}

struct Reader<'a, 'w> {
    text: &'a str,
    warnings: &'w mut Warnings,
    builder: Builder,
    /// Whether each event is controllable, and whether it is observable.
    flags: Vec<(bool, bool)>,
    /// The blanks that follow each event where it is first named.
    paddings: Vec<&'a str>,
    probabilities: HashMap<Transition, f64>,
    /// The fewest and the most attributes on any line so far.
    attribute_counts: Option<(usize, usize)>,
    /// The first `epsilon` that has the attribute `c`.
    controllable_epsilon: Option<&'a str>,
}

impl Reader<'_, '_> {
    fn error(&self, part: &str, message: impl Display) -> Diagnostic {
        Diagnostic::at(self.text, span_of(self.text, part), message)
    }

    fn warn(&mut self, cause: Cause, part: &str, message: impl Display) {
        self.warnings.at(cause, span_of(self.text, part), message);
    }

    fn misplaced(&self, line: &str) -> Diagnostic {
        if Header::parse(line).is_some()
            && Lines::new(&self.text[span_of(self.text, line).end..]).next().is_some()
        {
            return self.error(line, "a second model starts here; a file holds one");
        }
        self.error(line, "expected a state: its name, 1 or 0 for marked, and its number of transitions")
    }

    /// More lines than counted give a warning. Fewer are an error, since the file may be cut short.
    fn miscount(
        &mut self,
        cause: Cause,
        line: &str,
        what: impl Display,
        counted: usize,
        found: usize,
    ) -> Result<(), Diagnostic> {
        let message = format_args!("the number of {what} is given as {counted}, but the file has {found}");
        if found < counted {
            return Err(self.error(line, format_args!("{message}: it is cut short, or the count is wrong")));
        }
        if found > counted {
            self.warn(cause, line, format_args!("{message}; all were read"));
        }
        Ok(())
    }

    fn finish(mut self) -> Automaton {
        for (event, (controllable, observable)) in (0..).map(EventId).zip(self.flags) {
            self.builder.set_controllable(event, controllable);
            self.builder.set_observable(event, observable);
        }
        for (transition, probability) in self.probabilities {
            self.builder.set_probability(transition, probability);
        }
        self.builder.build()
    }
}
