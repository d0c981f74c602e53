//! Judges a given team by the definitions. Of the synthesis it uses nothing.

use std::collections::BTreeSet;

use super::Site;
use crate::limits::{Limits, Meter};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::model::names::StateNames;
use crate::opacity::check::examine;
use crate::opacity::{Error, Problem, Refusal, Run, Verdict};
use crate::support::{BreadthFirst, Id, IdVec, Numbering};
use crate::{Automaton, Builder, StateId, compose};

/// Judges `supervisors`, one for each of `sites`: together as [one](crate::opacity::verify), and each at its site.
pub(crate) fn verify(
    problem: &Problem,
    sites: &[Site],
    supervisors: &[&Automaton],
    limits: &Limits,
) -> Result<Verdict, Error> {
    let together = together(problem.plant, supervisors, limits)?;
    let joint = crate::opacity::verify(problem, Some(&together), limits)?;
    let Verdict { uncontrollable, unobservable, culprits, .. } =
        each_at_its_site(problem.plant, sites, supervisors, &together, &Meter::new(limits))?;
    Ok(Verdict {
        uncontrollable: uncontrollable.or(joint.uncontrollable.clone()),
        unobservable,
        culprits,
        ..joint
    })
}

/// The composition of `supervisors`, as far as `plant` takes it. The rest of it can be far larger.
pub(super) fn together(
    plant: &Automaton,
    supervisors: &[&Automaton],
    limits: &Limits,
) -> Result<Automaton, Error> {
    let meter = Meter::new(limits);
    let mut readers: Vec<_> =
        supervisors.iter().map(|one| (Dfa::new(one, &meter), match_events(plant, one))).collect();
    let start: Option<Vec<DfaState>> = readers.iter_mut().map(|(reader, _)| reader.initial()).collect();
    // The choices of a nondeterministic supervisor are judged one by one, so they must be kept.
    let Some(start) = start.filter(|_| supervisors.iter().all(|one| one.is_deterministic())) else {
        return Ok(compose(supervisors, limits)?);
    };
    let (mut tuples, mut transitions) = (Numbering::<_, StateId>::default(), BTreeSet::new());
    let start = tuples.number(start);
    let mut search = BreadthFirst::new(plant.initial_states().map(|state| (state, start)));
    while let Some((state, tuple)) = search.next() {
        for found in plant.transitions_from(state) {
            meter.work(readers.len())?;
            let Some(event) = found.event else {
                search.reach((), (found.target, tuple));
                continue;
            };
            let next = readers.iter_mut().zip(&tuples[tuple]).map(|((reader, own_events), &at)| {
                own_events[event.index()].map_or(Some(at), |own| reader.step(at, own))
            });
            let Some(next) = next.collect::<Option<_>>().map(|next| tuples.number(next)) else { continue };
            transitions.insert((tuple, event, next));
            search.reach((), (found.target, next));
        }
    }
    let mut builder = Builder::with_alphabet_of(plant);
    builder.add_unnamed_states(tuples.len(), transitions.len());
    builder.set_initial(start, true);
    StateId::range(0..tuples.len()).for_each(|state| builder.set_marked(state, true));
    transitions
        .into_iter()
        .for_each(|(source, event, target)| _ = builder.transition(source, Some(event), target));
    Ok(builder.build_named(StateNames::numbers()))
}

/// Whether each supervisor refuses only events that it controls, and decides alike after runs that look alike to it.
///
/// The runs are those of the closed loop, and a decision counts even if another supervisor vetoes the event.
pub(super) fn each_at_its_site(
    plant: &Automaton,
    sites: &[Site],
    supervisors: &[&Automaton],
    together: &Automaton,
    meter: &Meter,
) -> Result<Verdict, Error> {
    let (mut offers, origins) = closed_loop_with_offers(plant, together, meter)?;
    let in_plant = |Refusal { run, event }| {
        let steps = run.transitions.iter().map(|step| (step.event, origins[step.target]));
        Refusal { run: Run::along(origins[run.start], steps), event }
    };
    let mut verdict = Verdict::default();
    for (position, (site, supervisor)) in sites.iter().zip(supervisors).enumerate() {
        plant.events().for_each(|event| offers.set_controllable(event, site.controls(event)));
        let local = Problem { supervisor_blind: site.blind.clone(), ..Problem::new(&offers) };
        let (_, Verdict { uncontrollable, unobservable, .. }) = examine(&local, Some(supervisor), meter)?;
        let [refuses, peeks] = &mut verdict.culprits;
        for (first, culprit, found) in [
            (&mut verdict.uncontrollable, refuses, uncontrollable),
            (&mut verdict.unobservable, peeks, unobservable),
        ] {
            if first.is_none() && found.is_some() {
                (*first, *culprit) = (found.map(in_plant), position);
            }
        }
    }
    Ok(verdict)
}

/// The closed loop, in which each move that is vetoed leads to a dead end. It comes with the plant's state in each.
fn closed_loop_with_offers(
    plant: &Automaton,
    together: &Automaton,
    meter: &Meter,
) -> Result<(Automaton, IdVec<StateId, StateId>), Error> {
    let (closed_loop, _) = examine(&Problem::new(plant), Some(together), meter)?;
    let mut origins: IdVec<StateId, StateId> = closed_loop.plant_states.iter().copied().collect();
    // No witness goes as far as the dead end, so it may stand for any state.
    let dead_end = origins.push(StateId::FIRST);
    let mut builder = Builder::with_alphabet_of(plant);
    builder.add_unnamed_states(origins.len(), closed_loop.edges.items().len());
    closed_loop.initial.iter().for_each(|node| builder.set_initial(node.cast(), true));
    for (node, edges) in closed_loop.edges.iter() {
        let source: StateId = node.cast();
        edges.iter().for_each(|edge| _ = builder.transition(source, edge.event, edge.target.cast()));
        for offer in plant.transitions_from(origins[source]) {
            if edges.iter().all(|edge| edge.event != offer.event) {
                builder.transition(source, offer.event, dead_end);
            }
        }
    }
    Ok((builder.build_named(StateNames::numbers()), origins))
}
