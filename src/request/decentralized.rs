//! [`Task::Synthesize`](super::Task::Synthesize), where the problem names several supervisors.

use std::sync::Arc;

use super::synthesis::{require_only_a_folder, warn_of_other_reading};
use super::{Kept, Request, restate, warn_of_empty_secrets};
use crate::forms::Decentralized;
use crate::message::{Result, Term, bail, ensure, text};
use crate::opacity::Options;
use crate::opacity::decentralized::Form;
use crate::opacity::symbolic::Policy;
use crate::plan::{Outcome, Planner};
use crate::terms::Instance;
use crate::{Answer, Automaton, Context, Destination, Forms, report};

pub(super) struct TeamOutcome {
    pub instance: Instance,
    pub outcome: Outcome<Decentralized>,
}

impl Request {
    pub(super) fn decentralize(
        &self,
        instance: Instance,
        files: &Destination,
        context: &Context,
    ) -> Result<(Answer, Kept)> {
        let forms = &self.forms;
        if files.needs_automaton() || files.guards.is_some() || forms.models {
            Decentralized::require_expected(forms.modular)?;
            require_only_a_folder(files)?;
        }
        for (term, is_given) in
            [(Term::EXPLAIN, forms.explain), (Term::LETTER_ESTIMATES, forms.letter_estimates)]
        {
            ensure!(!is_given, text![term, " is for one supervisor, and the problem has [[supervisors]]"]);
        }
        let problem = restate(&instance, None, context)?;
        let found = TeamOutcome::find(instance, &self.solver, forms, context)?;
        let answer =
            found.outcome.as_ref().map_or_else(|reason| report::impossibility(reason), Decentralized::answer);
        if answer.is_yes() && files.needs_automaton() {
            found.save(files, context)?;
        }
        Ok((Answer { problem, ..answer }, Kept::Team(Box::new(found))))
    }
}

impl TeamOutcome {
    pub fn find(instance: Instance, solver: &Options, forms: &Forms, context: &Context) -> Result<Self> {
        let planner = Planner::new(instance.problem.clone(), context);
        warn_of_empty_secrets(&instance, &planner, context)?;
        let form = match forms {
            Forms { reduce: true, .. } => Form::Reduced,
            Forms { minimize: true, .. } => Form::Minimal,
            _ => Form::Full,
        };
        let outcome = match planner.synthesize_team(form, solver)? {
            Ok(team) => Ok(Decentralized::new(team, forms, context)?),
            Err(reason) => Err(reason),
        };
        if let Ok(found) = &outcome {
            let policy = |supervisor: &Automaton| Policy::Automaton(Arc::new(supervisor.clone()));
            warn_of_other_reading(
                &instance,
                |_| Ok(found.supervisors().iter().map(policy).collect()),
                context,
            )?;
        }
        Ok(Self { instance, outcome })
    }

    pub fn save(&self, files: &Destination, context: &Context) -> Result<()> {
        let Ok(found) = &self.outcome else { bail!("there is no supervisor to save") };
        require_only_a_folder(files).and_then(|()| found.save(&files.outputs, context))
    }
}
