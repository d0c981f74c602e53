//! Reads an `.fsm` file in two passes: first the states, then the transitions between them.
//!
//! Knowing the states keeps them in the file's order, and settles where a name with spaces ends.

use std::fmt::Display;

use hashbrown::HashMap;

use super::syntax::{
    Attributes, EventsHeading, Header, Line, Lines, StateLine, split_attributes, split_field, split_word,
};
use crate::formats::desuma::is_epsilon;
use crate::formats::{Diagnostic, Warnings, quoted, span_of};
use crate::{Automaton, Builder, EventId, StateId, Transition};

pub(crate) fn read(text: &str, warnings: &mut Warnings) -> Result<Automaton, Diagnostic> {
    let mut reader = Reader {
        text,
        warnings,
        builder: Builder::new(),
        flags: Vec::new(),
        probabilities: HashMap::new(),
        fewest_attributes: None,
    };
    let mut lines = Lines::new(text);
    let first = lines.next().map_or(text, |line| line.text);
    let header = Header::parse(first)
        .ok_or_else(|| reader.error(first, "an .fsm file starts with its number of states"))?;
    let outline = reader.declare_states(&mut lines)?;
    reader.apply_header(first, &header)?;

    reader.builder.reserve(0, outline.transitions);
    for (source, rows) in (0..).map(StateId).zip(outline.rows) {
        Lines::new(rows).try_for_each(|line| reader.transition(source, line.text))?;
    }
    if let Some((line, heading)) = outline.event_list {
        reader.event_list(line, &heading, lines)?;
    }
    Ok(reader.finish())
}

struct Reader<'a, 'w> {
    text: &'a str,
    warnings: &'w mut Warnings,
    builder: Builder,
    /// Whether each event is controllable, and whether it is observable.
    flags: Vec<(bool, bool)>,
    probabilities: HashMap<Transition, f64>,
    /// On any line so far.
    fewest_attributes: Option<usize>,
}

/// What the first pass leaves to the second.
#[derive(Default)]
struct Outline<'a> {
    /// The lines of each state's transitions.
    rows: Vec<&'a str>,
    transitions: usize,
    event_list: Option<(&'a str, EventsHeading)>,
}

impl<'a> Reader<'a, '_> {
    fn error(&self, part: &str, message: impl Display) -> Diagnostic {
        Diagnostic::at(self.text, span_of(self.text, part), message)
    }

    fn warn(&mut self, kind: &'static str, part: &str, message: impl Display) {
        self.warnings.at(kind, span_of(self.text, part), message);
    }

    fn declare_states(&mut self, lines: &mut Lines<'a>) -> Result<Outline<'a>, Diagnostic> {
        let mut outline = Outline::default();
        let mut next = lines.next();
        while let Some(Line { text: line, .. }) = next {
            let Some(state) = StateLine::parse(line) else {
                let heading = EventsHeading::parse(line).ok_or_else(|| self.misplaced(line))?;
                outline.event_list = Some((line, heading));
                break;
            };
            let id = self.builder.state(state.name);
            if id.index() < outline.rows.len() {
                return Err(
                    self.error(state.name, format_args!("state {} is declared twice", quoted(state.name)))
                );
            }
            self.builder.set_marked(id, state.marked);

            let (rows, mut length, mut found) = (lines.rest, 0, 0);
            next = lines.next();
            while next.is_some_and(|line| is_transition(line, found < state.transitions)) {
                (length, found) = (rows.len() - lines.rest.len(), found + 1);
                next = lines.next();
            }
            if found != state.transitions {
                let what = format_args!("transitions from {}", quoted(state.name));
                self.miscount("transition count", line, what, state.transitions, found)?;
            }
            outline.rows.push(&rows[..length]);
            outline.transitions += found;
        }
        Ok(outline)
    }

    fn misplaced(&self, line: &str) -> Diagnostic {
        if Header::parse(line).is_some()
            && Lines::new(&self.text[span_of(self.text, line).end..]).next().is_some()
        {
            return self.error(line, "a second model starts here; a file holds one");
        }
        self.error(line, "expected a state: its name, 1 or 0 for marked, and its number of transitions")
    }

    /// Too many lines are a slip in the count, but too few may be a loss.
    fn miscount(
        &mut self,
        kind: &'static str,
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
            self.warn(kind, line, format_args!("{message}; all were read"));
        }
        Ok(())
    }

    fn apply_header(&mut self, line: &str, header: &Header) -> Result<(), Diagnostic> {
        let states = self.builder.state_count();
        self.miscount("state count", line, "states", header.states, states)?;
        let initial = header.initial_states.unwrap_or(states.min(1));
        if initial > states {
            return Err(
                self.error(line, format_args!("{initial} states cannot be initial: the file has {states}"))
            );
        }
        (0..initial as u32).for_each(|state| self.builder.set_initial(StateId(state), true));
        Ok(())
    }

    #[inline]
    fn transition(&mut self, source: StateId, line: &'a str) -> Result<(), Diagnostic> {
        let (event, rest) = split_field(line);
        let (target, attributes) = split_field(rest);
        let (event, target, attributes) = match self.builder.find_state(target) {
            Some(target) => (event, target, attributes),
            None => self.split_loosely(line)?,
        };
        let attributes = self.attributes(line, attributes)?;
        let event = self.event(event, &attributes);
        let transition = self.builder.transition(source, event, target);
        if let Some(probability) = attributes.probability
            && self.probabilities.insert(transition, probability).is_some_and(|old| old != probability)
        {
            self.warn(
                "two probabilities",
                line,
                "this transition had another probability before; the last is kept",
            );
        }
        Ok(())
    }

    /// The event, target and attributes of a line whose second tab-separated field is no state.
    fn split_loosely(&mut self, line: &'a str) -> Result<(&'a str, StateId, &'a str), Diagnostic> {
        let readings = [split_field(line), split_word(line)];
        for (event, rest) in readings {
            for (target, attributes) in [split_field(rest), split_word(rest), split_attributes(rest)] {
                if let Some(target) = self.builder.find_state(target)
                    && Attributes::parse(attributes).is_ok()
                {
                    return Ok((event, target, attributes));
                }
            }
        }
        let is_name = |rest: &str| rest.starts_with(char::is_numeric) || Attributes::parse(rest).is_err();
        let Some((event, rest)) = readings.into_iter().find(|(_, rest)| is_name(rest)) else {
            return Err(
                self.error(line, "a transition needs an event and a target, and one of them is missing")
            );
        };
        let (target, attributes) = match split_field(rest) {
            (_, "") if line.contains('\t') => split_attributes(rest),
            (_, "") => split_word(rest),
            fields => fields,
        };
        let message = format_args!(
            "state {} is not declared; it was added, unmarked and with no transitions",
            quoted(target)
        );
        self.warn("undeclared target", target, message);
        Ok((event, self.builder.state(target), attributes))
    }

    #[inline]
    fn attributes(&mut self, line: &str, text: &'a str) -> Result<Attributes<'a>, Diagnostic> {
        let attributes = Attributes::parse(text).map_err(|word| {
            let message =
                "is out of place: expected `c` or `uc`, `o` or `uo`, then a probability from 0 to 1";
            self.error(word, format_args!("{} {message}", quoted(word)))
        })?;
        match attributes.odd {
            Some(word @ "0") => {
                self.warn("zero for o", word, "the attribute `0` was read as `o`, observable")
            }
            Some(word) => {
                let message = "repeats an attribute; where the two differ, `uc` and `o` were taken";
                self.warn("repeated attribute", word, format_args!("{} {message}", quoted(word)));
            }
            None => {}
        }
        let given = attributes.count();
        if given < self.fewest_attributes.unwrap_or(0) && self.is_unfinished(line) {
            return Err(self.error(line, "the file is cut short: it stops before this line's attributes end"));
        }
        self.fewest_attributes = Some(self.fewest_attributes.map_or(given, |fewest| fewest.min(given)));
        Ok(attributes)
    }

    fn is_unfinished(&self, line: &str) -> bool {
        !self.text[span_of(self.text, line).end..].contains(['\n', '\r'])
    }

    #[inline]
    fn event(&mut self, name: &str, attributes: &Attributes) -> Option<EventId> {
        if is_epsilon(name) {
            if name == "epsilon" && attributes.observable == Some(true) {
                self.warn(
                    "observable ε",
                    name,
                    "`epsilon` was read as ε, which is never observed, despite its `o`",
                );
            }
            return None;
        }
        let event = self.builder.event(name);
        let flags = (attributes.controllable.unwrap_or(true), attributes.observable.unwrap_or(true));
        match self.flags.get_mut(event.index()) {
            None => self.flags.push(flags),
            Some(known) if *known == flags => {}
            Some(known) => {
                let cautious = if known.0 == flags.0 { "observable" } else { "uncontrollable" };
                let both = if known.0 != flags.0 && known.1 != flags.1 { " and observable" } else { "" };
                *known = (known.0 && flags.0, known.1 || flags.1);
                let message = format_args!(
                    "event {} has conflicting attributes; it was taken as {cautious}{both}",
                    quoted(name)
                );
                self.warn("conflicting attributes", name, message);
            }
        }
        Some(event)
    }

    fn event_list(
        &mut self,
        line: &str,
        heading: &EventsHeading,
        lines: Lines<'a>,
    ) -> Result<(), Diagnostic> {
        // Events have no probability, so their lines may be shorter than any before.
        self.fewest_attributes = self.fewest_attributes.map(|fewest| fewest.min(2));
        let mut lines = lines.map(|line| line.text).peekable();
        let mut found = 0;
        while let Some(line) = lines.next() {
            if Header::parse(line).is_some()
                && lines.peek().is_some_and(|next| StateLine::parse(next).is_some())
            {
                return Err(self.misplaced(line));
            }
            let (name, attributes) = match split_field(line) {
                (_, "") => split_attributes(line),
                (first, rest) if Attributes::parse(rest).is_ok_and(|all| all.count() < 2) => {
                    let name = split_attributes(first).0;
                    (name, &line[name.len()..])
                }
                fields => fields,
            };
            let attributes = self.attributes(line, attributes)?;
            if attributes.probability.is_some() || StateLine::parse(line).is_some() {
                return Err(self.error(line, "expected an event, with `c` or `uc` and `o` or `uo`"));
            }
            if attributes.count() > 0 || self.builder.find_event(name).is_none() {
                self.event(name, &attributes);
            }
            found += 1;
        }
        if found == 0 && heading.events.is_none() && self.is_unfinished(line) {
            return Err(self.error(line, "the file is cut short: it stops at the heading of its events"));
        }
        self.miscount("event count", line, "events", heading.events.unwrap_or(found), found)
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

/// Whether `line` goes on with a state's transitions, of which more may be `due` by their count.
///
/// `a 1 1` could be a state or a transition, so the count and the blank line before it decide.
#[inline]
fn is_transition(line: Line, due: bool) -> bool {
    if due && !line.follows_blank {
        return true;
    }
    let text = line.text;
    if StateLine::parse(text).is_some() || EventsHeading::parse(text).is_some() {
        return false;
    }
    let has_flags = Attributes::parse(split_attributes(text).1)
        .is_ok_and(|found| found.controllable.or(found.observable).is_some());
    due || has_flags || !line.follows_blank && Header::parse(text).is_none()
}
