//! The grammar of conditions.
//!
//! ```text
//! any  = all { "or" all }
//! all  = unit { "and" unit }
//! unit = "not" unit | "(" any ")" | name "." name | name ( "==" | "!=" ) name
//! ```
//!
//! A name is a word, or any text in double quotes, where `""` stands for one. There are no escapes
//! with `\`, since names in LaTeX are full of it.

use std::ops::Range;

use crate::message::shown;

/// How deep brackets and `not` may nest.
const MAX_DEPTH: usize = 64;

/// A mistake, and the bytes of the condition that it is in.
#[derive(Debug)]
pub(in crate::terms) struct Mistake {
    pub span: Range<usize>,
    pub text: String,
}

pub(super) struct Name {
    pub text: String,
    pub span: Range<usize>,
}

impl Name {
    pub fn mistake(&self, text: String) -> Mistake {
        Mistake { span: self.span.clone(), text }
    }
}

pub(super) enum Expression {
    In {
        component: Name,
        state: Name,
    },
    Same(Name, Name),
    /// A name that stands alone. What was meant depends on what it names.
    Lone(Name),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

pub(super) fn parse(text: &str) -> Result<Expression, Mistake> {
    let mut parser = Parser { text, at: 0, depth: 0 };
    let expression = parser.any()?;
    parser.skip_blanks();
    match parser.rest().chars().next() {
        None => Ok(expression),
        Some(')') => Err(parser.mistake("this `)` closes nothing")),
        Some(_) => Err(parser.missing_operator("the end")),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn any(&mut self) -> Result<Expression, Mistake> {
        self.chain("or", Self::all, Expression::Any)
    }

    fn all(&mut self) -> Result<Expression, Mistake> {
        self.chain("and", Self::unit, Expression::All)
    }

    /// One or more operands with `keyword` between them. However many there are, it is one level deep.
    fn chain(
        &mut self,
        keyword: &str,
        operand: fn(&mut Self) -> Result<Expression, Mistake>,
        join: fn(Vec<Expression>) -> Expression,
    ) -> Result<Expression, Mistake> {
        let mut operands = vec![operand(self)?];
        while self.take_keyword(keyword) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn unit(&mut self) -> Result<Expression, Mistake> {
        self.skip_blanks();
        let start = self.at;
        if self.take_keyword("not") {
            return Ok(Expression::Not(Box::new(self.nested(start, Self::unit)?)));
        }
        if self.take("(") {
            let inner = self.nested(start, Self::any)?;
            return match self.take(")") {
                true => Ok(inner),
                false if self.rest().is_empty() => {
                    Err(Mistake { span: start..start + 1, text: "this `(` is never closed".into() })
                }
                false => Err(self.missing_operator("`)`")),
            };
        }
        let component = self.name(true, "a condition such as `Component.state`")?;
        if self.take(".") {
            let state =
                self.name(false, "a state; write its name in double quotes if it has brackets or blanks")?;
            Ok(Expression::In { component, state })
        } else if self.take("==") {
            Ok(Expression::Same(component, self.name(true, "a component")?))
        } else if self.take("!=") {
            Ok(Expression::Not(Box::new(Expression::Same(component, self.name(true, "a component")?))))
        } else if self.rest().starts_with('=') {
            Err(self.mistake("write `Component.state` for a state, or `==` between two components"))
        } else if self.rest().is_empty()
            || self.rest().starts_with(')')
            || ["and", "or"].contains(&self.word(true))
        {
            Ok(Expression::Lone(component))
        } else {
            let text = format!(
                "expected `.`, `==` or `!=` after `{}`; write a name that has blanks in double quotes",
                shown(&component.text)
            );
            Err(component.mistake(text))
        }
    }

    fn nested(
        &mut self,
        start: usize,
        inner: fn(&mut Self) -> Result<Expression, Mistake>,
    ) -> Result<Expression, Mistake> {
        if self.depth == MAX_DEPTH {
            let text = format!("brackets and `not` may nest {MAX_DEPTH} deep at most");
            return Err(Mistake { span: start..self.at, text });
        }
        self.depth += 1;
        let expression = inner(self);
        self.depth -= 1;
        expression
    }

    /// A state's name may have dots, since the first one ends the component's.
    fn name(&mut self, ends_at_dot: bool, expected: &str) -> Result<Name, Mistake> {
        self.skip_blanks();
        let start = self.at;
        let mut text = String::new();
        while let Some(quoted) = self.rest().strip_prefix('"') {
            let Some(length) = quoted.find('"') else {
                return Err(self.mistake("this quotation mark is never closed"));
            };
            text.extend((self.at > start).then_some('"'));
            text += &quoted[..length];
            self.at += length + 2;
        }
        if self.at == start {
            text += self.word(ends_at_dot);
            self.at += text.len();
        }
        if self.at > start {
            return Ok(Name { text, span: start..self.at });
        }
        Err(match self.rest().starts_with('!') {
            true => self.mistake("write `not` in place of `!`"),
            false => self.mistake(&format!("expected {expected}")),
        })
    }

    fn word(&self, ends_at_dot: bool) -> &'a str {
        let ends =
            |next: char| next.is_whitespace() || "()\"=!&|".contains(next) || ends_at_dot && next == '.';
        self.rest().split(ends).next().unwrap_or_default()
    }

    /// A keyword that a dot follows is a component's name.
    fn take_keyword(&mut self, keyword: &str) -> bool {
        self.skip_blanks();
        self.word(false) == keyword && self.take(keyword)
    }

    fn take(&mut self, sign: &str) -> bool {
        self.skip_blanks();
        let is_next = self.rest().starts_with(sign);
        self.at += if is_next { sign.len() } else { 0 };
        is_next
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn missing_operator(&self, closing: &str) -> Mistake {
        self.mistake(&format!("expected `and`, `or` or {closing}"))
    }

    /// One that is at the next word or sign.
    fn mistake(&self, text: &str) -> Mistake {
        let length = self.word(false).len().max(self.rest().chars().next().map_or(0, char::len_utf8));
        Mistake { span: self.at..self.at + length, text: text.into() }
    }
}
