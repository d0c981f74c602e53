//! Other people's models and answers, where the corpus is at hand.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;
use subobserver::opacity::{Problem, Secret, SecretStates, verify};
use subobserver::{Builder, Languages, difference};

use crate::plants::*;

fn corpus(check: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    if !folder.is_dir() {
        writeln!(std::io::stderr(), "skipped: {check}, since there is no corpus in ../shared/corpus").ok();
    }
    folder.is_dir().then_some(folder)
}

fn names(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|name| name.as_str().unwrap())
}

#[test]
fn published_verdicts() {
    let Some(corpus) = corpus("the published verdicts") else { return };
    let mut count = 0;
    for line in std::fs::read_to_string(corpus.join("verdicts.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut builder = Builder::new();
        for name in names(&case["states"]) {
            let state = builder.state(name);
            builder.set_initial(state, names(&case["initial"]).any(|initial| initial == name));
            builder.set_marked(state, names(&case["secret"]).any(|secret| secret == name));
        }
        for transition in case["transitions"].as_array().unwrap() {
            let [source, name, target] = names(transition).collect::<Vec<_>>()[..] else {
                panic!("{transition}")
            };
            let (source, event, target) = (builder.state(source), builder.event(name), builder.state(target));
            builder.set_observable(event, !names(&case["hidden"]).any(|hidden| hidden == name));
            builder.transition(source, Some(event), target);
        }
        let plant = builder.build();
        for verdict in case["verdicts"].as_array().unwrap() {
            let (states, k) =
                (SecretStates::new(plant.marked_states()), || verdict["k"].as_u64().unwrap() as u32);
            let mut problem = Problem::new(&plant);
            problem.adversaries[0].secrets = vec![match verdict["notion"].as_str().unwrap() {
                "current-state" => Secret::CurrentState(states),
                "initial-state" => Secret::InitialState(states),
                "k-step" => Secret::KStep(states, k()),
                "strong-k-step" => Secret::StrongKStep(states, k()),
                "infinite-step" => Secret::InfiniteStep(states),
                "strong-infinite-step" => Secret::StrongInfiniteStep(states),
                other => panic!("{other}"),
            }];
            assert_eq!(
                verdict["opaque"],
                verify(&problem, None, &unlimited()).unwrap().is_opaque(),
                "{} {verdict}",
                case["name"]
            );
            count += 1;
        }
    }
    assert_eq!(count, 44);
}

#[test]
fn supervisors_shipped_with_ides() {
    let Some(corpus) = corpus("the supervisors shipped with IDES") else { return };
    let examples = [
        ("Cat and Mouse Problem", ["Joint Behaviour", "Specification", "supC(Specification)"]),
        ("Data Transmission", ["Plant", "Specification 1 (E-prime)", "Sup C (E-prime)"]),
        ("Small Factory/Centralized_Approach", ["Factory_Plant", "Spec", "SUPER"]),
    ];
    for (folder, models) in examples {
        let [plant, specification, shipped] =
            models.map(|name| read(corpus.join(format!("ides/krudie+IDES/{folder}/{name}.xmd"))));
        let mut problem = keeping(&plant, "");
        (problem.specifications, problem.nonblocking) = (vec![specification], true);
        let ours = supervisor(&problem).unwrap();
        assert_eq!(
            difference(&ours, &shipped, Languages::GeneratedAndMarked, &unlimited()).unwrap(),
            None,
            "{folder}"
        );
    }
}
