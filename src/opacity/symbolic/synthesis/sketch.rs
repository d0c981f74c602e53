//! The shapes that the present drafts lead to from the start, and the links between them.
//!
//! It takes whole every box that a link meets, so it also has estimates that cannot be reached. In return it never
//! follows the known levels step by step.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;

use super::drafts::{Drafts, EntryId};
use super::graph::{EstimateGraph, EstimateId};
use crate::EventId;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::system::{Moves, Sets};
use crate::opacity::symbolic::uncertainty::Uncertainty;
use crate::opacity::symbolic::{Problem, Result};
use crate::support::{Id, IdVec, Numbering};

pub(super) struct Sketch<'a> {
    uncertainty: &'a Uncertainty,
    sets: &'a Sets<'a>,
    far: Moves,
    shapes: Numbering<Set, EstimateId>,
    areas: IdVec<EstimateId, Area>,
    /// Those of each draft that have been met.
    boxes: HashMap<EntryId, Vec<DraftBox>>,
    due: VecDeque<EstimateId>,
}

/// The states of the known levels at which a draft has one shape.
#[derive(Clone)]
struct DraftBox {
    known: Set,
    shape: EstimateId,
}

/// What is known of one shape.
struct Area {
    /// The states of the known levels in all its boxes.
    domain: Set,
    /// Those from which the events have yet to be followed.
    fresh: Set,
    /// For each near observation, and last for all far events.
    links: Vec<Option<Link>>,
    /// The drafts that have a box for it, each with that box's known states.
    origins: Vec<(EntryId, Set)>,
}

/// Where an observation leads from one shape: into one draft, whatever the known levels are in.
struct Link {
    entry: EntryId,
    boxes: Vec<DraftBox>,
    /// The rest of the draft.
    rest: Set,
}

/// Events that lead to one shape, or only to a `part` of its estimates.
struct Branch {
    events: Vec<EventId>,
    target: EstimateId,
    part: Option<Set>,
}

impl<'a> Sketch<'a> {
    /// `None` if not even the start is allowed.
    pub fn draw(
        uncertainty: &'a Uncertainty,
        drafts: &mut Drafts,
        sets: &'a Sets<'a>,
    ) -> Result<Option<Self>> {
        let (shapes, areas, boxes, due) = Default::default();
        let mut sketch =
            Self { uncertainty, sets, far: uncertainty.far_moves(sets.system), shapes, areas, boxes, due };
        let initial = sets.initial()?;
        let mut start = sketch.link_to(sets.forget(&initial, &uncertainty.known)?, drafts)?;
        sketch.extend(&mut start, &initial, drafts)?;
        while let Some(shape) = sketch.due.pop_front() {
            sketch.follow(shape, drafts)?;
        }
        Ok((!start.boxes.is_empty()).then_some(sketch))
    }

    fn link_to(&self, entry: Set, drafts: &mut Drafts) -> Result<Link> {
        let entry = drafts.enter(entry, None, self.sets)?;
        Ok(Link { entry, boxes: Vec::new(), rest: drafts.draft(entry).clone() })
    }

    /// Where the events of the link at `position` lead from `sources`, which are of `shape`.
    fn arrivals(&self, shape: EstimateId, position: usize, sources: &Set) -> Result<Set> {
        match self.uncertainty.near.get(position) {
            Some(events) => self.sets.image_on(sources, events),
            // Within the domain, no larger estimate can be allowed from the shape than the shape itself.
            None => self.sets.difference(
                &self.sets.image_under_any(sources, &self.far.forward)?,
                &self.areas[shape].domain,
            ),
        }
    }

    fn follow(&mut self, shape: EstimateId, drafts: &mut Drafts) -> Result<()> {
        let sets = self.sets;
        let fresh = std::mem::replace(&mut self.areas[shape].fresh, sets.empty());
        let sources = sets.intersection(&fresh, &self.shapes[shape])?;
        for position in 0..=self.uncertainty.near.len() {
            let is_settled = match (&self.areas[shape].links[position], self.uncertainty.near.get(position)) {
                (Some(link), _) => link.rest.is_empty(),
                (None, Some(events)) => sets.image_on(&self.shapes[shape], events)?.is_empty(),
                (None, None) => false,
            };
            let arrivals = if is_settled { sets.empty() } else { self.arrivals(shape, position, &sources)? };
            if arrivals.is_empty() {
                continue;
            }
            let mut link = match self.areas[shape].links[position].take() {
                Some(link) => link,
                None => self.link_to(sets.forget(&arrivals, &self.uncertainty.known)?, drafts)?,
            };
            self.extend(&mut link, &arrivals, drafts)?;
            self.areas[shape].links[position] = Some(link);
        }
        Ok(())
    }

    /// Adds to `link` the boxes of its draft that `arrivals` meet.
    fn extend(&mut self, link: &mut Link, arrivals: &Set, drafts: &Drafts) -> Result<()> {
        let (sets, draft) = (self.sets, drafts.draft(link.entry));
        let mut arrivals = sets.intersection(arrivals, &link.rest)?;
        while let Some(tuple) = sets.first(&arrivals)? {
            let mut met = self.boxes.get(&link.entry).into_iter().flatten();
            let found = match met.find(|found| sets.contains(&found.known, &tuple)) {
                Some(found) => found.clone(),
                None => self.add_box(link.entry, self.uncertainty.box_around(draft, &tuple, sets)?)?,
            };
            arrivals = sets.difference(&arrivals, &found.known)?;
            link.rest = sets.difference(&link.rest, &found.known)?;
            link.boxes.push(found);
        }
        Ok(())
    }

    fn add_box(&mut self, entry: EntryId, [known, shape]: [Set; 2]) -> Result<DraftBox> {
        let (sets, shape) = (self.sets, self.shapes.number(shape));
        if shape == self.areas.next_id() {
            let links = (0..=self.uncertainty.near.len()).map(|_| None).collect();
            self.areas.push(Area { domain: sets.empty(), fresh: sets.empty(), links, origins: Vec::new() });
        }
        let area = &mut self.areas[shape];
        let added = sets.difference(&known, &area.domain)?;
        if area.fresh.is_empty() && !added.is_empty() {
            self.due.push_back(shape);
        }
        (area.domain, area.fresh) = (sets.union(&area.domain, &added)?, sets.union(&area.fresh, &added)?);
        area.origins.push((entry, known.clone()));
        Ok(self.boxes.entry(entry).or_default().push_mut(DraftBox { known, shape }).clone())
    }

    /// The estimates of `shape`.
    fn legal(&self, shape: EstimateId) -> Result<Set> {
        self.sets.intersection(&self.areas[shape].domain, &self.shapes[shape])
    }

    /// The links of `shape`, each with its position.
    fn links(&self, shape: EstimateId) -> impl Iterator<Item = (usize, &Link)> {
        self.areas[shape]
            .links
            .iter()
            .enumerate()
            .filter_map(|(position, link)| Some((position, link.as_ref()?)))
    }

    /// For each shape, the states that break rule 3.
    pub fn refusals(&self, problem: &Problem, drafts: &Drafts) -> Result<Vec<Set>> {
        let (sets, near) = (self.sets, &self.uncertainty.near);
        let is_forced = |event: &EventId| !problem.is_controllable(Some(*event));
        let forced: Vec<Vec<_>> =
            near.iter().map(|events| events.iter().copied().filter(is_forced).collect()).collect();
        let forced_far =
            sets.system.moves(|event| self.uncertainty.is_far(event) && !problem.is_controllable(event));
        let refusing = |shape, (position, link): (usize, &Link)| match forced.get(position) {
            Some(events) if events.is_empty() => Ok(sets.empty()),
            Some(events) => sets.preimage_on(&drafts.refused(link.entry, sets)?, events),
            None => {
                let refused =
                    sets.difference(&drafts.refused(link.entry, sets)?, &self.areas[shape].domain)?;
                sets.image_under_any(&refused, &forced_far.backward)
            }
        };
        let of_shape = |shape| {
            sets.intersection(
                &sets.union_of(self.links(shape).map(|link| refusing(shape, link)))?,
                &self.legal(shape)?,
            )
        };
        self.areas.ids().map(of_shape).collect()
    }

    /// The sketch as a supervisor.
    pub fn graph(&self) -> Result<EstimateGraph> {
        let legal: IdVec<EstimateId, Set> =
            self.areas.ids().map(|shape| self.legal(shape)).collect::<Result<_>>()?;
        let (mut passing, mut moves) = (Numbering::<(Set, EstimateId)>::default(), IdVec::default());
        for shape in self.areas.ids() {
            let mut row = Vec::new();
            for (position, link) in self.links(shape) {
                let branches = match self.uncertainty.near.get(position) {
                    Some(events) => self.near_branches(shape, events, link, &legal)?,
                    None => self.far_branches(shape, link, &legal)?,
                };
                for Branch { events, target, part } in branches {
                    let through = part.map(|part| legal.len() + passing.number((part, target)).index());
                    row.extend(
                        events.into_iter().map(|event| (event, through.map_or(target, EstimateId::new))),
                    );
                }
            }
            moves.push(row);
        }
        let mut visible: Vec<EventId> =
            moves.iter().flatten().map(|found| found.0).chain(self.uncertainty.near.concat()).collect();
        visible.sort_unstable();
        visible.dedup();
        for shape in moves.ids() {
            let far = visible.iter().filter(|&&event| self.uncertainty.is_far(Some(event)));
            moves[shape].extend(far.map(|&event| (event, shape)));
            moves[shape].sort_unstable();
        }
        let (parts, passing): (Vec<Set>, _) = passing.into_values().into_iter().unzip();
        Ok(EstimateGraph { estimates: legal.into_iter().chain(parts).collect(), moves, passing, visible })
    }

    fn near_branches(
        &self,
        shape: EstimateId,
        events: &[EventId],
        link: &Link,
        legal: &IdVec<EstimateId, Set>,
    ) -> Result<Vec<Branch>> {
        let sets = self.sets;
        let branch = |DraftBox { known, shape: target }: &DraftBox| {
            let strays = sets.difference(&legal[*target], known)?;
            let could_stray =
                !strays.is_empty() && sets.meet(&sets.image_on(&legal[shape], events)?, &strays)?;
            let part = could_stray.then(|| sets.intersection(known, &legal[*target])).transpose()?;
            Ok(Branch { events: events.to_vec(), target: *target, part })
        };
        link.boxes.iter().map(branch).collect()
    }

    /// A far event changes the shape only if it leaves the domain.
    fn far_branches(
        &self,
        shape: EstimateId,
        link: &Link,
        legal: &IdVec<EstimateId, Set>,
    ) -> Result<Vec<Branch>> {
        let sets = self.sets;
        let leading_into = |targets: &Set, events: &[EventId]| {
            let steps: Vec<_> = events.iter().map(|&event| sets.system.step(event).forward).collect();
            let leads = sets.links([&legal[shape], targets], &steps)?;
            Ok(events
                .iter()
                .zip(leads)
                .filter_map(|(&event, leads)| leads.then_some(event))
                .collect::<Vec<_>>())
        };
        let arrivals = self.arrivals(shape, self.uncertainty.near.len(), &legal[shape])?;
        let mut branches = Vec::new();
        let mut leaving = None;
        for DraftBox { known, shape: target } in &link.boxes {
            let part =
                sets.intersection(&sets.difference(known, &self.areas[shape].domain)?, &legal[*target])?;
            if sets.meet(&arrivals, &part)? {
                let candidates =
                    leaving.take().map_or_else(|| leading_into(&arrivals, &self.uncertainty.far), Ok)?;
                let events = leading_into(&part, leaving.insert(candidates))?;
                branches.push(Branch {
                    events,
                    target: *target,
                    part: (part != legal[*target]).then_some(part),
                });
            }
        }
        Ok(branches)
    }

    /// Takes what each shape has `lost` from the drafts that gave it, and from its own.
    pub fn remove(&self, lost: impl Iterator<Item = Result<Set>>, drafts: &mut Drafts) -> Result<()> {
        let (sets, mut losses) = (self.sets, BTreeMap::<EntryId, Vec<_>>::new());
        for ((shape, area), lost) in self.areas.entries().zip(lost) {
            let lost = lost?;
            if lost.is_empty() {
                continue;
            }
            for (entry, known) in &area.origins {
                let part = sets.intersection(&lost, known)?;
                if !part.is_empty() {
                    losses.entry(*entry).or_default().push(Ok(part));
                }
            }
            if let Some(own) = drafts.find(&self.shapes[shape]) {
                losses.entry(own).or_default().push(Ok(lost));
            }
        }
        losses.into_iter().try_for_each(|(entry, parts)| drafts.remove(entry, &sets.union_of(parts)?, sets))
    }
}
