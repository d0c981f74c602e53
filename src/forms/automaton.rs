//! A supervisor in the form that is written: whole, minimized or reduced, and named as asked.

use std::sync::Arc;

use hashbrown::HashSet;

use super::illustration::secret_states;
use super::naming::{Letters, Namer};
use super::{Forms, Illustration};
use crate::figure::{MAX_STATES, Naming};
use crate::limits::Meter;
use crate::message::Result;
use crate::model::Network;
use crate::opacity::{Decision, FlatSupervisor, Supervisor};
use crate::{Automaton, Limits, StateId};

/// It has passed the independent check.
pub(super) struct Built {
    pub automaton: Arc<Automaton>,
    pub is_reduced: bool,
    /// The state that each of the supervisor's was merged into, if any were.
    classes: Option<Vec<StateId>>,
    /// The estimates that have letters, if that was asked for.
    pub letters: Option<Letters>,
    naming: Arc<Naming>,
    /// Whether its names are made of plant states and estimates, with parts that have yet to be listed.
    has_long_names: bool,
}

impl Built {
    pub fn new(
        flat: &FlatSupervisor,
        network: &Network,
        forms: &Forms,
        annotation: String,
        limits: &Limits,
    ) -> Result<Self> {
        let supervisor = flat.supervisor();
        let merged = |(automaton, classes)| (automaton, Some(classes));
        let (mut automaton, classes) = match forms {
            Forms { reduce: true, .. } => merged(supervisor.reduced_automaton(limits)?),
            Forms { short_names: true, .. } | Forms { letter_estimates: true, .. } => {
                supervisor.numbered_automaton(forms.minimize, limits)?
            }
            Forms { minimize: true, .. } => merged(supervisor.minimal_automaton(limits)?),
            _ => (supervisor.automaton(limits)?, None),
        };
        automaton.set_annotation(annotation);
        let letters = forms.letter_estimates.then(Letters::default);
        let mut namer = Namer { network, product: flat.flat_problem().states(), letters };
        let (is_numbered, mut naming) = (forms.reduce || forms.short_names, Naming::default());
        if forms.letter_estimates && !is_numbered {
            naming = name(&mut namer, &mut automaton, supervisor, classes.as_deref(), limits)?;
        }
        Ok(Self {
            automaton: Arc::new(automaton),
            is_reduced: forms.reduce,
            classes,
            letters: namer.letters,
            naming: Arc::new(naming),
            has_long_names: !is_numbered && !forms.letter_estimates,
        })
    }

    /// One that is numbered, and has no estimates of its own.
    pub fn of_modules(mut automaton: Automaton, annotation: String) -> Self {
        automaton.set_annotation(annotation);
        let (automaton, naming) = (Arc::new(automaton), Arc::default());
        Self { automaton, is_reduced: true, classes: None, letters: None, naming, has_long_names: false }
    }

    /// Makes it the supervisor of the `whole` network, whose other events it leaves free.
    pub fn fit_to(&mut self, whole: &Network, limits: &Limits) -> Result<()> {
        let (alphabet, automaton) = (whole.alphabet(), Arc::make_mut(&mut self.automaton));
        if automaton.events().len() < alphabet.events().len() {
            let events: Vec<_> = alphabet.events().map(|event| alphabet.event(event).clone()).collect();
            let annotation = automaton.annotation().to_owned();
            *automaton = automaton.with_self_loops(&events, &Meter::new(limits))?;
            automaton.set_annotation(annotation);
        }
        automaton.set_name(format!("{} supervisor", alphabet.name()));
        Ok(())
    }

    /// The picture of one that is made of modules. Its states stand for many of the plant's.
    pub fn illustration_of_modules(&self) -> Illustration {
        let (automaton, mut picture) = (&self.automaton, self.plain());
        for state in automaton.states() {
            let is_allowed =
                |event| automaton.transitions_from(state).any(|found| found.event == Some(event));
            let disabled =
                automaton.events().filter(|&event| automaton.event(event).controllable && !is_allowed(event));
            picture.disabled.extend(disabled.map(|event| (state, event)));
        }
        picture.omits_self_loops = true;
        picture
    }

    pub fn state_of(&self, state: StateId) -> StateId {
        self.classes.as_ref().map_or(state, |classes| classes[state.index()])
    }

    /// For each of its states, all that `supervisor` knows and disables in those that went into it.
    pub fn decisions(&self, supervisor: &Supervisor) -> Vec<Decision> {
        let mut sets = vec![<(HashSet<_>, HashSet<_>, HashSet<_>)>::default(); self.automaton.states().len()];
        for state in supervisor.states() {
            let (decision, merged) = (supervisor.decision(state), &mut sets[self.state_of(state).index()]);
            merged.0.extend(decision.plant_states);
            merged.1.extend(decision.estimate);
            merged.2.extend(decision.disabled);
        }
        let decision = |(plant_states, estimate, disabled)| Decision {
            plant_states: sorted(plant_states),
            estimate: sorted(estimate),
            disabled: sorted(disabled),
        };
        sets.into_iter().map(decision).collect()
    }

    /// The automaton with nothing pointed out, for files that are no figures.
    pub fn plain(&self) -> Illustration {
        let mut picture = Illustration::plain(Arc::clone(&self.automaton));
        picture.naming = Arc::clone(&self.naming);
        picture
    }

    /// A reduced supervisor always shows what it disables, since nothing else in its picture tells.
    pub fn illustration(
        &self,
        flat: &FlatSupervisor,
        network: &Network,
        shows_disabled: bool,
        limits: &Limits,
    ) -> Result<Illustration> {
        let (problem, supervisor, mut picture) =
            (flat.flat_problem().problem(), flat.supervisor(), self.plain());
        if self.has_long_names && self.automaton.states().len() <= MAX_STATES {
            let mut namer = Namer { network, product: flat.flat_problem().states(), letters: None };
            let mut copy = Automaton::clone(&self.automaton);
            picture.naming =
                Arc::new(name(&mut namer, &mut copy, supervisor, self.classes.as_deref(), limits)?);
        }
        // The events of components that were set aside would be a loop at every state.
        picture.omits_self_loops =
            self.is_reduced || self.automaton.events().len() > problem.plant.events().len();
        let secret = secret_states(problem);
        let mut is_secret = vec![true; self.automaton.states().len()];
        for state in supervisor.states() {
            let (decision, drawn) = (supervisor.decision(state), self.state_of(state));
            is_secret[drawn.index()] &=
                decision.plant_states.iter().all(|state| secret.binary_search(state).is_ok());
            if shows_disabled || picture.omits_self_loops {
                picture.disabled.extend(decision.disabled.into_iter().map(|event| (drawn, event)));
            }
        }
        picture.disabled.sort_unstable();
        picture.disabled.dedup();
        picture.secret = self.automaton.states().filter(|state| is_secret[state.index()]).collect();
        picture.hidden = Some(problem.adversaries[0].hidden.clone());
        Ok(picture)
    }
}

/// A merged state goes by its first member.
fn name(
    namer: &mut Namer,
    automaton: &mut Automaton,
    supervisor: &Supervisor,
    classes: Option<&[StateId]>,
    limits: &Limits,
) -> Result<Naming> {
    let mut first_members = Vec::new();
    for (state, class) in supervisor.states().zip(classes.unwrap_or_default()) {
        first_members.extend((class.index() == first_members.len()).then_some(state));
    }
    let knowledge = |state: StateId| {
        let decision = supervisor.decision(first_members.get(state.index()).copied().unwrap_or(state));
        (decision.plant_states, decision.estimate)
    };
    Ok(namer.name(automaton, knowledge, &Meter::new(limits))?)
}

fn sorted<T: Ord>(set: HashSet<T>) -> Vec<T> {
    let mut items: Vec<T> = set.into_iter().collect();
    items.sort_unstable();
    items
}
