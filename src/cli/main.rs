//! `subobs`: the only place that prints, exits or uses anyhow.

mod figure_flags;
mod files;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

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

/// Opacity verification and supervisor synthesis for discrete-event systems.
#[derive(Parser)]
#[command(name = "subobs", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Files(files::Command),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Files(command) => command.run(),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| files::terminal::report(&error)) as u8)
}
