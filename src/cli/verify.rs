//! `subobs verify`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use subobserver::figure::Figure;
use subobserver::opacity::{Leak, Refusal, Run, Verdict, verify};

use crate::Status;
use crate::budget::{Budget, LimitFlags};
use crate::files::input::Model;
use crate::files::output::OutputFlags;
use crate::files::terminal::{self, counted, say, shown};
use crate::problem::{Posed, ProblemFlags};
use crate::words::{Words, what_is_learnt};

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
        let models = match self.supervisor {
            Some(_) => None,
            None => self.problem.input.load_each(&self.problem.paths)?,
        };
        let (status, report) = match models {
            Some(models) => self.judge_each(models, &budget)?,
            None => self.judge(self.problem.load()?, &budget)?,
        };
        if self.json {
            terminal::json(&report)?;
        }
        Ok(status)
    }

    /// The models of a project. One that fails does not stop the rest.
    fn judge_each(
        &self,
        models: impl Iterator<Item = Result<Model>>,
        budget: &Budget,
    ) -> Result<(Status, Value)> {
        ensure!(self.output.is_empty(), "-o draws the leak of one model: pick it with --model");
        let (mut worst, mut reports) = (Status::Yes, Vec::new());
        for model in models {
            let judged = model.and_then(|model| {
                let name = model.label.clone();
                say(format_args!("{}{}", if reports.is_empty() { "" } else { "\n" }, shown(&name)))?;
                let (status, mut report) =
                    self.judge(model, budget).with_context(|| shown(&name).into_owned())?;
                report["model"] = name.into();
                Ok((status, report))
            });
            let (status, report) = judged.unwrap_or_else(|error| {
                (
                    terminal::report(&error),
                    json!({ "opaque": null, "leak": null, "error": format!("{error:#}") }),
                )
            });
            worst = worst.max(status);
            reports.push(report);
        }
        let opaque = reports.iter().all(|report| report["opaque"] == true);
        let leak = reports.iter().map(|report| &report["leak"]).find(|leak| !leak.is_null());
        Ok((worst, json!({ "opaque": opaque, "leak": leak, "models": reports })))
    }

    fn judge(&self, mut model: Model, budget: &Budget) -> Result<(Status, Value)> {
        let posed = self.problem.pose(&mut model)?;
        let supervisor =
            self.supervisor.as_ref().map(|path| self.problem.load_companion(path, posed.problem.plant));
        let supervisor = supervisor.transpose()?;
        say(posed.statement(posed.words()))?;
        let verdict = budget.spend(|limits| verify(&posed.problem, supervisor.as_ref(), limits))?;
        let findings = Findings { posed: &posed, verdict: &verdict, has_supervisor: supervisor.is_some() };
        if !self.json {
            findings.print()?;
        }
        match verdict.leaks.first() {
            _ if self.output.is_empty() => {}
            Some(leak) => _ = self.output.write(&draw(&posed, leak))?,
            None => terminal::note("There is no leak to draw, so nothing was written."),
        }
        Ok((verdict.holds().into(), if self.json { findings.to_json() } else { Value::Null }))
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

    fn print(&self) -> Result<()> {
        let (Self { posed, verdict, .. }, words) = (self, self.posed.words());
        for position in 0..posed.problem.adversaries.len() {
            let mut leaks = verdict.leaks.iter().filter(|leak| leak.adversary == position).peekable();
            if leaks.peek().is_none() {
                say(format_args!("Opaque: {} can never be sure of the secret.", posed.adversary(position)))?;
            }
            leaks.try_for_each(|leak| self.print_leak(leak))?;
        }
        let refused = |refusal: &Refusal, fault: &str| {
            format!(
                "the supervisor refuses {}, {fault}.\n  after: {}",
                words.event(refusal.event),
                words.run(&refusal.run)
            )
        };
        let uncontrollable =
            verdict.uncontrollable.as_ref().map(|refusal| refused(refusal, "which is uncontrollable"));
        let unobservable = verdict
            .unobservable
            .as_ref()
            .map(|refusal| refused(refusal, "but allows it after a run that looks the same to it"));
        let violation = verdict.violation.as_ref().map(|violation| {
            let name = shown(&posed.specification_names[violation.specification]);
            format!("{name} does not allow the last event of this run.\n  run: {}", words.run(&violation.run))
        });
        let blocking = verdict
            .blocking
            .as_ref()
            .map(|run| format!("no marked state can be reached after this run.\n  run: {}", words.run(run)));
        let properties = [
            (self.has_supervisor, "Controllable", "Not controllable", uncontrollable),
            (self.asks_observability(), "Observable", "Not observable", unobservable),
            (
                !posed.problem.specifications.is_empty(),
                "Within the specification",
                "Outside the specification",
                violation,
            ),
            (posed.problem.nonblocking, "Nonblocking", "Blocking", blocking),
        ];
        properties.into_iter().filter(|property| property.0).try_for_each(|(_, holds, fails, witness)| {
            match witness {
                Some(witness) => say(format_args!("{fails}: {witness}")),
                None => say(format_args!("{holds}.")),
            }
        })
    }

    fn print_leak(&self, leak: &Leak) -> Result<()> {
        let (posed, words) = (self.posed, self.posed.words());
        let when = match leak.observation.len() {
            0 => "before seeing anything".into(),
            count => format!("after seeing {}", counted(count, "event")),
        };
        say(format_args!(
            "Not opaque: {when}, {} is sure that {}.",
            posed.adversary(leak.adversary),
            what_is_learnt(posed, leak)
        ))?;
        say(format_args!("  observation: {}", words.string(&leak.observation)))?;
        say(format_args!("  run:         {}", words.run(&leak.run)))?;
        say(format_args!("  estimate:    {}", words.set(&leak.estimate)))?;
        leak.lost_cover.iter().try_for_each(|run| say(format_args!("  lost cover:  {}", words.run(run))))
    }

    fn to_json(&self) -> Value {
        let (Self { posed, verdict, .. }, words) = (self, self.posed.words());
        let leak_json = |leak| self.leak_json(leak);
        let adversaries = posed.adversary_names.iter().enumerate().map(|(position, name)| {
            let leak = verdict.leaks.iter().find(|leak| leak.adversary == position);
            json!({ "name": name, "opaque": leak.is_none(), "leak": leak.map(leak_json) })
        });
        let mut report =
            json!({ "opaque": verdict.is_opaque(), "leak": verdict.leaks.first().map(leak_json) });
        if adversaries.len() > 1 {
            report["adversaries"] = adversaries.collect();
        }
        let refusal = |refusal: &Refusal| {
            let mut witness = run_json(words, &refusal.run);
            witness["event"] = json!(posed.problem.plant.event(refusal.event).name);
            witness
        };
        let violation = verdict.violation.as_ref().map(|violation| {
            let mut witness = run_json(words, &violation.run);
            witness["spec"] = json!(posed.specification_names[violation.specification]);
            witness
        });
        let properties = [
            (self.has_supervisor, "controllable", "refusal", verdict.uncontrollable.as_ref().map(refusal)),
            (self.asks_observability(), "observable", "conflict", verdict.unobservable.as_ref().map(refusal)),
            (!posed.problem.specifications.is_empty(), "within_spec", "violation", violation),
            (
                posed.problem.nonblocking,
                "nonblocking",
                "blocking",
                verdict.blocking.as_ref().map(|run| run_json(words, run)),
            ),
        ];
        for (_, property, witness_key, witness) in properties.into_iter().filter(|property| property.0) {
            report[property] = witness.is_none().into();
            report[witness_key] = witness.into();
        }
        report
    }

    fn leak_json(&self, leak: &Leak) -> Value {
        let words = self.posed.words();
        let pairs: Vec<_> = leak.pairs.iter().map(|&(start, end)| words.state_names([start, end])).collect();
        json!({
            "observation": words.event_names(leak.observation.iter().copied()),
            "run": words.event_names(leak.run.events()),
            "estimate": words.state_names(leak.estimate.iter().copied()),
            "states": words.state_names(leak.run.states()),
            "steps_ago": leak.steps_ago,
            "pairs": pairs,
            "learnt": what_is_learnt(self.posed, leak),
        })
    }
}

fn run_json(words: Words, run: &Run) -> Value {
    json!({ "run": words.event_names(run.events()), "states": words.state_names(run.states()) })
}
