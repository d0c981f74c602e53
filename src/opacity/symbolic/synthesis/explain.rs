//! Why there is no supervisor: a fault in a run that nothing can disable, and that nothing else could avert.
//!
//! The method is that of the [explicit solver](crate::opacity::synthesis), on sets: the problem is solved
//! again with those *forced* runs forgiven, and a fault that is left under that supervisor is a true cause.

use std::sync::Arc;

use super::setting::Setting;
use super::{Listing, solve};
use crate::limits::Meter;
use crate::model::GlobalStates;
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::symbolic::{Policy, Problem, verify};
use crate::opacity::{Error, Verdict};
use crate::{Automaton, Builder};

/// The work that a reason may take: a few seconds.
const STEP_BUDGET: usize = 200_000_000;

/// `None` if it would take too long to tell.
pub(crate) fn explain_impossibility(
    problem: &Arc<Problem>,
    listing: Listing,
    meter: &Meter,
) -> Result<Option<(GlobalStates, Verdict)>, Error> {
    let forced = Policy::Automaton(Arc::new(disabling_everything(problem.alphabet())));
    let (states, plain) = verify(problem, &[forced], true, meter)?;
    let could_be_helped = plain.leaks.first().is_none_or(|leak| leak.lost_cover.is_some());
    if plain.violation.is_some() || plain.forbidden.is_some() || !could_be_helped {
        return Ok(Some((states, plain)));
    }
    let found = meter.attempt(STEP_BUDGET, |meter| {
        let Some(helper) = solve(Setting::forgiving(problem, listing, meter)?, meter)? else {
            return Ok(None);
        };
        verify(problem, &[Policy::Guards(Arc::new(helper.guards(meter)?))], true, meter).map(Some)
    })?;
    Ok(found.flatten())
}

/// The supervisor that allows only the forced runs.
fn disabling_everything(alphabet: &Automaton) -> Automaton {
    let mut builder = Builder::with_alphabet_of(alphabet);
    let state = builder.state("");
    builder.set_initial(state, true);
    let uncontrollable = alphabet.events().filter(|&event| !alphabet.event(event).controllable);
    uncontrollable.for_each(|event| _ = builder.transition(state, Some(event), state));
    builder.build()
}

/// A factor that is in its first state for as long as the run is forced.
pub(super) fn forced_factor(alphabet: &Automaton) -> Factor {
    let mut builder = Builder::new();
    let [forced, free] = ["forced", "free"].map(|name| builder.state(name));
    builder.set_initial(forced, true);
    builder.set_marked(free, true);
    for event in alphabet.events().map(|event| alphabet.event(event)).filter(|event| event.controllable) {
        let event = Some(builder.copy_event(event));
        builder.transition(forced, event, free);
        builder.transition(free, event, free);
    }
    Factor::new("forced", Part::Forced, Arc::new(builder.build()))
}
