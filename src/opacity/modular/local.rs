//! Solves one block, as if it were the whole plant.

use std::sync::Arc;

use super::blocks::{Block, Decomposition};
use crate::limits::{Limits, Meter};
use crate::opacity::check::have_same_closed_loop;
use crate::opacity::symbolic::{Survey, with_deep_stack};
use crate::opacity::{Error, FlatProblem, FlatSupervisor, Method, Options};
use crate::problem::Problem;
use crate::{Automaton, Languages, difference};

/// Supervisors with more states than this are reduced before they are judged together. Each of their states
/// tells those of its components again, which a decision diagram pays for with its width.
const JUDGED_AS_IT_IS: usize = 32;

/// A block's supervisor, over the block's events.
pub(crate) struct LocalSupervisor {
    pub problem: Arc<Problem>,
    pub flat: FlatSupervisor,
    pub minimal: Arc<Automaton>,
}

impl LocalSupervisor {
    pub fn new(problem: Arc<Problem>, flat: FlatSupervisor, limits: &Limits) -> Result<Self, Error> {
        Ok(Self { problem, minimal: Arc::new(flat.supervisor().minimal_automaton(limits)?.0), flat })
    }

    /// A small automaton that does the same to the block.
    pub fn reduced(&self, limits: &Limits) -> Result<Arc<Automaton>, Error> {
        let (reduced, plant) =
            (self.flat.supervisor().reduced_automaton(limits)?.0, self.flat.flat_problem().problem().plant);
        match have_same_closed_loop(plant, [&self.minimal, &reduced], &Meter::new(limits))? {
            true => Ok(Arc::new(reduced)),
            false => {
                Err(Error::Unsafe { method: Method::default(), fault: "acts differently once it is reduced" })
            }
        }
    }

    /// The one of the two that is quicker to judge.
    pub fn compact(&self, limits: &Limits) -> Result<Arc<Automaton>, Error> {
        if self.minimal.states().len() > JUDGED_AS_IT_IS {
            self.reduced(limits)
        } else {
            Ok(Arc::clone(&self.minimal))
        }
    }
}

/// What is known of the largest safe behaviour from one block.
pub(super) enum Local {
    /// It keeps to this supervisor, and that is safe.
    Exact(Arc<LocalSupervisor>),
    /// It may allow more, if the rest of the plant holds back an uncontrollable event. There may be a
    /// supervisor that is safe even if it does not.
    Open(Option<Arc<LocalSupervisor>>),
    /// There is none.
    Impossible,
    /// The block has more states than it may have.
    TooLarge,
}

impl Local {
    pub fn supervisor(&self) -> Option<&Arc<LocalSupervisor>> {
        match self {
            Self::Exact(supervisor) => Some(supervisor),
            Self::Open(supervisor) => supervisor.as_ref(),
            Self::Impossible | Self::TooLarge => None,
        }
    }
}

pub(super) fn solve(
    block: &Block,
    whole: &Decomposition,
    most_states: usize,
    limits: &Limits,
) -> Result<Local, Error> {
    let problem = whole.problem_of(block);
    if !has_at_most(most_states, &problem, limits)? {
        return Ok(Local::TooLarge);
    }
    let solve = |problem: Problem| {
        let flat = FlatProblem::of(&problem, limits)?.solve(&Options::default(), limits)?;
        flat.map(|flat| LocalSupervisor::new(Arc::new(problem), flat, limits).map(Arc::new)).transpose()
    };
    let (border, mut relaxed) = (whole.uncontrollable_border(block), problem.clone());
    for name in border.iter().map(|&event| &whole.problem.alphabet().event(event).name) {
        let own = problem.alphabet().find_event(name).expect("a block has the events of its border");
        relaxed.plant.network.set_controllable(own, true);
    }
    let safe = solve(problem)?;
    let bound = if border.is_empty() { safe.clone() } else { solve(relaxed)? };
    Ok(match (safe, bound) {
        (_, None) => Local::Impossible,
        (Some(safe), Some(bound))
            if difference(&safe.minimal, &bound.minimal, Languages::Generated, limits)?.is_none() =>
        {
            Local::Exact(safe)
        }
        (safe, _) => Local::Open(safe),
    })
}

/// Whether the product of the components is that small.
fn has_at_most(states: usize, problem: &Problem, limits: &Limits) -> Result<bool, Error> {
    if problem.network().components().map(|part| part.states().len()).fold(1, usize::saturating_mul) <= states
    {
        return Ok(true);
    }
    let plant = Problem::about(problem.plant.clone());
    let sizes = with_deep_stack(&plant, &[], limits, |meter| Survey::new(&plant, meter).product_sizes())?;
    Ok(sizes[0].states.is_at_most(states))
}
