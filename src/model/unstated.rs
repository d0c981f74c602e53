//! The flags that a file says nothing about. Such a flag is true, unless another component says that it is false.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::{Automaton, Event, EventId};

/// Which flags of an event only have a default, or a guess.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Unstated {
    pub controllable: bool,
    pub observable: bool,
}

impl Automaton {
    pub(crate) fn unstated_flags(&self, event: EventId) -> Unstated {
        self.unstated.get(event.index()).copied().unwrap_or_default()
    }
}

/// Makes an event uncontrollable, or unobservable, in those `automata` that do not say, if one of them says so.
pub(crate) fn share_stated_flags<'a>(automata: impl Iterator<Item = &'a mut Automaton>) {
    let mut automata: Vec<_> = automata.collect();
    if automata.len() < 2 {
        return;
    }
    share(&mut automata, |event| event.controllable, |flags| flags.controllable, Automaton::set_controllable);
    share(&mut automata, |event| event.observable, |flags| flags.observable, Automaton::set_observable);
}

fn share(
    automata: &mut [&mut Automaton],
    flag: fn(&Event) -> bool,
    is_unstated: fn(Unstated) -> bool,
    set: fn(&mut Automaton, EventId, bool),
) {
    let mut stated_false = HashSet::new();
    for automaton in automata.iter() {
        let stated = automaton.events().filter(|&event| !is_unstated(automaton.unstated_flags(event)));
        let events = stated.map(|event| automaton.event(event));
        stated_false.extend(events.filter(|event| !flag(event)).map(|event| event.name.clone()));
    }
    for automaton in automata {
        for event in automaton.events() {
            if is_unstated(automaton.unstated_flags(event))
                && stated_false.contains(&automaton.event(event).name)
            {
                set(automaton, event, false);
            }
        }
    }
}
