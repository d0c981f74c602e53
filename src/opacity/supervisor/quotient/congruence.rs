//! Supervisor reduction: Su and Wonham, 2004, *Supervisor Reduction for Discrete-Event Systems*.
//!
//! Two states of a supervisor are *consistent* if neither enables an event that the other disables, and
//! they agree on marking wherever the plant is marked. A *control congruence* is a partition into
//! consistent states in which each event leads from one class into one class. Its quotient has the same
//! closed loop. The smallest is NP-hard to find, so this merges greedily, in several orders.

use super::partition::{Demand, Partition, SHORT_MERGE};
use crate::StateId;
use crate::limits::{LimitReached, Meter};
use crate::support::{IdVec, Rows};

/// The work after which no further order of the states is tried, and the most that are.
const SEARCH_WORK: usize = 400_000;
const MOST_ORDERS: usize = 24;

/// The class of each state, numbered in the order of their first members. Each row of `demands` is sorted.
pub(super) fn control_congruence(
    demands: &Rows<StateId, Demand>,
    meter: &Meter,
) -> Result<IdVec<StateId, StateId>, LimitReached> {
    let mut order: Vec<StateId> = demands.ids().collect();
    let (mut best, mut work) = (order.iter().copied().collect(), 0);
    let (mut fewest, mut rng) = (order.len(), fastrand::Rng::with_seed(0));
    let singletons = Partition::new(demands, meter);
    for _ in 0..MOST_ORDERS {
        for pass in [Pass::OldestClassFirst, Pass::ClassByClass, Pass::NewestClassFirst] {
            let mut partition = singletons.clone();
            match pass {
                Pass::ClassByClass => fill_each_class(&mut partition, &order)?,
                _ => place_each_state(&mut partition, &order, pass, fewest)?,
            }
            work += partition.work();
            let (classes, count) = partition.numbered();
            if count < fewest {
                (best, fewest) = (classes, count);
            }
        }
        // Whatever one state can do, the first merges find.
        if fewest <= 2 || work > SEARCH_WORK {
            break;
        }
        // In 32 bits, so that every machine draws the same order.
        (1..order.len()).for_each(|last| order.swap(last, rng.u32(..=last as u32) as usize));
    }
    Ok(best)
}

/// Which merges are tried first. Each of these is by far the best on some supervisors.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    OldestClassFirst,
    NewestClassFirst,
    ClassByClass,
}

/// Puts each state into the first class that takes it, of those that have had their turn. It gives up
/// once those are as many as the `fewest` of another pass.
fn place_each_state(
    partition: &mut Partition,
    order: &[StateId],
    pass: Pass,
    fewest: usize,
) -> Result<(), LimitReached> {
    let mut classes: Vec<StateId> = Vec::new();
    let mut has_had_turn: IdVec<StateId, bool> = vec![false; order.len()].into();
    for (turn, &state) in order.iter().enumerate() {
        if classes.len() >= fewest {
            break;
        } else if has_had_turn[partition.root(state)] {
            continue;
        }
        // Most states are placed by the merges of others, so one may spend more than its even share.
        let limit = partition.work() + SHORT_MERGE + 8 * partition.work_left() / (order.len() - turn + 8);
        let mut is_placed = false;
        for tried in 0..classes.len() {
            let position = if pass == Pass::OldestClassFirst { tried } else { classes.len() - 1 - tried };
            is_placed = partition.try_merge(classes[position], state)?;
            if is_placed || partition.work() > limit {
                break;
            }
        }
        if is_placed {
            partition.last_joins().for_each(|(child, parent)| has_had_turn[parent] |= has_had_turn[child]);
        } else {
            has_had_turn[partition.root(state)] = true;
            classes.push(state);
        }
    }
    Ok(())
}

/// Lets each class in turn take all the later states that it can, as Su and Wonham do.
fn fill_each_class(partition: &mut Partition, order: &[StateId]) -> Result<(), LimitReached> {
    let mut waiting = order.to_vec();
    // For each class, the last one in whose turn a state of it was kept waiting.
    let mut met_by: IdVec<StateId, Option<StateId>> = vec![None; order.len()].into();
    while let Some((&first, others)) = waiting.split_first() {
        for &state in others {
            if partition.work_left() == 0 {
                return Ok(());
            }
            partition.try_merge(first, state)?;
        }
        met_by[partition.root(first)] = Some(first);
        waiting.retain(|&state| met_by[partition.root(state)].replace(first) != Some(first));
    }
    Ok(())
}
