//! What `synth` writes, and when it writes nothing.

use serde_json::{Value, json};

use crate::workshop::Workshop;

#[test]
fn each_story_gives_a_supervisor_that_verifies_in_each_format() {
    let shop = Workshop::new();
    for plant in ["samples/patrol.dot", "samples/login.xmd", "samples/van.xml"] {
        shop.json(&format!("verify {plant}"), 1);
        let line = format!("synth {plant} --strict -o s.xmd -o s.fsm -o s.dot");
        assert_eq!(shop.json(&line, 0)["guarantee"], "largest");
        let files = ["s.xmd", "s.fsm", "s.dot"];
        let first = files.map(|file| shop.read(file));
        for file in files {
            assert_eq!(shop.json(&format!("verify {plant} --supervisor {file}"), 0)["controllable"], true);
        }
        shop.json(&line, 0);
        assert_eq!(files.map(|file| shop.read(file)), first);
        assert!(first[0].contains("Secret: "), "the annotation states the problem");
    }
}

#[test]
fn without_an_answer_nothing_is_written() {
    let shop = Workshop::new();
    shop.write("out/kept.fsm", "as it was");
    for (problem, status, message) in [
        ("cases/no-supervisor.fsm", 1, ""),
        ("cases/split-estimate.fsm --method relabel", 3, "--method subobserver"),
        ("cases/lost-cover.fsm --method worklist", 3, "leaks the secret"),
        ("cases/never-settles.fsm --method naive --max-rounds 5", 3, "not settled by round 5"),
        ("cases/two-rounds.fsm --max-estimates 2", 3, "after 2 estimates"),
        ("cases/two-rounds.fsm --timeout 0", 3, "time limit"),
        ("cases/two-rounds.fsm --max-memory 1KB", 3, "limit on memory"),
    ] {
        shop.fails(
            &format!("synth samples/{problem} -o out/kept.fsm -o out/new.dot --control-map out/map.csv"),
            status,
            message,
        );
        assert_eq!(
            (shop.list("out"), shop.read("out/kept.fsm")),
            (vec!["kept.fsm".into()], "as it was".into())
        );
    }
    assert_eq!(shop.json("synth samples/cases/no-supervisor.fsm", 1)["exists"], false);
}

#[test]
fn the_guarantee_follows_the_setting() {
    let shop = Workshop::new();
    for (flags, guarantee) in [
        ("either.dot", "largest"),
        ("either.dot --supervisor-blind h", "maximal"),
        ("either.dot --supervisor-blind h --hidden h,a", "maximal"),
        ("lanes.dot --secret vault --supervisor-blind keep,swerve,gate1,gate2 --nonblocking", "maximal"),
        ("borrowed.dot --supervisor-blind u", "locally-maximal"),
    ] {
        assert_eq!(shop.json(&format!("synth samples/settings/{flags} -o s.xmd"), 0)["guarantee"], guarantee);
        shop.json(&format!("verify samples/settings/{flags} --supervisor s.xmd"), 0);
    }
}

#[test]
fn a_supervisor_that_must_stay_unknown_comes_with_a_warning() {
    let shop = Workshop::new();
    shop.fails("synth samples/cases/lost-cover.fsm --unaware -o s.fsm", 0, "knew this supervisor");
    shop.json("verify samples/cases/lost-cover.fsm --supervisor s.fsm --unaware", 0);
    shop.json("verify samples/cases/lost-cover.fsm --supervisor s.fsm", 1);
    assert!(!shop.screen("synth samples/patrol.dot --unaware").contains("warning"));
}

#[test]
fn the_control_map_names_the_states_of_the_written_supervisor() {
    let shop = Workshop::new();
    let report =
        shop.json("synth samples/cases/three-visits.fsm --minimize --short-names --control-map map.json", 0);
    let rows: Vec<Value> = serde_json::from_str(&shop.read("map.json")).unwrap();
    let highest =
        rows.iter().map(|row| row["state"].as_str().unwrap().parse::<u64>().unwrap()).max().unwrap();
    assert_eq!((rows.len(), json!(highest + 1)), (13, report["states"].clone()));
    let restrictive: Vec<_> = rows
        .iter()
        .filter(|row| row["disabled"] != json!([]))
        .map(|row| json!([row["plant"], row["estimate"], row["disabled"]]))
        .collect();
    assert_eq!(restrictive, [json!([["9"], ["7", "8", "9"], ["a"]])]);
}

#[test]
fn the_steps_are_the_paper_s() {
    let shop = Workshop::new();
    shop.json("synth samples/cases/two-rounds.fsm --steps steps --to fsm", 0);
    let names = ["01-plant", "02-observer", "03-pairs", "04-round-1", "05-round-2", "06-supervisor"];
    assert_eq!(shop.list("steps"), names.map(|name| format!("{name}.fsm")));
    assert!(
        shop.read("steps/04-round-1.fsm").contains("10/{10}\t1")
            && shop.read("steps/05-round-2.fsm").contains("6/{6}\t1")
    );

    shop.fails("synth samples/cases/never-settles.fsm --steps endless --to fsm", 0, "first 12 rounds");
    assert_eq!(shop.list("endless").len(), 16);
}

#[test]
fn a_format_may_not_quietly_take_the_supervisor_s_hold_on_an_event() {
    let shop = Workshop::new();
    for name in ["take lift", "EMPTY_TRACE"] {
        shop.write(
            "p.dot",
            shop.read("samples/patrol.dot").replace("label=lift", &format!("label=\"{name}\"")),
        );
        shop.fails("synth p.dot -o s.xmd -o s.fsm", 2, name);
        shop.fails("synth p.dot -o s.xml", 2, "convert the plant");
        assert_eq!(shop.list("."), ["p.dot", "samples"]);
    }
    shop.fails("synth samples/patrol.dot --no-event-list -o s.fsm", 0, "always disables lift");
}

#[test]
fn other_files_are_neither_overwritten_nor_passed_off() {
    let shop = Workshop::new();
    shop.fails("synth samples/patrol.dot --control-map samples/patrol.dot", 2, ".csv or .json");
    shop.json("synth samples/cases/two-rounds.fsm --steps steps --to fsm", 0);
    shop.fails(
        "synth samples/patrol.dot --steps steps --to fsm",
        0,
        "another run: 05-round-2.fsm, 06-supervisor.fsm",
    );
}

#[test]
fn an_unseen_controllable_event_is_not_called_uncontrollable() {
    let shop = Workshop::new();
    shop.write("p.dot", "digraph { s [shape=point]; s -> 0; 0 -> 1 [label=c]; 1 -> 2 [label=c] }");
    assert!(
        shop.screen("synth p.dot --secret 2 --supervisor-blind c --explain")
            .contains("c could follow before the supervisor noticed")
    );
}

#[test]
fn a_controller_with_many_like_states_is_minimized_before_its_estimates_are_computed() {
    let shop = Workshop::with_files("tests/commands/faults");
    let problem = "blind.dot --spec blind-spec.dot --secret-when P0.s1 --supervisor-blind b0,x2";
    let found = shop.json(&format!("synth {problem} --max-estimates 20000 -o s.fsm"), 0);
    assert_eq!(found["guarantee"], "largest");
    shop.json(&format!("verify {problem} --supervisor s.fsm"), 0);
}
