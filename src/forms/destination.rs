//! Saves a supervisor: checked, under the plant's event names, and to all its files or none.

use std::path::PathBuf;

use super::{Page, Synthesized, control_map, page, steps};
use crate::files::{
    Addition, Inputs, Outputs, Place, Solved, Transaction, check_writable, is_standard_output, lost_key,
};
use crate::formats::WarningKind;
use crate::message::{Result, Term, bail, ensure, remedy, text};
use crate::plan::{self, Planner};
use crate::report::Words;
use crate::terms::{Instance, guards_file, holds_guards};
use crate::{Context, Limits, Role};

/// All the files that a result goes to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Destination {
    /// Models and figures. Their folder gets a file for each model or module, or for one supervisor a figure for
    /// each step from the plant to it.
    pub outputs: Outputs,
    /// For a supervisor, a table of each state's plant state, estimate and disabled events, as `.csv` or `.json`.
    pub control_map: Option<PathBuf>,
    /// The supervisor as estimates and conditions, as `.json`. It is small whatever the number of states.
    pub guards: Option<PathBuf>,
    /// A place for the supervisor in the plant's project.
    pub addition: Option<Addition>,
    /// Whether figures show the disabled events too.
    pub show_disabled: bool,
    /// Whether a conversion may replace a workspace and the models beside it, or the file that it picks from.
    pub force: bool,
}

impl From<Outputs> for Destination {
    fn from(outputs: Outputs) -> Self {
        Self { outputs, ..Self::default() }
    }
}

impl Destination {
    /// Refuses what no supervisor for `instance` could be saved to. Gives the place of the addition, if there is one.
    pub(crate) fn check_for(&self, instance: &Instance) -> Result<Option<Place>> {
        self.outputs.check()?;
        if let Some(path) = instance.inputs.replaced_project(&self.outputs) {
            let path = path.display();
            bail!(text!["{path} would lose its models: write another file", remedy![", or use ", Term::ADD]]);
        }
        if self.outputs.has_page() {
            page::require_small_plant(&instance.problem, &Limits::default())?;
        }
        self.control_map.as_deref().map(control_map::check).transpose()?;
        if let Some(path) = &self.guards {
            let file = path.display();
            ensure!(
                holds_guards(path) || is_standard_output(path),
                text![Term::GUARDS, " writes JSON: end {file} in .json"]
            );
            check_writable(path)?;
            plan::require_guards(&instance.problem)?;
        }
        let place = self.addition.as_ref().map(|addition| addition.place(&instance.inputs)).transpose()?;
        self.outputs.require_event_names(instance.problem.alphabet())?;
        Ok(place)
    }

    /// Warns of the files that would change the problem itself.
    fn warn_of_overlap(&self, inputs: &Inputs, place: Option<&Place>, context: &Context) -> Result<()> {
        inputs.warn_of_overlap(&self.outputs, context)?;
        let added = place.filter(|place| !place.is_in_module()).map(|place| &place.path);
        // A folder of one model is a project, which additions are made for, and not yet a network.
        if let Some(path) = added.filter(|_| inputs.sources.len() > 1) {
            inputs.warn_if_joined(&Outputs::new([path]), context)?;
        }
        let mut others = self.control_map.iter().chain(&self.guards).chain(added);
        others.try_for_each(|path| inputs.warn_if_replaced(path, context))
    }

    /// Whether any file has the supervisor state by state.
    pub(crate) fn needs_automaton(&self) -> bool {
        let Self { outputs, control_map, addition, .. } = self;
        !outputs.paths.is_empty() || outputs.folder.is_some() || control_map.is_some() || addition.is_some()
    }

    /// The term of a file that shows the estimates of the whole plant.
    pub(crate) fn needs_estimates(&self) -> Option<Term> {
        let Self { control_map, outputs, .. } = self;
        let terms = [
            (Term::CONTROL_MAP, control_map.is_some()),
            (Term::STEPS, outputs.folder.is_some()),
            (Term::OUTPUT, outputs.has_page()),
        ];
        terms.into_iter().find_map(|(term, is_given)| is_given.then_some(term))
    }
}

impl Synthesized {
    /// Writes the supervisor to all of `destination`, or to none of it. Gives the file that was added
    /// to the plant's project, if any.
    ///
    /// It refuses a format that would rename an event, since that file would not control the plant.
    pub fn save(&self, destination: &Destination, context: &Context) -> Result<Option<PathBuf>> {
        let (place, outputs) = (destination.check_for(&self.instance)?, &destination.outputs);
        destination.warn_of_overlap(&self.instance.inputs, place.as_ref(), context)?;
        if destination.show_disabled && !outputs.draws() && outputs.folder.is_none() {
            context.warning(
                WarningKind::Ignored,
                text![Term::SHOW_DISABLED, " is ignored, since no output is a figure"],
            )?;
        }
        if self.forms.letter_estimates
            && (self.forms.reduce || self.solution.modules().is_some())
            && outputs.folder.is_none()
        {
            let reason = "since a state of a reduced supervisor has many estimates";
            context.warning(WarningKind::Ignored, text![Term::LETTER_ESTIMATES, " is ignored, {reason}"])?;
        }
        if destination.needs_automaton() {
            // It may be too large, and that is known before the guards have had their check.
            self.built(context)?;
        }
        let mut transaction = Transaction::new(context);
        if let Some(path) = &destination.guards {
            let text = self.checked_guards(context)?;
            transaction.write(path, |out| Ok(out.write_all(&text)?))?;
        }
        if destination.needs_automaton() {
            self.stage_automaton(destination, place.as_ref(), &mut transaction)?;
        }
        transaction.commit()?;
        Ok(place.map(|place| place.path))
    }

    /// The text of the file. What is checked is that text, read back.
    fn checked_guards(&self, context: &Context) -> Result<Vec<u8>> {
        let solution = self.solution.simplest();
        let (problem, mut text) = (&solution.problem, Vec::new());
        guards_file::write(&solution.guards(context)?, problem.network(), &self.annotation(), &mut text)?;
        let policies = guards_file::read(&text, "the guards", problem.network())?.into_policies();
        let states = solution.totals().map(|totals| totals.states);
        Planner::new(problem.clone(), context).confirm(&policies, states.as_ref()).map(|()| text)
    }

    fn stage_automaton(
        &self,
        destination: &Destination,
        place: Option<&Place>,
        transaction: &mut Transaction,
    ) -> Result<()> {
        let (Destination { outputs, control_map, show_disabled, .. }, context) =
            (destination, transaction.context);
        let (problem, flat, built) =
            (&self.instance.problem, self.solution.flat(context)?, self.built(context)?);
        let has_steps = outputs.folder.is_some();
        let mut picture = match outputs.draws() || has_steps {
            true => self.illustration(*show_disabled || has_steps, context)?,
            false => built.plain(),
        };
        picture.page =
            outputs.has_page().then(|| Page::of_supervisor(self, &outputs.style, context)).transpose()?;
        let figure = picture.figure();
        match flat.map(|flat| flat.flat_problem().problem().plant) {
            Some(plant) => outputs.warn_of_unlisted_events(
                plant.transitions().filter_map(|found| found.event),
                &built.automaton,
                context,
            )?,
            None => outputs.warn_of_unlisted_events(built.automaton.events(), &built.automaton, context)?,
        }

        if let Some(flat) = flat.filter(|_| has_steps) {
            let letters =
                built.letters.as_ref().map(|letters| (letters, flat.flat_problem().problem().plant));
            steps::stage(transaction, outputs, problem, letters, &figure)?;
        }
        let solved = Solved { plant: problem.network(), specifications: &problem.specifications };
        place.iter().try_for_each(|place| place.stage(transaction, &built.automaton, solved))?;
        if figure.has_key() && place.is_some_and(Place::is_in_module) {
            context.warning(WarningKind::Lost, lost_key("the added supervisor"))?;
        }
        if let Some((path, flat)) = control_map.as_ref().zip(flat) {
            let words = Words::new(problem, flat.flat_problem().states());
            transaction
                .write(path, |out| Ok(control_map::write(path, words, flat.supervisor(), built, out)?))?;
        }
        outputs.for_role(Some(Role::Supervisor)).stage_all(transaction, &figure).map(drop)
    }
}
