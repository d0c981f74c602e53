//! `subobs convert`: from any format to any other.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::{Input, Task};

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{InputFlags, LimitFlags, OutputFlags, given};

/// Convert models between IDES, DESUMA, Supremica, libFAUDES, Nadzoru, TCT, CIF and Graphviz
#[derive(clap::Args)]
#[command(after_help = "Examples:
  subobs convert plant.fsm -o plant.xmd
  subobs convert plant.xmd --to dot | dot -Tpng > plant.png
  subobs convert project.xws --to fsm --out-dir desuma
  subobs convert plant.fsm spec.dot -o project.xws
  subobs convert machines/ --spec buffer.fsm -o line.wmod -o line.cif")]
pub struct Convert {
    /// Model files, IDES workspaces or folders; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Convert each model to a file of its own in this folder, in the format of --to
    #[arg(long, value_name = "DIR", conflicts_with = "paths", requires = "to")]
    out_dir: Option<PathBuf>,
    /// In a file of several models (wmod, supremica-xml, cif), add this file or folder as specifications
    #[arg(long, value_name = "MODEL", conflicts_with = "out_dir")]
    spec: Vec<PathBuf>,
    /// The same for supervisors
    #[arg(long, value_name = "MODEL", conflicts_with = "out_dir")]
    supervisor: Vec<PathBuf>,
    /// Take these as the initial states, in place of the file's
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    initial: Vec<String>,
    /// Let the output replace a workspace and the models beside it, or the file that --model picks from
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        let mut request = self.input.request(Task::Convert, &self.models);
        request.terms.initial = given(&self.initial);
        request.terms.spec = self.spec.iter().map(Input::from).collect();
        request.supervisors = self.supervisor.iter().map(Input::from).collect();
        request.forms.files = self.output.required(self.out_dir.as_deref())?;
        request.forms.files.force = self.force;
        ask(&request, &self.input.context(request.task, &self.limits, false), false)
    }
}
