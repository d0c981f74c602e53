//! One line of standard error that shows how far a long run has got. It gives way to all else that is printed.

use std::io::{IsTerminal, Write, stderr};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use subobserver::Progress;

use crate::cli::tags::{self, Tag};

const FIRST_REPORT: Duration = Duration::from_millis(400);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// The line is overwritten with blanks, since Windows's old console shows escape sequences as they stand.
const WIDTH: usize = 70;

/// When the line that is on the screen was written.
static SHOWN: Mutex<Option<Instant>> = Mutex::new(None);

/// What shows the line, if there is a terminal or the plugin to show it on.
pub fn reporter() -> Option<Arc<dyn Fn(Progress) + Send + Sync>> {
    let is_seen = stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    (is_seen || tags::MODE.is_some()).then(|| Arc::new(show) as _)
}

fn show(Progress { estimates, elapsed, memory, .. }: Progress) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if elapsed < FIRST_REPORT || shown.is_some_and(|last| last.elapsed() < BETWEEN_REPORTS) {
        return;
    }
    *shown = Some(Instant::now());
    let (seconds, megabytes) = (elapsed.as_secs_f64(), memory / 1_000_000);
    let work = match estimates {
        0 => "working:".into(),
        _ => format!("{estimates} estimates, {:.0} a second,", estimates as f64 / seconds),
    };
    let line = format!("{work} {megabytes} MB, {seconds:.0} s");
    match *tags::MODE {
        Some(_) => tags::send(Tag::Progress, &line.into()),
        None => _ = stderr().write_all(format!("\r{line:WIDTH$}").as_bytes()),
    }
}

pub fn erase() {
    if tags::MODE.is_none() && SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take().is_some() {
        _ = stderr().write_all(format!("\r{:WIDTH$}\r", "").as_bytes());
    }
}
