//! Spreads long work over the cores, with the results that one thread would give.
//!
//! Where a thread cannot be started, as under a tight `ulimit`, the caller does its share.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::sync::mpsc::sync_channel;
use std::thread::{self, Builder};

/// How many items make one task. With fewer than [`LEAST_TASKS`], threads would cost more than they save.
const ITEMS_PER_TASK: usize = 2048;
const LEAST_TASKS: usize = 8;
/// The caller takes every piece itself, and cannot keep up with more.
const MOST_WORKERS: usize = 4;
/// How many pieces a worker may be ahead.
const BACKLOG: usize = 32;

fn workers_for(items: usize) -> usize {
    if items < LEAST_TASKS * ITEMS_PER_TASK {
        return 0;
    }
    match thread::available_parallelism().map_or(1, usize::from) {
        1 => 0,
        cores => cores.min(MOST_WORKERS),
    }
}

/// Runs two jobs of about so many `items` each, side by side.
pub(crate) fn both<A: Send, B>(
    items: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B,
) -> (A, B) {
    let first = Mutex::new(Some(first));
    let run_first = || first.lock().ok().and_then(|mut job| job.take()).expect("the job is run once")();
    thread::scope(|scope| {
        let worker = (workers_for(items) > 0).then(|| Builder::new().spawn_scoped(scope, run_first).ok());
        let second = second();
        match worker.flatten() {
            Some(worker) => (worker.join().unwrap_or_else(|panic| resume_unwind(panic)), second),
            None => (run_first(), second),
        }
    })
}

/// Has `make` turn stretches of `0..items` into pieces on other threads, and hands those to `take` in order.
pub(crate) fn in_order<Pieces: IntoIterator<Item: Send>, E>(
    items: usize,
    make: impl Fn(Range<usize>) -> Pieces + Sync,
    mut take: impl FnMut(Pieces::Item) -> Result<(), E>,
) -> Result<(), E> {
    let tasks = || (0..items).step_by(ITEMS_PER_TASK).map(|start| start..items.min(start + ITEMS_PER_TASK));
    let (workers, make) = (workers_for(items), &make);
    thread::scope(|scope| {
        let start = |worker| {
            let (sender, receiver) = sync_channel(BACKLOG);
            // `None` ends a task. Sending fails once the caller has given up.
            let work = move || {
                let own = tasks().skip(worker).step_by(workers);
                _ = own
                    .flat_map(|task| make(task).into_iter().map(Some).chain([None]))
                    .try_for_each(|piece| sender.send(piece));
            };
            Builder::new().spawn_scoped(scope, work).ok().map(|_| receiver)
        };
        let receivers: Vec<_> = (0..workers).map(start).collect();
        let mut turns = receivers.iter().cycle();
        tasks().try_for_each(|task| match turns.next() {
            Some(Some(receiver)) => receiver.iter().map_while(|piece| piece).try_for_each(&mut take),
            _ => make(task).into_iter().try_for_each(&mut take),
        })
    })
}

#[test]
fn pieces_arrive_in_order_until_one_is_refused() {
    let mut taken = Vec::new();
    let take = |piece| (piece < 40_000).then(|| taken.push(piece)).ok_or(piece);
    assert_eq!(in_order(100_000, |stretch| stretch, take), Err(40_000));
    assert!(taken.into_iter().eq(0..40_000));
}
