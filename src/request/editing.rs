//! [`Task::Edit`](super::Task::Edit), and the tasks that are given an editor: to judge it, or to edit a run.

use super::{Kept, Request, warn_of_empty_secrets};
use crate::answer::Status;
use crate::files::Document;
use crate::formats::WarningKind;
use crate::forms::{Edited, Judged};
use crate::message::{Result, Term, ensure, text};
use crate::opacity::Verdict;
use crate::opacity::edit::{EditRules, Editor, Nearness};
use crate::plan::{Assessment, Named, Planner};
use crate::report::{self, Words};
use crate::terms::{Instance, Observations, Statement, editor_file, read_nearness};
use crate::{Answer, Context, Destination};

impl Request {
    pub(super) fn edit(&self, files: &Destination, context: &Context) -> Result<(Answer, Kept)> {
        let (instance, planner) = self.pose_for_editor(context)?;
        let observations = Observations::of(&instance.problem);
        let (rules, near) = (self.edits.rules(&observations)?, self.nearness(&planner)?);
        let problem = restate(&instance, Some(&rules), near.is_some(), context)?;
        warn_of_empty_secrets(&instance, &planner, context)?;
        let found = planner.find_editor(&rules, near.as_ref())?;
        let answer = Answer { problem, ..report::editing(&found) };
        let Ok((editor, _)) = found.value else { return Ok((answer, Kept::Nothing)) };
        warn_of_silence(&instance, &editor, near.is_none() && rules.erasable == observations.all(), context)?;
        let edited = Edited { instance, editor };
        edited.save(&files.outputs, context)?;
        Ok((answer, Kept::Editor(Box::new(edited))))
    }

    pub(super) fn verify_editor(
        &self,
        editor: &Document,
        files: &Destination,
        context: &Context,
    ) -> Result<(Answer, Kept)> {
        let (instance, planner) = self.pose_for_editor(context)?;
        let observations = Observations::of(&instance.problem);
        let rules = self.edits.has_rules().then(|| self.edits.rules(&observations)).transpose()?;
        let (editor, near) = (editor_file::read(editor, &observations)?, self.nearness(&planner)?);
        let problem = restate(&instance, rules.as_ref(), near.is_some(), context)?;
        warn_of_empty_secrets(&instance, &planner, context)?;
        let assessment = planner.judge_editor(&editor, rules.as_ref(), near.as_ref())?;
        let answer = report::editor_verdict(&assessment);
        if answer.is_yes() {
            warn_of_silence(&instance, &editor, false, context)?;
        }
        let judged = JudgedEditor::new(Edited { instance, editor }, assessment);
        // The verdict stands even if it cannot be drawn.
        let failure = if files.outputs.paths.is_empty() { None } else { judged.save(files, context).err() };
        Ok((Answer { problem, failure, ..answer }, Kept::EditorVerdict(Box::new(judged))))
    }

    /// The editor is followed, and not judged.
    pub(super) fn follow_editor(&self, editor: &Document, context: &Context) -> Result<(Answer, Kept)> {
        let statement = Statement::merge(&self.terms, context)?;
        ensure!(
            !statement.reads_standard_input() && !editor.is_standard_input(),
            "standard input is for the events, so each model and the editor must be a file"
        );
        let instance = statement.pose(context)?;
        context.warn_of_unused_epsilon()?;
        self.check_for_editor(&instance, context)?;
        let editor = editor_file::read(editor, &Observations::of(&instance.problem))?;
        let problem = restate(&instance, None, false, context)?;
        let start = Answer { problem, ..report::emission(None, Status::Start, Vec::new()) };
        Ok((start, Kept::EditedRun(Box::new(EditedRun::start(Edited { instance, editor })))))
    }

    fn pose_for_editor(&self, context: &Context) -> Result<(Instance, Planner)> {
        let instance = self.pose(context)?;
        let planner = self.check_for_editor(&instance, context)?;
        Ok((instance, planner))
    }

    /// Refuses what editors do not cover, and warns of the terms that only a supervisor can meet.
    fn check_for_editor(&self, instance: &Instance, context: &Context) -> Result<Planner> {
        ensure!(
            self.supervisors.is_empty(),
            text!["give either ", Term::EDITOR, " or ", Term::SUPERVISOR, ", not both"]
        );
        let (problem, planner) = (&instance.problem, Planner::new(instance.problem.clone(), context));
        planner.require_editable()?;
        let about_control = [
            ("the specifications are", !problem.specifications.is_empty()),
            ("the forbidden states are", problem.forbidden.is_some()),
            ("the [[supervisors]] are", !problem.sites.is_empty()),
            ("nonblocking is", problem.nonblocking),
            ("what the supervisor misses is", !problem.supervisor_blind.is_empty()),
        ];
        for (subject, _) in about_control.into_iter().filter(|&(_, is_given)| is_given) {
            context.warning(
                WarningKind::Ignored,
                text!["{subject} ignored, since an editor disables nothing"],
            )?;
        }
        Ok(planner)
    }

    fn nearness(&self, planner: &Planner) -> Result<Option<Nearness>> {
        let read = |document| read_nearness(document, planner.flat("an editor")?.states());
        self.edits.near.as_ref().map(read).transpose()
    }
}

fn restate(
    instance: &Instance,
    rules: Option<&EditRules>,
    has_nearness: bool,
    context: &Context,
) -> Result<String> {
    let problem = Words::before_solving(&instance.problem).editing_problem(rules, has_nearness);
    context.console.restate(None, &problem).map(|()| problem)
}

fn warn_of_silence(
    instance: &Instance,
    editor: &Editor,
    may_erase_all: bool,
    context: &Context,
) -> Result<()> {
    let warning = report::silence(Words::before_solving(&instance.problem), editor, may_erase_all);
    warning.map_or(Ok(()), |text| context.warning(WarningKind::Vacuous, text))
}

/// An editor that has been judged, with its leak ready to be drawn.
pub(super) struct JudgedEditor {
    pub edited: Edited,
    pub leak: Judged,
}

impl JudgedEditor {
    pub fn new(edited: Edited, Named { problem, states, value }: Named<Assessment>) -> Self {
        let leaks = value.leak(problem.adversaries[0].aware).cloned().into_iter().collect();
        let verdict = Named { problem, states, value: Verdict { leaks, ..Verdict::default() } };
        Self {
            leak: Judged { instance: edited.instance.clone(), policies: Vec::new(), verdict, cost: None },
            edited,
        }
    }

    pub fn save(&self, files: &Destination, context: &Context) -> Result<()> {
        ensure!(!files.outputs.has_page(), "a page cannot play an editor; a figure can show its leak");
        self.leak.save(&files.outputs, context)
    }
}

/// An editor that follows one run.
pub(super) struct EditedRun {
    pub edited: Edited,
    observations: Observations,
    state: usize,
}

impl EditedRun {
    pub fn start(edited: Edited) -> Self {
        Self { observations: Observations::of(&edited.instance.problem), edited, state: 0 }
    }

    /// Tells the editor of the event that `line` names. A blank line that is no event's name gets no answer.
    pub fn step(&mut self, line: &str) -> Option<Answer> {
        let observations = &self.observations;
        let name = if observations.of_event(line).is_some() { line } else { line.trim() };
        let (status, emit) = match observations.of_event(name).or_else(|| observations.of_plain_name(name)) {
            None if name.is_empty() => return None,
            None => (Status::Unknown, Vec::new()),
            Some(None) => (Status::Unseen, Vec::new()),
            Some(Some(observation)) => match self.edited.editor.states[self.state].get(&observation) {
                None => (Status::Impossible, Vec::new()),
                Some(reply) => {
                    self.state = reply.next;
                    (Status::Taken, observations.names(&reply.emit))
                }
            },
        };
        Some(report::emission(Some(name), status, emit))
    }
}
