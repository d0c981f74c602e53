//! The flags that say how models are read.

use std::path::PathBuf;

use subobserver::formats::{EventKey, Format, LabelSplit, NodeNames};
use subobserver::{Context, Request, Task};

use super::{LimitFlags, event_key, one_of};
use crate::cli::terminal::Terminal;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// Pick a model of a workspace, a folder or a file of several
    ///
    /// Repeat it, or use `*`, to compose several.
    #[arg(long = "model", value_name = "NAME")]
    picked: Vec<String>,
    /// Read this format, rather than recognize it by content
    #[arg(long, value_name = "FORMAT", hide_short_help = true, value_parser = one_of(Format::ALL.iter().filter(|f| f.is_readable()).map(|&f| (f.name(), f))))]
    from: Option<Format>,
    /// Make every warning an error
    #[arg(long, hide_short_help = true)]
    strict: bool,
    /// Where the label of a DOT edge is cut into events [default: auto]
    #[arg(long, value_name = "WHERE", hide_short_help = true, value_parser = one_of(LABEL_SPLITS))]
    dot_split: Option<LabelSplit>,
    /// Whether the ids or the labels of DOT nodes name the states [default: auto]
    #[arg(long, value_name = "WHICH", hide_short_help = true, value_parser = one_of(NODE_NAMES))]
    dot_names: Option<NodeNames>,
    /// A DOT label that means ε, in place of the usual spellings; '' for none
    #[arg(long, value_name = "LABEL", hide_short_help = true)]
    dot_epsilon: Option<Vec<String>>,
    /// Name the events of TCT files by the key in this .ads file, which subobs wrote
    #[arg(long, value_name = "FILE", hide_short_help = true, value_parser = event_key)]
    event_names: Option<EventKey>,
}

const LABEL_SPLITS: [(&str, LabelSplit); 5] = [
    ("auto", LabelSplit::Auto),
    ("commas", LabelSplit::Commas),
    ("lines", LabelSplit::Lines),
    ("both", LabelSplit::Both),
    ("none", LabelSplit::None),
];

const NODE_NAMES: [(&str, NodeNames); 3] =
    [("auto", NodeNames::Auto), ("ids", NodeNames::Ids), ("labels", NodeNames::Labels)];

impl InputFlags {
    /// The context of a command that reads in this way, and speaks to the terminal. Its clock starts now.
    pub fn context(&self, task: Task, limits: &LimitFlags, is_json: bool) -> Context {
        let mut context = Context::new(Terminal::new(task, is_json));
        context.limits = limits.start();
        context.strict = self.strict;
        context.read.format = self.from;
        context.read.event_names = self.event_names.clone();
        context.read.dot.split = self.dot_split.unwrap_or_default();
        context.read.dot.names = self.dot_names.unwrap_or_default();
        context.read.dot.epsilon = self.dot_epsilon.clone();
        if let Some(labels) = &mut context.read.dot.epsilon {
            labels.retain(|label| !label.is_empty());
        }
        context
    }

    /// A `task` about the models at `paths`, or those of them that `--model` picks.
    pub fn request(&self, task: Task, paths: &[PathBuf]) -> Request {
        let mut request = Request::new(task, paths);
        request.terms.model = self.picked.clone();
        request
    }
}
