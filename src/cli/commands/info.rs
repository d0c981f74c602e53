//! `subobs info`: what a file or a project holds.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::Task;

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{InputFlags, LimitFlags, given};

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
    #[command(flatten)]
    limits: LimitFlags,
}

impl Info {
    pub fn run(self) -> Result<Status> {
        let mut request = self.input.request(Task::Describe, &self.models);
        request.terms.initial = given(&self.initial);
        // A program that reads the JSON gets one shape for all files of a format.
        (request.forms.all_names, request.forms.as_network) = (self.all, self.json);
        ask(&request, &self.input.context(request.task, &self.limits, self.json), self.json)
    }
}
