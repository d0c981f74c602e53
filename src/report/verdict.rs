//! A verdict by name, and in words.

use super::Words;
use super::synthesis::{set_aside, set_aside_in_words};
use crate::answer::{self, AdversaryVerdict, Answer, Finding, ModelVerdict, Requirement, Verdicts, Witness};
use crate::message::Text;
use crate::message::shown;
use crate::opacity::cost::Cost;
use crate::opacity::{Refusal, Run, Verdict};
use crate::plan::Named;
use crate::problem::Problem;

/// What a verdict says of one property.
pub(crate) struct Judgement<'v> {
    /// `None` for opacity.
    pub requirement: Option<Requirement>,
    /// A sentence, with the witness in further lines.
    pub text: String,
    /// `None` if the property holds.
    pub run: Option<&'v Run>,
}

/// Why a requirement fails.
struct Fault<'v> {
    run: &'v Run,
    witness: Witness,
    /// What follows the requirement's title.
    text: String,
}

/// The answer to the `whole` problem, with supervisors if they have a `cost`.
pub(crate) fn verdict(whole: &Problem, found: &Named<Verdict>, cost: Option<&Cost>) -> Answer {
    let is_supervised = cost.is_some();
    let (words, Named { problem, value: verdict, .. }) = (Words::of(found), found);
    let leaks_to = |adversary| verdict.leaks.iter().filter(move |leak| leak.adversary == adversary);
    let mut paragraphs: Vec<Text> =
        words.judgements(verdict, is_supervised).into_iter().map(|judgement| judgement.text.into()).collect();
    paragraphs.extend(set_aside_in_words(whole, problem).map(Text::from));
    paragraphs.extend(cost.into_iter().flat_map(|cost| Words::before_solving(whole).cost(cost)));

    let several = problem.adversaries.iter().enumerate().filter(|_| problem.adversaries.len() > 1);
    let adversaries = several.map(|(position, adversary)| {
        let leak = leaks_to(position).next().map(|leak| words.leak(leak));
        AdversaryVerdict { name: adversary.name.clone(), opaque: leak.is_none(), leak }
    });
    let leak = verdict.leaks.first().map(|leak| words.leak(leak));
    let requirements = words
        .faults(verdict, is_supervised)
        .map(|(requirement, fault)| (requirement, fault.map(|fault| fault.witness)));
    let verdict = answer::Verdict {
        opaque: leak.is_none(),
        leak,
        adversaries: adversaries.collect(),
        requirements: requirements.collect(),
        kept: cost.map(|cost| Words::before_solving(whole).kept(cost)),
        set_aside: set_aside(whole, problem),
    };
    Answer::new(Finding::Verdict(Box::new(verdict)), Text::join(paragraphs, "\n"))
}

/// The answer about a project, whose models have these answers.
pub(crate) fn verdicts(parts: Vec<Answer>) -> Answer {
    let of_part = |part: &Answer| {
        let verdict = match &part.finding {
            Finding::Verdict(verdict) => Ok(answer::Verdict::clone(verdict)),
            _ => Err(part.failure.iter().map(ToString::to_string).collect()),
        };
        ModelVerdict { verdict, model: part.model.clone() }
    };
    let models: Vec<_> = parts.iter().map(of_part).collect();
    let opaque = models.iter().all(|model| model.verdict.as_ref().is_ok_and(|verdict| verdict.opaque));
    let leak = models.iter().find_map(|model| model.verdict.as_ref().ok()?.leak.clone());
    Answer { parts, ..Answer::new(Finding::Verdicts(Box::new(Verdicts { opaque, leak, models })), "") }
}

/// For when it holds, and for when it does not.
fn titles(requirement: Requirement) -> [&'static str; 2] {
    match requirement {
        Requirement::Controllable => ["Controllable", "Not controllable"],
        Requirement::Observable => ["Observable", "Not observable"],
        Requirement::WithinSpec => ["Within the specification", "Outside the specification"],
        Requirement::AvoidsForbidden => ["No forbidden state is reached", "A forbidden state is reached"],
        Requirement::Nonblocking => ["Nonblocking", "Blocking"],
    }
}

impl Words<'_> {
    /// One for each leak, each adversary that has none, and each requirement that is asked for.
    pub fn judgements(self, verdict: &Verdict, is_supervised: bool) -> Vec<Judgement<'_>> {
        let (mut judgements, has_secret) = (Vec::new(), self.problem.has_secret());
        let mut of_opacity = |text, run| judgements.push(Judgement { requirement: None, text, run });
        if !has_secret {
            of_opacity("Opaque: nothing is secret.".into(), None);
        }
        for adversary in (0..self.problem.adversaries.len()).filter(|_| has_secret) {
            let mut leaks = verdict.leaks.iter().filter(|leak| leak.adversary == adversary).peekable();
            if leaks.peek().is_none() {
                of_opacity(
                    format!("Opaque: {} can never be sure of the secret.", self.adversary(adversary)),
                    None,
                );
            }
            leaks.for_each(|leak| of_opacity(self.leak_in_full(leak), Some(&leak.run)));
        }
        for (requirement, fault) in self.faults(verdict, is_supervised) {
            let [holds, fails] = titles(requirement);
            let (text, run) = match fault {
                Some(Fault { run, text, .. }) => (format!("{fails}: {text}"), Some(run)),
                None => (format!("{holds}."), None),
            };
            judgements.push(Judgement { requirement: Some(requirement), text, run });
        }
        judgements
    }

    /// Each requirement that is asked for, with its fault if it has one.
    fn faults<'v>(
        self,
        verdict: &'v Verdict,
        is_supervised: bool,
    ) -> impl Iterator<Item = (Requirement, Option<Fault<'v>>)> {
        let problem = self.problem;
        let refusal = |found: &'v Option<Refusal>, culprit: usize, wrong: &str| {
            let Refusal { run, event, .. } = found.as_ref()?;
            let name = problem.sites.get(culprit).map(|site| &site.name);
            let who = name.map_or("the supervisor".into(), |name| format!("supervisor {}", shown(name)));
            let mut fault =
                self.fault(&format!("{who} refuses {}, {wrong}", self.event(*event)), "after", run);
            (fault.witness.event, fault.witness.supervisor) = (Some(self.event_name(*event)), name.cloned());
            Some(fault)
        };
        let violation = verdict.violation.as_ref().map(|found| {
            let text = format!(
                "{} does not allow the last event of this run",
                self.specification(found.specification)
            );
            let mut fault = self.fault(&text, "run", &found.run);
            fault.witness.spec = Some(problem.specifications[found.specification].name.clone());
            fault
        });
        let run = |found: &'v Option<Run>, text: &str| found.as_ref().map(|run| self.fault(text, "run", run));
        let unobservable = refusal(
            &verdict.unobservable,
            verdict.culprits[1],
            "but allows it after a run that looks the same to it",
        );
        let has_sites = !problem.sites.is_empty();
        let not_its_own = if has_sites { "which it does not control" } else { "which is uncontrollable" };
        let all = [
            (
                is_supervised,
                Requirement::Controllable,
                refusal(&verdict.uncontrollable, verdict.culprits[0], not_its_own),
            ),
            (
                is_supervised && (has_sites || !problem.supervisor_blind.is_empty()),
                Requirement::Observable,
                unobservable,
            ),
            (!problem.specifications.is_empty(), Requirement::WithinSpec, violation),
            (
                problem.forbidden.is_some(),
                Requirement::AvoidsForbidden,
                run(&verdict.forbidden, "this run ends in one"),
            ),
            (
                problem.nonblocking,
                Requirement::Nonblocking,
                run(&verdict.blocking, "no marked state can be reached after this run"),
            ),
        ];
        all.into_iter().filter_map(|(is_asked, requirement, fault)| is_asked.then_some((requirement, fault)))
    }

    fn fault<'v>(self, text: &str, label: &str, run: &'v Run) -> Fault<'v> {
        let witness = Witness {
            run: self.event_names(run.events()),
            states: self.state_names(run.states()),
            event: None,
            supervisor: None,
            spec: None,
            steps: self.steps(run),
            components: self.components_of(&[run.end()]),
        };
        let end = self
            .names_components()
            .then(|| format!("\n  at its end: {}", self.whereabouts("is", &[run.end()])));
        Fault {
            run,
            witness,
            text: format!("{text}.\n  {label}: {}{}", self.run(run), end.unwrap_or_default()),
        }
    }
}
