//! Limits, progress and cancellation, on a plant whose observer would never be finished.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use subobserver::opacity::{Error, Observer, Options, Problem, synthesize};
use subobserver::{Limit, LimitReached, Limits};

use crate::cases::shift;

fn stops(set: impl Fn(&mut Limits)) -> [LimitReached; 2] {
    let plant = shift(50);
    let problem = Problem::new(&plant);
    let limits = || {
        let mut limits = Limits::default();
        set(&mut limits);
        limits
    };
    [Observer::new(&problem, &limits()).err(), synthesize(&problem, &Options::default(), &limits()).err()]
        .map(|error| match error {
            Some(Error::Limit(reached)) => reached,
            other => panic!("{other:?}"),
        })
}

#[test]
fn each_limit_ends_the_run_and_says_how_far_it_got() {
    for reached in stops(|limits| limits.max_estimates = Some(1000)) {
        assert_eq!((reached.limit, reached.progress.estimates), (Limit::Estimates, 1000));
    }
    assert_eq!(stops(|limits| limits.max_memory = Some(1)).map(|reached| reached.limit), [Limit::Memory; 2]);
    assert_eq!(
        stops(|limits| limits.deadline = Some(Instant::now())).map(|reached| reached.limit),
        [Limit::Time; 2]
    );
}

#[test]
fn a_caller_can_watch_the_progress_and_cancel() {
    let most_seen = Arc::new(AtomicUsize::new(0));
    let outcomes = stops(|limits| {
        let (cancel, most_seen) = (Arc::new(AtomicBool::new(false)), Arc::clone(&most_seen));
        limits.cancel = Some(Arc::clone(&cancel));
        limits.progress = Some(Arc::new(move |progress| {
            most_seen.fetch_max(progress.estimates, Ordering::Relaxed);
            cancel.store(progress.estimates > 10_000, Ordering::Relaxed);
        }));
    });
    assert_eq!(outcomes.map(|reached| reached.limit), [Limit::Cancelled; 2]);
    assert!(most_seen.load(Ordering::Relaxed) > 10_000);
}
