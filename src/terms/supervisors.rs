//! Supervisors that are given with a problem, to be judged or followed.

use std::path::Path;
use std::sync::Arc;

use super::{Instance, guards_file};
use crate::files::{Input, file_label, read_bytes};
use crate::message::Result;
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
}

impl From<Component> for GivenSupervisor {
    fn from(component: Component) -> Self {
        Self {
            wholeness: component.require_whole(),
            label: component.label().into(),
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
                let label = file_label(path);
                let guards = guards_file::read(&read_bytes(path)?, &label, self.problem.network())?;
                let supervisor = |policy| GivenSupervisor { label: label.clone(), policy, wholeness: Ok(()) };
                supervisors.extend(guards.into_policies().into_iter().map(supervisor));
            } else {
                let models = self.inputs.read_beside(input, Some(Role::Supervisor), context)?;
                supervisors.extend(models.into_iter().map(GivenSupervisor::from));
            }
        }
        Ok(supervisors)
    }
}

pub(crate) fn holds_guards(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}
