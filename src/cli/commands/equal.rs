//! `subobs equal`.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::{Languages, Task};

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{InputFlags, LimitFlags, given};

#[derive(clap::Args)]
pub struct Equal {
    /// A model; `-` is standard input
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Compare only the generated languages, not the marked ones too
    #[arg(long)]
    generated: bool,
    /// The initial states of a model that shows none
    #[arg(long, value_name = "S,…", allow_negative_numbers = true)]
    initial: Vec<String>,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Equal {
    pub fn run(self) -> Result<Status> {
        let languages = if self.generated { Languages::Generated } else { Languages::GeneratedAndMarked };
        let mut request = self.input.request(Task::Compare(languages), &[self.first, self.second]);
        request.terms.initial = given(&self.initial);
        ask(&request, &self.input.context(request.task, &self.limits, self.json), self.json)
    }
}
