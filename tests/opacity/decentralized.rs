//! Several supervisors, against the definitions on the listed runs of acyclic plants.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::json;
use subobserver::answer::{Finding, Requirement};
use subobserver::opacity::{Guarantee, Problem, Secret, SecretStates};
use subobserver::{
    Automaton, Builder, Component, Context, ErrorKind, EventId, Notion, Request, Task, Warning,
};

use crate::definitions::{Run, follow, is_safe, runs};
use crate::plants::*;

struct Site {
    blind: Vec<EventId>,
    controls: Vec<EventId>,
}

/// A plant, in which an event is controllable just if one of two or three sites controls it.
fn random_sites(rng: &mut Rng, shape: Shape) -> (Automaton, Vec<Site>) {
    let mut plant = random_plant(rng, shape);
    let controllable: Vec<_> = plant.events().filter(|&event| plant.event(event).controllable).collect();
    let site = |rng: &mut Rng| Site {
        blind: some(rng, plant.events(), 0.45),
        controls: some(rng, controllable.clone(), 0.7),
    };
    let sites: Vec<_> = (0..rng.usize(2..=3)).map(|_| site(rng)).collect();
    for event in controllable {
        plant.set_controllable(event, sites.iter().any(|site| site.controls.contains(&event)));
    }
    (plant, sites)
}

/// The same problem twice: by ids, and as a request with `sites`, which are called by their positions.
fn pose<'a>(rng: &mut Rng, task: Task, plant: &'a Automaton, sites: &[Site]) -> (Problem<'a>, Request) {
    let names = |events: &mut dyn Iterator<Item = EventId>| {
        Vec::from_iter(events.map(|event| &plant.event(event).name))
    };
    let table = |(name, site): (usize, &Site)| {
        let sees = names(&mut plant.events().filter(|event| !site.blind.contains(event)));
        json!({ "name": name.to_string(), "sees": sees, "controls": names(&mut site.controls.iter().copied()) })
    };
    let mut request = Request::new(task, None::<Automaton>);
    request.terms =
        serde_json::from_value(json!({ "supervisors": Vec::from_iter(sites.iter().enumerate().map(table)) }))
            .unwrap();
    let (terms, mut problem) = (&mut request.terms, Problem::new(plant));
    terms.plant = vec![plant.clone().into()];

    let states = SecretStates::new(some(rng, plant.states().skip(1), 0.3));
    terms.secret = Some(states.secret.iter().map(|&state| plant.state_name(state).into_owned()).collect());
    let secret;
    (terms.notion, terms.k, secret) = match rng.u8(..6) {
        0 => (Some(Notion::KStep), Some(1), Secret::KStep(states, 1)),
        1 => (Some(Notion::StrongInfiniteStep), None, Secret::StrongInfiniteStep(states)),
        _ => (None, None, Secret::CurrentState(states)),
    };
    problem.adversaries[0].secrets = vec![secret];
    (problem.adversaries[0].aware, problem.nonblocking) = (rng.u8(..6) > 0, rng.u8(..5) == 0);
    problem.specifications.extend((rng.u8(..4) == 0).then(|| random_follower(rng, plant, 0.9)));
    (terms.unaware, terms.nonblocking) = (Some(!problem.adversaries[0].aware), problem.nonblocking);
    terms.spec = problem.specifications.iter().cloned().map(Into::into).collect();
    (problem, request)
}

fn quiet() -> Context {
    Context::new(|_: &Warning| {})
}

fn closed_loop(all: &[Run], supervisors: &[Automaton]) -> Vec<Run> {
    all.iter().filter(|run| supervisors.iter().all(|one| follow(one, run).is_some())).cloned().collect()
}

/// Each run of `all` that extends one of `actual` by an event, with that shorter run and that event.
fn offers<'a>(all: &'a [Run], actual: &[Run]) -> Vec<(&'a Run, Run, EventId)> {
    let offer = |run: &'a Run| {
        let (&(event, _), before) = run.1.split_last()?;
        Some((run, Run(run.0, before.to_vec()), event?))
    };
    all.iter().filter_map(offer).filter(|(_, before, _)| actual.contains(before)).collect()
}

/// Whether each supervisor refuses only what it controls, and whether each decides alike after runs that look alike.
fn conduct(sites: &[Site], supervisors: &[Automaton], all: &[Run], actual: &[Run]) -> [bool; 2] {
    let [mut is_controllable, mut is_observable] = [true; 2];
    for (site, supervisor) in sites.iter().zip(supervisors) {
        let mut decisions = BTreeMap::new();
        for (run, before, event) in offers(all, actual) {
            let allows = follow(supervisor, run).is_some();
            is_controllable &= allows || site.controls.contains(&event);
            is_observable &=
                *decisions.entry((before.seen_without(&site.blind), event)).or_insert(allows) == allows;
        }
    }
    [is_controllable, is_observable]
}

/// Whether some site can tell each event that leaves `goal` from all that stay within it.
fn is_coobservable(sites: &[Site], all: &[Run], goal: &[Run]) -> bool {
    let (allowed, refused): (Vec<_>, Vec<_>) =
        offers(all, goal).into_iter().partition(|(run, ..)| goal.contains(run));
    refused.iter().all(|(_, before, event)| {
        sites.iter().filter(|site| site.controls.contains(event)).any(|site| {
            let seen = before.seen_without(&site.blind);
            !allowed.iter().any(|(_, other, same)| same == event && other.seen_without(&site.blind) == seen)
        })
    })
}

#[test]
fn a_team_is_safe_and_is_called_largest_just_if_it_can_match_the_central_supervisor() {
    let mut outcomes = BTreeMap::<&str, usize>::new();
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let shape =
            Shape { most_states: 8, acyclic: true, nondeterministic: seed % 3 == 0, ..Shape::default() };
        let (plant, sites) = random_sites(rng, shape);
        let Some(all) = runs(&plant, 150, |_| true) else { continue };
        let (problem, mut request) = pose(rng, Task::Synthesize, &plant, &sites);
        (request.forms.modular, request.forms.models) = (true, true);
        (request.forms.reduce, request.forms.minimize) = (seed % 2 == 0, seed % 4 == 1);
        let central = supervisor(&problem).map(|central| closed_loop(&all, &[central]));
        let can_match = central.as_ref().is_some_and(|goal| is_coobservable(&sites, &all, goal));
        let answer = match request.answer(&quiet()) {
            Ok(answer) => answer,
            Err(error) => {
                assert!(
                    matches!(error.kind(), ErrorKind::NoAnswer) && central.is_some() && !can_match,
                    "seed {seed}: {error}"
                );
                *outcomes.entry("undecided").or_default() += 1;
                continue;
            }
        };
        let Finding::Synthesis(found) = answer.finding else { panic!("seed {seed}") };
        assert_eq!(found.exists, central.is_some(), "seed {seed}");
        let Some(central) = central else { continue };

        let supervisors: Vec<_> = answer.models.into_iter().map(|model| model.component.automaton).collect();
        let actual = closed_loop(&all, &supervisors);
        assert!(is_safe(&problem, &actual, &all), "seed {seed}");
        assert_eq!(conduct(&sites, &supervisors, &all, &actual), [true; 2], "seed {seed}");
        assert_eq!(
            [found.guarantee == Some(Guarantee::Largest), actual == central, found.conflict.is_none()],
            [can_match; 3],
            "seed {seed}"
        );
        *outcomes
            .entry(if !can_match {
                "safe"
            } else if actual == all {
                "idle"
            } else {
                "largest"
            })
            .or_default() += 1;

        let Some(conflict) = found.conflict else { continue };
        let [event, run] = [conflict.event, conflict.run.join(" ")].map(|names| events(&plant, &names));
        let has = |runs: &[Run], string: &[EventId]| runs.iter().any(|run| run.seen_without(&[]) == string);
        let longer = |string: &[EventId]| [string, &event].concat();
        assert!(
            has(&central, &run) && has(&all, &longer(&run)) && !has(&central, &longer(&run)),
            "seed {seed}"
        );
        let mut doubters = BTreeSet::new();
        for (name, other) in conflict.look_alikes {
            let (position, other) = (name.parse::<usize>().unwrap(), events(&plant, &other.join(" ")));
            let seen = |string: &[EventId]| {
                Vec::from_iter(string.iter().copied().filter(|event| !sites[position].blind.contains(event)))
            };
            assert!(seen(&other) == seen(&run) && has(&central, &longer(&other)), "seed {seed}");
            doubters.insert(position);
        }
        assert!(
            doubters
                .into_iter()
                .eq((0..sites.len()).filter(|&site| sites[site].controls.contains(&event[0]))),
            "seed {seed}"
        );
    }
    assert!(outcomes["largest"] > 200 && outcomes["safe"] > 25, "{outcomes:?}");
}

#[test]
fn plants_with_cycles_are_seldom_left_undecided() {
    let (mut solved, mut undecided) = (0, 0);
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (plant, sites) = random_sites(rng, Shape { most_states: 8, ..Shape::default() });
        let (problem, mut request) = pose(rng, Task::Synthesize, &plant, &sites);
        (request.forms.modular, request.forms.models, request.forms.reduce) = (true, true, seed % 2 == 0);
        let Ok(answer) = request.answer(&quiet()) else {
            undecided += 1;
            continue;
        };
        if answer.is_yes() {
            let supervisors: Vec<_> = answer.models.iter().map(|model| &model.component.automaton).collect();
            let together = subobserver::compose(&supervisors, &unlimited()).unwrap();
            assert!(
                subobserver::opacity::verify(&problem, Some(&together), &unlimited()).unwrap().holds(),
                "seed {seed}"
            );
            solved += 1;
        }
    }
    assert!(solved > 100 * undecided, "{solved} solved, {undecided} undecided");
}

/// A supervisor of two states that now and then oversteps its `site`.
fn unruly(rng: &mut Rng, plant: &Automaton, site: &Site) -> Automaton {
    let mut builder = Builder::with_alphabet_of(plant);
    let states = ["0", "1"].map(|name| builder.state(name));
    builder.set_initial(states[0], true);
    for (state, event) in states.into_iter().flat_map(|state| plant.events().map(move |event| (state, event)))
    {
        let stays = site.blind.contains(&event) && rng.f32() < 0.8;
        if rng.f32() > if site.controls.contains(&event) { 0.3 } else { 0.03 } {
            builder.transition(state, Some(event), if stays { state } else { states[rng.usize(..2)] });
        }
    }
    builder.build()
}

#[test]
fn a_given_team_is_judged_as_the_definitions_say() {
    let mut seen = BTreeSet::new();
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let shape =
            Shape { most_states: 7, acyclic: true, nondeterministic: seed % 3 == 0, ..Shape::default() };
        let (plant, sites) = random_sites(rng, shape);
        let Some(all) = runs(&plant, 150, |_| true) else { continue };
        let (problem, mut request) = pose(rng, Task::Verify, &plant, &sites);
        let supervisors: Vec<_> = sites.iter().map(|site| unruly(rng, &plant, site)).collect();
        let named = supervisors
            .iter()
            .enumerate()
            .rev()
            .map(|(name, one)| Component::new(name.to_string(), one.clone()));
        request.supervisors = named.map(Into::into).collect();
        let Finding::Verdict(verdict) = request.answer(&quiet()).unwrap().finding else {
            panic!("seed {seed}")
        };

        let actual = closed_loop(&all, &supervisors);
        let [is_controllable, is_observable] = conduct(&sites, &supervisors, &all, &actual);
        let witness = |wanted| {
            verdict.requirements.iter().find(|(requirement, _)| *requirement == wanted).unwrap().1.as_ref()
        };
        let witnesses = [Requirement::Controllable, Requirement::Observable].map(witness);
        assert_eq!(
            witnesses.map(|witness| witness.is_none()),
            [is_controllable, is_observable],
            "seed {seed}"
        );
        assert_eq!(
            verdict.holds(),
            is_controllable && is_observable && is_safe(&problem, &actual, &all),
            "seed {seed}"
        );
        for (property, witness) in witnesses.into_iter().enumerate() {
            let Some(culprit) =
                witness.map(|witness| witness.supervisor.as_ref().unwrap().parse::<usize>().unwrap())
            else {
                continue;
            };
            assert!(
                !conduct(&sites[culprit..=culprit], &supervisors[culprit..=culprit], &all, &actual)[property],
                "seed {seed}"
            );
        }
        seen.insert([is_controllable, is_observable, verdict.opaque]);
    }
    assert_eq!(seen.len(), 8);
}
