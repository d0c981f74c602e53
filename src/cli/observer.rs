//! `subobs observer`.

use anyhow::Result;
use serde_json::json;
use subobserver::figure::Figure;
use subobserver::opacity::Observer;

use crate::Status;
use crate::budget::LimitFlags;
use crate::files::output::{Counts, OutputFlags};
use crate::files::terminal::{self, say};
use crate::problem::ProblemFlags;

#[derive(clap::Args)]
#[command(
    after_help = "It is the first adversary's view of the uncontrolled plant, so terms about the supervisor play no \
                  part. A state is marked if it reveals the secret. Without -o, only the size is printed."
)]
pub struct Observe {
    /// Build the pairs q/A of a plant state and an estimate, not the estimates alone
    #[arg(long)]
    with_plant: bool,
    /// Number the states 0, 1, 2, …
    #[arg(long)]
    short_names: bool,
    /// Print the size as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Observe {
    pub fn run(self) -> Result<Status> {
        let budget = self.limits.start();
        if self.json {
            terminal::reserve_stdout()?;
        }
        self.output.prepare()?;
        let mut model = self.problem.load(&budget)?;
        let mut posed = self.problem.pose(&mut model)?;
        if posed.adversary_names.len() > 1 {
            terminal::note(format_args!("This is the view of the first adversary, {}.", posed.adversary(0)));
        }
        posed.keep_only_first_view();
        say(posed.statement(posed.words()))?;
        let (build, title): (fn(_, &_) -> _, _) = if self.with_plant {
            (Observer::with_plant, "Plant with observer")
        } else {
            (Observer::new, "Observer")
        };
        let observer = budget.spend(|limits| build(&posed.problem, limits))?;

        let mut counts = Counts { states: observer.size().states, transitions: observer.size().transitions };
        if !self.output.is_empty() {
            let mut automaton = budget.spend(|limits| observer.automaton(limits))?;
            automaton.set_name(format!(
                "{} {}",
                posed.problem.plant.name(),
                if self.with_plant { "with observer" } else { "observer" }
            ));
            if self.short_names {
                automaton.number_states();
            }
            let mut figure = Figure::new(&automaton);
            figure.hidden = self.with_plant.then(|| posed.problem.adversaries[0].hidden.clone());
            counts = self.output.write(&figure)?.unwrap_or(counts);
        }
        if self.json {
            terminal::json(&json!({ "states": counts.states, "transitions": counts.transitions }))?;
        } else {
            say(format_args!("{title}: {counts}."))?;
        }
        Ok(Status::Yes)
    }
}
