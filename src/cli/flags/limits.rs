//! The flags that limit a long run.

use std::time::{Duration, Instant};

use subobserver::Limits;

use crate::cli::{progress, watchdog};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Limits (exit status 3)")]
pub struct LimitFlags {
    /// Stop after computing this many estimates, counting those that are then discarded
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_estimates: Option<usize>,
    /// Stop at this much memory, such as 500MB or 4GB; a bare number is in MB [default: three quarters of
    /// what is free]
    #[arg(long, hide_short_help = true, value_name = "SIZE", value_parser = Limits::parse_size)]
    max_memory: Option<u64>,
    /// Stop after this long, such as 30s, 5m or 2h; a bare number is in seconds
    #[arg(long, hide_short_help = true, value_name = "TIME", value_parser = Limits::parse_duration)]
    timeout: Option<Duration>,
}

impl LimitFlags {
    /// Opens the budget of a run, and starts its clock.
    pub fn start(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_estimates = self.max_estimates;
        limits.max_memory = self.max_memory;
        limits.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        limits.progress = progress::reporter();
        let limits = limits.for_one_run();
        watchdog::watch(&limits);
        limits
    }
}
