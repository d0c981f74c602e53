//! Problems about some of the components.
//!
//! A component has no bearing on a problem if no chain of shared events, or of events that look alike, leads
//! from it to one that a requirement mentions. It then gives no cover and reveals nothing. So a safe behaviour
//! of the whole is safe on the others, and a safe behaviour of the others is safe with it running freely.

use petgraph::unionfind::UnionFind;

use super::{Adversary, Plant, Problem, Secret, StateNotion, StateSet};
use crate::EventId;
use crate::model::dfa::match_events;
use crate::opacity::Mask;

impl Problem {
    /// The problem about only these `components`, which are sorted. They include all that it mentions.
    pub fn on_components(&self, components: &[usize]) -> Self {
        let plant = Plant::new(self.network().part(components));
        let own_events = match_events(self.alphabet(), plant.network.alphabet());
        let events = |events: &[EventId]| {
            let mut own: Vec<_> = events.iter().filter_map(|event| own_events[event.index()]).collect();
            own.sort_unstable();
            own
        };
        let position = |component| components.partition_point(|&other| other < component);
        let set = |set: &StateSet| match set {
            StateSet::When { condition, text } => {
                StateSet::When { condition: condition.renumbered(&position), text: text.clone() }
            }
            // These mention every component, or none.
            StateSet::Listed(_) | StateSet::Marked(_) => set.clone(),
        };
        let secret = |secret: &Secret| match secret {
            Secret::States { notion, secret, public } => {
                Secret::States { notion: *notion, secret: set(secret), public: public.as_ref().map(set) }
            }
            Secret::Pairs { .. } | Secret::Language { .. } => secret.clone(),
        };
        let adversary = |adversary: &Adversary| {
            let masks = adversary.masks.iter().map(|mask| Mask::new(&mask.name, events(&mask.events)));
            Adversary {
                name: adversary.name.clone(),
                hidden: events(&adversary.hidden),
                masks: masks.filter(|mask| !mask.events.is_empty()).collect(),
                aware: adversary.aware,
                secrets: adversary.secrets.iter().map(secret).collect(),
            }
        };
        let mut part = Self {
            adversaries: self.adversaries.iter().map(adversary).collect(),
            supervisor_blind: events(&self.supervisor_blind),
            // Whatever depends on them is done on the whole plant.
            sites: Vec::new(),
            specifications: self.specifications.clone(),
            forbidden: self.forbidden.as_ref().map(set),
            nonblocking: self.nonblocking,
            plant,
        };
        part.plant.is_part = self.plant.is_part || components.len() < self.network().len();
        part
    }

    /// The components that bear on it or on the `mentioned` ones, and the rest in groups that have nothing to do with
    /// each other. Whether those can block is left open. It is `None` if any component may have a bearing.
    pub fn split_by_bearing(&self, mut mentioned: Vec<usize>) -> Option<(Vec<usize>, Vec<Vec<usize>>)> {
        // A supervisor that disables what it cannot see could take its cues from any component.
        let controls_unseen = self.supervisor_blind.iter().any(|&event| self.is_controllable(Some(event)));
        if controls_unseen || self.plant.initial.is_some() {
            return None;
        }
        let mut sets: Vec<&StateSet> = self.forbidden.iter().collect();
        for (_, secret) in self.secrets() {
            match secret {
                Secret::States { notion, secret, public } => match notion {
                    StateNotion::CurrentState
                    | StateNotion::InitialState
                    | StateNotion::StrongInfiniteStep => {
                        sets.extend(public.iter().chain([secret]));
                    }
                    // Every visible event is a step.
                    StateNotion::KStep(_) | StateNotion::StrongKStep(_) | StateNotion::InfiniteStep => {
                        return None;
                    }
                },
                Secret::Pairs { .. } | Secret::Language { .. } => return None,
            }
        }
        let network = self.network();
        mentioned.extend(sets.into_iter().flat_map(|set| self.plant.condition(set).components()));
        mentioned.extend(self.specifications.iter().flat_map(|model| network.partners_of(&model.automaton)));

        let mut groups = self.groups_of_components();
        let &first = mentioned.first()?;
        mentioned.iter().for_each(|&component| _ = groups.union(first, component));
        let mut members = vec![Vec::new(); network.len()];
        (0..network.len()).for_each(|component| members[groups.find(component)].push(component));
        let bearing = std::mem::take(&mut members[groups.find(first)]);
        members.retain(|group| !group.is_empty());
        Some((bearing, members))
    }

    /// Components are in one group if they share an event, or have events that look alike.
    fn groups_of_components(&self) -> UnionFind<usize> {
        let mut groups = UnionFind::new(self.network().len());
        let masks =
            self.adversaries.iter().flat_map(|adversary| &adversary.masks).map(|mask| mask.events.clone());
        for events in self.alphabet().events().map(|event| vec![event]).chain(masks) {
            let owners: Vec<_> = events.iter().flat_map(|&event| self.network().owners(event)).collect();
            owners.windows(2).for_each(|pair| _ = groups.union(pair[0].0, pair[1].0));
        }
        groups
    }

    /// What is left to ask of `components` that have no bearing on it: not to block, if it asks for that.
    pub fn on_bystanders(&self, components: &[usize]) -> Self {
        let (specifications, forbidden) = Default::default();
        Self { specifications, forbidden, ..self.without_secrets() }.on_components(components)
    }
}
