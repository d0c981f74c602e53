//! Whether two supervisors do the same to a plant.

use crate::Automaton;
use crate::limits::{LimitReached, Meter};
use crate::model::dfa::Dfa;
use crate::support::BreadthFirst;

/// Whether the two closed loops have the same runs, and mark the same of them.
///
/// Both `supervisors` have the plant's events under the same ids.
pub(in crate::opacity) fn have_same_closed_loop(
    plant: &Automaton,
    supervisors: [&Automaton; 2],
    meter: &Meter,
) -> Result<bool, LimitReached> {
    let [mut first, mut second] = supervisors.map(|supervisor| Dfa::new(supervisor, meter));
    let (Some(x), Some(y)) = (first.initial(), second.initial()) else { return Ok(false) };
    let mut search = BreadthFirst::new(plant.initial_states().map(|state| (state, x, y)));
    while let Some((state, x, y)) = search.next() {
        if plant.is_marked(state) && first.is_marked(x) != second.is_marked(y) {
            return Ok(false);
        }
        for found in plant.transitions_from(state) {
            meter.work(1)?;
            match found.event.map(|event| (first.step(x, event), second.step(y, event))) {
                None => search.reach((), (found.target, x, y)),
                Some((Some(x), Some(y))) => search.reach((), (found.target, x, y)),
                Some((None, None)) => {}
                Some(_) => return Ok(false),
            }
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Builder, Limits};

    /// One marked or unmarked state, with these of the events `a` and `b` as self-loops.
    fn loops(events: &str, marked: bool) -> Automaton {
        let mut builder = Builder::new();
        let state = builder.state("0");
        builder.set_initial(state, true);
        builder.set_marked(state, marked);
        for name in ["a", "b"] {
            let event = builder.event(name);
            if events.contains(name) {
                builder.transition(state, Some(event), state);
            }
        }
        builder.build()
    }

    #[test]
    fn only_what_the_plant_can_do_counts() {
        let meter = Meter::new(&Limits::default());
        let same = |plant, other| have_same_closed_loop(&plant, [&loops("a", true), &other], &meter).unwrap();
        assert!(same(loops("a", true), loops("ab", true)));
        assert!(same(loops("a", false), loops("a", false)));
        assert!(!same(loops("ab", true), loops("ab", true)));
        assert!(!same(loops("ab", true), loops("", true)));
        assert!(!same(loops("a", true), loops("a", false)));
    }
}
