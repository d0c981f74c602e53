//! A problem whose layers are merged, and which can be posed about a plant.

use std::sync::Arc;

use super::file::{ProblemFile, check_levels};
use super::schema::is_unset;
use super::{Instance, Resolver, Terms, layers};
use crate::files::{Input, Inputs, Model, is_project, lists_one_model};
use crate::formats::WarningKind;
use crate::message::{Result, Within, ensure, listed, shown};
use crate::{Component, Context, Role};

/// [`Terms`] and the problem file that they name, merged. Its names have not been looked up.
#[derive(Clone)]
pub struct Statement {
    /// With a table for each adversary and each of its secrets, and nothing left to inherit.
    pub(super) terms: Terms,
    /// What was given for this one use, and not in a file that serves many.
    pub(super) given: Arc<Terms>,
    pub(super) file: Option<ProblemFile>,
}

impl Statement {
    /// Reads the problem file of `terms`, if they name one, and lays them over it.
    pub(crate) fn merge(terms: &Terms, context: &Context) -> Result<Self> {
        let file = terms
            .problem
            .as_ref()
            .map(|path| ProblemFile::read(path, !terms.plant.is_empty()))
            .transpose()?;
        if let Some(ProblemFile { label, .. }) = file.as_ref().filter(|file| is_unset(&file.terms)) {
            context.warning(
                WarningKind::Vacuous,
                format_args!("{label} is empty, so every term has its default"),
            )?;
        }
        let merged = if terms.tables().next().is_some() {
            ensure!(file.is_none(), "`secrets` and `adversaries` cannot be given beside a problem file");
            check_levels(terms)?;
            layers::merge(&Terms::default(), Some((terms, "the problem")), context)?
        } else {
            layers::merge(terms, file.as_ref().map(|file| (&file.terms, file.label.as_str())), context)?
        };
        Ok(Self { terms: merged, given: Arc::new(terms.clone()), file })
    }

    /// Whether a model or the problem file comes from standard input.
    pub fn reads_standard_input(&self) -> bool {
        let secrets = self.terms.adversaries.iter().flat_map(|adversary| &adversary.secrets);
        let languages =
            secrets.flat_map(|secret| secret.secret_language.iter().chain(&secret.public_language));
        let Terms { plant, spec, .. } = &self.terms;
        plant.iter().chain(spec).chain(languages).any(Input::is_standard_input)
            || self.given.problem.as_ref().is_some_and(|path| path == "-")
    }

    /// Reads the plant that it names, and poses the problem about that.
    ///
    /// Where files give their models roles, the plants among them are the plant, and the
    /// specifications are specifications. Supervisors are left out.
    pub fn pose(&self, context: &Context) -> Result<Instance> {
        let mut inputs = self.inputs(context)?;
        let components = inputs.components(self.takes_folders(), context)?;
        self.pose_among(components, inputs, context)
    }

    /// Whether the plant is a whole workspace or folder, and nothing says that its models belong together.
    pub fn is_about_each_model(&self) -> bool {
        let Terms { plant, model, .. } = &self.terms;
        model.is_empty() && !self.takes_folders() && plant.iter().filter_map(Input::path).any(is_project)
    }

    /// Whether each workspace or folder of the plant has only one model.
    pub(crate) fn has_only_lone_models(&self) -> bool {
        self.terms.plant.iter().filter_map(Input::path).filter(|path| is_project(path)).all(lists_one_model)
    }

    /// Hands `visit` the problem about each model on its own, with the model's label if it could be read.
    pub fn pose_each(
        &self,
        context: &Context,
        mut visit: impl FnMut(Option<&str>, Result<Instance>),
    ) -> Result<()> {
        let inputs = self.inputs(context)?;
        for (source, model) in inputs.each_with_states(context) {
            let label = model.is_ok().then_some(source.label.as_str());
            let pose = |model: Model| {
                self.pose_among(vec![model.component], inputs.clone(), context)
                    .within(|| shown(&source.label))
            };
            visit(label, model.and_then(pose));
        }
        Ok(())
    }

    fn inputs(&self, context: &Context) -> Result<Inputs> {
        let Terms { plant, model, .. } = &self.terms;
        ensure!(
            !plant.is_empty(),
            "no plant is given: name its models, or add `plant = […]` to the problem file"
        );
        Inputs::find(plant, model, context)
    }

    /// Whether a folder stands for the network of all its models.
    fn takes_folders(&self) -> bool {
        self.given.plant.is_empty() || self.terms.has_condition()
    }

    pub(crate) fn pose_among(
        &self,
        mut components: Vec<Component>,
        inputs: Inputs,
        context: &Context,
    ) -> Result<Instance> {
        let others = inputs.take_out_non_plants(&mut components, context)?;
        let (specifications, supervisors): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|component| component.role == Some(Role::Specification));
        for (models, remark) in [
            (&specifications, "taken as specifications"),
            (&supervisors, "supervisors, and no part of the plant"),
        ] {
            if !models.is_empty() {
                let names = listed(models.iter().map(|model| &model.name));
                context.note(format_args!("note: by their roles, these models are {remark}: {names}"));
            }
        }
        components.iter().try_for_each(Component::require_whole)?;
        Resolver::new(components, self.file.as_ref(), context)?.pose(self, specifications, inputs)
    }
}
