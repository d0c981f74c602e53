//! Why a question about opacity got no answer.

use super::Method;
use crate::LimitReached;

/// Why a question about opacity got no answer. That there is no supervisor is an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem contradicts itself or is incomplete.
    #[error("{0}")]
    Invalid(String),
    /// The problem is sound, but this operation does not cover it.
    #[error("{0}")]
    Unsupported(String),
    /// One of the caller's limits was reached.
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// An iteration was still changing the supervisor after this many rounds.
    #[error("the iteration has not settled by round {0}")]
    NotSettled(usize),
    /// The independent check refused the result of this method.
    #[error("the supervisor that method `{method}` found {fault}")]
    #[non_exhaustive]
    Unsafe {
        /// The method. For the default one, this is a bug.
        method: Method,
        /// What is wrong, in words that follow "the supervisor".
        fault: &'static str,
    },
    /// No safe supervisor was found, in a setting where the search is not exhaustive.
    #[error("no safe supervisor was found, but it is not proven that there is none")]
    Undecided,
}
