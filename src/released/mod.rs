//! Names that earlier releases made public, and that [`Request`](crate::Request) has replaced. They keep working,
//! as thin wrappers that the documentation does not show. Nothing else in the library may use them.
//!
//! `tests/stored` has a client of each release.

#![allow(missing_docs, reason = "they are hidden, and what they wrap is documented")]

pub(crate) mod report;

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::problem::{Question, Statement, Supervisor, Terms};
use crate::files::{Counts, Input, Inputs, Model, Outputs};
use crate::formats::WarningKind;
use crate::forms::{Illustration, Page};
use crate::message::Result;
use crate::report::Words;
use crate::{Component, Context, Destination, Limits, Role, request};

pub(crate) mod problem {
    pub use crate::terms::{GivenSupervisor as Supervisor, Instance as Question, Notion, Statement};

    pub type Terms = crate::Terms<std::path::PathBuf>;
}

#[doc(hidden)]
impl Context {
    pub fn limited(self, limits: Limits) -> Result<Self> {
        let context = Self { limits, ..self };
        context.warn_of_unkept_limit().map(|()| context)
    }

    /// Gives a path that stands for `model` in the functions of this module.
    pub fn lend(&mut self, model: Arc<Model>) -> PathBuf {
        self.lent.push(model);
        lent_path(self.lent.len())
    }

    pub fn warn(&self, kind: WarningKind, text: impl Display) -> Result<()> {
        self.warning(kind, text.to_string())
    }

    pub fn warn_of_idle_epsilon(&self) -> Result<()> {
        self.warn_of_unused_epsilon()
    }

    fn input(&self, path: &Path) -> Input {
        let lent =
            (1..).zip(&self.lent).find(|&(number, _)| lent_path(number).as_os_str() == path.as_os_str());
        lent.map_or_else(|| path.into(), |(_, model)| Input::Model(Arc::clone(model)))
    }

    fn inputs(&self, paths: &[PathBuf]) -> Vec<Input> {
        paths.iter().map(|path| self.input(path)).collect()
    }

    fn terms(&self, terms: &Terms) -> crate::Terms {
        crate::Terms::from_other(Some(terms), &|path: &PathBuf| Some(self.input(path)))
    }
}

fn lent_path(number: usize) -> PathBuf {
    format!("<model {number}>").into()
}

#[doc(hidden)]
impl Inputs {
    pub fn new(paths: &[PathBuf], picks: &[String], context: &Context) -> Result<Self> {
        Self::find(&context.inputs(paths), picks, context)
    }

    pub fn composed(self, context: &Context) -> Result<Model> {
        request::composed(&self, context)
    }

    pub fn companions(&self, path: &Path, role: Option<Role>, context: &Context) -> Result<Vec<Component>> {
        self.read_beside(&context.input(path), role, context)
    }
}

#[doc(hidden)]
impl Outputs {
    pub fn warn_of_idle_options(&self, context: &Context) -> Result<()> {
        self.warn_of_unused_options(context)
    }

    pub fn write_each(
        &self,
        inputs: Inputs,
        illustrate: impl Fn(Component) -> Result<Illustration>,
        mut report: impl FnMut(Result<(&Path, Counts)>),
        context: &Context,
    ) {
        let report = |outcome: Result<(&Path, Counts)>| {
            report(outcome);
            Ok(())
        };
        _ = self.write_batch(inputs, |model, write| Ok(write(&illustrate(model)?.figure())), report, context);
    }
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NewNetwork {
    pub specifications: Vec<PathBuf>,
    pub supervisors: Vec<PathBuf>,
    pub initial: Vec<String>,
}

impl NewNetwork {
    pub fn write(
        &self,
        inputs: &Inputs,
        outputs: &Outputs,
        context: &Context,
    ) -> Result<(usize, Vec<Counts>)> {
        outputs.require_network_formats()?;
        let [specifications, supervisors] =
            [&self.specifications, &self.supervisors].map(|paths| context.inputs(paths));
        let components = inputs.with_roles([&specifications, &supervisors], &self.initial, context)?;
        context.warn_of_unused_epsilon()?;
        Ok((components.len(), outputs.write_network(&components, context)?))
    }
}

impl Statement {
    pub fn new(terms: &Terms, context: &Context) -> Result<Self> {
        Self::merge(&context.terms(terms), context)
    }

    pub fn pose_about(&self, components: Vec<Component>, context: &Context) -> Result<Question> {
        self.pose_among(components, Inputs::default(), context)
    }
}

impl Question {
    pub fn open(terms: &Terms, context: &Context) -> Result<Self> {
        Statement::new(terms, context)?.pose(context)
    }

    pub fn read_supervisors(&self, paths: &[PathBuf], context: &Context) -> Result<Vec<Supervisor>> {
        self.supervisors_in(&context.inputs(paths), context)
    }
}

impl Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Words::before_solving(&self.problem).restatement())
    }
}

#[doc(hidden)]
impl Destination {
    pub fn check(&self, question: &Question) -> Result<()> {
        self.check_for(question).map(drop)
    }
}

impl Illustration {
    pub fn page(&self) -> Option<&Page> {
        self.page.as_ref()
    }

    pub fn new(components: Vec<Component>, terms: &Terms, context: &Context) -> Result<Self> {
        Self::of_models(components, &context.terms(terms), None, context)
    }

    pub fn with_page(
        components: Vec<Component>,
        terms: &Terms,
        style: &crate::figure::Style,
        context: &Context,
    ) -> Result<Self> {
        Self::of_models(components, &context.terms(terms), Some(style), context)
    }
}
