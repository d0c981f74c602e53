//! Each property read directly from its definition, over a list of runs.

use std::collections::{BTreeMap, BTreeSet};

use subobserver::opacity::{Adversary, Problem, Secret, SecretStates};
use subobserver::{Automaton, EventId, StateId};

/// Its first state, and each event with the state after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run(pub StateId, pub Vec<(Option<EventId>, StateId)>);

impl Run {
    pub fn end(&self) -> StateId {
        self.1.last().map_or(self.0, |step| step.1)
    }

    /// Its events, without those in `missed`.
    pub fn seen_without(&self, missed: &[EventId]) -> Vec<EventId> {
        self.1.iter().filter_map(|step| step.0).filter(|event| !missed.contains(event)).collect()
    }

    /// What `adversary` sees of it, with the first event of each mask for all of them.
    pub fn seen_by(&self, adversary: &Adversary) -> Vec<EventId> {
        let first_alike = |event| {
            let mask = adversary.masks.iter().find(|mask| mask.events.contains(&event));
            let alike = mask.into_iter().flat_map(|mask| &mask.events);
            alike.copied().filter(|other| !adversary.hidden.contains(other)).min().unwrap_or(event)
        };
        self.seen_without(&adversary.hidden).into_iter().map(first_alike).collect()
    }

    /// Each state that it passes, with the number of visible events that come after it.
    pub fn history(&self, hidden: &[EventId]) -> Vec<(usize, StateId)> {
        let ago = |position: usize| Run(self.0, self.1[position..].to_vec()).seen_without(hidden).len();
        let states = std::iter::once(self.0).chain(self.1.iter().map(|step| step.1));
        states.enumerate().map(|(position, state)| (ago(position), state)).collect()
    }
}

/// All runs that pass `keep`, as do their prefixes, or `None` if there are more than `most`.
pub fn runs(plant: &Automaton, most: usize, keep: impl Fn(&Run) -> bool) -> Option<Vec<Run>> {
    let mut runs: Vec<Run> = plant.initial_states().map(|state| Run(state, Vec::new())).collect();
    let mut next = 0;
    while let Some(run) = runs.get(next).cloned() {
        let longer = plant
            .transitions_from(run.end())
            .map(|found| Run(run.0, [&run.1[..], &[(found.event, found.target)]].concat()));
        runs.extend(longer.filter(&keep));
        next += 1;
        if runs.len() > most {
            return None;
        }
    }
    Some(runs)
}

/// Where the deterministic `automaton`, which has the plant's alphabet, is after the events of `run`.
pub fn follow(automaton: &Automaton, run: &Run) -> Option<StateId> {
    run.seen_without(&[]).into_iter().try_fold(automaton.initial_states().next()?, |state, event| {
        automaton.transitions_from(state).find(|found| found.event == Some(event)).map(|found| found.target)
    })
}

fn marks(automaton: &Automaton, run: &Run) -> bool {
    follow(automaton, run).is_some_and(|state| automaton.is_marked(state))
}

fn is_public(states: &SecretStates, state: StateId) -> bool {
    states.public.as_ref().map_or(!states.secret.contains(&state), |public| public.contains(&state))
}

/// Whether `run` is secret, and whether it gives cover. The weak step notions ask about the moment `ago`.
pub fn standing(secret: &Secret, run: &Run, hidden: &[EventId], ago: usize) -> (bool, bool) {
    let of_state = |states: &SecretStates, state| (states.secret.contains(&state), is_public(states, state));
    let passed = |when: &dyn Fn(usize) -> bool| -> Vec<StateId> {
        run.history(hidden).into_iter().filter(|&(ago, _)| when(ago)).map(|(_, state)| state).collect()
    };
    let strong = |states: &SecretStates, passed: Vec<StateId>| {
        (
            passed.iter().any(|state| states.secret.contains(state)),
            passed.iter().all(|&state| is_public(states, state)),
        )
    };
    match secret {
        Secret::CurrentState(states) => of_state(states, run.end()),
        Secret::InitialState(states) => of_state(states, run.0),
        Secret::InitialFinal { secret, public } => {
            let pair = (run.0, run.end());
            (
                secret.contains(&pair),
                public.as_ref().map_or(!secret.contains(&pair), |public| public.contains(&pair)),
            )
        }
        Secret::Language { secret, public } => {
            (marks(secret, run), public.as_ref().map_or(!marks(secret, run), |public| marks(public, run)))
        }
        Secret::KStep(states, _) | Secret::InfiniteStep(states) => {
            let then = passed(&|when| when == ago);
            (
                then.iter().any(|state| states.secret.contains(state)),
                then.iter().any(|&state| is_public(states, state)),
            )
        }
        Secret::StrongKStep(states, k) => strong(states, passed(&|when| when <= *k as usize)),
        Secret::StrongInfiniteStep(states) => strong(states, passed(&|_| true)),
        _ => unreachable!(),
    }
}

/// The observations that reveal `secret`, when `actual` are the runs that can happen and `uncontrolled` all.
pub fn leaks(
    adversary: &Adversary,
    secret: &Secret,
    actual: &[Run],
    uncontrolled: &[Run],
) -> BTreeSet<Vec<EventId>> {
    exposed(adversary, secret, actual, uncontrolled).iter().map(|run| run.seen_by(adversary)).collect()
}

/// The secret runs behind those observations.
pub fn exposed<'a>(
    adversary: &Adversary,
    secret: &Secret,
    actual: &'a [Run],
    uncontrolled: &[Run],
) -> Vec<&'a Run> {
    let hidden = &adversary.hidden;
    let mut believed: BTreeMap<_, Vec<&Run>> = BTreeMap::new();
    for run in if adversary.aware { actual } else { uncontrolled } {
        believed.entry(run.seen_by(adversary)).or_default().push(run);
    }
    let is_exposed = |run: &&Run| {
        let observation = run.seen_by(adversary);
        let furthest = match secret {
            Secret::KStep(_, k) => observation.len().min(*k as usize),
            Secret::InfiniteStep(_) => observation.len(),
            _ => 0,
        };
        (0..=furthest).any(|ago| {
            standing(secret, run, hidden, ago).0
                && !believed[&observation].iter().any(|other| standing(secret, other, hidden, ago).1)
        })
    };
    actual.iter().filter(is_exposed).collect()
}

/// The runs of `actual`, a part of all the runs of an acyclic plant, that are at fault in each way.
pub struct Faults<'a> {
    pub exposed: Vec<&'a Run>,
    pub unspecified: Vec<&'a Run>,
    pub forbidden: Vec<&'a Run>,
    pub blocking: Vec<&'a Run>,
}

impl<'a> Faults<'a> {
    pub fn of(problem: &Problem, actual: &'a [Run], uncontrolled: &[Run]) -> Self {
        let is_marked = |run: &Run| {
            problem.plant.is_marked(run.end()) && problem.specifications.iter().all(|model| marks(model, run))
        };
        let can_finish = |run: &Run| {
            actual.iter().any(|other| other.0 == run.0 && other.1.starts_with(&run.1) && is_marked(other))
        };
        let those = |test: &dyn Fn(&Run) -> bool| actual.iter().filter(|run| test(run)).collect();
        let exposed_to = |adversary: &Adversary| -> Vec<_> {
            adversary
                .secrets
                .iter()
                .flat_map(|secret| exposed(adversary, secret, actual, uncontrolled))
                .collect()
        };
        Self {
            exposed: problem.adversaries.iter().flat_map(exposed_to).collect(),
            unspecified: those(&|run| {
                problem.specifications.iter().any(|model| follow(model, run).is_none())
            }),
            forbidden: those(&|run| problem.forbidden.contains(&run.end())),
            blocking: those(&|run| problem.nonblocking && !can_finish(run)),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &'a Run> {
        [&self.exposed, &self.unspecified, &self.forbidden, &self.blocking].into_iter().flatten().copied()
    }
}

/// Whether `actual`, a part of all the runs of an acyclic plant, meets all that `problem` asks for.
pub fn is_safe(problem: &Problem, actual: &[Run], uncontrolled: &[Run]) -> bool {
    Faults::of(problem, actual, uncontrolled).all().next().is_none()
}

/// The behaviour of every supervisor, safe or not, or `None` if there are more than `2^most_decisions`.
pub fn all_behaviours(problem: &Problem, runs: &[Run], most_decisions: usize) -> Option<BTreeSet<Vec<Run>>> {
    // A decision is on one controllable event, after one observation of the supervisor's.
    let decisions_along = |run: &Run| -> Vec<(Vec<EventId>, EventId)> {
        let controllable = run.1.iter().enumerate().filter_map(|(position, step)| Some((position, step.0?)));
        let controllable = controllable.filter(|&(_, event)| problem.plant.event(event).controllable);
        controllable
            .map(|(position, event)| {
                (Run(run.0, run.1[..position].to_vec()).seen_without(&problem.supervisor_blind), event)
            })
            .collect()
    };
    let decisions = Vec::from_iter(runs.iter().flat_map(decisions_along).collect::<BTreeSet<_>>());
    if decisions.len() > most_decisions {
        return None;
    }
    let needs = |run: &Run| {
        decisions_along(run)
            .iter()
            .fold(0u32, |all, decision| all | 1 << decisions.binary_search(decision).unwrap())
    };
    let needs: Vec<u32> = runs.iter().map(needs).collect();
    let allowed = |enabled: u32| needs.iter().map(|needed| needed & !enabled == 0).collect::<Vec<bool>>();
    let distinct: BTreeSet<_> = (0..1 << decisions.len()).map(allowed).collect();
    Some(
        distinct
            .iter()
            .map(|kept| {
                runs.iter().zip(kept).filter(|(_, kept)| **kept).map(|(run, _)| run.clone()).collect()
            })
            .collect(),
    )
}
