//! The commands about opacity, through the binary.

mod manual;
mod problem;
mod stored;
mod synth;
mod verify;
mod workshop;
