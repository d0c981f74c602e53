//! From the states of a system to those of the plant, which is all that a report speaks of.

use super::Result;
use super::diagram::{Algebra, Relations, Set, Space, Tuple};
use super::factor::{Factor, Part};
use super::path::Path;
use super::system::{Sets, System};
use crate::StateId;
use crate::model::{Excerpt, Remainder};
use crate::opacity::Run;
use crate::support::{Count, Numbering};

/// A set is listed whole if that takes no more than this many states of components.
const ROOM_FOR_LIST: usize = 1 << 18;
/// How many states of a larger set are listed.
const SAMPLES: usize = 10;

/// The levels of a system, with all that is not the plant's left out of their states.
pub(super) struct PlantView {
    space: Space,
    /// By level and state, the states of the system's factor that it stands for.
    meanings: Vec<Vec<Vec<StateId>>>,
}

impl PlantView {
    fn of(system: &System) -> Self {
        let classes = |factor: &Factor| {
            let (mut tuples, mut classes) = (Numbering::<Vec<_>>::default(), Vec::new());
            for state in factor.automaton.states() {
                let class = tuples.number(components_at(factor, state).collect()) as usize;
                classes.resize(tuples.len(), Vec::new());
                classes[class].push(state);
            }
            classes
        };
        let meanings: Vec<_> = system.factors.iter().map(classes).collect();
        Self {
            space: Space::new(
                system.space.store(),
                meanings.iter().map(Vec::len).collect(),
                Relations::new(),
            ),
            meanings,
        }
    }

    /// One of the system's states that `state` stands for.
    fn representative(&self, level: usize, state: StateId) -> StateId {
        self.meanings[level][state.index()][0]
    }
}

/// The components of `factor`, each with the state that it is in. The factor must be sure of them.
fn components_at(factor: &Factor, state: StateId) -> impl Iterator<Item = (usize, StateId)> {
    factor.parts.iter().filter_map(move |(part, states)| match part {
        Part::Component(component) => Some((*component, states[state][0])),
        _ => None,
    })
}

impl System {
    /// The state of each component, in the network's order.
    pub fn plant_state(&self, tuple: impl IntoIterator<Item = StateId>) -> Tuple {
        let mut states: Vec<_> =
            self.factors.iter().zip(tuple).flat_map(|(factor, state)| components_at(factor, state)).collect();
        states.sort_unstable();
        states.into_iter().map(|(_, state)| state).collect()
    }

    /// `path` without the ε-moves of factors that are not the plant's.
    pub fn plant_run(&self, path: &Path, excerpt: &mut Excerpt) -> Run {
        let mut state = |tuple: &Tuple| excerpt.state(self.plant_state(tuple.iter().copied()));
        let start = state(&path.start);
        let mut run = Run::along(start, path.steps.iter().map(|(event, tuple)| (*event, state(tuple))));
        run.transitions.retain(|found| found.event.is_some() || found.source != found.target);
        run
    }
}

impl Sets<'_> {
    /// The plant's states in `set`, in order, if there are up to `most`.
    pub fn plant_states(&self, set: &Set, most: usize) -> Result<Vec<Tuple>> {
        let (view, algebra, set) = self.in_plant_view(set)?;
        let plant_state = |tuple: Tuple| {
            self.system.plant_state(
                tuple.into_iter().enumerate().map(|(level, state)| view.representative(level, state)),
            )
        };
        let mut states: Vec<Tuple> = algebra.tuples(&set, most)?.into_iter().map(plant_state).collect();
        states.sort_unstable();
        Ok(states)
    }

    /// The plant's states in `set`, or a few of them and one [`Remainder`] for all the others.
    pub fn describe(&self, set: &Set, excerpt: &mut Excerpt) -> Result<Vec<StateId>> {
        let (view, algebra, projected) = self.in_plant_view(set)?;
        let size = algebra.count(&projected)?;
        let components = excerpt.network().len();
        let is_small = !excerpt.abridges || size.is_at_most((ROOM_FOR_LIST / components).max(SAMPLES));
        let listed = self.plant_states(set, if is_small { usize::MAX } else { SAMPLES })?;
        let mut states: Vec<StateId> = listed.into_iter().map(|tuple| excerpt.state(tuple)).collect();
        if !is_small {
            let mut projections = vec![Vec::new(); components];
            for (level, states) in algebra.projections(&projected)?.into_iter().enumerate() {
                let factor = &self.system.factors[level];
                let positions = states
                    .into_iter()
                    .flat_map(|state| components_at(factor, view.representative(level, state)));
                positions.for_each(|(component, state)| projections[component].push(state));
            }
            for states in &mut projections {
                states.sort_unstable();
                states.dedup();
            }
            states.push(excerpt.remainder(Remainder { size: size.less(&Count::from(SAMPLES)), projections }));
        }
        Ok(states)
    }

    fn in_plant_view(&self, set: &Set) -> Result<(&PlantView, Algebra<'_>, Set)> {
        let view = self.system.plant_view.get_or_init(|| PlantView::of(self.system));
        let algebra = Algebra::new(&view.space, self.meter);
        let projected = algebra.translate(set, &self.system.space, &view.meanings)?;
        Ok((view, algebra, projected))
    }
}
