//! A proof of opacity that lists no estimates, for supervisors that keep theirs in boxes.
//!
//! A *fibre* is all the reachable states that agree on the known levels, the supervisors' own estimates among them.
//! If every observation leads from a fibre to whole fibres, then every estimate is made of whole fibres. It is then
//! enough that each fibre has cover for its secret states. The fibres of one box all behave alike, so they are
//! tried together.

use super::estimates::Watch;
use crate::Automaton;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::factor::Factor;
use crate::opacity::symbolic::system::Step;
use crate::opacity::symbolic::uncertainty::Uncertainty;

impl Watch<'_> {
    /// If not, the closed loop may still be opaque.
    pub fn is_opaque_by_boxes(&self, alphabet: &Automaton) -> Result<bool> {
        let Self { closed_loop, sets, adversary, .. } = self;
        let (system, fixpoint) = (sets.system, closed_loop.fixpoint);
        let holds_boxes = |factor: &Factor| {
            closed_loop.box_levels.iter().any(|&level| std::ptr::eq(factor, &system.factors[level]))
        };
        let uncertainty = Uncertainty::new(system, adversary, alphabet, |factor| {
            !holds_boxes(factor) && !factor.automaton.is_deterministic()
        });
        let (initial, uncertain) = (sets.initial()?, &uncertainty.uncertain);
        let reachable =
            fixpoint.closure(sets, &initial, &system.moves(|_| true).forward, &closed_loop.allowed)?;
        for secrecy in &self.secrets {
            if !secrecy.exposed(&reachable, Some(uncertain), sets)?.is_empty() {
                return Ok(false);
            }
        }

        // Leaving a passing state moves a known level, as a far event does.
        let is_far = |step: &Step| match step.event {
            None => !uncertain.contains(system.space.relations.get(step.forward).level),
            event => uncertainty.is_far(event),
        };
        let (far, hidden) = (
            system.moves_among(is_far),
            system.moves_among(|step| !is_far(step) && !adversary.sees(step.event)),
        );
        let fills_fibres = |entry: &Set| {
            let entry = sets.intersection(entry, &reachable)?;
            let fibres = sets.intersection(&reachable, &sets.forget(&entry, uncertain)?)?;
            Ok(sets.closure(&entry, &hidden.forward, &fibres)? == fibres)
        };
        let (mut rest, mut holds) = (reachable.clone(), fills_fibres(&initial)?);
        while let Some(tuple) = sets.first(&rest)?.filter(|_| holds) {
            let [known, shape] = uncertainty.box_around(&rest, &tuple, sets)?;
            let sources = sets.intersection(&known, &shape)?;
            rest = sets.difference(&rest, &known)?;
            holds =
                fills_fibres(&sets.difference(&sets.image_under_any(&sources, &far.forward)?, &sources)?)?;
            for events in &uncertainty.near {
                holds = holds && fills_fibres(&sets.image_on(&sources, events)?)?;
            }
        }
        Ok(holds)
    }
}
