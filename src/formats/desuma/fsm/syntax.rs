//! The kinds of line in an `.fsm` file. Every `&str` here is a slice of the file, so it knows its place.

/// A line that is not blank, without the blanks around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub follows_blank: bool,
}

/// The lines that are not blank. They end with LF, CRLF or CR.
pub(super) struct Lines<'a> {
    pub rest: &'a str,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        let mut follows_blank = false;
        while !self.rest.is_empty() {
            let bytes = self.rest.as_bytes();
            let end = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
            let text = trim(&self.rest[..end]);
            let line_end = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
            self.rest = &self.rest[bytes.len().min(end + line_end)..];
            if !text.is_empty() {
                return Some(Line { text, follows_blank });
            }
            follows_blank = true;
        }
        None
    }
}

/// Old DOS editors end a file with Ctrl-Z.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\x1a'
}

#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(is_blank),
    }
}

/// What comes before the first tab, and what follows it. Without a tab, all of `text` comes before.
#[inline]
pub(super) fn split_field(text: &str) -> (&str, &str) {
    let (field, rest) = text.split_at(text.bytes().position(|byte| byte == b'\t').unwrap_or(text.len()));
    (trim(field), trim(rest.strip_prefix('\t').unwrap_or(rest)))
}

/// The first word, and what follows it.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(is_blank).unwrap_or(text.len()));
    (word, trim(rest))
}

/// What comes before the last word, and that word.
#[inline]
fn split_last_word(text: &str) -> Option<(&str, &str)> {
    let (rest, word) = text.rsplit_once(is_blank)?;
    Some((trim(rest), word))
}

/// What comes before the attributes that end `text`, and those attributes. The first word is not one.
pub(super) fn split_attributes(text: &str) -> (&str, &str) {
    let mut name = text;
    while let Some((rest, _)) = split_last_word(name).filter(|(_, word)| Word::parse(word).is_some()) {
        name = rest;
    }
    // A number is a probability only after a flag or a tab, or else `room 1` would lose its number.
    let attributes = trim(&text[name.len()..]);
    let (first, rest) = split_word(attributes);
    let is_number = matches!(Word::parse(first), Some(Word::Probability(_)));
    if is_number && !rest.is_empty() && !text[name.len()..].starts_with('\t') {
        return (trim(&text[..text.len() - rest.len()]), rest);
    }
    (name, attributes)
}

#[inline]
fn count(word: &str) -> Option<usize> {
    let is_number = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| word.parse().unwrap_or(usize::MAX))
}

/// The first line.
pub(super) struct Header {
    pub states: usize,
    /// VEiP's second number.
    pub initial_states: Option<usize>,
}

impl Header {
    pub fn parse(line: &str) -> Option<Self> {
        let (states, rest) = split_word(line);
        Some(Self {
            states: count(states)?,
            initial_states: if rest.is_empty() { None } else { Some(count(rest)?) },
        })
    }
}

/// `name marked count`.
#[derive(Clone, Copy)]
pub(super) struct StateLine<'a> {
    pub name: &'a str,
    pub marked: bool,
    pub transitions: usize,
}

impl<'a> StateLine<'a> {
    #[inline]
    pub fn parse(line: &'a str) -> Option<Self> {
        let (rest, transitions) = split_last_word(line)?;
        let transitions = count(transitions)?;
        let (name, marked) = split_last_word(rest)?;
        let marked = count(marked).filter(|&marked| marked <= 1)? == 1;
        (!name.bytes().any(|byte| byte == b'\t')).then_some(Self { name, marked, transitions })
    }
}

/// `EVENTS`, or `N events`.
pub(super) struct EventsHeading {
    pub events: Option<usize>,
}

impl EventsHeading {
    pub fn parse(line: &str) -> Option<Self> {
        let (events, word) = match split_last_word(line) {
            Some((number, word)) => (Some(count(number)?), word),
            None => (None, line),
        };
        ["events", "event"].iter().any(|known| word.eq_ignore_ascii_case(known)).then_some(Self { events })
    }
}

enum Word {
    Controllable(bool),
    Observable(bool),
    Probability(f64),
}

impl Word {
    fn parse(word: &str) -> Option<Self> {
        Some(match word.as_bytes() {
            [b'c' | b'C'] => Self::Controllable(true),
            [b'o' | b'O'] => Self::Observable(true),
            [b'u' | b'U', b'c' | b'C'] => Self::Controllable(false),
            [b'u' | b'U', b'o' | b'O'] => Self::Observable(false),
            [b'0'..=b'9' | b'.', ..] => {
                let number = word.parse().or_else(|_| word.replacen(',', ".", 1).parse()).ok();
                Self::Probability(number.filter(|number| (0.0..=1.0).contains(number))?)
            }
            _ => return None,
        })
    }
}

/// `[c|uc] [o|uo] [probability]`.
#[derive(Clone, Copy, Default)]
pub(super) struct Attributes<'a> {
    pub controllable: Option<bool>,
    pub observable: Option<bool>,
    pub probability: Option<f64>,
    /// A word that is out of place but can be understood: `0` for `o`, or a second flag of one kind.
    pub odd: Option<&'a str>,
}

impl<'a> Attributes<'a> {
    /// The error is the word that is no attribute.
    #[inline]
    pub fn parse(text: &'a str) -> Result<Self, &'a str> {
        let (controllable, observable) = match text.as_bytes() {
            b"c\to" => (true, true),
            b"c\tuo" => (true, false),
            b"uc\to" => (false, true),
            b"uc\tuo" => (false, false),
            _ => return Self::parse_words(text),
        };
        Ok(Self { controllable: Some(controllable), observable: Some(observable), ..Self::default() })
    }

    fn parse_words(text: &'a str) -> Result<Self, &'a str> {
        let mut found = Self::default();
        for word in text.split(is_blank).filter(|word| !word.is_empty()) {
            let odd = match Word::parse(word).ok_or(word)? {
                _ if found.probability.is_some() => return Err(word),
                Word::Controllable(flag) => {
                    found.controllable.replace(flag && found.controllable != Some(false)).is_some()
                }
                Word::Observable(flag) => {
                    found.observable.replace(flag || found.observable == Some(true)).is_some()
                }
                Word::Probability(_) if word == "0" && found.observable.is_none() => {
                    found.observable = Some(true);
                    true
                }
                Word::Probability(probability) => {
                    found.probability = Some(probability);
                    false
                }
            };
            found.odd = found.odd.or(odd.then_some(word));
        }
        Ok(found)
    }

    /// How many were given.
    pub fn count(&self) -> usize {
        [self.controllable.is_some(), self.observable.is_some(), self.probability.is_some()]
            .into_iter()
            .filter(|&given| given)
            .count()
    }
}
