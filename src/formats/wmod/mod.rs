//! The modules of Waters and Supremica, as far as they are plain automata.

mod add;
mod graph;
mod read;
mod write;

use super::row::{Additions, Comments, Holds, Match, Row, Writer};
use super::warnings::causes;
use super::xml;
pub(crate) use write::as_identifier;

pub(super) const ROW: Row = Row {
    name: "wmod",
    title: "a Waters module",
    short_title: "Waters",
    extensions: &["wmod"],
    starts_with: xml::STARTS_WITH,
    recognize,
    read: Some(|text, _, wanted, warnings| read::read(text, wanted, warnings)),
    write: Writer::Several { write: write::write, add: Some(add::add) },
    holds: Holds {
        comments: Some(Comments::Xml),
        layout: true,
        forbidden: true,
        epsilon: false,
        ..Holds::AUTOMATON
    },
    needs_layout: true,
    name_rules: |_| Some(&write::NAME_RULES),
    additions: |_, _| Additions::default(),
};

causes! {
    Guessed: Property;
    Ignored: OtherProposition, EmptyEdge, DamagedLayout, AttributeMap;
    Inconsistent: OtherFlags;
}

const NAMESPACE: &str = "http://waters.sourceforge.net/xsd/module";

/// The propositions that hold in marked states, and in forbidden ones.
const ACCEPTING: &str = ":accepting";
const FORBIDDEN: &str = ":forbidden";

fn recognize(text: &str) -> Match {
    let root = xml::root_name(text).and_then(|root| root.rsplit(':').next());
    Match::strong_if(root.is_some_and(|root| root.eq_ignore_ascii_case("Module")))
}
