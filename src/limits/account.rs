//! What a run has spent so far, over all its computations and threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::Progress;
use super::memory::MemoryProbe;

/// Asking for the memory in use takes system calls, which a small model never pays for.
const TIME_PER_PROBE: Duration = Duration::from_millis(10);

pub(super) struct Account {
    opened: Instant,
    estimates: AtomicUsize,
    steps: AtomicUsize,
    stage: Mutex<Option<&'static str>>,
    next_probe: Mutex<Instant>,
    probe: OnceLock<Option<Mutex<MemoryProbe>>>,
    is_guest: bool,
}

impl Account {
    pub fn open(probes_at_once: bool, is_guest: bool) -> Self {
        let opened = Instant::now();
        let account = Self {
            opened,
            estimates: AtomicUsize::new(0),
            steps: AtomicUsize::new(0),
            stage: Mutex::new(None),
            next_probe: Mutex::new(if probes_at_once { opened } else { opened + TIME_PER_PROBE }),
            probe: OnceLock::new(),
            is_guest,
        };
        // What the process holds at the first probe counts as the host's, so under a limit that probe cannot wait.
        if probes_at_once && is_guest {
            account.ask_probe(|_| ());
        }
        account
    }

    pub fn estimates(&self) -> usize {
        self.estimates.load(Relaxed)
    }

    /// Counts an estimate, unless there have been `most` already.
    #[inline]
    pub fn count_estimate(&self, most: usize) -> bool {
        let is_within = self.estimates() < most;
        if is_within {
            self.estimates.fetch_add(1, Relaxed);
        }
        is_within
    }

    /// Counts `steps` of work more, and gives all that there were before.
    pub fn count_steps(&self, steps: usize) -> usize {
        self.steps.fetch_add(steps, Relaxed)
    }

    pub fn rewind_to(&self, estimates: usize) {
        self.estimates.store(estimates, Relaxed);
    }

    /// What the run is doing, in words that follow "while".
    pub fn stage(&self) -> MutexGuard<'_, Option<&'static str>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether it is time to look at the memory again. If so, the caller is taken to do that.
    pub fn probe_is_due(&self, now: Instant) -> bool {
        let mut next = self.next_probe.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = now >= *next;
        if is_due {
            *next = now + TIME_PER_PROBE;
        }
        is_due
    }

    pub fn progress(&self) -> Progress {
        let memory = self.ask_probe(MemoryProbe::held).unwrap_or(0);
        Progress { estimates: self.estimates(), elapsed: self.opened.elapsed(), memory }
    }

    /// `None` where memory cannot be measured.
    pub fn ask_probe<T>(&self, ask: impl FnOnce(&mut MemoryProbe) -> T) -> Option<T> {
        let probe = self.probe.get_or_init(|| MemoryProbe::new(self.is_guest).map(Mutex::new)).as_ref()?;
        Some(ask(&mut probe.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}
