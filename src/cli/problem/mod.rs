//! From the problem's flags and file to a problem about one plant.

mod statement;
mod terms;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use subobserver::opacity::{Adversary, Problem, Secret, SecretStates};
use subobserver::{Automaton, StateId};

pub use statement::Posed;
use terms::{Notion, Terms};

use crate::budget::Budget;
use crate::files::input::{InputFlags, Model};
use crate::files::names;
use crate::files::terminal::{listed, shown, warn};

/// The plant and the problem.
#[derive(clap::Args)]
pub struct ProblemFlags {
    /// The plant: a model, or several to compose; `-` is standard input
    #[arg(id = "models", required = true, value_name = "MODEL")]
    pub paths: Vec<PathBuf>,
    /// A TOML file with the terms below, and with several adversaries; flags override it
    #[arg(long, value_name = "FILE.toml", help_heading = "Problem")]
    problem: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Problem")]
    terms: Terms,
    #[command(flatten)]
    pub input: InputFlags,
}

impl ProblemFlags {
    pub fn load(&self, budget: &Budget) -> Result<Model> {
        self.input.load_composed_within(&self.paths, budget)
    }

    /// Whether a model is to come from standard input.
    pub fn reads_stdin(&self) -> bool {
        self.paths.iter().chain(self.terms.paths()).any(|path| path.as_os_str() == "-")
    }

    /// Gives `model` the initial states and controllable events that were asked for, and poses the problem.
    pub fn pose<'a>(&self, model: &'a mut Model) -> Result<Posed<'a>> {
        let file = self.problem.as_deref().map(Terms::read).transpose()?.unwrap_or_default();
        let terms = self.terms.or(&file);
        adjust(model, &terms)?;
        let k_is_for_some = file.needs_k_somewhere() && self.terms.notion.is_none();
        let resolver = Resolver { flags: self, model, nonblocking: terms.nonblocking, k_is_for_some };
        let plant = &model.automaton;

        let mut problem = Problem::new(plant);
        problem.nonblocking = terms.nonblocking;
        problem.supervisor_blind =
            names::events(plant, &terms.supervisor_blind.unwrap_or_default(), "--supervisor-blind")?;
        problem.specifications =
            terms.spec.iter().map(|path| self.load_companion(path, plant)).collect::<Result<_>>()?;
        let goals = [plant].into_iter().chain(&problem.specifications);
        for model in goals.filter(|model| terms.nonblocking && model.marked_states().next().is_none()) {
            warn(format_args!("{} has no marked state, so every run blocks", shown(model.name())))?;
        }
        problem.adversaries.clear();
        let mut adversary_names = Vec::new();
        let tables = if file.adversaries.is_empty() { &[Terms::default()][..] } else { &file.adversaries };
        for (number, table) in (1..).zip(tables) {
            let name = table.name.clone().unwrap_or_else(|| format!("adversary {number}"));
            let adversary = resolver.adversary(&table.or(&file));
            problem.adversaries.push(if tables.len() > 1 {
                adversary.with_context(|| name.clone())?
            } else {
                adversary?
            });
            adversary_names.push(name);
        }
        Ok(Posed {
            problem,
            adversary_names,
            specification_names: terms.spec.iter().map(|path| title(path)).collect(),
        })
    }

    /// A supervisor, specification or language that is to run beside `plant`.
    pub fn load_companion(&self, path: &Path, plant: &Automaton) -> Result<Automaton> {
        let Model { automaton, label, .. } = self.input.load_beside(path, &self.paths)?;
        ensure!(
            automaton.initial_states().next().is_some(),
            "{label} has no initial state; `subobs convert --initial STATE` gives it one"
        );
        // An event on no transition counts too: that is how an event is banned.
        let own_names = automaton.events().map(|event| &automaton.event(event).name);
        let foreign: Vec<&String> = own_names.filter(|name| plant.find_event(name).is_none()).collect();
        if let Some(first) = foreign.first() {
            let free = plant
                .events()
                .map(|event| &plant.event(event).name)
                .filter(|name| automaton.find_event(name).is_none());
            let hint = names::nearest(first, free)
                .map(|name| format!("; is `{}` meant for `{}`?", shown(first), shown(name)));
            let (foreign, hint) = (listed(&foreign), hint.unwrap_or_default());
            warn(format_args!(
                "{label} has events that the plant lacks, and that so never occur: {foreign}{hint}"
            ))?;
        }
        Ok(automaton)
    }
}

fn title(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn adjust(model: &mut Model, terms: &Terms) -> Result<()> {
    let plant = &mut model.automaton;
    names::set_initial(plant, terms.initial.as_deref().unwrap_or_default())?;
    ensure!(plant.states().len() > 0, "{} has no states", model.label);
    ensure!(
        plant.initial_states().next().is_some(),
        "{} shows no initial state; name it with --initial",
        model.label
    );
    if let Some(values) = &terms.uncontrollable {
        let uncontrollable = names::events(plant, values, "--uncontrollable")?;
        plant
            .events()
            .for_each(|event| plant.set_controllable(event, uncontrollable.binary_search(&event).is_err()));
    }
    Ok(())
}

/// Looks up the names in the terms of adversaries and secrets.
struct Resolver<'a> {
    flags: &'a ProblemFlags,
    model: &'a Model,
    nonblocking: bool,
    /// Whether a K may be meant for other secrets of the file.
    k_is_for_some: bool,
}

impl Resolver<'_> {
    /// `in_file` is all that the file says of this adversary.
    fn adversary(&self, in_file: &Terms) -> Result<Adversary> {
        let plant = &self.model.automaton;
        let terms = self.flags.terms.or(in_file);
        let hidden = match (&terms.hidden, &terms.adversary_sees) {
            (Some(_), Some(_)) => bail!("give either `hidden` or `adversary-sees`, not both"),
            (Some(values), None) => names::events(plant, values, "--hidden")?,
            (None, Some(values)) => {
                let seen = names::events(plant, values, "--adversary-sees")?;
                plant.events().filter(|event| seen.binary_search(event).is_err()).collect()
            }
            (None, None) => plant.events().filter(|&event| !plant.event(event).observable).collect(),
        };
        let mut secrets = Vec::new();
        if terms.has_secret() || terms.secrets.is_empty() {
            secrets.push(self.secret(&terms)?);
        }
        for table in &terms.secrets {
            secrets.push(self.secret(&self.flags.terms.or(&table.or(in_file)))?);
        }
        for states in &terms.also_secret {
            secrets.push(
                self.secret(&Terms { secret: Some(vec![states.clone()]), ..Terms::default() }.or(&terms))?,
            );
        }
        let mut adversary = Adversary::new(hidden, secrets);
        adversary.aware = terms.unaware != Some(true);
        Ok(adversary)
    }

    fn secret(&self, terms: &Terms) -> Result<Secret> {
        let notion = terms.stated_notion().unwrap_or(Notion::CurrentState);
        ensure!(
            terms.k.is_none() || notion.takes_k() || self.k_is_for_some,
            "--k goes only with --notion k-step or strong-k-step"
        );
        ensure!(
            terms.suits(notion),
            "the secret is not given in the way of its notion: initial-final takes --secret-pair and --public-pair, \
             language takes --secret-language and --public-language, and the others --secret and --public"
        );
        let k = || terms.k.context("this notion needs the number of steps: add --k K");
        let language = |path: &Path| self.language(path).map(Box::new);
        Ok(match notion {
            Notion::CurrentState => Secret::CurrentState(self.states(terms)?),
            Notion::InitialState => {
                let states = self.states(terms)?;
                if !states.secret.iter().any(|&state| self.model.automaton.is_initial(state)) {
                    self.warn_unless_initial(&states.secret, "--secret")?;
                }
                Secret::InitialState(states)
            }
            Notion::KStep => Secret::KStep(self.states(terms)?, k()?),
            Notion::StrongKStep => Secret::StrongKStep(self.states(terms)?, k()?),
            Notion::InfiniteStep => Secret::InfiniteStep(self.states(terms)?),
            Notion::StrongInfiniteStep => Secret::StrongInfiniteStep(self.states(terms)?),
            Notion::InitialFinal => {
                let secret =
                    terms.secret_pairs.as_ref().context("initial-final needs a --secret-pair START END")?;
                let public = terms.public_pairs.as_ref().map(|values| self.pairs(values, "--public-pair"));
                Secret::InitialFinal {
                    secret: self.pairs(secret, "--secret-pair")?,
                    public: public.transpose()?,
                }
            }
            Notion::Language => Secret::Language {
                secret: language(
                    terms.secret_language.as_ref().context("this notion needs a --secret-language MODEL")?,
                )?,
                public: terms.public_language.as_deref().map(language).transpose()?,
            },
        })
    }

    fn states(&self, terms: &Terms) -> Result<SecretStates> {
        let Model { automaton: plant, label, marked_means_public, .. } = self.model;
        let mut states = SecretStates::new(match (&terms.secret, terms.secret_unmarked == Some(true)) {
            (Some(_), true) => bail!("give either `secret` or `secret-unmarked`, not both"),
            (Some(values), false) => names::states(plant, values, "--secret")?,
            (None, _) if self.nonblocking => bail!(
                "--nonblocking takes marked states for goals, so they cannot also say what is secret: \
                 name the secret states with --secret, or give --secret '' for none"
            ),
            (None, true) => plant.states().filter(|&state| !plant.is_marked(state)).collect(),
            (None, false) => plant.marked_states().collect(),
        });
        if !terms.has_secret() && *marked_means_public {
            warn(format_args!(
                "{label} is in VEiP's dialect, where marked means non-secret, but the marked states are taken \
                 for the secret; --secret-unmarked takes the others"
            ))?;
        } else if !terms.has_secret() && states.secret.is_empty() {
            warn(format_args!(
                "{label} has no marked state, so nothing is secret; --secret names secret states"
            ))?;
        }
        states.public =
            terms.public.as_ref().map(|values| names::states(plant, values, "--public")).transpose()?;
        Ok(states)
    }

    fn warn_unless_initial(&self, states: &[StateId], flag: &str) -> Result<()> {
        let plant = &self.model.automaton;
        let never_first: Vec<_> = states
            .iter()
            .filter(|&&state| !plant.is_initial(state))
            .map(|&state| plant.state_name(state))
            .collect();
        if !never_first.is_empty() {
            warn(format_args!(
                "{flag}: no run starts in {}; --initial sets the initial states",
                listed(never_first)
            ))?;
        }
        Ok(())
    }

    /// `values` alternate between starts and ends. Each may be a list, which gives all combinations.
    fn pairs(&self, values: &[String], flag: &str) -> Result<Vec<(StateId, StateId)>> {
        let plant = &self.model.automaton;
        let mut pairs = Vec::new();
        for pair in values.chunks(2) {
            let (starts, ends) =
                (names::states(plant, &pair[..1], flag)?, names::states(plant, &pair[1..], flag)?);
            self.warn_unless_initial(&starts, flag)?;
            pairs.extend(starts.iter().flat_map(|&start| ends.iter().map(move |&end| (start, end))));
        }
        Ok(pairs)
    }

    fn language(&self, path: &Path) -> Result<Automaton> {
        let language = self.flags.load_companion(path, &self.model.automaton)?;
        if language.marked_states().next().is_none() {
            warn(format_args!("{} has no marked state, so its language is empty", path.display()))?;
        }
        Ok(language)
    }
}
