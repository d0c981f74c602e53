//! What Python calls the things that messages mention.

use pyo3::prelude::*;
use subobserver::{Message, Term, Text, cli};

pub fn words(text: &Text) -> String {
    text.spell(&of_term)
}

/// On one line.
pub fn brief(message: &Message) -> String {
    message.clone().spelt(&of_term).to_string()
}

/// With its place underlined, and its help.
pub fn in_full(message: &Message) -> String {
    cli::explain(&message.clone().spelt(&of_term))
}

fn of_term(term: &Term) -> Option<String> {
    spell(term.key, term.command, term.value)
}

/// The Python for a [`Term`] with these fields, or `None` if it cannot be asked for from Python.
#[pyfunction]
pub fn spell(key: &str, command: Option<&str>, value: Option<&str>) -> Option<String> {
    let keyword = key.replace("-pair", "-pairs").replace('-', "_");
    let is_switch = SWITCHES.contains(&key);
    let argument = match value {
        Some("") => "[]".into(),
        Some(value) => format!("{value:?}"),
        None if is_switch => "True".into(),
        None => String::new(),
    };
    let within = |function: &str| {
        format!("{function}({keyword}={})", if argument.is_empty() { "..." } else { &argument })
    };
    Some(match (key, command) {
        ("all" | "out-dir", _) => return None,
        ("modular", _) => "synthesize_modular()".into(),
        // Messages send the user to these two only for a page.
        ("", Some("draw")) => "Model.explore()".into(),
        ("output", Some("synth")) => "Supervisor.explore()".into(),
        ("output", _) => value.is_none().then_some(".write()")?.into(),
        ("initial", Some("convert")) => within(".replace"),
        ("add" | "control-map" | "guards" | "steps", _) => within(".write"),
        ("", Some(command)) => format!("{}()", function(command)?),
        (_, Some(command)) => within(function(command)?),
        (_, None) => format!("{keyword}={argument}"),
    })
}

fn function(command: &str) -> Option<&str> {
    match command {
        "compose" | "draw" | "edit" | "equal" | "observer" | "repair" | "verify" => Some(command),
        "convert" => Some("write"),
        "run" => Some("stepper"),
        "synth" => Some("synthesize"),
        _ => None,
    }
}

/// The terms that are either on or off.
const SWITCHES: &[&str] = &[
    "add",
    "explain",
    "force",
    "fresh-layout",
    "greyscale",
    "legend",
    "letter-estimates",
    "math",
    "mdesops",
    "minimize",
    "no-event-list",
    "nonblocking",
    "reduce",
    "secret-unmarked",
    "short-names",
    "show-disabled",
    "standalone",
    "strict",
    "top-down",
    "unaware",
];
