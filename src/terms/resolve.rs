//! Looks up the names of a statement in its plant.

use std::sync::Arc;

use super::companions::check_companion;
use super::condition::{self, Mistake};
use super::file::ProblemFile;
use super::generators::with_generators;
use super::{Instance, Notion, Statement, Terms, forbidden, names};
use crate::files::{Input, Inputs, network_of};
use crate::formats::{Diagnostic, WarningKind};
use crate::message::{Result, Term, Text, bail, ensure, listed, remedy, shown, text};
use crate::problem::{Adversary, Plant, Problem, Secret, StateNotion, StateSet};
use crate::{Automaton, Component, Context, Error, EventId, Role, StateId, plan};

/// The two terms by which a set of states can be given: as a list, and as a condition.
type Ways = [Term; 2];

const SECRET: Ways = [Term::SECRET, Term::SECRET_WHEN];
const PUBLIC: Ways = [Term::PUBLIC, Term::PUBLIC_WHEN];

/// What is said of a `model` that shows no initial state.
pub(crate) fn name_the_initial_state(model: &str) -> Text {
    text!["{model} shows no initial state", remedy!["; name it with ", Term::INITIAL]]
}

/// A plant, while names are looked up in it.
pub(crate) struct Resolver<'a> {
    pub plant: Plant,
    /// The plant as the user knows it, if [generators](super::generators) have joined it.
    without_generators: Option<Plant>,
    /// What messages call the plant.
    label: String,
    marked_means_public: bool,
    file: Option<&'a ProblemFile>,
    pub(super) context: &'a Context,
}

impl<'a> Resolver<'a> {
    /// For terms that come from no file.
    pub fn of(components: Vec<Component>, context: &'a Context) -> Result<Self> {
        Self::new(components, None, context)
    }

    pub(super) fn new(
        components: Vec<Component>,
        file: Option<&'a ProblemFile>,
        context: &'a Context,
    ) -> Result<Self> {
        Ok(Self {
            label: components.iter().map(Component::label).collect::<Vec<_>>().join(" || "),
            marked_means_public: components.iter().any(|component| component.marked_means_public),
            plant: Plant::new(network_of(components, context)?),
            without_generators: None,
            file,
            context,
        })
    }

    /// `specifications` are those that came with the plant.
    pub(super) fn pose(
        mut self,
        statement: &Statement,
        mut specifications: Vec<Component>,
        inputs: Inputs,
    ) -> Result<Instance> {
        let terms = &statement.terms;
        for input in &terms.spec {
            specifications.extend(inputs.read_beside(input, Some(Role::Specification), self.context)?);
        }
        if let Some(network) = with_generators(&self.plant.network, &specifications, self.context)? {
            self.without_generators = Some(std::mem::replace(&mut self.plant, Plant::new(network)));
        }
        self.set_controllability(terms, &statement.given)?;
        let sites = self.sites(terms)?;
        let supervisor_blind = self.adjust_plant(terms)?;
        let asked = self.condition(&terms.forbid_when, Term::FORBID_WHEN)?;
        let forbidden = forbidden::with_own(asked, &self.plant.network, &specifications);
        for specification in &mut specifications {
            forbidden::cut_off(specification)?;
            check_companion(specification, self.plant.network.alphabet(), self.context)?;
            self.warn_of_overruled_flags(specification)?;
        }
        let goals =
            self.plant.network.components().chain(specifications.iter().map(|model| &model.automaton));
        for model in goals.filter(|model| terms.nonblocking && model.marked_states().next().is_none()) {
            let text = format!("{} has no marked state, so every run blocks", shown(model.name()));
            self.context.warning(WarningKind::Vacuous, text)?;
        }

        let mut adversaries = Vec::new();
        for table in &terms.adversaries {
            let name = table.name.clone().unwrap_or_default();
            let adversary = self.adversary(name.clone(), table, terms, &inputs);
            let is_alone = terms.adversaries.len() == 1;
            adversaries
                .push(adversary.map_err(|error| if is_alone { error } else { error.within(shown(&name)) })?);
        }
        let (plant, nonblocking) = (self.plant, terms.nonblocking);
        let problem =
            Problem { plant, adversaries, supervisor_blind, sites, specifications, forbidden, nonblocking };
        let (problem, given) = (Arc::new(problem), Arc::clone(&statement.given));
        Ok(Instance { problem, inputs, given, private_events: terms.private_events }
            .with_chosen_reading(self.context))
    }

    /// The problem that a drawing states. Unlike in other tasks, nothing is secret unless `terms` say so.
    pub fn pose_for_drawing(mut self, terms: &Terms) -> Result<Problem> {
        self.set_initial(terms.initial.as_deref().unwrap_or_default())?;
        let secret = self.state_set(&terms.secret, &terms.secret_when, SECRET)?;
        let secret =
            secret.map(|secret| Secret::States { notion: StateNotion::CurrentState, secret, public: None });
        let forbidden = self.condition(&terms.forbid_when, Term::FORBID_WHEN)?;
        let none = || Secret::States {
            notion: StateNotion::CurrentState,
            secret: StateSet::Listed(Vec::new()),
            public: None,
        };
        let adversary = Adversary { secrets: vec![secret.unwrap_or_else(none)], ..self.view(terms)? };
        Ok(Problem { adversaries: vec![adversary], forbidden, ..Problem::about(self.plant) })
    }

    /// Gives the plant the initial states that are asked for, and gives the events that the supervisor misses.
    /// Their ids are final only from here on.
    fn adjust_plant(&mut self, terms: &Terms) -> Result<Vec<EventId>> {
        let blind =
            self.events(terms.supervisor_blind.as_deref().unwrap_or_default(), Term::SUPERVISOR_BLIND)?;
        let blind: Vec<_> =
            blind.iter().map(|&event| self.plant.network.alphabet().event(event).clone()).collect();
        if blind.iter().any(|event| event.controllable) {
            // There may be several best supervisors then, and the order of the events picks one.
            self.plant.network.number_events_by_component_name();
        }
        self.set_initial(terms.initial.as_deref().unwrap_or_default())?;
        let (label, first) = (&self.label, self.plant.network.component(0));
        ensure!(first.states().len() > 0, "{label} has no states");
        ensure!(first.initial_states().next().is_some(), name_the_initial_state(label));
        let alphabet = self.plant.network.alphabet();
        let mut blind: Vec<_> = blind.iter().filter_map(|event| alphabet.find_event(&event.name)).collect();
        blind.sort_unstable();
        Ok(blind)
    }

    /// Makes the states that `values` name the initial ones, unless there are no values.
    fn set_initial(&mut self, values: &[String]) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let initial = self.states(&self.plant, values, Term::INITIAL, None)?;
        self.plant.start_in(names::require_some(&initial)?.to_vec());
        Ok(())
    }

    pub(super) fn events(&self, values: &[String], term: Term) -> Result<Vec<EventId>> {
        let network = &self.plant.network;
        let is_state =
            |name: &str| network.components().any(|component| component.find_state(name).is_some());
        self.warn_of_name_or_list(values, term, "event", |name| {
            network.alphabet().find_event(name).is_some()
        })?;
        names::events(network.alphabet(), &is_state, values, term.into())
    }

    fn warn_of_name_or_list(
        &self,
        values: &[String],
        term: Term,
        kind: &str,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let Some(value) = names::name_or_list(values, is_name) else { return Ok(()) };
        let value = shown(value);
        let text = text![
            term,
            ": `{value}` is taken for the one {kind} of that name; for the {kind}s between its commas, give each \
             as a value of its own"
        ];
        self.context.warning(WarningKind::Guessed, text)
    }

    /// The states of the product that `values` name. Only a name calls for the product. `when` is the term that
    /// would take a condition in their place.
    fn states(
        &self,
        plant: &Plant,
        values: &[String],
        term: Term,
        when: Option<Term>,
    ) -> Result<Vec<StateId>> {
        if values.iter().all(String::is_empty) {
            return Ok(Vec::new());
        }
        let as_condition = |name: &str| {
            let condition = condition::meant_by(name, &plant.network)?;
            Some(remedy!["; for a component's state, write ", when?, " '{condition}'"])
        };
        let instead =
            when.map(|when| remedy![". ", when, " takes a condition on components, and needs none"]);
        let product = plan::product(plant, term.into(), instead.unwrap_or_default(), self.context)?;
        self.warn_of_name_or_list(values, term, "state", |name| {
            product.automaton.find_state(name).is_some()
        })?;
        names::states(&product.automaton, product.has_tuples(), &as_condition, values, term.into())
    }

    fn state_set(
        &self,
        list: &Option<Vec<String>>,
        conditions: &[String],
        [term, when]: Ways,
    ) -> Result<Option<StateSet>> {
        let Some(values) = list else { return self.condition(conditions, when) };
        ensure!(conditions.is_empty(), text!["give either ", term, " or ", when, ", not both"]);
        let plant = self.without_generators.as_ref().unwrap_or(&self.plant);
        let states = self.states(plant, values, term, Some(when))?;
        if states.is_empty() || self.without_generators.is_none() {
            return Ok(Some(StateSet::Listed(states)));
        }
        let condition = plant.condition(&StateSet::Listed(states)).into_owned();
        Ok(Some(StateSet::When { condition, text: format!("the plant is in {}", values.join(" or ")) }))
    }

    /// The states in which any of `texts` holds, if there are any texts.
    fn condition(&self, texts: &[String], term: Term) -> Result<Option<StateSet>> {
        let read = |text: &String| {
            condition::read(text, &self.plant.network).map_err(|found| self.locate(found, text, term))
        };
        let alternatives = texts.iter().map(read).collect::<Result<Vec<_>>>()?;
        let on_one_line = |text: &String| text.trim().lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let text = texts.iter().map(on_one_line).collect::<Vec<_>>().join(" or ");
        Ok((!texts.is_empty()).then(|| StateSet::When { condition: condition::any_of(alternatives), text }))
    }

    /// Places `mistake` in the problem file if `condition` stands there, and else in the term.
    fn locate(&self, Mistake { span, text }: Mistake, condition: &str, term: Term) -> Error {
        let in_file = self.file.and_then(|file| Some((file, file.span_in(condition, &span)?)));
        match in_file {
            Some((file, span)) => Error::about(&file.label, Diagnostic::at(&file.text, span, text)),
            None => Error::about(term, Diagnostic::at(condition, span, text)),
        }
    }

    /// `terms` are a table of the `whole` problem, here and below.
    fn adversary(&self, name: String, terms: &Terms, whole: &Terms, inputs: &Inputs) -> Result<Adversary> {
        let view = self.view(terms)?;
        let secrets =
            terms.secrets.iter().map(|secret| self.secret(secret, whole, inputs)).collect::<Result<_>>()?;
        Ok(Adversary { name, aware: terms.unaware != Some(true), secrets, ..view })
    }

    fn secret(&self, terms: &Terms, whole: &Terms, inputs: &Inputs) -> Result<Secret> {
        let k = terms.k.unwrap_or(0);
        let notion = match terms.notion.unwrap_or_default() {
            Notion::InitialFinal => {
                let Some(secret) = &terms.secret_pairs else {
                    bail!(text!["initial-final needs a ", Term::SECRET_PAIR.taking("START END")])
                };
                let secret = self.pairs(secret, Term::SECRET_PAIR)?;
                let public = terms.public_pairs.as_ref().map(|pairs| self.pairs(pairs, Term::PUBLIC_PAIR));
                return Ok(Secret::Pairs { secret, public: public.transpose()? });
            }
            Notion::Language => {
                let Some(secret) = &terms.secret_language else {
                    bail!(text!["this notion needs a ", Term::SECRET_LANGUAGE.taking("MODEL")])
                };
                let secret = self.language(secret, inputs)?;
                let public = terms.public_language.as_ref().map(|input| self.language(input, inputs));
                return Ok(Secret::Language { secret, public: public.transpose()? });
            }
            Notion::CurrentState => StateNotion::CurrentState,
            Notion::InitialState => StateNotion::InitialState,
            Notion::KStep => StateNotion::KStep(k),
            Notion::StrongKStep => StateNotion::StrongKStep(k),
            Notion::InfiniteStep => StateNotion::InfiniteStep,
            Notion::StrongInfiniteStep => StateNotion::StrongInfiniteStep,
        };
        let secret = self.secret_states(terms, whole)?;
        Ok(Secret::States {
            notion,
            secret,
            public: self.state_set(&terms.public, &terms.public_when, PUBLIC)?,
        })
    }

    fn secret_states(&self, terms: &Terms, whole: &Terms) -> Result<StateSet> {
        if terms.secret.as_ref().is_some_and(Vec::is_empty) && !whole.has_requirements() {
            let text = "a list of secret states is empty, so it keeps nothing secret";
            self.context.warning(WarningKind::Vacuous, text)?;
        }
        let takes_unmarked = terms.secret_unmarked == Some(true);
        if let Some(states) = self.state_set(&terms.secret, &terms.secret_when, SECRET)? {
            ensure!(!takes_unmarked, "give either `secret` or `secret-unmarked`, not both");
            return Ok(states);
        }
        ensure!(
            !whole.nonblocking,
            text![
                Term::NONBLOCKING,
                " takes marked states for goals, so they cannot also say what is secret",
                remedy![
                    ": name the secret states with ",
                    Term::SECRET,
                    ", or give ",
                    Term::SECRET.set_to(""),
                    " for none"
                ]
            ]
        );
        let label = &self.label;
        // A component whose states are all marked has no say in the secret.
        let has_a_say = |model: &&Automaton| model.marked_states().count() < model.states().len();
        if self.marked_means_public && terms.secret_unmarked.is_none() {
            let text = text![
                "{label} is in VEiP's dialect, where marked means non-secret, but the marked states are taken \
                 for the secret",
                remedy!["; ", Term::SECRET_UNMARKED, " takes the others"]
            ];
            self.context.warning(WarningKind::Guessed, text)?;
        } else if !takes_unmarked && self.plant.network.components().filter(has_a_say).count() > 1 {
            let text = text![
                "no secret is given, so a state is secret only if every component is marked in it",
                remedy!["; ", Term::SECRET_WHEN, " states a secret about some of them"]
            ];
            self.context.warning(WarningKind::Guessed, text)?;
        }
        Ok(StateSet::Marked(!takes_unmarked))
    }

    /// Each start and end may be a list, which gives all combinations.
    fn pairs(&self, values: &[[String; 2]], term: Term) -> Result<Vec<(StateId, StateId)>> {
        let plant = &plan::product(&self.plant, term.into(), Text::default(), self.context)?.automaton;
        let meter = crate::limits::Meter::new(&self.context.limits);
        let mut pairs = Vec::new();
        for [starts, ends] in values {
            let [starts, ends] =
                [starts, ends].map(|list| self.states(&self.plant, std::slice::from_ref(list), term, None));
            let (starts, ends) = (starts?, ends?);
            ensure!(
                !starts.is_empty() && !ends.is_empty(),
                text![term, ": a pair needs both a start and an end"]
            );
            let never_first: Vec<_> = starts
                .iter()
                .filter(|&&start| !plant.is_initial(start))
                .map(|&start| plant.state_name(start))
                .collect();
            if !never_first.is_empty() {
                let remedy = remedy!["; ", Term::INITIAL, " sets the initial states"];
                let text = text![term, ": no run starts in ", listed(never_first), remedy];
                self.context.warning(WarningKind::Vacuous, text)?;
            }
            meter.make_room(
                size_of::<(StateId, StateId)>() as u64 * starts.len() as u64 * ends.len() as u64,
            )?;
            for &start in &starts {
                meter.work(ends.len())?;
                pairs.extend(ends.iter().map(|&end| (start, end)));
            }
        }
        Ok(pairs)
    }

    fn language(&self, input: &Input, inputs: &Inputs) -> Result<Box<Automaton>> {
        let Ok([language]) = <[_; 1]>::try_from(inputs.read_beside(input, None, self.context)?) else {
            bail!("{input} holds several models, and a language is one")
        };
        check_companion(&language, self.plant.network.alphabet(), self.context)?;
        if language.automaton.marked_states().next().is_none() {
            let text = format!("{} has no marked state, so its language is empty", language.label());
            self.context.warning(WarningKind::Vacuous, text)?;
        }
        Ok(Box::new(language.automaton))
    }
}
