//! [`Pairs`] by the plant's names, for a front end that offers REFINE.

use std::sync::Arc;

use self_cell::self_cell;

use crate::files::Model;
use crate::message::{Result, ensure, shown};
use crate::opacity::{FlatProblem, Pair, Pairs};
use crate::problem::Problem;
use crate::{Automaton, Component, Error, Limits, StateId};

self_cell!(
    struct FlatPairs {
        owner: Arc<FlatProblem>,
        #[covariant]
        dependent: Pairs,
    }
);

/// The plant joined with the first adversary's view of it, and the problem that it is of.
pub struct Refinement(FlatPairs);

impl Refinement {
    pub(super) fn new(problem: &Problem, limits: &Limits) -> Result<Self> {
        Ok(Self(FlatPairs::try_new(FlatProblem::of(problem, limits)?, |flat| {
            Pairs::new(flat.problem(), limits)
        })?))
    }

    /// As they are now.
    pub fn pairs(&self) -> &Pairs<'_> {
        self.0.borrow_dependent()
    }

    /// The q and the A of `q/A`.
    pub fn names(&self, pair: Pair) -> [Vec<String>; 2] {
        let name = |state: StateId| self.plant().state_name(state).into_owned();
        [self.pairs().plant_states(pair), self.pairs().estimate(pair)]
            .map(|states| states.into_iter().map(name).collect())
    }

    /// [`Pairs::after`].
    pub fn after(&self, events: &[String]) -> Result<Option<Pair>> {
        let event = |name: &String| self.plant().find_event(name).ok_or_else(|| unknown("event", name));
        Ok(self.pairs().after(&events.iter().map(event).collect::<Result<Vec<_>>>()?))
    }

    /// [`Pairs::remove_state`].
    pub fn remove_state(&mut self, name: &str) -> Result<usize> {
        let state = self.plant().find_state(name).ok_or_else(|| unknown("state", name))?;
        Ok(self.0.with_dependent_mut(|_, pairs| pairs.remove_state(state)))
    }

    /// [`Pairs::refine`] if it is done `by_control`, and else [`Pairs::remove`]. A pair that has not lasted is refused.
    pub fn cut(&mut self, pairs: &[Pair], by_control: bool) -> Result<usize> {
        let has_lasted = |&pair: &Pair| self.pairs().has(pair);
        ensure!(
            pairs.iter().all(has_lasted),
            "a pair is out of date, since its estimate has changed: look it up again"
        );
        Ok(self.0.with_dependent_mut(|_, all| if by_control { all.refine(pairs) } else { all.remove(pairs) }))
    }

    /// [`Pairs::automaton`].
    pub fn model(&self, limits: &Limits) -> Result<Model> {
        let (name, mut automaton) =
            (format!("{} with observer", self.plant().name()), self.pairs().automaton(limits)?);
        automaton.set_name(&name);
        Ok(Component::new(name, automaton).into())
    }

    fn plant(&self) -> &Automaton {
        self.0.borrow_owner().problem().plant
    }
}

fn unknown(kind: &str, name: &str) -> Error {
    Error::input(format_args!("the plant has no {kind} `{}`", shown(name)))
}
