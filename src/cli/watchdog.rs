//! Ends a run that is past its limits in a step that cannot look at them, such as parsing, a layout by
//! Graphviz, or a wait for a pipe. Meanwhile it keeps the progress line moving.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use subobserver::files::abandon_outputs;
use subobserver::{Limit, LimitReached, Limits};

use crate::cli::{Status, terminal};

const TIME_PER_LOOK: Duration = Duration::from_millis(20);
/// How long a run that is out of time gets to end by itself.
const GRACE: Duration = Duration::from_millis(400);
/// How long the last message may take, since standard error can be a blocked pipe too.
const TIME_FOR_MESSAGE: Duration = Duration::from_millis(200);

static WATCHED: Mutex<Option<Limits>> = Mutex::new(None);

/// The watchdog keeps this lock while it ends the run, so that only one ending is reported.
fn watched() -> MutexGuard<'static, Option<Limits>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds the process to `limits`, in place of any earlier ones.
pub fn watch(limits: &Limits) {
    static THREAD: Once = Once::new();
    *watched() = Some(limits.clone());
    // Without the thread, the library's own looks at the limits remain.
    THREAD.call_once(|| _ = thread::Builder::new().spawn(patrol));
}

/// The answer has been given.
pub fn stand_down() {
    *watched() = None;
}

fn patrol() {
    loop {
        thread::sleep(TIME_PER_LOOK);
        let watched = watched();
        let Some(limits) = &*watched else { continue };
        let is_overdue = limits.deadline.is_some_and(|deadline| deadline.elapsed() > GRACE);
        match limits.check() {
            Err(reached) if is_overdue || reached.limit != Limit::Time => abandon_outputs(|| end(reached)),
            _ => {}
        }
    }
}

fn end(reached: LimitReached) {
    let (started, message) =
        (Instant::now(), thread::Builder::new().spawn(move || terminal::report(&reached.into())));
    if message.is_err() {
        terminal::report(&reached.into());
    }
    while message.as_ref().is_ok_and(|message| !message.is_finished()) && started.elapsed() < TIME_FOR_MESSAGE
    {
        thread::sleep(Duration::from_millis(1));
    }
    process::exit(Status::NoAnswer as i32);
}
