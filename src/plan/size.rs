//! How large a problem is, found without building its product.

use std::sync::Arc;

use super::Planner;
use super::counting::LISTED_ESTIMATES;
use crate::limits::{Budget, Meter};
use crate::message::{Message, Result, Text, counted, text};
use crate::model::GlobalStates;
use crate::opacity::symbolic::{Policy, ProductSize, Survey, with_deep_stack};
use crate::problem::{Plant, Problem};
use crate::{Automaton, Context, Count, Error, ErrorKind, Limit};

/// A product that cannot have more states than this is built without a second thought.
const TINY: usize = 1 << 16;
/// So is one that cannot have more than this many for each state of its largest automaton.
const NEARLY_FLAT: usize = 64;
/// Up to this many states, an attempt that is given up takes a few milliseconds.
const CHEAP_TO_TRY: usize = 1 << 10;
/// A product of this size is built in seconds, and one of that size in a minute or so.
pub(super) const SMALL: usize = 1 << 20;
pub(super) const FEASIBLE: usize = 1 << 23;

/// The symbolic steps that take about as long as the explicit engine does for one state, and those that are never
/// too many. Diagrams need far more where runs are very long, as with counters.
const STEPS_PER_STATE: usize = 16;
const FEW_STEPS: usize = 1 << 21;
/// A survey gives up after this many sets of states of nondeterministic specifications and languages.
const MANY_SUBSETS: usize = 20_000;

/// The least that the product takes for a state, for each component of a state, and for a transition.
const STATE_BYTES: usize = 150;
const COMPONENT_BYTES: usize = 12;
const TRANSITION_BYTES: usize = 24;
/// The same for a state of its product with the specifications.
const SPECIFIED_STATE_BYTES: usize = 64;

/// The product of `plant`. If it would not fit, what it is `needed_by` is refused at once, with this `advice`.
pub(crate) fn product<'a>(
    plant: &'a Plant,
    needed_by: Text,
    advice: Text,
    context: &Context,
) -> Result<&'a Arc<GlobalStates>> {
    if plant.known_product().is_none() && bound(plant.network.components()) > SMALL {
        let planner = Planner::new(Arc::new(Problem::about(plant.clone())), context);
        planner.require_product(needed_by).map_err(|error| error.followed_by(advice))?;
    }
    Ok(plant.product(&context.limits)?)
}

/// The most states that the product of `automata` can have.
fn bound<'a>(automata: impl Iterator<Item = &'a Automaton>) -> usize {
    automata.map(|automaton| automaton.states().len()).fold(1, usize::saturating_mul)
}

impl Planner {
    pub(super) fn automata(&self) -> impl Iterator<Item = &Automaton> + Clone {
        self.problem
            .network()
            .components()
            .chain(self.problem.specifications.iter().map(|model| &model.automaton))
    }

    /// Whether the sizes of the automata alone show that the explicit engine is the quicker.
    pub(super) fn is_tiny(&self, policies: &[Policy]) -> bool {
        // One supervisor leaves a part of the product, however many states it has.
        let supervisors = policies.iter().filter(|_| policies.len() > 1).filter_map(Policy::automaton);
        let automata = self.automata().chain(supervisors);
        let largest = automata.clone().map(|automaton| automaton.states().len()).fold(1, usize::max);
        let most = bound(automata);
        most <= TINY || most / largest <= NEARLY_FLAT
    }

    /// Whether a tiny product could have countless estimates, and is so small that a first try at them costs little.
    pub(super) fn is_worth_a_try(&self) -> bool {
        (LISTED_ESTIMATES.ilog2() as usize + 1..=CHEAP_TO_TRY).contains(&bound(self.automata()))
    }

    /// The most states that the product with the specifications can have, if they are deterministic.
    fn size_bound(&self) -> Option<usize> {
        let is_deterministic =
            self.problem.specifications.iter().all(|model| model.automaton.is_deterministic());
        is_deterministic.then(|| bound(self.automata()))
    }

    /// Whether the product with the specifications has at most so many `states`. If that cannot be told, only the
    /// explicit engine has a chance, so it counts as yes.
    pub fn has_at_most(&self, states: usize) -> Result<bool> {
        if self.size_bound().is_some_and(|bound| bound <= states) {
            return Ok(true);
        }
        Ok(self.sizes()?.last().is_none_or(|size| size.states.is_at_most(states)))
    }

    /// The states of the plant's product, for one that has been found too large.
    pub fn product_size(&self) -> Result<Count> {
        Ok(self.sizes()?.first().map(|size| size.states.clone()).unwrap_or_default())
    }

    /// Whether the product of the plant alone can be built in seconds.
    pub fn has_small_plant(&self) -> Result<bool> {
        let is_plain = self.problem.plant.known_product().is_some() || self.is_tiny(&[]);
        Ok(is_plain || self.sizes()?.first().is_none_or(|size| size.states.is_at_most(SMALL)))
    }

    /// A budget of so many `estimates`, which also ends symbolic work that is slower than the explicit engine
    /// would be, if that is sure to cope.
    pub(super) fn budget(&self, estimates: usize) -> Budget {
        let bound = self.size_bound().filter(|&bound| bound <= FEASIBLE);
        let steps = bound.map_or(usize::MAX, |bound| FEW_STEPS + STEPS_PER_STATE * bound);
        Budget { estimates, steps, steps_per_estimate: steps }
    }

    /// Those of [`Survey::product_sizes`], or none if the survey is given up.
    fn sizes(&self) -> Result<&[ProductSize]> {
        if self.sizes.get().is_none() {
            let is_possible = self.problem.plant.initial.is_none();
            let sizes = if is_possible { self.survey(|survey| Ok(survey.product_sizes()?))? } else { None };
            _ = self.sizes.set(sizes);
        }
        Ok(self.sizes.get().and_then(Option::as_deref).unwrap_or_default())
    }

    /// What `ask` finds, or `None` if a subset construction on the way explodes, or the product is quicker to build.
    pub(super) fn survey<T: Send>(&self, ask: impl FnOnce(Survey) -> Result<T> + Send) -> Result<Option<T>> {
        let problem = &self.problem;
        let found = self.limits().attempt(self.budget(MANY_SUBSETS), |limits| {
            let work = || with_deep_stack(problem, &[], limits, |meter| ask(Survey::new(problem, meter)));
            limits.during("sizing up the problem", work)
        });
        Ok(found?.ok())
    }

    /// Refuses what the product is `needed_by`, if that cannot fit in memory. If it will take long, it says so.
    pub fn require_product(&self, needed_by: Text) -> Result<()> {
        let is_known = self.problem.plant.known_product().is_some() && self.problem.specifications.is_empty();
        if is_known || self.is_tiny(&[]) || self.has_at_most(SMALL)? {
            return Ok(());
        }
        let [plant, specified @ ..] = self.sizes()? else { return Ok(()) };
        let mut bytes = plant.states.clone() * (STATE_BYTES + COMPONENT_BYTES * self.problem.network().len());
        bytes += &(plant.transitions.clone() * TRANSITION_BYTES);
        bytes += &specified.iter().map(|size| size.states.clone() * SPECIFIED_STATE_BYTES).sum::<Count>();

        let parts = if specified.is_empty() { "components" } else { "components and the specifications" };
        let states = counted(&specified.first().unwrap_or(plant).states, "state");
        let fact = text![needed_by, " needs the product of the {parts}, which has {states}"];
        match Meter::new(self.limits()).memory_ceiling() {
            Some(ceiling) if !bytes.is_at_most(ceiling.try_into().unwrap_or(usize::MAX)) => {
                let text =
                    text![fact, format!(": too many for the limit on memory, {} MB", ceiling / 1_000_000)];
                Err(Error::new(ErrorKind::Limit(Limit::Memory), Message::new(text)))
            }
            _ => {
                self.context.note(text!["note: ", fact]);
                Ok(())
            }
        }
    }
}
