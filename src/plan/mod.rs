//! Chooses how a problem is solved, knowing what is wanted of the answer. Every method stands behind it.
//!
//! The explicit engine pays for each state of the product, but little for an estimate. The symbolic one pays much
//! more for an estimate, whatever its size. So a small product goes to the first, and few estimates to the second.
//! Where neither would finish, a [shortcut](shortcuts) may. What is left is solved at length, or refused.

mod control;
mod cost;
mod counting;
mod coverage;
mod decentralized;
mod editing;
mod few_hidden;
mod found;
mod modules;
mod repair;
mod shortcuts;
mod size;
mod synthesis;
mod vacuity;
mod verification;

use std::cell::OnceCell;
use std::sync::Arc;

pub(crate) use control::Online;
pub(crate) use cost::Rules;
pub(crate) use coverage::require_guards;
pub(crate) use editing::{Assessment, NoEditor};
pub(crate) use found::{Disablement, Examples, FoundSupervisor, LARGEST_AUTOMATON, Representation};
pub(crate) use modules::{Module, compose_modules};
pub(crate) use repair::Aim;
pub(crate) use size::product;

use crate::limits::{Budget, Meter};
use crate::message::{Result, Term, Text, bail, shown, text};
use crate::model::{Excerpt, GlobalStates};
use crate::opacity::symbolic::{Policy, ProductSize, Survey, with_deep_stack};
use crate::opacity::{FlatProblem, Options, Verdict};
use crate::problem::{Problem, SecretId};
use crate::{Context, Limit, Limits};

/// After this many estimates the symbolic engine hands over, if another method suits the problem.
const MANY_ESTIMATES: usize = 2000;
/// What needs the product when the user has chosen the engine, or when it is small.
const EXPLICIT_ENGINE: Term = Term::ENGINE.set_to("explicit");

/// What is wanted of a synthesis, as far as that bears on the method.
#[derive(Clone, Default)]
pub(crate) struct Wanted {
    pub solver: Options,
    /// The supervisor as one automaton.
    pub automaton: bool,
    /// What needs the estimates of the whole plant, so that no shortcut will do.
    pub estimates: Option<Term>,
    /// Why each of the first few events is disabled.
    pub reasons: bool,
    pub guards: bool,
    /// A supervisor for each block.
    pub modules: bool,
}

/// Something about the states of a problem, with at least those states that it mentions.
pub(crate) struct Named<T> {
    /// It may be about only some of the components.
    pub problem: Arc<Problem>,
    pub states: Arc<GlobalStates>,
    pub value: T,
}

/// What was sought, or that there is no supervisor. The verdict says why, or holds if the reason is out of reach.
pub(crate) type Outcome<T> = std::result::Result<T, Box<Named<Verdict>>>;

enum FirstTry<T> {
    Done(T),
    ExplicitIsQuicker,
    /// And the product is large too.
    ManyEstimates,
}

pub(crate) struct Planner {
    problem: Arc<Problem>,
    context: Context,
    sizes: OnceCell<Option<Vec<ProductSize>>>,
    empty_secrets: OnceCell<Vec<SecretId>>,
}

impl Planner {
    pub fn new(problem: Arc<Problem>, context: &Context) -> Self {
        Self { problem, context: context.clone(), sizes: OnceCell::new(), empty_secrets: OnceCell::new() }
    }

    fn limits(&self) -> &Limits {
        &self.context.limits
    }

    /// One for another `problem`, within the same limits.
    fn of(&self, problem: impl Into<Arc<Problem>>) -> Self {
        Self::new(problem.into(), &self.context)
    }

    /// What `job` gives, or `None` if it needs more than `budget`.
    fn attempt<T>(&self, budget: Budget, job: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        Ok(self.limits().attempt(budget, |limits| job(&self.within(limits.clone())))?.ok())
    }

    /// Gives `job`, which uses the symbolic engine, the first try.
    fn first_try<T>(&self, budget: Budget, job: impl FnOnce(&Self) -> Result<T>) -> Result<FirstTry<T>> {
        Ok(match self.limits().attempt(budget, |limits| job(&self.within(limits.clone())))? {
            Ok(found) => FirstTry::Done(found),
            Err(Limit::Budget) => FirstTry::ExplicitIsQuicker,
            Err(_) if self.has_at_most(size::SMALL)? => FirstTry::ExplicitIsQuicker,
            Err(_) => FirstTry::ManyEstimates,
        })
    }

    /// Says that a long wait may follow, unless the user's own limit is about to end it.
    fn announce_many_estimates(&self, advice: Text) {
        if self.limits().max_estimates.is_none_or(|most| most > MANY_ESTIMATES) {
            let note =
                format!("note: there are over {MANY_ESTIMATES} estimates, and each is computed on its own");
            self.context.note(text![note, advice]);
        }
    }

    /// The same planner under other `limits`. It keeps quiet, since its work may be given up.
    fn within(&self, limits: Limits) -> Self {
        Self {
            problem: Arc::clone(&self.problem),
            context: Context { limits, console: Arc::new(|_: &crate::Warning| {}), ..self.context.clone() },
            sizes: self.sizes.clone(),
            empty_secrets: self.empty_secrets.clone(),
        }
    }

    /// The explicit engine's way in. It is refused if the product, which is `needed_by` something, cannot be built.
    pub fn flat(&self, needed_by: impl Into<Text>) -> Result<Arc<FlatProblem>> {
        self.require_product(needed_by.into())?;
        Ok(FlatProblem::of(&self.problem, self.limits())?)
    }

    /// The symbolic engine's way in. It first refuses a state that is given as both secret and public.
    fn symbolically<T: Send>(
        &self,
        policies: &[Policy],
        work: impl FnOnce(&Arc<Problem>, &Meter) -> Result<T> + Send,
    ) -> Result<T> {
        let problem = &self.problem;
        with_deep_stack(problem, policies, self.limits(), |meter| {
            let Some(tuple) = Survey::new(problem, meter).contradiction()? else {
                return work(problem, meter);
            };
            let mut excerpt = Excerpt::new(problem.network());
            let state = excerpt.state(tuple);
            bail!(
                "state `{}` is given as both secret and public",
                shown(&excerpt.finish().automaton.state_name(state))
            )
        })
    }

    /// Refuses a state that is given as both secret and public, for a method that would not come upon it.
    fn require_distinct_cover(&self) -> Result<()> {
        self.symbolically(&[], |_, _| Ok(()))
    }

    fn named<T>(&self, states: impl Into<Arc<GlobalStates>>, value: T) -> Named<T> {
        Named { problem: Arc::clone(&self.problem), states: states.into(), value }
    }
}
