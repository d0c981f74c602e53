//! Writing models and figures, to files or to memory.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use subobserver::figure::Style;
use subobserver::files::{
    Inputs, MEMORY, NewNetwork, NewWorkspace, Outputs, Purpose, Target, is_standard_output,
};
use subobserver::problem::Terms;
use subobserver::report::Illustration;

use crate::job::{Job, event_key};
use crate::keywords::{Keywords, one_or_many, refusal};
use crate::model::Model;
use crate::terms::terms;

/// Takes the keywords that say where a result goes, and in which form.
pub fn outputs(keywords: &mut Keywords, purpose: Purpose) -> PyResult<Outputs> {
    let mut outputs =
        Outputs::new(keywords.take("paths", |all| one_or_many(all, output))?.unwrap_or_default());
    outputs.purpose = purpose;
    outputs.to = keywords.one_of("to", Target::all(), Target::name)?;
    outputs.options.for_mdesops = keywords.flag("mdesops")?;
    outputs.options.omit_event_list = keywords.flag("no_event_list")?;
    outputs.options.event_numbers = event_key(keywords, "event_numbers")?;
    let style = &mut outputs.style;
    style.legend = keywords.flag("legend")?;
    style.fresh_layout = keywords.flag("fresh_layout")?;
    style.top_down = keywords.flag("top_down")?;
    style.greyscale = keywords.flag("greyscale")?;
    style.standalone = keywords.flag("standalone")?;
    style.math = keywords.flag("math")?;
    style.width =
        keywords.take("width", |width| Style::parse_width(width.str()?.to_str()?).map_err(refusal))?;
    Ok(outputs)
}

/// The path of a file to write.
pub fn output(value: &Bound<PyAny>) -> PyResult<PathBuf> {
    let path: PathBuf = value.extract()?;
    if is_standard_output(&path) && path != *MEMORY {
        return Err(refusal("nothing is printed from Python; `to_bytes` gives what a file would hold"));
    }
    Ok(path)
}

/// Writes one model, a network or a workspace.
#[pyfunction]
pub fn convert(mut keywords: Keywords) -> PyResult<Vec<u8>> {
    let (mut job, outputs) = (Job::reading(&mut keywords)?, outputs(&mut keywords, Purpose::Conversion)?);
    let (models, force) = (job.models(&mut keywords, "models")?, keywords.flag("force")?);
    let mut network = NewNetwork::default();
    network.specifications = job.models(&mut keywords, "spec")?;
    network.supervisors = job.models(&mut keywords, "supervisor")?;
    keywords.finish()?;
    job.write(move |context| {
        if let Some(mut workspace) = NewWorkspace::among(&outputs)? {
            let all = [models, network.specifications, network.supervisors].concat();
            let (inputs, mut failure) = (Inputs::new(&all, &[], context)?, None);
            workspace.force = force;
            workspace.write(inputs, &outputs, |error| _ = failure.get_or_insert(error), context)?;
            return failure.map_or(Ok(()), Err);
        }
        outputs.check()?;
        outputs.warn_of_idle_options(context)?;
        let inputs = Inputs::new(&models, &[], context)?;
        if !force {
            inputs.require_projects_kept(&outputs)?;
        }
        let count = models.len() + network.specifications.len() + network.supervisors.len();
        if outputs.hold_networks() || count != 1 || models.is_empty() {
            return network.write(&inputs, &outputs, context).map(drop);
        }
        let model = inputs.composed(context)?.component;
        context.warn_of_idle_epsilon()?;
        model.warn_of_lost_meaning(context)?;
        let outputs = outputs.for_role(model.role);
        outputs
            .write(&Illustration::new(vec![model], &Terms::default(), context)?.figure(), context)
            .map(drop)
    })
}

/// An automaton, with what its figure should point out.
#[pyclass(frozen, module = "subobserver._native")]
pub struct Picture {
    illustration: Arc<Illustration>,
    purpose: Purpose,
}

impl From<Illustration> for Picture {
    fn from(illustration: Illustration) -> Self {
        Self { illustration: Arc::new(illustration), purpose: Purpose::Result }
    }
}

#[pymethods]
impl Picture {
    fn state_count(&self) -> usize {
        self.illustration.figure().automaton.states().len()
    }

    fn model(&self, py: Python) -> Model {
        py.detach(|| Model::of(self.illustration.figure().automaton, None))
    }

    fn write(&self, mut keywords: Keywords) -> PyResult<Vec<u8>> {
        let (job, outputs) = (Job::new(&mut keywords)?, outputs(&mut keywords, self.purpose)?);
        keywords.finish()?;
        let illustration = Arc::clone(&self.illustration);
        job.write(move |context| {
            outputs.check()?;
            outputs.warn_of_idle_options(context)?;
            outputs.write(&illustration.figure(), context).map(drop)
        })
    }
}

#[pyfunction]
pub fn draw(mut keywords: Keywords) -> PyResult<Picture> {
    let mut job = Job::reading(&mut keywords)?;
    let (caption, controlled) = (keywords.get("caption")?, job.models(&mut keywords, "supervisor_of")?);
    let terms = terms(keywords, &mut job)?;
    job.run(move |context| {
        let mut inputs = Inputs::new(&terms.plant, &terms.model, context)?;
        let mut illustration = Illustration::new(inputs.plant(context)?, &terms, context)?;
        if !controlled.is_empty() {
            illustration.show_disabled(Inputs::new(&controlled, &[], context)?.plant(context)?, context)?;
        }
        context.warn_of_idle_epsilon()?;
        illustration.caption = caption;
        Ok(Picture { purpose: Purpose::Drawing, ..illustration.into() })
    })
}

/// Writes the page in which to play a model.
#[pyfunction]
pub fn write_page(mut keywords: Keywords) -> PyResult<Vec<u8>> {
    let (mut job, outputs) = (Job::new(&mut keywords)?, outputs(&mut keywords, Purpose::Drawing)?);
    let models = job.models(&mut keywords, "models")?;
    keywords.finish()?;
    job.write(move |context| {
        outputs.warn_of_idle_options(context)?;
        let components = Inputs::new(&models, &[], context)?.plant(context)?;
        let illustration = Illustration::with_page(components, &Terms::default(), &outputs.style, context)?;
        outputs.write(&illustration.figure(), context).map(drop)
    })
}
