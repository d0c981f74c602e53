//! [`Task::Verify`](super::Task::Verify).

use super::{Kept, Request, restate, warn_of_empty_secrets};
use crate::formats::WarningKind;
use crate::forms::Judged;
use crate::message::{Result, Term, Text, Within, ensure, listed, remedy, shown, text};
use crate::opacity::symbolic::Policy;
use crate::plan::Planner;
use crate::terms::{Doubts, GivenSupervisor, Instance, PrivateEvents, Statement};
use crate::{Answer, Context, Destination, report};

impl Request {
    pub(super) fn verify(&self, files: &Destination, context: &Context) -> Result<(Answer, Kept)> {
        let outputs = &files.outputs;
        ensure!(
            outputs.paths.is_empty() || outputs.draws() || outputs.has_page(),
            text![
                Term::OUTPUT,
                " draws the leak, so it takes a figure: .svg, .png, .pdf, .tex or .dot; or a page, .html"
            ]
        );
        let statement = Statement::merge(&self.terms, context)?;
        let is_one_plant = || self.forms.as_network && statement.has_only_lone_models();
        if self.supervisors.is_empty() && statement.is_about_each_model() && !is_one_plant() {
            let pick = remedy![": pick it with ", Term::MODEL];
            ensure!(outputs.paths.is_empty(), text![Term::OUTPUT, " draws the leak of one model", pick]);
            return Ok((verify_each(&statement, context)?, Kept::Nothing));
        }
        let instance = statement.pose(context)?;
        let supervisors = instance.supervisors_in(&self.supervisors, context)?;
        context.warn_of_unused_epsilon()?;
        let problem = restate(&instance, None, context)?;
        let judged = verify(&instance, &supervisors, context)?;
        // The verdict stands even if it cannot be drawn.
        let failure = if outputs.paths.is_empty() { None } else { judged.save(outputs, context).err() };
        Ok((Answer { problem, failure, ..judged.answer() }, Kept::Verdict(Box::new(judged))))
    }
}

/// Judges each reading that the files leave open, and gives the worst verdict.
pub(crate) fn verify(
    instance: &Instance,
    supervisors: &[GivenSupervisor],
    context: &Context,
) -> Result<Judged> {
    let is_blind = instance.given.supervisor_blind.is_some() && !instance.problem.supervisor_blind.is_empty();
    for (term, is_given) in
        [(Term::SUPERVISOR_BLIND, is_blind), (Term::UNAWARE, instance.given.unaware == Some(true))]
    {
        if is_given && supervisors.is_empty() {
            context.warning(
                WarningKind::Ignored,
                text![term, " is ignored, since no ", Term::SUPERVISOR, " is given"],
            )?;
        }
    }
    let supervisors = &instance.by_site(supervisors)?;
    instance.check_supervisors(supervisors, context)?;
    let judge_as = |reading, context: &Context| {
        let (read, policies) = instance.read_as(reading, supervisors, context)?;
        judge(read, policies, context).map(|judged| judged.with_cost_to(instance))
    };
    let (first, doubts) = (instance.private_events.unwrap_or_default(), instance.doubts(supervisors, true));
    let mut worst = judge_as(first, context)?;
    let mut outcomes = vec![(first, Outcome::of(&worst))];
    for &reading in doubts.other_readings() {
        let judged = judge_as(reading, &context.quiet())?;
        outcomes.push((reading, Outcome::of(&judged)));
        if Outcome::of(&judged) > Outcome::of(&worst) {
            worst = judged;
        }
    }
    warn_if_readings_differ(&doubts, &outcomes, context)?;
    for (reading, occurring) in doubts.mixed_readings() {
        if Outcome::of(&worst) == Outcome::Leaks {
            break;
        }
        let quiet = &context.quiet();
        let (read, policies) =
            instance.read_with(reading, |event| occurring.contains(&event), supervisors, quiet)?;
        let judged = judge(read, policies, quiet)?.with_cost_to(instance);
        if Outcome::of(&judged) > Outcome::of(&worst) {
            let (outcome, names) = (Outcome::of(&judged).in_words(), listed(occurring));
            let choice = remedy!["; ", Term::PRIVATE_EVENTS, " chooses another"];
            let text = text![
                doubts.causes(),
                ". {outcome} if only these occur: {names}. The verdict is that of this reading",
                choice
            ];
            context.warning(WarningKind::Guessed, text)?;
            worst = judged;
        }
    }
    Ok(worst)
}

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Holds,
    BreaksRequirement,
    Leaks,
}

impl Outcome {
    fn in_words(self) -> &'static str {
        match self {
            Self::Holds => "All holds",
            Self::BreaksRequirement => "A requirement fails",
            Self::Leaks => "The secret leaks",
        }
    }

    fn of(judged: &Judged) -> Self {
        match &judged.verdict.value {
            verdict if verdict.holds() => Self::Holds,
            verdict if verdict.is_opaque() => Self::BreaksRequirement,
            _ => Self::Leaks,
        }
    }
}

fn warn_if_readings_differ(
    doubts: &Doubts,
    outcomes: &[(PrivateEvents, Outcome)],
    context: &Context,
) -> Result<()> {
    if outcomes.iter().all(|(_, outcome)| *outcome == outcomes[0].1) {
        return Ok(());
    }
    let sentence = |&(reading, outcome)| {
        let outcome = Outcome::in_words(outcome);
        text![". {outcome} if ", doubts.assumption(reading)]
    };
    let sentences = Text::join(outcomes.iter().map(sentence), "");
    context.warning(
        WarningKind::Guessed,
        text![doubts.causes(), sentences, ". The verdict is that of the worst reading"],
    )
}

pub(super) fn judge(instance: Instance, policies: Vec<Policy>, context: &Context) -> Result<Judged> {
    let planner = Planner::new(instance.problem.clone(), context);
    let is_team = !instance.problem.sites.is_empty() && !policies.is_empty();
    let verdict = if is_team { planner.verify_team(&policies) } else { planner.verify(&policies) }?;
    if verdict.value.leaks.len() < instance.problem.secrets().count() {
        warn_of_empty_secrets(&instance, &planner, context)?;
    }
    let cost = (!policies.is_empty()).then(|| planner.cost_of(&policies)).transpose()?;
    Ok(Judged { instance, policies, verdict, cost })
}

fn verify_each(statement: &Statement, context: &Context) -> Result<Answer> {
    let (mut parts, mut shown_so_far) = (Vec::new(), Ok(()));
    statement.pose_each(context, |model, instance| {
        let judged = instance.and_then(|instance| {
            let problem = restate(&instance, model, context)?;
            let judged = verify(&instance, &[], context).within(|| shown(model.unwrap_or_default()))?;
            Ok(Answer { problem, ..judged.answer() })
        });
        let part = Answer { model: model.map(Into::into), ..judged.unwrap_or_else(Answer::failed) };
        shown_so_far = shown_so_far.clone().and(context.console.part(&part));
        parts.push(part);
    })?;
    shown_so_far.and(context.warn_of_unused_epsilon()).map(|()| report::verdicts(parts))
}
