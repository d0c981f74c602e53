//! Splits a problem into blocks: a few components each, and the requirements that are about them alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::EventId;
use crate::model::Condition;
use crate::model::dfa::match_events;
use crate::problem::{Adversary, Problem, Secret, SecretId, StateNotion, StateSet};

/// A part of what the problem asks for. The whole holds if all its parts do, each within its block.
#[derive(Clone)]
pub(super) enum Requirement {
    /// A part of the secret at `place`.
    Secret {
        place: SecretId,
        secret: Condition,
        public: Option<Condition>,
    },
    Forbidden(Condition),
    Specification(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub components: BTreeSet<usize>,
    /// By their positions.
    pub requirements: BTreeSet<usize>,
}

pub(super) struct Decomposition<'a> {
    pub problem: &'a Problem,
    pub requirements: Vec<Requirement>,
    /// For each component, the plant's events that it has.
    alphabets: Vec<Vec<EventId>>,
    /// For each event that the adversary misses or may take for another, those that look like it.
    unrecognized: Vec<Vec<EventId>>,
}

impl<'a> Decomposition<'a> {
    /// Every secret of `problem` must be about current states, and its adversaries must see the same.
    pub fn new(problem: &'a Problem) -> Self {
        let mut requirements = Vec::new();
        for (place, secret) in problem.secrets() {
            let Secret::States { secret, public, .. } = secret else { continue };
            let (secret, public) = (
                problem.plant.condition(secret),
                public.as_ref().map(|set| problem.plant.condition(set).into_owned()),
            );
            // "A or B" is revealed when one of the two is, if cover for each combines. Named cover need not.
            let parts = if public.is_some() { vec![secret.into_owned()] } else { secret.disjuncts() };
            requirements.extend(parts.into_iter().map(|secret| Requirement::Secret {
                place,
                secret,
                public: public.clone(),
            }));
        }
        let forbidden = problem.forbidden.iter().flat_map(|set| problem.plant.condition(set).disjuncts());
        requirements.extend(forbidden.map(Requirement::Forbidden));
        requirements.extend((0..problem.specifications.len()).map(Requirement::Specification));

        let alphabet = problem.alphabet();
        let alphabets = problem
            .network()
            .components()
            .map(|own| match_events(own, alphabet).into_iter().flatten().collect());
        let adversary = problem.first_watcher();
        let unrecognized =
            |event| if adversary.recognizes(event) { Vec::new() } else { adversary.look_alikes(event) };
        Self {
            problem,
            requirements,
            alphabets: alphabets.collect(),
            unrecognized: alphabet.events().map(unrecognized).collect(),
        }
    }

    /// The smallest blocks that the requirements allow.
    pub fn first_blocks(&self) -> Vec<Block> {
        let block = |(position, requirement): (usize, &Requirement)| {
            let components = match requirement {
                Requirement::Secret { secret, public, .. } => {
                    public.iter().chain([secret]).flat_map(Condition::components).collect()
                }
                Requirement::Forbidden(condition) => condition.components().into_iter().collect(),
                Requirement::Specification(at) => {
                    self.problem.network().partners_of(&self.problem.specifications[*at].automaton).collect()
                }
            };
            Block { components, requirements: BTreeSet::from([position]) }
        };
        let mut blocks: Vec<Block> = self.requirements.iter().enumerate().map(block).collect();
        // A specification that has none of the plant's events can only have a say on what is marked.
        blocks.retain(|block| !block.components.is_empty());
        if blocks.is_empty() {
            // Where nothing is required, there is still a supervisor to write.
            blocks.push(Block { components: BTreeSet::from([0]), requirements: BTreeSet::new() });
        }
        self.regroup(blocks)
    }

    /// The problem of `block`, as if it were the whole plant.
    pub fn problem_of(&self, block: &Block) -> Problem {
        let whole = self.problem;
        let mut problem = Problem { nonblocking: whole.nonblocking, ..Problem::about(whole.plant.clone()) };
        let (mut secrets, mut forbidden) = (BTreeMap::<_, (Vec<_>, _)>::new(), Vec::new());
        for requirement in block.requirements.iter().map(|&at| &self.requirements[at]) {
            match requirement {
                // The parts of one secret that are in one block are one secret again.
                Requirement::Secret { place, secret, public } => {
                    secrets.entry(*place).or_insert((Vec::new(), public)).0.push(secret.clone());
                }
                Requirement::Forbidden(condition) => forbidden.push(condition.clone()),
                Requirement::Specification(at) => {
                    problem.specifications.push(whole.specifications[*at].clone())
                }
            }
        }
        let set = |condition, text: &str| StateSet::When { condition, text: text.into() };
        let adversary = |([adversary, _], (parts, public)): (SecretId, (_, &Option<Condition>))| {
            // The block alone can reach states that the plant cannot, where the two may overlap.
            let not_public = public.iter().map(|public| Condition::Not(Box::new(public.clone())));
            let secret = Secret::States {
                notion: StateNotion::CurrentState,
                secret: set(
                    Condition::All(not_public.chain([Condition::Any(parts)]).collect()),
                    "the secret holds",
                ),
                public: public.clone().map(|public| set(public, "there is cover")),
            };
            Adversary { secrets: vec![secret], ..whole.adversaries[adversary].clone() }
        };
        if !secrets.is_empty() {
            problem.adversaries = secrets.into_iter().map(adversary).collect();
        }
        problem.forbidden =
            (!forbidden.is_empty()).then(|| set(Condition::Any(forbidden), "that is forbidden"));
        problem.on_components(&Vec::from_iter(block.components.iter().copied()))
    }

    /// The uncontrollable events that `block` shares with the rest, which may never offer them.
    pub fn uncontrollable_border(&self, block: &Block) -> BTreeSet<EventId> {
        let crosses = |&event: &EventId| self.owners(event).any(|owner| !block.components.contains(&owner));
        let is_uncontrollable = |&event: &EventId| !self.problem.alphabet().event(event).controllable;
        self.events(block).filter(is_uncontrollable).filter(crosses).collect()
    }

    /// `block` with the components on the other side of that border.
    pub fn grown(&self, block: &Block) -> Block {
        let mut grown = block.clone();
        grown
            .components
            .extend(self.uncontrollable_border(block).into_iter().flat_map(|event| self.owners(event)));
        grown
    }

    /// Closes and merges `blocks` until no supervisor of one can take cover from the secret of another.
    pub fn regroup(&self, mut blocks: Vec<Block>) -> Vec<Block> {
        let mut finished: Vec<Block> = Vec::new();
        while let Some(mut block) = blocks.pop() {
            self.close_under_unrecognized_events(&mut block);
            match finished.iter().position(|other| self.must_merge(&block, other)) {
                None => finished.push(block),
                Some(other) => {
                    let other = finished.swap_remove(other);
                    block.components.extend(other.components);
                    block.requirements.extend(other.requirements);
                    blocks.push(block);
                }
            }
        }
        finished.sort_by_key(|block| block.requirements.first().copied());
        finished
    }

    fn close_under_unrecognized_events(&self, block: &mut Block) {
        while self.has_secret(block) {
            let unrecognized = self.events(block).flat_map(|event| &self.unrecognized[event.index()]);
            let sharers: Vec<usize> = unrecognized.flat_map(|&event| self.owners(event)).collect();
            let size = block.components.len();
            block.components.extend(sharers);
            if block.components.len() == size {
                return;
            }
        }
    }

    /// Blocks may share a component whose state the adversary always knows, since it gives no cover.
    fn must_merge(&self, a: &Block, b: &Block) -> bool {
        let gives_cover = |&component: &usize| {
            self.alphabets[component].iter().any(|event| !self.unrecognized[event.index()].is_empty())
                || !self.problem.network().component(component).is_deterministic()
        };
        a.components == b.components
            || a.components.intersection(&b.components).any(gives_cover)
                && (self.has_secret(a) || self.has_secret(b))
    }

    fn has_secret(&self, block: &Block) -> bool {
        block.requirements.iter().any(|&at| matches!(self.requirements[at], Requirement::Secret { .. }))
    }

    fn events(&self, block: &Block) -> impl Iterator<Item = EventId> {
        block.components.iter().flat_map(|&component| &self.alphabets[component]).copied()
    }

    fn owners(&self, event: EventId) -> impl Iterator<Item = usize> {
        self.problem.network().owners(event).iter().map(|&(owner, _)| owner)
    }
}
