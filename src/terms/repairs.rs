//! The changes that a repair may make, as the user gives them, and their resolution.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::names;
use crate::message::{Result, Term, bail, ensure, listed, shown, text};
use crate::opacity::Mask;
use crate::problem::{Alteration, Problem};
use crate::support::IdVec;
use crate::{Builder, EventId};

/// What a repair may change, and at what cost. Its lists are read as those of [`Terms`](super::Terms).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RepairTerms {
    /// The events and masks that may be hidden from the adversaries. The default is all.
    pub may_hide: Option<Vec<String>>,
    /// The events that may be made controllable. With a list, even an empty one, the aim is a plant that has a
    /// supervisor. Without, it is a plant that is opaque by itself.
    pub may_control: Option<Vec<String>>,
    /// Lists of events, with what it costs to hide or to control each. The default is 1, and a later entry overrides
    /// an earlier one. Hiding a mask costs as much as all its events, unless the mask is named here.
    pub costs: Vec<(String, u32)>,
}

impl RepairTerms {
    /// Each change that is permitted and would make a difference, with its cost.
    pub(crate) fn resolve(&self, problem: &Problem) -> Result<Vec<(Alteration, u64)>> {
        let alphabet = problem.alphabet();
        let mut event_costs: IdVec<EventId, u64> = alphabet.events().map(|_| 1).collect();
        let mut mask_costs = Vec::new();
        for (list, cost) in &self.costs {
            ensure!(*cost > 0, text![Term::COST, ": the cost of `", shown(list), "` must be at least 1"]);
            ensure!(!list.is_empty(), text![Term::COST, " needs an event"]);
            let (events, masks) = look_up(problem, std::slice::from_ref(list), Term::COST)?;
            events.into_iter().for_each(|event| event_costs[event] = u64::from(*cost));
            mask_costs.extend(masks.into_iter().map(|mask| (mask, u64::from(*cost))));
        }
        let mut changes = Vec::new();
        for group in self.hideable(problem)? {
            let own = mask_costs.iter().rfind(|(mask, _)| group.contains(&mask.events[0]));
            let cost =
                own.map_or_else(|| group.iter().map(|&event| event_costs[event]).sum(), |&(_, cost)| cost);
            changes.push((Alteration::Hide(group), cost));
        }
        let may_control =
            events(problem, self.may_control.as_deref().unwrap_or_default(), Term::MAY_CONTROL)?;
        ensure!(
            may_control.is_empty() || problem.sites.is_empty(),
            text![
                Term::MAY_CONTROL,
                " cannot say which of the [[supervisors]] would control an event, so it must be empty"
            ]
        );
        let uncontrollable = may_control.into_iter().filter(|&event| !problem.is_controllable(Some(event)));
        changes.extend(uncontrollable.map(|event| (Alteration::Control(event), event_costs[event])));
        Ok(changes)
    }

    /// The visible events that may be hidden, in groups that go only together: hiding a part of a mask would take
    /// away the cover that it gives to the rest.
    fn hideable(&self, problem: &Problem) -> Result<Vec<Vec<EventId>>> {
        let alphabet = problem.alphabet();
        let mut alike = UnionFind::new(alphabet.events().len());
        for Mask { events, .. } in masks(problem) {
            events.iter().for_each(|event| _ = alike.union(events[0].index(), event.index()));
        }
        let mut groups = BTreeMap::<usize, Vec<EventId>>::new();
        let is_visible =
            |&event: &EventId| problem.adversaries.iter().any(|adversary| adversary.sees(Some(event)));
        for event in alphabet.events().filter(is_visible) {
            groups.entry(alike.find(event.index())).or_default().push(event);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_unstable();
        let Some(values) = &self.may_hide else { return Ok(groups) };
        let permitted = events(problem, values, Term::MAY_HIDE)?;
        let is_permitted = |event: &EventId| permitted.binary_search(event).is_ok();
        groups.retain(|group| group.iter().any(is_permitted));
        if let Some(group) = groups.iter().find(|group| !group.iter().all(is_permitted)) {
            let names = listed(group.iter().map(|&event| &alphabet.event(event).name));
            bail!(text![
                Term::MAY_HIDE,
                ": events that look alike are hidden only together, so name all or none of {names}"
            ]);
        }
        Ok(groups)
    }
}

fn masks(problem: &Problem) -> impl Iterator<Item = &Mask> {
    problem.adversaries.iter().flat_map(|adversary| &adversary.masks)
}

/// The events that the `values` of `term` name, with all those of each mask that they name, in order.
fn events(problem: &Problem, values: &[String], term: Term) -> Result<Vec<EventId>> {
    let (mut events, masks) = look_up(problem, values, term)?;
    events.extend(masks.iter().flat_map(|mask| &mask.events));
    events.sort_unstable();
    events.dedup();
    Ok(events)
}

/// The events and the masks that the `values` of `term` name. A mask is meant only where its name is spelt out.
fn look_up<'a>(problem: &'a Problem, values: &[String], term: Term) -> Result<(Vec<EventId>, Vec<&'a Mask>)> {
    let mut builder = Builder::with_alphabet_of(problem.alphabet());
    masks(problem).for_each(|mask| _ = builder.event(&mask.name));
    let is_state = |name: &str| problem.network().components().any(|model| model.find_state(name).is_some());
    let mut events = names::events(&builder.build(), &is_state, values, term.into())?;
    events.retain(|event| event.index() < problem.alphabet().events().len());
    let is_named = |name: &str| {
        values.iter().any(|value| value == name || names::split(value).iter().any(|part| part.trim() == name))
    };
    Ok((events, masks(problem).filter(|mask| is_named(&mask.name)).collect()))
}
