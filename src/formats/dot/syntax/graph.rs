//! A parsed graph, with subgraphs flattened and defaults applied.

use std::borrow::Cow;
use std::ops::Range;

use super::lexer::Token;
use crate::model::names::NameTable;

/// The attributes that can say something about an automaton. All others are parsed and dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Label,
    SideLabel,
    Shape,
    Style,
    Color,
    Peripheries,
    Dir,
    ArrowTail,
    EdgeKey,
    Pos,
    LabelPos,
    BoundingBox,
    Initial,
    Marked,
    Controllable,
    Observable,
    // Ours.
    Dialect,
    Model,
    Annotation,
    Events,
    Uncontrollable,
    Unobservable,
    Order,
    FullName,
    Centre,
    Radius,
    Arrow,
    Curve,
    Decoration,
}

impl Key {
    /// The key that `name` spells in any letter case.
    #[inline]
    pub(super) fn of(name: &str) -> Option<Self> {
        Some(match name {
            "label" => Self::Label,
            "xlabel" | "taillabel" | "headlabel" => Self::SideLabel,
            "shape" => Self::Shape,
            "style" => Self::Style,
            "color" => Self::Color,
            "peripheries" => Self::Peripheries,
            "dir" => Self::Dir,
            "arrowtail" => Self::ArrowTail,
            "key" => Self::EdgeKey,
            "pos" => Self::Pos,
            "lp" => Self::LabelPos,
            "bb" => Self::BoundingBox,
            "initial" | "is_start" => Self::Initial,
            "marked" | "accepting" | "final" | "is_final" => Self::Marked,
            "controllable" => Self::Controllable,
            "observable" => Self::Observable,
            "subobserver" => Self::Dialect,
            "model" => Self::Model,
            "annotation" => Self::Annotation,
            "events" => Self::Events,
            "uncontrollable" => Self::Uncontrollable,
            "unobservable" => Self::Unobservable,
            "order" => Self::Order,
            "fullname" => Self::FullName,
            "centre" => Self::Centre,
            "radius" => Self::Radius,
            "arrow" => Self::Arrow,
            "curve" => Self::Curve,
            "decoration" => Self::Decoration,
            _ if name.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                return Self::of(&name.to_ascii_lowercase());
            }
            _ => return None,
        })
    }

    #[inline]
    fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// The attributes of one thing: a linked list, newest first, whose tail is the shared defaults.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Attributes {
    newest: u32,
    /// Most look-ups are for keys that are absent, and end here.
    keys: u32,
}

impl Attributes {
    #[inline]
    pub fn has(self, key: Key) -> bool {
        self.keys & key.bit() != 0
    }
}

struct Setting {
    key: Key,
    value: Token,
    older: u32,
}

pub struct Node {
    /// Where it is first named.
    pub token: Token,
    pub attributes: Attributes,
    /// The last defaults under which it was declared again. They do not apply to it.
    pub later_defaults: Attributes,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub tail: u32,
    pub head: u32,
    pub attributes: Attributes,
    /// Where its `->` is.
    pub(super) operator: u32,
}

impl Edge {
    pub fn reversed(self) -> Self {
        Self { tail: self.head, head: self.tail, ..self }
    }

    pub fn span(&self) -> Range<usize> {
        self.operator as usize..self.operator as usize + "->".len()
    }
}

#[derive(Default)]
pub struct Graph<'a> {
    pub source: &'a str,
    pub name: Cow<'a, str>,
    /// Those of the root graph.
    pub attributes: Attributes,
    /// Numbered as in `nodes`.
    pub ids: NameTable,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    settings: Vec<Setting>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { source, ..Self::default() }
    }

    /// `older`, overridden by `settings`.
    #[inline]
    pub(super) fn extend(&mut self, older: Attributes, settings: &[(Key, Token)]) -> Attributes {
        settings.iter().fold(older, |older, &(key, value)| {
            self.settings.push(Setting { key, value, older: older.newest });
            Attributes { newest: self.settings.len() as u32 - 1, keys: older.keys | key.bit() }
        })
    }

    /// The value of `key`, which may be empty.
    #[inline]
    pub fn get(&self, attributes: Attributes, key: Key) -> Option<Token> {
        attributes.has(key).then(|| {
            let mut setting = &self.settings[attributes.newest as usize];
            while setting.key != key {
                setting = &self.settings[setting.older as usize];
            }
            setting.value
        })
    }

    #[inline]
    pub fn text(&self, token: Token) -> Cow<'a, str> {
        token.text(self.source)
    }

    /// The text of `key`'s value. As in Graphviz, one that is not set is empty.
    #[inline]
    pub fn value(&self, attributes: Attributes, key: Key) -> Cow<'a, str> {
        self.get(attributes, key).map_or(Cow::Borrowed(""), |token| self.text(token))
    }

    /// Whether `key`'s value is one of `words`, in any letter case.
    #[inline]
    pub fn is(&self, attributes: Attributes, key: Key, words: &[&str]) -> bool {
        attributes.has(key) && {
            let value = self.value(attributes, key);
            words.iter().any(|word| value.trim_ascii().eq_ignore_ascii_case(word))
        }
    }

    /// Whether the list in `style` has a word that starts with `style`.
    #[inline]
    pub fn has_style(&self, attributes: Attributes, style: &str) -> bool {
        let starts =
            |word: &str| word.get(..style.len()).is_some_and(|word| word.eq_ignore_ascii_case(style));
        attributes.has(Key::Style) && self.value(attributes, Key::Style).split([',', ' ']).any(starts)
    }

    /// The truth value of `key`, if it has one.
    #[inline]
    pub fn flag(&self, attributes: Attributes, key: Key) -> Option<bool> {
        if self.is(attributes, key, &["true", "yes", "1"]) {
            Some(true)
        } else {
            self.is(attributes, key, &["false", "no", "0"]).then_some(false)
        }
    }
}
