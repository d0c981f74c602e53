//! A file of guards is the supervisor that was found, and nothing else passes for it.

use std::path::PathBuf;

use serde_json::Value;
use subobserver::report::{Controller, Destination};
use subobserver::{Automaton, Builder, Engine, Languages, Limits};

use crate::random::{Case, context, json, supervisor};

/// The file, unless there is no supervisor. Every other one is of boxes.
fn write_guards(case: &Case) -> Option<PathBuf> {
    let engine = if case.seed.is_multiple_of(2) { Engine::Symbolic } else { Engine::Shapes };
    let (synthesis, mut destination) = (case.synthesize(engine), Destination::default());
    destination.guards = Some(case.folder.path().join("guards.json"));
    synthesis.exists().then(|| synthesis.save(&destination, &context(Engine::Auto)).unwrap())?;
    destination.guards
}

/// The supervisor that a file stands for, read by the manual's description alone. `None` if it does not
/// allow the start.
fn unfold(file: &Value, case: &Case) -> Option<Automaton> {
    let (variables, number) =
        (file["variables"].as_array().unwrap(), |value: &Value| value.as_u64().map(|n| n as usize));
    let component = |variable: &Value| {
        &case.components.iter().find(|one| variable["name"] == one.name).unwrap().automaton
    };
    let place = |variable: &Value, name: &str| {
        variable["states"].as_array().unwrap().iter().position(|state| state == name)
    };
    let has = |list: &Value, event: &str| list.as_array().unwrap().iter().any(|name| name == event);
    let step = |variable: &Value, at: usize, event: &str| {
        if variable["kind"] == "tracker" {
            return if has(&variable["events"], event) {
                number(&variable["next"][at][event])
            } else {
                Some(at)
            };
        }
        let (model, name) = (component(variable), variable["states"][at].as_str().unwrap());
        let Some(event) = model.find_event(event) else { return Some(at) };
        let found = model
            .transitions_from(model.find_state(name).unwrap())
            .find(|found| found.event == Some(event))?;
        place(variable, &model.state_name(found.target))
    };
    let holds = |condition: &Value, states: &[usize]| {
        let mut row = number(condition).unwrap();
        while row > 1 {
            let condition = &file["conditions"][row - 2];
            row = number(&condition[1][states[number(&condition[0]).unwrap()]]).unwrap();
        }
        row == 1
    };
    let is_allowed =
        |(estimate, states): &(usize, Vec<usize>)| holds(&file["estimates"][estimate]["condition"], states);
    let initial = |variable: &Value| {
        let of_component =
            || place(variable, &component(variable).state_name(component(variable).initial_states().next()?));
        number(&variable["initial"]).or_else(of_component).unwrap()
    };

    let mut found = vec![Some((0, variables.iter().map(initial).collect())).filter(is_allowed)?];
    let events: Vec<String> =
        case.plant().flat_map(|model| model.events().map(|event| model.event(event).name.clone())).collect();
    let (mut builder, mut next) = (Builder::new(), 0);
    while let Some((estimate, states)) = found.get(next).cloned() {
        let source = builder.state(&next.to_string());
        builder.set_initial(source, next == 0);
        for event in &events {
            let label = builder.event(event);
            let states = variables.iter().zip(&states).map(|(variable, &at)| step(variable, at, event));
            let Some(states) = states.collect::<Option<Vec<_>>>() else { continue };
            let estimates: Vec<usize> = match &file["estimates"][estimate]["next"][event] {
                _ if !has(&file["events"], event) => vec![estimate],
                Value::Array(choices) => choices
                    .iter()
                    .filter(|choice| holds(&choice[0], &states))
                    .filter_map(|choice| number(&choice[1]))
                    .collect(),
                only => number(only).into_iter().collect(),
            };
            let Some(target) =
                estimates.into_iter().map(|estimate| (estimate, states.clone())).find(is_allowed)
            else {
                continue;
            };
            found.extend((!found.contains(&target)).then(|| target.clone()));
            let target = builder.state(&found.iter().position(|known| *known == target).unwrap().to_string());
            builder.transition(source, Some(label), target);
        }
        next += 1;
    }
    Some(builder.build())
}

#[test]
fn guards_mean_the_explicit_supervisor_and_run_as_it_does() {
    let mut compared = 0;
    for mut case in (0..250).map(Case::with_any_notion) {
        let Some(path) = write_guards(&case) else { continue };
        let (explicit, context) = (case.synthesize(Engine::Explicit), context(Engine::Auto));
        let file = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        case.assert_same_languages(
            &unfold(&file, &case).unwrap(),
            explicit.automaton(&context).unwrap().unwrap(),
            Languages::Generated,
        );

        let question = case.question();
        let guards = question.read_supervisors(&[path], &context).unwrap();
        assert!(question.verify(&guards, &context).unwrap().holds(), "seed {}", case.seed);
        let mut follower = question.follow(&guards, &context).unwrap().0;
        let mut solver = question.control(&context).unwrap().0.unwrap();
        for _ in 0..12 {
            let event = format!("e{}", case.rng.u8(0..7));
            let reply =
                |controller: &mut Controller| json(&controller.step(&event, &Limits::default()).unwrap());
            let (found, expected) = (reply(&mut follower), reply(&mut solver));
            for key in ["status", "disabled", "components"] {
                assert_eq!(found[key], expected[key], "{key}, seed {}", case.seed);
            }
        }
        compared += 1;
    }
    assert!(compared > 70, "{compared}");
}

#[test]
fn spoilt_guards_get_the_verdict_of_the_automaton_that_they_mean() {
    let (mut rejected, mut refused) = (0, 0);
    for mut case in (0..600).map(Case::with_any_notion) {
        let Some(path) = write_guards(&case) else { continue };
        let mut file: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let Some(condition) = case.rng.choice(file["conditions"].as_array_mut().unwrap()) else { continue };
        let child = case.rng.choice(condition[1].as_array_mut().unwrap()).unwrap();
        *child = u8::from(*child == 0).into();
        std::fs::write(&path, file.to_string()).unwrap();

        let (question, context) = (case.question(), context(Engine::Auto));
        let verdict = question.verify(&question.read_supervisors(&[path], &context).unwrap(), &context);
        if verdict.as_ref().is_err_and(|error| error.to_string().contains("more than one")) {
            continue;
        }
        let Some(automaton) = unfold(&file, &case) else {
            assert!(verdict.err().unwrap().to_string().contains("initial state"), "seed {}", case.seed);
            refused += 1;
            continue;
        };
        let verdict = verdict.unwrap();
        case.assert_same_verdict(&json(&verdict), &case.verify(&[supervisor(&automaton)], Engine::Explicit));
        rejected += usize::from(!verdict.holds());
    }
    assert!(rejected > 20 && refused > 4, "{rejected} rejected, {refused} refused");
}
