//! Adds a result to the project that its plant came from.

use std::path::{Path, PathBuf};

use super::atomic::{Transaction, check_writable};
use super::module::{Module, Solved};
use super::outputs::add_force;
use super::portable::{is_same_file, namesake_in_other_case, safe_name};
use super::project::{Project, is_project};
use super::source::{Source, file_label, read_bytes, stem};
use super::{Inputs, Outputs, Target};
use crate::figure::Figure;
use crate::formats::workspace;
use crate::message::{Result, Term, Text, bail, ensure, remedy, shown, text};
use crate::{Automaton, Error, Role};

/// A request to save a supervisor beside the plant's workspace and to list it there, or in the plant's module.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Addition {
    /// What to call it, in place of the plant's name and "supervisor".
    pub name: Option<String>,
    /// Whether it may replace a file of that name, or a supervisor in the module.
    pub force: bool,
}

/// A model's place in a project.
pub(crate) struct Place {
    /// The file that will hold it.
    pub path: PathBuf,
    home: Home,
}

enum Home {
    Folder,
    Workspace(PathBuf),
    /// The plant's own file.
    Module(Module),
}

impl Addition {
    /// Where the result will go, if it may go there.
    pub(crate) fn place(&self, plant: &Inputs) -> Result<Place> {
        let (projects, files): (Vec<_>, Vec<_>) =
            plant.projects.iter().partition(|project| is_project(&project.path));
        match (&projects[..], &files[..]) {
            ([project], _) => self.place_beside(plant, project),
            ([], [file]) if is_module(file) => self.place_within(plant, file),
            _ => bail!(text![
                Term::ADD,
                " needs the plant to come from one workspace or folder, or from one file of Supremica's"
            ]),
        }
    }

    fn place_within(&self, plant: &Inputs, module: &Project) -> Result<Place> {
        let (name, path) = (self.name.as_deref().unwrap_or("supervisor"), module.path.display());
        ensure!(!name.is_empty() && !name.contains(char::is_control), text![Term::NAME, " needs plain text"]);
        if let Some(other) = module.models.iter().find(|model| model.label == name) {
            let is_picked = plant.picks_models() && plant.sources.iter().any(|part| part.label == name);
            let is_supervisor =
                other.model().is_some_and(|model| model.component.role == Some(Role::Supervisor));
            let taken = format!("{path} has a model `{}` already", shown(name));
            ensure!(is_supervisor && !is_picked, text!["{taken}, which is part of the problem", rename(":")]);
            ensure!(self.force, text![taken, add_force(), rename(", or")]);
        }
        check_writable(&module.path)?;
        Ok(Place { path: module.path.clone(), home: Home::Module(Module::new(module, name)) })
    }

    fn place_beside(&self, plant: &Inputs, project: &Project) -> Result<Place> {
        let name = self.name_for(&plant.sources)?;
        let path = project.folder().join(format!("{name}.xmd"));
        let workspace = project.path.is_file().then(|| project.path.clone());

        let is_part = plant.sources.iter().any(|part| is_same_file(&part.path, &path));
        ensure!(
            !is_part,
            text![Term::ADD, " would replace the plant itself, ", file_label(&path), rename(":")]
        );
        if let Some(other) = namesake_in_other_case(&path) {
            bail!(text![
                file_label(&other),
                " exists, and `{name}` differs from it only in case",
                rename(":")
            ]);
        }
        let is_namesake =
            |model: &&Source| model.name() == name && model.path != path && !is_same_file(&model.path, &path);
        if let Some(other) = project.models.iter().find(is_namesake).filter(|_| workspace.is_some()) {
            bail!(text!["the workspace has a model `{name}` already, in ", other.file_label(), rename(":")]);
        }
        ensure!(
            self.force || path.symlink_metadata().is_err(),
            text![file_label(&path), " exists", add_force(), rename(", or")]
        );
        [&path].into_iter().chain(&workspace).try_for_each(|path| check_writable(path))?;
        Ok(Place { path, home: workspace.map_or(Home::Folder, Home::Workspace) })
    }

    fn name_for(&self, plant: &[Source]) -> Result<String> {
        let Some(name) = &self.name else {
            let names: Vec<_> = plant.iter().map(Source::name).collect();
            return Ok(safe_name(&format!("{} supervisor", names.join(" + "))));
        };
        let name = name.strip_suffix(".xmd").unwrap_or(name);
        let safe = safe_name(name);
        ensure!(
            safe == name,
            text![Term::NAME, ": `", shown(name), "` is not a plain file name; try `{safe}`"]
        );
        Ok(safe)
    }
}

fn rename(lead: &str) -> Text {
    remedy!["{lead} choose another ", Term::NAME]
}

/// Whether `file` is a regular file that a model can be added to.
fn is_module(file: &Project) -> bool {
    let holds_several =
        file.models.iter().filter_map(Source::model).any(|model| model.format.holds_several());
    holds_several && file.path != Path::new("-") && file.path.is_file()
}

impl Place {
    /// Whether the model joins the others in the plant's own file, and gets no file to itself.
    pub fn is_in_module(&self) -> bool {
        matches!(self.home, Home::Module(_))
    }

    /// Stages the model and then the workspace, so that the workspace never lists a missing file.
    pub fn stage(&self, transaction: &mut Transaction, automaton: &Automaton, solved: Solved) -> Result<()> {
        if let Home::Module(module) = &self.home {
            return module.stage(transaction, automaton, solved);
        }
        let name = stem(&self.path);
        let mut named = automaton.clone();
        named.set_name(&name);
        Outputs::default().stage(transaction, &self.path, Target::IDES, &Figure::new(&named))?;
        let Home::Workspace(path) = &self.home else { return Ok(()) };
        // Read again, since IDES may have saved it meanwhile.
        let extended = workspace::add(&read_bytes(path)?, &format!("{name}.xmd"))
            .map_err(|diagnostic| Error::about(file_label(path), diagnostic))?;
        transaction.write(path, |out| Ok(out.write_all(extended.as_bytes())?))
    }
}
