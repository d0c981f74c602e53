//! A small closed loop, listed state by state and handed to the explicit check.

use hashbrown::HashSet;

use super::SMALL_CLOSED_LOOP;
use super::simulator::{Move, Simulator};
use crate::limits::Meter;
use crate::model::names::StateNames;
use crate::opacity::check::fault::Fault;
use crate::opacity::symbolic::diagram::Tuple;
use crate::opacity::symbolic::{Problem, Result};
use crate::opacity::{Error, FlatProblem, check};
use crate::support::{Id, Numbering};
use crate::{Automaton, Builder, StateId};

/// The work that the list may take, and then the explicit check: a fraction of a second each.
const BUDGET: usize = 1 << 21;

/// All that the explicit check finds wrong, or `None` if the closed loop is too large for it.
pub(super) fn find_faults(simulator: &Simulator, meter: &Meter) -> Result<Option<Vec<Fault>>, Error> {
    let Some((supervisor, visited)) = list(simulator, meter)? else { return Ok(None) };
    let mut problem = Problem::clone(simulator.problem);
    if problem.plant.known_product().is_none() && problem.network().len() > 1 {
        problem.plant.assume_product(problem.network().product_from(|tuple| visited.contains(tuple), meter)?);
    }
    let flat = FlatProblem::of(&problem, meter.limits())?;
    meter.attempt(8 * BUDGET, |meter| check::find_faults(flat.problem(), &supervisor, meter))
}

/// The supervisors as one automaton, and the plant's states that they let it visit.
fn list(simulator: &Simulator, meter: &Meter) -> Result<Option<(Automaton, HashSet<Tuple>)>> {
    let most = SMALL_CLOSED_LOOP.min(BUDGET / simulator.work_per_state());
    let (mut memories, mut pairs) = (Numbering::<Tuple, StateId>::default(), Numbering::<_>::default());
    let (mut transitions, (start, first)) = (Vec::new(), simulator.start());
    let reach = |pairs: &mut Numbering<(Tuple, StateId)>, way: &Move, source: &Tuple, memory| {
        for mut number in 0..way.outcomes().min(most + 1) {
            let digit = |base| {
                let digit = number % base;
                number /= base;
                digit
            };
            pairs.number((way.outcome(source, digit), memory));
        }
    };
    reach(&mut pairs, &start, &first, memories.number(simulator.first_memory()));
    let mut listed = 0;
    while let Some((state, memory)) = pairs.get(listed).cloned() {
        listed += 1;
        meter.work(simulator.work_per_state())?;
        for way in simulator.moves(&state) {
            let Some(after) = simulator.allow(&memories[memory], way.event) else { continue };
            let after = memories.number(after);
            transitions.extend(way.event.map(|event| (memory, event, after)));
            reach(&mut pairs, &way, &state, after);
            if pairs.len() > most {
                return Ok(None);
            }
        }
    }
    transitions.sort_unstable();
    transitions.dedup();
    let mut builder = Builder::with_alphabet_of(simulator.problem.alphabet());
    builder.add_unnamed_states(memories.len(), transitions.len());
    builder.set_initial(StateId::FIRST, true);
    transitions
        .into_iter()
        .for_each(|(source, event, target)| _ = builder.transition(source, Some(event), target));
    let visited = pairs.into_values().into_iter().map(|(state, _)| state).collect();
    Ok((listed <= most).then(|| (builder.build_named(StateNames::numbers()), visited)))
}
