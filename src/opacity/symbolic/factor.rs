//! The automata that make up a system, and what their states say about the problem's own models.

use std::sync::Arc;

use super::{Problem, Result};
use crate::limits::Meter;
use crate::model::Network;
use crate::model::dfa::Dfa;
use crate::model::names::StateNames;
use crate::support::{BreadthFirst, Id, Numbering, Rows};
use crate::{Automaton, Builder, Component, EventId, StateId};

/// Something whose state a factor tells. Each has a position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    Component(usize),
    Specification(usize),
    Supervisor(usize),
    /// What a monitor makes of the run so far. Its states are the values of `Class`.
    Monitor(usize),
    /// Whether the run so far has no controllable event.
    Forced,
    /// The shape of the adversary's estimate.
    Shape,
}

/// One level of a system.
#[derive(Clone)]
pub(super) struct Factor {
    /// Orders are searched from that of the names, so that the order of the files has no effect.
    pub name: String,
    pub automaton: Arc<Automaton>,
    /// For each part and each state of this factor, the states that the part may be in.
    pub parts: Vec<(Part, Rows<StateId, StateId>)>,
    /// The state that [`Self::completed`] has added.
    pub refusal: Option<StateId>,
}

/// The result of a subset construction.
pub(super) struct Subsets {
    pub factor: Factor,
    /// For each of its states, those of the original.
    pub members: Vec<Vec<StateId>>,
}

impl Factor {
    pub fn new(name: &str, part: Part, automaton: Arc<Automaton>) -> Self {
        let states = automaton.states().map(|state| [state]).collect();
        Self { name: name.into(), automaton, parts: vec![(part, states)], refusal: None }
    }

    pub fn size(&self) -> usize {
        self.automaton.states().len()
    }

    pub fn states_of(&self, part: Part) -> Option<&Rows<StateId, StateId>> {
        self.parts.iter().find_map(|(own, states)| (*own == part).then_some(states))
    }

    /// A factor whose states each stand for some of this one's.
    pub fn derive<Members>(&self, automaton: Automaton, members: impl Fn(StateId) -> Members) -> Self
    where
        Members: IntoIterator<Item = StateId>,
    {
        Self {
            name: self.name.clone(),
            parts: self.parts_through(&automaton, members),
            automaton: Arc::new(automaton),
            refusal: None,
        }
    }

    fn parts_through<Members: IntoIterator<Item = StateId>>(
        &self,
        automaton: &Automaton,
        members: impl Fn(StateId) -> Members,
    ) -> Vec<(Part, Rows<StateId, StateId>)> {
        let carry_over = |(part, states): &(Part, Rows<StateId, StateId>)| {
            let row = |state| {
                let mut row: Vec<_> =
                    members(state).into_iter().flat_map(|own| &states[own]).copied().collect();
                row.sort_unstable();
                row.dedup();
                row
            };
            (*part, automaton.states().map(row).collect())
        };
        self.parts.iter().map(carry_over).collect()
    }

    /// The parallel composition. Of no factors it is one state without events.
    pub fn product(factors: &[Self], meter: &Meter) -> Result<Self> {
        if let [only] = factors {
            return Ok(only.clone());
        }
        let members = factors.iter().map(|factor| (factor.name.clone(), Arc::clone(&factor.automaton)));
        let product = Network::of_shared(members).product(meter)?;
        let parts = factors.iter().enumerate().flat_map(|(position, factor)| {
            factor.parts_through(&product.automaton, |state| [product.local_state(state, position)])
        });
        Ok(Self {
            name: factors.iter().map(|factor| factor.name.clone()).min().unwrap_or_default(),
            parts: parts.collect(),
            automaton: Arc::clone(&product.automaton),
            refusal: None,
        })
    }

    /// The same, but each event that it would refuse leads to a new state, which is never left. Then
    /// what it forbids is a set of states, and it never keeps another factor from moving.
    pub fn completed(&self) -> Self {
        let original = &*self.automaton;
        let mut builder = Builder::with_alphabet_of(original);
        for state in original.states() {
            builder.fresh_state(&original.state_name(state));
            builder.set_initial(state, original.is_initial(state));
            builder.set_marked(state, original.is_marked(state));
        }
        let mut refusal = None;
        for state in original.states() {
            original
                .transitions_from(state)
                .for_each(|found| _ = builder.transition(state, found.event, found.target));
            let is_allowed = possible_events(original, state);
            for event in original.events().filter(|event| !is_allowed[event.index()]) {
                let refusal = *refusal.get_or_insert_with(|| builder.fresh_state("refused"));
                builder.transition(state, Some(event), refusal);
            }
        }
        let Some(end) = refusal else { return self.clone() };
        original.events().for_each(|event| _ = builder.transition(end, Some(event), end));
        Self { refusal, ..self.derive(builder.build(), |state| (state != end).then_some(state)) }
    }

    pub fn determinized(&self, meter: &Meter) -> Result<Subsets> {
        Ok(self.observer(Some, usize::MAX, meter)?.expect("there is no bound to exceed"))
    }

    /// The observer for one who has each event `seen_as` another or not at all, unless it has more than `most` states.
    pub fn observer<'a>(
        &'a self,
        seen_as: impl Fn(&'a str) -> Option<&'a str>,
        most: usize,
        meter: &Meter,
    ) -> Result<Option<Subsets>> {
        let original = &*self.automaton;
        let mut names = original.events().map(|event| original.event(event).name.as_str());
        if original.is_deterministic() && names.all(|name| seen_as(name) == Some(name)) {
            return Ok(Some(Subsets {
                factor: self.clone(),
                members: original.states().map(|state| vec![state]).collect(),
            }));
        }
        let projected = projection(original, seen_as);
        let (mut dfa, mut subsets) = (Dfa::new(&projected, meter), Numbering::<_, StateId>::default());
        dfa.initial().into_iter().for_each(|initial| _ = subsets.number(initial));
        let (mut members, mut moves) = (Vec::<Vec<StateId>>::new(), Vec::new());
        while let Some(&subset) = subsets.get(members.len()) {
            let source = StateId::new(members.len());
            members.push(dfa.members(subset).collect());
            meter.work(members[source.index()].len())?;
            moves.extend(
                dfa.moves(subset).into_iter().map(|(event, target)| (source, event, subsets.number(target))),
            );
            if subsets.len() > most {
                return Ok(None);
            }
        }
        let mut builder = Builder::with_alphabet_of(&projected);
        for (state, members) in StateId::range(0..members.len()).zip(&members) {
            builder.unnamed_state();
            builder.set_initial(state, state == StateId::FIRST);
            builder.set_marked(state, members.iter().any(|&member| original.is_marked(member)));
        }
        moves
            .into_iter()
            .for_each(|(source, event, target)| _ = builder.transition(source, Some(event), target));
        let factor =
            self.derive(builder.build_named(StateNames::numbers()), |state| members[state.index()].clone());
        Ok(Some(Subsets { factor, members }))
    }
}

/// For each event, whether `automaton` can do it in `state`, after any number of ε-moves.
fn possible_events(automaton: &Automaton, state: StateId) -> Vec<bool> {
    let (mut is_possible, mut search) = (vec![false; automaton.events().len()], BreadthFirst::new([state]));
    while let Some(source) = search.next() {
        for found in automaton.transitions_from(source) {
            match found.event {
                Some(event) => is_possible[event.index()] = true,
                None => search.reach((), found.target),
            }
        }
    }
    is_possible
}

/// `automaton` with each event replaced by the one that it is `seen_as`, or by ε.
fn projection<'a>(automaton: &'a Automaton, seen_as: impl Fn(&'a str) -> Option<&'a str>) -> Automaton {
    let mut builder = Builder::new();
    let copy = |event| seen_as(&automaton.event(event).name).map(|name| builder.event(name));
    let events: Vec<Option<EventId>> = automaton.events().map(copy).collect();
    builder.add_unnamed_states(automaton.states().len(), automaton.transitions().len());
    automaton.initial_states().for_each(|state| builder.set_initial(state, true));
    for found in automaton.transitions() {
        builder.transition(found.source, found.event.and_then(|event| events[event.index()]), found.target);
    }
    builder.build_named(StateNames::numbers())
}

impl Problem {
    pub(super) fn plant_factors(&self) -> Vec<Factor> {
        let factor = |(position, name): (usize, &String)| {
            Factor::new(
                name,
                Part::Component(position),
                Arc::clone(self.network().shared_component(position)),
            )
        };
        self.network().names().iter().enumerate().map(factor).collect()
    }

    /// A specification is about strings, so each is made deterministic. It holds nothing back, and
    /// goes to its refusal state instead.
    pub(super) fn specification_factors(&self, meter: &Meter) -> Result<Vec<Factor>> {
        let factor = |(position, Component { automaton, .. }): (usize, &Component)| {
            let factor =
                Factor::new(automaton.name(), Part::Specification(position), Arc::new(automaton.clone()));
            Ok(factor.determinized(meter)?.factor.completed())
        };
        self.specifications.iter().enumerate().map(factor).collect()
    }
}
