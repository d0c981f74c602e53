//! `subobs synth`.

mod control_map;
mod reasons;
mod steps;

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde_json::json;
use subobserver::figure::Figure;
use subobserver::opacity::{Guarantee, Method, Options, Supervisor, synthesize, verify};
use subobserver::{Automaton, StateId};

pub use reasons::why_impossible;

use crate::Status;
use crate::budget::{Budget, LimitFlags};
use crate::files::atomic::Transaction;
use crate::files::output::{Counts, OutputFlags};
use crate::files::project::{AddFlags, Addition};
use crate::files::terminal::{self, NoAnswer, counted, say, warn};
use crate::problem::{Posed, ProblemFlags};
use crate::words::what_is_learnt;

/// How many names of a list the annotation spells out.
const ANNOTATED_NAMES: usize = 1000;

#[derive(clap::Args)]
#[command(after_help = "Without -o, the supervisor is computed and only described.\n\n\
                        Examples:\n  subobs synth plant.xmd -o supervisor.xmd -o supervisor.svg\n  \
                        subobs synth plant.fsm --secret 4,7 --hidden u --explain")]
pub struct Synth {
    /// Give the smallest automaton with the same languages
    #[arg(long)]
    minimize: bool,
    /// Number the states 0, 1, 2, …
    #[arg(long)]
    short_names: bool,
    /// Say why each of the first few events is disabled
    #[arg(long)]
    explain: bool,
    /// In figures, show the disabled events too, as --steps does
    #[arg(long)]
    show_disabled: bool,
    /// Write each state's plant state, estimate and disabled events, as .csv or .json
    #[arg(long, value_name = "FILE")]
    control_map: Option<PathBuf>,
    /// Draw the paper's sequence into a folder, as SVG or in the format of --to
    #[arg(long, value_name = "DIR")]
    steps: Option<PathBuf>,
    /// All but the default are there for comparison, and can fail
    #[arg(long, default_value = "subobserver", value_parser = method_parser())]
    method: Method,
    /// The most rounds of an iteration that need not settle
    #[arg(long, value_name = "N", default_value_t = Options::default().max_rounds)]
    max_rounds: usize,
    /// Print the result's size as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    add: AddFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    const METHODS: [(&str, Method, &str); 4] = [
        ("subobserver", Method::Subobserver, "Refinement that splits estimates"),
        ("relabel", Method::Relabel, "The paper's Algorithms 1 and 2 as printed"),
        ("worklist", Method::Worklist, "The paper's Algorithm 3 as printed"),
        ("naive", Method::Naive, "Compute the observer, prune, and repeat"),
    ];
    PossibleValuesParser::new(METHODS.map(|(name, _, help)| PossibleValue::new(name).help(help))).map(
        |chosen| METHODS.iter().find(|method| method.0 == chosen).map(|method| method.1).unwrap_or_default(),
    )
}

/// The supervisor in the form that is written.
struct Built {
    automaton: Automaton,
    /// The state that each of the supervisor's was merged into, if it was minimized.
    classes: Option<Vec<StateId>>,
}

impl Built {
    fn state_of(&self, state: StateId) -> StateId {
        self.classes.as_ref().map_or(state, |classes| classes[state.index()])
    }
}

impl Synth {
    pub fn run(mut self) -> Result<Status> {
        let budget = self.limits.start();
        let addition = self.prepare_outputs()?;
        let mut model = self.problem.load(&budget)?;
        let posed = self.problem.pose(&mut model)?;
        self.output.require_event_names(posed.problem.plant)?;
        say(posed.statement(posed.words()))?;

        let mut options = Options::default();
        (options.method, options.max_rounds) = (self.method, self.max_rounds);
        let found = budget.spend(|limits| synthesize(&posed.problem, &options, limits));
        let Some(supervisor) = found.map_err(|error| self.point_to_default(error))? else {
            let reason = why_impossible(&posed, &budget);
            if self.json {
                let counts = json!({ "exists": false, "states": 0, "transitions": 0, "estimates": 0, "guarantee": null, "reason": reason });
                terminal::json(&counts)?;
            } else {
                say(reason)?;
            }
            return Ok(Status::No);
        };

        let reasons = reasons::of_first_disablements(&posed, &supervisor, self.explain, &budget)?;
        let mut counts =
            Counts { states: supervisor.size().states, transitions: supervisor.size().transitions };
        let is_unknown_to_someone = posed.problem.adversaries.iter().any(|adversary| !adversary.aware);
        let writes = !self.output.is_empty()
            || addition.is_some()
            || self.control_map.is_some()
            || self.steps.is_some();
        if writes || self.minimize || is_unknown_to_someone {
            let built = self.build(&posed, &supervisor, &budget)?;
            if is_unknown_to_someone {
                warn_if_found_out(&posed, &built.automaton, &budget)?;
            }
            counts = self.write(&posed, &supervisor, &built, addition.as_ref(), &budget)?;
        }
        self.report(&posed, &supervisor, counts, &reasons)?;
        addition.iter().try_for_each(|addition| {
            say(format_args!("Added {} to the project.", addition.path().display()))
        })?;
        Ok(Status::Yes)
    }

    fn point_to_default(&self, error: anyhow::Error) -> anyhow::Error {
        match error.downcast_ref() {
            Some(NoAnswer(message)) if self.method != Method::default() => NoAnswer(format!(
                "{message}. The default, --method subobserver, always ends, and never leaks"
            ))
            .into(),
            _ => error,
        }
    }

    /// Refuses early what would be refused after a long computation.
    fn prepare_outputs(&mut self) -> Result<Option<Addition>> {
        if self.json {
            terminal::reserve_stdout()?;
        }
        if let Some(folder) = &self.steps {
            self.output.prepare_folder(folder)?;
        }
        self.output.prepare()?;
        self.control_map.as_deref().map(control_map::prepare).transpose()?;
        self.add.prepare(&self.problem.input, &self.problem.paths)
    }

    fn build(&self, posed: &Posed, supervisor: &Supervisor, budget: &Budget) -> Result<Built> {
        let (mut automaton, classes) = budget.spend(|limits| match self.minimize {
            true => {
                supervisor.minimal_automaton(limits).map(|(automaton, classes)| (automaton, Some(classes)))
            }
            false => supervisor.automaton(limits).map(|automaton| (automaton, None)),
        })?;
        if self.short_names {
            automaton.number_states();
        }
        let plant = posed.problem.plant.name();
        let statement = posed.statement(posed.words().up_to(ANNOTATED_NAMES));
        automaton.set_name(format!("{plant} supervisor"));
        automaton.set_annotation(format!(
            "An opacity-enforcing supervisor for {plant}, by subobserver.\n{statement}\n{}",
            guarantee(supervisor).1
        ));
        Ok(Built { automaton, classes })
    }

    /// Writes all that was asked for, or nothing.
    fn write(
        &self,
        posed: &Posed,
        supervisor: &Supervisor,
        built: &Built,
        addition: Option<&Addition>,
        budget: &Budget,
    ) -> Result<Counts> {
        let mut figure = Figure::new(&built.automaton);
        if self.output.draws() || self.steps.is_some() {
            self.decorate(&mut figure, posed, supervisor, built);
        }
        self.output.warn_of_unlisted_events(posed.problem.plant, &built.automaton)?;
        let mut transaction = Transaction::default();
        if let Some(folder) = &self.steps {
            steps::stage(folder, posed, &figure, budget, |stem, figure| {
                self.output.write_into(&mut transaction, folder, stem, figure)
            })?;
        }
        if let Some(addition) = addition {
            addition.stage(&mut transaction, &built.automaton)?;
        }
        if let Some(path) = &self.control_map {
            transaction
                .write(path, |out| control_map::write(path, posed.problem.plant, supervisor, built, out))?;
        }
        let counts = self.output.stage(&mut transaction, &figure)?;
        transaction.commit()?;
        Ok(counts.unwrap_or(Counts::of(&built.automaton)))
    }

    fn decorate(&self, figure: &mut Figure, posed: &Posed, supervisor: &Supervisor, built: &Built) {
        let secret = posed.secret_states();
        let shows_disabled = self.show_disabled || self.steps.is_some();
        let mut is_secret = vec![true; built.automaton.states().len()];
        for state in supervisor.states() {
            let (decision, drawn) = (supervisor.decision(state), built.state_of(state));
            is_secret[drawn.index()] &=
                decision.plant_states.iter().all(|state| secret.binary_search(state).is_ok());
            figure
                .disabled
                .extend(decision.disabled.into_iter().filter(|_| shows_disabled).map(|event| (drawn, event)));
        }
        figure.disabled.sort_unstable();
        figure.disabled.dedup();
        figure.secret = built.automaton.states().filter(|state| is_secret[state.index()]).collect();
        figure.hidden = Some(posed.problem.adversaries[0].hidden.clone());
    }

    fn report(
        &self,
        posed: &Posed,
        supervisor: &Supervisor,
        counts: Counts,
        disablements: &[reasons::Disablement],
    ) -> Result<()> {
        let (estimates, total) = (supervisor.size().estimates, supervisor.disablement_count());
        if self.json {
            let first: Vec<_> = disablements.iter().map(|disablement| disablement.to_json(posed)).collect();
            return terminal::json(&json!({
                "exists": true,
                "states": counts.states,
                "transitions": counts.transitions,
                "estimates": estimates,
                "guarantee": guarantee(supervisor).0,
                "disablements": total,
                "first_disablements": first,
            }));
        }
        say(format_args!(
            "Supervisor: {counts}, {}. {}",
            counted(estimates, "estimate"),
            guarantee(supervisor).1
        ))?;
        if total == 0 {
            return say("It disables nothing.");
        }
        say(format_args!("It disables an event in {}:", counted(total, "case")))?;
        disablements.iter().try_for_each(|disablement| say(disablement.to_text(posed)))?;
        match total - disablements.len() {
            0 => Ok(()),
            rest => say(format_args!("  and {rest} more; --control-map FILE.csv lists them all")),
        }
    }
}

/// Its name in JSON, and a sentence.
fn guarantee(supervisor: &Supervisor) -> (&'static str, &'static str) {
    match supervisor.guarantee() {
        Guarantee::Largest => ("largest", "It allows the largest safe behaviour."),
        Guarantee::Maximal => {
            ("maximal", "It allows a maximal safe behaviour: none is larger, though others may differ.")
        }
        _ => ("safe", "It is safe, but a more permissive one may exist."),
    }
}

/// Warns if the secret is safe only for as long as the supervisor is not known.
fn warn_if_found_out(posed: &Posed, supervisor: &Automaton, budget: &Budget) -> Result<()> {
    let mut problem = posed.problem.clone();
    problem.adversaries.iter_mut().for_each(|adversary| adversary.aware = true);
    let verdict = budget.spend(|limits| verify(&problem, Some(supervisor), limits))?;
    verdict.leaks.first().map_or(Ok(()), |leak| {
        warn(format_args!(
            "if {} knew this supervisor, it would learn the secret: seeing {}, it would be sure that {}",
            posed.adversary(leak.adversary),
            posed.words().string(&leak.observation),
            what_is_learnt(posed, leak)
        ))
    })
}
