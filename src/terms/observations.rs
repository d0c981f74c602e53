//! What an adversary sees, by name: the visible events, and the masks in place of theirs.

use super::names;
use crate::message::{Result, Term, Within, bail, shown};
use crate::problem::{Adversary, Problem};
use crate::support::{Id, IdVec, look_up};
use crate::{Automaton, Builder, EventId};

/// The observations of a problem's first adversary. Each goes by the id of the first event that gives it.
pub(crate) struct Observations {
    /// It has an event for each, in which names are looked up.
    alphabet: Automaton,
    /// The plant's id for each of those events, in ascending order.
    ids: IdVec<EventId, EventId>,
    plant: Automaton,
    adversary: Adversary,
}

impl Observations {
    pub fn of(problem: &Problem) -> Self {
        let (plant, adversary) = (problem.alphabet().clone(), problem.adversaries[0].clone());
        let ids: IdVec<_, _> = adversary.observations(&plant).iter().map(|events| events[0]).collect();
        let mut builder = Builder::new();
        for &event in ids.iter() {
            builder.event(adversary.mask_of(event).map_or(&plant.event(event).name, |mask| &mask.name));
        }
        Self { alphabet: builder.build(), ids, plant, adversary }
    }

    pub fn all(&self) -> &[EventId] {
        &self.ids
    }

    pub fn name(&self, observation: EventId) -> &str {
        &self.alphabet.event(EventId::new(self.ids.partition_point(|&other| other < observation))).name
    }

    pub fn names(&self, observations: &[EventId]) -> Vec<String> {
        observations.iter().map(|&observation| self.name(observation).into()).collect()
    }

    /// The one that has exactly this `name`.
    pub fn named(&self, name: &str) -> Result<EventId> {
        self.refuse_other_event(name)?;
        match self.alphabet.find_event(name) {
            Some(own) => Ok(self.ids[own]),
            None => bail!("the plant has no event `{}`", shown(name)),
        }
    }

    /// Those that the `values` of `term` name, in order. A pattern passes over what the adversary does not see.
    pub fn listed(&self, values: &[String], term: Term) -> Result<Vec<EventId>> {
        let lists = values.iter().filter(|value| self.alphabet.find_event(value).is_none());
        let mut names = lists.flat_map(|list| names::split(list));
        names.try_for_each(|name| self.refuse_other_event(name.trim())).within(|| term)?;
        let listed = names::events(&self.alphabet, &|_| false, values, term.into())?;
        Ok(listed.into_iter().map(|own| self.ids[own]).collect())
    }

    /// What is seen of the event or mask called `name`, if there is one. It is `Some(None)` for a hidden event.
    pub fn of_event(&self, name: &str) -> Option<Option<EventId>> {
        let seen = |event| self.adversary.sees(Some(event)).then(|| self.adversary.look_alikes(event)[0]);
        let observation = self.alphabet.find_event(name).map(|own| Some(self.ids[own]));
        observation.or_else(|| self.plant.find_event(name).map(seen))
    }

    /// The same for a name in LaTeX that is typed plainly. One event is no pattern.
    pub fn of_plain_name(&self, name: &str) -> Option<Option<EventId>> {
        let names = self.plant.events().map(|event| (event, self.plant.event(event).name.as_str().into()));
        let event = look_up(name, names).ok()?.pop().filter(|_| !name.is_empty() && !name.contains('*'))?;
        self.of_event(&self.plant.event(event).name)
    }

    fn refuse_other_event(&self, name: &str) -> Result<()> {
        match self.of_event(name) {
            Some(None) => {
                bail!("`{}` is hidden, and an editor has only what the adversary would see", shown(name))
            }
            Some(Some(observation)) if self.name(observation) != name => {
                bail!(
                    "`{}` is seen as `{}`, so an editor knows it by that name",
                    shown(name),
                    shown(self.name(observation))
                )
            }
            _ => Ok(()),
        }
    }
}
