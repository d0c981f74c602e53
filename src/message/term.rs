//! The things that a user can ask for, as messages mention them.

use std::fmt;

use serde::Serialize;

use super::{Text, text};

/// A term of the problem, an option or a command, which each front end calls by a name of its own.
///
/// It prints as the command line has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Term {
    /// The flag's name without its hyphens, such as `secret-when`. It is empty if only a command is meant.
    #[serde(rename = "term")]
    pub key: &'static str,
    /// The command that it belongs to, if that may not be the one in use.
    pub command: Option<&'static str>,
    /// The value that it is to have.
    pub value: Option<&'static str>,
    /// What stands for the user's own value on a command line, such as `FILE.json`.
    #[serde(skip)]
    placeholder: Option<&'static str>,
}

macro_rules! terms {
    ($($name:ident = $key:literal),+ $(,)?) => {
        impl Term {
            $(pub(crate) const $name: Self = Self::new($key);)+

            pub(crate) const ALL: &[Self] = &[$(Self::$name),+];
        }
    };
}

terms! {
    // The problem.
    ADVERSARY_SEES = "adversary-sees", FORBID_WHEN = "forbid-when", HIDDEN = "hidden", INITIAL = "initial", K = "k",
    MODEL = "model", NONBLOCKING = "nonblocking", NOTION = "notion", PUBLIC = "public",
    PUBLIC_LANGUAGE = "public-language", PUBLIC_PAIR = "public-pair", PUBLIC_WHEN = "public-when",
    SECRET = "secret", SECRET_LANGUAGE = "secret-language", SECRET_PAIR = "secret-pair",
    SECRET_UNMARKED = "secret-unmarked", SECRET_WHEN = "secret-when", SEES_AS = "sees-as", SPEC = "spec",
    SUPERVISOR = "supervisor", SUPERVISOR_BLIND = "supervisor-blind", UNAWARE = "unaware",
    UNCONTROLLABLE = "uncontrollable", ALSO_SECRET = "also-secret", ALSO_SECRET_WHEN = "also-secret-when",
    ALSO_UNCONTROLLABLE = "also-uncontrollable", CONTROLLABLE = "controllable", PRIVATE_EVENTS = "private-events",
    // Remedies.
    COST = "cost", EDITOR = "editor", MAY_CONTROL = "may-control", MAY_ERASE = "may-erase", MAY_HIDE = "may-hide",
    MAY_INSERT = "may-insert", MAY_REPLACE = "may-replace", NEAR = "near",
    // Reading, solving and limits.
    DOT_EPSILON = "dot-epsilon", DOT_NAMES = "dot-names", DOT_SPLIT = "dot-split", ENGINE = "engine",
    EVENT_NAMES = "event-names", MAX_ESTIMATES = "max-estimates", MAX_MEMORY = "max-memory",
    MAX_ROUNDS = "max-rounds", METHOD = "method", STRICT = "strict", TIMEOUT = "timeout",
    // The forms of a result.
    ADD = "add", ALL_NAMES = "all", CONTROL_MAP = "control-map", EXPLAIN = "explain", FORCE = "force",
    GUARDS = "guards", LETTER_ESTIMATES = "letter-estimates", MINIMIZE = "minimize", MODULAR = "modular", NAME = "name",
    OUTPUT = "output", OUT_DIR = "out-dir", REDUCE = "reduce", SHORT_NAMES = "short-names",
    SHOW_DISABLED = "show-disabled", STEPS = "steps", TO = "to",
    // Formats and figures.
    EVENT_NUMBERS = "event-numbers", FRESH_LAYOUT = "fresh-layout", GREYSCALE = "greyscale", LEGEND = "legend",
    MATH = "math", MDESOPS = "mdesops", NO_EVENT_LIST = "no-event-list", STANDALONE = "standalone",
    TOP_DOWN = "top-down", WIDTH = "width",
}

impl Term {
    const fn new(key: &'static str) -> Self {
        Self { key, command: None, value: None, placeholder: None }
    }

    /// The term that has this `key` in a problem file.
    pub(crate) fn for_key(key: &str) -> Text {
        let key = key.replace("pairs", "pair");
        Self::ALL.iter().find(|term| term.key == key).map_or_else(|| text!["`{key}`"], |&term| term.into())
    }

    pub(crate) const fn command(name: &'static str) -> Self {
        Self::new("").of(name)
    }

    pub(crate) const fn of(self, command: &'static str) -> Self {
        Self { command: Some(command), ..self }
    }

    pub(crate) const fn set_to(self, value: &'static str) -> Self {
        Self { value: Some(value), ..self }
    }

    pub(crate) const fn taking(self, placeholder: &'static str) -> Self {
        Self { placeholder: Some(placeholder), ..self }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flag = match self.key {
            "" => None,
            "output" => Some("-o".into()),
            key => Some(format!("--{key}")),
        };
        let value = self.value.map(|value| if value.is_empty() { "''" } else { value }).or(self.placeholder);
        let words: Vec<&str> = [self.command, flag.as_deref(), value].into_iter().flatten().collect();
        match self.command {
            Some(_) => write!(f, "`subobs {}`", words.join(" ")),
            None => f.write_str(&words.join(" ")),
        }
    }
}
