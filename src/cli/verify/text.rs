//! A verdict in words.

use anyhow::Result;
use subobserver::opacity::{Leak, Refusal};

use super::Findings;
use crate::files::terminal::{counted, say, shown};
use crate::words::what_is_learnt;

impl Findings<'_> {
    pub(super) fn print(&self) -> Result<()> {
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
}
