//! A leak by name, and what it tells the adversary.

use super::Words;
use crate::answer::{Leak, Step};
use crate::message::counted;
use crate::problem::{Secret, StateNotion, StateSet};
use crate::{Transition, opacity};

impl<'a> Words<'a> {
    pub(super) fn leak(self, leak: &opacity::Leak) -> Leak {
        let adversary = &self.problem.adversaries[leak.adversary];
        let name = |state| self.plant().state_name(state).into_owned();
        Leak {
            observation: leak
                .observation
                .iter()
                .map(|&event| self.seen_as(adversary, event).into())
                .collect(),
            run: self.event_names(leak.run.events()),
            estimate: self.state_names(leak.estimate.iter().copied()),
            states: self.state_names(leak.run.states()),
            steps_ago: leak.steps_ago,
            pairs: leak.pairs.iter().map(|&pair| <[_; 2]>::from(pair).map(name)).collect(),
            learnt: self.what_is_learnt(leak),
            steps: self.steps(&leak.run),
            components: self.components_of(&leak.estimate),
            estimate_size: self.size_if_abridged(&leak.estimate),
        }
    }

    /// The transitions of `run`, or none if its events and states tell them already.
    pub(super) fn steps(self, run: &opacity::Run) -> Vec<Step> {
        let step = |&Transition { source, event, target }: &Transition| {
            let [from, to] = [source, target].map(|state| self.plant().state_name(state).into_owned());
            Step { from, event: event.map(|event| self.event_name(event)), to }
        };
        let has_epsilon = run.transitions.iter().any(|transition| transition.event.is_none());
        run.transitions.iter().filter(|_| has_epsilon).map(step).collect()
    }

    pub fn observation_in(self, leak: &opacity::Leak) -> String {
        self.observation(&self.problem.adversaries[leak.adversary], &leak.observation)
    }

    /// The leak as a paragraph.
    pub(super) fn leak_in_full(self, leak: &opacity::Leak) -> String {
        let when = match leak.observation.len() {
            0 => "before seeing anything".into(),
            count => format!("after seeing {}", counted(count, "event")),
        };
        let mut lines = vec![
            format!(
                "Not opaque: {when}, {} is sure that {}.",
                self.adversary(leak.adversary),
                self.what_is_learnt(leak)
            ),
            format!("  observation: {}", self.observation_in(leak)),
            format!("  run:         {}", self.run(&leak.run)),
            format!("  estimate:    {}", self.set(&leak.estimate)),
        ];
        if self.network().len() > 1 {
            let positions =
                self.positions(self.tense(leak), &self.projections(&leak.estimate), 0..self.network().len());
            lines.push(format!("  in which:    {positions}"));
        }
        lines.extend(leak.lost_cover.iter().map(|run| format!("  lost cover:  {}", self.run(run))));
        lines.join("\n")
    }

    /// What `leak` makes its adversary sure of, to follow "is sure that".
    pub fn what_is_learnt(self, leak: &opacity::Leak) -> String {
        let (notion, secret, public) = match self.secret_of(leak) {
            Secret::States { notion, secret, public } => (*notion, secret, public),
            Secret::Pairs { .. } if leak.pairs.len() == 1 => {
                return format!("the plant went {}", self.pair_list(&leak.pairs));
            }
            Secret::Pairs { .. } => {
                return format!("the plant went one of these ways: {}", self.pair_list(&leak.pairs));
            }
            Secret::Language { public: None, .. } => {
                return "the plant's run is in the secret language".into();
            }
            Secret::Language { .. } => {
                return "the plant's run is not in the public language, and may be in the secret one".into();
            }
        };
        let has_met = || match (public, self.listed(secret)) {
            (Some(_), _) => "the plant has been outside the public states".into(),
            (None, Some(states)) => format!("the plant has been in {}", self.of_problem().one_of(&states)),
            (None, None) => format!("the plant has been in one of {}", self.state_set(secret)),
        };
        match notion {
            StateNotion::StrongKStep(0) => format!("since the last step {}", has_met()),
            StateNotion::StrongKStep(1) => format!("within the last step {}", has_met()),
            StateNotion::StrongKStep(k) => format!("within the last {k} steps {}", has_met()),
            StateNotion::StrongInfiniteStep => format!("at some time {}", has_met()),
            StateNotion::CurrentState
            | StateNotion::InitialState
            | StateNotion::KStep(_)
            | StateNotion::InfiniteStep => {
                let whereabouts = self.secret_whereabouts(leak, secret, public.is_some());
                match leak.steps_ago {
                    0 => whereabouts,
                    steps => format!("{} ago {whereabouts}", counted(steps, "step")),
                }
            }
        }
    }

    /// Of a secret that is stated about components, it names those that give it away.
    fn secret_whereabouts(self, leak: &opacity::Leak, secret: &StateSet, has_public: bool) -> String {
        let verb = self.tense(leak);
        let StateSet::When { condition, .. } = secret else { return self.whereabouts(verb, &leak.estimate) };
        let projections = self.projections(&leak.estimate);
        match condition.settled_by(true, &projections) {
            Some(mut components) => {
                components.sort_unstable();
                components.dedup();
                self.positions(verb, &projections, components.into_iter())
            }
            None if has_public => self.whereabouts(verb, &leak.estimate),
            None => format!("the plant {verb} in one of {}", self.state_set(secret)),
        }
    }

    /// The verb for the moment that the estimate of `leak` is about.
    fn tense(self, leak: &opacity::Leak) -> &'static str {
        match self.secret_of(leak) {
            Secret::States { notion: StateNotion::InitialState, .. } => "started",
            _ if leak.steps_ago > 0 => "was",
            _ => "is",
        }
    }

    fn secret_of(self, leak: &opacity::Leak) -> &'a Secret {
        &self.problem.adversaries[leak.adversary].secrets[leak.secret]
    }
}
