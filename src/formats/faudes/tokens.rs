//! The tokens of libFAUDES. Its tags look like XML, but words, comments and flags stand between them.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use crate::formats::xml::unescape;
use crate::formats::{Diagnostic, quoted, span_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// `<Name …>`. One that ends in `/>` is followed by its `End`.
    Begin,
    End,
    /// A word without quotes, which may be a number.
    Bare,
    Quoted,
    /// `+Co+`.
    Flags,
    /// The end of the file.
    Eof,
}

/// Its strings are slices of the file.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// A tag's name, or a word without what encloses it.
    pub text: &'a str,
    attributes: &'a str,
}

impl<'a> Token<'a> {
    /// Whether it begins a section with one of these names.
    pub fn begins(&self, names: &[&str]) -> bool {
        self.kind == Kind::Begin && names.iter().any(|name| self.text.eq_ignore_ascii_case(name))
    }

    #[inline]
    pub fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Bare | Kind::Quoted)
    }

    #[inline]
    pub fn is_same_word(&self, other: &Self) -> bool {
        self.kind == other.kind && self.text == other.text
    }

    #[inline]
    pub fn name(&self) -> Cow<'a, str> {
        unescape(self.text)
    }

    /// Its value, if it is a decimal number without quotes.
    #[inline]
    pub fn integer(&self) -> Option<u32> {
        let starts_with_digit = self.text.as_bytes().first().is_some_and(u8::is_ascii_digit);
        (self.kind == Kind::Bare && starts_with_digit).then(|| self.text.parse().ok())?
    }

    /// Its value, if it is the old form of flags, such as `0x3`.
    #[inline]
    pub fn bits(&self) -> Option<u64> {
        u64::from_str_radix(self.text.strip_prefix("0x").filter(|_| self.kind == Kind::Bare)?, 16).ok()
    }

    /// The value of a tag's attribute, as a word that may be a number.
    pub fn attribute(&self, name: &str) -> Option<Self> {
        let mut rest = self.attributes;
        loop {
            let (key, after) = rest.split_once('=')?;
            let after = after.trim_ascii_start();
            let text;
            (text, rest) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_at(after.find(|c: char| c.is_ascii_whitespace()).unwrap_or(after.len())),
            };
            if key.trim_ascii().eq_ignore_ascii_case(name) {
                return Some(Self { kind: Kind::Bare, text, attributes: "" });
            }
        }
    }
}

pub(super) struct Tokens<'a> {
    pub text: &'a str,
    at: usize,
    /// The end of an empty tag.
    pending: Option<Token<'a>>,
    peeked: Option<Token<'a>>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, pending: None, peeked: None }
    }

    /// All that has not been read yet. No token may have been peeked at.
    pub fn rest(&self) -> &'a str {
        self.text[self.at..].trim()
    }

    pub fn span(&self, token: Token) -> Range<usize> {
        span_of(self.text, token.text)
    }

    #[cold]
    pub fn error(&self, token: Token, message: impl Display) -> Diagnostic {
        Diagnostic::at(self.text, self.span(token), message)
    }

    #[cold]
    pub fn unexpected(&self, token: Token, expected: &str) -> Diagnostic {
        self.error(token, format_args!("expected {expected}, but found {}", quoted(token.text)))
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Token<'a>, Diagnostic> {
        let token = self.next()?;
        self.peeked = Some(token);
        Ok(token)
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token<'a>, Diagnostic> {
        self.peeked.take().or_else(|| self.pending.take()).map_or_else(|| self.scan(), Ok)
    }

    /// The next three tokens, if they are plain words. Nearly all of a large file is such transitions.
    #[inline]
    pub fn three_words(&mut self) -> Option<[Token<'a>; 3]> {
        if self.peeked.is_some() || self.pending.is_some() {
            return None;
        }
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        let mut word = || {
            at += bytes[at..].iter().position(|&byte| byte > b' ')?;
            let (kind, start) = match bytes[at..] {
                [b'"', ..] => (Kind::Quoted, at + 1),
                [b'1'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..] => (Kind::Bare, at),
                _ => return None,
            };
            let end =
                start + bytes[start..].iter().position(|&byte| matches!(byte, 0..=b' ' | b'<' | b'"'))?;
            let is_closed = bytes[end] == b'"';
            at = end + usize::from(is_closed);
            (is_closed == (kind == Kind::Quoted)).then(|| Token {
                kind,
                text: &self.text[start..end],
                attributes: "",
            })
        };
        let words = [word()?, word()?, word()?];
        self.at = at;
        Some(words)
    }

    /// The next token in `section`, or `None` at its end tag.
    #[inline]
    pub fn within(&mut self, section: Token<'a>) -> Result<Option<Token<'a>>, Diagnostic> {
        let token = self.next()?;
        match token.kind {
            Kind::End if token.text.eq_ignore_ascii_case(section.text) => Ok(None),
            Kind::End | Kind::Eof => Err(self.unclosed(section, token)),
            _ => Ok(Some(token)),
        }
    }

    #[cold]
    fn unclosed(&self, section: Token, found: Token) -> Diagnostic {
        let name = quoted(section.text);
        match found.kind {
            Kind::Eof => {
                self.error(found, format_args!("the file is cut short: it ends inside the section {name}"))
            }
            _ => self.error(found, format_args!("the section {name} is still open here")),
        }
    }

    /// Skips the rest of `section`, and says whether there was anything in it.
    pub fn skip(&mut self, section: Token<'a>) -> Result<bool, Diagnostic> {
        let (mut open, mut has_content) = (vec![section], false);
        while let Some(&innermost) = open.last() {
            match self.within(innermost)? {
                Some(token) if token.kind == Kind::Begin => {
                    has_content |= !token.attributes.trim_ascii().is_empty();
                    open.push(token);
                }
                Some(_) => has_content = true,
                None => _ = open.pop(),
            }
        }
        Ok(has_content)
    }

    #[inline]
    fn scan(&mut self) -> Result<Token<'a>, Diagnostic> {
        loop {
            let rest = &self.text[self.at..];
            let rest = &rest[rest.bytes().take_while(|&byte| byte <= b' ').count()..];
            self.at = self.text.len() - rest.len();
            let (kind, text, length) = match *rest.as_bytes() {
                [] => (Kind::Eof, &self.text[self.text.trim_end().len()..][..0], 0),
                [b'%', ..] => {
                    self.at += memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
                    continue;
                }
                [b'<', b'!' | b'?', ..] => {
                    let ends = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<", ">")];
                    let end =
                        ends.iter().find(|(start, _)| rest.starts_with(start)).map_or(">", |&(_, end)| end);
                    self.at += rest.find(end).ok_or_else(|| self.unfinished(rest, "tag"))? + end.len();
                    continue;
                }
                [b'<', ..] => return self.tag(rest),
                [end @ (b'"' | b'\'' | b'+'), ..] => {
                    let is_flags = end == b'+';
                    let stops = |byte| byte == end || matches!(byte, b'<' | b'\n' | b'\r');
                    let length =
                        rest.bytes().skip(1).position(stops).filter(|&at| rest.as_bytes()[at + 1] == end);
                    let length = length
                        .ok_or_else(|| self.unfinished(rest, if is_flags { "flag" } else { "name" }))?;
                    (if is_flags { Kind::Flags } else { Kind::Quoted }, &rest[1..=length], length + 2)
                }
                _ => {
                    let length =
                        rest.bytes().position(|byte| byte <= b' ' || byte == b'<').unwrap_or(rest.len());
                    (Kind::Bare, &rest[..length], length)
                }
            };
            self.at += length;
            return Ok(Token { kind, text, attributes: "" });
        }
    }

    fn tag(&mut self, rest: &'a str) -> Result<Token<'a>, Diagnostic> {
        let mut quote = None;
        let ends_tag = |byte: u8| {
            match quote {
                None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
                Some(open) if open == byte => quote = None,
                _ => {}
            }
            byte == b'<' || quote.is_none() && byte == b'>'
        };
        let length = rest.bytes().skip(1).position(ends_tag).filter(|&at| rest.as_bytes()[at + 1] == b'>');
        let inside = &rest[1..=length.ok_or_else(|| self.unfinished(rest, "tag"))?];
        self.at += inside.len() + 2;
        if let Some(name) = inside.strip_prefix('/') {
            return Ok(Token { kind: Kind::End, text: name.trim_ascii(), attributes: "" });
        }
        let content = inside.strip_suffix('/').unwrap_or(inside);
        let (text, attributes) =
            content.split_at(content.bytes().position(|byte| byte <= b' ').unwrap_or(content.len()));
        self.pending =
            (content.len() < inside.len()).then_some(Token { kind: Kind::End, text, attributes: "" });
        Ok(Token { kind: Kind::Begin, text, attributes })
    }

    #[cold]
    fn unfinished(&self, rest: &str, what: &str) -> Diagnostic {
        let message = format_args!("this {what} is not closed: the file is damaged or cut short");
        Diagnostic::at(self.text, span_of(self.text, rest), message)
    }
}
