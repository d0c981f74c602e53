//! What an adversary sees: which events are hidden from it, and which look alike.

use super::{Resolver, Terms, names};
use crate::EventId;
use crate::formats::WarningKind;
use crate::message::{Result, Term, bail, ensure, listed, remedy, shown, text};
use crate::opacity::Mask;
use crate::problem::Adversary;

impl Resolver<'_> {
    /// The adversary that sees what `terms` say, and has no secret yet.
    pub(super) fn view(&self, terms: &Terms) -> Result<Adversary> {
        let (alphabet, mut masks) = (self.plant.network.alphabet(), self.masks(terms)?);
        let hidden: Vec<EventId> = match (&terms.hidden, &terms.adversary_sees) {
            (Some(_), Some(_)) => bail!("give either `hidden` or `adversary-sees`, not both"),
            (Some(values), None) => self.events_or_masks(values, &masks, Term::HIDDEN)?,
            (None, Some(values)) => {
                let seen = self.events_or_masks(values, &masks, Term::ADVERSARY_SEES)?;
                alphabet.events().filter(|event| seen.binary_search(event).is_err()).collect()
            }
            (None, None) => alphabet.events().filter(|&event| !alphabet.event(event).observable).collect(),
        };
        for Mask { name, events } in &mut masks {
            let unseen = events.extract_if(.., |event| hidden.binary_search(event).is_ok());
            let unseen: Vec<_> = unseen.map(|event| &alphabet.event(event).name).collect();
            // Whoever lists the hidden events knows that. One that is hidden by omission is easily overlooked.
            if !unseen.is_empty() && terms.hidden.is_none() {
                let (cause, remedy) = match terms.adversary_sees {
                    Some(_) => {
                        (text!["not in ", Term::ADVERSARY_SEES], text![". Add `", shown(name), "` there"])
                    }
                    None => ("unobservable".into(), remedy!["; ", Term::HIDDEN, " says which are hidden"]),
                };
                let (name, unseen) = (shown(name), listed(unseen));
                let text = text![
                    "these events are ",
                    cause,
                    ", so they are hidden and not seen as `{name}`: {unseen}",
                    remedy
                ];
                self.context.warning(WarningKind::Ignored, text)?;
            }
        }
        masks.retain(|mask| !mask.events.is_empty());
        Ok(Adversary { hidden, masks, ..Adversary::all_seeing() })
    }

    fn masks(&self, terms: &Terms) -> Result<Vec<Mask>> {
        let (alphabet, mut masks) = (self.plant.network.alphabet(), Vec::<Mask>::new());
        for (name, values) in &terms.sees_as {
            let (events, label) = (self.events(values, Term::SEES_AS)?, shown(name));
            let refusal = |cause: String| text![Term::SEES_AS, ": ", cause];
            ensure!(!name.trim().is_empty(), refusal("what the events are seen as needs a name".into()));
            ensure!(!events.is_empty(), refusal(format!("no event is seen as `{label}`")));
            ensure!(
                alphabet.find_event(name).is_none_or(|namesake| events.contains(&namesake)),
                refusal(format!(
                    "`{label}` is another event: list it among those that are seen so, or choose another name"
                ))
            );
            for other in &masks {
                let Some(&event) = events.iter().find(|event| other.events.contains(event)) else { continue };
                let (event, other) = (shown(&alphabet.event(event).name), shown(&other.name));
                bail!(refusal(format!("`{event}` cannot be seen both as `{other}` and as `{label}`")));
            }
            masks.push(Mask::new(name, events));
        }
        Ok(masks)
    }

    /// A mask's name stands for all its events, even if it is also the name of one of them.
    fn events_or_masks(&self, values: &[String], masks: &[Mask], term: Term) -> Result<Vec<EventId>> {
        let mask = |name: &str| masks.iter().find(|mask| mask.name == name || mask.name == name.trim());
        let (mut events, mut rest) = (Vec::new(), Vec::new());
        for value in values {
            let is_event = self.plant.network.alphabet().find_event(value).is_some();
            let mut parts =
                if is_event || mask(value).is_some() { vec![&value[..]] } else { names::split(value) };
            let named: Vec<_> = parts.extract_if(.., |part| mask(part).is_some()).filter_map(mask).collect();
            events.extend(named.iter().flat_map(|mask| &mask.events));
            rest.extend(if named.is_empty() {
                vec![value.clone()]
            } else {
                parts.into_iter().map(Into::into).collect()
            });
        }
        events.extend(self.events(&rest, term)?);
        events.sort_unstable();
        events.dedup();
        Ok(events)
    }
}
