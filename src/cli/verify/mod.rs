//! `subobs verify`.

mod json;
mod text;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use subobserver::figure::Figure;
use subobserver::opacity::{Leak, Verdict, verify};

use self::json::Report;
use crate::Status;
use crate::budget::{Budget, LimitFlags};
use crate::files::input::Model;
use crate::files::output::OutputFlags;
use crate::files::terminal::{self, say, shown};
use crate::problem::{Posed, ProblemFlags};
use crate::words::what_is_learnt;

#[derive(clap::Args)]
#[command(after_help = "With -o FIGURE, a leak is drawn on the plant.\n\n\
                        Examples:\n  subobs verify plant.xmd\n  \
                        subobs verify plant.fsm --secret 4,7 --hidden u --supervisor supervisor.fsm")]
pub struct Verify {
    /// Judge the closed loop of the plant and this supervisor, which may come from any tool
    #[arg(long, value_name = "MODEL")]
    supervisor: Option<PathBuf>,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Verify {
    pub fn run(self) -> Result<Status> {
        let budget = self.limits.start();
        if self.json {
            terminal::reserve_stdout()?;
        }
        self.output.prepare()?;
        ensure!(
            self.output.is_empty() || self.output.draws(),
            "-o draws the leak, so it takes a figure: .svg, .png, .pdf, .tex or .dot"
        );
        let models = match self.supervisor {
            Some(_) => None,
            None => self.problem.input.load_each(&self.problem.paths)?,
        };
        match models {
            Some(models) => self.judge_each(models, &budget),
            None => self.judge(self.problem.load(&budget)?, &budget, |report| terminal::json(report)),
        }
    }

    /// The models of a project. One that fails does not stop the rest.
    fn judge_each(&self, models: impl Iterator<Item = Result<Model>>, budget: &Budget) -> Result<Status> {
        ensure!(self.output.is_empty(), "-o draws the leak of one model: pick it with --model");
        let (mut worst, mut reports) = (Status::Yes, Vec::new());
        for model in models {
            let name = model.as_ref().ok().map(|model| model.label.clone());
            let mut report = json!({ "opaque": null, "leak": null });
            let status = model.and_then(|model| {
                let label = shown(&model.label).into_owned();
                say(format_args!("{}{label}", if reports.is_empty() { "" } else { "\n" }))?;
                let keep = |found: &Report| Ok(serde_json::to_value(found).map(|found| report = found)?);
                self.judge(model, budget, keep).context(label)
            });
            worst = worst.max(status.unwrap_or_else(|error| {
                report["error"] = format!("{error:#}").into();
                terminal::report(&error)
            }));
            report["model"] = name.into();
            reports.push(report);
        }
        if self.json {
            let opaque = reports.iter().all(|report| report["opaque"] == true);
            let leak = reports.iter().map(|report| &report["leak"]).find(|leak| !leak.is_null());
            terminal::json(&json!({ "opaque": opaque, "leak": leak, "models": reports }))?;
        }
        Ok(worst)
    }

    /// Prints the verdict, or with `--json` hands it to `deliver`.
    fn judge(
        &self,
        mut model: Model,
        budget: &Budget,
        deliver: impl FnOnce(&Report) -> Result<()>,
    ) -> Result<Status> {
        let posed = self.problem.pose(&mut model)?;
        let supervisor =
            self.supervisor.as_ref().map(|path| self.problem.load_companion(path, posed.problem.plant));
        let supervisor = supervisor.transpose()?;
        say(posed.statement(posed.words()))?;
        let verdict = budget.spend(|limits| verify(&posed.problem, supervisor.as_ref(), limits))?;
        let findings = Findings { posed: &posed, verdict: &verdict, has_supervisor: supervisor.is_some() };
        if self.json { deliver(&findings.report()) } else { findings.print() }?;
        match verdict.leaks.first() {
            _ if self.output.is_empty() => {}
            Some(leak) => _ = self.output.write(&draw(&posed, leak))?,
            None => terminal::note("There is no leak to draw, so nothing was written."),
        }
        Ok(verdict.holds().into())
    }
}

fn draw<'a>(posed: &Posed<'a>, leak: &Leak) -> Figure<'a> {
    let mut figure = Figure::new(posed.problem.plant);
    figure.secret = posed.secret_states();
    figure.hidden = Some(posed.problem.adversaries[leak.adversary].hidden.clone());
    figure.highlighted = leak.estimate.clone();
    figure.run = leak.run.transitions.clone();
    let (adversary, observation) = (posed.adversary(leak.adversary), posed.words().string(&leak.observation));
    figure.caption =
        Some(format!("Seen: {observation}. Now {adversary} is sure that {}.", what_is_learnt(posed, leak)));
    figure
}

/// A verdict, and what it takes to put it into words.
struct Findings<'a> {
    posed: &'a Posed<'a>,
    verdict: &'a Verdict,
    has_supervisor: bool,
}

impl Findings<'_> {
    fn asks_observability(&self) -> bool {
        self.has_supervisor && !self.posed.problem.supervisor_blind.is_empty()
    }
}
