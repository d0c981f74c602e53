//! [`Task::Compose`](super::Task::Compose), [`Task::Convert`](super::Task::Convert) and [`Task::Draw`](super::Task::Draw).

use std::path::Path;
use std::sync::Arc;

use super::{Kept, Request};
use crate::answer::Finding;
use crate::figure::Figure;
use crate::files::{
    Counts, Inputs, Model, NewWorkspace, Outputs, is_standard_output, network_of, warn_of_numbered_tuples,
};
use crate::forms::Illustration;
use crate::message::{Result, Term, Text, bail, ensure, remedy, text};
use crate::problem::Plant;
use crate::{Answer, Component, Context, Destination, Terms, plan};

/// The one model of `inputs`, or the composition of those that were named one by one.
pub(crate) fn composed(inputs: &Inputs, context: &Context) -> Result<Model> {
    composition_of(inputs.named_models(context)?, context)
}

pub(super) fn composition_of(models: Vec<Model>, context: &Context) -> Result<Model> {
    let models = match <[Model; 1]>::try_from(models) {
        Ok([only]) => return Ok(only),
        Err(models) => models,
    };
    let Some(format) = models.first().map(|model| model.format) else { bail!("no model was given") };
    let components: Vec<_> = models.into_iter().map(|model| model.component).collect();
    let label = components.iter().map(Component::label).collect::<Vec<_>>().join(" || ");
    let marked_means_public = components.iter().any(|component| component.marked_means_public);
    let left_out = components.iter().find_map(|component| component.left_out.clone());
    let plant = Plant::new(network_of(components, context)?);
    let product =
        Arc::clone(&plan::product(&plant, "a composition".into(), Text::default(), context)?.automaton);
    drop(plant);
    warn_of_numbered_tuples(&product, context)?;
    let component = Component::new(label, Arc::unwrap_or_clone(product));
    Ok(Model { component: Component { marked_means_public, left_out, ..component }, format })
}

impl Request {
    pub(super) fn compose(&self, files: &Destination, context: &Context) -> Result<Answer> {
        let inputs = self.inputs(context)?;
        let mut model = if self.forms.as_network {
            inputs.require_picks_from_workspaces()?;
            composition_of(inputs.parts(false, context)?, context)?
        } else {
            composed(&inputs, context)?
        };
        model.component.set_initial(self.initial())?;
        context.warn_of_unused_epsilon()?;
        if !files.outputs.paths.is_empty() {
            model.component.warn_of_lost_meaning(context)?;
        }
        let composition = &mut model.component.automaton;
        if self.forms.short_names {
            composition.number_states();
        }
        let written = files.outputs.write(&Figure::new(composition), context)?;
        let counts = written.first().copied().unwrap_or(Counts::of(composition));
        let models = Vec::from_iter(self.forms.models.then_some(model));
        Ok(Answer { models, ..Answer::new(Finding::Size(counts), format!("Composition: {counts}.")) })
    }

    pub(super) fn convert(&self, files: &Destination, context: &Context) -> Result<Answer> {
        let (outputs, terms) =
            (&files.outputs, Terms { initial: self.terms.initial.clone(), ..Terms::default() });
        let has_roles = !self.terms.spec.is_empty() || !self.supervisors.is_empty();
        let convert = |model: Component| {
            model.warn_of_lost_meaning(context)?;
            Illustration::of_models(vec![model], &terms, None, context)
        };
        if outputs.folder.is_some() {
            return write_each(self.inputs(context)?, outputs, convert, context);
        } else if outputs.paths.is_empty() {
            let models = self.inputs(context)?.models(context)?;
            return context
                .warn_of_unused_epsilon()
                .map(|()| Answer { models, ..written(outputs, "", Vec::new()) });
        } else if let Some(workspace) = NewWorkspace::among(outputs)? {
            let without = text![" without ", Term::SPEC, " or ", Term::SUPERVISOR];
            ensure!(!has_roles, text!["a workspace has no roles: name all its models", without]);
            let workspace = NewWorkspace { force: files.force, initial: self.initial().into(), ..workspace };
            return write_workspace(&workspace, self.inputs(context)?, outputs, context);
        }
        let is_network = outputs.hold_networks() || has_roles;
        ensure!(is_network || self.terms.plant.len() == 1, several_need_more_files());
        let inputs = self.inputs(context)?;
        if !files.force {
            inputs.require_projects_kept(outputs)?;
        }
        if is_network {
            outputs.require_network_formats()?;
            let components =
                inputs.with_roles([&self.terms.spec, &self.supervisors], self.initial(), context)?;
            context.warn_of_unused_epsilon()?;
            let models =
                if components.len() == 1 { String::new() } else { format!("{} models, ", components.len()) };
            return Ok(written(outputs, &models, outputs.write_network(&components, context)?));
        }
        let model = composed(&inputs, context)?.component;
        write_one(&outputs.for_role(model.role), &convert(model)?, context)
    }

    pub(super) fn draw(&self, files: &Destination, context: &Context) -> Result<(Answer, Kept)> {
        let (outputs, forms) = (&files.outputs, &self.forms);
        let has_page = outputs.has_page();
        let instead = remedy![": use ", Term::SUPERVISOR.of("verify").taking("MODEL -o FILE.html")];
        ensure!(!has_page || forms.controlled.is_empty(), text!["a page plays a plant", instead]);
        let is_network = forms.as_network || self.terms.has_condition() || has_page;
        let each = text![" need ", Term::OUT_DIR.taking("DIR"), or_compose()];
        ensure!(
            is_network || outputs.folder.is_some() || self.terms.plant.len() == 1,
            text!["several models", each]
        );

        let mut inputs = self.inputs(context)?;
        let illustrate = |components, inputs: &Inputs| {
            let mut picture = Illustration::of_models(
                components,
                &self.terms,
                has_page.then_some(&outputs.style),
                context,
            )?;
            if !forms.controlled.is_empty() {
                let plant = forms
                    .controlled
                    .iter()
                    .map(|input| inputs.read_beside(input, Some(crate::Role::Plant), context));
                picture.show_disabled(plant.collect::<Result<Vec<_>>>()?.concat(), context)?;
            }
            forms.caption.iter().for_each(|line| picture.head_caption_with(line.clone()));
            Ok(picture)
        };
        if outputs.folder.is_some() {
            let answer =
                write_each(inputs.clone(), outputs, |model| illustrate(vec![model], &inputs), context)?;
            return Ok((answer, Kept::Nothing));
        }
        let components =
            if is_network { inputs.plant(context)? } else { vec![composed(&inputs, context)?.component] };
        let picture = illustrate(components, &inputs)?;
        Ok((write_one(outputs, &picture, context)?, Kept::Picture(Box::new(picture))))
    }
}

fn or_compose() -> Text {
    remedy!["; ", Term::command("compose"), " makes one model of them"]
}

fn several_need_more_files() -> Text {
    let each = remedy![Term::TO.taking("FORMAT"), " ", Term::OUT_DIR.taking("DIR"), ", or "];
    let [workspace, module] =
        ["NAME.xws", "NAME.wmod"].map(|file| Text::remedy([Term::OUTPUT.set_to(file).into(), file.into()]));
    text![
        "several models need ",
        each,
        workspace,
        " for a workspace, or ",
        module,
        " for a module",
        or_compose()
    ]
}

/// The answer after `outputs` have got files of these sizes. What goes to standard output is there to be seen.
fn written(outputs: &Outputs, models: &str, counts: Vec<Counts>) -> Answer {
    let files = outputs.paths.iter().zip(counts).filter(|(path, _)| !is_standard_output(path));
    let lines = files.map(|(path, counts)| format!("wrote {}: {models}{counts}", path.display()));
    Answer::new(Finding::Files(outputs.paths.clone()), Text::join(lines, "\n"))
}

fn write_one(outputs: &Outputs, picture: &Illustration, context: &Context) -> Result<Answer> {
    context.warn_of_unused_epsilon()?;
    Ok(written(outputs, "", outputs.write(&picture.figure(), context)?))
}

fn write_each(
    inputs: Inputs,
    outputs: &Outputs,
    illustrate: impl Fn(Component) -> Result<Illustration>,
    context: &Context,
) -> Result<Answer> {
    let (mut parts, mut files) = (Vec::new(), Vec::new());
    let report = |outcome: Result<(&Path, Counts)>| {
        files.extend(outcome.iter().map(|(path, _)| path.into()));
        let part = outcome
            .map_or_else(Answer::failed, |(path, counts)| written(&Outputs::new([path]), "", vec![counts]));
        context.console.part(&part).map(|()| parts.push(part))
    };
    outputs.write_batch(inputs, |model, write| Ok(write(&illustrate(model)?.figure())), report, context)?;
    match parts.iter().filter(|part| part.failure.is_some()).count() {
        0 => context.warn_of_unused_epsilon()?,
        failures if parts.len() > 1 => context.note(format!("{failures} of {} models failed", parts.len())),
        _ => {}
    }
    Ok(Answer { parts, ..Answer::new(Finding::Files(files), "") })
}

fn write_workspace(
    workspace: &NewWorkspace,
    inputs: Inputs,
    outputs: &Outputs,
    context: &Context,
) -> Result<Answer> {
    let (mut parts, path) = (Vec::new(), workspace.path.display());
    let listed = workspace.write(inputs, outputs, |error| parts.push(Answer::failed(error)), context);
    parts.iter().try_for_each(|part| context.console.part(part))?;
    let Some(files) = listed? else {
        context.note(text!["{path} was not written"]);
        return Ok(Answer { parts, ..Answer::new(Finding::Files(Vec::new()), "") });
    };
    Ok(Answer {
        parts,
        ..Answer::new(Finding::Files(outputs.paths.clone()), text!["wrote {path} with {files}"])
    })
}
