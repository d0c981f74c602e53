//! `subobs draw`: a model as a figure.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::{Input, Task};

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{InputFlags, LimitFlags, OutputFlags, given, mask, masks};

/// Draw models as SVG, PNG, PDF, TikZ or DOT, or as a page in which to play them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  subobs draw plant.fsm -o plant.svg
  subobs draw plant.fsm --secret vault --hidden pick --legend -o plant.pdf
  subobs draw supervisor.xmd --plant plant.fsm -o supervisor.tex
  subobs draw project.xws --out-dir figures")]
pub struct Draw {
    /// Model files, IDES workspaces or folders; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Draw each model to a file of its own in this folder, as SVG or in the format of --to
    #[arg(long, value_name = "DIR", conflicts_with = "paths")]
    out_dir: Option<PathBuf>,
    /// Shade these states
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    secret: Vec<String>,
    /// Shade the states where this condition holds; several models are then drawn as their composition
    #[arg(long, value_name = "CONDITION", conflicts_with = "secret")]
    secret_when: Vec<String>,
    /// Cross out the states where this condition holds, likewise
    #[arg(long, value_name = "CONDITION")]
    forbid_when: Vec<String>,
    /// Dash these events, in place of the file's unobservable ones
    #[arg(long, value_name = "EVENTS", allow_negative_numbers = true)]
    hidden: Vec<String>,
    /// Dash all events but these
    #[arg(long, value_name = "EVENTS", allow_negative_numbers = true, conflicts_with = "hidden")]
    adversary_sees: Vec<String>,
    /// Say that the adversary sees each of these events as NAME
    #[arg(long, value_name = "NAME=E,…", value_parser = mask)]
    sees_as: Vec<(String, String)>,
    /// Take these as the initial states, in place of the file's
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    initial: Vec<String>,
    /// Take the model for a supervisor of this plant, and show what it disables
    #[arg(long, value_name = "MODEL")]
    plant: Option<PathBuf>,
    /// Put a line of text below the figure
    #[arg(long, value_name = "TEXT")]
    caption: Option<String>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Draw {
    pub fn run(self) -> Result<Status> {
        let mut request = self.input.request(Task::Draw, &self.models);
        let terms = &mut request.terms;
        (terms.secret, terms.secret_when) = (given(&self.secret), self.secret_when);
        (terms.hidden, terms.adversary_sees) = (given(&self.hidden), given(&self.adversary_sees));
        terms.sees_as = masks(&self.sees_as);
        (terms.forbid_when, terms.initial) = (self.forbid_when, given(&self.initial));
        request.forms.controlled = self.plant.iter().map(Input::from).collect();
        request.forms.caption = self.caption;
        request.forms.files = self.output.required(self.out_dir.as_deref())?;
        ask(&request, &self.input.context(request.task, &self.limits, false), false)
    }
}
