//! `subobs convert`: from any format to any other.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use subobserver::figure::Figure;

use super::batch::{Batch, NewWorkspace};
use super::input::{InputFlags, Model};
use super::names;
use super::output::OutputFlags;
use super::project::is_same_file;
use super::source::{Source, file_label};
use super::target::{Purpose, Target};
use crate::Status;

/// Convert models between IDES, DESUMA and Graphviz
#[derive(clap::Args)]
#[command(after_help = "Examples:
  subobs convert plant.fsm -o plant.xmd
  subobs convert plant.xmd --to dot | dot -Tpng > plant.png
  subobs convert project.xws --to fsm --out-dir desuma
  subobs convert plant.fsm spec.dot -o project.xws")]
pub struct Convert {
    /// Model files, IDES workspaces or folders; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Convert each model to a file of its own in this folder, in the format of --to
    #[arg(long, value_name = "DIR", conflicts_with = "paths", requires = "to")]
    out_dir: Option<PathBuf>,
    /// Take these as the initial states, in place of the file's
    #[arg(long, value_name = "STATES", allow_negative_numbers = true)]
    initial: Vec<String>,
    /// Let a new workspace (-o NAME.xws) replace an existing one, and the models beside it
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Convert {
    pub fn run(mut self) -> Result<Status> {
        self.output.purpose = Purpose::Conversion;
        if let (Some(folder), Some(target)) = (&self.out_dir, self.output.to) {
            self.output.prepare_folder(folder)?;
            return self.convert_each(folder, target);
        }
        if let Some(path) = self.output.paths.iter().find(|path| is_workspace(path)) {
            let is_alone = self.output.paths.len() == 1 && self.output.to.is_none_or(|to| to == Target::IDES);
            ensure!(is_alone, "a workspace holds IDES models, and must be the only output");
            let may_replace = self.force || self.models.iter().any(|input| is_same_file(input, path));
            ensure!(
                may_replace || path.symlink_metadata().is_err(),
                "{} exists: add --force to replace it",
                path.display()
            );
            let writer = self.output.writer();
            let alters_models = !self.initial.is_empty() || writer.style.fresh_layout;
            let workspace = NewWorkspace { path, writer, force: self.force, alters_models };
            return workspace.write(self.input.sources(&self.models)?, |source| self.read(source));
        }
        if self.models.len() > 1 {
            bail!(
                "several models need --to FORMAT --out-dir DIR, or -o NAME.xws for a workspace; \
                 `subobs compose` makes one model of them"
            );
        }
        self.output.prepare_or_print()?;
        let mut model = self.input.load_composed(&self.models)?;
        names::set_initial(&mut model.automaton, &self.initial)?;
        self.output.write_and_announce(&Figure::new(&model.automaton))?;
        Ok(Status::Yes)
    }

    fn convert_each(&self, folder: &Path, target: Target) -> Result<Status> {
        let batch = Batch::plan(self.input.sources(&self.models)?, folder, target, Source::stem);
        let writer = self.output.writer();
        Ok(batch
            .run(|job| batch.write(job, &writer, target, &Figure::new(&self.read(&job.source)?.automaton))))
    }

    fn read(&self, source: &Source) -> Result<Model> {
        let mut model = self.input.read(source)?;
        names::set_initial(&mut model.automaton, &self.initial).with_context(|| file_label(&source.path))?;
        Ok(model)
    }
}

fn is_workspace(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xws"))
}
