//! What a supervisor keeps, in every engine, against a plain search of the closed loop.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json as literal};
use subobserver::{Automaton, Engine, Limits, StateId, compose};

use crate::random::{Case, context, json, supervisor};

/// All of `kept` but `secret_reachable`, for a deterministic `supervisor`.
fn expected(case: &Case, supervisor: &Automaton) -> Value {
    let plant = compose(&case.plant().collect::<Vec<_>>(), &Limits::default()).unwrap();
    let start = supervisor.initial_states().next().unwrap();
    let step = |at: StateId, name: &str| match supervisor.find_event(name) {
        Some(own) => {
            supervisor.transitions_from(at).find(|found| found.event == Some(own)).map(|found| found.target)
        }
        None => Some(at),
    };
    let mut due: Vec<_> = plant.initial_states().map(|state| (state, start)).collect();
    let (mut seen, mut taken, mut stopped) =
        (BTreeSet::from_iter(due.clone()), BTreeSet::new(), BTreeSet::new());
    while let Some((state, at)) = due.pop() {
        let mut stops = plant.transitions_from(state).len() > 0;
        for found in plant.transitions_from(state) {
            let Some(next) = found.event.map_or(Some(at), |event| step(at, &plant.event(event).name)) else {
                continue;
            };
            stops = false;
            taken.insert((state, found.event, found.target));
            due.extend(seen.insert((found.target, next)).then_some((found.target, next)));
        }
        stopped.extend(stops.then_some(state));
    }
    let reached: BTreeSet<StateId> = seen.into_iter().map(|pair| pair.0).collect();
    let name = |event| plant.event(event).name.clone();
    let mut lost_events: BTreeSet<_> =
        plant.transitions().filter_map(|found| found.event).map(name).collect();
    taken.iter().filter_map(|found| found.1).for_each(|event| _ = lost_events.remove(&name(event)));
    let locals = |state| {
        let tuple = plant.state_name(state).trim_matches(['(', ')']).to_owned();
        tuple
            .split(',')
            .enumerate()
            .map(|(at, local)| (format!("C{at}"), local.to_owned()))
            .collect::<Vec<_>>()
    };
    let before: BTreeSet<_> = plant.states().flat_map(locals).collect();
    let mut lost_states = BTreeMap::<_, Vec<_>>::new();
    for (component, state) in before.difference(&reached.iter().copied().flat_map(locals).collect()) {
        lost_states.entry(component.clone()).or_default().push(state.clone());
    }
    literal!({
        "states": reached.len(), "of_states": plant.states().len(),
        "transitions": taken.len(), "of_transitions": plant.transitions().len(),
        "lost_events": lost_events, "lost_states": lost_states, "new_deadlocks": stopped.len(),
    })
}

/// With its events in order, and apart from whether a run is secret.
fn split(mut kept: Value) -> (Value, Value) {
    kept["lost_events"].as_array_mut().unwrap().sort_by_key(|name| name.as_str().unwrap().to_owned());
    let is_secret = kept.as_object_mut().unwrap().remove("secret_reachable").unwrap();
    (kept, is_secret)
}

/// A secret run leaks to an adversary that sees everything, unless a choice of the plant covers it.
fn has_secret_run(case: &mut Case, automaton: &Automaton) -> Option<bool> {
    let sharp = case.plant().all(Automaton::is_deterministic)
        && case.terms.k.is_none()
        && case.terms.secret_language.is_none();
    (case.terms.hidden, case.terms.sees_as) = (Some(vec![String::new()]), BTreeMap::new());
    sharp.then(|| case.verify(&[supervisor(automaton)], Engine::Explicit)["opaque"] == false)
}

#[test]
fn every_engine_measures_a_found_supervisor_as_the_search_does() {
    let (mut without_secret, mut stopping, mut cut_short, mut large) = (0, 0, 0, 0);
    for mut case in (0..400).map(Case::with_any_notion) {
        let explicit = case.synthesize(Engine::Explicit);
        let Some(automaton) = explicit.automaton(&context(Engine::Auto)).unwrap() else { continue };
        let (kept, is_secret) = split(json(&explicit)["kept"].clone());
        assert_eq!(kept, expected(&case, automaton), "seed {}", case.seed);
        let others = [Engine::Symbolic, Engine::Shapes].map(|engine| json(&case.synthesize(engine)));
        let given =
            [Engine::Explicit, Engine::Symbolic].map(|engine| case.verify(&[supervisor(automaton)], engine));
        for other in others.into_iter().chain(given) {
            if other["kept"]["transitions"].is_null() {
                cut_short += 1;
                continue;
            }
            assert_eq!(split(other["kept"].clone()), (kept.clone(), is_secret.clone()), "seed {}", case.seed);
        }
        assert!(
            has_secret_run(&mut case, automaton).is_none_or(|found| is_secret == found),
            "seed {}",
            case.seed
        );
        large += usize::from(automaton.states().len() > 256 && json(&explicit)["disablements"] != 0);
        without_secret += usize::from(is_secret == false);
        stopping += usize::from(kept["new_deadlocks"] != 0);
    }
    assert!(large > 0, "none is measured state by state of the plant");
    assert!(
        without_secret > 20 && stopping > 5 && cut_short < 30,
        "{without_secret}, {stopping}, {cut_short}"
    );
}

#[test]
fn any_supervisor_is_measured_alike_by_both_engines() {
    for mut case in (0..300).map(Case::with_any_notion) {
        let automaton = case.companion(60);
        let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic]
            .map(|engine| split(case.verify(&[supervisor(&automaton)], engine)["kept"].clone()));
        assert_eq!(explicit, symbolic, "seed {}", case.seed);
        if automaton.is_deterministic() {
            assert_eq!(explicit.0, expected(&case, &automaton), "seed {}", case.seed);
        }
    }
}
