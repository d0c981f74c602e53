//! Bounds on a long computation, reports of its progress, and its cancellation.

mod account;
mod attempt;
mod linux;
mod memory;
mod meter;
mod stream;
mod units;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub(crate) use attempt::Budget;
pub(crate) use meter::Meter;
pub(crate) use stream::Metered;

use self::account::Account;
use self::attempt::Attempt;

/// When a computation gives up, and whom it keeps informed.
///
/// The default sets no bound but one: stop before the machine runs out of memory. Each call that is
/// given these counts its estimates and its time from zero, unless they are [for one run](Self::for_one_run).
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The most estimates to compute, counting those that are then discarded.
    pub max_estimates: Option<usize>,
    /// The most memory, in bytes, that the whole process may hold.
    pub max_memory: Option<u64>,
    /// Whether memory counts only beyond what the process held as the run began. It is for a host, such as
    /// a notebook, that holds much of its own.
    pub is_guest: bool,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// Set this from another thread to end the computation.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Called about every ten milliseconds, on a computing thread.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// What the run has spent, if there is one.
    account: Option<Arc<Account>>,
    attempt: Option<Arc<Attempt>>,
}

impl Limits {
    /// The same limits as one budget, which starts now. All calls that are given them, or a clone of
    /// them, count their estimates and their time together.
    #[must_use]
    pub fn for_one_run(self) -> Self {
        Self { account: Some(self.new_account()), ..self }
    }

    /// The same, unless they are for a run already.
    pub(crate) fn within_a_run(&self) -> Self {
        Self { account: Some(self.account()), ..self.clone() }
    }

    /// About how many steps of work the run has taken.
    pub(crate) fn steps_taken(&self) -> usize {
        self.account().count_steps(0)
    }

    /// Does `work`. A limit that is reached meanwhile is said to be reached "while" in this `stage`.
    pub(crate) fn during<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let Some(account) = &self.account else { return work() };
        let outer = account.stage().replace(stage);
        let outcome = work();
        *account.stage() = outer;
        outcome
    }

    /// Looks at the time, the memory and the cancellation, and reports progress. It is for a caller's own
    /// long steps, and for a thread that watches over one that cannot be interrupted.
    pub fn check(&self) -> Result<(), LimitReached> {
        Meter::new(self).look()
    }

    /// What to report when the system has refused a thread that the run needs.
    pub fn out_of_threads(&self) -> LimitReached {
        Meter::new(self).reached(Limit::Threads)
    }

    /// Whether [`Self::max_memory`] is set on a system that cannot tell what the process holds.
    pub(crate) fn cannot_keep_memory_limit(&self) -> bool {
        self.max_memory.is_some() && self.account().ask_probe(|_| ()).is_none()
    }

    fn account(&self) -> Arc<Account> {
        self.account.clone().unwrap_or_else(|| self.new_account())
    }

    fn new_account(&self) -> Arc<Account> {
        Arc::new(Account::open(self.max_memory.is_some(), self.is_guest))
    }
}

/// How far a computation has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The estimates computed.
    pub estimates: usize,
    /// The time since it began.
    pub elapsed: Duration,
    /// The bytes that the process holds, or that a [guest](Limits::is_guest) has added.
    pub memory: u64,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, megabytes) = (self.elapsed.as_secs_f64(), self.memory / 1_000_000);
        let plural = if self.estimates == 1 { "" } else { "s" };
        write!(f, "{} estimate{plural} in {seconds:.1} s and {megabytes} MB", self.estimates)
    }
}

/// What ended a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_estimates`].
    Estimates,
    /// [`Limits::max_memory`], or the machine's memory.
    Memory,
    /// [`Limits::deadline`].
    Time,
    /// [`Limits::cancel`].
    Cancelled,
    /// The budget of a method that is only being tried. Another takes over, so no caller meets it.
    #[doc(hidden)]
    Budget,
    /// The system refused a thread.
    Threads,
}

/// A computation ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{} after {progress}", match limit {
    Limit::Estimates => "stopped at the limit on estimates",
    Limit::Memory => "stopped at the limit on memory",
    Limit::Time => "stopped at the time limit",
    Limit::Cancelled => "cancelled",
    Limit::Budget => "given up",
    Limit::Threads => "stopped at the limit on threads",
}, stage.map(|stage| format!(" while {stage},")).unwrap_or_default())]
#[non_exhaustive]
pub struct LimitReached {
    /// What ended it.
    pub limit: Limit,
    /// How far it had got.
    pub progress: Progress,
    /// Whether the caller set that limit, rather than the machine.
    pub(crate) was_asked_for: bool,
    stage: Option<&'static str>,
}
