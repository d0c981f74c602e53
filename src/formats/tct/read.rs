//! Reads the sections of an `.ads` file. Their headings may be in any letter case.

use std::collections::BTreeMap;
use std::fmt::Display;

use hashbrown::HashMap;

use super::{Cause, EventKey, is_controllable};
use crate::formats::limits::max_implied_states;
use crate::formats::text::lines;
use crate::formats::{BATCH, Diagnostic, ReadOptions, Warnings, quoted, span_of};
use crate::model::Unstated;
use crate::names::StateNames;
use crate::{Automaton, Builder, EventId, StateId, Transition};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Size,
    Marked,
    Vocal,
    Forcible,
    Transitions,
}

const HEADINGS: [(&str, Section); 5] = [
    ("state size", Section::Size),
    ("marker states", Section::Marked),
    ("vocal states", Section::Vocal),
    ("forcible events", Section::Forcible),
    ("transitions", Section::Transitions),
];

/// The lines without their comments, unless nothing is left.
fn content(text: &str) -> impl Iterator<Item = &str> {
    let is_blank = |c: char| c.is_whitespace() || c == '\x1a';
    let before_comment = |line: &'_ str| line.bytes().position(|byte| byte == b'#').unwrap_or(line.len());
    lines(text)
        .map(move |line| line[..before_comment(line)].trim_matches(is_blank))
        .filter(|line| !line.is_empty())
}

/// The section that `line` starts, and what follows its colon.
#[inline]
fn heading(line: &str) -> Option<(Section, &str)> {
    if line.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let starts = |words: &str| line.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words));
    let &(_, section) = HEADINGS.iter().find(|(words, _)| starts(words))?;
    Some((section, line.rsplit_once(':').map_or("", |(_, rest)| rest)))
}

fn is_first_heading(line: &str) -> bool {
    matches!(heading(line), Some((Section::Size, _)))
}

/// A name may come before the first heading.
pub(super) fn recognize(text: &str) -> bool {
    content(&text[..text.floor_char_boundary(1 << 24)]).take(2).any(is_first_heading)
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Automaton, Diagnostic> {
    let titles = EventKey::titles_in(text).unwrap_or_else(|error| {
        // In a file that has no key, it is somebody's own comment.
        if EventKey::is_in(text) {
            warnings.recover(Cause::DamagedKey, error, "this file's key was passed over");
        }
        BTreeMap::new()
    });
    let mut reader = Reader {
        text,
        titles,
        key: options.event_names.as_ref(),
        warnings,
        builder: Builder::new(),
        has_size: false,
        is_all_marked: false,
        events: HashMap::new(),
        batch: Vec::new(),
    };
    let mut lines = content(text).peekable();
    let title = lines.next_if(|line| !is_first_heading(line)).unwrap_or_default();
    let mut sections = Vec::new();
    for line in lines {
        let mut values = line;
        if let Some((section, rest)) = heading(line) {
            if sections.contains(&section) {
                return Err(reader.error(line, "this heading comes a second time; a file holds one model"));
            }
            sections.push(section);
            values = rest;
        }
        match sections.last() {
            _ if values.trim_ascii().is_empty() => {}
            Some(Section::Size) => reader.size(values)?,
            _ if !reader.has_size => {
                return Err(reader.error(line, "expected `State size`, and then that number"));
            }
            Some(Section::Marked) => reader.marked(values)?,
            Some(Section::Vocal) => {
                reader.warn(Cause::VocalStates, values, "the vocal outputs were left out")
            }
            Some(Section::Forcible) => {
                reader.warn(Cause::ForcibleEvents, values, "which events are forcible was left out")
            }
            _ => reader.transitions(values)?,
        }
    }
    if !reader.has_size || !sections.contains(&Section::Transitions) {
        let end = &text[text.trim_end().len()..][..0];
        return Err(reader.error(end, "the file is cut short: it needs `State size` and `Transitions`"));
    }
    let mut automaton = reader.finish();
    automaton.set_name(title);
    Ok(automaton)
}

struct Reader<'a> {
    text: &'a str,
    /// From the file's own key.
    titles: BTreeMap<u32, String>,
    /// The key that names the events.
    key: Option<&'a EventKey>,
    warnings: &'a mut Warnings,
    builder: Builder,
    has_size: bool,
    is_all_marked: bool,
    events: HashMap<u32, EventId>,
    batch: Vec<Transition>,
}

impl Reader<'_> {
    #[cold]
    fn error(&self, part: &str, message: impl Display) -> Diagnostic {
        Diagnostic::at(self.text, span_of(self.text, part), message)
    }

    fn warn(&mut self, cause: Cause, part: &str, message: impl Display) {
        self.warnings.at(cause, span_of(self.text, part), message);
    }

    #[inline]
    fn number(&self, word: &str) -> Result<u32, Diagnostic> {
        word.parse()
            .map_err(|_| self.error(word, format_args!("expected a number, but found {}", quoted(word))))
    }

    #[inline]
    fn state(&self, word: &str) -> Result<StateId, Diagnostic> {
        let (state, size) = (StateId(self.number(word)?), self.builder.state_count());
        if state.index() >= size {
            return Err(self.error(
                word,
                format_args!("there is no state {word}: the size is {size}, and they count from 0"),
            ));
        }
        Ok(state)
    }

    fn size(&mut self, word: &str) -> Result<(), Diagnostic> {
        if std::mem::replace(&mut self.has_size, true) {
            return Err(self.error(word, "expected `Marker states:` after the state size"));
        }
        let (size, limit) = (self.number(word.trim())? as usize, max_implied_states(self.text));
        if size > limit {
            return Err(
                self.error(word, format_args!("a file of this length may have at most {limit} states"))
            );
        }
        self.builder.add_unnamed_states(size, 0);
        if size > 0 {
            self.builder.set_initial(StateId(0), true);
        }
        Ok(())
    }

    fn marked(&mut self, line: &str) -> Result<(), Diagnostic> {
        for word in line.split_ascii_whitespace() {
            match word {
                "*" => self.is_all_marked = true,
                _ => self.builder.set_marked(self.state(word)?, true),
            }
        }
        Ok(())
    }

    #[inline]
    fn transitions(&mut self, line: &str) -> Result<(), Diagnostic> {
        let mut words = line.split_ascii_whitespace();
        while let Some(source) = words.next() {
            let (Some(event), Some(target)) = (words.next(), words.next()) else {
                return Err(
                    self.error(line, "a transition is three numbers: its source, its event and its target")
                );
            };
            let transition = Transition {
                source: self.state(source)?,
                event: Some(self.event(event)?),
                target: self.state(target)?,
            };
            self.batch.push(transition);
        }
        if self.batch.len() >= BATCH {
            self.builder.transitions(&self.batch);
            self.batch.clear();
        }
        Ok(())
    }

    #[inline]
    fn event(&mut self, word: &str) -> Result<EventId, Diagnostic> {
        let number = self.number(word)?;
        self.events.get(&number).copied().map_or_else(|| self.new_event(word, number), Ok)
    }

    #[cold]
    fn new_event(&mut self, word: &str, number: u32) -> Result<EventId, Diagnostic> {
        let digits = number.to_string();
        let name = self.key.and_then(|key| key.name_of(number));
        if let Some(key) = self.key.filter(|_| name.is_none()) {
            if key.has_name(&digits) {
                return Err(self.error(
                    word,
                    format_args!("event {number} is not in the key, and another has that name"),
                ));
            }
            self.warn(
                Cause::NotInKey,
                word,
                format_args!("event {number} is not in the key, and keeps its number"),
            );
        }
        if let Some((name, title)) = name.zip(self.titles.get(&number)).filter(|(name, title)| name != title)
        {
            let [name, title] = [name, title].map(quoted);
            let message = format!(
                "event {number} is read as {name} by the key that is given, but this file's own key calls it {title}"
            );
            self.warn(Cause::OtherKey, word, message);
        }
        let event = self.builder.merge_event(name.unwrap_or(&digits), is_controllable(number), true);
        self.events.insert(number, event);
        Ok(event)
    }

    fn finish(mut self) -> Automaton {
        self.builder.transitions(&self.batch);
        let mut automaton = self.builder.build_named(StateNames::numbers());
        automaton.unstated = vec![Unstated { controllable: false, observable: true }; self.events.len()];
        if self.key.is_none() {
            automaton.event_titles = self.titles;
        }
        if self.is_all_marked {
            automaton.states().for_each(|state| automaton.set_marked(state, true));
        }
        automaton
    }
}
