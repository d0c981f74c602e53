//! A network, its product once that is needed, and sets of its states.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::limits::{LimitReached, Meter};
use crate::model::{Condition, GlobalStates, Network};
use crate::{Event, Limits, StateId};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Plant {
    pub network: Network,
    /// The states in which the product starts, if not where its components do.
    pub initial: Option<Vec<StateId>>,
    /// Whether it has only some of the user's components.
    pub is_part: bool,
    #[serde(skip)]
    product: OnceLock<Arc<GlobalStates>>,
}

/// Some of the plant's states.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum StateSet {
    /// States of the product, in order.
    Listed(Vec<StateId>),
    /// The marked states, or the others.
    Marked(bool),
    /// With the condition as it was typed.
    When { condition: Condition, text: String },
}

impl Plant {
    pub fn new(network: Network) -> Self {
        Self { network, initial: None, is_part: false, product: OnceLock::new() }
    }

    pub fn product(&self, limits: &Limits) -> Result<&Arc<GlobalStates>, LimitReached> {
        if let Some(product) = self.product.get() {
            return Ok(product);
        }
        let product = limits.during("building the product", || self.network.product(&Meter::new(limits)))?;
        Ok(self.product.get_or_init(|| Arc::new(self.started(product))))
    }

    /// The product, if something has needed it.
    pub fn known_product(&self) -> Option<&Arc<GlobalStates>> {
        self.product.get()
    }

    /// Takes `part` for the product, for work that stays within it.
    pub fn assume_product(&mut self, part: GlobalStates) {
        self.product = Arc::new(part).into();
    }

    /// Makes these `states` of the product, which are sorted, the initial ones.
    pub fn start_in(&mut self, states: Vec<StateId>) {
        let product = self.product.take().filter(|product| product.has_tuples());
        if let Some(only) = self.network.only_component_mut() {
            return only.set_initial_states(&states);
        }
        self.initial = Some(states);
        product
            .into_iter()
            .for_each(|product| self.assume_product(self.started(Arc::unwrap_or_clone(product))));
    }

    fn started(&self, mut product: GlobalStates) -> GlobalStates {
        self.initial
            .iter()
            .for_each(|states| Arc::make_mut(&mut product.automaton).set_initial_states(states));
        product
    }

    /// The same, with new `events` that can occur anywhere and change nothing. Ids stay as they were.
    pub fn with_self_loops(&self, events: &[Event], meter: &Meter) -> Result<Self, LimitReached> {
        let product =
            self.known_product().map(|product| product.with_self_loops(events, meter)).transpose()?;
        let product = product.map(|product| Arc::new(product).into()).unwrap_or_default();
        Ok(Self { network: self.network.with_self_loops(events, meter)?, product, ..self.clone() })
    }

    /// `set` as states of the product, in order.
    pub fn states_in(&self, set: &StateSet, limits: &Limits) -> Result<Vec<StateId>, LimitReached> {
        let product = self.product(limits)?;
        let automaton = &product.automaton;
        Ok(match set {
            StateSet::Listed(states) => states.clone(),
            &StateSet::Marked(marked) => {
                automaton.states().filter(|&state| automaton.is_marked(state) == marked).collect()
            }
            StateSet::When { condition, .. } => product.states_where(condition, &Meter::new(limits))?,
        })
    }

    /// `set` as a condition on the components.
    pub fn condition<'a>(&self, set: &'a StateSet) -> Cow<'a, Condition> {
        let each = |states: &dyn Fn(usize) -> Vec<StateId>| {
            let components = 0..self.network.len();
            Condition::All(
                components.map(|component| Condition::In { component, states: states(component) }).collect(),
            )
        };
        let all_marked = || each(&|component| self.network.component(component).marked_states().collect());
        Cow::Owned(match (set, self.known_product().filter(|_| self.network.len() > 1)) {
            (StateSet::When { condition, .. }, _) => return Cow::Borrowed(condition),
            (StateSet::Marked(true), _) => all_marked(),
            (StateSet::Marked(false), _) => Condition::Not(Box::new(all_marked())),
            (StateSet::Listed(states), None) => Condition::In { component: 0, states: states.clone() },
            (StateSet::Listed(states), Some(product)) => {
                let tuple = |&state| each(&|component| vec![product.local_state(state, component)]);
                Condition::Any(states.iter().map(tuple).collect())
            }
        })
    }
}
