//! Which events can be disabled, where the terms say otherwise than the files.

use super::{Resolver, Terms};
use crate::formats::WarningKind;
use crate::message::{Result, Term, ensure, listed, remedy, text};
use crate::model::Alphabet;
use crate::{Component, EventId};

impl Resolver<'_> {
    /// Applies the merged `terms`. Where two of them name one event, the one that was `given` outweighs the file's.
    pub(super) fn set_controllability(&mut self, terms: &Terms, given: &Terms) -> Result<()> {
        if let Some(values) = &terms.uncontrollable {
            self.replace_uncontrollable(values)?;
        }
        let named =
            |values: &Option<Vec<String>>, term| self.events(values.as_deref().unwrap_or_default(), term);
        let mut forced = named(&terms.also_uncontrollable, Term::ALSO_UNCONTROLLABLE)?;
        let mut freed = named(&terms.controllable, Term::CONTROLLABLE)?;
        match (given.also_uncontrollable.is_some(), given.controllable.is_some()) {
            (true, false) => freed.retain(|event| !forced.contains(event)),
            (false, true) => forced.retain(|event| !freed.contains(event)),
            (true, true) | (false, false) => {}
        }
        let both: Vec<_> = forced.iter().copied().filter(|event| freed.contains(event)).collect();
        ensure!(
            both.is_empty(),
            text![
                "both ",
                Term::ALSO_UNCONTROLLABLE,
                " and ",
                Term::CONTROLLABLE,
                " name ",
                self.listed(&both)
            ]
        );
        forced.into_iter().for_each(|event| self.plant.network.set_controllable(event, false));
        freed.into_iter().for_each(|event| self.plant.network.set_controllable(event, true));
        Ok(())
    }

    fn replace_uncontrollable(&mut self, values: &[String]) -> Result<()> {
        let (uncontrollable, mut freed) = (self.events(values, Term::UNCONTROLLABLE)?, Vec::new());
        let network = &mut self.plant.network;
        for event in network.alphabet().events() {
            let is_controllable = uncontrollable.binary_search(&event).is_err();
            freed.extend((is_controllable && !network.alphabet().event(event).controllable).then_some(event));
            network.set_controllable(event, is_controllable);
        }
        // Whoever names no event at all means to free them.
        if !freed.is_empty() && !uncontrollable.is_empty() {
            self.context.note(text![
                "note: ",
                Term::UNCONTROLLABLE,
                " replaces what the files say, so these events are now controllable: ",
                self.listed(&freed),
                remedy!["; ", Term::ALSO_UNCONTROLLABLE, " adds to it"]
            ]);
        }
        Ok(())
    }

    /// The plant decides, but it may be controllable there only because its files say nothing.
    pub(super) fn warn_of_overruled_flags(&self, specification: &Component) -> Result<()> {
        // The formats that state an alphabet often make an event uncontrollable by default.
        if specification.alphabet == Alphabet::Stated {
            return Ok(());
        }
        let (network, own) = (&self.plant.network, &specification.automaton);
        let is_unstated = |&event: &EventId| {
            network
                .owners(event)
                .iter()
                .all(|&(owner, id)| network.component(owner).unstated_flags(id).controllable)
        };
        let forced = own.events().map(|event| own.event(event)).filter(|event| !event.controllable);
        let overruled: Vec<_> = forced
            .filter_map(|event| network.alphabet().find_event(&event.name))
            .filter(is_unstated)
            .collect();
        if overruled.is_empty() {
            return Ok(());
        }
        let text = text![
            specification.label(),
            " calls these events uncontrollable, but the plant does not say so, and they are taken as controllable: ",
            self.listed(&overruled),
            remedy!["; ", Term::ALSO_UNCONTROLLABLE, " or ", Term::CONTROLLABLE, " settles it"]
        ];
        self.context.warning(WarningKind::Inconsistent, text)
    }

    fn listed(&self, events: &[EventId]) -> String {
        listed(events.iter().map(|&event| &self.plant.network.alphabet().event(event).name))
    }
}
