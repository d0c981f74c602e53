//! Where models come from: files, standard input, and projects, which are workspaces and folders.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use subobserver::figure::FigureFormat;
use subobserver::formats::{Format, MAX_FILE_BYTES, workspace};

use super::names::nearest;
use super::terminal::{self, InFile, listed, listed_up_to, shown};

/// A larger file is not looked at to see whether it is a workspace.
const MAX_WORKSPACE_BYTES: u64 = 1 << 20;

/// A file that should hold one model.
#[derive(Clone)]
pub(super) struct Source {
    pub path: PathBuf,
    /// What results call it: its name in its project, or else its path.
    pub label: String,
    /// Whether a project lists it, rather than the command line.
    pub in_project: bool,
}

impl Source {
    pub fn file(path: &Path) -> Self {
        Self { path: path.into(), label: file_label(path), in_project: false }
    }

    /// The file's name without its extension, which is what IDES calls the model.
    pub fn stem(&self) -> String {
        if self.path == Path::new("-") { "model".into() } else { stem(&self.path) }
    }
}

/// The models that a command line asks for.
pub(super) struct Selection {
    pub sources: Vec<Source>,
    /// All the models of the projects that `--model` picked from.
    pub candidates: Vec<Source>,
}

impl IntoIterator for Selection {
    type Item = Source;
    type IntoIter = std::vec::IntoIter<Source>;

    fn into_iter(self) -> Self::IntoIter {
        self.sources.into_iter()
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// How messages refer to the input `path`.
pub(super) fn file_label(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// The contents of `path`, or of standard input for `-`.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let (reader, length): (Box<dyn Read>, u64) = if path == "-" {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            (Box::new(file), length)
        };
        let mut bytes = Vec::new();
        if length <= MAX_FILE_BYTES {
            bytes.try_reserve_exact(length as usize)?;
            reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        }
        let fits = length.max(bytes.len() as u64) <= MAX_FILE_BYTES;
        ensure!(fits, "it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20);
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", file_label(path)))
}

/// Whether `path` is a workspace or a folder. A pipe is neither, since it can be read only once.
pub(super) fn is_project(path: &Path) -> bool {
    let Some(metadata) = fs::metadata(path).ok().filter(|_| path != "-") else { return false };
    let may_be_workspace = metadata.is_file() && metadata.len() <= MAX_WORKSPACE_BYTES;
    metadata.is_dir() || may_be_workspace && fs::read(path).is_ok_and(|bytes| workspace::recognize(&bytes))
}

/// The models of a workspace or a folder.
pub(super) struct Project {
    pub path: PathBuf,
    pub models: Vec<Source>,
    /// What was odd about the list.
    warnings: Vec<String>,
    /// The files of a folder that were not taken for models.
    passed_over: Vec<String>,
}

impl Project {
    pub fn open(path: &Path) -> Result<Self> {
        let mut project = Self { path: path.into(), models: vec![], warnings: vec![], passed_over: vec![] };
        let mut files = if path.is_dir() {
            project.list_folder().with_context(|| format!("cannot read {}", path.display()))?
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
            project.models.push(Source { path: file, label, in_project: true });
        }
        Ok(project)
    }

    /// The folder that its files are relative to, which is empty for the current one.
    pub fn folder(&self) -> &Path {
        if self.path.is_dir() { &self.path } else { self.path.parent().unwrap_or(&self.path) }
    }

    fn list_folder(&mut self) -> io::Result<Vec<PathBuf>> {
        let mut paths =
            fs::read_dir(&self.path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        let mut files = Vec::new();
        for path in paths.into_iter().filter(|path| !path.is_dir() && !file_name(path).starts_with('.')) {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            if Format::from_extension(&extension).is_some() {
                files.push(path);
            } else if extension != "xws" && FigureFormat::from_extension(&extension).is_none() {
                self.passed_over.push(file_name(&path));
            }
        }
        Ok(files)
    }

    fn list_workspace(&mut self) -> Result<Vec<PathBuf>> {
        let entries = workspace::read(&read_bytes(&self.path)?)
            .map_err(|diagnostic| InFile { file: file_label(&self.path), diagnostic })?;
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
            // A listed `-` is a file, not standard input.
            files.push(if path == Path::new("-") { Path::new(".").join(path) } else { path });
        }
        Ok(files)
    }

    /// All its models, for a command that handles each.
    pub fn into_models(self) -> Result<Vec<Source>> {
        self.warnings.iter().try_for_each(terminal::warn)?;
        if !self.passed_over.is_empty() {
            let (folder, files) = (self.path.display(), listed(&self.passed_over));
            terminal::note(format_args!(
                "note: {folder}: not read, for want of a model's extension: {files}"
            ));
        }
        ensure!(!self.models.is_empty(), "{} holds no models", self.path.display());
        Ok(self.models)
    }
}

/// The one model of `projects` that goes by `name`: its label, its file's name, or that name's stem.
pub(super) fn pick(projects: &[Project], name: &str) -> Result<Source> {
    let models = || projects.iter().flat_map(|project| &project.models);
    let called: Vec<_> = models()
        .filter(|model| model.label == name || file_name(&model.path) == name || model.stem() == name)
        .collect();
    match called[..] {
        [model] => Ok(model.clone()),
        [] => {
            let hint = nearest(name, models().map(|model| &model.label))
                .map_or(String::new(), |nearest| format!("; did you mean `{}`?", shown(nearest)));
            bail!("there is no model `{}`{hint}\n{}", shown(name), contents(projects))
        }
        _ => {
            let files = listed(called.iter().map(|model| file_label(&model.path)));
            bail!("several models are called `{}`: {files}; name one by its file", shown(name))
        }
    }
}

/// A line for each project, with all its models.
pub(super) fn contents(projects: &[Project]) -> String {
    let line = |project: &Project| {
        let names = project.models.iter().map(|model| format!("`{}`", model.label));
        format!("{} holds {}", project.path.display(), listed_up_to(usize::MAX, names))
    };
    projects.iter().map(line).collect::<Vec<_>>().join("\n")
}
