//! What one adversary knows after any run, in words, and where it can still come to know a secret.

use std::collections::BTreeMap;

use serde::Serialize;

use super::runs::Runs;
use super::tables::positions;
use crate::EventId;
use crate::limits::LimitReached;
use crate::opacity::{self, Beliefs, Insight};
use crate::report::Words;
use crate::support::Numbering;

#[derive(Serialize)]
pub(super) struct Knowledge {
    beliefs: Vec<Belief>,
    hindsights: Vec<Hindsight>,
    /// All that it can be sure of, each to follow "is sure that".
    insights: Vec<String>,
    /// Whether any run leaks to it.
    leaks: bool,
}

#[derive(Serialize)]
struct Belief {
    estimate: Vec<usize>,
    /// The states that each component has in it.
    parts: Vec<Vec<usize>>,
    reveals: bool,
    insights: Vec<u32>,
    /// By the supervisor's row, the plant's states from which a leak can be reached.
    exposed: BTreeMap<u32, Vec<usize>>,
    moves: BTreeMap<usize, u32>,
}

/// An [`opacity::Hindsight`].
#[derive(Serialize)]
struct Hindsight {
    /// To follow "2 steps ago".
    insight: String,
    horizon: Option<u32>,
    starts: Vec<Option<u32>>,
    rows: Vec<Moment>,
}

#[derive(Serialize)]
struct Moment {
    reveals: bool,
    moves: BTreeMap<usize, u32>,
}

impl Knowledge {
    /// That of the `adversary` at this position, who has these beliefs about `runs`.
    pub fn new(
        words: Words,
        adversary: usize,
        Beliefs { rows, hindsights }: Beliefs,
        runs: Runs,
    ) -> Result<Self, LimitReached> {
        let (mut insights, in_words) =
            (Numbering::default(), |insight: &Insight| words.insight(adversary, insight));
        let belief = |row: opacity::Belief| Belief {
            estimate: positions(&row.estimate),
            parts: words.projections(&row.estimate).iter().map(|states| positions(states)).collect(),
            reveals: row.reveals,
            insights: row.insights.iter().map(|insight| insights.number(in_words(insight))).collect(),
            exposed: BTreeMap::new(),
            moves: by_event(row.moves),
        };
        let mut beliefs: Vec<Belief> = rows.into_iter().map(belief).collect();
        let leaks = beliefs.iter().any(|belief| belief.reveals);
        if leaks {
            find_exposed(&mut beliefs, runs)?;
        }
        let hindsight = |opacity::Hindsight { insight, horizon, starts, rows }| Hindsight {
            insight: in_words(&insight),
            horizon,
            starts,
            rows: rows
                .into_iter()
                .map(|(reveals, moves)| Moment { reveals, moves: by_event(moves) })
                .collect(),
        };
        Ok(Self {
            beliefs,
            hindsights: hindsights.into_iter().map(hindsight).collect(),
            insights: insights.into_values().into_iter().collect(),
            leaks,
        })
    }
}

fn find_exposed(beliefs: &mut [Belief], runs: Runs) -> Result<(), LimitReached> {
    // An event that the adversary misses has no entry.
    let step =
        |&row: &u32, event: EventId| beliefs[row as usize].moves.get(&event.index()).copied().unwrap_or(row);
    let product = runs.with(0, step)?;
    let reveals: Vec<bool> = beliefs.iter().map(|belief| belief.reveals).collect();
    for (place, is_exposed) in product.with_coaccessibility(|place| reveals[place.memory as usize]) {
        if is_exposed {
            beliefs[place.memory as usize]
                .exposed
                .entry(place.control)
                .or_default()
                .push(place.state.index());
        }
    }
    Ok(())
}

fn by_event(moves: Vec<(EventId, u32)>) -> BTreeMap<usize, u32> {
    moves.into_iter().map(|(event, row)| (event.index(), row)).collect()
}
