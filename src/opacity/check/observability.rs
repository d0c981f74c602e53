//! Whether a supervisor decides alike after runs that look alike to it.

use hashbrown::{HashMap, HashSet};

use super::behaviour::{Edge, Product};
use crate::EventId;
use crate::limits::{LimitReached, Meter};
use crate::numbering::Numbering;
use crate::opacity::Refusal;

/// A refusal that the supervisor could make only by seeing one of the `blind` events.
pub(super) fn find_conflict(
    product: &Product,
    blind: &[EventId],
    meter: &Meter,
) -> Result<Option<Refusal>, LimitReached> {
    let Product { behaviour, refusals, follower_states, .. } = product;
    let blind: HashSet<EventId> = blind.iter().copied().collect();
    let unseen = |edge: &Edge| edge.event.is_none_or(|event| blind.contains(&event));
    let reacts =
        |state: u32, edge: &Edge| follower_states[state as usize] != follower_states[edge.target as usize];
    if !behaviour.edges.iter().any(|(state, row)| row.iter().any(|edge| unseen(edge) && reacts(state, edge)))
    {
        return Ok(None);
    }
    let mut refused_at: HashMap<u32, Vec<EventId>> = HashMap::new();
    refusals.iter().for_each(|refused| refused_at.entry(refused.state).or_default().push(refused.event));

    // Two runs side by side that look alike. Each arrival records whether the first one moved, and how.
    let mut twins = Numbering::default();
    for &ours in &behaviour.initial {
        behaviour.initial.iter().for_each(|&theirs| _ = twins.number((ours, theirs)));
    }
    let mut arrivals: Vec<Option<(usize, Option<Edge>)>> = vec![None; twins.len()];
    let mut next = 0;
    while let Some(&(ours, theirs)) = twins.get(next) {
        let (our_edges, their_edges) = (&behaviour.edges[ours], &behaviour.edges[theirs]);
        let allowed_there = |event: &&EventId| their_edges.iter().any(|edge| edge.event == Some(**event));
        if let Some(&event) = refused_at.get(&ours).and_then(|events| events.iter().find(allowed_there)) {
            let path =
                std::iter::successors(Some(next), |&twin| arrivals[twin].map(|(previous, _)| previous));
            let steps = path.filter_map(|twin| match arrivals[twin] {
                Some((_, edge)) => edge.map(|edge| (edge.target, edge.event)),
                None => Some((twins[twin as u32].0, None)),
            });
            return Ok(Some(Refusal { run: behaviour.run_back_along(steps), event }));
        }
        let mut arrive = |twin, edge| {
            if twins.number(twin) as usize == arrivals.len() {
                arrivals.push(Some((next, edge)));
            }
        };
        for edge in our_edges {
            if unseen(edge) {
                arrive((edge.target, theirs), Some(*edge));
            } else {
                let alike = their_edges.iter().filter(|other| other.event == edge.event);
                alike.for_each(|other| arrive((edge.target, other.target), Some(*edge)));
            }
        }
        their_edges.iter().filter(|edge| unseen(edge)).for_each(|edge| arrive((ours, edge.target), None));
        meter.work(our_edges.len() * their_edges.len())?;
        next += 1;
    }
    Ok(None)
}
