//! All that a problem asks for but opacity: controllability, specifications, forbidden states, nonblocking.

use super::Verifier;
use super::closed_loop::{ClosedLoop, is_supervisor};
use crate::EventId;
use crate::model::Excerpt;
use crate::opacity::symbolic::Result;
use crate::opacity::symbolic::diagram::Set;
use crate::opacity::symbolic::factor::{Factor, Part};
use crate::opacity::{Error, Refusal, Run, Verdict, Violation};

impl Verifier<'_> {
    pub(super) fn examine_requirements(&self, excerpt: &mut Excerpt) -> Result<Verdict, Error> {
        let Self { problem, supervisors, fixpoint, meter, .. } = *self;
        let mut verdict = Verdict::default();
        if supervisors.is_empty()
            && problem.specifications.is_empty()
            && problem.forbidden.is_none()
            && !problem.nonblocking
        {
            return Ok(verdict);
        }
        let factors = [problem.plant_factors(), problem.specification_factors(meter)?].concat();
        let closed_loop = ClosedLoop::new(&self.store, problem, factors, supervisors, fixpoint, meter)?;
        let ClosedLoop { system, allowed, .. } = &closed_loop;
        let (sets, all) = (system.sets(meter), system.moves(|_| true));
        let initial = sets.initial()?;
        let reachable = closed_loop.fixpoint.closure(&sets, &initial, &all.forward, allowed)?;
        let path_into = |goals: &Set| match sets.meet(&reachable, goals)? {
            true => sets.shortest_path([&initial, goals], &all, &reachable, usize::MAX),
            false => Ok(None),
        };
        let run_into = |goals: &Set, excerpt: &mut Excerpt| -> Result<Option<Run>> {
            Ok(path_into(goals)?.map(|path| system.plant_run(&path, excerpt)))
        };

        let forced = problem.alphabet().events().filter(|&event| !problem.is_controllable(Some(event)));
        let (chosen, plain): (Vec<_>, Vec<_>) =
            forced.partition(|&event| closed_loop.has_choice_on(problem.alphabet().event(event)));
        let plain_moves =
            system.moves(|event| event.is_some_and(|event| plain.binary_search(&event).is_ok()));
        // What a supervisor refuses in a passing state, it refuses in the next one too, if at all.
        let is_lasting = |level: usize, state| {
            system.factors[level].automaton.transitions_from(state).all(|found| found.event.is_some())
        };
        let mut box_levels = closed_loop.box_levels.clone();
        box_levels.sort_unstable();
        let lasting =
            sets.intersection(&reachable, &sets.product_over(box_levels.into_iter(), is_lasting)?)?;
        let refused = sets.difference(&sets.image_under_any(&lasting, &plain_moves.forward)?, allowed)?;
        let without_choice = |&event: &EventId| {
            let possible = sets.intersection(&lasting, &sets.preimage_on(&sets.everything(), &[event])?)?;
            sets.difference(&possible, &sets.preimage_on(&reachable, &[event])?)
        };
        let refusing = sets.intersection(&lasting, &sets.image_under_any(&refused, &plain_moves.backward)?);
        if let Some(path) = path_into(&sets.union_of(chosen.iter().map(without_choice).chain([refusing]))?)? {
            let is_refused = |&event: &EventId| {
                let targets = system.space.relations.successors(system.step(event).forward, path.end());
                let refused = targets.iter().filter(|target| !sets.contains(allowed, target)).count();
                refused > 0 && (refused == targets.len() || plain.contains(&event))
            };
            let mut forced =
                problem.alphabet().events().filter(|&event| !problem.is_controllable(Some(event)));
            let event = forced.find(is_refused).expect("the path ends where an event is refused");
            verdict.uncontrollable = Some(Refusal { run: system.plant_run(&path, excerpt), event });
        }
        if let Some(forbidden) = &problem.forbidden {
            verdict.forbidden = run_into(&sets.satisfying(&problem.plant.condition(forbidden))?, excerpt)?;
        }

        // A specification that is kept changes no run, and only adds its say on what is marked.
        let (states, mut broken) = (sets.projections(&reachable)?, Vec::new());
        for specification in 0..problem.specifications.len() {
            let (level, _) = system.locate(Part::Specification(specification));
            let Some(refusal) =
                system.factors[level].refusal.filter(|refusal| states[level].contains(refusal))
            else {
                continue;
            };
            if broken.is_empty() {
                let outside = sets.product_over(level..level + 1, |_, state| state == refusal)?;
                verdict.violation = run_into(&outside, excerpt)?.map(|run| Violation { specification, run });
            }
            broken.push(Part::Specification(specification));
        }
        if problem.nonblocking {
            let has_say = |factor: &Factor| !is_supervisor(factor) && !broken.contains(&factor.parts[0].0);
            let coaccessible =
                closed_loop.fixpoint.closure(&sets, &sets.marked(has_say)?, &all.backward, &reachable)?;
            verdict.blocking = run_into(&sets.complement(&coaccessible)?, excerpt)?;
        }
        Ok(verdict)
    }
}
