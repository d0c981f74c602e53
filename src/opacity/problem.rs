//! Who sees what, who controls what, and what is secret.

use hashbrown::HashSet;

use super::Error;
use super::explicit::{EventSet, Projection};
use crate::{Automaton, EventId, StateId};

/// A plant, its adversaries, and what else a supervisor must achieve.
///
/// The supervisor may disable the plant's controllable events. All ids are the plant's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The uncontrolled system.
    pub plant: &'a Automaton,
    /// At least one. They do not share what they see. Results are named by the first one's estimates.
    pub adversaries: Vec<Adversary>,
    /// The events that the supervisor misses. Nobody sees ε.
    pub supervisor_blind: Vec<EventId>,
    /// Automata whose generated languages the plant must keep to. Events are matched by name, and
    /// a specification leaves those that are not in its alphabet free.
    pub specifications: Vec<Automaton>,
    /// States that must never be reached.
    pub forbidden: Vec<StateId>,
    /// Whether a state that is marked in the plant and in every specification must stay reachable.
    pub nonblocking: bool,
}

/// Someone who knows the plant and watches some of its events.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adversary {
    /// The events that it misses.
    pub hidden: Vec<EventId>,
    /// The events that look alike to it. No event is in two of these, and a hidden one stays hidden.
    pub masks: Vec<Mask>,
    /// What it must never be sure of. Each is kept on its own.
    pub secrets: Vec<Secret>,
    /// Whether it knows the supervisor too. If not, its estimates are those of the uncontrolled plant.
    pub aware: bool,
}

/// Events that an adversary sees as one, as when a sensor reports that someone has passed, and not who.
///
/// In an observation, the first of them that is not hidden stands for them all.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Mask {
    /// What the adversary sees. It may be the name of one of the `events`, but of no other.
    pub name: String,
    /// The events.
    pub events: Vec<EventId>,
}

impl Mask {
    /// Each of `events` is seen as `name`.
    pub fn new(name: impl Into<String>, events: Vec<EventId>) -> Self {
        Self { name: name.into(), events }
    }
}

/// A secret, under one notion of opacity. A *step* is an event that the adversary sees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Secret {
    /// That the plant is in a secret state.
    CurrentState(SecretStates),
    /// That it started in one.
    InitialState(SecretStates),
    /// That its first state and its current one form a secret pair.
    InitialFinal {
        /// The secret pairs.
        secret: Vec<(StateId, StateId)>,
        /// The pairs that give cover, or `None` for all others.
        public: Option<Vec<(StateId, StateId)>>,
    },
    /// That its string of events so far, hidden ones included, is in a secret language.
    Language {
        /// Marks the secret strings. Events are matched by name.
        secret: Box<Automaton>,
        /// Marks the strings that give cover, or `None` for all others.
        public: Option<Box<Automaton>>,
    },
    /// That it was in a secret state at some one moment, up to this many steps ago.
    KStep(SecretStates, u32),
    /// That it has met a secret state at all during this many last steps.
    StrongKStep(SecretStates, u32),
    /// That it was in a secret state at some one moment.
    InfiniteStep(SecretStates),
    /// That it has met a secret state at all.
    StrongInfiniteStep(SecretStates),
}

/// Secret states, and the states that give them cover.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SecretStates {
    /// The secret states.
    pub secret: Vec<StateId>,
    /// The non-secret states, or `None` for all others. A state may be neither, but not both.
    pub public: Option<Vec<StateId>>,
}

impl SecretStates {
    /// The given states are secret, and all others give cover.
    pub fn new(secret: impl IntoIterator<Item = StateId>) -> Self {
        Self { secret: secret.into_iter().collect(), public: None }
    }
}

impl Secret {
    /// The states that this secret is about, if it is given by states.
    pub fn states(&self) -> Option<&SecretStates> {
        match self {
            Self::CurrentState(states)
            | Self::InitialState(states)
            | Self::KStep(states, _)
            | Self::StrongKStep(states, _)
            | Self::InfiniteStep(states)
            | Self::StrongInfiniteStep(states) => Some(states),
            Self::InitialFinal { .. } | Self::Language { .. } => None,
        }
    }

    fn validate(&self, plant: &Automaton) -> Result<(), Error> {
        let name = |state| plant.state_name(state);
        if let Some(SecretStates { secret, public }) = self.states() {
            own_states(plant, secret.iter().chain(public.iter().flatten()).copied())?;
            if let Some(both) = common(secret, public) {
                return Err(Error::Invalid(format!(
                    "state `{}` is given as both secret and public",
                    name(both)
                )));
            }
        }
        match self {
            Self::InitialFinal { secret, public } => {
                let pairs = secret.iter().chain(public.iter().flatten());
                own_states(plant, pairs.flat_map(|&(start, end)| [start, end]))?;
                common(secret, public).map_or(Ok(()), |(start, end)| {
                    let pair = format!("(`{}`, `{}`)", name(start), name(end));
                    Err(Error::Invalid(format!("the pair {pair} is given as both secret and public")))
                })
            }
            Self::Language { secret, public } => {
                require_initial_state(secret, "the secret language")?;
                public.iter().try_for_each(|public| require_initial_state(public, "the public language"))
            }
            _ => Ok(()),
        }
    }
}

impl Adversary {
    /// An adversary that knows the supervisor.
    pub fn new(hidden: Vec<EventId>, secrets: Vec<Secret>) -> Self {
        Self { hidden, masks: Vec::new(), secrets, aware: true }
    }

    /// What it sees of the events of `plant`.
    pub(super) fn projection(&self, plant: &Automaton) -> Projection {
        Projection::new(self, &EventSet::of(plant, |_| true))
    }

    fn validate(&self, plant: &Automaton) -> Result<(), Error> {
        let mut masked = HashSet::new();
        own_events(plant, &self.hidden)?;
        for Mask { name, events } in &self.masks {
            own_events(plant, events)?;
            if let Some(&event) = events.iter().find(|&&event| !masked.insert(event)) {
                return Err(Error::Invalid(format!("event `{}` is in two masks", plant.event(event).name)));
            } else if plant.find_event(name).is_some_and(|event| !events.contains(&event))
                || self.masks.iter().filter(|other| other.name == *name).count() > 1
            {
                return Err(Error::Invalid(format!("mask `{name}` has the name of another event or mask")));
            }
        }
        self.secrets.iter().try_for_each(|secret| secret.validate(plant))
    }
}

impl<'a> Problem<'a> {
    /// Current-state opacity of the marked states, against one adversary that misses the unobservable
    /// events and knows the supervisor, which sees everything.
    pub fn new(plant: &'a Automaton) -> Self {
        let hidden = plant.events().filter(|&event| !plant.event(event).observable).collect();
        let secret = Secret::CurrentState(SecretStates::new(plant.marked_states()));
        Self {
            plant,
            adversaries: vec![Adversary::new(hidden, vec![secret])],
            supervisor_blind: Vec::new(),
            specifications: Vec::new(),
            forbidden: Vec::new(),
            nonblocking: false,
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        require_initial_state(self.plant, "the plant")?;
        self.specifications.iter().try_for_each(|model| require_initial_state(model, "a specification"))?;
        own_states(self.plant, self.forbidden.iter().copied())?;
        if self.adversaries.is_empty() {
            return Err(Error::Invalid("the problem has no adversary".into()));
        }
        own_events(self.plant, &self.supervisor_blind)?;
        self.adversaries.iter().try_for_each(|adversary| adversary.validate(self.plant))
    }
}

fn own_events(plant: &Automaton, events: &[EventId]) -> Result<(), Error> {
    if events.iter().any(|event| event.index() >= plant.events().len()) {
        return Err(Error::Invalid("the problem has an event that is not the plant's".into()));
    }
    Ok(())
}

/// Without an initial state everything would be opaque, for no good reason.
pub(super) fn require_initial_state(model: &Automaton, role: &str) -> Result<(), Error> {
    match model.initial_states().next() {
        Some(_) => Ok(()),
        None => Err(Error::Invalid(format!("{role} has no initial state"))),
    }
}

fn own_states(plant: &Automaton, mut states: impl Iterator<Item = StateId>) -> Result<(), Error> {
    if states.any(|state| state.index() >= plant.states().len()) {
        return Err(Error::Invalid("the problem has a state that is not the plant's".into()));
    }
    Ok(())
}

fn common<T: Copy + Eq + std::hash::Hash>(secret: &[T], public: &Option<Vec<T>>) -> Option<T> {
    let public: HashSet<&T> = public.as_ref()?.iter().collect();
    secret.iter().find(|item| public.contains(item)).copied()
}
