//! A change of the plant, as it is reported during a run: `gone: door`, or `gone: hall -door-> vault`.

use super::{condition, names};
use crate::limits::Meter;
use crate::message::{Result, Text, bail, ensure, shown};
use crate::model::{GlobalStates, Network};
use crate::{Error, EventId, StateId, Transition};

/// What such a line starts with.
pub(crate) const GONE: &str = "gone:";

/// The transitions of `product` that `text`, the rest of the line, names.
///
/// Each of its parts is a list or a pattern. In a network, a condition may stand for the states.
pub(crate) fn lost_transitions(
    text: &str,
    network: &Network,
    product: &GlobalStates,
    meter: &Meter,
) -> Result<Vec<Transition>> {
    let (plant, text) = (Plant { network, product, meter }, text.trim());
    // Names may hold any of these signs themselves.
    let mut readings = vec![("*", text, "*")];
    for (start, _) in text.match_indices(" -") {
        let (source, rest) = (&text[..start], &text[start + 2..]);
        readings.extend(rest.match_indices("->").map(|(end, _)| (source, &rest[..end], &rest[end + 2..])));
    }
    let (mut found, mut failure) = (Vec::new(), None);
    for (source, event, target) in readings {
        match plant.transitions(source.trim(), event.trim(), target.trim()) {
            Ok(transitions) => found.push(transitions),
            Err(error) => failure = Some(error),
        }
    }
    ensure!(found.len() < 2, "`{}` can be read in several ways", shown(text));
    found.pop().ok_or_else(|| failure.expect("there is at least one reading"))
}

struct Plant<'a> {
    network: &'a Network,
    product: &'a GlobalStates,
    meter: &'a Meter,
}

impl Plant<'_> {
    fn transitions(&self, source: &str, event: &str, target: &str) -> Result<Vec<Transition>> {
        let events = self.events(event)?;
        let (sources, targets) = (self.states(source, "source")?, self.states(target, "target")?);
        let is_named = |found: &Transition| {
            events.contains(&found.event) && targets.binary_search(&found.target).is_ok()
        };
        let onward = sources.into_iter().flat_map(|state| self.product.automaton.transitions_from(state));
        let transitions: Vec<Transition> = onward.filter(is_named).collect();
        // An event may well be gone that could never occur.
        ensure!(!transitions.is_empty() || [source, target] == ["*"; 2], "the plant has no such transition");
        Ok(transitions)
    }

    fn events(&self, list: &str) -> Result<Vec<Option<EventId>>> {
        let plant = &self.product.automaton;
        if list.is_empty() {
            bail!("no event is named")
        } else if list == "ε" && plant.find_event(list).is_none() {
            return Ok(vec![None]);
        }
        let events =
            names::events(plant, &|name| plant.find_state(name).is_some(), &[list.into()], "event".into())?;
        Ok(events.into_iter().map(Some).collect())
    }

    fn states(&self, list: &str, role: &str) -> Result<Vec<StateId>> {
        let GlobalStates { automaton, .. } = self.product;
        if list.is_empty() || list == "*" {
            return Ok(automaton.states().collect());
        }
        let is_network = self.product.has_tuples();
        names::states(automaton, is_network, &|_| None, &[list.into()], Text::from(role)).or_else(|error| {
            match condition::read(list, self.network) {
                Ok(condition) => Ok(self.product.states_where(&condition, self.meter)?),
                Err(mistake) if is_network && !list.starts_with('(') => {
                    Err(Error::input(format_args!("{role}: {}", mistake.text)))
                }
                Err(_) => Err(error),
            }
        })
    }
}
