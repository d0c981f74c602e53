//! Reading and writing files, and the commands that do nothing else.

pub mod atomic;
mod batch;
mod convert;
mod draw;
mod info;
pub mod input;
pub mod names;
pub mod output;
mod plugin;
pub mod project;
mod source;
mod target;
pub mod terminal;

use crate::Status;

#[derive(clap::Subcommand)]
pub enum Command {
    Info(info::Info),
    Convert(convert::Convert),
    Draw(draw::Draw),
    #[command(subcommand, display_order = 100)]
    Plugin(plugin::Plugin),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Self::Info(info) => info.run(),
            Self::Convert(convert) => convert.run(),
            Self::Draw(draw) => draw.run(),
            Self::Plugin(plugin) => plugin.run(),
        }
    }
}
