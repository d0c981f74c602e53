//! Several supervisors that act together: their names, and their files.

use std::collections::HashSet;
use std::path::PathBuf;

use super::automaton::Built;
use super::{Forms, Synthesized};
use crate::figure::{Figure, MAX_STATES};
use crate::files::{Counts, Outputs, Target, Transaction, other_models, safe_name};
use crate::formats::{Format, WarningKind};
use crate::message::{Result, Term, bail, ensure, listed, text};
use crate::plan::{FoundSupervisor, Module};
use crate::report::Words;
use crate::{Automaton, Context, EventId, Limits, Role, StateId, answer};

pub(super) struct NamedModule {
    /// Its name is unique, and fit for a file.
    pub automaton: Automaton,
    pub components: Vec<String>,
    /// What it disables where, if its figure leaves out the self-loops.
    pub disabled: Option<Vec<(StateId, EventId)>>,
}

/// The modules of `solution`, each minimal or reduced. Their annotations end in what they are `about`.
pub(super) fn named(
    solution: &FoundSupervisor,
    forms: &Forms,
    about: &str,
    limits: &Limits,
) -> Result<Vec<NamedModule>> {
    // In lower case, since some file systems ignore case.
    let (words, mut taken) = (Words::before_solving(&solution.problem), HashSet::new());
    let name = |module: &Module| {
        let mut named = NamedModule::new(module, forms.reduce, limits)?;
        let subject = module.subject.and_then(|subject| Some(words.model_of(subject)?.0));
        let subject = safe_name(&subject.or(module.components.first().cloned()).unwrap_or_default());
        let mut names = (1..).map(|copy| {
            if copy == 1 { format!("{subject} supervisor") } else { format!("{subject} supervisor {copy}") }
        });
        named.automaton.set_name(names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default());
        named.automaton.set_annotation(format!(
            "The supervisor of {}, by subobserver. It is one of several, which are safe only together.\n{about}",
            module.components.join(", ")
        ));
        if forms.short_names {
            named.shorten_names(module.local.is_some());
        }
        Ok(named)
    };
    solution.modules().unwrap_or_default().iter().map(name).collect()
}

impl NamedModule {
    fn new(
        Module { components, automaton, local, .. }: &Module,
        reduces: bool,
        limits: &Limits,
    ) -> Result<Self> {
        let (automaton, disabled) = match local {
            Some(local) if reduces => {
                let (network, forms) = (local.problem.network(), Forms { reduce: true, ..Forms::default() });
                let built = Built::new(&local.flat, network, &forms, String::new(), limits)?;
                let disabled = built.illustration(&local.flat, network, true, limits)?.disabled;
                (built.automaton, Some(disabled))
            }
            Some(local) => (local.minimal.clone(), None),
            None => (automaton.clone(), None),
        };
        Ok(Self {
            automaton: std::sync::Arc::unwrap_or_clone(automaton),
            components: components.clone(),
            disabled,
        })
    }

    /// Numbers the states, with a key in the annotation if it `had_names`, unless they are too many to draw.
    fn shorten_names(&mut self, had_names: bool) {
        let automaton = &mut self.automaton;
        if had_names && self.disabled.is_none() && automaton.states().len() <= MAX_STATES {
            let entry = |state: StateId| format!("\n{} = {}", state.index(), automaton.state_name(state));
            let key: String = automaton.states().map(entry).collect();
            automaton.set_annotation(format!("{}\nThe states:{key}", automaton.annotation()));
        }
        automaton.number_states();
    }

    pub fn summary(&self) -> answer::Module {
        let Counts { states, transitions } = Counts::of(&self.automaton);
        answer::Module {
            name: self.automaton.name().into(),
            components: self.components.clone(),
            states,
            transitions,
        }
    }
}

impl Synthesized {
    /// Writes all the modules into the folder of `outputs`, or none. The default format is that of IDES.
    pub fn save_modules(&self, outputs: &Outputs, context: &Context) -> Result<()> {
        save(&self.modules, self.instance.problem.alphabet(), outputs, context)
    }
}

/// Writes all the `modules` of a plant with this `alphabet` into the folder of `outputs`, or none.
pub(super) fn save(
    modules: &[NamedModule],
    alphabet: &Automaton,
    outputs: &Outputs,
    context: &Context,
) -> Result<()> {
    ensure!(
        outputs.paths.is_empty(),
        "there are several supervisors, so they go into a folder and not into one file"
    );
    let Some(folder) = &outputs.folder else { bail!("no folder is named for the supervisors") };
    let (target, automata) =
        (outputs.to.unwrap_or(Target::IDES), modules.iter().map(|module| &module.automaton));
    let files: Vec<PathBuf> =
        automata.clone().map(|one| folder.join(format!("{}.{}", one.name(), target.extension()))).collect();
    let mut outputs = Outputs {
        paths: files.clone(),
        to: Some(target),
        folder: None,
        ..outputs.for_role(Some(Role::Supervisor))
    };
    Outputs { paths: files.iter().take(1).cloned().collect(), ..outputs.clone() }
        .require_event_names(alphabet)?;

    let mut transaction = Transaction::new(context);
    transaction.create_folder(folder)?;
    if target == Target::Model(Format::Tct) {
        let own = files.iter().zip(automata).map(|(path, one)| (path.as_path(), Some(Role::Supervisor), one));
        outputs.number_events(own.chain([(folder.as_path(), None, alphabet)]));
    }
    for (path, NamedModule { automaton, disabled, .. }) in files.iter().zip(modules) {
        let mut figure = Figure::new(automaton);
        (figure.omits_self_loops, figure.disabled) =
            (disabled.is_some(), disabled.clone().unwrap_or_default());
        outputs.warn_of_unlisted_events(automaton.events(), automaton, context)?;
        outputs.stage(&mut transaction, path, target, &figure)?;
    }
    let others = other_models(folder, &files);
    if !others.is_empty() && matches!(target, Target::Model(_)) {
        let folder = folder.display();
        let text =
            text!["{folder} has other models, which ", Term::SUPERVISOR, " would take too: ", listed(others)];
        context.warning(WarningKind::Inconsistent, text)?;
    }
    transaction.commit()
}
