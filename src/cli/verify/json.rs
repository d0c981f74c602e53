//! A verdict as JSON.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::{Map, Value, json};
use subobserver::opacity::{Leak, Refusal, Run};

use super::Findings;
use crate::words::what_is_learnt;

#[derive(Serialize)]
pub(super) struct Report<'a> {
    opaque: bool,
    leak: Option<LeakReport<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    adversaries: Vec<AdversaryReport<'a>>,
    /// Each further property that was asked about, and its witness.
    #[serde(flatten)]
    properties: Map<String, Value>,
}

#[derive(Serialize)]
struct AdversaryReport<'a> {
    name: &'a str,
    opaque: bool,
    leak: Option<LeakReport<'a>>,
}

/// It borrows its names, since a leak can be a million events long.
#[derive(Serialize)]
struct LeakReport<'a> {
    observation: Vec<&'a str>,
    run: Vec<&'a str>,
    estimate: Vec<Cow<'a, str>>,
    states: Vec<Cow<'a, str>>,
    steps_ago: usize,
    pairs: Vec<Vec<Cow<'a, str>>>,
    learnt: String,
}

impl Findings<'_> {
    pub(super) fn report(&self) -> Report<'_> {
        let Self { posed, verdict, .. } = self;
        let names = posed.adversary_names.iter().enumerate().filter(|_| posed.adversary_names.len() > 1);
        let adversaries = names.map(|(position, name)| {
            let leak = verdict.leaks.iter().find(|leak| leak.adversary == position);
            AdversaryReport { name, opaque: leak.is_none(), leak: leak.map(|leak| self.leak(leak)) }
        });
        Report {
            opaque: verdict.is_opaque(),
            leak: verdict.leaks.first().map(|leak| self.leak(leak)),
            adversaries: adversaries.collect(),
            properties: self.properties(),
        }
    }

    fn leak(&self, leak: &Leak) -> LeakReport<'_> {
        let words = self.posed.words();
        LeakReport {
            observation: words.event_names(leak.observation.iter().copied()),
            run: words.event_names(leak.run.events()),
            estimate: words.state_names(leak.estimate.iter().copied()),
            states: words.state_names(leak.run.states()),
            steps_ago: leak.steps_ago,
            pairs: leak.pairs.iter().map(|&(start, end)| words.state_names([start, end])).collect(),
            learnt: what_is_learnt(self.posed, leak),
        }
    }

    fn properties(&self) -> Map<String, Value> {
        let (Self { posed, verdict, .. }, words) = (self, self.posed.words());
        let witness = |run: &Run| json!({ "run": words.event_names(run.events()), "states": words.state_names(run.states()) });
        let with = |mut witness: Value, key: &str, name: &str| {
            witness[key] = name.into();
            witness
        };
        let refusal = |refusal: &Refusal| {
            with(witness(&refusal.run), "event", &posed.problem.plant.event(refusal.event).name)
        };
        let violation = verdict.violation.as_ref();
        let violation = violation
            .map(|found| with(witness(&found.run), "spec", &posed.specification_names[found.specification]));
        let properties = [
            (self.has_supervisor, "controllable", "refusal", verdict.uncontrollable.as_ref().map(refusal)),
            (self.asks_observability(), "observable", "conflict", verdict.unobservable.as_ref().map(refusal)),
            (!posed.problem.specifications.is_empty(), "within_spec", "violation", violation),
            (posed.problem.nonblocking, "nonblocking", "blocking", verdict.blocking.as_ref().map(witness)),
        ];
        let mut entries = Map::new();
        for (_, property, witness_key, witness) in properties.into_iter().filter(|property| property.0) {
            entries.insert(property.into(), witness.is_none().into());
            entries.insert(witness_key.into(), witness.into());
        }
        entries
    }
}
