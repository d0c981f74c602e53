//! The symbolic engine finds the supervisor that the explicit one does.

use serde_json::Value;
use subobserver::{Engine, Languages, Limits};

use crate::random::{Case, context, json};

/// The kind of a reason, and the length of its observation or else of its run. Ties may be broken either way.
fn gist(reason: &Value) -> (&'static str, usize) {
    let reason = reason.as_str().unwrap();
    let kinds = ["it leaves", "which is forbidden", "having seen", "no safe way"];
    let kind = kinds.into_iter().find(|kind| reason.contains(kind)).expect(reason);
    match reason.split_once("having seen").and_then(|(_, rest)| rest.split_once(',')) {
        Some((observation, _)) => (kind, observation.matches(['e', 'm']).count()),
        None => (kind, reason.matches("->").count()),
    }
}

#[test]
fn all_engines_give_the_same_supervisor() {
    let (mut impossible, mut restrictive) = (0, 0);
    for case in (0..700).map(Case::with_any_notion) {
        let explicit = case.synthesize(Engine::Explicit);
        for engine in [Engine::Symbolic, Engine::Shapes] {
            let symbolic = case.synthesize(engine);
            let (expected, found) = (json(&explicit), json(&symbolic));
            // A nondeterministic plant that is fine as it is gets one state, if its estimates are many.
            if expected["disablements"] == 0 && expected["states"] == 1 && found["states"] != 1 {
                assert_eq!(found["disablements"], 0, "seed {}", case.seed);
                continue;
            }
            // A secret that no run has may leave the symbolic engine without estimates to count.
            let counts = ["states", "transitions", "estimates", "disablements"]
                .into_iter()
                .filter(|_| !found["estimates"].is_null());
            for key in counts.chain(["exists"]) {
                assert_eq!(found[key], expected[key], "{key}, seed {}", case.seed);
            }
            let context = context(Engine::Auto);
            let Some(expected_automaton) = explicit.automaton(&context).unwrap() else {
                assert_eq!(gist(&found["reason"]), gist(&expected["reason"]), "seed {}", case.seed);
                impossible += 1;
                continue;
            };
            let automaton = symbolic.automaton(&context).unwrap().unwrap();
            case.assert_same_languages(automaton, expected_automaton, Languages::GeneratedAndMarked);
            assert_eq!(found["states"], automaton.states().len(), "seed {}", case.seed);
            assert_eq!(
                found["disablements"] == 0,
                found["first_disablements"][0].is_null(),
                "seed {}",
                case.seed
            );
            restrictive += usize::from(found["disablements"] != 0);
        }
    }
    assert!(
        impossible > 100 && restrictive > 300,
        "{impossible} without a supervisor, {restrictive} that disable"
    );
}

#[test]
fn without_a_secret_the_language_is_the_same_though_no_estimate_is_kept() {
    let mut classic = 0;
    for mut case in (0..200).map(Case::new) {
        (case.terms.secret_when, case.terms.public_when, case.terms.also_secret_when) = Default::default();
        case.terms.secret = Some(vec![String::new()]);
        let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic].map(|engine| case.synthesize(engine));
        assert_eq!(symbolic.exists(), explicit.exists(), "seed {}", case.seed);
        let context = context(Engine::Auto);
        if let Some(automaton) = symbolic.automaton(&context).unwrap() {
            case.assert_same_languages(
                automaton,
                explicit.automaton(&context).unwrap().unwrap(),
                Languages::GeneratedAndMarked,
            );
            classic += usize::from(json(&symbolic)["estimates"].is_null());
        }
    }
    assert!(classic > 100, "{classic}");
}

#[test]
fn both_engines_decide_alike_along_random_runs() {
    let mut taken = 0;
    for mut case in (0..150).map(Case::with_any_notion) {
        let start = |engine| case.question().control(&context(engine)).unwrap().0;
        let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic].map(start);
        assert_eq!(symbolic.is_some(), explicit.is_some(), "seed {}", case.seed);
        let (Some(mut explicit), Some(mut symbolic)) = (explicit, symbolic) else { continue };
        for _ in 0..25 {
            let event = format!("e{}", case.rng.u8(0..7));
            let [expected, found] = [&mut explicit, &mut symbolic].map(|controller| {
                let mut reply = json(&controller.step(&event, &Limits::default()).unwrap());
                for key in ["estimate", "plant"] {
                    reply[key].as_array_mut().unwrap().sort_by_key(ToString::to_string);
                }
                reply
            });
            assert_eq!(found, expected, "seed {}", case.seed);
            taken += usize::from(found["status"] == "taken");
        }
    }
    assert!(taken > 300, "{taken}");
}
