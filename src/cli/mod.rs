//! `subobs`: flags in, answers out. It is the only place that prints or exits.

#![allow(clippy::field_reassign_with_default, reason = "it is written as a client, which has no other way")]

mod allocator;
mod asking;
mod commands;
mod flags;
mod interrupt;
mod progress;
mod tags;
mod terminal;
mod watchdog;

use std::ffi::OsString;
use std::path::Path;

use anyhow::anyhow;
use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use subobserver::Error;

pub use self::allocator::Allocator;
pub use self::terminal::explain;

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

impl Status {
    fn of(error: &Error) -> Self {
        match error.kind() {
            subobserver::ErrorKind::Limit(_) | subobserver::ErrorKind::NoAnswer => Self::NoAnswer,
            _ => Self::BadInput,
        }
    }
}

/// Opacity verification and supervisor synthesis for discrete-event systems.
///
/// Reads and writes IDES (.xmd, .xws), DESUMA (.fsm, .xml), Supremica (.wmod, .xml), libFAUDES (.gen),
/// Nadzoru (.xml), TCT (.ads) and Graphviz (.dot) files, writes CIF, and draws them.
#[derive(Parser)]
#[command(
    name = "subobs",
    version,
    after_help = "Exit status: 0 done, opaque or equal; 1 not opaque, no supervisor or not equal; \
                  2 bad input or usage; 3 no answer, as when a limit is reached."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command with these `arguments`, of which the first is its name, and gives its exit status.
///
/// It takes over the process: it prints, handles signals and may exit. `launcher` is the file that starts
/// the command, if that is not the running executable.
pub fn run(arguments: &[OsString], launcher: Option<&Path>) -> u8 {
    allocator::exit_when_refused();
    let cli = Cli::try_parse_from(arguments)
        .map_err(|error| advice_on_hyphen(&error, arguments).unwrap_or_else(|| error.exit()));
    let outcome = cli.and_then(|cli| cli.command.run(launcher));
    watchdog::stand_down();
    let status = outcome.unwrap_or_else(|error| match error.downcast_ref() {
        Some(error) => terminal::report(error),
        None => terminal::report(&Error::input(format_args!("{error:#}"))),
    });
    let is_quoted = |argument: &OsString| argument.to_string_lossy().starts_with('\'');
    if cfg!(windows) && status == Status::BadInput && arguments.iter().any(is_quoted) {
        terminal::note("note: cmd.exe takes single quotes for a part of the value, so use double ones");
    }
    progress::erase();
    status as u8
}

/// A flag's value that starts with `-` is taken for a flag. clap's own tip, `--`, would make it a model.
fn advice_on_hyphen(error: &clap::Error, arguments: &[OsString]) -> Option<anyhow::Error> {
    let arguments: Vec<String> = arguments.iter().map(|argument| argument.to_string_lossy().into()).collect();
    let cli = Cli::command();
    let command =
        cli.find_subcommand(arguments.get(1)?).filter(|_| error.kind() == ErrorKind::UnknownArgument)?;
    let takes_value = |name| {
        command.get_arguments().any(|flag| flag.get_long() == Some(name) && flag.get_action().takes_values())
    };
    // An unknown long flag is more likely a mistyped one than a value.
    let unknown =
        Some(error.get(ContextKind::InvalidArg)?.to_string()).filter(|flag| !flag.starts_with("--"))?;
    let [flag, value] = arguments.array_windows().rfind(|[flag, value]| {
        value.starts_with(&unknown) && flag.strip_prefix("--").is_some_and(takes_value)
    })?;
    Some(anyhow!("`{value}` was taken for a flag; to give it as the value, write {flag}={value}"))
}

#[test]
fn flags_do_not_clash() {
    Cli::command().debug_assert();
}

#[test]
fn every_term_of_a_message_is_a_flag() {
    let cli = Cli::command();
    let flags: Vec<_> = cli
        .get_subcommands()
        .flat_map(clap::Command::get_arguments)
        .filter_map(clap::Arg::get_long)
        .collect();
    for term in subobserver::Term::ALL {
        assert!(flags.contains(&term.key), "{term}");
    }
}
