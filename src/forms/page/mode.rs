//! The part of a page that depends on whether the supervisor is on: the verdicts, and how each run stands.

use serde::Serialize;

use super::control::Control;
use super::knowledge::Knowledge;
use super::monitor::Monitor;
use super::runs::{Place, Runs};
use super::tables::Run;
use super::{MOST_ENTRIES, too_large};
use crate::limits::LimitReached;
use crate::message::Result;
use crate::opacity::{self, Problem};
use crate::report::{Judgement, Words};
use crate::{EventId, Limits};

#[derive(Serialize)]
pub(super) struct Mode {
    /// For each adversary.
    knowledge: Vec<Knowledge>,
    /// All that `verify` says.
    verdicts: Vec<Verdict>,
    /// The position of the one with the shortest leak.
    leak: Option<usize>,
    blocking: Blocking,
}

#[derive(Serialize)]
struct Verdict {
    is_about_opacity: bool,
    headline: String,
    details: String,
    /// `None` if the property holds.
    run: Option<Run>,
}

/// Where no marked state can be reached any more.
#[derive(Default, Serialize)]
struct Blocking {
    /// Those that have a say on what is marked. As in the verdict, one that the plant can leave has none.
    specifications: Vec<usize>,
    /// The plant's state, the supervisor's row, and the row of each of those.
    places: Vec<Vec<usize>>,
}

impl Mode {
    /// `runs` are those under `control`, and `specifications` follow those of `problem`.
    pub fn new(
        words: Words,
        problem: &Problem,
        control: Option<&Control>,
        runs: Runs,
        specifications: &[&Monitor],
        limits: &Limits,
    ) -> Result<Self> {
        let supervisor = control.map(|control| &*control.automaton);
        let beliefs = opacity::beliefs(problem, supervisor, MOST_ENTRIES, runs.meter)?.ok_or_else(|| {
            too_large("the adversary's estimates have", MOST_ENTRIES, "states and moves in all")
        })?;
        let knowledge = |(adversary, beliefs)| Knowledge::new(words, adversary, beliefs, runs);
        let given = control.and_then(|control| control.verdict.clone());
        let verdict = given.map_or_else(|| opacity::verify(problem, supervisor, limits), Ok)?;
        let judgements = words.judgements(&verdict, supervisor.is_some());
        let leak = verdict
            .leaks
            .first()
            .and_then(|leak| judgements.iter().position(|judgement| judgement.run == Some(&leak.run)));
        Ok(Self {
            knowledge: beliefs.into_iter().enumerate().map(knowledge).collect::<Result<_, _>>()?,
            verdicts: judgements.into_iter().map(Verdict::from).collect(),
            leak,
            blocking: match verdict.blocking {
                Some(_) => Blocking::new(runs, specifications)?,
                None => Blocking::default(),
            },
        })
    }
}

impl From<Judgement<'_>> for Verdict {
    fn from(Judgement { requirement, text, run }: Judgement) -> Self {
        let (headline, details) = text.split_once('\n').unwrap_or((&text, ""));
        Self {
            is_about_opacity: requirement.is_none(),
            headline: headline.into(),
            details: details.into(),
            run: run.map(Run::from),
        }
    }
}

impl Blocking {
    fn new(runs: Runs, monitors: &[&Monitor]) -> Result<Self, LimitReached> {
        let mut specifications = Vec::new();
        for (position, monitor) in monitors.iter().enumerate() {
            specifications.extend((!monitor.flags_any(runs)?).then_some(position));
        }
        let kept: Vec<&Monitor> = specifications.iter().map(|&position| monitors[position]).collect();
        let step = |rows: &Vec<u32>, event: EventId| {
            kept.iter().zip(rows).map(|(monitor, &row)| monitor.after(row, event)).collect()
        };
        let is_marked = |Place { state, memory, .. }: &Place<Vec<u32>>| {
            runs.plant.is_marked(*state)
                && kept.iter().zip(memory).all(|(monitor, &row)| monitor.is_marked(row))
        };
        let key = |Place { state, control, memory }: &Place<Vec<u32>>| {
            let rows = [control].into_iter().chain(memory).map(|&row| row as usize);
            [state.index()].into_iter().chain(rows).collect()
        };
        let product = runs.with(vec![0; kept.len()], step)?;
        let blocked =
            product.with_coaccessibility(is_marked).filter(|&(_, is_coaccessible)| !is_coaccessible);
        Ok(Self { places: blocked.map(|(place, _)| key(place)).collect(), specifications })
    }
}
