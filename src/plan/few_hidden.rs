//! The methods for an adversary that sees most events, and so has estimates that are small and countless.
//!
//! Listing their shapes is exact, and suits hidden events that lie together. Where they are spread, two bounds remain.
//! A supervisor against an adversary that sees more is safe. No supervisor allows more than the one without secrets.

use petgraph::unionfind::UnionFind;

use super::{FoundSupervisor, MANY_ESTIMATES, Planner};
use crate::EventId;
use crate::limits::Budget;
use crate::message::Result;
use crate::model::dfa::match_events;
use crate::opacity::Guarantee;
use crate::opacity::symbolic::Listing;
use crate::problem::{Problem, Secret, StateNotion};
use crate::support::{BreadthFirst, Id, Numbering};

/// What one try may cost: a few seconds.
const BUDGET: Budget = Budget { estimates: 50_000, steps: 1 << 27, steps_per_estimate: 0 };

impl Planner {
    /// The supervisor, or that there is none, if the hidden events are few and lie together. It is left to the other
    /// methods if it turns out to have few estimates, since they can tell more of it.
    pub(super) fn solve_few_hidden(&self) -> Result<Option<Option<FoundSupervisor>>> {
        if !self.has_few_hidden() || !self.is_compact() {
            return Ok(None);
        }
        let budget = Budget { steps: BUDGET.steps.min(self.budget(0).steps), ..BUDGET };
        let found = self.attempt(budget, |planner| planner.solve_listing(Listing::Shapes))?;
        let has_few_estimates = |found: &FoundSupervisor| {
            found
                .totals()
                .and_then(|totals| totals.estimates)
                .is_none_or(|count| count.is_at_most(MANY_ESTIMATES))
        };
        Ok(found.filter(|found| !found.as_ref().is_some_and(has_few_estimates)))
    }

    /// For a problem with many estimates and no shortcut: an exact answer that is within reach, or else a bound.
    pub(super) fn solve_within_reach(&self, may_bound: bool) -> Result<Option<Option<FoundSupervisor>>> {
        if !self.sees_much() {
            return Ok(None);
        }
        let is_untried = !self.has_few_hidden() || !self.is_compact();
        for listing in is_untried.then_some(Listing::Shapes).into_iter().chain([Listing::Estimates]) {
            if let Some(found) = self.attempt(Budget { steps: BUDGET.steps / 4, ..BUDGET }, |planner| {
                planner.solve_listing(listing)
            })? {
                return Ok(Some(found));
            }
        }
        Ok(if may_bound { self.solve_for_sharper_sight()?.map(Some) } else { None })
    }

    /// Hides one more event at a time, from the secret outwards, until the bounds meet or the budget is spent. An
    /// event that makes the problem far harder stays visible.
    fn solve_for_sharper_sight(&self) -> Result<Option<FoundSupervisor>> {
        // Seeing more would also change what counts as a step.
        let counts_steps = |secret: &Secret| {
            matches!(
                secret,
                Secret::States { notion: StateNotion::KStep(_) | StateNotion::StrongKStep(_), .. }
            )
        };
        if self.problem.secrets().any(|(_, secret)| counts_steps(secret)) {
            return Ok(None);
        }
        let (limits, mut hidden, mut best) = (self.limits(), Vec::new(), None);
        let (end, mut steps) = (limits.steps_taken() + BUDGET.steps, BUDGET.steps / 4);
        for event in [None].into_iter().chain(self.hidden_from_the_secret_outwards().into_iter().map(Some)) {
            let (mut problem, start) = (Problem::clone(&self.problem), limits.steps_taken());
            let mut wider: Vec<EventId> = hidden.iter().copied().chain(event).collect();
            wider.sort_unstable();
            problem.adversaries.iter_mut().for_each(|adversary| adversary.hidden.clone_from(&wider));
            let is_real = wider == self.problem.first_watcher().hidden;
            let solve = |planner: &Self| {
                let Some(found) = planner.solve_listing(Listing::Shapes)? else { return Ok(None) };
                let is_classic = found.is_classic(planner.limits())?;
                let guarantee = if is_classic { Guarantee::Largest } else { Guarantee::Safe };
                Ok(Some(FoundSupervisor { sharper_sight: (!is_real).then_some(guarantee), ..found }))
            };
            let budget = Budget { steps: steps.min(end.saturating_sub(start)), ..BUDGET };
            if let Some(found) = self.of(problem).attempt(budget, solve)? {
                (hidden, best) = (wider, found.or(best));
                steps = BUDGET.steps / 16 + 6 * (limits.steps_taken() - start);
            }
            if limits.steps_taken() >= end
                || best.as_ref().is_some_and(|best| best.guarantee() == Guarantee::Largest)
            {
                break;
            }
        }
        Ok(best)
    }

    /// By how many components lie between the secret's and their own.
    fn hidden_from_the_secret_outwards(&self) -> Vec<EventId> {
        let (problem, network) = (&self.problem, self.problem.network());
        let sets = problem.secrets().filter_map(|(_, secret)| secret.states());
        let mut search = BreadthFirst::new(sets.flat_map(|set| problem.plant.condition(set).components()));
        let mut events = Numbering::<EventId>::default();
        let automata: Vec<_> =
            self.automata().map(|automaton| match_events(automaton, network.alphabet())).collect();
        while let Some(position) = search.next() {
            for &event in automata[position].iter().flatten() {
                let known = events.len();
                if events.number(event).index() == known {
                    let partners =
                        (0..automata.len()).filter(|&other| automata[other].contains(&Some(event)));
                    partners.for_each(|other| search.reach((), other));
                }
            }
        }
        let mut hidden = problem.first_watcher().hidden.clone();
        hidden.sort_by_key(|event| events.find(event).unwrap_or(u32::MAX));
        hidden
    }

    /// An adversary that sees next to nothing has huge estimates, and is far from one that sees more.
    fn sees_much(&self) -> bool {
        self.problem.has_secret()
            && 4 * self.unrecognized().len() <= 3 * self.problem.alphabet().events().len()
    }

    /// The events that the adversary misses, or takes for others.
    fn unrecognized(&self) -> Vec<EventId> {
        self.problem
            .alphabet()
            .events()
            .filter(|&event| !self.problem.first_watcher().recognizes(event))
            .collect()
    }

    pub(super) fn has_few_hidden(&self) -> bool {
        self.problem.has_secret()
            && (1..=self.problem.alphabet().events().len() / 2).contains(&self.unrecognized().len())
    }

    /// Whether the components and specifications link those events into one or two areas. Each area multiplies the
    /// shapes.
    pub(super) fn is_compact(&self) -> bool {
        let events = self.unrecognized();
        let mut areas = UnionFind::new(events.len());
        for automaton in self.automata() {
            let shared = match_events(automaton, self.problem.alphabet()).into_iter().flatten();
            shared.filter_map(|event| events.binary_search(&event).ok()).reduce(|first, other| {
                areas.union(first, other);
                first
            });
        }
        (0..events.len()).filter(|&position| areas.find(position) == position).count() <= 2
    }
}
