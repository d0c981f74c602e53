//! Whether a supervisor decides alike after runs that look alike to it.
//!
//! This is observability as in Lin and Wonham, 1988, *On Observability of Discrete-Event Systems*.

use hashbrown::{HashMap, HashSet};

use super::behaviour::{Edge, Monitored, Node};
use crate::EventId;
use crate::limits::{LimitReached, Meter};
use crate::opacity::Refusal;
use crate::support::BreadthFirst;

/// A refusal that the supervisor could make only by seeing one of the `blind` events.
pub(super) fn find_conflict(
    product: &Monitored,
    blind: &[EventId],
    meter: &Meter,
) -> Result<Option<Refusal>, LimitReached> {
    let Monitored { behaviour, refusals, monitor_states, .. } = product;
    let blind: HashSet<EventId> = blind.iter().copied().collect();
    let unseen = |edge: &Edge| edge.event.is_none_or(|event| blind.contains(&event));
    let reacts = |state: Node, edge: &Edge| monitor_states[state] != monitor_states[edge.target];
    if !behaviour.edges.iter().any(|(state, row)| row.iter().any(|edge| unseen(edge) && reacts(state, edge)))
    {
        return Ok(None);
    }
    let mut refused_at: HashMap<Node, Vec<EventId>> = HashMap::new();
    refusals.iter().for_each(|refused| refused_at.entry(refused.state).or_default().push(refused.event));

    // Two runs side by side that look alike. A step has the edge of the first, if that moves.
    let mut twins = BreadthFirst::new([]);
    for &ours in &behaviour.initial {
        meter.work(behaviour.initial.len())?;
        behaviour.initial.iter().for_each(|&theirs| twins.start_at((ours, theirs)));
    }
    while let Some((ours, theirs)) = twins.next() {
        let (our_edges, their_edges) = (&behaviour.edges[ours], &behaviour.edges[theirs]);
        let allowed_there = |event: &&EventId| their_edges.iter().any(|edge| edge.event == Some(**event));
        if let Some(&event) = refused_at.get(&ours).and_then(|events| events.iter().find(allowed_there)) {
            let ((start, _), steps) = twins.path();
            let run = behaviour.run(start, steps.into_iter().filter_map(|(edge, _)| edge));
            return Ok(Some(Refusal { run, event }));
        }
        for edge in our_edges {
            if unseen(edge) {
                twins.reach(Some(*edge), (edge.target, theirs));
            } else {
                let alike = their_edges.iter().filter(|other| other.event == edge.event);
                alike.for_each(|other| twins.reach(Some(*edge), (edge.target, other.target)));
            }
        }
        their_edges
            .iter()
            .filter(|edge| unseen(edge))
            .for_each(|edge| twins.reach(None, (ours, edge.target)));
        meter.work(our_edges.len() * their_edges.len())?;
    }
    Ok(None)
}
