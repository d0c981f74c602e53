//! `subobs`. The command itself is [`subobserver::cli`], which the Python package starts too.

use std::process::ExitCode;
use std::{env, panic, thread};

use subobserver::cli;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

/// What Linux and macOS give the main thread. Windows gives it an eighth of that.
const MAIN_STACK: usize = 8 << 20;

fn main() -> ExitCode {
    let run = || cli::run(&env::args_os().collect::<Vec<_>>(), None).into();
    if cfg!(windows)
        && let Ok(thread) = thread::Builder::new().stack_size(MAIN_STACK).spawn(run)
    {
        return thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
    }
    run()
}
