//! Writes many models as the components of one file.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

use super::atomic::{self, Transaction, is_standard_output};
use super::composition::share_among_plants;
use super::portable::is_same_file;
use super::source::{file_name, stem};
use super::{Counts, Input, Inputs, Outputs};
use crate::formats::{self, Format, WarningKind, event_names};
use crate::message::{Result, Text, Within, listed, shown, text};
use crate::model::Alphabet;
use crate::{Component, Context, Error, Role};

impl Outputs {
    /// Writes `components` to each of the paths, or to none. Gives their size together in each file.
    pub(crate) fn write_network(&self, components: &[Component], context: &Context) -> Result<Vec<Counts>> {
        let mut outputs_in_order: Vec<_> =
            self.paths.iter().zip(self.require_network_formats()?).enumerate().collect();
        // What has gone to standard output cannot be taken back if a file then fails.
        outputs_in_order.sort_by_key(|(_, (path, _))| is_standard_output(path));

        let mut transaction = Transaction::new(context);
        let mut counts = vec![Counts { states: 0, transitions: 0 }; self.paths.len()];
        for (position, (path, format)) in outputs_in_order {
            let mut parts = Cow::Borrowed(components);
            for (position, Component { automaton, .. }) in components.iter().enumerate() {
                context.limits.check()?;
                if let Some(layout) = self.layout_for(automaton, format) {
                    parts.to_mut()[position].automaton.set_layout(layout);
                }
            }
            let title = if is_standard_output(path) { "network".into() } else { stem(path) };
            let written = transaction.write(path, |out| {
                Ok(formats::write_document(&title, &parts, format, &self.options, out)?)
            })?;
            counts[position] = Counts { states: written.states, transitions: written.transitions };
            context.note_about(&atomic::label(path), &written.notes);
            context.warn_about(&atomic::label(path), written.warnings)?;
        }
        transaction.commit()?;
        Ok(counts)
    }

    /// The format of each path, which must be one that holds a whole network.
    pub(crate) fn require_network_formats(&self) -> Result<Vec<Format>> {
        let names = Format::ALL.iter().filter(|format| format.holds_several()).map(|format| format.name());
        let refusal =
            || Error::refusal(text!["only these formats hold a network: ", Text::join(names, ", ")]);
        self.network_formats().ok_or_else(refusal)
    }
}

impl Inputs {
    /// These models and the further ones, each with its role. They start in the `initial` states, if there are any.
    pub(crate) fn with_roles(
        &self,
        [specifications, supervisors]: [&[Input]; 2],
        initial: &[String],
        context: &Context,
    ) -> Result<Vec<Component>> {
        let models =
            self.each_with_states(context).map(|(source, model)| Ok((source.path, model?.component)));
        let mut plant = models.collect::<Result<Vec<_>>>()?;
        plant.iter().try_for_each(|(_, component)| self.keys.admit(component, context))?;
        let mut others = Vec::new();
        for (further, role) in [(specifications, Role::Specification), (supervisors, Role::Supervisor)] {
            for input in further {
                for mut component in self.read_beside(input, Some(role), context)? {
                    match input {
                        Input::Model(model) => component.name.clone_from(&model.component.name),
                        Input::File(path) => {
                            if component.name == file_name(path) && path.is_file() {
                                component.name = stem(path);
                            }
                            // One that is named for its role is not a part of the plant as well.
                            let is_from_path = |file: &Path| {
                                !path.exists() || file.ancestors().take(2).any(|own| is_same_file(own, path))
                            };
                            plant.retain(|(file, known)| known.name != component.name || !is_from_path(file));
                        }
                    }
                    others.push(Component { role: Some(role), ..component });
                }
            }
        }
        let mut components: Vec<_> =
            plant.into_iter().map(|(_, component)| component).chain(others).collect();
        share_among_plants(components.iter_mut());
        warn_of_settled_alphabets(&components, context)?;
        for component in &mut components {
            component.warn_of_lost_meaning(context)?;
            let label = shown(component.label()).into_owned();
            component.set_initial(initial).within(|| label)?;
        }
        Ok(components)
    }
}

/// A file of several models gives each an alphabet, so a TCT model in it no longer disables the events that it lacks.
fn warn_of_settled_alphabets(components: &[Component], context: &Context) -> Result<()> {
    let plants = components.iter().filter(|model| model.is_plant());
    let events: BTreeSet<_> = plants.flat_map(|model| event_names(&model.automaton)).collect();
    for model in components.iter().filter(|model| !model.is_plant() && model.alphabet == Alphabet::Absent) {
        let lacking: Vec<_> =
            events.iter().filter(|name| model.automaton.find_event(name).is_none()).collect();
        if !lacking.is_empty() {
            let (label, lacking) = (model.label(), listed(lacking));
            let text = format!(
                "{label} lacks these events, which TCT takes as disabled, but which it leaves free in the output: {lacking}"
            );
            context.warning(WarningKind::Lost, text)?;
        }
    }
    Ok(())
}
