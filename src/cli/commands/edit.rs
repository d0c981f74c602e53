//! `subobs edit`.

use anyhow::Result;
use subobserver::Task;

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{EditFlags, LimitFlags, OutputFlags, ProblemFlags};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subobs edit plant.fsm --may-erase lift -o editor.json -o editor.svg",
    mut_args = reword
)]
pub struct Edit {
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    edits: EditFlags,
    /// Print the result's size as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

/// The shared flags speak of supervisors and models.
fn reword(flag: clap::Arg) -> clap::Arg {
    match flag.get_long() {
        Some("unaware") => flag.help("The adversary does not know the editor").hide_short_help(false),
        Some("output") => flag.help("Write the editor as .json, or draw it; may be repeated").long_help(
            "Write the editor as .json, or draw it as .dot, .svg, .png, .pdf or .tex; may be repeated\n\n\
             `-` is standard output.",
        ),
        Some("uncontrollable" | "supervisor-blind" | "spec" | "forbid-when" | "nonblocking" | "notion") => {
            flag.hide(true)
        }
        _ => flag,
    }
}

impl Edit {
    pub fn run(self) -> Result<Status> {
        let mut request = self.problem.request(Task::Edit);
        request.edits = self.edits.edits();
        request.forms.files = self.output.files(None);
        ask(&request, &self.problem.context(request.task, &self.limits, self.json), self.json)
    }
}
