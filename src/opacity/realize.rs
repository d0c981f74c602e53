//! Builds the automaton of a table, with states named `q/{a,b,c}`.

use std::sync::Arc;

use super::engine::{EPSILON, EventSet, Table, Tally};
use crate::limits::{Limit, LimitReached, Meter};
use crate::model::names::StateNames;
use crate::{Automaton, Builder, StateId};

/// How large a result is. Its automaton has exactly these states and transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Its states.
    pub states: usize,
    /// Its transitions.
    pub transitions: usize,
    /// The adversary's different estimates among its states.
    pub estimates: usize,
}

/// A table over the events of a plant, counted.
pub(super) struct Blueprint<'a> {
    pub model: &'a Automaton,
    pub table: Arc<dyn Table>,
    pub tally: Tally,
    /// The plant's events that the automaton has.
    pub alphabet: EventSet,
    /// Events that are a self-loop at every state, and not in the table.
    pub loops: EventSet,
}

impl<'a> Blueprint<'a> {
    /// With the whole alphabet and no self-loops.
    pub fn new(model: &'a Automaton, table: Arc<dyn Table>, meter: &Meter) -> Result<Self, LimitReached> {
        let (alphabet, loops) = (EventSet::of(model, |_| true), EventSet::of(model, |_| false));
        Ok(Self { model, tally: table.tally(meter)?, table, alphabet, loops })
    }

    pub fn size(&self) -> Size {
        let Tally { states, transitions, estimates, .. } = self.tally;
        Size { states, transitions: transitions + states * self.loops.iter().count(), estimates }
    }

    pub fn automaton(&self, meter: &Meter) -> Result<Automaton, LimitReached> {
        let builder = self.builder(meter)?;
        Ok(builder.build_named(self.names()))
    }

    /// The graph without its names.
    pub fn builder(&self, meter: &Meter) -> Result<Builder, LimitReached> {
        let Size { states, transitions, .. } = self.size();
        if states.max(transitions) >= u32::MAX as usize {
            return Err(meter.reached(Limit::Memory));
        }
        meter.make_room(16 * states as u64 + 20 * transitions as u64)?;
        let mut builder = Builder::new();
        let copy = |event: crate::EventId| {
            self.alphabet.contains(event.0).then(|| builder.copy_event(self.model.event(event)))
        };
        let events: Vec<_> = self.model.events().map(copy).collect();
        let loops: Vec<_> = self.loops.iter().map(|event| events[event as usize]).collect();

        builder.add_unnamed_states(states, transitions);
        self.table.initial().into_iter().for_each(|state| builder.set_initial(StateId(state), true));
        let mut choices = Vec::new();
        for source in (0..states as u32).map(StateId) {
            builder.set_marked(source, self.table.is_marked(source.0));
            self.table.choices(source.0, &mut choices);
            meter.work(choices.len())?;
            for (event, target) in choices.iter().filter_map(|choice| Some((choice.event, choice.target?))) {
                builder.transition(
                    source,
                    if event == EPSILON { None } else { events[event as usize] },
                    StateId(target),
                );
            }
            loops.iter().for_each(|&event| _ = builder.transition(source, event, source));
        }
        Ok(builder)
    }

    fn names(&self) -> StateNames {
        let (table, plant_names) = (Arc::clone(&self.table), self.model.state_names().clone());
        let names = StateNames::spelt(move |state, out| {
            let (plant_states, estimate) = table.knowledge(state);
            match plant_states {
                [] => {}
                [only] => plant_names.append(*only, out),
                several => spell_set(several, &plant_names, out),
            }
            if !plant_states.is_empty() {
                out.push('/');
            }
            spell_set(&estimate, &plant_names, out);
        });
        let unambiguous = self.table.has_distinct_knowledge()
            && self.model.states().all(|state| delimits_itself(&self.model.state_name(state)));
        if unambiguous { names } else { names.made_distinct(self.tally.states as u32) }
    }
}

fn spell_set(states: &[u32], names: &StateNames, out: &mut String) {
    out.push('{');
    for (position, &state) in states.iter().enumerate() {
        if position > 0 {
            out.push(',');
        }
        names.append(state, out);
    }
    out.push('}');
}

/// Whether a list of such names can be read in one way only, unlike `1,2` beside `1` and `2`.
fn delimits_itself(name: &str) -> bool {
    let depth = name.bytes().try_fold(0usize, |depth, byte| match byte {
        b'(' | b'[' | b'{' => Some(depth + 1),
        b')' | b']' | b'}' => depth.checked_sub(1),
        b',' if depth == 0 => None,
        _ => Some(depth),
    });
    depth == Some(0)
}
