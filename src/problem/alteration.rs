//! Changes to what is seen and to what is controllable, which a repair is made of.

use std::sync::Arc;

use super::Problem;
use crate::EventId;
use crate::model::GlobalStates;

pub(crate) enum Alteration {
    /// Hides these events from every adversary. They have all of any mask that they have a part of.
    Hide(Vec<EventId>),
    /// Makes this event controllable.
    Control(EventId),
}

impl Problem {
    pub fn changed<'a>(&self, changes: impl Iterator<Item = &'a Alteration>) -> Self {
        let (mut problem, mut hidden, mut controlled) = (self.clone(), Vec::new(), Vec::new());
        changes.for_each(|change| match change {
            Alteration::Hide(events) => hidden.extend_from_slice(events),
            &Alteration::Control(event) => controlled.push(event),
        });
        for adversary in &mut problem.adversaries {
            adversary.hidden.extend(&hidden);
            adversary.hidden.sort_unstable();
            adversary.hidden.dedup();
            adversary.masks.retain(|mask| adversary.hidden.binary_search(&mask.events[0]).is_err());
        }
        controlled.iter().for_each(|&event| problem.plant.network.set_controllable(event, true));
        // Listed states are those of the product, so it cannot just be forgotten.
        if let Some(product) = self.plant.known_product().filter(|_| !controlled.is_empty()) {
            let mut product = GlobalStates::clone(product);
            let automaton = Arc::make_mut(&mut product.automaton);
            controlled.iter().for_each(|&event| automaton.set_controllable(event, true));
            problem.plant.assume_product(product);
        }
        problem
    }
}
