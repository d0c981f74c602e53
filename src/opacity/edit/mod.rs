//! Edit functions, which keep a current-state secret by changing what the adversary is shown. They disable nothing.
//!
//! An editor answers each observation with a word: some insertions, and then the observation itself, a replacement
//! of it, or nothing. The adversary sees neither timing nor where an answer ends. An editor is
//!
//! - *privately safe* if every prefix of its output is an observation of the plant that reveals no secret, so that
//!   an adversary who does not know of it learns nothing, and has no cause to suspect it;
//! - *publicly safe* if the plant with the editor is opaque, so that one who knows it learns nothing either.
//!
//! [`game`] finds editors, and [`check`] judges them without it. An observation goes by the first of the events
//! that give it.
//!
//! After Wu and Lafortune, 2014, *Synthesis of Insertion Functions for Enforcement of Opacity Security Properties*.

mod arena;
mod check;
mod editor;
mod game;
mod public;
mod rules;

pub(crate) use arena::Arena;
pub(crate) use check::{Fault, Flaw, Judgement, check};
pub(crate) use editor::{Editor, Reply};
pub(crate) use game::{copying_editor, private_editor};
pub(crate) use public::public_leak;
pub(crate) use rules::{EditRules, Nearness};

use super::{Problem, Secret, SecretStates};

/// The secrets of the one adversary. The caller has refused other notions.
fn secrets<'a>(problem: &'a Problem) -> impl Iterator<Item = &'a SecretStates> {
    problem.adversaries[0].secrets.iter().map(|secret| match secret {
        Secret::CurrentState(states) => states,
        other => unreachable!("an editor was asked to keep {other:?}"),
    })
}
