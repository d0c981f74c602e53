//! What an automaton means, apart from the order of its parts. The fuzz targets use this too.

use std::collections::{BTreeMap, BTreeSet};

use subobserver::Automaton;

#[derive(Clone, Debug, PartialEq)]
pub struct Structure {
    /// Whether each is initial, and whether it is marked.
    pub states: BTreeMap<String, (bool, bool)>,
    /// Whether each is controllable, and whether it is observable.
    pub events: BTreeMap<String, (bool, bool)>,
    pub transitions: BTreeSet<(String, Option<String>, String)>,
}

impl Structure {
    pub fn of(automaton: &Automaton) -> Self {
        let state = |id| automaton.state_name(id).into_owned();
        let states =
            automaton.states().map(|id| (state(id), (automaton.is_initial(id), automaton.is_marked(id))));
        let events = automaton.events().map(|id| automaton.event(id));
        let transitions = automaton
            .transitions()
            .map(|t| (state(t.source), t.event.map(|id| automaton.event(id).name.clone()), state(t.target)));
        Self {
            states: states.collect(),
            events: events
                .map(|event| (event.name.clone(), (event.controllable, event.observable)))
                .collect(),
            transitions: transitions.collect(),
        }
    }
}
