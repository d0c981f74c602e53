//! Supervisors that are given with a problem, to be judged or followed.

use std::path::Path;
use std::sync::Arc;

use super::{Instance, guards_file};
use crate::files::{Input, file_label, read_bytes, safe_name};
use crate::message::Result;
use crate::model::{Alphabet, Fingerprint};
use crate::opacity::symbolic::Policy;
use crate::{Component, Context, Role};

/// A supervisor from any tool: an automaton, or guards that were read for the same plant.
#[derive(Clone)]
pub struct GivenSupervisor {
    /// What messages call it.
    pub(super) label: String,
    pub(super) policy: Policy,
    /// Why it cannot be judged, if it is only a part of what its file says.
    pub(super) wholeness: Result<()>,
    pub(super) alphabet: Alphabet,
    /// Our modules leave the events of other blocks free, and in some formats only their names and places tell.
    pub(super) is_module: bool,
    /// The plant that its file says it was made for.
    pub(super) made_for: Option<Fingerprint>,
}

impl From<Component> for GivenSupervisor {
    fn from(component: Component) -> Self {
        Self {
            wholeness: component.require_whole(),
            label: component.label().into(),
            alphabet: component.alphabet,
            is_module: false,
            made_for: component
                .made_for
                .or_else(|| Fingerprint::find_in(component.automaton.annotation().as_bytes())),
            policy: Policy::Automaton(Arc::new(component.automaton)),
        }
    }
}

impl Instance {
    /// Reads supervisors for this plant: models, files of guards, folders, or models of the plant's project by name.
    pub(crate) fn supervisors_in(&self, inputs: &[Input], context: &Context) -> Result<Vec<GivenSupervisor>> {
        let mut supervisors = Vec::new();
        for input in inputs {
            if let Some(path) = input.path().filter(|path| holds_guards(path)) {
                let (label, bytes) = (file_label(path), read_bytes(path)?);
                let made_for = Fingerprint::find_in(&bytes);
                let has_changed = || {
                    made_for.and_then(|old| old.difference(Fingerprint::of(self.problem.network()))).is_some()
                };
                let guards = guards_file::read(&bytes, &label, self.problem.network()).map_err(|error| {
                    if has_changed() { error.within("the plant has changed") } else { error }
                })?;
                let supervisor = |policy| GivenSupervisor {
                    label: label.clone(),
                    policy,
                    wholeness: Ok(()),
                    alphabet: Alphabet::Stated,
                    is_module: false,
                    made_for,
                };
                supervisors.extend(guards.into_policies().into_iter().map(supervisor));
            } else {
                let models = self.inputs.read_beside(input, Some(Role::Supervisor), context)?;
                let is_folder = input.path().is_some_and(Path::is_dir);
                supervisors.extend(models.into_iter().map(|model| {
                    let is_module = subject_of_module(&model.name)
                        .is_some_and(|subject| is_folder || self.has_model(subject));
                    GivenSupervisor { is_module, ..model.into() }
                }));
            }
        }
        Ok(supervisors)
    }

    /// Whether a component or a specification has this `name`, as a file would.
    fn has_model(&self, name: &str) -> bool {
        let specifications = self.problem.specifications.iter().map(|model| &model.name);
        let mut names = self.problem.network().names().iter().chain(specifications);
        names.any(|own| {
            [own.as_str(), own.rsplit_once('.').map_or(own.as_str(), |parts| parts.0)]
                .map(safe_name)
                .contains(&name.to_owned())
        })
    }
}

/// `Oven`, if `name` is like `Oven supervisor` or `Oven supervisor 2`, with or without a file's extension.
fn subject_of_module(name: &str) -> Option<&str> {
    let (subject, rest) = name.rsplit_once(" supervisor")?;
    let number = rest.split('.').next().unwrap_or_default();
    let is_numbered = number.strip_prefix(' ').is_some_and(|digits| digits.parse::<u32>().is_ok());
    (number.is_empty() || is_numbered).then_some(subject)
}

pub(crate) fn holds_guards(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}
