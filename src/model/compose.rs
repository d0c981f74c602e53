//! Parallel composition.

use std::ops::Deref;

use super::{Automaton, Builder, EventId, StateId};
use crate::limits::{LimitReached, Limits, Meter};
use crate::support::{IdVec, Numbering};

/// The reachable part of the parallel composition of `parts`.
///
/// Events are matched by name. One that is in several alphabets occurs in all those parts at once;
/// it is controllable if all of them say so, and observable if any does. A state is named
/// `(a,b,…)`, and is marked if all its parts are. Layout and probabilities are not carried over,
/// unless there is only one part, which is returned as it is.
pub fn compose(parts: &[&Automaton], limits: &Limits) -> Result<Automaton, LimitReached> {
    if let [only] = parts {
        return Ok((*only).clone());
    }
    Ok(product(parts, &SharedAlphabet::new(parts, 0..parts.len()), |_| true, &Meter::new(limits))?.0)
}

/// The composition, and the tuple that each of its states stands for. Only the states that pass
/// `is_expanded` get their transitions.
pub(super) fn product(
    parts: &[impl Deref<Target = Automaton>],
    alphabet: &SharedAlphabet,
    is_expanded: impl Fn(&[StateId]) -> bool,
    meter: &Meter,
) -> Result<(Automaton, IdVec<StateId, Tuple>), LimitReached> {
    let parts: &[&Automaton] = &parts.iter().map(Deref::deref).collect::<Vec<_>>();
    let mut builder = Builder::with_alphabet_of(&alphabet.events);
    let mut tuples = Numbering::default();
    let state_of = |tuple: Vec<StateId>, tuples: &mut Numbering<_, StateId>, builder: &mut Builder| {
        let state = tuples.number(tuple);
        if state.index() == builder.state_count() {
            add_state(parts, &tuples[state], builder);
        }
        meter.work(parts.len()).map(|()| state)
    };

    let mut initial = vec![vec![StateId(0); parts.len()]];
    for (index, part) in parts.iter().enumerate() {
        initial = branch(&initial, index, part.initial_states(), meter)?;
    }
    for tuple in initial {
        let state = state_of(tuple, &mut tuples, &mut builder)?;
        builder.set_initial(state, true);
    }

    let mut source = StateId(0);
    while let Some(tuple) = tuples.get(source.index()).cloned() {
        let successors =
            if is_expanded(&tuple) { alphabet.successors(parts, &tuple, meter)? } else { Vec::new() };
        for (event, target) in successors {
            let target = state_of(target, &mut tuples, &mut builder)?;
            builder.transition(source, event, target);
        }
        source.0 += 1;
    }
    let mut composition = builder.build();
    composition.set_name(alphabet.events.name());
    let tuples = tuples.into_values();
    if parts.iter().any(|part| !part.forbidden_states().is_empty()) {
        let is_forbidden =
            |&state: &StateId| parts.iter().zip(&tuples[state]).any(|(part, &own)| part.is_forbidden(own));
        composition.set_forbidden(composition.states().filter(is_forbidden).collect());
    }
    Ok((composition, tuples))
}

type Tuple = Vec<StateId>;

/// The events of several automata, matched by name.
#[derive(Clone)]
pub(super) struct SharedAlphabet {
    /// An automaton with the composition's title and events, and no states.
    pub events: Automaton,
    /// For each part, what its events are called in the composition.
    joint: Vec<Vec<EventId>>,
    /// For each event of the composition, the parts that have it, in order, and under which id.
    pub owners: Vec<Vec<(usize, EventId)>>,
}

impl SharedAlphabet {
    /// The events are numbered as they are met in the parts, which are taken in the given `order`.
    pub fn new(parts: &[impl Deref<Target = Automaton>], order: impl Iterator<Item = usize>) -> Self {
        let mut builder = Builder::new();
        let mut owners: Vec<Vec<(usize, EventId)>> = Vec::new();
        let mut joint = vec![Vec::new(); parts.len()];
        for index in order {
            for own in parts[index].events() {
                let event = builder.event(&parts[index].event(own).name);
                owners.resize(owners.len().max(event.index() + 1), Vec::new());
                owners[event.index()].push((index, own));
                joint[index].push(event);
            }
        }
        for (event, owners) in (0..).map(EventId).zip(&mut owners) {
            owners.sort_unstable();
            let mut flags = owners.iter().map(|&(part, own)| parts[part].event(own));
            builder.set_controllable(event, flags.clone().all(|own| own.controllable));
            builder.set_observable(event, flags.any(|own| own.observable));
        }
        let mut events = builder.build();
        let titles: Vec<&str> =
            parts.iter().map(|part| part.name()).filter(|name| !name.is_empty()).collect();
        events.set_name(titles.join(" || "));
        Self { events, joint, owners }
    }

    fn successors(
        &self,
        parts: &[&Automaton],
        tuple: &[StateId],
        meter: &Meter,
    ) -> Result<Vec<(Option<EventId>, Tuple)>, LimitReached> {
        let mut successors = Vec::new();
        for (leader, part) in parts.iter().enumerate() {
            for transition in part.transitions_from(tuple[leader]) {
                let event = transition.event.map(|own| self.joint[leader][own.index()]);
                // The first part that has an event leads it, so that each joint move is found once.
                let followers = match event.map(|event| self.owners[event.index()].as_slice()) {
                    None => &[],
                    Some([(first, _), followers @ ..]) if *first == leader => followers,
                    Some(_) => continue,
                };
                let mut targets = vec![tuple.to_vec()];
                targets[0][leader] = transition.target;
                for &(follower, own) in followers {
                    let moves = parts[follower].transitions_from(tuple[follower]);
                    let choices = moves.filter(|other| other.event == Some(own)).map(|other| other.target);
                    targets = branch(&targets, follower, choices, meter)?;
                }
                successors.extend(targets.into_iter().map(|target| (event, target)));
            }
        }
        Ok(successors)
    }
}

/// Each of `tuples` with each of `choices` at `position`.
fn branch(
    tuples: &[Tuple],
    position: usize,
    choices: impl Iterator<Item = StateId> + Clone,
    meter: &Meter,
) -> Result<Vec<Tuple>, LimitReached> {
    let mut branches = Vec::new();
    for tuple in tuples {
        for choice in choices.clone() {
            meter.work(tuple.len())?;
            let mut tuple = tuple.clone();
            tuple[position] = choice;
            branches.push(tuple);
        }
    }
    Ok(branches)
}

pub(super) fn add_state(parts: &[&Automaton], tuple: &[StateId], builder: &mut Builder) {
    let members = || parts.iter().zip(tuple);
    let names: Vec<_> = members().map(|(part, &state)| part.state_name(state)).collect();
    let name = if let [only] = &names[..] { only.to_string() } else { format!("({})", names.join(",")) };
    let state = builder.fresh_state(&name);
    builder.set_marked(state, members().all(|(part, &state)| part.is_marked(state)));
}
