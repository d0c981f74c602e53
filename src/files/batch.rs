//! Writes many models in one call: into a folder, or into a new workspace.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::atomic::Transaction;
use super::outputs::add_force;
use super::portable::{Identity, is_same_file, safe_name, unreserved};
use super::source::{Model, Source, file_label, file_name, stem};
use super::{Counts, Inputs, Outputs, Purpose, Target};
use crate::figure::Figure;
use crate::formats::{self, Format, WarningKind, workspace};
use crate::message::{Result, Within, ensure, listed, text};
use crate::{Component, Context, Error};

impl Outputs {
    /// Gives each of `inputs` a file of its own in the folder, and hands each outcome to `report`. `depict` makes a
    /// figure of a model, and passes it to the function that writes it. One that fails does not stop the rest, but a
    /// limit does.
    pub(crate) fn write_batch(
        &self,
        mut inputs: Inputs,
        depict: impl Fn(Component, &dyn Fn(&Figure) -> Result<Counts>) -> Result<Result<Counts>>,
        mut report: impl FnMut(Result<(&Path, Counts)>) -> Result<()>,
        context: &Context,
    ) -> Result<()> {
        let folder = self.folder.as_deref().unwrap_or(Path::new("."));
        let batch = Batch::new(&mut inputs, folder, self.folder_target());
        let models: Box<dyn Iterator<Item = _>> = match self.purpose {
            Purpose::Drawing => Box::new(inputs.each_with_states(context)),
            _ => Box::new(inputs.each(context)),
        };
        for (job, model, outputs) in batch.jobs(models, self) {
            let counts = model.and_then(|Model { component, .. }| {
                let outputs = outputs.for_role(component.role);
                let write = |figure: &Figure| {
                    let mut transaction = Transaction::new(context);
                    let counts = batch.stage(&mut transaction, &job, &outputs, figure)?;
                    transaction.commit().map(|()| counts)
                };
                depict(component, &write).within(|| job.source.file_label())?
            });
            let is_last = counts.as_ref().is_err_and(Error::is_limit);
            report(counts.map(|counts| (job.output.as_path(), counts)))?;
            if is_last {
                break;
            }
        }
        Ok(())
    }
}

/// A new IDES workspace, with its models as files beside it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NewWorkspace {
    /// The workspace's own file.
    pub path: PathBuf,
    /// Whether it may replace a workspace, and files beside it.
    pub force: bool,
    /// The initial states of every model, in place of its own.
    pub initial: Vec<String>,
}

impl Outputs {
    /// The first path that asks for an IDES workspace, which has no roles.
    pub fn workspace(&self) -> Option<&PathBuf> {
        self.paths.iter().find(|path| path.extension().is_some_and(|found| found.eq_ignore_ascii_case("xws")))
    }
}

impl NewWorkspace {
    /// The workspace that `outputs` ask for, if one of their paths ends in `.xws`.
    pub fn among(outputs: &Outputs) -> Result<Option<Self>> {
        let Some(path) = outputs.workspace() else { return Ok(None) };
        let is_alone = outputs.paths.len() == 1 && outputs.to.is_none_or(|to| to == Target::IDES);
        ensure!(is_alone, "a workspace holds IDES models, and must be the only output");
        Ok(Some(Self { path: path.clone(), force: false, initial: Vec::new() }))
    }

    /// Writes it with those of `inputs` that can be read, and hands the others' errors to `report`.
    /// Gives its models' files in words, or `None` if the failures kept it from being written.
    pub fn write(
        &self,
        mut inputs: Inputs,
        outputs: &Outputs,
        mut report: impl FnMut(Error),
        context: &Context,
    ) -> Result<Option<String>> {
        self.require_leave_to_replace(&inputs)?;
        Outputs { to: Some(Target::IDES), ..outputs.clone() }.warn_of_unused_options(context)?;
        let mut batch = Batch::new(&mut inputs, self.path.parent().unwrap_or(&self.path), Target::IDES);
        batch.needs_safe_names = true;
        let mut transaction = Transaction::new(context);
        let (mut files, mut is_whole) = (Vec::new(), true);
        for (job, model, outputs) in batch.jobs(inputs.each(context), outputs) {
            match model.and_then(|model| self.stage(&batch, &job, model, &outputs, context)) {
                Ok(staged) => {
                    transaction.absorb(staged);
                    files.push(file_name(&job.output));
                }
                Err(error) if error.is_limit() => return Err(error),
                Err(error) => {
                    is_whole = false;
                    report(error);
                }
            }
        }
        // A workspace that exists is not swapped for one with models missing.
        if !is_whole && (files.is_empty() || self.path.exists() || context.strict) {
            return Ok(None);
        }
        context.warn_of_unused_epsilon()?;
        transaction.write(&self.path, |out| Ok(out.write_all(workspace::write(&files).as_bytes())?))?;
        transaction.commit()?;
        Ok(Some(listed(&files)))
    }

    /// Without `force`, a workspace is replaced only by one that has all its models.
    fn require_leave_to_replace(&self, inputs: &Inputs) -> Result<()> {
        if self.force || self.path.symlink_metadata().is_err() {
            return Ok(());
        }
        let path = self.path.display();
        let old = inputs.projects.iter().find(|project| is_same_file(&project.path, &self.path));
        ensure!(old.is_some(), text!["{path} exists", add_force()]);
        let is_left_out = |model: &&Source| inputs.sources.iter().all(|source| source.path != model.path);
        let left_out: Vec<_> = old
            .into_iter()
            .flat_map(|old| &old.models)
            .filter(is_left_out)
            .map(|model| &model.label)
            .collect();
        ensure!(left_out.is_empty(), text!["{path} would no longer list ", listed(left_out), add_force()]);
        Ok(())
    }

    fn stage<'a>(
        &self,
        batch: &Batch,
        job: &Job,
        Model { mut component, format }: Model,
        outputs: &Outputs,
        context: &'a Context,
    ) -> Result<Transaction<'a>> {
        component.set_initial(&self.initial).within(|| job.source.file_label())?;
        let mut transaction = Transaction::new(context);
        let is_unchanged = self.initial.is_empty() && !outputs.style.fresh_layout && format == Format::Ides;
        if !(is_unchanged && is_same_file(&job.source.path, &job.output)) {
            // An input is refused further on, where `force` is no remedy.
            let is_taken =
                !self.force && !batch.is_input(&job.output) && job.output.symlink_metadata().is_ok();
            ensure!(!is_taken, text![file_label(&job.output), " exists", add_force()]);
            component.warn_of_lost_meaning(context)?;
            component.automaton.set_name(stem(&job.output));
            batch.stage(&mut transaction, job, outputs, &Figure::new(&component.automaton))?;
        }
        Ok(transaction)
    }
}

/// Hands out a file of its own in one folder to each model.
#[derive(Clone)]
struct Batch<'a> {
    folder: &'a Path,
    target: Target,
    needs_safe_names: bool,
    /// The files that no output may replace.
    inputs: HashSet<Identity>,
    /// The stems that the inputs would like. These and the next are in lower case, since many file
    /// systems ignore case.
    wanted: HashSet<String>,
    taken: HashSet<String>,
}

struct Job {
    source: Source,
    output: PathBuf,
    /// The name that it would have had, but for an earlier model.
    displaced_from: Option<String>,
}

impl<'a> Batch<'a> {
    /// Drops each file that `inputs` have a second time.
    fn new(inputs: &mut Inputs, folder: &'a Path, target: Target) -> Self {
        let mut files = HashSet::new();
        inputs.sources.retain(|source| {
            Identity::of(&source.path).is_none_or(|file| files.insert(file)) || source.is_member
        });
        let candidates = inputs.projects.iter().flat_map(|project| &project.models);
        files.extend(candidates.filter_map(|model| Identity::of(&model.path)));
        let wanted = inputs.sources.iter().map(|source| source.name().to_lowercase()).collect();
        Self { folder, target, needs_safe_names: false, inputs: files, wanted, taken: HashSet::new() }
    }

    /// Each of `models` with its job, and with `outputs` that give an event one name in all the files.
    ///
    /// Models are read one at a time, to save memory, up to the first whose events must change. Since new
    /// names depend on all the others, the rest are then read at once.
    fn jobs(
        &self,
        models: impl Iterator<Item = (Source, Result<Model>)>,
        outputs: &Outputs,
    ) -> impl Iterator<Item = (Job, Result<Model>, Outputs)> {
        let (mut names, mut outputs, target) = (self.clone(), outputs.clone(), self.target);
        let mut unread = models.map(move |(source, model)| (names.job(source), model)).fuse();
        let (mut read, mut written) = (VecDeque::new(), Vec::new());
        std::iter::from_fn(move || {
            if let Some((job, model)) = read.pop_front() {
                return Some((job, model, outputs.clone()));
            }
            let next = unread.next()?;
            if let (Target::Model(format), Ok(Model { component, .. })) = (target, &next.1) {
                if outputs.options.keeps_events(format, &component.automaton) {
                    written.extend(formats::event_names(&component.automaton));
                } else {
                    read.extend(&mut unread);
                    let files = [&next].into_iter().chain(&read).filter_map(|(job, model)| {
                        let Component { role, automaton, .. } = &model.as_ref().ok()?.component;
                        Some((stem(&job.output), *role, automaton))
                    });
                    outputs.options.share_events(format, &files.collect::<Vec<_>>(), &written);
                }
            }
            Some((next.0, next.1, outputs.clone()))
        })
    }

    /// Gives `source` the file that its name calls for, numbered if that is taken.
    fn job(&mut self, source: Source) -> Job {
        let mend = if self.needs_safe_names || source.is_member { safe_name } else { unreserved };
        let own = mend(&source.name());
        let (mut free, mut copy) = (own.clone(), 1);
        while copy > 1 && self.wanted.contains(&free.to_lowercase())
            || !self.taken.insert(free.to_lowercase())
        {
            copy += 1;
            free = format!("{own}_{copy}");
        }
        let file = |stem| format!("{stem}.{}", self.target.extension());
        Job { source, output: self.folder.join(file(free)), displaced_from: (copy > 1).then(|| file(own)) }
    }

    fn is_input(&self, path: &Path) -> bool {
        Identity::of(path).is_some_and(|file| self.inputs.contains(&file))
    }

    fn stage(
        &self,
        transaction: &mut Transaction,
        job: &Job,
        outputs: &Outputs,
        figure: &Figure,
    ) -> Result<Counts> {
        let (input, output) = (job.source.file_label(), job.output.display());
        ensure!(
            !self.is_input(&job.output),
            "{input}: its output, {output}, would overwrite an input: choose another folder"
        );
        if let Some(name) = &job.displaced_from {
            let text = format!("{input} goes to {output}, since another model takes the name {name}");
            transaction.context.warning(WarningKind::Renamed, text)?;
        }
        transaction.create_folder(self.folder)?;
        outputs.stage(transaction, &job.output, self.target, figure)
    }
}
