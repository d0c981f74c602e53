//! A plant that changes during `run`. `tests/opacity` compares the decisions with fresh solutions.

use serde_json::{Value, json};

use crate::workshop::Workshop;

/// The exit status of `run` with these `arguments`, and its answers to `lines`.
fn run(shop: &Workshop, arguments: &str, lines: &[&str]) -> (i32, Vec<Value>) {
    shop.write("events", lines.join("\n"));
    let outcome = shop.run(&format!("run {arguments} --json < events"));
    (outcome.status, outcome.stdout.lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect())
}

#[test]
fn a_change_is_named_by_events_and_states() {
    let shop = Workshop::new();
    for (change, disabled) in [
        ("gone: garage -door-> store", json!(["door", "lift"])),
        ("  gone:garage,yard -d*->", json!(["door", "lift"])),
        ("gone: * -door-> store", json!(["door", "lift"])),
        ("gone: lift", json!([])),
        // The guard may be in the garage already.
        ("gone: south", json!(["lift"])),
    ] {
        let (status, answers) = run(&shop, "samples/patrol.dot", &["gate", "north", change]);
        assert_eq!(
            (status, &answers[2]["status"], &answers[2]["disabled"]),
            (0, &json!("changed"), &disabled),
            "{change}"
        );
    }
    let (_, answers) = run(&shop, "samples/patrol.dot", &["gone: gate", "gate"]);
    assert_eq!(answers[1]["status"], "impossible");
}

#[test]
fn a_condition_names_the_states_of_a_network() {
    let (shop, house) = (Workshop::new(), "samples/house/plant --secret-when Owner.away");
    let (_, answers) =
        run(&shop, house, &["leave", "gone: Owner.x -save->", "gone: Alarm.off and not Owner.away -arm->"]);
    let arms = |answer: &Value| answer["disabled"].as_array().unwrap().contains(&json!("arm"));
    assert_eq!(answers.iter().map(arms).collect::<Vec<_>>(), [false, false, true]);
    assert!(answers[1]["error"].as_str().unwrap().contains("Owner"));
}

#[test]
fn a_line_that_names_no_transition_changes_nothing() {
    let shop = Workshop::new();
    for (change, cause) in [
        ("gone:", "no event is named"),
        ("gone: dor", "`door`"),
        ("gone: hal -door->", "`hall`"),
        ("gone: yard -door->", "no such transition"),
    ] {
        let (status, answers) = run(&shop, "samples/patrol.dot", &["gate", "north", change]);
        assert_eq!(
            (status, &answers[2]["status"], &answers[2]["disabled"]),
            (0, &json!("unknown"), &json!(["lift"]))
        );
        assert!(answers[2]["error"].as_str().unwrap().contains(cause), "{}", answers[2]);
    }
}

#[test]
fn an_event_may_be_called_like_a_change() {
    let shop = Workshop::new();
    shop.write(
        "odd.dot",
        r#"digraph { s [shape=point]; s -> p; p -> q [label="gone: a"]; q -> p [label=a] }"#,
    );
    let (_, answers) = run(&shop, "odd.dot --secret ''", &["gone: a", "a"]);
    assert_eq!([&answers[0]["status"], &answers[1]["status"]], ["taken"; 2]);
}

#[test]
fn the_run_ends_once_the_secret_can_no_longer_be_kept() {
    let shop = Workshop::new();
    let (status, answers) =
        run(&shop, "samples/patrol.dot", &["gate", "north", "door", "gone: store -recall->", "recall"]);
    assert_eq!((status, &answers[4]["status"]), (0, &json!("taken")), "`post` is no secret");
    let lines = ["gate", "north", "gone: garage -door->", "door"];
    let (status, answers) = run(&shop, "samples/patrol.dot --also-uncontrollable door", &lines);
    assert_eq!((status, answers.len(), &answers[2]["status"]), (1, 3, &json!("no-supervisor")));
}

#[test]
fn a_supervisor_that_cannot_adapt_does_not_go_on_as_if_it_had() {
    let shop = Workshop::new();
    shop.json("synth samples/patrol.dot -o s.xmd", 0);
    shop.write("events", "gone: door\ngate\n");
    for way in ["--supervisor s.xmd", "--engine symbolic"] {
        shop.fails(&format!("run samples/patrol.dot {way} < events"), 2, "can follow a change");
    }
}
