//! `subobs observer`.

use anyhow::Result;
use subobserver::Task;

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{LimitFlags, OutputFlags, ProblemFlags};

#[derive(clap::Args)]
#[command(
    after_help = "It is the first adversary's view of the uncontrolled plant, so terms about the supervisor play no \
                  part. A state is marked if it reveals the secret. Without -o, only the size is printed."
)]
pub struct Observe {
    #[command(flatten)]
    problem: ProblemFlags,
    /// Build the pairs q/A of a plant state and an estimate
    #[arg(long, help_heading = "Output")]
    with_plant: bool,
    /// Number the states 0, 1, 2, …
    #[arg(long, help_heading = "Output")]
    short_names: bool,
    /// Call the estimates A, B, …, with a key
    #[arg(long, conflicts_with = "short_names", help_heading = "Output")]
    letter_estimates: bool,
    /// Print the size as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Observe {
    pub fn run(self) -> Result<Status> {
        let mut request = self.problem.request(Task::Observe);
        let forms = &mut request.forms;
        (forms.with_plant, forms.short_names) = (self.with_plant, self.short_names);
        forms.letter_estimates = self.letter_estimates;
        forms.files = self.output.files(None);
        ask(&request, &self.problem.context(request.task, &self.limits, self.json), self.json)
    }
}
