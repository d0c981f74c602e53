//! The models that a user names: files, and what is picked from projects.

use std::path::{Path, PathBuf};

use super::composition::{pick_the_plant, share_among_plants, warn_if_supervisor};
use super::keys::Keys;
use super::outputs::add_force;
use super::portable::{expand, is_same_file};
use super::project::{Project, contents, is_project, pick};
use super::record::Record;
use super::source::{Model, Source, file_label, file_name};
use super::{Input, Outputs};
use crate::formats::WarningKind;
use crate::message::{Result, Term, Within, bail, ensure, listed, remedy, shown, text};
use crate::{Component, Context, Role};

/// Models that have been found, and not yet read.
#[derive(Clone, Default)]
pub struct Inputs {
    pub(crate) sources: Vec<Source>,
    /// The workspaces and folders, and the files that models were picked from.
    pub(super) projects: Vec<Project>,
    picks_models: bool,
    /// The files of projects that were read as components of one plant.
    parts: Vec<PathBuf>,
    pub(super) keys: Keys,
    /// The files that [`Self::read_beside`] has read.
    pub(super) companion_files: Record<PathBuf>,
}

impl Inputs {
    /// The single models among `given`, and those of its projects: the ones that `picks` name, or else all.
    ///
    /// A project is an IDES workspace, a folder, or a file of several models.
    pub(crate) fn find(given: &[Input], picks: &[String], context: &Context) -> Result<Self> {
        let mut inputs = Self { picks_models: !picks.is_empty(), ..Self::default() };
        let expanded = |input: &Input| match input {
            Input::File(pattern) => Ok(expand(pattern)?.into_iter().map(Input::File).collect()),
            Input::Model(_) => Ok(vec![input.clone()]),
        };
        for input in &given.iter().map(expanded).collect::<Result<Vec<_>>>()?.concat() {
            let path = match input {
                Input::File(path) => path,
                Input::Model(model) => {
                    inputs.sources.push(Source::in_memory(model));
                    continue;
                }
            };
            if is_project(path) {
                let project = Project::open(path)?;
                if picks.is_empty() {
                    inputs.sources.extend(project.clone().into_models(context)?);
                }
                inputs.projects.push(project);
            } else if picks.is_empty() {
                inputs.sources.push(Source::file(path));
            } else {
                match Source::file(path).open(context)? {
                    only if is_one_file(&only) => inputs.sources.extend(only),
                    several => inputs.projects.push(Project::new(path, several)),
                }
            }
        }
        ensure!(
            picks.is_empty() || !inputs.projects.is_empty(),
            text![
                Term::MODEL,
                " picks from a workspace, a folder or a file of several models, and none was given"
            ]
        );
        for name in picks {
            inputs.sources.extend(pick(&inputs.projects, name).within(|| Term::MODEL)?);
        }
        Ok(inputs)
    }

    /// Whether these are several models that nothing was picked from. It reads a lone file to tell.
    pub fn are_several(&mut self, context: &Context) -> Result<bool> {
        if let ([only], []) = (&self.sources[..], &self.projects[..]) {
            self.sources = only.clone().open(context)?;
        }
        Ok(!self.picks_models && (self.sources.len() != 1 || !self.projects.is_empty()))
    }

    /// Whether [`Self::are_several`] found a file that can hold several models, and nothing was picked from it.
    pub fn are_members(&self) -> bool {
        !self.picks_models && self.sources.iter().any(|source| source.is_member)
    }

    pub(crate) fn picks_models(&self) -> bool {
        self.picks_models
    }

    /// Refuses `outputs` that would put one model in the place of the project that it is picked from.
    pub fn require_projects_kept(&self, outputs: &Outputs) -> Result<()> {
        match self.replaced_project(outputs) {
            Some(path) => bail!(text![file_label(path), " would lose its other models", add_force()]),
            None => Ok(()),
        }
    }

    /// The project whose own file is among `outputs`, if there is one.
    pub(crate) fn replaced_project(&self, outputs: &Outputs) -> Option<&Path> {
        let mut projects = self.projects.iter().map(|project| project.path.as_path());
        projects.find(|project| outputs.paths.iter().any(|path| is_same_file(path, project)))
    }

    /// The one model, or those that were named one by one.
    pub(crate) fn named_models(&self, context: &Context) -> Result<Vec<Model>> {
        self.require_picks(|_| true)?;
        let mut models = Vec::new();
        for source in &self.sources {
            match source.clone().open(context)? {
                none if none.is_empty() => bail!("{} holds no models", source.file_label()),
                several if several.len() > 1 => return must_pick(&[Project::new(&source.path, several)]),
                only => models.extend(read_all(only, context)?),
            }
        }
        models.iter().try_for_each(|model| self.keys.admit(&model.component, context))?;
        Ok(models)
    }

    /// The parts of a composition: each model that was named on its own, and the plant of each project. Of a
    /// project without roles, or if it `takes_all_roles`, that is every model.
    pub(crate) fn parts(&self, takes_all_roles: bool, context: &Context) -> Result<Vec<Model>> {
        let (mut models, mut is_listed) = (Vec::new(), Vec::new());
        for source in &self.sources {
            let own = source.clone().read(context)?;
            ensure!(!own.is_empty(), "{} holds no models", source.file_label());
            let is_from_project = source.in_project && !source.is_in_memory() || own.len() > 1;
            is_listed.extend(own.iter().map(|_| is_from_project && !self.picks_models));
            models.extend(own);
        }
        let keeps_all = takes_all_roles || !models.iter().any(|model| model.component.is_plant());
        let (parts, others): (Vec<_>, Vec<_>) = std::iter::zip(models, is_listed)
            .partition(|(model, is_listed)| keeps_all || !is_listed || model.component.is_plant());
        note_non_plants(others.iter().map(|(model, _)| &model.component), context);
        parts.iter().try_for_each(|(model, _)| self.keys.admit(&model.component, context))?;
        Ok(parts.into_iter().map(|(model, _)| model).collect())
    }

    /// Refuses a workspace that nothing was picked from, since it holds more than a plant as a rule.
    pub(crate) fn require_picks_from_workspaces(&self) -> Result<()> {
        self.require_picks(|project| !project.is_plain_folder())
    }

    /// The components of one system. A project holds more than a plant as a rule, so it must be picked
    /// from, unless it is a folder without a workspace and `takes_folders`.
    pub fn components(&mut self, takes_folders: bool, context: &Context) -> Result<Vec<Component>> {
        self.require_picks(|project| !(takes_folders && project.is_plain_folder()))?;
        let (mut components, mut without_roles) = (Vec::new(), Vec::new());
        for source in self.sources.clone() {
            let (path, is_listed) = (source.path.clone(), source.in_project && !source.is_member);
            let is_member = source.is_member;
            let members = source.open(context)?;
            ensure!(!members.is_empty(), "{} holds no models", file_label(&path));
            if !is_member && !is_one_file(&members) {
                self.projects.push(Project::new(&path, members.clone()));
            }
            for Model { component, .. } in read_all(members, context)? {
                if is_listed && self.sources.len() > 1 && component.role.is_none() {
                    self.parts.push(path.clone());
                    without_roles.push(components.len());
                }
                self.keys.admit(&component, context)?;
                components.push(component);
            }
        }
        without_roles
            .into_iter()
            .try_for_each(|position| warn_if_supervisor(position, &components, context))?;
        Ok(components)
    }

    /// Like [`Self::components`], without those that are no plants by their roles.
    pub fn plant(&mut self, context: &Context) -> Result<Vec<Component>> {
        let mut components = self.components(true, context)?;
        let others = self.take_out_non_plants(&mut components, context)?;
        note_non_plants(others.iter(), context);
        Ok(components)
    }

    /// Takes the specifications and supervisors out of `components`, unless they were picked or no plant is left.
    pub(crate) fn take_out_non_plants(
        &self,
        components: &mut Vec<Component>,
        context: &Context,
    ) -> Result<Vec<Component>> {
        let is_plant = Component::is_plant;
        if !components.iter().any(is_plant) || components.iter().all(is_plant) {
            return Ok(Vec::new());
        } else if !self.picks_models {
            return Ok(components.extract_if(.., |component| !is_plant(component)).collect());
        }
        let names = listed(components.iter().filter(|model| !is_plant(model)).map(|model| &model.name));
        let text = format!("these models are picked as parts of the plant, against their roles: {names}");
        context.warning(WarningKind::Inconsistent, text).map(|()| Vec::new())
    }

    /// All the models, each on its own.
    pub fn models(&self, context: &Context) -> Result<Vec<Model>> {
        self.each(context).map(|(_, model)| model).collect()
    }

    /// Each model in turn, with its source, or why that cannot be read.
    pub(crate) fn each(&self, context: &Context) -> impl Iterator<Item = (Source, Result<Model>)> {
        self.sources.iter().flat_map(|source| match source.clone().read(context) {
            Ok(mut models) => {
                share_among_plants(models.iter_mut().map(|model| &mut model.component));
                let is_alone = source.model().is_some() || Model::is_alone(&models);
                let own = |model: &Model| match is_alone {
                    true => source.clone(),
                    false => source.member(model.component.name.clone()),
                };
                models.into_iter().map(|model| (own(&model), Ok(model))).collect()
            }
            Err(error) => vec![(source.clone(), Err(error))],
        })
    }

    /// Likewise, with a warning in place of each model that has no states.
    pub(crate) fn each_with_states(
        &self,
        context: &Context,
    ) -> impl Iterator<Item = (Source, Result<Model>)> {
        self.each(context).filter_map(|(source, model)| match model {
            Ok(model) if model.component.automaton.states().len() == 0 => {
                let has_events = model.component.automaton.events().len() > 0;
                let what = if has_events { "is an event set" } else { "is empty" };
                let text = format!("{} {what}, with no states: skipped", source.file_label());
                context.warning(WarningKind::Ignored, text).err().map(|error| (source, Err(error)))
            }
            model => Some((source, model)),
        })
    }

    /// The models of `input`, which go with these: a file, a model of these projects by name, or a project.
    /// Where some of them have `role`, the others are left out. Each is named after its file.
    pub(crate) fn read_beside(
        &self,
        input: &Input,
        role: Option<Role>,
        context: &Context,
    ) -> Result<Vec<Component>> {
        let component = match input {
            Input::File(path) => return self.read_file_beside(path, role, context),
            Input::Model(model) => &model.component,
        };
        self.keys.admit(component, context)?;
        let file = component.origin.as_deref().map(|origin| file_name(origin.as_ref()));
        Ok(vec![Component { name: file.unwrap_or_else(|| component.name.clone()), ..component.clone() }])
    }

    fn read_file_beside(&self, path: &Path, role: Option<Role>, context: &Context) -> Result<Vec<Component>> {
        let picked = || pick(&self.projects, &path.to_string_lossy());
        let sources = if path.is_dir()
            && let Ok(namesakes) = picked()
        {
            namesakes
        } else if is_project(path) {
            Project::open(path)?.into_models(context)?
        } else if path == "-" || path.exists() || self.projects.is_empty() {
            vec![Source::file(path)]
        } else {
            picked().within(|| format!("{} is not a file", path.display()))?
        };
        // A format that is given is the plant's.
        let mut context = context.clone();
        context.read.format = None;
        let mut components = Vec::new();
        for source in sources {
            if self.parts.iter().any(|part| is_same_file(part, &source.path)) {
                let text =
                    text![shown(&source.label), " is also taken as a part of the plant", pick_the_plant()];
                context.warning(WarningKind::Inconsistent, text)?;
            }
            self.companion_files.extend([source.path.clone()]);
            let name = if source.in_project { source.label.clone() } else { file_name(&source.path) };
            match &mut source.read(&context)?[..] {
                [] => bail!("{name} holds no models"),
                [only] => components.push(Component { name, ..only.component.clone() }),
                several => components.extend(several.iter().map(|model| model.component.clone())),
            }
        }
        if role.is_some() && components.iter().any(|component| component.role == role) {
            components.retain(|component| component.role.is_none_or(|own| Some(own) == role));
        } else if let Some(role) = role
            && components.len() > 1
            && components.iter().any(|component| component.role == Some(Role::Plant))
        {
            let role = format!("{role:?}").to_lowercase();
            let names = listed(components.iter().map(|component| &component.name));
            let text = format!(
                "no model of {} is a {role} by its role, so each is taken as one: {names}",
                file_label(path)
            );
            context.warning(WarningKind::Inconsistent, text)?;
        }
        components.iter().try_for_each(|component| self.keys.admit(component, &context))?;
        Ok(components)
    }

    fn require_picks(&self, applies_to: impl Fn(&Project) -> bool) -> Result<()> {
        let is_open = |project: &Project| applies_to(project) && project.models.len() != 1;
        if !self.picks_models && self.projects.iter().any(is_open) {
            must_pick(&self.projects)
        } else {
            Ok(())
        }
    }
}

/// Whether the workspace or folder at `path` lists exactly one model.
pub(crate) fn lists_one_model(path: &Path) -> bool {
    Project::open(path).is_ok_and(|project| project.models.len() == 1)
}

/// Whether `sources`, which were read from one file, are just that file, and not models in it.
fn is_one_file(sources: &[Source]) -> bool {
    matches!(sources, [only] if !only.is_member)
}

fn note_non_plants<'a>(models: impl ExactSizeIterator<Item = &'a Component>, context: &Context) {
    if models.len() > 0 {
        let names = listed(models.map(|model| &model.name));
        context.note(format_args!("note: by their roles, these models are no part of the plant: {names}"));
    }
}

fn must_pick<T>(projects: &[Project]) -> Result<T> {
    let several = "; more than one name, or a `*`, composes several";
    let pick = remedy![": pick it with ", Term::MODEL.taking("NAME"), several];
    bail!(text!["one model is needed", pick, "\n", contents(projects)])
}

fn read_all(sources: Vec<Source>, context: &Context) -> Result<Vec<Model>> {
    let models = sources.into_iter().map(|source| source.read(context)).collect::<Result<Vec<_>>>()?;
    Ok(models.into_iter().flatten().collect())
}
