//! Finds the generators in a file. Old files wrap theirs in a section that also gives the events' flags.

use super::Cause;
use super::generator::Generator;
use super::tokens::{Kind, Token, Tokens};
use crate::formats::limits::{MAX_DEPTH, max_implied_states};
use crate::formats::row::Wanted;
use crate::formats::{Diagnostic, Warnings, quoted, span_of};
use crate::{Automaton, Component};

/// The sections that have generators in them.
const WRAPPERS: [&str; 5] =
    ["cGenerator", "aGenerator", "GeneratorVector", "SystemVector", "EventAttributes"];

/// The sections of plug-ins that say which runs are accepted. Without them, the same runs can occur.
const ACCEPTANCE: [&str; 3] = ["Colors", "RabinAcceptance", "FairnessConstraints"];

/// The sections of plug-ins that say when a transition can occur.
const DYNAMICS: [&str; 9] = [
    "Clocks",
    "Timing",
    "Invariant",
    "Guard",
    "Resets",
    "Reset",
    "Rate",
    "InitialConstraint",
    "LhaStateSpace",
];

pub(super) fn recognize(text: &str) -> bool {
    Tokens::new(text).next().is_ok_and(|token| token.begins(&["Generator"]) || token.begins(&WRAPPERS))
}

pub(super) struct Reader<'a, 'w> {
    pub tokens: Tokens<'a>,
    pub warnings: &'w mut Warnings,
    /// How many more states the file's ranges may name.
    pub allowance: usize,
    /// The first section of the current generator whose loss lets it do more.
    pub left_out: Option<&'a str>,
}

pub(super) fn read(
    text: &str,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Vec<Component>, Diagnostic> {
    // A range may list its states again as initial, and as marked.
    let allowance = 3 * max_implied_states(text);
    let mut reader = Reader { tokens: Tokens::new(text), warnings, allowance, left_out: None };
    let (mut components, mut open): (Vec<Component>, Vec<Token>) = Default::default();
    loop {
        let token = match open.last() {
            Some(&wrapper) => reader.tokens.within(wrapper)?,
            None if !components.is_empty() && reader.leave_out_stray_text() => return Ok(components),
            None => Some(reader.tokens.next()?),
        };
        let count = components.len();
        let last = components.last_mut().filter(|_| !open.is_empty());
        match (token, last) {
            (None, _) => _ = open.pop(),
            (Some(token), _) if token.kind == Kind::Eof && count > 0 => return Ok(components),
            (Some(token), _) if token.begins(&["Generator"]) => {
                wanted.admit(count).map_err(|message| reader.tokens.error(token, message))?;
                components.push(Generator::read(&mut reader, token)?);
            }
            (Some(token), _) if token.begins(&WRAPPERS) && open.len() < MAX_DEPTH => open.push(token),
            (Some(token), Some(last)) if token.begins(&["Controllable", "Observable"]) => {
                reader.flagged_events(token, &mut last.automaton)?;
            }
            (Some(token), _) if token.kind == Kind::Begin && count > 0 => {
                reader.leave_out(token)?;
                // It is no part of any generator.
                reader.left_out = None;
            }
            (Some(token), _) if !open.is_empty() && token.is_word() => reader.leave_out_flags(token),
            (Some(token), _) => return Err(reader.tokens.unexpected(token, "`<Generator>`")),
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// libFAUDES stops reading at the end of its generator. So if neither a section nor another generator follows
    /// here, this leaves out the rest of the file, and says whether it has.
    fn leave_out_stray_text(&mut self) -> bool {
        let rest = self.tokens.rest();
        let is_stray = match Tokens::new(rest).next() {
            Ok(token) => !matches!(token.kind, Kind::Begin | Kind::Eof),
            // A tag that is not closed may be the start of a generator that was cut short.
            Err(_) => !rest.starts_with('<'),
        };
        if !is_stray || rest.to_ascii_lowercase().contains("<generator") {
            return false;
        }
        let line = rest.lines().next().unwrap_or(rest);
        let message = "the generator has ended, so the rest of the file was left out, as it is by libFAUDES";
        self.warnings.at(Cause::StrayText, span_of(self.tokens.text, line), message);
        true
    }

    /// Reads an old file's list of all the events that are controllable, or of all that are observable.
    fn flagged_events(&mut self, list: Token<'a>, automaton: &mut Automaton) -> Result<(), Diagnostic> {
        let set = if list.begins(&["Controllable"]) {
            Automaton::set_controllable
        } else {
            Automaton::set_observable
        };
        automaton.events().for_each(|event| set(automaton, event, false));
        while let Some(token) = self.tokens.within(list)? {
            let event = automaton.find_event(&token.name()).filter(|_| token.is_word());
            set(
                automaton,
                event.ok_or_else(|| self.tokens.unexpected(token, "an event of the alphabet"))?,
                true,
            );
        }
        Ok(())
    }

    /// Skips the section of a plug-in, and warns unless it is empty.
    pub fn leave_out(&mut self, section: Token<'a>) -> Result<(), Diagnostic> {
        if !self.tokens.skip(section)? && section.begins(&[&DYNAMICS[..], &ACCEPTANCE].concat()) {
            return Ok(());
        }
        let (cause, consequence) = match section {
            _ if section.begins(&ACCEPTANCE) => {
                (Cause::Acceptance, "so only marked states say what is accepted")
            }
            _ if section.begins(&DYNAMICS) => {
                (Cause::Dynamics, "since clocks and continuous states are not modelled")
            }
            _ => (Cause::UnknownSection, "since it is unknown"),
        };
        if !section.begins(&ACCEPTANCE) {
            self.left_out.get_or_insert(section.text);
        }
        let message = format_args!("the section {} was left out, {consequence}", quoted(section.text));
        self.warnings.at(cause, self.tokens.span(section), message);
        Ok(())
    }

    pub fn leave_out_flags(&mut self, flags: Token<'a>) {
        let message = format_args!("{} is an attribute of a plug-in, and was left out", quoted(flags.text));
        self.warnings.at(Cause::OtherFlags, self.tokens.span(flags), message);
    }

    /// Leaves out `token` if it is an attribute of the state or transition before it, and says whether it is.
    #[inline]
    pub fn leave_out_attribute(&mut self, token: Token<'a>) -> Result<bool, Diagnostic> {
        if token.kind == Kind::Begin {
            self.leave_out(token)?;
        } else if token.kind == Kind::Flags || token.bits().is_some() {
            self.leave_out_flags(token);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads a tag such as `<Marked/>` or `<Observable value="false"/>`.
    pub fn flag(&mut self, tag: Token<'a>) -> Result<bool, Diagnostic> {
        if self.tokens.skip(tag)? {
            return Err(self.tokens.error(tag, "this flag takes no content, only `value=\"false\"`"));
        }
        let Some(value) = tag.attribute("value") else { return Ok(true) };
        match value.text.to_ascii_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.tokens.unexpected(value, "`true` or `false`")),
        }
    }

    pub fn required(&self, tag: Token<'a>, name: &str) -> Result<Token<'a>, Diagnostic> {
        tag.attribute(name)
            .ok_or_else(|| self.tokens.error(tag, format_args!("this {} has no `{name}`", quoted(tag.text))))
    }
}
