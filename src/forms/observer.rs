//! The first adversary's view of the uncontrolled plant, as an automaton and as a figure.

use std::sync::Arc;

use self_cell::self_cell;

use super::naming::{Letters, Namer};
use super::{Forms, Illustration};
use crate::answer::Finding;
use crate::files::{Counts, Outputs};
use crate::limits::Meter;
use crate::message::Result;
use crate::opacity::{FlatProblem, Observer};
use crate::terms::Instance;
use crate::{Answer, Context};

self_cell!(
    struct FlatObserver {
        owner: Arc<FlatProblem>,
        #[covariant]
        dependent: Observer,
    }
);

/// An observer, held compactly until its automaton is asked for. A state is marked if it reveals the secret.
pub(crate) struct Observed {
    pub instance: Instance,
    observer: FlatObserver,
    forms: Forms,
}

impl Observed {
    pub fn new(instance: Instance, flat: Arc<FlatProblem>, forms: &Forms, context: &Context) -> Result<Self> {
        let observer = FlatObserver::try_new(flat, |flat| match forms.with_plant {
            true => Observer::with_plant(flat.problem(), &context.limits),
            false => Observer::new(flat.problem(), &context.limits),
        })?;
        Ok(Self { instance, observer, forms: forms.clone() })
    }

    /// With the size of its first file, if it was `written`.
    pub fn answer(&self, written: Option<Counts>) -> Answer {
        let size = self.observer.borrow_dependent().size();
        let counts = written.unwrap_or(Counts { states: size.states, transitions: size.transitions });
        let title = if self.forms.with_plant { "Plant with observer" } else { "Observer" };
        Answer::new(Finding::Size(counts), format!("{title}: {counts}."))
    }

    pub fn illustration(&self, context: &Context) -> Result<Illustration> {
        let Forms { with_plant, short_names, letter_estimates, .. } = self.forms;
        let (flat, observer) = (self.observer.borrow_owner(), self.observer.borrow_dependent());
        let mut automaton = observer.automaton(&context.limits)?;
        let kind = if with_plant { "with observer" } else { "observer" };
        automaton.set_name(format!("{} {kind}", flat.problem().plant.name()));
        let naming = if short_names {
            automaton.number_states();
            Default::default()
        } else {
            let (network, product) = (self.instance.problem.network(), flat.states());
            let knowledge = |state| (observer.plant_states(state), observer.estimate(state));
            let mut namer = Namer { network, product, letters: letter_estimates.then(Letters::default) };
            namer.name(&mut automaton, knowledge, &Meter::new(&context.limits))?
        };
        let mut picture = Illustration::plain(Arc::new(automaton));
        picture.naming = Arc::new(naming);
        picture.hidden = with_plant.then(|| flat.problem().adversaries[0].hidden.clone());
        Ok(picture)
    }

    /// Writes it to all of `outputs`, or to none of them. Gives the size of the first.
    pub fn save(&self, outputs: &Outputs, context: &Context) -> Result<Option<Counts>> {
        if outputs.paths.is_empty() {
            return Ok(None);
        }
        self.instance.inputs.warn_of_overlap(outputs, context)?;
        Ok(outputs.write(&self.illustration(context)?.figure(), context)?.first().copied())
    }
}
