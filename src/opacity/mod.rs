//! Opacity: stating a problem, verifying it, and synthesizing a supervisor that enforces it.
//!
//! A [`Problem`] says who sees what, and what is secret. [`verify`] finds a shortest leak,
//! [`synthesize`] a [`Supervisor`], and a [`Stepper`] controls a plant one event at a time.
//!
//! [`Observer`], [`Pairs`], [`is_subautomaton`] and [`is_subobserver`] are the constructions of
//! Moulton et al., 2022, *Using Subobservers to Synthesize Opacity-Enforcing Supervisors* (arXiv 2110.04334).

pub(crate) mod cheapest;
mod check;
pub(crate) mod cost;
pub(crate) mod decentralized;
pub(crate) mod edit;
mod error;
mod explicit;
mod flat;
pub(crate) mod modular;
mod observer;
mod problem;
mod reductions;
mod refine;
mod relations;
mod stepper;
mod supervisor;
pub(crate) mod symbolic;
mod synthesis;
mod vacuity;
mod verdict;
mod verify;

pub use check::{check, disabled_events};
pub use error::Error;
pub(crate) use flat::{FlatProblem, FlatSupervisor};
pub use observer::Observer;
pub use problem::{Adversary, Mask, Problem, Secret, SecretStates};
pub use refine::{Pair, Pairs};
pub use relations::{is_subautomaton, is_subobserver};
pub use stepper::{Step, Stepper};
pub use supervisor::{Decision, Size, Supervisor};
pub use synthesis::{Explanation, Guarantee, Method, Options, explain_impossibility, synthesize};
pub(crate) use vacuity::has_secret_run;
pub use verdict::{Leak, Refusal, Run, Verdict, Violation};
pub use verify::verify;
pub(crate) use verify::{Belief, Beliefs, Hindsight, Insight, beliefs};
