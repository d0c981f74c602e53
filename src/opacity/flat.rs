//! The explicit engine's side of a [`Problem`]: the same in the states of its product.

use std::sync::Arc;

use self_cell::self_cell;

use super::{
    Adversary, Error, Options, Problem as ProblemOfStates, Secret, SecretStates, Supervisor, synthesize,
};
use crate::limits::LimitReached;
use crate::model::GlobalStates;
use crate::problem::{self, Problem, StateNotion, StateSet};
use crate::{Limits, StateId};

/// `secret` about the states of one automaton, in which `list` finds each set. Every engine lowers it here.
pub(super) fn lower<E>(
    secret: &problem::Secret,
    list: impl Fn(&StateSet) -> Result<Vec<StateId>, E>,
) -> Result<Secret, E> {
    Ok(match secret {
        problem::Secret::States { notion, secret, public } => {
            let states =
                SecretStates { secret: list(secret)?, public: public.as_ref().map(&list).transpose()? };
            match *notion {
                StateNotion::CurrentState => Secret::CurrentState(states),
                StateNotion::InitialState => Secret::InitialState(states),
                StateNotion::KStep(k) => Secret::KStep(states, k),
                StateNotion::StrongKStep(k) => Secret::StrongKStep(states, k),
                StateNotion::InfiniteStep => Secret::InfiniteStep(states),
                StateNotion::StrongInfiniteStep => Secret::StrongInfiniteStep(states),
            }
        }
        problem::Secret::Pairs { secret, public } => {
            Secret::InitialFinal { secret: secret.clone(), public: public.clone() }
        }
        problem::Secret::Language { secret, public } => {
            Secret::Language { secret: secret.clone(), public: public.clone() }
        }
    })
}

self_cell!(
    /// A problem in the states of its product, which it owns.
    pub(crate) struct FlatProblem {
        owner: Arc<GlobalStates>,
        #[covariant]
        dependent: ProblemOfStates,
    }
);

impl FlatProblem {
    pub fn of(problem: &Problem, limits: &Limits) -> Result<Arc<Self>, LimitReached> {
        let list = |set: &StateSet| problem.plant.states_in(set, limits);
        let adversary = |problem::Adversary { hidden, masks, aware, secrets, .. }: &problem::Adversary| {
            let secrets = secrets.iter().map(|secret| lower(secret, list)).collect::<Result<_, _>>()?;
            Ok(Adversary { hidden: hidden.clone(), masks: masks.clone(), aware: *aware, secrets })
        };
        let flat = Self::try_new(Arc::clone(problem.plant.product(limits)?), |product| {
            Ok(ProblemOfStates {
                plant: &product.automaton,
                adversaries: problem.adversaries.iter().map(adversary).collect::<Result<_, _>>()?,
                supervisor_blind: problem.supervisor_blind.clone(),
                specifications: problem.specifications.iter().map(|model| model.automaton.clone()).collect(),
                forbidden: problem.forbidden.as_ref().map(list).transpose()?.unwrap_or_default(),
                nonblocking: problem.nonblocking,
            })
        });
        flat.map(Arc::new)
    }

    pub fn problem(&self) -> &ProblemOfStates<'_> {
        self.borrow_dependent()
    }

    pub fn states(&self) -> &Arc<GlobalStates> {
        self.borrow_owner()
    }

    /// Its supervisor, or `None` if it has none.
    pub fn solve(
        self: &Arc<Self>,
        options: &Options,
        limits: &Limits,
    ) -> Result<Option<FlatSupervisor>, Error> {
        let found = FlatSupervisor::try_new(Arc::clone(self), |flat| {
            synthesize(flat.problem(), options, limits).map_err(Some)?.ok_or(None)
        });
        found.map(Some).or_else(|error| error.map_or(Ok(None), Err))
    }
}

self_cell!(
    /// A supervisor whose states are numbered, with its problem.
    pub(crate) struct FlatSupervisor {
        owner: Arc<FlatProblem>,
        #[covariant]
        dependent: Supervisor,
    }
);

impl FlatSupervisor {
    pub fn flat_problem(&self) -> &FlatProblem {
        self.borrow_owner()
    }

    pub fn supervisor(&self) -> &Supervisor<'_> {
        self.borrow_dependent()
    }
}
