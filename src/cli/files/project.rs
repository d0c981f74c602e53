//! Adds a result to the project that its plant came from.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use subobserver::Automaton;
use subobserver::figure::Figure;
use subobserver::formats::workspace;

use super::atomic::{self, Transaction};
use super::input::{InputFlags, projects_among};
use super::source::{Source, file_label, read_bytes};
use super::target::{Target, Writer};
use super::terminal::{InFile, shown};

/// What some system that IDES runs on forbids in a file's name, and `&`, which IDES fails to escape
/// when it saves a workspace.
const UNSAFE_IN_NAMES: [char; 10] = ['/', '\\', ':', '*', '?', '"', '<', '>', '|', '&'];

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "IDES projects")]
pub struct AddFlags {
    /// Save the supervisor, laid out, beside the plant's workspace and add it to the workspace
    #[arg(long)]
    add: bool,
    /// What to call the added model [default: the plant's name, and "supervisor"]
    #[arg(long, value_name = "NAME", requires = "add")]
    name: Option<String>,
    /// Let --add replace a file of that name
    #[arg(long, requires = "add")]
    force: bool,
}

/// A model's place in a project.
pub struct Addition {
    name: String,
    path: PathBuf,
    /// `None` if the project is a folder.
    workspace: Option<PathBuf>,
    force: bool,
}

impl AddFlags {
    /// Where `--add` will put the result, checked before the work that will produce it.
    pub fn prepare(&self, input: &InputFlags, plant_paths: &[PathBuf]) -> Result<Option<Addition>> {
        if !self.add {
            return Ok(None);
        }
        let projects = projects_among(plant_paths)?;
        let [project] = &projects[..] else {
            bail!("--add needs the plant to come from one workspace or folder")
        };
        let plant = input.parts(plant_paths)?;
        let name = self.name_for(&plant)?;
        let path = project.folder().join(format!("{name}.xmd"));
        let workspace = project.path.is_file().then(|| project.path.clone());

        let is_part = plant.iter().any(|part| is_same_file(&part.path, &path));
        ensure!(!is_part, "--add would replace the plant itself, {}: choose another --name", path.display());
        let is_namesake =
            |model: &&Source| model.stem() == name && model.path != path && !is_same_file(&model.path, &path);
        if let Some(other) = project.models.iter().find(is_namesake).filter(|_| workspace.is_some()) {
            bail!(
                "the workspace has a model `{name}` already, in {}: choose another --name",
                other.path.display()
            );
        }
        let addition = Addition { name, path, workspace, force: self.force };
        addition.check_vacant()?;
        atomic::prepare(&addition.path)?;
        addition.workspace.as_deref().map(atomic::prepare).transpose()?;
        Ok(Some(addition))
    }

    fn name_for(&self, plant: &[Source]) -> Result<String> {
        let Some(name) = &self.name else {
            let stems: Vec<_> = plant.iter().map(Source::stem).collect();
            return Ok(safe_name(&format!("{} supervisor", stems.join(" + "))));
        };
        let name = name.strip_suffix(".xmd").unwrap_or(name);
        let safe = safe_name(name);
        ensure!(safe == name, "--name: `{}` is not a plain file name; try `{safe}`", shown(name));
        Ok(safe)
    }
}

impl Addition {
    /// The model's file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Stages the model and then the workspace, so that the workspace never lists a missing file.
    pub fn stage(&self, transaction: &mut Transaction, automaton: &Automaton) -> Result<()> {
        self.check_vacant()?;
        let mut named = automaton.clone();
        named.set_name(&self.name);
        Writer::default().stage(transaction, &self.path, Target::IDES, &Figure::new(&named))?;
        let Some(path) = &self.workspace else { return Ok(()) };
        // Read again, since IDES may have saved it meanwhile.
        let extended = workspace::add(&read_bytes(path)?, &format!("{}.xmd", self.name))
            .map_err(|diagnostic| InFile { file: file_label(path), diagnostic })?;
        transaction.write(path, |out| Ok(out.write_all(extended.as_bytes())?))
    }

    fn check_vacant(&self) -> Result<()> {
        let is_taken = !self.force && self.path.symlink_metadata().is_ok();
        ensure!(
            !is_taken,
            "{} exists: add --force to replace it, or choose another --name",
            self.path.display()
        );
        Ok(())
    }
}

/// `name` as the stem of a visible file that stays in its folder, on any system.
pub(super) fn safe_name(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || UNSAFE_IN_NAMES.contains(&c), "_");
    let name = name.trim_start_matches('.').trim();
    if name.is_empty() { "model".into() } else { name.into() }
}

pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
