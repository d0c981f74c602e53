//! The `.fsm` format of DESUMA and UMDES, with the dialects of MDESops and VEiP.

mod read;
mod syntax;
mod write;

pub(crate) use read::read;
use syntax::{Header, Lines};
pub(crate) use write::write;

fn header(text: &str) -> Option<Header> {
    Header::parse(Lines::new(text).next()?.text)
}

pub(crate) fn recognize(text: &str) -> bool {
    header(text).is_some()
}

/// Whether the file is in VEiP's dialect, which counts its initial states.
pub(crate) fn is_veip(text: &str) -> bool {
    header(text).is_some_and(|header| header.initial_states.is_some())
}
