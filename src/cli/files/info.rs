//! `subobs info`: what a file or a project holds.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;
use subobserver::{Automaton, Event};

use super::input::{InputFlags, Model};
use super::names;
use super::source::{Source, file_label, is_project};
use super::terminal::{self, listed, listed_up_to, say, shown};
use crate::Status;

/// Show what a model, a workspace or a folder holds
#[derive(clap::Args)]
#[command(after_help = "Examples:
  subobs info plant.fsm
  subobs info project.xws
  subobs info project.xws --model Plant --all")]
pub struct Info {
    /// Model files, IDES workspaces or folders; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// List every name, not just the first few
    #[arg(long)]
    all: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Take these as the initial states, in place of the file's
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    initial: Vec<String>,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Serialize)]
struct Summary {
    name: String,
    format: &'static str,
    states: usize,
    transitions: usize,
    events: usize,
    initial: usize,
    marked: usize,
    deterministic: bool,
}

/// One of several models.
#[derive(Serialize)]
struct Row {
    model: String,
    file: String,
    #[serde(flatten)]
    summary: Option<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Summary {
    fn of(Model { automaton, format, .. }: &Model) -> Self {
        Self {
            name: automaton.name().into(),
            format: format.name(),
            states: automaton.states().len(),
            transitions: automaton.transitions().len(),
            events: automaton.events().len(),
            initial: automaton.initial_states().count(),
            marked: automaton.marked_states().count(),
            deterministic: automaton.is_deterministic(),
        }
    }
}

impl Info {
    pub fn run(&self) -> Result<Status> {
        if !self.input.picks_models() && (self.models.len() > 1 || is_project(&self.models[0])) {
            return self.list();
        }
        let mut model = self.input.load_composed(&self.models)?;
        names::set_initial(&mut model.automaton, &self.initial)?;
        if self.json {
            terminal::json(&Summary::of(&model))?
        } else {
            self.describe(&model)?
        }
        Ok(Status::Yes)
    }

    fn describe(&self, model: &Model) -> Result<()> {
        let automaton = &model.automaton;
        let state_name = |state| automaton.state_name(state);
        let events_that = |holds: fn(&Event) -> bool| {
            let events = automaton.events().map(|event| automaton.event(event));
            self.names(events.filter(move |event| holds(event)).map(|event| &event.name))
        };
        let marking = if model.marked_means_public { " (VEiP: marked means non-secret)" } else { "" };
        let lines = [
            ("name", shown(automaton.name()).into()),
            ("format", model.format.name().into()),
            ("states", self.names(automaton.states().map(state_name))),
            ("initial", self.names(automaton.initial_states().map(state_name))),
            ("marked", self.names(automaton.marked_states().map(state_name)) + marking),
            ("events", events_that(|_| true)),
            ("uncontrollable", events_that(|event| !event.controllable)),
            ("unobservable", events_that(|event| !event.observable)),
            ("transitions", transitions(automaton)),
            ("deterministic", yes_or_no(automaton.is_deterministic()).into()),
            ("layout", yes_or_no(!automaton.layout().is_empty()).into()),
        ];
        lines.iter().try_for_each(|(key, value)| say(format_args!("{key:16}{value}")))?;
        let keys = std::iter::once("annotation").chain(std::iter::repeat(""));
        keys.zip(automaton.annotation().trim().lines())
            .try_for_each(|(key, line)| say(format_args!("{key:16}{line}")))
    }

    /// How many `names` there are, and which.
    fn names(&self, names: impl Iterator<Item = impl AsRef<str>> + Clone) -> String {
        match names.clone().count() {
            0 => "0".into(),
            count if self.all => format!("{count}: {}", listed_up_to(count, names)),
            count => format!("{count}: {}", listed(names)),
        }
    }

    /// A project is listed whole even if some of its models cannot be read.
    fn list(&self) -> Result<Status> {
        let mut status = Status::Yes;
        let mut rows = Vec::new();
        for source in self.input.sources(&self.models)? {
            let summary = self.summarize(&source);
            let error = summary.as_ref().err().map(|error| format!("{error:#}"));
            let summary = summary.map(Some).or_else(|error| match source.in_project {
                true => terminal::warn_of(error).map(|()| None),
                false => Err(error),
            });
            let summary = summary.unwrap_or_else(|error| {
                status = terminal::report(&error);
                None
            });
            rows.push(Row { file: file_label(&source.path), model: source.label, summary, error });
        }
        if self.json {
            terminal::json(&serde_json::json!({ "models": rows }))?
        } else {
            tabulate(&rows)?
        }
        Ok(status)
    }

    fn summarize(&self, source: &Source) -> Result<Summary> {
        let mut model = self.input.read(source)?;
        names::set_initial(&mut model.automaton, &self.initial)?;
        Ok(Summary::of(&model))
    }
}

fn transitions(automaton: &Automaton) -> String {
    let mut text = automaton.transitions().len().to_string();
    if let silent @ 1.. = automaton.transitions().filter(|transition| transition.event.is_none()).count() {
        text += &format!(", {silent} of them on ε");
    }
    if automaton.has_probabilities() {
        text += ", with probabilities";
    }
    text
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

fn tabulate(rows: &[Row]) -> Result<()> {
    let width = rows.iter().map(|row| shown(&row.model).chars().count()).fold("model".len(), usize::max);
    say(format_args!("{:width$}  format      states  transitions  events  initial  marked", "model"))?;
    for Row { model, summary, .. } in rows {
        let facts = match summary {
            None => "cannot be read".into(),
            Some(Summary { format, states, transitions, events, initial, marked, .. }) => {
                let remark = if *states == 0 && *events > 0 { "  (an event set)" } else { "" };
                format!("{format:10}{states:8}{transitions:13}{events:8}{initial:9}{marked:8}{remark}")
            }
        };
        say(format_args!("{:width$}  {facts}", shown(model)))?;
    }
    Ok(())
}
