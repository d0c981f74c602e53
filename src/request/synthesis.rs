//! [`Task::Synthesize`](super::Task::Synthesize).

use std::path::PathBuf;

use super::{Kept, Request, restate, warn_of_empty_secrets};
use crate::forms::{Decentralized, Synthesized};
use crate::message::{Result, Term, bail, ensure, text};
use crate::opacity::Options;
use crate::opacity::symbolic::Policy;
use crate::plan::{LARGEST_AUTOMATON, Outcome, Planner, Wanted};
use crate::problem::Problem;
use crate::terms::{Instance, PrivateEvents};
use crate::{Answer, Context, Destination, Forms, report};

/// A supervisor, or the reason why there is none.
pub(crate) struct SynthesisOutcome {
    pub instance: Instance,
    pub outcome: Outcome<Synthesized>,
    solver: Options,
}

impl Request {
    pub(super) fn synthesize(&self, files: &Destination, context: &Context) -> Result<(Answer, Kept)> {
        let (instance, forms) = (self.pose(context)?, Forms { files: files.clone(), ..self.forms.clone() });
        if !instance.problem.sites.is_empty() {
            return self.decentralize(instance, files, context);
        } else if forms.modular {
            require_only_a_folder(files)?;
        } else {
            files.check_for(&instance)?;
        }
        let problem = restate(&instance, None, context)?;
        let synthesis = synthesize(&instance, &self.solver, &forms, context)?;
        let mut added = None;
        if let Ok(found) = &synthesis.outcome {
            if !forms.modular || files.outputs.folder.is_some() {
                added = synthesis.save(files, context)?;
            }
            if forms.models {
                // The answer gives the size of the automaton, once there is one.
                found.automata(context)?;
            }
        }
        let mut answer = Answer { problem, ..synthesis.answer() };
        answer.words.push(added.map(addition_in_words).unwrap_or_default());
        Ok((answer, Kept::Synthesis(Box::new(synthesis))))
    }
}

pub(crate) fn synthesize(
    instance: &Instance,
    solver: &Options,
    forms: &Forms,
    context: &Context,
) -> Result<SynthesisOutcome> {
    Decentralized::require_expected(instance.problem.sites.is_empty())?;
    let planner = Planner::new(instance.problem.clone(), context);
    warn_of_empty_secrets(instance, &planner, context)?;
    let synthesis = plan(instance, &planner, solver, forms, context)?;
    if let Ok(found) = &synthesis.outcome {
        warn_of_other_reading(
            instance,
            |quiet| found.solution.policies(instance.problem.network(), quiet),
            context,
        )?;
    }
    Ok(synthesis)
}

/// A specification that disables the events that it lacks is only stricter. So it gives another result just if
/// the supervisor that was `found` breaks it, and if there is none, it has none either.
pub(super) fn warn_of_other_reading(
    instance: &Instance,
    found: impl FnOnce(&Context) -> Result<Vec<Policy>>,
    context: &Context,
) -> Result<()> {
    let (doubts, quiet) = (instance.doubts(&[], true), &context.quiet());
    if doubts.other_readings().is_empty() {
        return Ok(());
    }
    let (stricter, _) = instance.read_as(PrivateEvents::None, &[], quiet)?;
    let specifications = stricter.problem.specifications.clone();
    let problem = Problem { specifications, ..Problem::about(instance.problem.plant.clone()) };
    let policies = found(quiet)?;
    if Planner::new(problem.into(), quiet).verify(&policies)?.value.violation.is_none() {
        return Ok(());
    }
    doubts.warn_of_free_events("the result is another", context)
}

fn plan(
    instance: &Instance,
    planner: &Planner,
    solver: &Options,
    forms: &Forms,
    context: &Context,
) -> Result<SynthesisOutcome> {
    let Forms { files, models, minimize, reduce, modular, explain, .. } = forms;
    if files.outputs.folder.is_some() && !modular {
        planner.require_product(Term::STEPS.into())?;
    }
    let wanted = Wanted {
        solver: solver.clone(),
        automaton: files.needs_automaton() || *models || *minimize || *reduce,
        estimates: files.needs_estimates().filter(|_| !modular),
        reasons: *explain && !modular,
        guards: files.guards.is_some(),
        modules: *modular,
    };
    let outcome = match planner.synthesize(&wanted)? {
        Ok(solution) => Ok(Synthesized::new(instance.clone(), solution, forms, context)?),
        Err(reason) => Err(reason),
    };
    Ok(SynthesisOutcome { instance: instance.clone(), outcome, solver: solver.clone() })
}

impl SynthesisOutcome {
    pub fn answer(&self) -> Answer {
        self.outcome.as_ref().map_or_else(|reason| report::impossibility(reason), Synthesized::answer)
    }

    /// Gives the file that was added to the plant's project, if any.
    pub fn save(&self, files: &Destination, context: &Context) -> Result<Option<PathBuf>> {
        let Ok(found) = &self.outcome else { bail!("there is no supervisor to save") };
        if found.forms.modular {
            return require_only_a_folder(files)
                .and_then(|()| found.save_modules(&files.outputs, context))
                .map(|()| None);
        }
        // Files may be asked for after the plan was made.
        let planner = Planner::new(self.instance.problem.clone(), context);
        if files.guards.is_some() {
            planner.require_guards_by(&self.solver)?;
        }
        let was_planned = found.forms.files.needs_automaton();
        let is_too_large =
            !was_planned && files.needs_automaton() && found.solution.has_more_states_than(LARGEST_AUTOMATON);
        if is_too_large || files.needs_estimates().is_some() && !found.solution.is_whole() {
            files.check_for(&self.instance)?;
            let forms = Forms { files: files.clone(), ..found.forms.clone() };
            return plan(&self.instance, &planner, &self.solver, &forms, context)?.save(files, context);
        }
        found.save(files, context)
    }
}

pub(super) fn require_only_a_folder(files: &Destination) -> Result<()> {
    let others = [
        (Term::GUARDS, files.guards.is_some()),
        (Term::CONTROL_MAP, files.control_map.is_some()),
        (Term::ADD, files.addition.is_some()),
    ];
    for (term, is_given) in others {
        ensure!(!is_given, text![term, " is for one supervisor, and ", Term::MODULAR, " gives several"]);
    }
    Ok(())
}

fn addition_in_words(file: PathBuf) -> String {
    match file.extension() == Some("xmd".as_ref()) {
        true => format!("\nAdded {} to the project.", file.display()),
        false => format!("\nAdded the supervisor to {}.", file.display()),
    }
}
