//! Realizes a table as an automaton, with states named `q/{a,b,c}`.

use std::sync::Arc;

use crate::limits::{Limit, LimitReached, Meter};
use crate::model::names::StateNames;
use crate::opacity::explicit::{Choice, Counts, EPSILON, EventSet, Label, Table};
use crate::support::{IdVec, parallel};
use crate::{Automaton, Builder, Event, StateId, Transition};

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

/// A table over the events of a plant, with all that is needed to build its automaton.
pub(crate) struct Realization<'a> {
    pub model: &'a Automaton,
    pub table: Arc<dyn Table>,
    pub counts: Counts,
    /// What each label is in the automaton, if that has it.
    pub alphabet: IdVec<Label, Option<Event>>,
    /// Events that are a self-loop at every state, and not in the table.
    pub loops: EventSet,
}

impl<'a> Realization<'a> {
    /// With the whole alphabet and no self-loops.
    pub fn new(model: &'a Automaton, table: Arc<dyn Table>, meter: &Meter) -> Result<Self, LimitReached> {
        let alphabet = model.events().map(|event| Some(model.event(event).clone())).collect();
        let loops = EventSet::of(model, |_| false);
        Ok(Self { model, counts: table.counts(meter)?, table, alphabet, loops })
    }

    pub fn size(&self) -> Size {
        let Counts { states, transitions, estimates, .. } = self.counts;
        Size { states, transitions: transitions + states * self.loops.iter().count(), estimates }
    }

    pub fn automaton(&self, meter: &Meter) -> Result<Automaton, LimitReached> {
        let builder = self.builder(meter)?;
        Ok(builder.build_named(self.names(meter)?))
    }

    /// The same with numbers for names. Telling the other names apart can take far longer than all the rest.
    pub fn numbered_automaton(&self, meter: &Meter) -> Result<Automaton, LimitReached> {
        Ok(self.builder(meter)?.build_named(StateNames::numbers()))
    }

    /// The graph without its names.
    pub fn builder(&self, meter: &Meter) -> Result<Builder, LimitReached> {
        let Size { states, transitions, .. } = self.size();
        if states.max(transitions) >= u32::MAX as usize {
            return Err(meter.reached(Limit::Memory));
        }
        meter.make_room(16 * states as u64 + 20 * transitions as u64)?;
        let mut builder = Builder::new();
        let copy = |event: &Option<Event>| event.as_ref().map(|event| builder.copy_event(event));
        let events: IdVec<Label, _> = self.alphabet.iter().map(copy).collect();
        let loops: Vec<_> = self.loops.iter().map(|event| events[event]).collect();

        builder.add_unnamed_states(states, transitions);
        self.table.initial().into_iter().for_each(|state| builder.set_initial(state, true));
        let table = &self.table;
        let stretch = |states| {
            let (mut marked, mut transitions) = (Vec::new(), Vec::new());
            table.walk(states, &mut |source, is_marked, choices| {
                marked.extend(is_marked.then_some(source));
                for &Choice { event, target } in choices {
                    let event = if event == EPSILON { None } else { events[event] };
                    transitions.extend(target.map(|target| Transition { source, event, target }));
                }
                transitions.extend(loops.iter().map(|&event| Transition { source, event, target: source }));
            });
            [(marked, transitions)]
        };
        parallel::in_order(states, stretch, |(marked, transitions)| {
            marked.into_iter().for_each(|state| builder.set_marked(state, true));
            builder.transitions(&transitions);
            meter.work(transitions.len())
        })?;
        Ok(builder)
    }

    fn names(&self, meter: &Meter) -> Result<StateNames, LimitReached> {
        let (table, plant_names) = (Arc::clone(&self.table), self.model.state_names().clone());
        let names = StateNames::spelt(move |state, out| {
            let (plant_states, estimate) = table.knowledge(StateId(state));
            match plant_states {
                [] => {}
                [only] => plant_names.append(only.0, out),
                several => plant_names.append_set(several, out),
            }
            if !plant_states.is_empty() && !estimate.is_empty() {
                out.push('/');
            }
            if !estimate.is_empty() {
                plant_names.append_set(&estimate, out);
            }
        });
        let unambiguous = self.table.has_distinct_knowledge()
            && self.model.states().all(|state| delimits_itself(&self.model.state_name(state)));
        if unambiguous { Ok(names) } else { names.made_distinct(self.counts.states as u32, meter) }
    }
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
