//! The one way in: a [`Request`] says what is asked and in which forms, and gets an [`Answer`].
//!
//! Each task reads its models, warns of what is doubtful, has the [planner](crate::plan) solve the problem, and
//! makes the forms. A front end only builds the request and shows the answer.

mod control;
mod conversion;
mod decentralized;
mod editing;
mod inspection;
mod observation;
mod refinement;
mod repair;
mod solution;
mod synthesis;
mod verification;

use serde::{Deserialize, Serialize};

pub use self::control::Controller;
pub(crate) use self::conversion::composed;
pub(crate) use self::inspection::catalogue;
pub(crate) use self::observation::observe;
pub use self::refinement::Refinement;
use self::solution::Kept;
pub use self::solution::Solution;
pub(crate) use self::synthesis::{SynthesisOutcome, synthesize};
pub(crate) use self::verification::verify;
use crate::files::{Document, Input, Inputs, Purpose, Target};
use crate::formats::WarningKind;
use crate::forms::EditorFiles;
use crate::message::Result;
use crate::opacity::Options;
use crate::plan::Planner;
use crate::report::{self, Words};
use crate::terms::{Instance, Statement};
use crate::{Answer, Context, Destination, EditTerms, Forms, Languages, RepairTerms, Terms};

/// What is asked about the models of a [`Request`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Task {
    /// Judge the plant, or its closed loop with the supervisors. A whole workspace or folder is judged model by
    /// model, unless the terms say that its models belong together.
    Verify,
    /// Find the most permissive supervisor, or one for each that a problem file names.
    Synthesize,
    /// Build the first adversary's view of the uncontrolled plant.
    Observe,
    /// Start a run under the most permissive supervisor, or under those that are given. [`Solution::step`] goes on.
    Control,
    /// Build the parallel composition. That of one model is the model.
    Compose,
    /// Tell whether two models have the same languages.
    Compare(Languages),
    /// Tell what a model or a project holds.
    Describe,
    /// Write the models in other formats: as one file, as a workspace, or each to a file of its own in a folder.
    Convert,
    /// Draw them, with the states and events of the terms pointed out.
    Draw,
    /// Find the cheapest of the [changes](Request::repairs) that make the plant opaque, or give it a supervisor.
    Repair,
    /// Find an editor, which keeps the secret by the permitted [edits](Request::edits) of what the adversary is shown.
    Edit,
}

/// A task, the problem that it is about, and the forms in which its result is wanted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What is asked.
    pub task: Task,
    /// The models, as its `plant`, and the problem. A task that poses none takes only `model` and `initial`; a
    /// conversion also `spec`, and a drawing what is secret, forbidden and seen.
    pub terms: Terms,
    /// Supervisors from any tool that act together, to be judged, followed or converted: models, files of guards,
    /// folders, or models of the plant's project by name.
    pub supervisors: Vec<Input>,
    /// An editor as JSON, to be judged or followed in place of supervisors.
    pub editor: Option<Document>,
    /// What an editor may do. One that is judged is held to rules only if any are given.
    pub edits: EditTerms,
    /// What a repair may change.
    pub repairs: RepairTerms,
    /// The method of synthesis.
    pub solver: Options,
    /// What is wanted besides the finding and its words.
    pub forms: Forms,
}

impl Request {
    /// A `task` about the plant that has these `models`, with the defaults for all else.
    pub fn new(task: Task, models: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        let terms = Terms { plant: models.into_iter().map(Into::into).collect(), ..Terms::default() };
        let (supervisors, editor, edits, repairs, solver, forms) = Default::default();
        Self { task, terms, supervisors, editor, edits, repairs, solver, forms }
    }

    /// Does the task. What cannot be done is refused before the work starts, as far as that can be told.
    pub fn answer(&self, context: &Context) -> Result<Answer> {
        Ok(self.solve(context)?.0)
    }

    /// The same, and keeps what was found, so that further forms and steps can be asked of it.
    pub fn solve(&self, context: &Context) -> Result<(Answer, Solution)> {
        let context = &context.for_one_request()?;
        let files = &checked(&self.forms.files, self.task, &self.forms, context)?;
        let (mut answer, kept) = match self.task {
            Task::Verify if let Some(editor) = &self.editor => self.verify_editor(editor, files, context)?,
            Task::Control if let Some(editor) = &self.editor => self.follow_editor(editor, context)?,
            Task::Verify => self.verify(files, context)?,
            Task::Synthesize => self.synthesize(files, context)?,
            Task::Observe => self.observe(files, context)?,
            Task::Control => self.control(context)?,
            Task::Compose => (self.compose(files, context)?, Kept::Nothing),
            Task::Compare(languages) => (self.compare(languages, context)?, Kept::Nothing),
            Task::Describe => (self.describe(context)?, Kept::Nothing),
            Task::Convert => (self.convert(files, context)?, Kept::Nothing),
            Task::Draw => self.draw(files, context)?,
            Task::Repair => (self.repair(context)?, Kept::Nothing),
            Task::Edit => self.edit(files, context)?,
        };
        let solution = Solution::new(self, kept);
        if self.forms.models {
            answer.models.extend(solution.kept_models(context)?);
        }
        Ok((answer, solution))
    }

    fn pose(&self, context: &Context) -> Result<Instance> {
        let instance = Statement::merge(&self.terms, context)?.pose(context)?;
        context.warn_of_unused_epsilon().map(|()| instance)
    }

    fn inputs(&self, context: &Context) -> Result<Inputs> {
        Inputs::find(&self.terms.plant, &self.terms.model, context)
    }

    fn initial(&self) -> &[String] {
        self.terms.initial.as_deref().unwrap_or_default()
    }
}

/// `files` with the defaults of `task`, checked before the work that will fill them.
fn checked(files: &Destination, task: Task, forms: &Forms, context: &Context) -> Result<Destination> {
    let mut files = files.clone();
    let outputs = &mut files.outputs;
    outputs.purpose = match task {
        Task::Convert => Purpose::Conversion,
        Task::Draw => Purpose::Drawing,
        _ => Purpose::Result,
    };
    if forms.modular && outputs.folder.is_some() {
        outputs.to.get_or_insert(Target::IDES);
    }
    if task == Task::Edit {
        let figures = EditorFiles::among(outputs)?.figures;
        figures.check()?;
        figures.warn_of_unused_options(context)?;
    } else if task != Task::Convert || crate::files::NewWorkspace::among(outputs)?.is_none() {
        outputs.check()?;
        outputs.warn_of_unused_options(context)?;
    }
    Ok(files)
}

/// Shows the problem of `instance` in words, and gives them.
fn restate(instance: &Instance, model: Option<&str>, context: &Context) -> Result<String> {
    let problem = Words::before_solving(&instance.problem).restatement();
    context.console.restate(model, &problem).map(|()| problem)
}

fn warn_of_empty_secrets(instance: &Instance, planner: &Planner, context: &Context) -> Result<()> {
    let warn =
        |&secret| context.warning(WarningKind::Vacuous, report::empty_secret(&instance.problem, secret));
    planner.empty_secrets()?.iter().try_for_each(warn)
}
