//! Handles many models in one call: into a folder, or into a new workspace.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use subobserver::figure::Figure;
use subobserver::formats::{Format, workspace};

use super::atomic::Transaction;
use super::input::Model;
use super::output::announce;
use super::project::{is_same_file, safe_name};
use super::source::{Selection, Source, file_label};
use super::target::{Counts, Target, Writer};
use super::terminal::{self, counted, say};
use crate::Status;

/// Models, and a file of its own in one folder for each.
pub(super) struct Batch {
    folder: PathBuf,
    jobs: Vec<Job>,
    /// Canonical paths, which no output may have.
    inputs: HashSet<PathBuf>,
}

pub(super) struct Job {
    pub source: Source,
    output: PathBuf,
    /// The name that it would have had, but for an earlier model.
    displaced_from: Option<String>,
}

impl Batch {
    /// Gives each of `sources` the file name that `stem` and `target` call for, numbered if it is taken.
    pub fn plan(
        Selection { mut sources, candidates }: Selection,
        folder: &Path,
        target: Target,
        stem: fn(&Source) -> String,
    ) -> Self {
        let mut inputs = HashSet::new();
        sources.retain(|source| source.path.canonicalize().ok().is_none_or(|path| inputs.insert(path)));
        inputs.extend(candidates.iter().filter_map(|model| model.path.canonicalize().ok()));
        // In lower case, since many file systems ignore case.
        let wanted: HashSet<_> = sources.iter().map(|source| stem(source).to_lowercase()).collect();
        let mut taken = HashSet::new();
        let plan = |source: Source| {
            let own = stem(&source);
            let mut free = own.clone();
            let mut copy = 1;
            while copy > 1 && wanted.contains(&free.to_lowercase()) || !taken.insert(free.to_lowercase()) {
                copy += 1;
                free = format!("{own}_{copy}");
            }
            let file = |stem| format!("{stem}.{}", target.extension());
            Job { source, output: folder.join(file(free)), displaced_from: (copy > 1).then(|| file(own)) }
        };
        Self { folder: folder.into(), jobs: sources.into_iter().map(plan).collect(), inputs }
    }

    /// Runs `work` on every job, whatever becomes of the others, and gives the worst status.
    pub fn run(&self, mut work: impl FnMut(&Job) -> Result<()>) -> Status {
        let failures: Vec<_> = self
            .jobs
            .iter()
            .filter_map(|job| work(job).err().map(|error| terminal::report(&error)))
            .collect();
        if !failures.is_empty() && self.jobs.len() > 1 {
            terminal::note(format_args!(
                "{} of {} failed",
                failures.len(),
                counted(self.jobs.len(), "model")
            ));
        }
        failures.into_iter().min().unwrap_or(Status::Yes)
    }

    /// Writes the file of `job`.
    pub fn write(&self, job: &Job, writer: &Writer, target: Target, figure: &Figure) -> Result<()> {
        let mut transaction = Transaction::default();
        let counts = self.stage(&mut transaction, job, writer, target, figure)?;
        transaction.commit()?;
        announce(&job.output, counts)
    }

    fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.inputs.contains(&path))
    }

    fn stage(
        &self,
        transaction: &mut Transaction,
        job: &Job,
        writer: &Writer,
        target: Target,
        figure: &Figure,
    ) -> Result<Counts> {
        let (input, output) = (file_label(&job.source.path), job.output.display());
        ensure!(
            !self.is_input(&job.output),
            "{input}: its output, {output}, would overwrite an input: choose another folder"
        );
        if let Some(name) = &job.displaced_from {
            terminal::warn(format_args!(
                "{input} goes to {output}, since another model takes the name {name}"
            ))?;
        }
        transaction.create_folder(&self.folder)?;
        writer.stage(transaction, &job.output, target, figure)
    }
}

/// A new workspace, with its models as IDES files beside it.
pub(super) struct NewWorkspace<'a> {
    pub path: &'a Path,
    pub writer: Writer,
    /// Whether files beside it may be replaced.
    pub force: bool,
    /// Whether flags change the models, so that none can be listed as it stands.
    pub alters_models: bool,
}

impl NewWorkspace<'_> {
    /// Writes the workspace with those of `sources` that `read` can read.
    pub fn write(&self, sources: Selection, read: impl Fn(&Source) -> Result<Model>) -> Result<Status> {
        let folder = self.path.parent().unwrap_or(self.path);
        let batch = Batch::plan(sources, folder, Target::IDES, |source| safe_name(&source.stem()));
        let mut transaction = Transaction::default();
        let mut files = Vec::new();
        let status = batch.run(|job| {
            let mut model = read(&job.source)?;
            let is_in_place = !self.alters_models
                && model.format == Format::Ides
                && is_same_file(&job.source.path, &job.output);
            if !is_in_place {
                // An input is refused below, where --force is no remedy.
                let is_taken =
                    !self.force && !batch.is_input(&job.output) && job.output.symlink_metadata().is_ok();
                ensure!(!is_taken, "{} exists: add --force to replace it", job.output.display());
                model.automaton.set_name(Source::file(&job.output).stem());
                let mut own = Transaction::default();
                batch.stage(&mut own, job, &self.writer, Target::IDES, &Figure::new(&model.automaton))?;
                transaction.absorb(own);
            }
            files.push(job.output.file_name().unwrap_or_default().to_string_lossy().into_owned());
            Ok(())
        });
        // A workspace that exists is not swapped for one with models missing.
        if status != Status::Yes && (files.is_empty() || self.path.exists() || terminal::is_strict()) {
            terminal::note(format_args!("{} was not written", self.path.display()));
            return Ok(status);
        }
        transaction.write(self.path, |out| Ok(out.write_all(workspace::write(&files).as_bytes())?))?;
        transaction.commit()?;
        say(format_args!("wrote {} with {}", self.path.display(), terminal::listed(&files)))?;
        Ok(status)
    }
}
