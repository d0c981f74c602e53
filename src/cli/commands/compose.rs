//! `subobs compose`.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::Task;

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{InputFlags, LimitFlags, OutputFlags};

#[derive(clap::Args)]
#[command(after_help = "Events with the same name occur together. Without -o, only the size is printed.")]
pub struct Compose {
    /// The models; `-` is standard input
    #[arg(id = "models", required = true, value_name = "MODEL")]
    paths: Vec<PathBuf>,
    /// Number the states 0, 1, 2, …
    #[arg(long)]
    short_names: bool,
    /// Print the size as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Compose {
    pub fn run(self) -> Result<Status> {
        let mut request = self.input.request(Task::Compose, &self.paths);
        request.forms.short_names = self.short_names;
        request.forms.as_network = true;
        request.forms.files = self.output.files(None);
        ask(&request, &self.input.context(request.task, &self.limits, self.json), self.json)
    }
}
