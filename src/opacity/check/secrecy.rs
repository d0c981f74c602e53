//! Opacity by the plain subset construction: follow all runs that match each observation, and see
//! whether a secret one is ever left without cover.

use std::hash::Hash;

use hashbrown::HashSet;

use super::behaviour::{Edge, Graph, Node};
use super::estimates::{Estimates, Observations, seen};
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::opacity::{Adversary, Problem, Secret, SecretStates};
use crate::support::{Id, IdVec, Numbering, Rows};
use crate::{Automaton, EventId, StateId};

/// The closed loop is `graph`, with the plant in `plant_states`.
pub(super) fn keeps_all_secrets(
    problem: &Problem,
    graph: &impl Graph,
    plant_states: &IdVec<Node, StateId>,
    initial: &[Node],
    meter: &Meter,
) -> Result<bool, LimitReached> {
    let plant = problem.plant;
    let closed_loop = Runs { graph, plant_states, initial, standings: None };
    for Adversary { hidden, masks, secrets, aware } in &problem.adversaries {
        let mut visible: Vec<_> = plant.events().map(Some).collect();
        for mask in masks {
            mask.events.iter().for_each(|event| visible[event.index()] = mask.events.first().copied());
        }
        hidden.iter().for_each(|event| visible[event.index()] = None);
        let both = (!aware).then(|| closed_loop.with_uncontrolled_runs(plant));
        for secret in secrets {
            let visible = &visible[..];
            let is_opaque = match &both {
                Some(both) => Estimator { runs: &both.runs(), visible, meter }.is_opaque(secret, plant)?,
                None => Estimator { runs: &closed_loop, visible, meter }.is_opaque(secret, plant)?,
            };
            if !is_opaque {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether a run is secret, and whether it gives cover.
type Status = (bool, bool);

/// A secret counts only in runs that can happen, and cover only in those that the adversary believes in.
#[derive(Clone, Copy)]
struct Standing {
    can_happen: bool,
    is_believed: bool,
}

/// A graph whose paths are the runs that matter to one adversary.
struct Runs<'a, G> {
    graph: &'a G,
    plant_states: &'a IdVec<Node, StateId>,
    initial: &'a [Node],
    /// `None` if the adversary believes in just the runs that can happen.
    standings: Option<&'a IdVec<Node, Standing>>,
}

/// Runs that were derived from others.
#[derive(Default)]
struct OwnedRuns {
    edges: Rows<Node, Edge>,
    plant_states: IdVec<Node, StateId>,
    initial: Vec<Node>,
    standings: IdVec<Node, Standing>,
}

impl OwnedRuns {
    fn runs(&self) -> Runs<'_, Rows<Node, Edge>> {
        let Self { edges, plant_states, initial, standings } = self;
        Runs { graph: edges, plant_states, initial, standings: Some(standings) }
    }

    fn append(&mut self, runs: &Runs<impl Graph>, standing: Standing) {
        let offset = self.edges.len();
        let shifted = |node: Node| Node::new(node.index() + offset);
        self.initial.extend(runs.initial.iter().copied().map(shifted));
        for (node, &state) in runs.plant_states.entries() {
            self.edges
                .push_row(runs.graph.edges(node).map(|edge| Edge { target: shifted(edge.target), ..edge }));
            self.plant_states.push(state);
            self.standings.push(standing);
        }
    }
}

impl<G: Graph> Runs<'_, G> {
    #[inline]
    fn standing(&self, node: Node) -> Standing {
        self.standings.map_or(Standing { can_happen: true, is_believed: true }, |standings| standings[node])
    }

    /// For an adversary that does not know the supervisor.
    fn with_uncontrolled_runs(&self, plant: &Automaton) -> OwnedRuns {
        let initial: Vec<Node> = plant.initial_states().map(Id::cast).collect();
        let uncontrolled = Runs {
            graph: plant,
            plant_states: &plant.states().collect(),
            initial: &initial,
            standings: None,
        };
        let mut both = OwnedRuns::default();
        both.append(self, Standing { can_happen: true, is_believed: false });
        both.append(&uncontrolled, Standing { can_happen: false, is_believed: true });
        both
    }

    /// The runs from `starts`, and what each node remembers of its own. The starts are numbered first.
    fn remembering<M: Copy + Eq + Hash>(
        &self,
        starts: impl Iterator<Item = (Node, M)>,
        advance: impl Fn(M, Option<EventId>, StateId) -> M,
        meter: &Meter,
    ) -> Result<(OwnedRuns, IdVec<Node, M>), LimitReached> {
        let mut nodes: Numbering<(Node, M), Node> = Numbering::default();
        let initial = starts.map(|start| nodes.number(start)).collect();
        let mut runs = OwnedRuns { initial, ..OwnedRuns::default() };
        while let Some(&(node, memory)) = nodes.get(runs.edges.len()) {
            meter.work(self.graph.edges(node).len())?;
            runs.edges.push_row(self.graph.edges(node).map(|Edge { event, target }| {
                let memory = advance(memory, event, self.plant_states[target]);
                Edge { event, target: nodes.number((target, memory)) }
            }));
            runs.plant_states.push(self.plant_states[node]);
            runs.standings.push(self.standing(node));
        }
        Ok((runs, nodes.into_values().into_iter().map(|(_, memory)| memory).collect()))
    }
}

/// Computes one adversary's estimates.
struct Estimator<'a, G> {
    runs: &'a Runs<'a, G>,
    visible: &'a Observations,
    meter: &'a Meter,
}

impl<G: Graph> Estimator<'_, G> {
    fn is_opaque(&self, secret: &Secret, plant: &Automaton) -> Result<bool, LimitReached> {
        match secret {
            Secret::CurrentState(states) => self.weak_steps(&statuses(states, plant), 0),
            Secret::KStep(states, k) => self.weak_steps(&statuses(states, plant), *k),
            Secret::InfiniteStep(states) => self.weak_steps(&statuses(states, plant), u32::MAX),
            Secret::StrongKStep(states, k) => self.strong_steps(&statuses(states, plant), Some(*k)),
            Secret::StrongInfiniteStep(states) => self.strong_steps(&statuses(states, plant), None),
            Secret::InitialState(states) => {
                let statuses = statuses(states, plant);
                self.with_monitor(|start| statuses[start.index()], |memory, _, _| memory, |_, status| status)
            }
            Secret::InitialFinal { secret, public } => {
                let secret: HashSet<_> = secret.iter().collect();
                let public: Option<HashSet<_>> = public.as_ref().map(|public| public.iter().collect());
                let judge = |end, start| {
                    let is_secret = secret.contains(&(start, end));
                    (is_secret, public.as_ref().map_or(!is_secret, |public| public.contains(&(start, end))))
                };
                self.with_monitor(|start| start, |memory, _, _| memory, judge)
            }
            Secret::Language { secret, public } => self.of_language(plant, secret, public.as_deref()),
        }
    }

    /// The weak notions: from each estimate, go on for up to `steps`, remembering each run's status then.
    fn weak_steps(&self, statuses: &[Status], steps: u32) -> Result<bool, LimitReached> {
        let &Self { runs, meter, .. } = self;
        let status = |node: Node| statuses[runs.plant_states[node].index()];
        let Some(estimates) = self.search(runs, [runs.initial], u32::MAX, status)? else {
            return Ok(false);
        };
        if steps == 0 {
            return Ok(true);
        }
        // Every node is a start, so it keeps its number, and the estimates keep their meaning.
        let starts = runs.plant_states.ids().map(|node| (node, status(node)));
        let (onward, then) = runs.remembering(starts, |memory, _, _| memory, meter)?;
        let moments = estimates.iter().map(|(_, estimate)| estimate);
        Ok(self.search(&onward.runs(), moments, steps, |node| then[node])?.is_some())
    }

    /// The strong notions: remember for how many more steps a secret state, and a state that is not
    /// public, will count as recent.
    fn strong_steps(&self, statuses: &[Status], steps: Option<u32>) -> Result<bool, LimitReached> {
        let fresh = u64::from(steps.unwrap_or(0)) + 1;
        let meet = |(secret, private), state: StateId| {
            let (is_secret, is_public) = statuses[state.index()];
            (if is_secret { fresh } else { secret }, if is_public { private } else { fresh })
        };
        let advance = |(secret, private): (u64, u64), event, target| {
            let age = u64::from(steps.is_some() && seen(self.visible, event).is_some());
            meet((secret.saturating_sub(age), private.saturating_sub(age)), target)
        };
        self.with_monitor(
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
        let readers = std::cell::RefCell::new(languages.map(|language| Dfa::new(language, self.meter)));
        let start = readers.borrow_mut().each_mut().map(Dfa::initial);
        let advance = |states: [Option<DfaState>; 2], event: Option<EventId>, _| match event {
            Some(event) => {
                [0, 1].map(|i| readers.borrow_mut()[i].step(states[i]?, events[i][event.index()]?))
            }
            None => states,
        };
        let judge = |_, states: [Option<DfaState>; 2]| {
            let [first, second] =
                [0, 1].map(|i| states[i].is_some_and(|state| readers.borrow()[i].is_marked(state)));
            (first, if public.is_some() { second } else { !first })
        };
        self.with_monitor(|_| start, advance, judge)
    }

    fn with_monitor<M: Copy + Eq + Hash>(
        &self,
        remember: impl Fn(StateId) -> M,
        advance: impl Fn(M, Option<EventId>, StateId) -> M,
        judge: impl Fn(StateId, M) -> Status,
    ) -> Result<bool, LimitReached> {
        let starts = self.runs.initial.iter().map(|&node| (node, remember(self.runs.plant_states[node])));
        let (runs, memories) = self.runs.remembering(starts, advance, self.meter)?;
        let status = |node| judge(runs.plant_states[node], memories[node]);
        Ok(self.search(&runs.runs(), [&runs.initial[..]], u32::MAX, status)?.is_some())
    }

    /// All estimates up to `steps` from `starts`, or `None` if one of them has a secret run and no cover.
    fn search<'s>(
        &self,
        runs: &Runs<impl Graph>,
        starts: impl IntoIterator<Item = &'s [Node]>,
        steps: u32,
        status: impl Fn(Node) -> Status,
    ) -> Result<Option<Rows<u32, Node>>, LimitReached> {
        let mut estimates = Estimates::new(runs.graph, self.visible);
        starts.into_iter().try_for_each(|start| estimates.add(start, self.meter))?;
        // Where each event leads from the estimate in hand, and the events that lead anywhere.
        let (mut targets, mut events) = (vec![Vec::new(); self.visible.len()], Vec::new());
        let (mut next, mut depth, mut end_of_depth) = (0, 0, estimates.members.next_id());
        while next < estimates.members.next_id() {
            if next == end_of_depth {
                (depth, end_of_depth) = (depth + 1, estimates.members.next_id());
            }
            let estimate = &estimates.members[next];
            next += 1;
            if !estimate.iter().any(|&node| runs.standing(node).is_believed && status(node).1)
                && estimate.iter().any(|&node| runs.standing(node).can_happen && status(node).0)
            {
                return Ok(None);
            }
            if depth == steps || !estimate.iter().any(|&node| runs.standing(node).can_happen) {
                continue;
            }
            for edge in estimate.iter().flat_map(|&node| runs.graph.edges(node)) {
                let Some(event) = seen(self.visible, edge.event) else { continue };
                if targets[event.index()].is_empty() {
                    events.push(event);
                }
                targets[event.index()].push(edge.target);
            }
            for event in events.drain(..) {
                estimates.add(&targets[event.index()], self.meter)?;
                targets[event.index()].clear();
            }
        }
        Ok(Some(estimates.members))
    }
}

fn statuses(states: &SecretStates, plant: &Automaton) -> Vec<Status> {
    let mut statuses = vec![(false, states.public.is_none()); plant.states().len()];
    states.public.iter().flatten().for_each(|state| statuses[state.index()] = (false, true));
    states.secret.iter().for_each(|state| statuses[state.index()] = (true, false));
    statuses
}
