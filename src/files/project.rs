//! Projects: workspaces, folders and files of several models, from which models are picked by name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::portable::namesake_in_other_case;
use super::source::{Source, file_label, file_name, read_bytes, stem};
use crate::figure::FigureFormat;
use crate::formats::{Format, WarningKind, workspace};
use crate::message::{Result, Within, bail, ensure, listed, listed_up_to, shown};
use crate::support::{Miss, look_up};
use crate::{Context, Error};

/// A larger file is not looked at to see whether it is a workspace.
const MAX_WORKSPACE_BYTES: u64 = 1 << 20;

/// Whether `path` is a workspace or a folder. A pipe is neither, since it can be read only once.
pub(crate) fn is_project(path: &Path) -> bool {
    let Some(metadata) = fs::metadata(path).ok().filter(|_| path != "-") else { return false };
    let may_be_workspace = metadata.is_file() && metadata.len() <= MAX_WORKSPACE_BYTES;
    metadata.is_dir() || may_be_workspace && fs::read(path).is_ok_and(|bytes| workspace::recognize(&bytes))
}

/// The models of a workspace, a folder, or a file that holds several.
#[derive(Clone)]
pub(crate) struct Project {
    pub path: PathBuf,
    pub models: Vec<Source>,
    /// What was odd about the list.
    warnings: Vec<String>,
    /// The files of a folder that were not taken for models.
    passed_over: Vec<String>,
    holds_workspace: bool,
}

impl Project {
    pub fn new(path: &Path, models: Vec<Source>) -> Self {
        Self {
            path: path.into(),
            models,
            warnings: Vec::new(),
            passed_over: Vec::new(),
            holds_workspace: false,
        }
    }

    /// Lists a workspace or a folder.
    pub fn open(path: &Path) -> Result<Self> {
        let mut project = Self::new(path, Vec::new());
        let mut files = if path.is_dir() {
            project.list_folder().within(|| format!("cannot read {}", path.display()))?
        } else {
            project.list_workspace()?
        };
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.clone()));
        let mut stems = HashSet::new();
        let shared: HashSet<_> =
            files.iter().map(|file| stem(file)).filter(|stem| !stems.insert(stem.clone())).collect();
        for file in files {
            let within = file.strip_prefix(project.folder()).unwrap_or(&file);
            let label =
                if shared.contains(&stem(&file)) { within.display().to_string() } else { stem(&file) };
            project.models.push(Source::listed(file, label));
        }
        Ok(project)
    }

    /// The folder that its files are relative to, which is empty for the current one.
    pub fn folder(&self) -> &Path {
        if self.path.is_dir() { &self.path } else { self.path.parent().unwrap_or(&self.path) }
    }

    /// Whether it is a folder that may hold nothing but a plant. An IDES project has specifications and
    /// supervisors too, as a rule.
    pub fn is_plain_folder(&self) -> bool {
        self.path.is_dir() && !self.holds_workspace
    }

    fn list_folder(&mut self) -> io::Result<Vec<PathBuf>> {
        let mut paths =
            fs::read_dir(&self.path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        let mut files = Vec::new();
        for path in paths.into_iter().filter(|path| !path.is_dir() && !file_name(path).starts_with('.')) {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            if Format::from_extension(&extension).is_some_and(Format::is_readable) {
                files.push(path);
            } else if extension == "xws" {
                self.holds_workspace = true;
            } else if FigureFormat::from_extension(&extension).is_none() {
                self.passed_over.push(file_name(&path));
            }
        }
        Ok(files)
    }

    fn list_workspace(&mut self) -> Result<Vec<PathBuf>> {
        let entries = workspace::read(&read_bytes(&self.path)?)
            .map_err(|diagnostic| Error::about(file_label(&self.path), diagnostic))?;
        let mut files = Vec::new();
        for workspace::Entry { file, .. } in entries {
            let mut path = self.folder().join(&file);
            if file.contains('\\') && !path.exists() {
                path = self.folder().join(file.replace('\\', "/"));
                self.warnings.push(format!(
                    "{}: `{}` is a Windows path, which IDES opens only there; read as {}",
                    self.path.display(),
                    shown(&file),
                    path.display()
                ));
            }
            if !path.exists()
                && let Some(other) = namesake_in_other_case(&path)
            {
                self.warnings.push(format!(
                    "{}: `{}` is in another case than its file, so IDES opens it only where case is ignored; read as {}",
                    self.path.display(),
                    shown(&file),
                    other.display()
                ));
                path = other;
            }
            // A listed `-` is a file, not standard input.
            files.push(if path == Path::new("-") { Path::new(".").join(path) } else { path });
        }
        Ok(files)
    }

    /// All its models, for a command that handles each.
    pub fn into_models(self, context: &Context) -> Result<Vec<Source>> {
        self.warnings.iter().try_for_each(|warning| context.warning(WarningKind::Guessed, warning))?;
        if !self.passed_over.is_empty() {
            let (folder, files) = (self.path.display(), listed(&self.passed_over));
            context.note(format_args!("note: {folder}: not read, for want of a model's extension: {files}"));
        }
        ensure!(!self.models.is_empty(), "{} holds no models", self.path.display());
        Ok(self.models)
    }
}

/// The models of `projects` that `name` means: by label, by file name, by its stem, or as a pattern.
pub(super) fn pick(projects: &[Project], name: &str) -> Result<Vec<Source>> {
    let models = || projects.iter().flat_map(|project| &project.models);
    let called: Vec<_> = models()
        .filter(|model| model.label == name || file_name(&model.path) == name || model.name() == name)
        .collect();
    if called.len() > 1 {
        let files = listed(called.iter().map(|model| file_label(&model.path)));
        bail!("several models are called `{}`: {files}; name one by its file", shown(name));
    }
    let by_label = || look_up(name, models().map(|model| (model, model.label.as_str().into())));
    match if called.is_empty() { by_label() } else { Ok(called) } {
        Ok(models) => Ok(models.into_iter().cloned().collect()),
        Err(Miss::Unknown { nearest: None }) => {
            bail!("there is no model `{}`\n{}", shown(name), contents(projects))
        }
        Err(miss) => bail!("{}\n{}", miss.describe("model", name), contents(projects)),
    }
}

/// A line for each project, with all its models.
pub(super) fn contents(projects: &[Project]) -> String {
    let line = |project: &Project| {
        let names = project.models.iter().map(|model| format!("`{}`", model.label));
        format!("{} holds {}", file_label(&project.path), listed_up_to(usize::MAX, names))
    };
    projects.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// The names of the model files in `folder` that are not among `files`.
pub(crate) fn other_models(folder: &Path, files: &[PathBuf]) -> Vec<String> {
    let found = Project::new(folder, Vec::new()).list_folder().unwrap_or_default();
    found.iter().filter(|path| !files.contains(path)).map(|path| file_name(path)).collect()
}
