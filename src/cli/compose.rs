//! `subobs compose`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;
use subobserver::figure::Figure;

use crate::Status;
use crate::budget::LimitFlags;
use crate::files::input::InputFlags;
use crate::files::output::{Counts, OutputFlags};
use crate::files::terminal::{self, say};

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
        if self.json {
            terminal::reserve_stdout()?;
        }
        self.output.prepare()?;
        let mut composition = self.input.load_composed_within(&self.paths, &self.limits.start())?.automaton;
        if self.short_names {
            composition.number_states();
        }
        let counts = self.output.write(&Figure::new(&composition))?.unwrap_or(Counts::of(&composition));
        if self.json {
            terminal::json(&json!({ "states": counts.states, "transitions": counts.transitions }))?;
        } else {
            say(format_args!("Composition: {counts}."))?;
        }
        Ok(Status::Yes)
    }
}
