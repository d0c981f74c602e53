//! Each call as a [`Request`].

use pyo3::prelude::*;
use subobserver::{Context, ErrorKind, Input, Languages, Request, Task};

use crate::answer::{Answer, Solution};
use crate::destination::destination;
use crate::job::{Job, Result};
use crate::keywords::Keywords;
use crate::model::Model;
use crate::remedies::remedies;
use crate::terms::terms;

/// A task about the problem in `keywords`. Its `own` keywords come apart, so that other tasks refuse them.
#[pyfunction]
pub fn solve(mut own: Keywords, mut keywords: Keywords) -> PyResult<(Answer, Solution)> {
    let mut job = Job::reading(&mut keywords)?;
    let mut request = Request::new(own.choice("task")?.unwrap_or(Task::Verify), None::<Input>);
    let Request { supervisors, solver, forms, .. } = &mut request;
    *supervisors = job.models(&mut own, "supervisor")?;
    solver.method = own.choice("method")?.unwrap_or_default();
    solver.max_rounds = own.get("max_rounds")?.unwrap_or(solver.max_rounds);
    forms.minimize = own.flag("minimize")?;
    forms.reduce = own.flag("reduce")?;
    forms.modular = own.flag("modular")?;
    forms.explain = own.flag("explain")?;
    forms.with_plant = own.flag("with_plant")?;
    forms.short_names = own.flag("short_names")?;
    forms.letter_estimates = own.flag("letter_estimates")?;
    forms.caption = own.get("caption")?;
    forms.controlled = job.models(&mut own, "plant")?;
    forms.as_network = true;
    remedies(&mut own, &mut job, &mut request)?;
    own.finish()?;
    request.terms = terms(keywords, &mut job)?;
    job.answer(move |context| {
        let (answer, solution) = request.solve(context)?;
        // A project's verdict can do without some of its models, but not without all, nor go past a limit.
        let failures = || answer.parts.iter().filter_map(|part| part.failure.as_ref());
        let is_void = failures().count() == answer.parts.len();
        match failures()
            .find(|error| is_void || matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Strict(_)))
        {
            Some(error) => Err(error.clone()),
            None => Ok((answer.into(), Solution::new(solution, context.engine))),
        }
    })
}

/// The one model that is named or the composition of several, or else `each` model on its own.
#[pyfunction]
pub fn read(each: bool, mut keywords: Keywords) -> PyResult<Vec<Model>> {
    let (job, mut request) = about_models(if each { Task::Convert } else { Task::Compose }, &mut keywords)?;
    request.terms.model = keywords.names("model")?.unwrap_or_default();
    request.forms.models = true;
    request.forms.short_names = !each && keywords.flag("short_names")?;
    request.forms.as_network = !each && keywords.flag("as_network")?;
    keywords.finish()?;
    job.answer(move |context| Ok(whole(&request, context)?.models.into_iter().map(Model::from).collect()))
}

#[pyfunction]
pub fn compare(generated: bool, mut keywords: Keywords) -> PyResult<Answer> {
    let languages = if generated { Languages::Generated } else { Languages::GeneratedAndMarked };
    let (job, mut request) = about_models(Task::Compare(languages), &mut keywords)?;
    request.terms.model = keywords.names("model")?.unwrap_or_default();
    request.terms.initial = keywords.names("initial")?;
    keywords.finish()?;
    job.answer(move |context| whole(&request, context).map(Answer::from))
}

/// Writes one model, a network or a workspace, or else the `page` in which to play a model. Gives what went to memory.
#[pyfunction]
pub fn write(page: bool, mut keywords: Keywords) -> PyResult<Vec<u8>> {
    let (mut job, mut request) = about_models(if page { Task::Draw } else { Task::Convert }, &mut keywords)?;
    let Request { terms, supervisors, forms, .. } = &mut request;
    let extras = Keywords::none(keywords.py);
    forms.files = destination(&mut keywords, extras)?;
    if !page {
        forms.files.force = keywords.flag("force")?;
        terms.spec = job.models(&mut keywords, "spec")?;
        *supervisors = job.models(&mut keywords, "supervisor")?;
    }
    if forms.files.outputs.workspace().is_some() {
        terms.plant.extend(terms.spec.drain(..).chain(supervisors.drain(..)));
    }
    keywords.finish()?;
    job.write(move |context| whole(&request, context).map(drop))
}

fn about_models<'py>(task: Task, keywords: &mut Keywords<'py>) -> PyResult<(Job<'py>, Request)> {
    let mut job = Job::reading(keywords)?;
    let models = job.models(keywords, "models")?;
    Ok((job, Request::new(task, models)))
}

/// The answer, unless any part of it has failed.
fn whole(request: &Request, context: &Context) -> Result<subobserver::Answer> {
    let answer = request.answer(context)?;
    let failure = answer.parts.iter().chain([&answer]).find_map(|part| part.failure.clone());
    failure.map_or(Ok(answer), Err)
}
