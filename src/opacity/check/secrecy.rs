//! Opacity by the plain subset construction: follow all runs that match each observation, and see
//! whether a secret one is ever left without cover.

use std::hash::Hash;

use hashbrown::HashSet;

use super::{Behaviour, Edge};
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, match_events};
use crate::numbering::Numbering;
use crate::opacity::{Problem, Secret, SecretStates};
use crate::{Automaton, EventId, StateId};

pub(super) fn keeps_all_secrets(
    problem: &Problem,
    closed_loop: &Behaviour,
    meter: &Meter,
) -> Result<bool, LimitReached> {
    for adversary in &problem.adversaries {
        let uncontrolled = (!adversary.aware).then(|| Behaviour::of(problem.plant));
        let mut visible = vec![true; problem.plant.events().len()];
        adversary.hidden.iter().for_each(|event| visible[event.index()] = false);
        let watcher =
            Watcher { worlds: [closed_loop].into_iter().chain(&uncontrolled).collect(), visible, meter };
        for secret in &adversary.secrets {
            if !watcher.stays_unsure(secret, problem.plant)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The end of a run, with what a notion needs to remember of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Tip<M> {
    world: u8,
    state: u32,
    memory: M,
}

/// Whether a run is secret, and whether it gives cover.
type Standing = (bool, bool);

trait Memory: Copy + Ord + Hash {}
impl<M: Copy + Ord + Hash> Memory for M {}

struct Watcher<'a> {
    /// Secret runs count in the first, and cover in the last. For an aware adversary they are one.
    worlds: Vec<&'a Behaviour>,
    visible: Vec<bool>,
    meter: &'a Meter,
}

impl Watcher<'_> {
    fn stays_unsure(&self, secret: &Secret, plant: &Automaton) -> Result<bool, LimitReached> {
        match secret {
            Secret::CurrentState(states) => self.in_hindsight(&standings(states, plant), 0),
            Secret::KStep(states, k) => self.in_hindsight(&standings(states, plant), *k),
            Secret::InfiniteStep(states) => self.in_hindsight(&standings(states, plant), u32::MAX),
            Secret::StrongKStep(states, k) => self.over_last_steps(&standings(states, plant), Some(*k)),
            Secret::StrongInfiniteStep(states) => self.over_last_steps(&standings(states, plant), None),
            Secret::InitialState(states) => {
                let standings = standings(states, plant);
                self.by_memory(
                    |start| standings[start.index()],
                    |memory, _, _| memory,
                    |_, standing| standing,
                )
            }
            Secret::InitialFinal { secret, public } => {
                let secret: HashSet<_> = secret.iter().collect();
                let public: Option<HashSet<_>> = public.as_ref().map(|public| public.iter().collect());
                let judge = |end, start| {
                    let is_secret = secret.contains(&(start, end));
                    (is_secret, public.as_ref().map_or(!is_secret, |public| public.contains(&(start, end))))
                };
                self.by_memory(|start| start, |memory, _, _| memory, judge)
            }
            Secret::Language { secret, public } => self.of_language(plant, secret, public.as_deref()),
        }
    }

    /// The weak notions: from each estimate, go on for up to `steps`, remembering how things stood then.
    fn in_hindsight(&self, standings: &[Standing], steps: u32) -> Result<bool, LimitReached> {
        let standing_at = |state: StateId| standings[state.index()];
        let Some(estimates) =
            self.search(self.start(|_| ()), u32::MAX, |(), _, _| (), |state, ()| standing_at(state))?
        else {
            return Ok(false);
        };
        if steps == 0 {
            return Ok(true);
        }
        let recall = |tip: Tip<()>| Tip {
            world: tip.world,
            state: tip.state,
            memory: standing_at(self.plant_state(&tip)),
        };
        let moments =
            estimates.into_iter().map(|estimate| estimate.into_iter().map(recall).collect()).collect();
        Ok(self.search(moments, steps, |memory, _, _| memory, |_, standing| standing)?.is_some())
    }

    /// The strong notions: remember for how many more steps a secret state, and a state that is not
    /// public, will count as recent.
    fn over_last_steps(&self, standings: &[Standing], steps: Option<u32>) -> Result<bool, LimitReached> {
        let fresh = u64::from(steps.unwrap_or(0)) + 1;
        let meet = |(secret, private), state: StateId| {
            let (is_secret, is_public) = standings[state.index()];
            (if is_secret { fresh } else { secret }, if is_public { private } else { fresh })
        };
        let advance = |(secret, private): (u64, u64), event, target| {
            let age = u64::from(steps.is_some() && self.sees(event));
            meet((secret.saturating_sub(age), private.saturating_sub(age)), target)
        };
        self.by_memory(
            |start| meet((0, 0), start),
            advance,
            |_, (secret, private)| (secret > 0, private == 0),
        )
    }

    fn of_language(
        &self,
        plant: &Automaton,
        secret: &Automaton,
        public: Option<&Automaton>,
    ) -> Result<bool, LimitReached> {
        let languages = [secret, public.unwrap_or(secret)];
        let events = languages.map(|language| match_events(plant, language));
        let readers = std::cell::RefCell::new(languages.map(Dfa::new));
        let start = readers.borrow_mut().each_mut().map(Dfa::initial);
        let advance = |states: [Option<u32>; 2], event: Option<EventId>, _| match event {
            Some(event) => {
                [0, 1].map(|i| readers.borrow_mut()[i].step(states[i]?, events[i][event.index()]?))
            }
            None => states,
        };
        let judge = |_, states: [Option<u32>; 2]| {
            let [first, second] =
                [0, 1].map(|i| states[i].is_some_and(|state| readers.borrow()[i].is_marked(state)));
            (first, if public.is_some() { second } else { !first })
        };
        self.by_memory(|_| start, advance, judge)
    }

    fn by_memory<M: Memory>(
        &self,
        remember: impl Fn(StateId) -> M,
        advance: impl Fn(M, Option<EventId>, StateId) -> M,
        judge: impl Fn(StateId, M) -> Standing,
    ) -> Result<bool, LimitReached> {
        Ok(self.search(self.start(remember), u32::MAX, advance, judge)?.is_some())
    }

    fn start<M: Memory>(&self, remember: impl Fn(StateId) -> M) -> Vec<Vec<Tip<M>>> {
        let mut tips = Vec::new();
        for (world, behaviour) in (0..).zip(&self.worlds) {
            let tip =
                |&state: &u32| Tip { world, state, memory: remember(behaviour.plant_states[state as usize]) };
            tips.extend(behaviour.initial.iter().map(tip));
        }
        vec![tips]
    }

    /// All estimates up to `steps` from `starts`, or `None` if one of them has a secret run and no cover.
    fn search<M: Memory>(
        &self,
        starts: Vec<Vec<Tip<M>>>,
        steps: u32,
        advance: impl Fn(M, Option<EventId>, StateId) -> M,
        judge: impl Fn(StateId, M) -> Standing,
    ) -> Result<Option<Vec<Vec<Tip<M>>>>, LimitReached> {
        let extend = |tip: Tip<M>, edge: &Edge| {
            let moved = Tip { state: edge.target, ..tip };
            Tip { memory: advance(tip.memory, edge.event, self.plant_state(&moved)), ..moved }
        };
        let mut estimates = Numbering::default();
        starts.into_iter().for_each(|tips| _ = estimates.number(self.with_hidden_steps(tips, extend)));
        let mut depths = vec![0; estimates.len()];
        let mut next = 0;
        while let Some(estimate) = estimates.get(next) {
            self.meter.work(estimate.len())?;
            let standings =
                estimate.iter().map(|tip| (usize::from(tip.world), judge(self.plant_state(tip), tip.memory)));
            if standings.clone().any(|(world, (is_secret, _))| world == 0 && is_secret)
                && !standings.clone().any(|(world, (_, covers))| world == self.worlds.len() - 1 && covers)
            {
                return Ok(None);
            }
            let mut moves = Vec::new();
            let can_happen = estimate.iter().any(|tip| tip.world == 0);
            for &tip in estimate.iter().filter(|_| can_happen && depths[next] < steps) {
                let seen = self.edges(&tip).iter().filter(|edge| self.sees(edge.event));
                moves.extend(seen.map(|edge| (edge.event, extend(tip, edge))));
            }
            moves.sort_unstable();
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                estimates.number(self.with_hidden_steps(group.iter().map(|&(_, tip)| tip).collect(), extend));
            }
            depths.resize(estimates.len(), depths[next].saturating_add(1));
            next += 1;
        }
        Ok(Some(estimates.into_values()))
    }

    fn with_hidden_steps<M: Memory>(
        &self,
        mut tips: Vec<Tip<M>>,
        extend: impl Fn(Tip<M>, &Edge) -> Tip<M>,
    ) -> Vec<Tip<M>> {
        let mut found: HashSet<Tip<M>> = HashSet::new();
        let mut next = 0;
        while let Some(&tip) = tips.get(next) {
            let hidden = self.edges(&tip).iter().filter(|edge| !self.sees(edge.event));
            tips.extend(hidden.map(|edge| extend(tip, edge)).filter(|&tip| found.insert(tip)));
            next += 1;
        }
        tips.sort_unstable();
        tips.dedup();
        tips.shrink_to_fit();
        tips
    }

    fn sees(&self, event: Option<EventId>) -> bool {
        event.is_some_and(|event| self.visible[event.index()])
    }

    fn edges<M>(&self, tip: &Tip<M>) -> &[Edge] {
        &self.worlds[usize::from(tip.world)].edges[tip.state]
    }

    fn plant_state<M>(&self, tip: &Tip<M>) -> StateId {
        self.worlds[usize::from(tip.world)].plant_states[tip.state as usize]
    }
}

fn standings(states: &SecretStates, plant: &Automaton) -> Vec<Standing> {
    let mut standings = vec![(false, states.public.is_none()); plant.states().len()];
    states.public.iter().flatten().for_each(|state| standings[state.index()] = (false, true));
    states.secret.iter().for_each(|state| standings[state.index()] = (true, false));
    standings
}
