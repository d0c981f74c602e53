//! What a request gives: its answer, and the solution that further forms and steps are asked of.

use std::sync::{Arc, PoisonError, RwLock};

use pyo3::prelude::*;
use subobserver::answer::Finding;
use subobserver::{Engine, Error};

use crate::destination::{Extras, destination};
use crate::job::{Job, exception};
use crate::keywords::{Keywords, name};
use crate::model::Model;
use crate::pairs::Pairs;
use crate::panics::{self, InternalError};
use crate::spelling;

/// Its words and its JSON are spelt only on demand.
#[pyclass(frozen, module = "subobserver._native")]
pub struct Answer(subobserver::Answer);

impl From<subobserver::Answer> for Answer {
    fn from(mut answer: subobserver::Answer) -> Self {
        // These are the only data that mention terms.
        if let Finding::Verdicts(verdicts) = &mut answer.finding {
            for (model, part) in verdicts.models.iter_mut().zip(&answer.parts) {
                part.failure.iter().for_each(|error| model.verdict = Err(spelling::brief(error.message())));
            }
        }
        Self(answer)
    }
}

#[pymethods]
impl Answer {
    #[getter]
    fn words(&self) -> String {
        spelling::words(&self.0.words)
    }

    /// As text, since a count can have more than 64 bits.
    #[getter]
    fn json(&self, py: Python) -> PyResult<String> {
        py.detach(|| panics::caught(|| serde_json::to_string(&self.0)))?
            .map_err(|error| InternalError::new_err(error.to_string()))
    }

    #[getter]
    fn problem(&self) -> &str {
        &self.0.problem
    }

    #[getter]
    fn is_yes(&self) -> bool {
        self.0.is_yes()
    }

    #[getter]
    fn is_opaque(&self) -> bool {
        match &self.0.finding {
            Finding::Verdict(verdict) => verdict.opaque,
            Finding::Verdicts(verdicts) => verdicts.opaque,
            Finding::EditorVerdict(verdict) => verdict.opaque,
            _ => false,
        }
    }

    #[getter]
    fn model(&self) -> Option<&str> {
        self.0.model.as_deref()
    }

    #[getter]
    fn failure(&self, py: Python) -> Option<PyErr> {
        self.0.failure.as_ref().map(|error| exception(py, error))
    }

    #[getter]
    fn parts(&self) -> Vec<Self> {
        self.0.parts.iter().cloned().map(Self).collect()
    }
}

#[pyclass(frozen, module = "subobserver._native")]
pub struct Solution {
    /// Only a step changes it.
    kept: Arc<RwLock<subobserver::Solution>>,
    engine: Engine,
}

impl Solution {
    pub fn new(solution: subobserver::Solution, engine: Engine) -> Self {
        Self { kept: Arc::new(solution.into()), engine }
    }
}

#[pymethods]
impl Solution {
    fn models(&self, mut keywords: Keywords) -> PyResult<Vec<Model>> {
        let (job, kept) = (Job::new(&mut keywords)?, Arc::clone(&self.kept));
        keywords.finish()?;
        let models =
            job.run(move |context| kept.read().unwrap_or_else(PoisonError::into_inner).models(context))?;
        Ok(models.into_iter().map(Model::from).collect())
    }

    /// Gives what it wrote to memory.
    fn save(&self, extras: Extras, mut keywords: Keywords) -> PyResult<Vec<u8>> {
        let (job, files) = (Job::new(&mut keywords)?, destination(&mut keywords, extras)?);
        keywords.finish()?;
        let kept = Arc::clone(&self.kept);
        job.write(move |context| kept.read().unwrap_or_else(PoisonError::into_inner).save(&files, context))
    }

    fn step(&self, event: &Bound<PyAny>, mut keywords: Keywords) -> PyResult<Answer> {
        let (event, job, kept) = (name(event)?.to_string(), Job::new(&mut keywords)?, Arc::clone(&self.kept));
        keywords.finish()?;
        job.run(move |context| {
            let answer =
                kept.write().unwrap_or_else(PoisonError::into_inner).step(&event, &context.limits)?;
            answer.map(Answer).ok_or_else(|| Error::input("a name cannot be blank"))
        })
    }

    fn pairs(&self, mut keywords: Keywords) -> PyResult<Pairs> {
        let (job, kept) = (Job::new(&mut keywords)?, Arc::clone(&self.kept));
        keywords.finish()?;
        job.run(move |context| {
            kept.read().unwrap_or_else(PoisonError::into_inner).refinement(&context.limits).map(Pairs::from)
        })
    }

    fn recipe(&self, py: Python) -> PyResult<Option<Vec<u8>>> {
        let recipe = || self.kept.read().unwrap_or_else(PoisonError::into_inner).recipe(self.engine);
        py.detach(|| panics::caught(recipe))
    }

    #[staticmethod]
    fn recompute(recipe: &[u8], mut keywords: Keywords) -> PyResult<Self> {
        let (job, recipe) = (Job::new(&mut keywords)?, recipe.to_vec());
        keywords.finish()?;
        job.run(move |context| {
            Ok(Self::new(subobserver::Solution::recompute(&recipe, context)?, context.engine))
        })
    }
}
