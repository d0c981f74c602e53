//! Room for work on decision diagrams, which recurses once for each of their levels.

use std::{panic, thread};

use super::{Policy, Problem};
use crate::limits::{LimitReached, Limits, Meter};

const BASE_STACK: usize = 4 << 20;
const STACK_PER_LEVEL: usize = 8 << 10;
/// So many levels fit on the stack of any caller.
const SHALLOW: usize = 128;

/// What `work` gives, on a stack that suffices for `problem` under these `policies`.
pub(crate) fn with_deep_stack<T: Send, E: From<LimitReached> + Send>(
    problem: &Problem,
    policies: &[Policy],
    limits: &Limits,
    work: impl FnOnce(&Meter) -> Result<T, E> + Send,
) -> Result<T, E> {
    let trackers: usize = policies.iter().map(|policy| policy.automata().count()).sum();
    let levels = problem.network().len() + problem.specifications.len() + trackers;
    if levels <= SHALLOW {
        return work(&Meter::new(limits));
    }
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(BASE_STACK + STACK_PER_LEVEL * levels);
        let Ok(thread) = builder.spawn_scoped(scope, || work(&Meter::new(limits))) else {
            return Err(limits.out_of_threads().into());
        };
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}
