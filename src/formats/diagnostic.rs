//! Errors and warnings, with their place in the file.

/// An error or a warning about a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause.
    pub message: String,
    /// Where it is, if it has one place.
    pub place: Option<Place>,
    /// How many more of the same kind follow it in the file.
    pub repeats: usize,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The text of the line, shortened around the place if it is long.
    pub excerpt: String,
    /// The bytes of `excerpt` that are meant.
    pub span: std::ops::Range<usize>,
}
