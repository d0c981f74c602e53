//! What a request has found, kept for further forms and steps.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::decentralized::TeamOutcome;
use super::editing::{EditedRun, JudgedEditor};
use super::{
    Controller, Refinement, Request, SynthesisOutcome, Task, checked, observe, synthesize, verification,
};
use crate::files::Model;
use crate::forms::{Decentralized, Edited, Illustration, Judged, Observed};
use crate::message::{Result, bail};
use crate::opacity::Options;
use crate::opacity::edit::Editor;
use crate::opacity::symbolic::Policy;
use crate::plan::Planner;
use crate::problem::Problem;
use crate::terms::Instance;
use crate::{Answer, Automaton, Component, Context, Destination, Engine, Error, Forms, Limits, Role};

/// What [`Request::solve`] has found. It is costly to find, and so can be asked for more.
pub struct Solution {
    task: Task,
    solver: Options,
    forms: Forms,
    kept: Kept,
}

pub(super) enum Kept {
    Verdict(Box<Judged>),
    Synthesis(Box<SynthesisOutcome>),
    Team(Box<TeamOutcome>),
    Observer(Box<Observed>),
    Control(Box<Controller>),
    Picture(Box<Illustration>),
    Editor(Box<Edited>),
    EditorVerdict(Box<JudgedEditor>),
    EditedRun(Box<EditedRun>),
    Nothing,
}

/// All that it takes to find a solution again, without any file.
#[derive(Serialize, Deserialize)]
struct Recipe {
    task: Task,
    solver: Options,
    forms: Forms,
    engine: Engine,
    problem: Arc<Problem>,
    /// Whether the problem may name states of its product.
    has_product: bool,
    policies: Option<Vec<Policy>>,
    /// The one that was found or given.
    editor: Option<Editor>,
}

impl Solution {
    pub(super) fn new(request: &Request, kept: Kept) -> Self {
        Self { task: request.task, solver: request.solver.clone(), forms: request.forms.clone(), kept }
    }

    /// Writes the supervisor, the editor, the leak, the observer or the drawing to all of `files`, or to none of them.
    pub fn save(&self, files: &Destination, context: &Context) -> Result<()> {
        let context = &context.for_one_request()?;
        let files = checked(files, self.task, &self.forms, context)?;
        match &self.kept {
            Kept::Verdict(judged) => judged.save(&files.outputs, context),
            Kept::Synthesis(synthesis) => synthesis.save(&files, context).map(drop),
            Kept::Team(team) => team.save(&files, context),
            Kept::Observer(observed) => observed.save(&files.outputs, context).map(drop),
            Kept::Picture(picture) => files.outputs.write(&picture.figure(), context).map(drop),
            Kept::Editor(edited) => edited.save(&files.outputs, context),
            Kept::EditorVerdict(judged) => judged.save(&files, context),
            Kept::Control(_) | Kept::EditedRun(_) | Kept::Nothing => bail!("there is nothing to save"),
        }
    }

    /// The automata that [`Forms::models`] would have given, for one of those.
    pub fn models(&self, context: &Context) -> Result<Vec<Model>> {
        self.kept_models(&context.for_one_request()?)
    }

    pub(super) fn kept_models(&self, context: &Context) -> Result<Vec<Model>> {
        let model = |automaton: &Automaton, role| {
            Component { role, ..Component::new(automaton.name(), automaton.clone()) }.into()
        };
        let drawn = |picture: &Illustration| model(picture.figure().automaton, None);
        Ok(match &self.kept {
            Kept::Verdict(judged) => judged.illustration(context)?.iter().map(drawn).collect(),
            Kept::Synthesis(synthesis) => {
                let automata =
                    synthesis.outcome.as_ref().map_or(Ok(Vec::new()), |found| found.automata(context))?;
                automata.into_iter().map(|automaton| model(automaton, Some(Role::Supervisor))).collect()
            }
            Kept::Team(team) => {
                let automata = team.outcome.as_ref().map_or(Ok(Vec::new()), Decentralized::automata)?;
                automata.into_iter().map(|automaton| model(automaton, Some(Role::Supervisor))).collect()
            }
            Kept::Observer(observed) => vec![drawn(&observed.illustration(context)?)],
            Kept::Picture(picture) => vec![drawn(picture)],
            Kept::Editor(edited) => vec![drawn(&edited.illustration())],
            Kept::EditorVerdict(judged) => judged.leak.illustration(context)?.iter().map(drawn).collect(),
            Kept::Control(_) | Kept::EditedRun(_) | Kept::Nothing => Vec::new(),
        })
    }

    /// After [`Task::Control`], tells the supervisor that it has seen the `event` of this name, and gives its next
    /// [`Decision`](crate::answer::Decision). A blank name gets none. If a limit is reached, nothing has changed.
    ///
    /// `gone: EVENT` or `gone: SOURCE -EVENT-> TARGET` in its place reports that the plant has lost transitions.
    /// If that leaves [no supervisor](crate::answer::Finding::NoSupervisor), every later answer is the same.
    ///
    /// An editor takes only events, and gives an [`Emission`](crate::answer::Emission) for each.
    pub fn step(&mut self, event: &str, limits: &Limits) -> Result<Option<Answer>> {
        match &mut self.kept {
            Kept::Control(controller) => controller.step(event, limits),
            Kept::EditedRun(run) => Ok(run.step(event)),
            _ => bail!("there is no supervisor to tell of an event"),
        }
    }

    /// After [`Task::Observe`], the plant with that observer, to be refined. It is for a front end.
    #[doc(hidden)]
    pub fn refinement(&self, limits: &Limits) -> Result<Refinement> {
        let Kept::Observer(observed) = &self.kept else { bail!("there is no observer to refine") };
        Refinement::new(&observed.instance.problem, limits)
    }

    /// Its problem as bytes for [`Self::recompute`] of the same release, if its task has one. It is for a front end
    /// that hands results to other processes, and is no file format.
    #[doc(hidden)]
    pub fn recipe(&self, engine: Engine) -> Option<Vec<u8>> {
        let (instance, policies) = match &self.kept {
            Kept::Verdict(judged) => (&judged.instance, Some(judged.policies.clone())),
            Kept::Synthesis(synthesis) => (&synthesis.instance, None),
            Kept::Team(team) => (&team.instance, None),
            Kept::Observer(observed) => (&observed.instance, None),
            Kept::Control(controller) => (&controller.instance, controller.policies.clone()),
            Kept::Editor(_) | Kept::EditorVerdict(_) | Kept::EditedRun(_) => (&self.edited()?.instance, None),
            Kept::Picture(_) | Kept::Nothing => return None,
        };
        let editor = self.edited().map(|edited| edited.editor.clone());
        let (problem, solver, forms) =
            (Arc::clone(&instance.problem), self.solver.clone(), self.forms.clone());
        let has_product = problem.plant.known_product().is_some();
        serde_json::to_vec(&Recipe {
            task: self.task,
            solver,
            forms,
            engine,
            problem,
            has_product,
            policies,
            editor,
        })
        .ok()
    }

    fn edited(&self) -> Option<&Edited> {
        match &self.kept {
            Kept::Editor(edited) => Some(edited),
            Kept::EditorVerdict(judged) => Some(&judged.edited),
            Kept::EditedRun(run) => Some(&run.edited),
            _ => None,
        }
    }

    /// Solves the problem of a [`Self::recipe`] again, without its warnings. A run is back at its start.
    #[doc(hidden)]
    pub fn recompute(recipe: &[u8], context: &Context) -> Result<Self> {
        let Recipe { task, solver, forms, engine, problem, has_product, policies, editor } =
            serde_json::from_slice(recipe).map_err(|error| {
                Error::input(format_args!("this result comes from another release: {error}"))
            })?;
        let context = &Context { engine, ..context.for_one_request()?.quiet() };
        if has_product {
            problem.plant.product(&context.limits)?;
        }
        let instance =
            Instance { problem, inputs: Default::default(), given: Arc::default(), private_events: None };
        let kept = match task {
            Task::Verify if let Some(editor) = editor => {
                let assessment =
                    Planner::new(instance.problem.clone(), context).judge_editor(&editor, None, None)?;
                Kept::EditorVerdict(Box::new(JudgedEditor::new(Edited { instance, editor }, assessment)))
            }
            Task::Control if let Some(editor) = editor => {
                Kept::EditedRun(Box::new(EditedRun::start(Edited { instance, editor })))
            }
            Task::Edit => {
                editor.map_or(Kept::Nothing, |editor| Kept::Editor(Box::new(Edited { instance, editor })))
            }
            Task::Verify => {
                Kept::Verdict(Box::new(verification::judge(instance, policies.unwrap_or_default(), context)?))
            }
            Task::Synthesize if !instance.problem.sites.is_empty() => {
                Kept::Team(Box::new(TeamOutcome::find(instance, &solver, &forms, context)?))
            }
            Task::Synthesize => Kept::Synthesis(Box::new(synthesize(&instance, &solver, &forms, context)?)),
            Task::Observe => Kept::Observer(Box::new(observe(&instance, &forms, context)?)),
            Task::Control => Controller::start(instance, policies, context)?
                .0
                .map(Box::new)
                .map_or(Kept::Nothing, Kept::Control),
            Task::Compose | Task::Compare(_) | Task::Describe | Task::Convert | Task::Draw | Task::Repair => {
                Kept::Nothing
            }
        };
        Ok(Self { task, solver, forms, kept })
    }
}
