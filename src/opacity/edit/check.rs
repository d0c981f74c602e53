//! The independent check of an editor. It uses neither the game nor the observer.
//!
//! It walks the triples of a plant state, an editor state and the estimate of the output, and computes each estimate
//! from the plant.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::{EditRules, Editor, Nearness, secrets};
use crate::limits::{LimitReached, Meter};
use crate::opacity::explicit::Projection;
use crate::opacity::{Error, Leak, Problem, Run};
use crate::support::{BreadthFirst, Id, Numbering, id_type};
use crate::{Automaton, EventId, StateId, Transition};

/// What can be wrong with an editor, besides a leak.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    /// It has no answer to the last event.
    Unanswered,
    /// Its output is no observation of the plant.
    Implausible,
    /// The rules do not permit its answer to the last event.
    Forbidden,
    /// Its output leaves no state possible that is near the true one.
    TooFar,
}

/// A shortest run that shows a [`Flaw`], and the output up to there.
pub(crate) struct Fault {
    pub run: Run,
    pub shown: Vec<EventId>,
}

#[derive(Default)]
pub(crate) struct Judgement {
    pub faults: BTreeMap<Flaw, Fault>,
    /// To an adversary who does not know the editor, and whose estimate may thus be wrong.
    pub leak: Option<Leak>,
}

impl Judgement {
    pub fn is_privately_safe(&self) -> bool {
        self.leak.is_none() && self.is_total() && !self.faults.contains_key(&Flaw::Implausible)
    }

    /// Whether it has an answer to all that the plant can do.
    pub fn is_total(&self) -> bool {
        !self.faults.contains_key(&Flaw::Unanswered)
    }

    pub fn holds(&self) -> bool {
        self.leak.is_none() && self.faults.is_empty()
    }
}

/// Judges all but public safety. Without `rules`, any edit is permitted.
pub(crate) fn check(
    problem: &Problem,
    editor: &Editor,
    rules: Option<&EditRules>,
    near: Option<&Nearness>,
    meter: &Meter,
) -> Result<Judgement, Error> {
    problem.validate()?;
    let mut beliefs = Beliefs::new(problem, meter);
    let belief = beliefs.number(problem.plant.initial_states().collect())?;
    let starts = problem.plant.initial_states().map(|state| Triple { state, editor: 0, belief });
    let mut walk =
        Walk { editor, rules, beliefs, search: BreadthFirst::new(starts), found: Judgement::default() };
    while let Some(triple) = walk.search.next() {
        walk.look_at(triple.belief, None, &[]);
        let reported = &walk.beliefs.estimates[triple.belief];
        // An output that is impossible is a fault already, and reports nothing.
        if !reported.is_empty() && near.is_some_and(|near| !near.allows(triple.state, reported)) {
            walk.note(Flaw::TooFar, None, &[]);
        }
        for transition in problem.plant.transitions_from(triple.state) {
            meter.work(1)?;
            walk.follow(triple, transition)?;
        }
    }
    Ok(walk.found)
}

id_type! {
    struct BeliefId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Triple {
    state: StateId,
    editor: usize,
    belief: BeliefId,
}

struct Walk<'a> {
    editor: &'a Editor,
    rules: Option<&'a EditRules>,
    beliefs: Beliefs<'a>,
    search: BreadthFirst<Triple, Option<EventId>>,
    found: Judgement,
}

impl Walk<'_> {
    fn follow(&mut self, mut triple: Triple, transition: Transition) -> Result<(), LimitReached> {
        triple.state = transition.target;
        if let Some(observation) = self.beliefs.observation(transition.event) {
            let Some(reply) = self.editor.states[triple.editor].get(&observation) else {
                self.note(Flaw::Unanswered, Some(transition), &[]);
                return Ok(());
            };
            if self.rules.is_some_and(|rules| !permits(rules, observation, &reply.emit)) {
                self.note(Flaw::Forbidden, Some(transition), &reply.emit);
            }
            for (position, &event) in reply.emit.iter().enumerate() {
                triple.belief = self.beliefs.after(triple.belief, event)?;
                self.look_at(triple.belief, Some(transition), &reply.emit[..=position]);
            }
            triple.editor = reply.next;
        }
        self.search.reach(transition.event, triple);
        Ok(())
    }

    /// Judges what the adversary believes once the answer to the `last` transition has got as far as `emitted`.
    fn look_at(&mut self, belief: BeliefId, last: Option<Transition>, emitted: &[EventId]) {
        let estimate = &self.beliefs.estimates[belief];
        if estimate.is_empty() {
            self.note(Flaw::Implausible, last, emitted);
        } else if let Some(secret) =
            self.beliefs.revealed[belief.index()].filter(|_| self.found.leak.is_none())
        {
            let (Fault { run, shown }, estimate) = (self.witness(last, emitted), estimate.clone());
            let (adversary, steps_ago, pairs, lost_cover) = Default::default();
            self.found.leak = Some(Leak {
                adversary,
                secret,
                observation: shown,
                run,
                estimate,
                steps_ago,
                pairs,
                lost_cover,
            });
        }
    }

    fn note(&mut self, flaw: Flaw, last: Option<Transition>, emitted: &[EventId]) {
        if !self.found.faults.contains_key(&flaw) {
            let fault = self.witness(last, emitted);
            self.found.faults.insert(flaw, fault);
        }
    }

    /// The way to the latest triple, and on by the `last` transition.
    fn witness(&self, last: Option<Transition>, emitted: &[EventId]) -> Fault {
        let (start, steps) = self.search.path();
        let sources = std::iter::once(start).chain(steps.iter().map(|&(_, triple)| triple));
        let answer = |(source, &(event, _)): (Triple, &(_, _))| {
            Some(&self.editor.states[source.editor][&self.beliefs.observation(event)?].emit)
        };
        let shown = sources.zip(&steps).filter_map(answer).flatten().chain(emitted).copied().collect();
        let mut run = Run::along(start.state, steps.iter().map(|&(event, triple)| (event, triple.state)));
        run.transitions.extend(last);
        Fault { run, shown }
    }
}

/// Whether `word` is some insertions, and then `observation`, a replacement of it, or nothing.
fn permits(rules: &EditRules, observation: EventId, word: &[EventId]) -> bool {
    let EditRules { insertable, erasable, replacements, max_insertions } = rules;
    let may_insert = |events: &[EventId]| {
        max_insertions.is_none_or(|most| events.len() <= most as usize)
            && events.iter().all(|event| insertable.binary_search(event).is_ok())
    };
    let stands_in = |last| last == observation || replacements.binary_search(&(observation, last)).is_ok();
    word.split_last().is_some_and(|(&last, inserted)| stands_in(last) && may_insert(inserted))
        || erasable.binary_search(&observation).is_ok() && may_insert(word)
}

/// The estimates of an adversary who takes the output for the truth.
struct Beliefs<'a> {
    plant: &'a Automaton,
    visible: Projection,
    /// Of each secret, its states, and those that give cover unless all others do.
    secrets: Vec<(HashSet<StateId>, Option<HashSet<StateId>>)>,
    estimates: Numbering<Vec<StateId>, BeliefId>,
    /// For each estimate, the first secret that it reveals.
    revealed: Vec<Option<usize>>,
    successors: HashMap<(BeliefId, EventId), BeliefId>,
    meter: &'a Meter,
}

impl<'a> Beliefs<'a> {
    fn new(problem: &Problem<'a>, meter: &'a Meter) -> Self {
        let set = |states: &Vec<StateId>| states.iter().copied().collect();
        let secrets = secrets(problem).map(|states| (set(&states.secret), states.public.as_ref().map(set)));
        let (plant, (estimates, revealed, successors)) = (problem.plant, Default::default());
        let visible = problem.adversaries[0].projection(plant);
        Self { plant, visible, secrets: secrets.collect(), estimates, revealed, successors, meter }
    }

    fn observation(&self, event: Option<EventId>) -> Option<EventId> {
        self.visible.observation(event)?.event()
    }

    /// Where the events that are seen as `observation` lead from `state`. With `None`, the hidden ones.
    fn targets(&self, state: StateId, observation: Option<EventId>) -> impl Iterator<Item = StateId> {
        let transitions = self.plant.transitions_from(state);
        transitions
            .filter(move |found| self.observation(found.event) == observation)
            .map(|found| found.target)
    }

    /// The estimate of these states, and of all that hidden events lead to from them.
    fn number(&mut self, mut stack: Vec<StateId>) -> Result<BeliefId, LimitReached> {
        let mut estimate = BTreeSet::new();
        while let Some(state) = stack.pop() {
            self.meter.work(1)?;
            if estimate.insert(state) {
                stack.extend(self.targets(state, None));
            }
        }
        let belief = self.estimates.number(estimate.iter().copied().collect());
        if belief.index() == self.revealed.len() {
            self.revealed.push(self.secrets.iter().position(|(secret, public)| {
                let covers =
                    |state| public.as_ref().map_or(!secret.contains(state), |all| all.contains(state));
                estimate.iter().any(|state| secret.contains(state)) && !estimate.iter().any(covers)
            }));
        }
        Ok(belief)
    }

    fn after(&mut self, belief: BeliefId, observation: EventId) -> Result<BeliefId, LimitReached> {
        self.meter.work(1)?;
        if let Some(&known) = self.successors.get(&(belief, observation)) {
            return Ok(known);
        }
        let entered = self.estimates[belief].iter().flat_map(|&state| self.targets(state, Some(observation)));
        let next = self.number(entered.collect())?;
        self.successors.insert((belief, observation), next);
        Ok(next)
    }
}
