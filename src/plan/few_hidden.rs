//! The methods for an adversary that sees most events, and so has estimates that are small and countless.
//!
//! Listing their shapes is exact, and suits hidden events that lie together. Where they are spread, two bounds remain.
//! A supervisor against an adversary that sees more is safe. No supervisor allows more than the one without secrets.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::{FoundSupervisor, MANY_ESTIMATES, Planner};
use crate::limits::Budget;
use crate::message::Result;
use crate::model::dfa::match_events;
use crate::opacity::Guarantee;
use crate::opacity::symbolic::Listing;
use crate::problem::{Problem, Secret, StateNotion};
use crate::support::BreadthFirst;
use crate::{Automaton, EventId};

/// What one try may cost: a few seconds.
const BUDGET: Budget = Budget { estimates: 16_000, steps: 160 << 20, steps_per_estimate: 0 };

const FEW_VISIBLE: usize = 8;

impl Planner {
    /// The supervisor, or that there is none, if the hidden events are few and lie together. It is left to the other
    /// methods if it turns out to have few estimates, since they can tell more of it.
    pub(super) fn solve_few_hidden(&self) -> Result<Option<Option<FoundSupervisor>>> {
        // Without the components that have no bearing, the supervisor is far smaller.
        if !self.has_few_hidden() || !self.is_compact() || self.without_bystanders(&[])?.is_some() {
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
        let shapes = (Listing::Shapes, Budget { steps: BUDGET.steps / 4, ..BUDGET });
        let is_untried = !self.has_few_hidden() || !self.is_compact();
        let estimates = (Listing::Estimates, Budget { estimates: self.affordable_estimates(), ..BUDGET });
        let may_be_counted = !self.has_countless_estimates()?;
        for (listing, budget) in
            [is_untried.then_some(shapes), may_be_counted.then_some(estimates)].into_iter().flatten()
        {
            if let Some(found) = self.attempt(budget, |planner| planner.solve_listing(listing))? {
                return Ok(Some(found));
            }
        }
        // A try that the user's own limit has ended must not turn into a smaller supervisor.
        Ok(if may_bound && self.limits().max_estimates.is_none() {
            self.solve_for_sharper_sight(BUDGET.steps)?.map(Some)
        } else {
            None
        })
    }

    /// Hides one more event at a time, from the secret outwards, until the bounds meet or the budget is spent. An
    /// event that makes the problem far harder stays visible.
    fn solve_for_sharper_sight(&self, budget: usize) -> Result<Option<FoundSupervisor>> {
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
        let (end, mut steps) = (limits.steps_taken() + budget, budget / 4);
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
            let share = Budget { steps: steps.min(end.saturating_sub(start)), ..BUDGET };
            if let Some(found) = self.of(problem).attempt(share, solve)? {
                (hidden, best) = (wider, found.or(best));
                steps = budget / 8 + 6 * (limits.steps_taken() - start);
            }
            if limits.steps_taken() >= end
                || best.as_ref().is_some_and(|best| best.guarantee() == Guarantee::Largest)
            {
                break;
            }
        }
        Ok(best)
    }

    /// By how many automata lie between the secret's components and their own.
    fn hidden_from_the_secret_outwards(&self) -> Vec<EventId> {
        let (problem, alphabet) = (&self.problem, self.problem.alphabet());
        let events_of = |automaton: &Automaton| {
            let ids = match_events(automaton, alphabet);
            BTreeSet::from_iter(automaton.transitions().filter_map(|found| ids[found.event?.index()]))
        };
        let automata: Vec<_> = self.automata().map(events_of).collect();
        let sets = problem.secrets().filter_map(|(_, secret)| secret.states());
        let mut search = BreadthFirst::new(sets.flat_map(|set| problem.plant.condition(set).components()));
        let mut distances = vec![usize::MAX; alphabet.events().len()];
        while let Some(position) = search.next() {
            let distance = search.path().1.len();
            for event in &automata[position] {
                if distances[event.index()] == usize::MAX {
                    distances[event.index()] = distance;
                    let partners = (0..automata.len()).filter(|&other| automata[other].contains(event));
                    partners.for_each(|other| search.reach((), other));
                }
            }
        }
        let mut hidden = problem.first_watcher().hidden.clone();
        hidden.sort_by_key(|&event| (distances[event.index()], problem.is_controllable(Some(event))));
        hidden
    }

    /// An adversary that sees next to nothing has huge estimates, and is far from one that sees more.
    fn sees_much(&self) -> bool {
        self.problem.has_secret()
            && self.problem.alphabet().events().len() - self.unrecognized().len() > FEW_VISIBLE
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::model::{Condition, Network};
    use crate::plan::Wanted;
    use crate::problem::{Plant, StateSet};
    use crate::support::Id;
    use crate::{Builder, Component, Context, Languages, StateId, difference};

    /// Three components in a row, with the secret in the first.
    fn chain(seed: u64) -> Problem {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let controllable: Vec<bool> = (0..7).map(|_| rng.u8(..10) < 7).collect();
        let mut component = |position: usize| {
            let mut builder = Builder::new();
            let states = ["0", "1", "2"].map(|name| builder.state(name));
            builder.set_initial(states[0], true);
            for (number, &controllable) in controllable.iter().enumerate().skip(2 * position).take(3) {
                let event = builder.event(&format!("e{number}"));
                builder.set_controllable(event, controllable);
                for source in states {
                    let target = states[rng.usize(..3)];
                    (rng.u8(..10) < 7).then(|| builder.transition(source, Some(event), target));
                }
            }
            Component::new(format!("C{position}"), builder.build())
        };
        let mut problem = Problem::about(Plant::new(Network::new((0..3).map(&mut component).collect())));
        let condition = Condition::In { component: 0, states: vec![StateId::new(2)] };
        let secret = StateSet::When { condition, text: String::new() };
        problem.adversaries[0].hidden = problem.alphabet().events().filter(|_| rng.bool()).collect();
        problem.adversaries[0].secrets =
            vec![Secret::States { notion: StateNotion::CurrentState, secret, public: None }];
        problem
    }

    #[test]
    fn a_bound_is_safe_and_is_called_largest_only_if_it_is() {
        let (mut met, mut smaller) = (0, 0);
        for seed in 0..400 {
            let context = &Context::new(|_: &crate::Warning| {}).for_one_request().unwrap();
            let planner = Planner::new(Arc::new(chain(seed)), context);
            let Some(bound) = planner.solve_for_sharper_sight(40_000 << (seed % 4)).unwrap() else {
                continue;
            };
            let policies = bound.policies(planner.problem.network(), context).unwrap();
            assert!(planner.verify(&policies).unwrap().value.holds(), "seed {seed}");
            let largest = planner.synthesize(&Wanted::default()).unwrap().ok().unwrap();
            let [ours, best] = [&bound, &largest].map(|found| {
                found.flat(context).unwrap().unwrap().supervisor().automaton(&context.limits).unwrap()
            });
            let is_largest =
                difference(&ours, &best, Languages::Generated, &context.limits).unwrap().is_none();
            assert!(is_largest || bound.guarantee() == Guarantee::Safe, "seed {seed}");
            met += usize::from(bound.sharper_sight == Some(Guarantee::Largest));
            smaller += usize::from(!is_largest);
        }
        assert!(met > 10 && smaller > 3, "{met} met, {smaller} are smaller");
    }
}
