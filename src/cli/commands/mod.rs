//! A file for each command: its flags, and the request that they make.

mod compose;
mod convert;
mod draw;
mod edit;
mod equal;
mod info;
mod observer;
mod plugin;
mod repair;
mod run;
mod synth;
mod verify;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::CommandFactory;

use crate::cli::{Cli, Status, terminal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Tell whether the secret is safe, and if not, show a shortest leak
    Verify(verify::Verify),
    /// Synthesize the most permissive supervisor that keeps the secret
    Synth(synth::Synth),
    /// Find the cheapest events to hide, or to make controllable
    Repair(repair::Repair),
    /// Synthesize an editor, which keeps the secret by changing what the adversary is shown
    Edit(edit::Edit),
    /// Build the adversary's view of the plant
    Observer(observer::Observe),
    /// Control a plant online: read observed events, and answer with those to disable
    Run(run::Run),
    /// Build the parallel composition of models
    Compose(compose::Compose),
    /// Tell whether two models have the same languages, and if not, show a shortest difference
    Equal(equal::Equal),
    Info(info::Info),
    Convert(convert::Convert),
    Draw(draw::Draw),
    #[command(subcommand)]
    Plugin(plugin::Plugin),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write a man page for each command into a folder
    #[command(hide = true)]
    Man {
        folder: PathBuf,
    },
}

impl Command {
    pub fn run(self, launcher: Option<&Path>) -> Result<Status> {
        match self {
            Self::Verify(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Repair(command) => command.run(),
            Self::Edit(command) => command.run(),
            Self::Observer(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Compose(command) => command.run(),
            Self::Equal(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Plugin(command) => command.run(launcher),
            Self::Completions { shell } => {
                // The generator panics if it cannot write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "subobs", &mut script);
                Ok(terminal::say(String::from_utf8_lossy(&script).trim_end()).map(|()| Status::Yes)?)
            }
            Self::Man { folder } => clap_mangen::generate_to(Cli::command(), &folder)
                .map(|()| Status::Yes)
                .with_context(|| format!("cannot write into {}", folder.display())),
        }
    }
}
