//! States, events, runs and leaks in the plant's own names.

use std::borrow::Cow;

use subobserver::opacity::{Leak, Run, Secret, SecretStates};
use subobserver::{Automaton, EventId, StateId, Transition};

use crate::files::terminal::{counted, shown};
use crate::problem::Posed;

/// Spells the parts of one plant for a terminal: control characters are escaped, and long lists cut short.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    plant: &'a Automaton,
    /// How many members of a set are spelt out. A sequence gets three times as many.
    most: usize,
}

impl<'a> Words<'a> {
    pub fn new(plant: &'a Automaton) -> Self {
        Self { plant, most: 12 }
    }

    /// The same, with room for `most` members of a set.
    pub fn up_to(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// The names as they are, for JSON and files.
    pub fn state_names(self, states: impl IntoIterator<Item = StateId>) -> Vec<Cow<'a, str>> {
        states.into_iter().map(|state| self.plant.state_name(state)).collect()
    }

    /// The names as they are, for JSON and files.
    pub fn event_names(self, events: impl IntoIterator<Item = EventId>) -> Vec<&'a str> {
        events.into_iter().map(|event| self.plant.event(event).name.as_str()).collect()
    }

    pub fn state(self, state: StateId) -> String {
        shown(&self.plant.state_name(state)).into_owned()
    }

    pub fn event(self, event: EventId) -> String {
        shown(&self.plant.event(event).name).into_owned()
    }

    /// `a, b, c`, or `none`.
    pub fn state_list(self, states: &[StateId]) -> String {
        self.list(states, ", ", |state| self.state(state))
    }

    pub fn event_list(self, events: &[EventId]) -> String {
        self.list(events, ", ", |event| self.event(event))
    }

    pub fn pair_list(self, pairs: &[(StateId, StateId)]) -> String {
        self.list(pairs, ", ", |(start, end)| format!("from {} to {}", self.state(start), self.state(end)))
    }

    /// `{a,b,c}`.
    pub fn set(self, states: &[StateId]) -> String {
        format!("{{{}}}", self.list(states, ",", |state| self.state(state)))
    }

    /// `a`, or `one of {a,b,c}`.
    pub fn one_of(self, states: &[StateId]) -> String {
        match *states {
            [state] => self.state(state),
            _ => format!("one of {}", self.set(states)),
        }
    }

    /// `a b c`, or `(nothing)`.
    pub fn string(self, events: &[EventId]) -> String {
        if events.is_empty() { "(nothing)".into() } else { self.sequence(events, |event| self.event(event)) }
    }

    /// `0 -a-> 1 -b-> 2`.
    pub fn run(self, run: &Run) -> String {
        let step = |Transition { event, target, .. }| {
            format!("-{}-> {}", event.map_or("ε".into(), |event| self.event(event)), self.state(target))
        };
        format!("{} {}", self.state(run.start), self.sequence(&run.transitions, step)).trim_end().into()
    }

    fn list<T: Copy>(self, items: &[T], separator: &str, spell: impl Fn(T) -> String) -> String {
        let first: Vec<String> = items.iter().copied().take(self.most).map(spell).collect();
        match items.len() - first.len() {
            _ if items.is_empty() => "none".into(),
            0 => first.join(separator),
            rest => format!("{} and {rest} more", first.join(separator)),
        }
    }

    /// Both ends of a long sequence matter, so it is cut in the middle.
    fn sequence<T: Copy>(self, items: &[T], spell: impl Fn(T) -> String) -> String {
        let spell = |items: &[T]| items.iter().copied().map(&spell).collect::<Vec<_>>().join(" ");
        if items.len() <= self.most.saturating_mul(3) {
            return spell(items);
        }
        let (head, tail) = (&items[..self.most], &items[items.len() - self.most..]);
        format!("{} … {} more … {}", spell(head), items.len() - 2 * self.most, spell(tail))
    }
}

/// What `leak` makes its adversary sure of, to follow "is sure that".
pub fn what_is_learnt(posed: &Posed, leak: &Leak) -> String {
    let words = posed.words();
    let estimate = words.one_of(&leak.estimate);
    match &posed.problem.adversaries[leak.adversary].secrets[leak.secret] {
        Secret::InitialState(_) => format!("the plant started in {estimate}"),
        Secret::InitialFinal { .. } if leak.pairs.len() == 1 => {
            format!("the plant went {}", words.pair_list(&leak.pairs))
        }
        Secret::InitialFinal { .. } => {
            format!("the plant went one of these ways: {}", words.pair_list(&leak.pairs))
        }
        Secret::Language { public: None, .. } => "the plant's run is in the secret language".into(),
        Secret::Language { .. } => {
            "the plant's run is not in the public language, and may be in the secret one".into()
        }
        Secret::StrongKStep(states, steps) => {
            let when = match steps {
                0 => "since the last step".into(),
                1 => "within the last step".into(),
                _ => format!("within the last {steps} steps"),
            };
            format!("{when} the plant has {}", has_met(words, states))
        }
        Secret::StrongInfiniteStep(states) => {
            format!("at some time the plant has {}", has_met(words, states))
        }
        _ if leak.steps_ago > 0 => {
            format!("{} ago the plant was in {estimate}", counted(leak.steps_ago, "step"))
        }
        _ => format!("the plant is in {estimate}"),
    }
}

fn has_met(words: Words, states: &SecretStates) -> String {
    match states.public {
        None => format!("been in {}", words.one_of(&states.secret)),
        Some(_) => "been outside the public states".into(),
    }
}
