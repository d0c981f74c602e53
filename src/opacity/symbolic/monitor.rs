//! Each notion as current-state opacity, by a monitor that remembers what the notion needs.
//!
//! A monitor follows the states of the components that its secret mentions, so it and they become one
//! factor. The other components stay apart.

use super::diagram::{Levels, Set};
use super::factor::{Factor, Part};
use super::system::Sets;
use super::{Adversary, Problem, Result, Secret, StateNotion};
use crate::limits::Meter;
use crate::model::Condition;
use crate::model::names::StateNames;
use crate::opacity::Error;
use crate::opacity::explicit::{Class, EventSet, Plant};
use crate::opacity::flat::lower;
use crate::opacity::reductions::add_secret;
use crate::support::Id;
use crate::{Automaton, Builder, Event, StateId};

/// A current-state secret of a system.
#[derive(Clone)]
pub(super) enum Classes {
    Conditions { secret: Condition, public: Option<Condition> },
    Monitored(Part),
}

/// The same as sets. An estimate reveals it by meeting `secret` and missing `public`.
#[derive(Clone)]
pub(super) struct Secrecy {
    pub secret: Set,
    pub public: Set,
}

impl Classes {
    pub fn sets(&self, sets: &Sets) -> Result<Secrecy> {
        match self {
            Self::Conditions { secret, public } => {
                let secret = sets.satisfying(secret)?;
                let public = public
                    .as_ref()
                    .map_or_else(|| sets.complement(&secret), |public| sets.satisfying(public))?;
                Ok(Secrecy { secret, public })
            }
            &Self::Monitored(part) => {
                let of = |class: Class| sets.where_part(part, |state| state.index() == class as usize);
                Ok(Secrecy { secret: of(Class::Secret)?, public: of(Class::Public)? })
            }
        }
    }
}

impl Secrecy {
    /// The secret states of `estimate` that have no cover in it. If only some levels are `uncertain`, it stands for
    /// many estimates: one for each state of the others.
    pub fn exposed(&self, estimate: &Set, uncertain: Option<&Levels>, sets: &Sets) -> Result<Set> {
        let cover = sets.intersection(estimate, &self.public)?;
        match uncertain {
            None if !cover.is_empty() => Ok(sets.empty()),
            None => sets.intersection(estimate, &self.secret),
            Some(levels) => {
                sets.difference(&sets.intersection(estimate, &self.secret)?, &sets.forget(&cover, levels)?)
            }
        }
    }
}

/// Adds the monitor of `secret` to `factors`, if it needs one. Gives one current-state secret, or for
/// weak k-step opacity one for each moment, from the latest back.
pub(super) fn add_monitor(
    factors: &mut Vec<Factor>,
    secret: &Secret,
    adversary: &Adversary,
    problem: &Problem,
    meter: &Meter,
) -> Result<Vec<Classes>, Error> {
    let alphabet = problem.alphabet();
    // The components that the monitor follows, and the events that move it even where they move none of those.
    let (mut mentioned, mut followed) = (Vec::new(), Vec::new());
    match secret {
        Secret::States { notion, secret, public } => {
            let condition = |set| problem.plant.condition(set).into_owned();
            let (secret, public) = (condition(secret), public.as_ref().map(condition));
            match notion {
                StateNotion::CurrentState => return Ok(vec![Classes::Conditions { secret, public }]),
                StateNotion::InitialState | StateNotion::StrongInfiniteStep => {}
                StateNotion::KStep(_) | StateNotion::StrongKStep(_) => {
                    followed.extend(alphabet.events().filter(|&event| adversary.sees(Some(event))));
                }
                StateNotion::InfiniteStep => return Err(unsupported("weak infinite-step")),
            }
            mentioned.extend(public.iter().chain([&secret]).flat_map(Condition::components));
        }
        Secret::Language { .. } => followed.extend(alphabet.events()),
        Secret::Pairs { .. } => return Err(unsupported("initial-final")),
    }
    let parts = factors.iter().flat_map(|factor| &factor.parts);
    let earlier_monitors = parts.filter(|(part, _)| matches!(part, Part::Monitor(_))).count();
    let is_mentioned =
        |factor: &mut Factor| mentioned.iter().any(|&at| factor.states_of(Part::Component(at)).is_some());
    let group = Factor::product(&factors.extract_if(.., is_mentioned).collect::<Vec<_>>(), meter)?;

    let followed: Vec<Event> = followed.into_iter().map(|event| alphabet.event(event).clone()).collect();
    let model = group.automaton.with_self_loops(&followed, meter)?;
    // A monitor counts steps, and for that it does not matter which of them look alike.
    let steps = EventSet::of(&model, |event| adversary.sees(alphabet.find_event(&model.event(event).name)));
    let secret = lower(secret, |set| Ok::<_, Error>(states_of(&group, &problem.plant.condition(set))))?;
    let plant = add_secret(Plant::compile(&model), &model, &secret, 0, &(&steps).into(), meter)?;

    let mut monitored = group.derive(automaton_of(&plant, &model), |state| [plant.origin(state.cast())]);
    let mut classes = Vec::new();
    for (number, secrecy) in (earlier_monitors..).zip(&plant.secrets) {
        let states = secrecy.classes.iter().map(|&class| [StateId::new(class as usize)]).collect();
        monitored.parts.push((Part::Monitor(number), states));
        classes.push(Classes::Monitored(Part::Monitor(number)));
    }
    factors.push(monitored);
    Ok(classes)
}

fn unsupported(notion: &str) -> Error {
    Error::Unsupported(format!("the symbolic engine has no monitor for {notion} opacity"))
}

/// The states in which `condition` holds, of a `group` that has all the components that it mentions.
fn states_of(group: &Factor, condition: &Condition) -> Vec<StateId> {
    let local_state = |state: StateId, component| {
        group.states_of(Part::Component(component)).expect("the group has each mentioned component")[state][0]
    };
    let holds = |&state: &StateId| condition.holds(&|component| local_state(state, component));
    group.automaton.states().filter(holds).collect()
}

fn automaton_of(plant: &Plant, model: &Automaton) -> Automaton {
    let mut builder = Builder::with_alphabet_of(model);
    builder.add_unnamed_states(plant.states().len(), plant.moves.items().len());
    plant.initial.iter().for_each(|state| builder.set_initial(state.cast(), true));
    for (state, row) in plant.moves.iter() {
        builder.set_marked(state.cast(), plant.marked[state]);
        row.iter()
            .for_each(|found| _ = builder.transition(state.cast(), found.event.event(), found.target.cast()));
    }
    builder.build_named(StateNames::numbers())
}
