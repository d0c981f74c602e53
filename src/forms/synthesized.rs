//! A supervisor that has been found, with each of its forms made once and on demand.

use std::sync::{Arc, OnceLock};

use super::automaton::Built;
use super::modules::{self, NamedModule};
use super::{Forms, Illustration};
use crate::files::Counts;
use crate::formats::WarningKind;
use crate::message::{Result, Term, remedy, text};
use crate::model::Fingerprint;
use crate::opacity::cost::Cost;
use crate::opacity::{self, symbolic::Totals};
use crate::plan::{
    Examples, FoundSupervisor, LARGEST_AUTOMATON, Named, Planner, Representation, Rules, compose_modules,
};
use crate::report::{Supervision, Words, guarantee_in_words};
use crate::terms::Instance;
use crate::{Answer, Automaton, Context, Error};

/// How many disablements are spelt out.
const FIRST_FEW: usize = 5;
/// How many states of components all names together may spell. At two bytes or more each, it is over 10 GB.
const MOST_SPELT: u64 = 5_000_000_000;
/// How many names of a list the annotation spells out.
const ANNOTATED_NAMES: usize = 1000;

pub(crate) struct Synthesized {
    pub instance: Instance,
    pub solution: FoundSupervisor,
    pub forms: Forms,
    pub(super) modules: Vec<NamedModule>,
    examples: Vec<Named<Examples>>,
    cost: Cost,
    rules: Vec<Rules>,
    built: OnceLock<Built>,
}

impl Synthesized {
    pub fn new(
        instance: Instance,
        solution: FoundSupervisor,
        forms: &Forms,
        context: &Context,
    ) -> Result<Self> {
        let examples = solution.first_disablements(FIRST_FEW, forms.explain, &context.limits)?;
        let (cost, rules) = Planner::new(Arc::clone(&instance.problem), context).cost_of_found(&solution)?;
        let mut found = Self {
            instance,
            solution,
            forms: forms.clone(),
            modules: Vec::new(),
            examples,
            cost,
            rules,
            built: OnceLock::new(),
        };
        if found.solution.modules().is_some() {
            found.modules =
                modules::named(&found.solution, forms, &found.problem_in_words(), &context.limits)?;
        } else if found.solution.problem.watchers().any(|adversary| !adversary.aware) {
            found.warn_if_found_out(context)?;
        }
        if !forms.modular && (forms.minimize || forms.reduce) {
            found.built(context)?;
        }
        Ok(found)
    }

    /// Its size is that of its automaton, if that has been built.
    pub fn answer(&self) -> Answer {
        let supervision = Supervision {
            whole: &self.instance.problem,
            solution: &self.solution,
            examples: &self.examples,
            explains: self.forms.explain,
            rules: &self.rules,
            cost: &self.cost,
            built: self.built.get().map(|built| Counts::of(&built.automaton)),
            is_reduced: self.forms.reduce,
            modules: self.modules.iter().map(NamedModule::summary).collect(),
            modules_were_asked_for: self.forms.modular,
        };
        supervision.answer()
    }

    /// The supervisor, or its modules if they were asked for. An independent check has confirmed them.
    pub fn automata(&self, context: &Context) -> Result<Vec<&Automaton>> {
        Ok(if self.forms.modular { self.modules().collect() } else { vec![&self.built(context)?.automaton] })
    }

    pub fn modules(&self) -> impl Iterator<Item = &Automaton> {
        self.modules.iter().map(|module| &module.automaton)
    }

    pub fn illustration(&self, shows_disabled: bool, context: &Context) -> Result<Illustration> {
        let built = self.built(context)?;
        match self.solution.flat(context)? {
            Some(flat) => {
                built.illustration(flat, self.solution.problem.network(), shows_disabled, &context.limits)
            }
            None => Ok(built.illustration_of_modules()),
        }
    }

    pub(super) fn built(&self, context: &Context) -> Result<&Built> {
        if let Some(built) = self.built.get() {
            return Ok(built);
        }
        self.refuse_endless_names()?;
        let (flat, limits, mut annotation) =
            (self.solution.flat(context)?, &context.limits, self.annotation());
        if self.forms.reduce || !self.solution.is_whole() {
            annotation +=
                "\nIt is reduced: it leaves to the plant what the plant does anyway, so compose the two.";
        }
        let mut built = limits.during("checking the supervisor", || match flat {
            Some(flat) => Built::new(flat, self.solution.problem.network(), &self.forms, annotation, limits),
            None => Ok(Built::of_modules(compose_modules(self.small_modules(), context)?, annotation)),
        })?;
        built.fit_to(self.instance.problem.network(), limits)?;
        Ok(self.built.get_or_init(|| built))
    }

    fn small_modules(&self) -> Vec<Arc<Automaton>> {
        match self.solution.modules() {
            Some(modules) if !self.forms.reduce => {
                modules.iter().map(|module| Arc::clone(&module.automaton)).collect()
            }
            _ => self.modules().cloned().map(Arc::new).collect(),
        }
    }

    /// Each state's name lists its estimate, so the names of a few huge estimates would fill any disk.
    fn refuse_endless_names(&self) -> Result<()> {
        let Forms { minimize, reduce, short_names, letter_estimates, .. } = self.forms;
        let Representation::Symbolic(supervisor, _) = &self.solution.representation else { return Ok(()) };
        let Totals { states, estimates, .. } = &supervisor.totals;
        let sizes = states.to_usize().zip(estimates.as_ref().and_then(|count| count.to_usize()));
        let spells_estimates = !(minimize || reduce || short_names || letter_estimates);
        let Some((states, estimates)) =
            sizes.filter(|&(states, _)| spells_estimates && states <= LARGEST_AUTOMATON)
        else {
            return Ok(());
        };
        let (per_name, components) = (states / estimates, self.solution.problem.network().len());
        if (states as u64 * per_name as u64).saturating_mul(components as u64) <= MOST_SPELT {
            return Ok(());
        }
        Err(Error::no_answer(text![
            "the supervisor has {states} states, and the name of each would list about {per_name} of the plant's",
            remedy![". ", Term::SHORT_NAMES, " numbers them"],
            remedy![", and ", Term::GUARDS.taking("FILE.json"), " writes the supervisor as conditions"]
        ]))
    }

    /// What a file says of the supervisor that it holds.
    pub(super) fn annotation(&self) -> String {
        let plant = self.instance.problem.alphabet().name();
        format!("An opacity-enforcing supervisor for {plant}, by subobserver.\n{}", self.problem_in_words())
    }

    fn problem_in_words(&self) -> String {
        let restatement = Words::before_solving(&self.instance.problem).up_to(ANNOTATED_NAMES).restatement();
        let fingerprint = Fingerprint::of(self.instance.problem.network());
        format!("{restatement}\n{}\n{fingerprint}", guarantee_in_words(self.solution.guarantee()))
    }

    /// Warns if the secret is safe only for as long as the supervisor is not known.
    fn warn_if_found_out(&self, context: &Context) -> Result<()> {
        let supervisor = &self.built(context)?.automaton;
        let Some(flat) = self.solution.flat(context)?.map(|flat| flat.flat_problem()) else { return Ok(()) };
        let mut problem = flat.problem().clone();
        problem.adversaries.iter_mut().for_each(|adversary| adversary.aware = true);
        let verdict = opacity::verify(&problem, Some(supervisor), &context.limits)?;
        let Some(leak) = verdict.leaks.first() else { return Ok(()) };
        let words = Words::new(&self.solution.problem, flat.states());
        let (adversary, seen, learnt) =
            (words.adversary(leak.adversary), words.observation_in(leak), words.what_is_learnt(leak));
        let text = format!(
            "if {adversary} knew this supervisor, it would learn the secret: seeing {seen}, it would be sure that {learnt}"
        );
        context.warning(WarningKind::Fragile, text)
    }
}
