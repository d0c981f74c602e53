//! `subobs`: the only place that prints, exits or uses anyhow.

#[cfg(target_os = "linux")]
mod allocator;
mod budget;
mod compose;
mod equal;
mod figure_flags;
mod files;
mod observer;
mod problem;
mod run;
mod synth;
mod verify;
mod words;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

/// The answer to a command, as its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    /// Done; opaque; equal.
    Yes = 0,
    /// Not opaque; no supervisor; not equal.
    No = 1,
    /// Bad input or usage, or an I/O error.
    BadInput = 2,
    /// A limit was reached, or the method gave no safe result.
    NoAnswer = 3,
}

impl From<bool> for Status {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Opacity verification and supervisor synthesis for discrete-event systems.
///
/// Reads and writes IDES (.xmd, .xws), DESUMA (.fsm, .xml) and Graphviz (.dot) files, and draws them.
#[derive(Parser)]
#[command(
    name = "subobs",
    version,
    after_help = "Exit status: 0 done, opaque or equal; 1 not opaque, no supervisor or not equal; \
                  2 bad input or usage; 3 no answer, as when a limit is reached."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Tell whether the secret is safe, and if not, show a shortest leak
    Verify(verify::Verify),
    /// Synthesize the most permissive supervisor that keeps the secret
    Synth(synth::Synth),
    /// Build the adversary's view of the plant
    Observer(observer::Observe),
    /// Control a plant online: read observed events, and answer with those to disable
    Run(run::Run),
    /// Build the parallel composition of models
    Compose(compose::Compose),
    /// Tell whether two models have the same languages, and if not, show a shortest difference
    Equal(equal::Equal),
    #[command(flatten)]
    Files(files::Command),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Status> {
        match self {
            Self::Verify(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Observer(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Compose(command) => command.run(),
            Self::Equal(command) => command.run(),
            Self::Files(command) => command.run(),
            Self::Completions { shell } => {
                // The generator panics if it cannot write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "subobs", &mut script);
                files::terminal::say(String::from_utf8_lossy(&script).trim_end()).map(|()| Status::Yes)
            }
        }
    }
}

fn main() -> ExitCode {
    let status = Cli::parse().command.run().unwrap_or_else(|error| files::terminal::report(&error));
    ExitCode::from(status as u8)
}

#[test]
fn flags_do_not_clash() {
    Cli::command().debug_assert();
}
