//! Puts findings into the plant's own names, as [data](crate::answer) and in words. It neither solves nor writes.

mod cost;
mod decentralized;
mod decision;
mod editing;
mod inventory;
mod leak;
mod reasons;
mod repair;
mod restatement;
mod rules;
mod synthesis;
mod vacuity;
mod verdict;
mod words;

pub(crate) use decentralized::team;
pub(crate) use decision::{control_is_lost, decision, no_supervisor, unknown_change};
pub(crate) use editing::{editing, editor_verdict, emission, silence};
pub(crate) use inventory::{catalogue, comparison, description, entry};
pub(crate) use repair::{Proposal, repairs};
pub(crate) use synthesis::{Supervision, guarantee_in_words, impossibility};
pub(crate) use vacuity::empty_secret;
pub(crate) use verdict::{Judgement, verdict, verdicts};
pub(crate) use words::Words;

pub use crate::released::report::*;
