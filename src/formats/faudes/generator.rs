//! Reads the sections of one generator.

use std::ops::RangeInclusive;

use super::Cause;
use super::read::Reader;
use super::states::States;
use super::tokens::Token;
use crate::formats::limits::max_implied_states;
use crate::formats::{BATCH, Diagnostic, quoted};
use crate::model::Alphabet;
use crate::{Builder, Component, EventId, StateId, Transition};

pub(super) struct Generator<'r, 'a, 'w> {
    reader: &'r mut Reader<'a, 'w>,
    builder: Builder,
    states: States,
    /// A short file may leave out its states or its alphabet, which its transitions then give.
    lists_states: bool,
    lists_events: bool,
}

impl<'r, 'a, 'w> Generator<'r, 'a, 'w> {
    pub fn read(reader: &'r mut Reader<'a, 'w>, tag: Token<'a>) -> Result<Component, Diagnostic> {
        let title =
            if reader.tokens.peek()?.is_word() { Some(reader.tokens.next()?) } else { tag.attribute("name") };
        let mut generator = Self {
            reader,
            builder: Builder::new(),
            states: States::default(),
            lists_states: false,
            lists_events: false,
        };
        let mut has_transitions = false;
        while let Some(section) = generator.reader.tokens.within(tag)? {
            has_transitions |= section.begins(&["TransRel", "T", "TransitionRelation"]);
            generator.section(section)?;
        }
        let Self { reader, builder, states, lists_events, .. } = generator;
        if !has_transitions {
            return Err(reader.tokens.error(tag, "this generator has no section `TransRel`"));
        }
        let mut automaton = builder.build_named(states.into_names(reader.warnings));
        automaton.set_name(title.map(|title| title.name()).unwrap_or_default());
        let left_out = reader.left_out.take().map(Into::into);
        let alphabet = if lists_events { Alphabet::Stated } else { Alphabet::Unlisted };
        Ok(Component { left_out, alphabet, ..Component::new(automaton.name().to_owned(), automaton) })
    }

    fn section(&mut self, section: Token<'a>) -> Result<(), Diagnostic> {
        if section.begins(&["Alphabet", "A"]) {
            self.reader.alphabet(section, &mut self.builder)?;
            self.lists_events = self.builder.event_count() > 0;
        } else if section.begins(&["States", "S", "StateSet"]) {
            self.declare_states(section)?;
            self.lists_states = self.builder.state_count() > 0;
        } else if section.begins(&["TransRel", "T", "TransitionRelation"]) {
            self.transitions(section)?;
        } else if section.begins(&["InitStates", "I"]) {
            self.flag_states(section, Builder::set_initial)?;
        } else if section.begins(&["MarkedStates", "M"]) {
            self.flag_states(section, Builder::set_marked)?;
        } else if section.begins(&["Generator"]) || !self.reader.leave_out_attribute(section)? {
            return Err(self.reader.tokens.unexpected(section, "a section of the generator"));
        }
        Ok(())
    }

    /// Reads `<Consecutive> 3 7 </Consecutive>` or `<Consecutive from="3" to="7"/>`.
    fn range(&mut self, tag: Token<'a>) -> Result<RangeInclusive<u32>, Diagnostic> {
        let mut ends: Vec<_> = ["from", "to"].into_iter().filter_map(|name| tag.attribute(name)).collect();
        while let Some(end) = self.reader.tokens.within(tag)? {
            ends.push(end);
        }
        let ends: Option<Vec<u32>> = ends.iter().map(Token::integer).collect();
        let Some(&[first, last]) = ends.as_deref().filter(|ends| ends.is_sorted()) else {
            return Err(self.reader.tokens.error(tag, "a range is two indices, the lower one first"));
        };
        let (length, limit) = ((last - first) as usize + 1, max_implied_states(self.reader.tokens.text));
        if length > self.reader.allowance.min(limit) {
            let message = format_args!("the ranges in a file of this length may have at most {limit} states");
            return Err(self.reader.tokens.error(tag, message));
        }
        self.reader.allowance -= length;
        Ok(first..=last)
    }

    #[inline]
    fn declare(&mut self, place: Token, index: u32, name: Option<&str>) -> Result<StateId, Diagnostic> {
        self.states.add(index, name, &mut self.builder).ok_or_else(|| {
            let name = name.map(|name| format!(" or the name {}", quoted(name))).unwrap_or_default();
            self.reader.tokens.error(place, format_args!("another state has the index {index}{name} already"))
        })
    }

    fn declare_states(&mut self, section: Token<'a>) -> Result<(), Diagnostic> {
        while let Some(token) = self.reader.tokens.within(section)? {
            if token.begins(&["Consecutive"]) {
                self.range(token)?.try_for_each(|index| self.declare(token, index, None).map(drop))?;
            } else if token.begins(&["State"]) {
                self.declare_element(token)?;
            } else if let Some(index) = token.integer() {
                self.declare(token, index, None)?;
            } else if !self.reader.leave_out_attribute(token)? {
                let name = token.name();
                // `x#7` is the name `x` at the index 7.
                let indexed =
                    name.split_once('#').and_then(|(name, index)| Some((name, index.parse().ok()?)));
                let (name, index) = indexed.unwrap_or_else(|| (&name, self.index_for(token)));
                self.declare(token, index, Some(name).filter(|name| !name.is_empty()))?;
            }
        }
        Ok(())
    }

    /// The index of the state `name`: its place in the list, unless an old file has given that to another.
    fn index_for(&mut self, name: Token) -> u32 {
        let index = self.states.next_in_list();
        if self.states.at(index).is_none() {
            return index;
        }
        let free = self.states.free_index();
        let message =
            format_args!("the index {index} is taken, so state {} gets the index {free}", quoted(name.text));
        self.reader.warnings.at(Cause::TakenPlace, self.reader.tokens.span(name), message);
        free
    }

    fn declare_element(&mut self, tag: Token<'a>) -> Result<(), Diagnostic> {
        let name = tag.attribute("name").map(|name| name.name()).filter(|name| !name.is_empty());
        let index = match tag.attribute("id") {
            Some(id) => id.integer().ok_or_else(|| self.reader.tokens.unexpected(id, "an index"))?,
            None => self.reader.required(tag, "name").map(|_| self.states.free_index())?,
        };
        let state = self.declare(tag, index, name.as_deref())?;
        while let Some(token) = self.reader.tokens.within(tag)? {
            if token.begins(&["Initial"]) {
                self.builder.set_initial(state, self.reader.flag(token)?);
            } else if token.begins(&["Marked"]) {
                self.builder.set_marked(state, self.reader.flag(token)?);
            } else if !self.reader.leave_out_attribute(token)? {
                return Err(self.reader.tokens.unexpected(token, "a flag of the state"));
            }
        }
        Ok(())
    }

    /// The state that `token` refers to: by its index, if it is a number without quotes, and else by its name.
    #[inline]
    fn find(&self, token: Token) -> Option<StateId> {
        token.integer().map_or_else(|| self.states.called(&token.name()), |index| self.states.at(index))
    }

    fn flag_states(
        &mut self,
        section: Token<'a>,
        set: fn(&mut Builder, StateId, bool),
    ) -> Result<(), Diagnostic> {
        while let Some(mut token) = self.reader.tokens.within(section)? {
            if token.begins(&["Consecutive"]) {
                for index in self.range(token)? {
                    let missing =
                        || self.reader.tokens.error(token, format_args!("there is no state {index}"));
                    set(&mut self.builder, self.states.at(index).ok_or_else(missing)?, true);
                }
                continue;
            } else if token.begins(&["State"]) {
                self.reader.tokens.skip(token)?;
                token = token.attribute("id").map_or_else(|| self.reader.required(token, "name"), Ok)?;
            } else if self.reader.leave_out_attribute(token)? {
                continue;
            }
            let missing =
                || self.reader.tokens.error(token, format_args!("there is no state {}", quoted(token.text)));
            let state = self.find(token).ok_or_else(missing)?;
            set(&mut self.builder, state, true);
        }
        Ok(())
    }

    fn transitions(&mut self, section: Token<'a>) -> Result<(), Diagnostic> {
        let mut batch = Vec::new();
        loop {
            if let Some(words) = self.reader.tokens.three_words() {
                batch.push(words);
            } else if let Some(token) = self.reader.tokens.within(section)? {
                batch.extend(self.transition(token, section)?);
            } else {
                return self.add_transitions(&batch);
            }
            if batch.len() == BATCH {
                self.add_transitions(&batch)?;
                batch.clear();
            }
        }
    }

    /// The source, event and target that start with `first`, or `None` if that is an attribute.
    fn transition(
        &mut self,
        first: Token<'a>,
        section: Token<'a>,
    ) -> Result<Option<[Token<'a>; 3]>, Diagnostic> {
        if first.begins(&["Transition"]) {
            let [source, event, target] = ["x1", "event", "x2"].map(|name| self.reader.required(first, name));
            while let Some(attribute) = self.reader.tokens.within(first)? {
                if !self.reader.leave_out_attribute(attribute)? {
                    return Err(self.reader.tokens.unexpected(attribute, "the end of the transition"));
                }
            }
            return Ok(Some([source?, event?, target?]));
        } else if self.reader.leave_out_attribute(first)? {
            return Ok(None);
        }
        let mut word = |what| match self.reader.tokens.within(section)? {
            Some(word) if word.is_word() => Ok(word),
            _ => Err(self.reader.tokens.error(first, format_args!("this transition lacks its {what}"))),
        };
        Ok(Some([first, word("event")?, word("target")?]))
    }

    fn add_transitions(&mut self, batch: &[[Token<'a>; 3]]) -> Result<(), Diagnostic> {
        // Files list a state's transitions together, so a source is looked up only where it changes.
        let is_new = |at: usize| at == 0 || !batch[at][0].is_same_word(&batch[at - 1][0]);
        let ends = batch
            .iter()
            .enumerate()
            .flat_map(|(at, [source, _, target])| [is_new(at).then_some(source), Some(target)]);
        let (mut indices, mut names) = (Vec::new(), Vec::new());
        for token in ends.flatten() {
            match token.integer() {
                Some(index) => indices.push(index),
                None => names.push(token.text),
            }
        }
        let mut indexed = self.states.all_at(&indices).into_iter();
        let mut named = self.states.all_called(names.into_iter()).into_iter();
        let mut transitions: Vec<Transition> = Vec::with_capacity(batch.len());
        for (at, &[source, event, target]) in batch.iter().enumerate() {
            let mut state = |token: Token<'a>| {
                let known = if token.integer().is_some() { indexed.next() } else { named.next() }.flatten();
                // A name with an entity in it was looked up as it is written, which is not what it means.
                let known = known.filter(|_| !token.text.bytes().any(|byte| byte == b'&'));
                known.or_else(|| self.find(token)).map_or_else(|| self.add_undeclared(token), Ok)
            };
            let source = if is_new(at) { state(source)? } else { transitions[at - 1].source };
            let target = state(target)?;
            transitions.push(Transition { source, event: Some(self.event(event)?), target });
        }
        self.builder.transitions(&transitions);
        Ok(())
    }

    fn add_undeclared(&mut self, token: Token<'a>) -> Result<StateId, Diagnostic> {
        if self.lists_states {
            let message = format_args!("state {} is not declared; it was added", quoted(token.text));
            self.reader.warnings.at(Cause::UndeclaredState, self.reader.tokens.span(token), message);
        }
        match token.integer() {
            Some(index) => self.declare(token, index, None),
            None => self.declare(token, self.states.free_index(), Some(&token.name())),
        }
    }

    #[inline]
    fn event(&mut self, token: Token<'a>) -> Result<EventId, Diagnostic> {
        match self.builder.find_event(&token.name()) {
            Some(event) => Ok(event),
            None if !self.lists_events => Ok(self.builder.merge_event(&token.name(), false, true)),
            None => Err(self
                .reader
                .tokens
                .error(token, format_args!("event {} is not in the alphabet", quoted(token.text)))),
        }
    }
}
