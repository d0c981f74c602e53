//! [`Task::Repair`](super::Task::Repair).

use super::{Request, restate, warn_of_empty_secrets};
use crate::formats::WarningKind;
use crate::message::{Result, Term, remedy, text};
use crate::opacity::cheapest::Cheapest;
use crate::plan::{Aim, Planner};
use crate::problem::{Alteration, Problem};
use crate::report::{self, Proposal};
use crate::terms::{Instance, PrivateEvents};
use crate::{Answer, Context, Error};

impl Request {
    pub(super) fn repair(&self, context: &Context) -> Result<Answer> {
        let instance = self.pose(context)?;
        let changes = self.repairs.resolve(&instance.problem)?;
        let aim =
            if self.repairs.may_control.is_some() { Aim::Supervisor(&self.solver) } else { Aim::Opacity };
        let problem = restate(&instance, None, context)?;
        let planner = Planner::new(instance.problem.clone(), context);
        warn_of_empty_secrets(&instance, &planner, context)?;
        let Cheapest { solutions, is_proven } = planner.repair(&changes, aim)?;
        if solutions.is_empty() && !is_proven {
            let text = "no repair was found, but it is not proven that there is none, since synthesis left some undecided";
            return Err(Error::no_answer(text));
        }
        match aim {
            Aim::Opacity => warn_of_unmet_requirements(&instance.problem, context)?,
            Aim::Supervisor(_) => warn_of_other_reading(&instance, &changes, &solutions, aim, context)?,
        }
        let quiet = Planner::new(instance.problem.clone(), &context.quiet());
        let propose = |chosen: &Vec<usize>| {
            let supervisor = match aim {
                Aim::Opacity => None,
                Aim::Supervisor(solver) => quiet.changed(&changes, chosen).cost_of_control(solver)?,
            };
            let (changes, costs): (_, Vec<u64>) =
                chosen.iter().map(|&at| (&changes[at].0, changes[at].1)).unzip();
            Ok(Proposal { changes, cost: costs.iter().sum(), supervisor })
        };
        let proposals = solutions.iter().map(propose).collect::<Result<Vec<_>>>()?;
        Ok(Answer { problem, ..report::repairs(&instance.problem, aim, &proposals, is_proven) })
    }
}

/// Hiding does nothing for them, and the answer will be about opacity alone.
fn warn_of_unmet_requirements(problem: &Problem, context: &Context) -> Result<()> {
    let has_any = !problem.specifications.is_empty() || problem.forbidden.is_some() || problem.nonblocking;
    if !has_any || Planner::new(problem.without_secrets().into(), context).verify(&[])?.value.holds() {
        return Ok(());
    }
    let text = text![
        "the plant also fails a requirement besides opacity, which no hiding will change",
        remedy!["; with ", Term::MAY_CONTROL, ", the aim is a supervisor that meets them all"]
    ];
    context.warning(WarningKind::Ignored, text)
}

/// A specification may be meant to disable the events that it lacks. That is only stricter, so the `solutions` are
/// still the cheapest if they still work.
fn warn_of_other_reading(
    instance: &Instance,
    changes: &[(Alteration, u64)],
    solutions: &[Vec<usize>],
    aim: Aim,
    context: &Context,
) -> Result<()> {
    let (doubts, quiet) = (instance.doubts(&[], true), &context.quiet());
    if doubts.other_readings().is_empty() {
        return Ok(());
    }
    let planner = Planner::new(instance.read_as(PrivateEvents::None, &[], quiet)?.0.problem, quiet);
    for chosen in solutions {
        if planner.changed(changes, chosen).achieves(aim)? != Some(true) {
            return doubts.warn_of_free_events("a repair may fail", context);
        }
    }
    Ok(())
}
