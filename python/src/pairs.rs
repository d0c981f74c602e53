//! The plant with its observer, for REFINE.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use subobserver::opacity::Pair;
use subobserver::{Context, Refinement};

use crate::job::{Job, Result};
use crate::keywords::{Keywords, name, one_or_many};
use crate::model::Model;

/// What the library knows a pair by.
#[pyclass(frozen, eq, hash, module = "subobserver._native")]
#[derive(PartialEq, Eq, Hash)]
pub struct Handle(Pair);

/// A pair, with the names of its plant states and of its estimate.
type Named = (Handle, Vec<String>, Vec<String>);

#[pyclass(frozen, module = "subobserver._native")]
pub struct Pairs(Arc<Mutex<Refinement>>);

impl From<Refinement> for Pairs {
    fn from(refinement: Refinement) -> Self {
        Self(Arc::new(refinement.into()))
    }
}

impl Pairs {
    fn run<T: Send + 'static>(
        &self,
        mut keywords: Keywords,
        work: impl FnOnce(&mut Refinement, &Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (job, kept) = (Job::new(&mut keywords)?, Arc::clone(&self.0));
        keywords.finish()?;
        job.run(move |context| work(&mut kept.lock().unwrap_or_else(PoisonError::into_inner), context))
    }

    fn find(
        &self,
        keywords: Keywords,
        find: impl FnOnce(&Refinement) -> Result<Vec<Pair>> + Send + 'static,
    ) -> PyResult<Vec<Named>> {
        self.run(keywords, |refinement, context| {
            let named = |pair| {
                let [plant, estimate] = refinement.names(pair);
                Ok(context.limits.check().map(|()| (Handle(pair), plant, estimate))?)
            };
            find(refinement)?.into_iter().map(named).collect()
        })
    }
}

#[pymethods]
impl Pairs {
    fn all(&self, keywords: Keywords) -> PyResult<Vec<Named>> {
        self.find(keywords, |refinement| Ok(refinement.pairs().all()))
    }

    fn revealing(&self, keywords: Keywords) -> PyResult<Vec<Named>> {
        self.find(keywords, |refinement| Ok(refinement.pairs().revealing()))
    }

    fn after(&self, events: &Bound<PyAny>, keywords: Keywords) -> PyResult<Vec<Named>> {
        let events = one_or_many(events, |event| Ok(name(event)?.to_string()))?;
        self.find(keywords, move |refinement| Ok(Vec::from_iter(refinement.after(&events)?)))
    }

    fn remove_state(&self, state: &Bound<PyAny>, keywords: Keywords) -> PyResult<usize> {
        let state = name(state)?.to_string();
        self.run(keywords, move |refinement, _| refinement.remove_state(&state))
    }

    fn cut(&self, handles: Vec<PyRef<Handle>>, by_control: bool, keywords: Keywords) -> PyResult<usize> {
        let pairs: Vec<Pair> = handles.iter().map(|handle| handle.0).collect();
        self.run(keywords, move |refinement, _| refinement.cut(&pairs, by_control))
    }

    fn model(&self, keywords: Keywords) -> PyResult<Model> {
        self.run(keywords, |refinement, context| refinement.model(&context.limits).map(Model::from))
    }
}
