//! `subobs verify`.

use std::path::PathBuf;

use anyhow::Result;
use subobserver::files::Document;
use subobserver::{Input, Task};

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{EditFlags, LimitFlags, OutputFlags, ProblemFlags};

#[derive(clap::Args)]
#[command(
    after_help = "With -o FIGURE, a leak is drawn on the plant. -o FILE.html gives a page in which to play it.\n\n\
                        Examples:\n  subobs verify plant.xmd\n  \
                        subobs verify plant.fsm --secret 4,7 --hidden u --supervisor supervisor.fsm",
    mut_args = EditFlags::for_given_editor
)]
pub struct Verify {
    #[command(flatten)]
    problem: ProblemFlags,
    /// Judge the plant under this supervisor; may be repeated
    ///
    /// It may come from any tool, or from --guards. A folder gives several, which act together.
    #[arg(long, value_name = "MODEL", help_heading = "Problem")]
    supervisor: Vec<PathBuf>,
    /// Judge the plant with this editor
    ///
    /// It is held to the rules under "Edits" only if any of them is given.
    #[arg(long, value_name = "FILE.json", help_heading = "Problem", hide_short_help = true)]
    editor: Option<PathBuf>,
    #[command(flatten)]
    edits: EditFlags,
    /// Print the verdict as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Verify {
    pub fn run(self) -> Result<Status> {
        let mut request = self.problem.request(Task::Verify);
        request.supervisors = self.supervisor.iter().map(Input::from).collect();
        (request.editor, request.edits) = (self.editor.map(Document::File), self.edits.edits());
        request.forms.files = self.output.files(None);
        ask(&request, &self.problem.context(request.task, &self.limits, self.json), self.json)
    }
}
