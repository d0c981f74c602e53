//! [`Task::Describe`](super::Task::Describe) and [`Task::Compare`](super::Task::Compare).

use super::conversion::composition_of;
use super::{Request, composed};
use crate::files::{Input, Inputs, Model};
use crate::formats::WarningKind;
use crate::message::{Result, Term, bail, ensure, remedy, text};
use crate::terms::name_the_initial_state;
use crate::{Answer, Component, Context, Error, Languages, difference, report};

impl Request {
    pub(super) fn describe(&self, context: &Context) -> Result<Answer> {
        let (mut inputs, all_names) = (self.inputs(context)?, self.forms.all_names);
        let are_several = inputs.are_several(context)?;
        let answer = if are_several || self.forms.as_network && inputs.are_members() {
            if all_names && are_several {
                let pick = remedy![": pick one with ", Term::MODEL];
                context.warning(
                    WarningKind::Ignored,
                    text![Term::ALL_NAMES, " is ignored for several models", pick],
                )?;
            }
            let mut parts = Vec::new();
            let catalogue = catalogue(
                &inputs,
                self.initial(),
                all_names && !are_several,
                |error| parts.push(Answer::failed(error)),
                context,
            );
            parts.iter().try_for_each(|part| context.console.part(part))?;
            Answer { parts, ..catalogue }
        } else {
            let mut model = composed(&inputs, context)?;
            model.component.set_initial(self.initial())?;
            report::description(&model, all_names)
        };
        context.warn_of_unused_epsilon().map(|()| answer)
    }

    pub(super) fn compare(&self, languages: Languages, context: &Context) -> Result<Answer> {
        let [first, second] = &self.terms.plant[..] else { bail!("a comparison takes two models") };
        let mut used = Used::default();
        let sides = [self.find_side(first, &mut used, context)?, self.find_side(second, &mut used, context)?];
        // One model stands for a plant. But two projects that differ in a specification are not the same.
        let takes_all_roles = sides.iter().all(|(_, is_project)| *is_project);
        let [first, second] =
            sides.map(|(inputs, _)| self.side(&inputs, takes_all_roles, &mut used, context));
        let [first, second] = [first?, second?];
        if !self.terms.model.is_empty() && !used.picks {
            context.warning(
                WarningKind::Ignored,
                text![Term::MODEL, " is ignored, since neither side holds several models"],
            )?;
        }
        if !self.initial().is_empty() && !used.initial {
            context.warning(
                WarningKind::Ignored,
                text![Term::INITIAL, " is ignored, since both models show their initial states"],
            )?;
        }
        context.warn_of_unused_epsilon()?;
        first.warn_if_keys_disagree(&second, context)?;
        let limits = &context.limits;
        let found = limits
            .during("comparing", || difference(&first.automaton, &second.automaton, languages, limits))?;
        Ok(report::comparison([&first, &second], languages, found))
    }

    /// The models on one side of a comparison, and whether they are a whole project. The picks apply only to that.
    fn find_side(&self, input: &Input, used: &mut Used, context: &Context) -> Result<(Inputs, bool)> {
        let find = |picks| Inputs::find(std::slice::from_ref(input), picks, context);
        let mut inputs = find(&[])?;
        let is_project = inputs.are_several(context)?;
        if is_project && !self.terms.model.is_empty() {
            used.picks = true;
            return Ok((find(&self.terms.model)?, false));
        }
        Ok((inputs, is_project))
    }

    /// Their composition. The initial states apply to it only if it needs them.
    fn side(
        &self,
        inputs: &Inputs,
        takes_all_roles: bool,
        used: &mut Used,
        context: &Context,
    ) -> Result<Component> {
        let mut model = composition_of(inputs.parts(takes_all_roles, context)?, context)?.component;
        if model.automaton.states().len() > 0 && model.automaton.initial_states().next().is_none() {
            ensure!(!self.initial().is_empty(), name_the_initial_state(model.label()));
            model.set_initial(self.initial())?;
            used.initial = true;
        }
        Ok(model)
    }
}

/// Which terms have applied to either side.
#[derive(Default)]
struct Used {
    picks: bool,
    initial: bool,
}

/// Lists all `inputs`, with `initial` for their initial states unless it is empty.
///
/// A model of a project that cannot be read gets a warning. Other failures go to `fail`.
pub(crate) fn catalogue(
    inputs: &Inputs,
    initial: &[String],
    has_names: bool,
    mut fail: impl FnMut(Error),
    context: &Context,
) -> Answer {
    let entries = inputs.each(context).map(|(source, model)| {
        let model = model.and_then(|mut model: Model| model.component.set_initial(initial).map(|()| model));
        if let Err(error) = &model
            && let Err(error) =
                if source.in_project { context.pass_over(error.clone()) } else { Err(error.clone()) }
        {
            fail(error);
        }
        report::entry(&source, &model, has_names)
    });
    report::catalogue(entries.collect())
}
