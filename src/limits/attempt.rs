//! Trying a method on a budget of its own, so that another can take over.
//!
//! Budgets are counted in work, and not in time, so the choice does not depend on the machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Limit, Limits};
use crate::ErrorKind;
use crate::message::Result;

/// How much an attempt may take.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub estimates: usize,
    /// The steps of work at the start, and those that each estimate adds.
    pub steps: usize,
    pub steps_per_estimate: usize,
}

impl Budget {
    /// So many `estimates`, however much work each takes.
    pub fn of_estimates(estimates: usize) -> Self {
        Self { estimates, steps: usize::MAX, steps_per_estimate: 0 }
    }
}

pub(super) struct Attempt {
    budget: Budget,
    earlier_estimates: usize,
    steps: AtomicUsize,
}

impl Attempt {
    /// Counts `steps` more, and tells whether they are within the budget. The run is at so many `estimates`.
    pub fn spend(&self, steps: usize, estimates: usize) -> bool {
        let earned = self.budget.steps_per_estimate.saturating_mul(estimates - self.earlier_estimates);
        self.steps.fetch_add(steps, Relaxed) < self.budget.steps.saturating_add(earned)
    }
}

impl Limits {
    /// What `job` gives, or else the limit of `budget` that it has reached. Its estimates then do not count.
    pub(crate) fn attempt<T>(
        &self,
        budget: Budget,
        job: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Result<T, Limit>> {
        let account = self.account();
        let earlier_estimates = account.estimates();
        let most = earlier_estimates.saturating_add(budget.estimates);
        let limits = Self {
            max_estimates: Some(self.max_estimates.map_or(most, |own| own.min(most))),
            account: Some(Arc::clone(&account)),
            attempt: Some(Arc::new(Attempt { budget, earlier_estimates, steps: 0.into() })),
            ..self.clone()
        };
        match job(&limits) {
            Err(error)
                if let ErrorKind::Limit(limit @ (Limit::Estimates | Limit::Budget | Limit::Memory)) =
                    error.kind() =>
            {
                account.rewind_to(earlier_estimates);
                // A tight limit on memory can leave room for one method, and none for the tables of another.
                Ok(self.check().map(|()| Err(limit))?)
            }
            outcome => outcome.map(Ok),
        }
    }
}
