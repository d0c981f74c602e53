//! The closed loop without a product, for a supervisor that refines the plant.
//!
//! If each state of a supervisor meets just one state of the plant, and has only transitions that this
//! state has, then the supervisor's graph is the closed loop. Synthesized ones mostly are so. That is
//! established here from the two automata, and never taken on trust.

use super::behaviour::{Behaviour, Monitored, Node, Refused};
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::Dfa;
use crate::support::{Id, IdVec};
use crate::{Automaton, StateId};

/// How a supervisor refines the plant. Its states are the nodes of the closed loop.
pub(super) struct Refinement {
    pub initial: Node,
    /// The state of the plant that each state of the supervisor meets.
    pub plant_states: IdVec<Node, StateId>,
    /// In no particular order.
    pub refusals: Vec<Refused>,
}

impl Refinement {
    /// The product of the two, as a graph of its own.
    pub fn into_product<'a>(
        self,
        plant: &Automaton,
        supervisor: &'a Automaton,
        meter: &'a Meter,
    ) -> Monitored<'a> {
        let Self { plant_states, refusals, .. } = self;
        let marked = plant_states.iter().map(|&state| plant.is_marked(state)).collect();
        Monitored {
            behaviour: Behaviour { plant_states, marked, ..Behaviour::of(supervisor) },
            refusals,
            monitor: Dfa::new(supervisor, meter),
            monitor_states: supervisor.states().map(Id::cast).collect(),
        }
    }
}

/// `None` unless `supervisor` refines `plant`, and has its events under the same ids.
pub(super) fn find(
    plant: &Automaton,
    supervisor: &Automaton,
    meter: &Meter,
) -> Result<Option<Refinement>, LimitReached> {
    if !event_names(plant).eq(event_names(supervisor)) {
        return Ok(None);
    }
    const UNMET: StateId = StateId(u32::MAX);
    let initial = |automaton: &Automaton| Vec::from_iter(automaton.initial_states());
    let (&[plant_start], &[start]) = (&initial(plant)[..], &initial(supervisor)[..]) else { return Ok(None) };
    let mut plant_states = IdVec::<Node, _>::from(vec![UNMET; supervisor.states().len()]);
    plant_states[start.cast()] = plant_start;

    // For each event, the last state that was found to allow it, and where it leads from there.
    let mut allowed = vec![(UNMET, UNMET); plant.events().len()];
    let (mut refusals, mut passed_over) = (Vec::new(), Vec::new());
    // The states are taken in their own order, which is kind to the cache. One that is met only after
    // its turn is taken then.
    for turn in supervisor.states() {
        passed_over.extend((plant_states[turn.cast()] != UNMET).then_some(turn));
        while let Some(state) = passed_over.pop() {
            for found in supervisor.transitions_from(state) {
                let Some(event) = found.event else { return Ok(None) };
                if std::mem::replace(&mut allowed[event.index()], (state, found.target)).0 == state {
                    return Ok(None);
                }
            }
            let (moves, mut matched) = (plant.transitions_from(plant_states[state.cast()]), 0);
            meter.work(moves.len())?;
            for found in moves {
                let Some(event) = found.event else { return Ok(None) };
                let (source, target) = allowed[event.index()];
                if source != state {
                    refusals.push(Refused { state: state.cast(), event, target: found.target });
                    continue;
                }
                matched += 1;
                match std::mem::replace(&mut plant_states[target.cast()], found.target) {
                    UNMET => passed_over.extend((target < turn).then_some(target)),
                    met if met != found.target => return Ok(None),
                    _ => {}
                }
            }
            if matched != supervisor.transitions_from(state).len() {
                return Ok(None);
            }
        }
    }
    Ok((!plant_states.contains(&UNMET)).then_some(Refinement {
        initial: start.cast(),
        plant_states,
        refusals,
    }))
}

fn event_names(automaton: &Automaton) -> impl Iterator<Item = &str> {
    automaton.events().map(|event| automaton.event(event).name.as_str())
}
