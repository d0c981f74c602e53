//! `subobs repair`.

use anyhow::Result;
use subobserver::Task;

use crate::cli::Status;
use crate::cli::asking::ask;
use crate::cli::flags::{LimitFlags, ProblemFlags, given};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  subobs repair plant.fsm --may-hide 'door*' --cost door1=5\n  \
                        subobs repair plant.fsm --may-control '*'")]
pub struct Repair {
    #[command(flatten)]
    problem: ProblemFlags,
    /// The events that may be hidden [default: all visible ones]
    ///
    /// '' means none. The events of a mask are hidden only together.
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, help_heading = "Changes")]
    may_hide: Vec<String>,
    /// Aim at a supervisor, and let these events be made controllable
    ///
    /// '' means none. Without this flag, the aim is a plant that is opaque by itself.
    #[arg(long, value_name = "E,…", allow_negative_numbers = true, help_heading = "Changes")]
    may_control: Vec<String>,
    /// What it costs to hide or control E; may be repeated [default: 1]
    ///
    /// E may be a list. Hiding a mask costs as much as all its events, unless E is its name.
    #[arg(long, value_name = "E=N", value_parser = cost, help_heading = "Changes")]
    cost: Vec<(String, u32)>,
    /// Print the repairs as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Repair {
    pub fn run(self) -> Result<Status> {
        let mut request = self.problem.request(Task::Repair);
        let terms = &mut request.repairs;
        (terms.may_hide, terms.may_control) = (given(&self.may_hide), given(&self.may_control));
        terms.costs = self.cost;
        ask(&request, &self.problem.context(request.task, &self.limits, self.json), self.json)
    }
}

fn cost(value: &str) -> Result<(String, u32), &'static str> {
    let parsed =
        value.rsplit_once('=').and_then(|(events, cost)| Some((events.into(), cost.trim().parse().ok()?)));
    parsed.ok_or("expected events, `=` and a whole number below 2³², as in door=5")
}
