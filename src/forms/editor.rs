//! An editor as a JSON file, and as the figure of a Mealy machine.

use std::path::PathBuf;
use std::sync::Arc;

use super::Illustration;
use crate::files::{Outputs, Target, Transaction, check_writable, is_standard_output};
use crate::message::{Result, bail};
use crate::opacity::edit::Editor;
use crate::terms::{Instance, Observations, editor_file};
use crate::{Builder, Context};

/// An editor, with the problem that it is for.
pub(crate) struct Edited {
    pub instance: Instance,
    pub editor: Editor,
}

impl Edited {
    /// Its transitions are labelled `event / what is shown`.
    pub fn illustration(&self) -> Illustration {
        let (observations, mut builder) = (Observations::of(&self.instance.problem), Builder::new());
        let states: Vec<_> =
            (0..self.editor.states.len()).map(|state| builder.state(&state.to_string())).collect();
        builder.set_initial(states[0], true);
        for (state, observation, reply) in self.editor.replies() {
            let output =
                if reply.emit.is_empty() { "ε".into() } else { observations.names(&reply.emit).join(" ") };
            let label = builder.event(&format!("{} / {output}", observations.name(observation)));
            // An editor disables nothing, so no edge gets the mark of a controllable event.
            builder.set_controllable(label, false);
            builder.transition(states[state], Some(label), states[reply.next]);
        }
        let mut machine = builder.build();
        machine.set_name("editor");
        Illustration::plain(Arc::new(machine))
    }

    /// Writes it to all of `outputs`, or to none of them.
    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        let EditorFiles { json, figures } = EditorFiles::among(outputs)?;
        self.instance.inputs.warn_of_overlap(outputs, context)?;
        let (observations, mut transaction) =
            (Observations::of(&self.instance.problem), Transaction::new(context));
        let write_json = |transaction: &mut Transaction, path: &PathBuf| {
            transaction.write(path, |out| Ok(editor_file::write(&self.editor, &observations, out)?))
        };
        // What has gone to standard output cannot be taken back if a file then fails.
        let (streams, files): (Vec<_>, Vec<_>) = json.iter().partition(|path| is_standard_output(path));
        files.into_iter().try_for_each(|path| write_json(&mut transaction, path))?;
        if !figures.paths.is_empty() {
            figures.stage_all(&mut transaction, &self.illustration().figure())?;
        }
        streams.into_iter().try_for_each(|path| write_json(&mut transaction, path))?;
        transaction.commit()
    }
}

/// The outputs of an editor, by kind.
pub(crate) struct EditorFiles {
    json: Vec<PathBuf>,
    pub figures: Outputs,
}

impl EditorFiles {
    /// Standard output gets JSON unless a format is named. A model's format is refused, since it has no outputs.
    pub fn among(outputs: &Outputs) -> Result<Self> {
        let is_json = |path: &mut PathBuf| match path.extension() {
            Some(extension) => extension.eq_ignore_ascii_case("json"),
            None => is_standard_output(path) && outputs.to.is_none(),
        };
        let mut figures = outputs.clone();
        let json: Vec<_> = figures.paths.extract_if(.., is_json).collect();
        json.iter().try_for_each(|path| check_writable(path))?;
        if let Some(path) =
            figures.paths.iter().find(|path| !matches!(figures.target(path), Ok(Target::Figure(_))))
        {
            bail!(
                "an editor is written as .json, or drawn as .dot, .svg, .png, .pdf or .tex; {} is neither",
                path.display()
            );
        }
        Ok(Self { json, figures })
    }
}
