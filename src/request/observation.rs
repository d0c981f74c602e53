//! [`Task::Observe`](super::Task::Observe).

use super::{Kept, Request, warn_of_empty_secrets};
use crate::formats::WarningKind;
use crate::forms::Observed;
use crate::message::{Result, Term, ensure, text};
use crate::plan::Planner;
use crate::report::Words;
use crate::terms::Instance;
use crate::{Answer, Context, Destination, Forms};

impl Request {
    pub(super) fn observe(&self, files: &Destination, context: &Context) -> Result<(Answer, Kept)> {
        let observed = observe(&self.pose(context)?, &self.forms, context)?;
        let problem = Words::before_solving(&observed.instance.problem).first_view();
        context.console.restate(None, &problem)?;
        let answer = observed.answer(observed.save(&files.outputs, context)?);
        Ok((Answer { problem, ..answer }, Kept::Observer(Box::new(observed))))
    }
}

pub(crate) fn observe(instance: &Instance, forms: &Forms, context: &Context) -> Result<Observed> {
    ensure!(
        !context.engine.is_symbolic(),
        "the symbolic engine does not cover observers, which list every estimate"
    );
    let given = &instance.given;
    let about_control = [
        (Term::SPEC, !given.spec.is_empty()),
        (Term::FORBID_WHEN, !given.forbid_when.is_empty()),
        (Term::NONBLOCKING, given.nonblocking),
        (Term::SUPERVISOR_BLIND, given.supervisor_blind.is_some()),
        (Term::UNAWARE, given.unaware == Some(true)),
    ];
    for (term, _) in about_control.into_iter().filter(|&(_, is_given)| is_given) {
        context.warning(
            WarningKind::Ignored,
            text![term, " is ignored: an observer is of the uncontrolled plant"],
        )?;
    }
    if instance.problem.adversaries.len() > 1 {
        let first = Words::before_solving(&instance.problem).adversary(0);
        context.note(text!["This is the view of the first adversary, {first}."]);
    }
    crate::plan::product(&instance.problem.plant, "an observer".into(), Default::default(), context)?;
    let planner = Planner::new(instance.problem.clone(), context);
    warn_of_empty_secrets(instance, &planner, context)?;
    let flat = crate::opacity::FlatProblem::of(&instance.problem, &context.limits)?;
    context.limits.during("building the observer", || Observed::new(instance.clone(), flat, forms, context))
}
