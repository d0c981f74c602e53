//! The commands about opacity, through the binary.

mod manual;
mod problem;
mod synth;
mod verify;
mod workshop;
