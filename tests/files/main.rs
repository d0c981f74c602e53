//! The command line's file side, through the binary.

mod batches;
mod input;
mod names;
mod output;
mod plugin;
mod portable;
mod projects;
mod sandbox;
mod unused;
