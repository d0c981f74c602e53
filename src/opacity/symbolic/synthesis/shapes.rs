//! The rules of the [solver](super::solver), for estimates that are small and countless.
//!
//! Only the [shapes](crate::opacity::symbolic::uncertainty) of estimates are listed, and one draft serves an entry set
//! of the uncertain levels at all states of the others. Until nothing is lost:
//!
//! 1. [sketch](super::sketch) the shapes that the drafts lead to;
//! 2. add a level that tracks the shape, which makes the sketch a network;
//! 3. prune that network as in classic synthesis, with rule 4 for each shape;
//! 4. remove what was pruned from the drafts.
//!
//! What is pruned is in no safe estimate within its shape, so the drafts stay above `allow`. A round without
//! loss shows a safe closed loop, whose estimates are therefore those of `allow`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::drafts::Drafts;
use super::graph::{EstimateGraph, EstimateId};
use super::setting::Setting;
use super::sketch::Sketch;
use crate::limits::Meter;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::abstraction::Abstraction;
use crate::opacity::symbolic::diagram::{Levels, Set};
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::system::{Pairs, Sets};
use crate::opacity::symbolic::uncertainty::Uncertainty;
use crate::support::{Id, IdVec};
use crate::{Automaton, EventId};

/// The boxes of the supervisor, or `None` if there is none. The setting keeps `level` free for the shape.
pub(super) fn explore(
    setting: &Setting,
    uncertainty: &Uncertainty,
    level: usize,
    bound: Set,
    meter: &Meter,
) -> Result<Option<EstimateGraph>> {
    let (problem, sets, shape_level) = (&setting.problem, &setting.sets(meter), &Levels::new([level]));
    let (is_visible, uncertain) =
        (|event| setting.adversary().sees(event), Some(uncertainty.uncertain.clone()));
    let mut drafts =
        Drafts::new(setting.system(), problem, is_visible, setting.secrets.clone(), uncertain, bound);
    while let Some(sketch) = Sketch::draw(uncertainty, &mut drafts, sets)? {
        let (graph, mut refusals) = (sketch.graph()?, sketch.refusals(problem, &drafts)?);
        refusals.resize(graph.estimates.len(), sets.empty());
        let systems = tracking(&graph, &setting.systems, uncertainty, level, problem.alphabet());
        let tracked = &systems.observer.sets(meter);
        let legal = tracked.by_state(level, &Vec::from_iter(graph.estimates.iter()))?;
        let refusing = tracked.by_state(level, &Vec::from_iter(&refusals))?;
        let kept = prune(legal.clone(), refusing, setting, &systems, &drafts, tracked)?;
        let at = |set: &Set, node: EstimateId| tracked.cofactor(set, shape_level, |_| node.cast());
        if kept == legal {
            let reached =
                tracked.closure(&tracked.initial()?, &systems.observer.moves(|_| true).forward, &legal)?;
            let estimates = graph.estimates.ids().map(|node| at(&reached, node)).collect::<Result<_>>()?;
            return Ok(Some(without_empty_nodes(EstimateGraph { estimates, ..graph })));
        }
        let lost = tracked.difference(&legal, &kept)?;
        sketch.remove(graph.moves.ids().map(|shape| at(&lost, shape)), &mut drafts)?;
    }
    Ok(None)
}

/// `systems` with the nodes of `graph` as the states of `level`. A far event takes no part in that level unless it
/// changes the shape.
fn tracking(
    graph: &EstimateGraph,
    systems: &Abstraction,
    uncertainty: &Uncertainty,
    level: usize,
    alphabet: &Automaton,
) -> Abstraction {
    let mut departures = BTreeMap::<EventId, Pairs>::new();
    for (source, moves) in graph.moves.entries() {
        for &(event, target) in
            moves.iter().filter(|&&(event, target)| target != source && uncertainty.is_far(Some(event)))
        {
            departures.entry(event).or_default().push((source.cast(), target.cast()));
        }
    }
    let variants: Vec<_> = departures.into_iter().map(|(event, pairs)| (event, level, pairs)).collect();
    let tracker = graph.automaton(alphabet, |event| !uncertainty.is_far(Some(event)));
    systems.with_factor(level, &Factor::new("", Part::Shape, Arc::new(tracker)), alphabet, &variants)
}

/// What is left of `kept` without `lost`, and without all that then leads there for certain, leaks or blocks.
fn prune(
    mut kept: Set,
    mut lost: Set,
    setting: &Setting,
    systems: &Abstraction,
    drafts: &Drafts,
    sets: &Sets,
) -> Result<Set> {
    let (problem, meter) = (&setting.problem, sets.meter);
    let uncontrollable = sets.system.moves(|event| !problem.is_controllable(event));
    let (concrete, all) = (systems.concrete.sets(meter), systems.concrete.moves(|_| true));
    loop {
        kept = sets.difference(&kept, &sets.closure(&lost, &uncontrollable.backward, &kept)?)?;
        lost = drafts.exposed(&kept, sets)?;
        if lost.is_empty() && problem.nonblocking {
            let members = systems.members(&kept, meter)?;
            let coaccessible = concrete.closure(&setting.marked, &all.backward, &members)?;
            lost = sets.intersection(
                &kept,
                &systems.meeting(&concrete.difference(&members, &coaccessible)?, meter)?,
            )?;
        }
        if lost.is_empty() {
            return Ok(kept);
        }
    }
}

fn without_empty_nodes(EstimateGraph { estimates, moves, passing, visible }: EstimateGraph) -> EstimateGraph {
    let mut kept = IdVec::default();
    let number = |set: &Set| (!set.is_empty()).then(|| kept.push(set.clone()));
    let numbers: IdVec<EstimateId, Option<EstimateId>> = estimates.iter().map(number).collect();
    let row = |row: &Vec<(EventId, EstimateId)>| {
        row.iter().filter_map(|&(event, target)| Some((event, numbers[target]?))).collect()
    };
    let passing =
        numbers.iter().skip(moves.len()).zip(passing).filter_map(|(own, target)| own.and(numbers[target]));
    EstimateGraph {
        estimates: kept,
        moves: moves
            .entries()
            .filter(|(node, _)| numbers[*node].is_some())
            .map(|(_, moves)| row(moves))
            .collect(),
        passing: passing.collect(),
        visible,
    }
}
