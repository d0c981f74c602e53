//! Holds one computation to its limits.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::account::Account;
use super::attempt::Attempt;
use super::{Limit, LimitReached, Limits, Progress};

/// Steps of work between two looks at the clock: a fraction of a millisecond.
const WORK_PER_LOOK: usize = 1 << 13;
/// Keeps every id that is derived from an estimate within 32 bits.
const MOST_ESTIMATES: usize = 1 << 30;

/// Every loop that can run long reports its work here, and ends when told to.
///
/// A clone spends from the same budget, and can go to another thread.
#[derive(Clone)]
pub(crate) struct Meter {
    limits: Limits,
    account: Arc<Account>,
    max_estimates: usize,
    /// The work left until the next look.
    credit: Cell<usize>,
    spent: Cell<usize>,
    /// The work at which an [attempt](Self::attempt) is given up.
    allowance: usize,
    /// Whether an estimate past the limit has been [charged](Self::charge_estimate).
    is_overdrawn: Cell<bool>,
}

impl Meter {
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            account: limits.account(),
            max_estimates: limits.max_estimates.map_or(MOST_ESTIMATES, |most| most.min(MOST_ESTIMATES)),
            credit: Cell::new(0),
            spent: Cell::new(0),
            allowance: usize::MAX,
            is_overdrawn: Cell::new(false),
        }
    }

    /// What `job` gives, or `None` if it is given up for taking more than about so many `steps` of work.
    /// That does not depend on the machine, so results stay repeatable.
    pub fn attempt<T, E>(
        &self,
        steps: usize,
        job: impl FnOnce(&Self) -> Result<T, E>,
    ) -> Result<Option<T>, E> {
        let allowance = self.allowance.min(self.spent().saturating_add(steps));
        let meter = Self { allowance, ..self.clone() };
        match job(&meter) {
            Err(_) if (allowance..self.allowance).contains(&meter.spent()) => Ok(None),
            outcome => {
                self.spent.set(meter.spent());
                outcome.map(Some)
            }
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// About how many steps of work it has been told of, without attempts that were given up.
    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Accounts for about `steps` visits to a state or a move.
    #[inline]
    pub fn work(&self, steps: usize) -> Result<(), LimitReached> {
        match self.credit.get().checked_sub(steps + 1) {
            Some(credit) => {
                self.credit.set(credit);
                Ok(())
            }
            None => self.renew_credit(steps),
        }
    }

    #[cold]
    fn renew_credit(&self, steps: usize) -> Result<(), LimitReached> {
        self.spent.set(self.spent().saturating_add(WORK_PER_LOOK + steps));
        self.account.count_steps(WORK_PER_LOOK + steps);
        let pays = |attempt: &Arc<Attempt>| attempt.spend(WORK_PER_LOOK + steps, self.account.estimates());
        if self.spent() >= self.allowance || !self.limits.attempt.as_ref().is_none_or(pays) {
            return Err(self.reached(Limit::Budget));
        }
        self.look()
    }

    /// Like [`Self::work`], where there is no way to stop: the next call of that looks sooner.
    pub fn charge(&self, steps: usize) {
        self.credit.set(self.credit.get().saturating_sub(steps));
    }

    /// Accounts for one more estimate, of `size` states.
    #[inline]
    pub fn estimate(&self, size: usize) -> Result<(), LimitReached> {
        if !self.account.count_estimate(self.max_estimates) {
            return Err(self.reached(Limit::Estimates));
        }
        self.work(size)
    }

    /// Like [`Self::estimate`], where there is no way to stop: the next call of [`Self::work`] does so.
    pub fn charge_estimate(&self, size: usize) {
        let is_within = self.account.count_estimate(self.max_estimates);
        self.is_overdrawn.set(!is_within);
        self.charge(if is_within { size } else { usize::MAX });
    }

    /// Fails at once if `bytes` more would not fit.
    pub fn make_room(&self, bytes: u64) -> Result<(), LimitReached> {
        const NEGLIGIBLE: u64 = 1 << 22;
        if bytes < NEGLIGIBLE { Ok(()) } else { self.probe_memory(bytes).map(drop) }
    }

    /// Has `reserve` take about so many `bytes`, unless they would not fit. It fails if the system refuses them.
    pub fn allocate<E>(
        &self,
        bytes: usize,
        reserve: impl FnOnce() -> Result<(), E>,
    ) -> Result<(), LimitReached> {
        self.make_room(bytes as u64)?;
        reserve().map_err(|_| self.reached(Limit::Memory))
    }

    /// The most bytes that the process may hold: what was asked for, or else what the machine can spare.
    pub fn memory_ceiling(&self) -> Option<u64> {
        self.limits.max_memory.or_else(|| self.account.ask_probe(|probe| probe.ceiling)?)
    }

    pub fn reached(&self, limit: Limit) -> LimitReached {
        let was_asked_for = match limit {
            Limit::Estimates => self.limits.max_estimates.is_some(),
            Limit::Memory => self.limits.max_memory.is_some(),
            Limit::Time | Limit::Cancelled | Limit::Budget => true,
            Limit::Threads => false,
        };
        LimitReached { limit, progress: self.account.progress(), was_asked_for, stage: *self.account.stage() }
    }

    /// Looks at all the limits now.
    #[cold]
    pub fn look(&self) -> Result<(), LimitReached> {
        if self.is_overdrawn.get() {
            return Err(self.reached(Limit::Estimates));
        }
        if self.limits.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            return Err(self.reached(Limit::Cancelled));
        }
        let now = Instant::now();
        if self.limits.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(self.reached(Limit::Time));
        }
        if self.account.probe_is_due(now) {
            let progress = self.probe_memory(0)?;
            if let Some(report) = &self.limits.progress {
                report(progress);
            }
        }
        self.credit.set(WORK_PER_LOOK);
        Ok(())
    }

    fn probe_memory(&self, wanted: u64) -> Result<Progress, LimitReached> {
        let progress = self.account.progress();
        if self.memory_ceiling().is_some_and(|most| progress.memory.saturating_add(wanted) > most) {
            return Err(self.reached(Limit::Memory));
        }
        Ok(progress)
    }
}
