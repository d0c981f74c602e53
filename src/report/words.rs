//! States, events and runs in the plant's own names.

use std::borrow::Cow;

use crate::answer::Positions;
use crate::figure::Style;
use crate::formats::Format;
use crate::message::{NAMES_LISTED, counted, joined, shown};
use crate::model::{GlobalStates, Network, Remainder};
use crate::opacity::Run;
use crate::opacity::symbolic::Part;
use crate::plan::Named;
use crate::problem::{Adversary, Problem, StateSet};
use crate::support::Count;
use crate::{Automaton, Component, EventId, StateId, Transition};

/// With more components than this, nobody can tell which is which in a tuple.
const WIDEST_TUPLE: usize = 6;
/// An event that occurs more often than this in a row is counted, not repeated.
const LONGEST_REPETITION: usize = 8;

/// Spells the parts of one plant for a terminal: control characters are escaped, and long lists cut short.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub problem: &'a Problem,
    /// `None` while no state of the product has been named.
    states: Option<&'a GlobalStates>,
    /// How many members of a set are spelt out. A sequence gets three times as many.
    most: usize,
    /// How the names of states and events are spelt, if not as they were typed.
    style: Option<&'a Style>,
}

impl<'a> Words<'a> {
    pub fn new(problem: &'a Problem, states: &'a GlobalStates) -> Self {
        Self { problem, states: Some(states), most: NAMES_LISTED, style: None }
    }

    pub fn of<T>(named: &'a Named<T>) -> Self {
        Self::new(&named.problem, &named.states)
    }

    /// For the states that the problem itself names.
    pub fn before_solving(problem: &'a Problem) -> Self {
        let states = problem.plant.known_product().map(AsRef::as_ref);
        Self { problem, states, most: NAMES_LISTED, style: None }
    }

    /// The same, for the states that the problem itself names.
    pub fn of_problem(self) -> Self {
        Self { states: Self::before_solving(self.problem).states, ..self }
    }

    /// The same, with room for `most` members of a set.
    pub fn up_to(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// The same, with each name spelt as `style` has it.
    pub fn in_style(self, style: &'a Style) -> Self {
        Self { style: Some(style), ..self }
    }

    /// The name of a state, an event or a mask.
    pub fn name(self, name: &str) -> String {
        match self.style {
            Some(style) => shown(&style.spell(name)).into_owned(),
            None => shown(name).into_owned(),
        }
    }

    pub fn network(self) -> &'a Network {
        &self.problem.plant.network
    }

    /// The automaton that states belong to.
    pub fn plant(self) -> &'a Automaton {
        self.states.map_or_else(|| self.network().component(0), |states| &states.automaton)
    }

    /// Whether tuples are too wide to read.
    pub fn is_wide(self) -> bool {
        self.network().len() > WIDEST_TUPLE
    }

    /// What to call the adversary at `position` in a sentence.
    pub fn adversary(self, position: usize) -> String {
        match &self.problem.adversaries[..] {
            [_] => "the adversary".into(),
            several => shown(&several[position].name).into_owned(),
        }
    }

    pub fn specification(self, position: usize) -> Cow<'a, str> {
        shown(&self.problem.specifications[position].name)
    }

    /// A component or a specification, with the name that a condition would call it by.
    pub fn model_of(self, part: Part) -> Option<(String, &'a Automaton)> {
        match part {
            Part::Component(at) => Some((self.network().names()[at].clone(), self.network().component(at))),
            Part::Specification(at) => {
                let Component { name, automaton, .. } = &self.problem.specifications[at];
                let is_file = |(_, extension): &(&str, &str)| Format::from_extension(extension).is_some();
                Some((
                    name.rsplit_once('.').filter(is_file).map_or(&name[..], |(stem, _)| stem).into(),
                    automaton,
                ))
            }
            Part::Supervisor(_) | Part::Monitor(_) | Part::Forced | Part::Shape => None,
        }
    }

    fn remainder(self, state: StateId) -> Option<&'a Remainder> {
        self.states?.remainder(state)
    }

    /// How many `states` there are, if not all of them are listed.
    pub fn size_if_abridged(self, states: &[StateId]) -> Option<Count> {
        let (&last, listed) = states.split_last()?;
        let mut size = self.remainder(last)?.size.clone();
        size += &listed.len().into();
        Some(size)
    }

    /// `12 states`, if they are too many or too wide to be spelt out.
    fn count_in_place_of(self, states: &[StateId]) -> Option<String> {
        let size = self.size_if_abridged(states).or_else(|| self.is_wide().then(|| states.len().into()));
        size.map(|size| counted(size, "state"))
    }

    /// The names as they are, for JSON and files.
    pub fn state_names(self, states: impl IntoIterator<Item = StateId>) -> Vec<String> {
        states
            .into_iter()
            .filter(|&state| self.remainder(state).is_none())
            .map(|state| self.plant().state_name(state).into_owned())
            .collect()
    }

    /// The names as they are, for JSON and files.
    pub fn event_names(self, events: impl IntoIterator<Item = EventId>) -> Vec<String> {
        events.into_iter().map(|event| self.event_name(event)).collect()
    }

    pub fn event_name(self, event: EventId) -> String {
        self.network().alphabet().event(event).name.clone()
    }

    /// What `adversary` sees of an `event` that is not hidden.
    pub fn seen_as(self, adversary: &'a Adversary, event: EventId) -> &'a str {
        adversary.mask_of(event).map_or(&self.network().alphabet().event(event).name, |mask| &mask.name)
    }

    pub fn state(self, state: StateId) -> String {
        self.name(&self.plant().state_name(state))
    }

    pub fn event(self, event: EventId) -> String {
        self.name(&self.network().alphabet().event(event).name)
    }

    /// `a, b, c`, or `none`.
    pub fn event_list(self, events: &[EventId]) -> String {
        self.list(events, ", ", |event| self.event(event))
    }

    pub fn pair_list(self, pairs: &[(StateId, StateId)]) -> String {
        self.list(pairs, ", ", |(start, end)| format!("from {} to {}", self.state(start), self.state(end)))
    }

    pub fn component_list(self) -> String {
        self.list(&self.network().names().iter().collect::<Vec<_>>(), ", ", |name| shown(name).into_owned())
    }

    /// The states of `set`, if they can be told without solving anything, and else what they have in common.
    pub fn state_set(self, set: &StateSet) -> String {
        match (set, self.listed(set)) {
            (_, Some(states)) => self.list(&states, ", ", |state| self.of_problem().state(state)),
            (StateSet::When { text, .. }, _) => {
                let room = self.most.saturating_mul(15);
                let cut = text.char_indices().nth(room).map(|(at, _)| text[..at].rfind(' ').unwrap_or(at));
                format!(
                    "the states where {}{}",
                    shown(&text[..cut.unwrap_or(text.len())]),
                    cut.map_or("", |_| " …")
                )
            }
            (StateSet::Marked(true), _) => "the states where every component is marked".into(),
            _ => "the states where some component is not marked".into(),
        }
    }

    /// The states of `set`, unless that takes a product or a search.
    pub fn listed(self, set: &'a StateSet) -> Option<Cow<'a, [StateId]>> {
        match set {
            StateSet::Listed(states) => Some(states.into()),
            &StateSet::Marked(marked) if self.network().len() == 1 => {
                let plant = self.network().component(0);
                Some(plant.states().filter(|&state| plant.is_marked(state) == marked).collect())
            }
            _ => None,
        }
    }

    /// `{a,b,c}`, or for wide tuples their number.
    pub fn set(self, states: &[StateId]) -> String {
        if let Some(count) = self.count_in_place_of(states) {
            return format!("a set of {count}");
        }
        format!("{{{}}}", self.list(states, ",", |state| self.state(state)))
    }

    /// `a`, or `one of {a,b,c}`.
    pub fn one_of(self, states: &[StateId]) -> String {
        match *states {
            [state] => self.state(state),
            _ => format!("one of {}", self.count_in_place_of(states).unwrap_or_else(|| self.set(states))),
        }
    }

    /// `the plant is in a`, or for a network `Cat is in 3 and Mouse is in 0`, with `verb` for "is".
    pub fn whereabouts(self, verb: &str, states: &[StateId]) -> String {
        match states {
            [_] if self.network().len() > 1 || self.problem.plant.is_part => {
                self.positions(verb, &self.projections(states), 0..self.network().len())
            }
            _ => format!("the plant {verb} in {}", self.one_of(states)),
        }
    }

    /// For each component, the states that it has in any of `states`, in order.
    pub fn projections(self, states: &[StateId]) -> Vec<Vec<StateId>> {
        if let Some(remainder) = states.last().and_then(|&last| self.remainder(last)) {
            return remainder.projections.clone();
        }
        let project = |component| {
            let local =
                |&state: &StateId| self.states.map_or(state, |states| states.local_state(state, component));
            let mut projection: Vec<StateId> = states.iter().map(local).collect();
            projection.sort_unstable();
            projection.dedup();
            projection
        };
        (0..self.network().len()).map(project).collect()
    }

    /// `Cat is in 3 and Mouse is in 0 or 2`, of the given `components`. If they are many, those that
    /// can only be where they started come last.
    pub fn positions(
        self,
        verb: &str,
        projections: &[Vec<StateId>],
        components: impl Iterator<Item = usize>,
    ) -> String {
        let network = self.network();
        let mut components: Vec<usize> = components.collect();
        if components.len() > self.most {
            let is_at_start =
                |&at: &usize| projections[at].iter().all(|&state| network.component(at).is_initial(state));
            components.sort_by_key(|at| (is_at_start(at), projections[*at].len()));
        }
        let position = |component: usize| {
            let name = |&state: &StateId| self.name(&network.component(component).state_name(state));
            let states = self.phrases(projections[component].iter(), name, "other");
            format!("{} {verb} in {}", shown(&network.names()[component]), joined(&states, "or"))
        };
        let mut positions: Vec<String> = components.iter().take(self.most).map(|&at| position(at)).collect();
        positions.extend((components.len() > self.most).then(|| "so on".into()));
        joined(&positions, "and")
    }

    /// For a network, the states that each component has in any of `states`.
    pub fn components_of(self, states: &[StateId]) -> Positions {
        self.by_component(if self.network().len() > 1 { self.projections(states) } else { Vec::new() })
    }

    /// Some states of each component, by name.
    pub fn by_component(self, projections: Vec<Vec<StateId>>) -> Positions {
        let (network, mut taken) = (self.network(), hashbrown::HashSet::new());
        let position = |(at, (name, states)): (usize, (&'a String, Vec<StateId>))| {
            let key = if taken.insert(name) { name.clone() } else { format!("{name} #{}", at + 1) };
            (
                key,
                states
                    .into_iter()
                    .map(|state| network.component(at).state_name(state).into_owned())
                    .collect(),
            )
        };
        network.names().iter().zip(projections).enumerate().map(position).collect()
    }

    /// `a b c`, or `(nothing)`. A long repetition is `a (20 times)`.
    pub fn string(self, events: &[EventId]) -> String {
        self.string_of(events, |event| self.event(event))
    }

    /// The same for `events` as `adversary` sees them.
    pub fn observation(self, adversary: &'a Adversary, events: &[EventId]) -> String {
        self.string_of(events, |event| self.name(self.seen_as(adversary, event)))
    }

    fn string_of(self, events: &[EventId], name: impl Fn(EventId) -> String) -> String {
        let mut repetitions = Vec::new();
        for run in events.chunk_by(|a, b| a == b) {
            repetitions.extend(run.chunks(if run.len() > LONGEST_REPETITION { run.len() } else { 1 }));
        }
        let spell = |run: &[EventId]| match run {
            &[event] => name(event),
            _ => format!("{} ({} times)", name(run[0]), run.len()),
        };
        if events.is_empty() { "(nothing)".into() } else { self.sequence(&repetitions, spell) }
    }

    /// `0 -a-> 1 -b-> 2`. Of wide tuples it gives only what changes, as in `-a-> Cat.3`.
    pub fn run(self, run: &Run) -> String {
        let step = |Transition { source, event, target }| {
            let target = if self.is_wide() { self.changes(source, target) } else { self.state(target) };
            format!("-{}-> {target}", event.map_or("ε".into(), |event| self.event(event)))
        };
        let start = if self.is_wide() { "start".into() } else { self.state(run.start) };
        format!("{start} {}", self.sequence(&run.transitions, step)).trim_end().into()
    }

    fn changes(self, source: StateId, target: StateId) -> String {
        let (network, before, after) =
            (self.network(), self.projections(&[source]), self.projections(&[target]));
        let moved: Vec<usize> = (0..network.len()).filter(|&at| before[at] != after[at]).collect();
        let position = |at: usize| {
            let state = self.name(&network.component(at).state_name(after[at][0]));
            format!("{}.{state}", shown(&network.names()[at]))
        };
        if moved.is_empty() { "(no change)".into() } else { self.list(&moved, ",", position) }
    }

    /// The first few `items`, and how many of the `rest` there are.
    fn phrases<T>(
        self,
        items: impl ExactSizeIterator<Item = T>,
        spell: impl Fn(T) -> String,
        rest: &str,
    ) -> Vec<String> {
        let left = items.len().saturating_sub(self.most);
        items.take(self.most).map(spell).chain((left > 0).then(|| counted(left, rest))).collect()
    }

    pub(super) fn list<T: Copy>(self, items: &[T], separator: &str, spell: impl Fn(T) -> String) -> String {
        let first =
            items.iter().copied().take(self.most).map(spell).reduce(|list, item| list + separator + &item);
        match (first, items.len().saturating_sub(self.most)) {
            (None, _) => "none".into(),
            (Some(first), 0) => first,
            (Some(first), rest) => format!("{first} and {rest} more"),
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
