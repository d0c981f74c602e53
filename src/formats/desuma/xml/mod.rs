//! The XML format of DESUMA2.

mod geometry;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

const ROOT: &str = "XmlAutomaton";

pub(crate) fn recognize(text: &str) -> bool {
    crate::formats::xml::root_name(text).is_some_and(|root| root.eq_ignore_ascii_case(ROOT))
}
