//! Opacity verification and supervisor synthesis for discrete-event systems.
//!
//! A [`Request`] has a [`Task`], the [`Terms`] of a problem, and the [`Forms`] in which the result is wanted. Its
//! [`Answer`] is plain data, which prints as the command's words and serializes as its JSON.
//!
//! ```
//! use subobserver::answer::Finding;
//! use subobserver::{Context, Request, Task, Warning};
//!
//! let context = Context::new(|warning: &Warning| eprintln!("warning: {warning}"));
//! let mut request = Request::new(Task::Verify, ["samples/patrol.dot"]);
//! request.terms.secret_when = vec!["patrol.vault".into()];
//! let Finding::Verdict(verdict) = request.answer(&context)?.finding else { unreachable!() };
//! assert_eq!(verdict.leak.expect("the lift gives the guard away").observation, ["gate", "lift"]);
//!
//! // A controller is told of each event, and answers with those to disable.
//! request.task = Task::Control;
//! let (_start, mut controller) = request.solve(&context)?;
//! controller.step("gate", &context.limits)?;
//! let answer = controller.step("north", &context.limits)?.expect("the name is not blank");
//! let Finding::Decision(decision) = answer.finding else { unreachable!() };
//! assert_eq!(decision.disabled, ["lift"]);
//! # Ok::<(), subobserver::Error>(())
//! ```
//!
//! The layers below work on one [`Automaton`], by ids and without files: [`formats`] reads and writes
//! it, [`opacity`] verifies and enforces its secrets, and [`figure`] draws it.
//!
//! ```
//! use subobserver::opacity::{Options, Problem, synthesize, verify};
//! use subobserver::{Limits, formats};
//!
//! // Only the way to the vault, a marked and so secret state, has a bell.
//! let file = "digraph {
//!     start [shape=point]; start -> hall; vault [shape=doublecircle]
//!     hall -> vault [label=bell]; hall -> garden [label=door]
//! }";
//! let plant = formats::read(file.as_bytes(), &Default::default())?.automaton;
//! let (problem, limits) = (Problem::new(&plant), Limits::default());
//! assert!(!verify(&problem, None, &limits)?.is_opaque());
//!
//! let supervisor = synthesize(&problem, &Options::default(), &limits)?.expect("the bell is controllable");
//! let supervisor = supervisor.automaton(&limits)?;
//! assert_eq!(supervisor.transitions().len(), 1);
//! assert!(verify(&problem, Some(&supervisor), &limits)?.holds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The command line is written as a client would be, on public names.
extern crate self as subobserver;

pub mod answer;
pub mod cli;
mod context;
pub mod figure;
pub mod files;
pub mod formats;
mod forms;
mod limits;
mod message;
mod model;
pub mod opacity;
mod plan;
// Of these two, only the names in `released` are public.
#[doc(hidden)]
pub mod problem;
mod released;
#[doc(hidden)]
pub mod report;
mod request;
mod support;
mod terms;

pub use answer::Answer;
pub use context::{Console, Context, Engine};
pub use files::Input;
pub use forms::{Destination, Forms};
pub use limits::{Limit, LimitReached, Limits, Progress};
pub use message::{Error, ErrorKind, Message, Term, Text, Warning};
pub use model::*;
#[doc(hidden)]
pub use request::Refinement;
pub use request::{Request, Solution, Task};
pub use support::Count;
pub use terms::{EditTerms, Notion, PrivateEvents, RepairTerms, Terms};
