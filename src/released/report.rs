//! What `subobserver::report` had: a type for each kind of answer, which printed and serialized itself.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::problem::{Question, Supervisor};
use crate::answer::{self, Answer, Finding};
use crate::figure::Style;
use crate::files::{Inputs, Model, Outputs};
use crate::forms::{Judged, Observed};
use crate::message::Result;
use crate::opacity::Options;
use crate::report::{self, Words};
use crate::{Automaton, Context, Error, Forms, request};

pub use crate::answer::Answer as Reply;
pub use crate::forms::{Destination, Illustration, Page};
pub use crate::request::Controller;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SynthesisOptions {
    pub solver: Options,
    pub minimize: bool,
    pub reduce: bool,
    pub short_names: bool,
    pub letter_estimates: bool,
    pub explain: bool,
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ObserverOptions {
    pub with_plant: bool,
    pub short_names: bool,
    pub letter_estimates: bool,
}

pub struct Verdict(Judged, Answer);
pub struct Synthesis(request::SynthesisOutcome);
pub struct ModularSynthesis(request::SynthesisOutcome);
pub struct Observation(Observed, Answer);
pub struct Description(Answer);
/// Its words and its data.
pub struct Catalogue(String, answer::Catalogue);

/// Each type prints and serializes as its answer.
macro_rules! reports {
    ($($type:ty: |$it:ident| $words:expr, $data:expr;)+) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $it = self;
                $words.fmt(f)
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $it = self;
                $data.serialize(serializer)
            }
        }
    )+};
}

reports! {
    Verdict: |it| it.1, it.1;
    Synthesis: |it| it.0.answer(), it.0.answer();
    ModularSynthesis: |it| it.0.answer(), it.0.answer();
    Observation: |it| it.1, it.1;
    Description: |it| it.0, it.0;
    Catalogue: |it| it.0, it.1;
}

impl Question {
    pub fn verify(&self, supervisors: &[Supervisor], context: &Context) -> Result<Verdict> {
        let judged = request::verify(self, supervisors, context)?;
        let answer = judged.answer();
        Ok(Verdict(judged, answer))
    }

    pub fn synthesize(&self, options: &SynthesisOptions, context: &Context) -> Result<Synthesis> {
        request::synthesize(self, &options.solver, &options.forms(false), context).map(Synthesis)
    }

    pub fn synthesize_modular(
        &self,
        options: &SynthesisOptions,
        context: &Context,
    ) -> Result<ModularSynthesis> {
        request::synthesize(self, &Options::default(), &options.forms(true), context).map(ModularSynthesis)
    }

    pub fn observe(&self, options: ObserverOptions, context: &Context) -> Result<Observation> {
        let ObserverOptions { with_plant, short_names, letter_estimates } = options;
        let forms = Forms { with_plant, short_names, letter_estimates, ..Forms::default() };
        let observed = request::observe(self, &forms, context)?;
        let answer =
            Answer { problem: Words::before_solving(&self.problem).first_view(), ..observed.answer(None) };
        Ok(Observation(observed, answer))
    }

    pub fn control(&self, context: &Context) -> Result<(Option<Controller>, Reply)> {
        Controller::start(self.clone(), None, context)
    }

    pub fn follow(&self, supervisors: &[Supervisor], context: &Context) -> Result<(Controller, Reply)> {
        let (instance, policies) = self.under(supervisors, context)?;
        let (controller, reply) = Controller::start(instance, Some(policies), context)?;
        Ok((controller.expect("supervisors that are given exist"), reply))
    }
}

impl SynthesisOptions {
    fn forms(&self, modular: bool) -> Forms {
        let &Self { minimize, reduce, short_names, letter_estimates, explain, .. } = self;
        Forms { minimize, reduce, short_names, letter_estimates, explain, modular, ..Forms::default() }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Leak<'a> {
    pub observation: Vec<&'a str>,
    pub run: Vec<&'a str>,
    pub estimate: Vec<Cow<'a, str>>,
    pub states: Vec<Cow<'a, str>>,
    pub steps_ago: usize,
    pub pairs: Vec<Vec<Cow<'a, str>>>,
    pub learnt: String,
    whole: &'a answer::Leak,
}

impl Serialize for Leak<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.whole.serialize(serializer)
    }
}

impl Verdict {
    pub fn is_opaque(&self) -> bool {
        self.0.verdict.value.is_opaque()
    }

    pub fn holds(&self) -> bool {
        self.1.is_yes()
    }

    pub fn leak(&self) -> Option<Leak<'_>> {
        fn borrowed<'a, T: From<&'a str>>(names: &'a [String]) -> Vec<T> {
            names.iter().map(|name| name.as_str().into()).collect()
        }
        let Finding::Verdict(verdict) = &self.1.finding else { return None };
        verdict.leak.as_ref().map(|whole| Leak {
            observation: borrowed(&whole.observation),
            run: borrowed(&whole.run),
            estimate: borrowed(&whole.estimate),
            states: borrowed(&whole.states),
            steps_ago: whole.steps_ago,
            pairs: whole.pairs.iter().map(|pair| borrowed(pair)).collect(),
            learnt: whole.learnt.clone(),
            whole,
        })
    }

    pub fn illustration(&self, context: &Context) -> Result<Option<Illustration>> {
        self.0.illustration(context)
    }

    pub fn page(&self, style: &Style, context: &Context) -> Result<Page> {
        Page::of_verdict(&self.0, style, context)
    }

    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        self.0.save(outputs, context)
    }
}

impl Synthesis {
    pub fn exists(&self) -> bool {
        self.0.outcome.is_ok()
    }

    pub fn automaton(&self, context: &Context) -> Result<Option<&Automaton>> {
        self.0.outcome.as_ref().map_or(Ok(None), |found| Ok(found.automata(context)?.pop()))
    }

    pub fn illustration(&self, shows_disabled: bool, context: &Context) -> Result<Option<Illustration>> {
        self.0.outcome.as_ref().ok().map(|found| found.illustration(shows_disabled, context)).transpose()
    }

    pub fn page(&self, style: &Style, context: &Context) -> Result<Option<Page>> {
        self.0.outcome.as_ref().ok().map(|found| Page::of_supervisor(found, style, context)).transpose()
    }

    pub fn save(&self, destination: &Destination, context: &Context) -> Result<Option<PathBuf>> {
        self.0.save(destination, context)
    }
}

impl ModularSynthesis {
    pub fn exists(&self) -> bool {
        self.0.outcome.is_ok()
    }

    pub fn supervisors(&self) -> impl Iterator<Item = &Automaton> {
        self.0.outcome.iter().flat_map(|found| found.modules())
    }

    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        self.0.save(&outputs.clone().into(), context).map(drop)
    }
}

impl Observation {
    pub fn problem(&self) -> &str {
        &self.1.problem
    }

    pub fn illustration(&self, context: &Context) -> Result<Illustration> {
        self.0.illustration(context)
    }

    pub fn save(&mut self, outputs: &Outputs, context: &Context) -> Result<()> {
        if let written @ Some(_) = self.0.save(outputs, context)? {
            self.1 = Answer { problem: self.1.problem.clone(), ..self.0.answer(written) };
        }
        Ok(())
    }
}

impl Description {
    pub fn new(model: Model, is_complete: bool) -> Self {
        Self(report::description(&model, is_complete))
    }
}

impl Catalogue {
    pub fn new(inputs: &Inputs, initial: &[String], report: impl FnMut(Error), context: &Context) -> Self {
        Self::of(request::catalogue(inputs, initial, false, report, context))
    }

    pub fn with_names(
        inputs: &Inputs,
        initial: &[String],
        report: impl FnMut(Error),
        context: &Context,
    ) -> Self {
        Self::of(request::catalogue(inputs, initial, true, report, context))
    }

    fn of(Answer { finding, words, .. }: Answer) -> Self {
        let Finding::Catalogue(catalogue) = finding else { unreachable!("a catalogue was asked for") };
        Self(words.to_string(), catalogue)
    }
}
