//! A leak by name, and what it tells the adversary.

use super::Words;
use crate::answer::{Leak, Step};
use crate::message::counted;
use crate::opacity::{self, Insight};
use crate::problem::{Secret, StateNotion, StateSet};
use crate::{StateId, Transition};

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
        let (secret, verb) = (self.secret_of(leak), self.tense(leak));
        let learnt = self.what_is_certain(secret, verb, &leak.estimate, &leak.pairs);
        match leak.steps_ago {
            0 => learnt,
            steps => format!("{} ago {learnt}", counted(steps, "step")),
        }
    }

    /// The same for an `insight` of the adversary at this position, but for how long ago it was.
    pub fn insight(self, adversary: usize, insight: &Insight) -> String {
        let secret = &self.problem.adversaries[adversary].secrets[insight.secret];
        self.what_is_certain(secret, tense(secret, insight.is_past), &insight.states, &insight.pairs)
    }

    /// What gives `secret` away to one who holds only these `states` or `pairs` possible.
    fn what_is_certain(
        self,
        secret: &'a Secret,
        verb: &str,
        states: &[StateId],
        pairs: &[(StateId, StateId)],
    ) -> String {
        let (notion, secret, public) = match secret {
            Secret::States { notion, secret, public } => (*notion, secret, public),
            Secret::Pairs { .. } => {
                return match pairs {
                    [] => "the plant's first and current states are not a public pair".into(),
                    [_] => format!("the plant went {}", self.pair_list(pairs)),
                    _ => format!("the plant went one of these ways: {}", self.pair_list(pairs)),
                };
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
            | StateNotion::InfiniteStep => self.secret_whereabouts(verb, states, secret, public.is_some()),
        }
    }

    /// Of a secret that is stated about components, it names those that give it away.
    fn secret_whereabouts(
        self,
        verb: &str,
        states: &[StateId],
        secret: &StateSet,
        has_public: bool,
    ) -> String {
        let StateSet::When { condition, .. } = secret else { return self.whereabouts(verb, states) };
        let projections = self.projections(states);
        match condition.settled_by(true, &projections) {
            Some(mut components) => {
                components.sort_unstable();
                components.dedup();
                self.positions(verb, &projections, components.into_iter())
            }
            None if has_public => self.whereabouts(verb, states),
            None => format!("the plant {verb} in one of {}", self.state_set(secret)),
        }
    }

    fn tense(self, leak: &opacity::Leak) -> &'static str {
        tense(self.secret_of(leak), leak.steps_ago > 0)
    }

    fn secret_of(self, leak: &opacity::Leak) -> &'a Secret {
        &self.problem.adversaries[leak.adversary].secrets[leak.secret]
    }
}

/// The verb for the moment that `secret` is about.
fn tense(secret: &Secret, is_past: bool) -> &'static str {
    match secret.is_under(StateNotion::InitialState) {
        true => "started",
        false if is_past => "was",
        false => "is",
    }
}
