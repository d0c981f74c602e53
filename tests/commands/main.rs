//! The commands about opacity, through the binary.

mod changes;
mod decentralized;
mod large;
mod library;
mod limits;
mod manual;
mod masks;
mod networks;
mod other_tools;
mod page;
mod planning;
#[cfg(feature = "figures")]
mod print;
mod problem;
mod readable;
mod readings;
mod remedies;
mod requests;
mod stored;
mod supervisors;
mod synth;
#[cfg(feature = "figures")]
#[path = "../tools/mod.rs"]
mod tools;
mod verify;
mod warnings;
mod workshop;
