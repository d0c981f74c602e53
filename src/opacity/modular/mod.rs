//! A small supervisor for each block of a network, in place of one for all of it.
//!
//! Each block is solved twice: as it is, and with the uncontrollable events on its border made
//! controllable. The first answers are safe together, since no hidden event and no mask crosses the border of a
//! secret. And any safe behaviour of the whole, projected on a block, lies within the second answer. So
//! where the two agree, the supervisors together allow the largest behaviour. Where they differ, the
//! block grows across that border. Without secrets this is close to de Queiroz and Cury, 2000, *Modular
//! Supervisory Control of Large Scale Discrete Event Systems*.

mod blocks;
mod local;

use std::sync::Arc;

use hashbrown::HashMap;

use self::blocks::{Block, Decomposition, Requirement};
use self::local::Local;
pub(crate) use self::local::LocalSupervisor;
use super::symbolic::Part;
use super::{Error, Guarantee};
use crate::Limits;
use crate::problem::Problem;

/// The most states of a block that could only improve a safe answer.
pub(crate) const LARGEST_OPTIONAL_BLOCK: usize = 1 << 15;

/// The supervisor of one block.
pub(crate) struct BlockSupervisor {
    /// What the block is first of all about: a component, or a specification.
    pub subject: Part,
    pub supervisor: Arc<LocalSupervisor>,
}

pub(crate) enum Outcome {
    /// They may still block each other.
    Found(Vec<BlockSupervisor>, Guarantee),
    Impossible,
    /// A block is needed that has too many states.
    TooLarge,
}

/// Every secret of `problem` must be about current states. A block may have up to `largest` states.
pub(crate) fn synthesize(problem: &Problem, largest: usize, limits: &Limits) -> Result<Outcome, Error> {
    let decomposition = &Decomposition::new(problem);
    let mut blocks = decomposition.first_blocks();
    let (mut solved, mut safe) = (HashMap::<Block, Local>::new(), None);
    loop {
        for block in &blocks {
            if !solved.contains_key(block) {
                let most_states = if safe.is_some() { LARGEST_OPTIONAL_BLOCK } else { largest };
                solved.insert(block.clone(), local::solve(block, decomposition, most_states, limits)?);
            }
            match solved[block] {
                Local::Impossible => return Ok(Outcome::Impossible),
                Local::TooLarge => {
                    return Ok(
                        safe.map_or(Outcome::TooLarge, |modules| Outcome::Found(modules, Guarantee::Safe))
                    );
                }
                Local::Exact(_) | Local::Open(_) => {}
            }
        }
        let module = |block: &Block| {
            Some(BlockSupervisor {
                subject: subject(block, decomposition)?,
                supervisor: Arc::clone(solved[block].supervisor()?),
            })
        };
        let is_open = |block: &Block| matches!(solved[block], Local::Open(_));
        match blocks.iter().map(module).collect::<Option<Vec<_>>>() {
            Some(modules) if !blocks.iter().any(is_open) => {
                return Ok(Outcome::Found(modules, Guarantee::Largest));
            }
            modules => safe = modules.or(safe),
        }
        let grown = blocks
            .iter()
            .map(|block| if is_open(block) { decomposition.grown(block) } else { block.clone() });
        blocks = decomposition.regroup(grown.collect());
    }
}

fn subject(block: &Block, decomposition: &Decomposition) -> Option<Part> {
    let subject = block.requirements.first().and_then(|&first| match &decomposition.requirements[first] {
        Requirement::Secret { secret: condition, .. } | Requirement::Forbidden(condition) => {
            condition.components().first().copied().map(Part::Component)
        }
        &Requirement::Specification(position) => Some(Part::Specification(position)),
    });
    subject.or(block.components.first().copied().map(Part::Component))
}

/// What a supervisor of the whole plant is first of all about.
pub(crate) fn subject_of_all(problem: &Problem) -> Part {
    let decomposition = Decomposition::new(problem);
    let whole =
        Block { components: [0].into(), requirements: (0..decomposition.requirements.len()).collect() };
    subject(&whole, &decomposition).unwrap_or(Part::Component(0))
}
