//! Whether the estimates of the whole plant are worth computing, once a shortcut has found the supervisor.

use std::time::Instant;

use super::{FoundSupervisor, LARGEST_AUTOMATON, Planner, Wanted, shortcuts};
use crate::limits::{Budget, Meter};
use crate::message::{Result, text};
use crate::opacity::symbolic::{Policy, fewest_estimates};
use crate::{Count, Error, ErrorKind, Limit};

/// The most estimates that are computed only to count a supervisor's states: about half a minute's work.
const COUNTED_ESTIMATES: usize = 1 << 20;
/// The same for the explicit engine.
pub(super) const LISTED_ESTIMATES: usize = 1 << 25;
/// About what the symbolic engine keeps for an estimate.
const ESTIMATE_BYTES: u64 = 8000;

impl Planner {
    /// The most estimates that the symbolic engine would get through.
    pub(super) fn affordable_estimates(&self) -> usize {
        let fitting = Meter::new(self.limits()).memory_ceiling().map(|bytes| bytes / ESTIMATE_BYTES);
        fitting.and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX).min(COUNTED_ESTIMATES)
    }

    /// How many estimates the plant has under `policies`, at least.
    fn fewest_estimates(&self, policies: &[Policy]) -> Result<Count> {
        let count = |planner: &Self| {
            planner.symbolically(policies, |problem, meter| Ok(fewest_estimates(problem, policies, meter)?))
        };
        Ok(self.attempt(Budget { estimates: usize::MAX, ..shortcuts::BUDGET }, count)?.unwrap_or_default())
    }

    /// Whether those of the uncontrolled plant are too many to go through.
    pub(super) fn has_countless_estimates(&self) -> Result<bool> {
        Ok(!self.fewest_estimates(&[])?.is_at_most(self.affordable_estimates()))
    }

    /// The supervisor that `shortcut` is, for the whole plant and with its counts. It stays the shortcut if those
    /// cost too much, unless the estimates are `wanted`.
    pub(super) fn whole_or(&self, shortcut: FoundSupervisor, wanted: &Wanted) -> Result<FoundSupervisor> {
        let fewest = self.fewest_estimates(&shortcut.policies(self.problem.network(), &self.context)?)?;
        let most = self.affordable_estimates();
        let whole = match wanted.estimates {
            None if fewest.is_at_most(most) => self.if_affordable(most, Self::solve_symbolically)?.flatten(),
            None => None,
            Some(_) if fewest.is_at_most(LARGEST_AUTOMATON) => self.solve_symbolically()?,
            Some(term) => {
                let text =
                    text![term, " needs every estimate of the whole plant, and there are at least {fewest}"];
                return Err(Error::no_answer(text));
            }
        };
        Ok(shortcut.counted_as(whole))
    }

    /// What `job` gives, unless it takes over so many `estimates`, or most of the time that is left.
    pub(super) fn if_affordable<T>(
        &self,
        estimates: usize,
        job: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.context.note(
            "note: the supervisor has been found, and its states are being counted for the whole plant",
        );
        let mut limits = self.limits().clone();
        // The rest of the time is for writing what the shortcut has found.
        limits.deadline = limits.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 4);
        match self.within(limits).attempt(Budget::of_estimates(estimates), job) {
            Err(error) if error.kind() == ErrorKind::Limit(Limit::Time) => Ok(None),
            attempt => attempt,
        }
    }
}

impl FoundSupervisor {
    /// This shortcut, or else the same supervisor for the `whole` plant.
    pub(super) fn counted_as(self, whole: Option<Self>) -> Self {
        match whole {
            Some(whole) => Self { shortcut: Some(Box::new(self)), ..whole },
            None => self,
        }
    }
}
