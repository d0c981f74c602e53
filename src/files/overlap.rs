//! Warns of a result that is written where its own problem came from.

use std::path::Path;

use super::atomic::folder_of;
use super::portable::is_same_file;
use super::project::Project;
use super::{Inputs, Outputs};
use crate::Context;
use crate::formats::{Format, WarningKind};
use crate::message::Result;

impl Inputs {
    /// Warns of `outputs` that would replace an input, or become a part of the plant.
    pub(crate) fn warn_of_overlap(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        outputs.paths.iter().try_for_each(|path| self.warn_if_replaced(path, context))?;
        self.warn_if_joined(outputs, context)
    }

    /// Warns if the output `path` is one of these files, or of those that were read to go with them.
    pub(crate) fn warn_if_replaced(&self, path: &Path, context: &Context) -> Result<()> {
        let is_input = self.sources.iter().any(|source| is_same_file(&source.path, path))
            || self.companion_files.any(|file| is_same_file(file, path));
        // A terminal may well be both read and written.
        if !is_input || !path.is_file() {
            return Ok(());
        }
        context.warning(
            WarningKind::Lost,
            format_args!("{} is an input, and the result replaces it", path.display()),
        )
    }

    /// Warns if any of `outputs` puts a model among the plant's components, where it would hide their leaks.
    pub(crate) fn warn_if_joined(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        let files = outputs
            .paths
            .iter()
            .map(|path| (folder_of(path), path.extension().unwrap_or_default().to_str().unwrap_or_default()));
        let steps = outputs.folder.as_deref().map(|folder| (folder, outputs.folder_target().extension()));
        // A format for networks says that the model is a supervisor.
        let has_no_role = |format: Format| format.is_readable() && !format.holds_several();
        let is_plant = |folder: &Path| {
            let is_it = |project: &Project| project.is_plain_folder() && is_same_file(&project.path, folder);
            !self.picks_models() && self.projects.iter().any(is_it)
        };
        let mut places = files.chain(steps);
        let Some((folder, _)) = places.find(|&(folder, extension)| {
            Format::from_extension(extension).is_some_and(has_no_role) && is_plant(folder)
        }) else {
            return Ok(());
        };
        let text = format!(
            "{} holds the plant's components, so a model that is written there is taken as a part of the plant next time",
            folder.display()
        );
        context.warning(WarningKind::Fragile, text)
    }
}
