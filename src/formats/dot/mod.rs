//! Graphviz DOT.

/// Settles what a DOT file leaves ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DotOptions {}
