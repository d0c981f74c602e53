//! A model with what its picture should point out, given by names.

use std::sync::Arc;

use super::Page;
use super::naming::Namer;
use crate::figure::{Figure, Naming, Style};
use crate::message::{Result, Text};
use crate::opacity::{self, disabled_events};
use crate::problem::{Plant, Problem};
use crate::report::Words;
use crate::terms::{Resolver, Terms};
use crate::{Automaton, Component, Context, EventId, StateId, Transition, plan};

/// A [`Figure`] that owns its automaton.
#[derive(Clone, Debug)]
pub struct Illustration {
    automaton: Arc<Automaton>,
    pub(super) naming: Arc<Naming>,
    pub(super) secret: Vec<StateId>,
    pub(super) hidden: Option<Vec<EventId>>,
    pub(super) highlighted: Vec<StateId>,
    pub(super) run: Vec<Transition>,
    pub(super) forbidden: Vec<StateId>,
    pub(super) disabled: Vec<(StateId, EventId)>,
    pub(super) omits_self_loops: bool,
    pub(crate) page: Option<Page>,
    /// A line of text below the picture.
    pub caption: Option<String>,
}

impl Illustration {
    /// The composition of `components`, with the `initial` states, the secret, the forbidden states and
    /// the view of `terms`. Where they are silent, nothing is pointed out. With a `page_style`, it has a [`Page`]
    /// in which to play it.
    pub(crate) fn of_models(
        components: Vec<Component>,
        terms: &Terms,
        page_style: Option<&Style>,
        context: &Context,
    ) -> Result<Self> {
        let problem = Resolver::of(components, context)?.pose_for_drawing(terms)?;
        let page = page_style.map(|style| Page::of_plant(&problem, style, context)).transpose()?;
        let mut picture = Self { page, ..Self::of_plant(&problem, 0, context)? };
        if let Some(forbidden) = &problem.forbidden {
            picture.forbidden = problem.plant.states_in(forbidden, &context.limits)?;
        }
        picture.hidden.take_if(|_| !terms.has_view());
        Ok(picture)
    }

    /// Puts `line` below the picture, ahead of what is there.
    pub(crate) fn head_caption_with(&mut self, line: String) {
        self.caption = Some([line].into_iter().chain(self.caption.take()).collect::<Vec<_>>().join(" "));
    }

    pub(super) fn plain(automaton: Arc<Automaton>) -> Self {
        Self {
            automaton,
            naming: Arc::default(),
            omits_self_loops: false,
            page: None,
            secret: Vec::new(),
            hidden: None,
            highlighted: Vec::new(),
            run: Vec::new(),
            forbidden: Vec::new(),
            disabled: Vec::new(),
            caption: None,
        }
    }

    fn of_product(plant: &Plant, context: &Context) -> Result<Self> {
        let product = plan::product(plant, "a figure".into(), Text::default(), context)?;
        let mut picture = Self::plain(Arc::clone(&product.automaton));
        if product.has_tuples() {
            picture.naming = Arc::new(Namer { network: &plant.network, product, letters: None }.of_product());
        }
        Ok(picture)
    }

    /// The plant with all its secret states, as the `adversary` at this position sees it.
    pub(super) fn of_plant(problem: &Problem, adversary: usize, context: &Context) -> Result<Self> {
        let mut picture = Self::of_product(&problem.plant, context)?;
        for set in problem.secrets().filter_map(|(_, secret)| secret.states()) {
            picture.secret.extend(problem.plant.states_in(set, &context.limits)?);
        }
        picture.secret.sort_unstable();
        picture.secret.dedup();
        let adversary = &problem.adversaries[adversary];
        picture.hidden = Some(adversary.hidden.clone());
        picture.caption =
            Words::before_solving(problem).masks(adversary).reduce(|all, next| format!("{all} {next}"));
        Ok(picture)
    }

    /// Takes the model for a supervisor of the plant that has these components, and points out what it disables.
    pub fn show_disabled(&mut self, plant: Vec<Component>, context: &Context) -> Result<()> {
        let plant = Resolver::of(plant, context)?.plant;
        let plant =
            &plan::product(&plant, "showing what is disabled".into(), Text::default(), context)?.automaton;
        let own = |(state, event)| Some((state, self.automaton.find_event(&plant.event(event).name)?));
        self.disabled =
            disabled_events(plant, &self.automaton, &context.limits)?.into_iter().filter_map(own).collect();
        Ok(())
    }

    /// What to draw or write.
    pub fn figure(&self) -> Figure<'_> {
        Figure {
            automaton: &self.automaton,
            secret: self.secret.clone(),
            hidden: self.hidden.clone(),
            highlighted: self.highlighted.clone(),
            run: self.run.clone(),
            removed: self.forbidden.clone(),
            disabled: self.disabled.clone(),
            caption: self.caption.clone(),
            naming: Some(&self.naming),
            omits_self_loops: self.omits_self_loops,
            page: self.page.as_ref().map(Page::html),
        }
    }
}

/// The states that any secret of any adversary calls secret, in order.
pub(super) fn secret_states(problem: &opacity::Problem) -> Vec<StateId> {
    let secrets = problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
    let mut states: Vec<StateId> =
        secrets.filter_map(opacity::Secret::states).flat_map(|states| states.secret.clone()).collect();
    states.sort_unstable();
    states.dedup();
    states
}
