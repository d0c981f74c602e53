//! Adds a supervisor to the module that its plant came from.
//!
//! Supremica runs all of a module's automata together. So the supervisor keeps the secret there only if the
//! module has nothing that the problem left out.

use std::path::PathBuf;

use super::atomic::Transaction;
use super::project::Project;
use super::source::{Source, file_label, read_bytes};
use crate::formats::{self, WarningKind};
use crate::message::{Result, Term, listed, remedy, text};
use crate::model::Network;
use crate::{Automaton, Component, Context, Error, figure};

/// What a supervisor was computed for.
#[derive(Clone, Copy)]
pub(crate) struct Solved<'a> {
    pub plant: &'a Network,
    pub specifications: &'a [Component],
}

pub(super) struct Module {
    path: PathBuf,
    /// What the supervisor is called in it.
    name: String,
    /// The models that stay in it.
    others: Vec<Source>,
}

impl Module {
    pub fn new(file: &Project, name: &str) -> Self {
        let others = file.models.iter().filter(|model| model.label != name).cloned().collect();
        Self { path: file.path.clone(), name: name.into(), others }
    }

    pub fn stage(&self, transaction: &mut Transaction, supervisor: &Automaton, solved: Solved) -> Result<()> {
        let (label, context, mut added) = (file_label(&self.path), transaction.context, supervisor.clone());
        self.warn_of_models_left_out(&added, solved, context)?;
        added.set_layout(figure::lay_out(supervisor).unwrap_or_default());
        // Read again, since Supremica may have saved it meanwhile.
        let (extended, warnings) = formats::add_supervisor(&read_bytes(&self.path)?, &self.name, &added)
            .map_err(|diagnostic| Error::about(&label, diagnostic))?;
        context.warn_about(&label, warnings)?;
        transaction.write(&self.path, |out| Ok(out.write_all(extended.as_bytes())?))
    }

    fn components(&self) -> impl Iterator<Item = &Component> {
        self.others.iter().filter_map(Source::model).map(|model| &model.component)
    }

    /// Whatever forbids more than the supervisor does may take away the runs that cover the secret.
    fn warn_of_models_left_out(
        &self,
        supervisor: &Automaton,
        solved: Solved,
        context: &Context,
    ) -> Result<()> {
        let is_left_out = |model: &&Component| {
            !solved.plant.names().contains(&model.name) && !solved.has_specification(model)
        };
        let interferes = |Component { automaton, .. }: &&Component| {
            automaton.events().any(|event| supervisor.find_event(&automaton.event(event).name).is_some())
        };
        let names: Vec<_> =
            self.components().filter(is_left_out).filter(interferes).map(|model| &model.name).collect();
        if names.is_empty() {
            return Ok(());
        }
        let (path, names) = (self.path.display(), listed(names));
        let text = text![
            "{path} as a whole may leak: these models were no part of the problem, but stay active beside the new \
             supervisor: {names}. Remove them",
            remedy![", or replace an old supervisor with ", Term::NAME.taking("NAME"), " ", Term::FORCE]
        ];
        context.warning(WarningKind::Fragile, text)
    }
}

impl Solved<'_> {
    fn has_specification(self, model: &Component) -> bool {
        self.specifications.iter().any(|specification| specification.name == model.name)
    }
}
