//! `subobs run`.

use std::io::BufRead;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use subobserver::opacity::{Decision, Step, Stepper};

use crate::Status;
use crate::budget::LimitFlags;
use crate::files::terminal::{self, note, say, shown};
use crate::problem::ProblemFlags;
use crate::synth::why_impossible;
use crate::words::Words;

#[derive(clap::Args)]
#[command(
    after_help = "Standard input has the events that the supervisor sees, one on a line. There is an answer at the \
                        start, and one for each event. The limits hold for each answer on its own."
)]
pub struct Run {
    /// Answer with one JSON object on a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Run {
    pub fn run(self) -> Result<Status> {
        ensure!(
            !self.problem.reads_stdin(),
            "standard input is for the events, so each model must be a file"
        );
        let budget = self.limits.start();
        let mut model = self.problem.load(&budget)?;
        let posed = self.problem.pose(&mut model)?;
        let (plant, words) = (posed.problem.plant, posed.words());
        note(posed.statement(words));
        let Some(mut stepper) = budget.spend(|limits| Stepper::new(&posed.problem, limits))? else {
            let reason = why_impossible(&posed, &budget);
            note(&reason);
            if self.json {
                terminal::json(&json!({ "event": null, "status": "no-supervisor", "error": reason }))?;
            }
            return Ok(Status::No);
        };
        self.answer(words, None, STARTED, &stepper.decision())?;

        for line in std::io::stdin().lock().split(b'\n').take_while(|_| !terminal::stdout_is_closed()) {
            let line = line.context("cannot read standard input")?;
            let line = String::from_utf8_lossy(&line);
            let line = line.trim_start_matches('\u{feff}').trim_end_matches('\r');
            let name = if plant.find_event(line).is_some() { line } else { line.trim() };
            let outcome = match plant.find_event(name) {
                Some(event) => Outcome::of(self.limits.start().spend(|limits| stepper.step(event, limits))?),
                None if name.is_empty() => continue,
                None => UNKNOWN,
            };
            self.answer(words, Some(name), outcome, &stepper.decision())?;
        }
        Ok(Status::Yes)
    }

    fn answer(&self, words: Words, event: Option<&str>, outcome: Outcome, decision: &Decision) -> Result<()> {
        let Decision { plant_states, estimate, disabled, .. } = decision;
        if self.json {
            return terminal::json(&json!({
                "event": event,
                "status": outcome.status,
                "error": outcome.complaint,
                "disabled": words.event_names(disabled.iter().copied()),
                "estimate": words.state_names(estimate.iter().copied()),
                "plant": words.state_names(plant_states.iter().copied()),
            }));
        }
        let complaint = outcome
            .complaint
            .map(|complaint| format!("{complaint}, so nothing has changed; "))
            .unwrap_or_default();
        // Whoever acts on the answer needs every event, however many there are.
        let disabled = words.up_to(usize::MAX).event_list(disabled);
        say(format_args!(
            "{}: {complaint}disable {disabled}; estimate {}",
            shown(event.unwrap_or("start")),
            words.set(estimate)
        ))
    }
}

/// What became of a line of input.
#[derive(Clone, Copy)]
struct Outcome {
    status: &'static str,
    complaint: Option<&'static str>,
}

const STARTED: Outcome = Outcome { status: "start", complaint: None };
const UNKNOWN: Outcome = Outcome { status: "unknown", complaint: Some("the plant has no such event") };

impl Outcome {
    fn of(step: Step) -> Self {
        let (status, complaint) = match step {
            Step::Taken => ("taken", None),
            Step::Disabled => ("disabled", Some("it is disabled here")),
            Step::Unseen => ("unseen", Some("the supervisor does not see it")),
            _ => ("impossible", Some("it is impossible here")),
        };
        Self { status, complaint }
    }
}
