//! A problem in the solver's terms: a deterministic system, with its legal states and its secrets as sets.

use std::sync::Arc;

use super::Listing;
use super::explain::forced_factor;
use super::graph::EstimateGraph;
use super::nonblocking::explore_nonblocking;
use super::solver::Solver;
use crate::limits::Meter;
use crate::opacity::Error;
use crate::opacity::symbolic::abstraction::Abstraction;
use crate::opacity::symbolic::diagram::{Set, Store};
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::monitor::{Secrecy, add_monitor};
use crate::opacity::symbolic::order::arrange;
use crate::opacity::symbolic::system::{Sets, System};
use crate::opacity::symbolic::uncertainty::{Uncertainty, is_moved_unseen};
use crate::opacity::symbolic::{Adversary, Problem, Result};
use crate::support::Id;
use crate::{Automaton, StateId};

pub(super) struct Setting {
    pub problem: Arc<Problem>,
    /// The supervisor sees every event but no choice, so it controls the observer. All sets are of that.
    pub systems: Abstraction,
    pub secrets: Vec<Secrecy>,
    legal: Set,
    /// Of the concrete system, since a set of states can be marked while a member blocks.
    pub marked: Set,
    /// If shapes are listed, what the adversary is unsure of, and a level of one state that is kept free for them.
    pub shapes: Option<(Uncertainty, usize)>,
}

impl Setting {
    pub fn new(problem: &Arc<Problem>, listing: Listing, meter: &Meter) -> Result<Self, Error> {
        Self::with(problem, listing, false, meter)
    }

    /// The same, but a run without a controllable event is never secret, and counts as marked.
    pub fn forgiving(problem: &Arc<Problem>, listing: Listing, meter: &Meter) -> Result<Self, Error> {
        Self::with(problem, listing, true, meter)
    }

    fn with(problem: &Arc<Problem>, listing: Listing, forgives: bool, meter: &Meter) -> Result<Self, Error> {
        let (mut factors, mut classes) = (problem.plant_factors(), Vec::new());
        for ([adversary, _], secret) in problem.secrets() {
            classes.extend(add_monitor(
                &mut factors,
                secret,
                &problem.adversaries[adversary],
                problem,
                meter,
            )?);
        }
        if problem.nonblocking {
            factors =
                factors.into_iter().map(|factor| with_its_observer(factor, meter)).collect::<Result<_>>()?;
        }
        factors.extend(problem.specification_factors(meter)?);
        let alphabet = problem.alphabet();
        // At the bottom, it leaves the level at which each event starts as it is.
        let mut factors = arrange(factors, alphabet);
        factors.extend(forgives.then(|| forced_factor(alphabet)));
        let adversary = problem.first_watcher();
        let lists_shapes = listing == Listing::Shapes && !classes.is_empty() && !adversary.recognizes_all();
        let shape_level = lists_shapes.then(|| {
            // Amid the uncertain levels, the events that move it stay local.
            let levels =
                (0..factors.len()).filter(|&level| is_moved_unseen(&factors[level], adversary, alphabet));
            let levels: Vec<usize> = levels.collect();
            let level = levels.get(levels.len() / 2).copied().unwrap_or(0);
            factors.insert(level, Factor::new("", Part::Shape, Arc::new(Automaton::without_events())));
            level
        });
        let concrete = System::new(&Store::new(), factors, alphabet);
        let subsets =
            concrete.factors.iter().map(|factor| factor.determinized(meter)).collect::<Result<_>>()?;
        let systems = Abstraction::new(concrete, subsets, alphabet);

        let (concrete, sets) = (systems.concrete.sets(meter), systems.observer.sets(meter));
        let forgiven = match forgives {
            true => concrete.where_part(Part::Forced, |state| state == StateId::FIRST)?,
            false => concrete.empty(),
        };
        let marked = concrete.union(&concrete.marked(|_| true)?, &forgiven)?;
        let mut secrets = Vec::new();
        for classes in &classes {
            let Secrecy { secret, public } = classes.sets(&concrete)?;
            let (secret, public) =
                (concrete.difference(&secret, &forgiven)?, systems.meeting(&public, meter)?);
            secrets.push(Secrecy {
                secret: sets.difference(&systems.meeting(&secret, meter)?, &public)?,
                public,
            });
        }
        let mut legal = sets.unrefused(|_| true)?;
        if let Some(forbidden) = &problem.forbidden {
            legal = sets.difference(
                &legal,
                &systems.meeting(&concrete.satisfying(&problem.plant.condition(forbidden))?, meter)?,
            )?;
        }
        // An adversary that recognizes every event knows the observer's state, so there is no cover to keep.
        if adversary.recognizes_all() {
            legal = sets
                .difference(&legal, &sets.union_of(secrets.drain(..).map(|secrecy| Ok(secrecy.secret)))?)?;
        }
        drop((concrete, sets));
        let shapes = shape_level
            .map(|level| (Uncertainty::new(&systems.observer, adversary, alphabet, |_| false), level));
        Ok(Self { problem: Arc::clone(problem), systems, secrets, legal, marked, shapes })
    }

    pub fn system(&self) -> &System {
        &self.systems.observer
    }

    pub fn sets<'a>(&'a self, meter: &'a Meter) -> Sets<'a> {
        self.system().sets(meter)
    }

    pub fn adversary(&self) -> &Adversary {
        self.problem.first_watcher()
    }

    /// Whether a decision can depend on what the adversary thinks.
    pub fn needs_estimates(&self) -> bool {
        !self.secrets.is_empty()
    }

    /// The supremal controllable, and if asked for nonblocking, set of legal states. It is the one
    /// estimate of an adversary that sees nothing and has no secret.
    pub fn solve_without_secrets(&self, meter: &Meter) -> Result<Option<EstimateGraph>> {
        let sets = self.sets(meter);
        let uncontrollable = self.system().moves(|event| !self.problem.is_controllable(event));
        let doomed =
            sets.closure(&sets.complement(&self.legal)?, &uncontrollable.backward, &sets.everything())?;
        let mut solver =
            Solver::new(self.system(), &self.problem, Vec::new(), Vec::new(), sets.complement(&doomed)?);
        self.explore(&mut solver, &sets)
    }

    /// A solver for the secrets. No uncontrollable event may lead out of `bound`.
    pub fn solver_within(&self, bound: Set) -> Solver {
        Solver::new(
            self.system(),
            &self.problem,
            self.adversary().observations(self.problem.alphabet()),
            self.secrets.clone(),
            bound,
        )
    }

    /// All estimates of the supervisor, or `None` if there is none.
    pub fn explore(&self, solver: &mut Solver, sets: &Sets) -> Result<Option<EstimateGraph>> {
        if self.problem.nonblocking {
            explore_nonblocking(solver, &self.systems, &self.marked, sets)
        } else {
            Ok(solver.explore(sets)?.map(|(graph, _)| graph))
        }
    }
}

/// A set of states can reach a marked one while a member cannot. So that blocking can be judged on the
/// members, each state is made to tell which set it is a member of.
fn with_its_observer(factor: Factor, meter: &Meter) -> Result<Factor> {
    if factor.automaton.is_deterministic() {
        return Ok(factor);
    }
    let observer = Factor { parts: Vec::new(), ..factor.determinized(meter)?.factor };
    Factor::product(&[factor, observer], meter)
}
