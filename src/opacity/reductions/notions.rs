//! Each notion of opacity as current-state opacity of the plant with a monitor that remembers what
//! the notion needs. Weak infinite-step opacity needs [more](super::infinite_steps), and is only flagged here.

use hashbrown::HashMap;

use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::opacity::explicit::{Class, EventSet, Factors, Move, Plant, Projection, Secrecy, State};
use crate::opacity::{Secret, SecretStates};
use crate::support::IdVec;
use crate::{Automaton, StateId};

/// A plant, and the class of each of its states under one or more new secrets.
type Monitored = (Plant, Vec<Classes>);

type Classes = IdVec<State, Class>;

/// `plant`, which stems from `model`, with `secret` among its secrets.
pub(crate) fn add_secret(
    plant: Plant,
    model: &Automaton,
    secret: &Secret,
    adversary: usize,
    visible: &Projection,
    meter: &Meter,
) -> Result<Plant, LimitReached> {
    let classes = |states| classify(&plant, model, states);
    let (mut plant, secrets) = match secret {
        Secret::CurrentState(states) | Secret::InfiniteStep(states) => {
            let classes = classes(states);
            (plant, vec![classes])
        }
        Secret::InitialState(states) => initial_state(&plant, &classes(states), meter)?,
        Secret::InitialFinal { secret, public } => initial_final(&plant, secret, public.as_deref(), meter)?,
        Secret::Language { secret, public } => language(&plant, model, secret, public.as_deref(), meter)?,
        Secret::KStep(states, k) => weak_steps(&plant, &classes(states), *k, visible, meter)?,
        Secret::StrongKStep(states, k) => {
            strong_steps(&plant, &classes(states), *k, &visible.events(), meter)?
        }
        // If no event counts as a step, the last stretch is the whole run.
        Secret::StrongInfiniteStep(states) => {
            strong_steps(&plant, &classes(states), 0, &EventSet::of(model, |_| false), meter)?
        }
    };
    let is_lasting = matches!(secret, Secret::InfiniteStep(_));
    plant.secrets.extend(secrets.into_iter().map(|classes| Secrecy { adversary, is_lasting, classes }));
    Ok(plant)
}

fn classify(plant: &Plant, model: &Automaton, states: &SecretStates) -> Classes {
    let others = if states.public.is_some() { Class::Neither } else { Class::Public };
    let mut classes = vec![others; model.states().len()];
    states.public.iter().flatten().for_each(|state| classes[state.index()] = Class::Public);
    states.secret.iter().for_each(|state| classes[state.index()] = Class::Secret);
    plant.states().map(|state| classes[plant.origin(state).index()]).collect()
}

fn initial_state(plant: &Plant, classes: &Classes, meter: &Meter) -> Result<Monitored, LimitReached> {
    let (plant, parts) = plant.unfold(|start| Some(classes[start]), |&class, _| Some(class), meter)?;
    Ok((plant, vec![parts.into_iter().map(|(_, class)| class).collect()]))
}

fn initial_final(
    plant: &Plant,
    secret: &[(StateId, StateId)],
    public: Option<&[(StateId, StateId)]>,
    meter: &Meter,
) -> Result<Monitored, LimitReached> {
    let others = if public.is_some() { Class::Neither } else { Class::Public };
    let listed = secret.iter().map(|&pair| (pair, Class::Secret));
    let listed: HashMap<_, _> =
        listed.chain(public.into_iter().flatten().map(|&pair| (pair, Class::Public))).collect();
    let origin = |state| plant.origin(state);
    let (unfolded, parts) = plant.unfold(|start| Some(origin(start)), |&start, _| Some(start), meter)?;
    let classes =
        parts.into_iter().map(|(end, start)| listed.get(&(start, origin(end))).copied().unwrap_or(others));
    Ok((unfolded, vec![classes.collect()]))
}

fn language(
    plant: &Plant,
    model: &Automaton,
    secret: &Automaton,
    public: Option<&Automaton>,
    meter: &Meter,
) -> Result<Monitored, LimitReached> {
    let (plant, parts) = accepted_by(plant, model, secret, meter)?;
    let secret_or = |others, accepted| if accepted { Class::Secret } else { others };
    let Some(public) = public else {
        return Ok((
            plant,
            vec![parts.into_iter().map(|(_, accepted)| secret_or(Class::Public, accepted)).collect()],
        ));
    };
    let (plant, outer) = accepted_by(&plant, model, public, meter)?;
    // A string that is in both languages is its own cover.
    let class = |(inner, covers): (State, bool)| {
        if covers { Class::Public } else { secret_or(Class::Neither, parts[inner].1) }
    };
    Ok((plant, vec![outer.into_iter().map(class).collect()]))
}

/// The product with `language`. Each state comes with its old one, and whether its strings are marked.
fn accepted_by(
    plant: &Plant,
    model: &Automaton,
    language: &Automaton,
    meter: &Meter,
) -> Result<(Plant, Factors<bool>), LimitReached> {
    let events = match_events(model, language);
    let mut reader = Dfa::new(language, meter);
    let start = reader.initial();
    let step = |&state: &Option<DfaState>, found: Move| {
        Some(match found.event.event().map(|event| events[event.index()]) {
            Some(event) => state.zip(event).and_then(|(state, event)| reader.step(state, event)),
            None => state,
        })
    };
    let (plant, parts) = plant.unfold(|_| Some(start), step, meter)?;
    let accepted =
        |(state, read): (State, Option<DfaState>)| (state, read.is_some_and(|read| reader.is_marked(read)));
    Ok((plant, parts.into_iter().map(accepted).collect()))
}

/// One secret for each of the last `k + 1` moments. A moment lasts from one step to the next, and a
/// run that is in a public state at any point of it gives cover for it.
fn weak_steps(
    plant: &Plant,
    classes: &Classes,
    k: u32,
    visible: &Projection,
    meter: &Meter,
) -> Result<Monitored, LimitReached> {
    // The latest moment comes first, and those left out at the end are public.
    let at = |history: &[Class], ago: usize| history.get(ago).copied().unwrap_or(Class::Public);
    let tidy = |mut history: Vec<Class>| {
        history.truncate((k as usize).saturating_add(1));
        while history.pop_if(|class| *class == Class::Public).is_some() {}
        meter.charge(history.len());
        Some(history)
    };
    let step = |history: &Vec<Class>, found: Move| {
        let class = classes[found.target];
        tidy(if visible.contains(found.event) {
            [&[class], history.as_slice()].concat()
        } else {
            [&[class.max(at(history, 0))], history.get(1..).unwrap_or_default()].concat()
        })
    };
    let (plant, parts) = plant.unfold(|start| tidy(vec![classes[start]]), step, meter)?;
    let moments = parts.iter().map(|(_, history)| history.len()).max().unwrap_or(0);
    meter.make_room(moments as u64 * parts.len() as u64)?;
    Ok((plant, (0..moments).map(|ago| parts.iter().map(|(_, history)| at(history, ago)).collect()).collect()))
}

/// A run is secret if it has met a secret state within `k` steps, and public if it has met only public ones.
fn strong_steps(
    plant: &Plant,
    classes: &Classes,
    k: u32,
    steps: &EventSet,
    meter: &Meter,
) -> Result<Monitored, LimitReached> {
    #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
    struct Ages {
        secret: Option<u32>,
        not_public: Option<u32>,
    }
    let enter = |ages: Ages, state: State| {
        Some(match classes[state] {
            Class::Secret => Ages { secret: Some(0), not_public: Some(0) },
            Class::Neither => Ages { not_public: Some(0), ..ages },
            Class::Public => ages,
        })
    };
    let older = |age: Option<u32>| age.filter(|&age| age < k).map(|age| age + 1);
    let step = |&ages: &Ages, found: Move| {
        let aged = Ages { secret: older(ages.secret), not_public: older(ages.not_public) };
        enter(if steps.contains(found.event) { aged } else { ages }, found.target)
    };
    let (plant, parts) = plant.unfold(|start| enter(Ages::default(), start), step, meter)?;
    let class = |(_, ages): (State, Ages)| match ages {
        Ages { secret: Some(_), .. } => Class::Secret,
        Ages { not_public: Some(_), .. } => Class::Neither,
        _ => Class::Public,
    };
    Ok((plant, vec![parts.into_iter().map(class).collect()]))
}
