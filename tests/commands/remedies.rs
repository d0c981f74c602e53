//! `repair`, `edit`, and the commands that take an editor.

use serde_json::{Value, json};

use crate::workshop::Workshop;

const FLOOR: &str = "samples/remedies/floor.dot";
const PHARMACY: &str = "samples/remedies/pharmacy.dot";

fn plant(edges: &str) -> String {
    format!("digraph {{ start [shape=point]; start -> 0; {edges} }}")
}

fn editor(states: &str) -> String {
    format!(r#"{{"format": "subobserver-editor", "version": 1, "states": [{states}]}}"#)
}

fn hidden_by_each(answer: &Value) -> Vec<&Value> {
    answer["repairs"].as_array().unwrap().iter().map(|repair| &repair["hide"]).collect()
}

#[test]
fn no_supervisor_points_to_the_remedies() {
    let shop = Workshop::new();
    assert!(shop.run(&format!("synth {FLOOR}")).stdout.contains("`subobs repair`"));
    shop.fails(&format!("run {FLOOR}"), 1, "`subobs repair`");
}

#[test]
fn a_mask_is_hidden_whole_and_may_have_a_cost_of_its_own() {
    let shop = Workshop::new();
    let line = format!("repair {FLOOR} --sees-as step=north,south --may-hide step,east --cost east=3");
    let answer = shop.json(&line, 0);
    assert_eq!((&answer["cost"], hidden_by_each(&answer)), (&json!(2), vec![&json!(["south", "north"])]));
    assert_eq!(hidden_by_each(&shop.json(&format!("{line} --cost step=4"), 0)), [&json!(["east"])]);
    shop.fails(&format!("repair {FLOOR} --sees-as step=north,south --may-hide north"), 2, "only together");
}

#[test]
fn an_event_is_hidden_from_every_adversary() {
    let shop = Workshop::new();
    shop.write("p.dot", plant("0 -> 1 [label=a]; 0 -> 2 [label=b]"));
    shop.write(
        "p.toml",
        "plant = 'p.dot'\n[[adversaries]]\nsecret = 1\n[[adversaries]]\nsecret = 2\nhidden = 'a'",
    );
    assert_eq!(hidden_by_each(&shop.json("repair --problem p.toml", 0)), [&json!(["a", "b"])]);
}

#[test]
fn each_repair_tells_what_its_supervisor_keeps() {
    let shop = Workshop::new();
    let answer =
        shop.json(&format!("repair {PHARMACY} --may-hide '' --may-control ask,page,sign --cost ask=2"), 0);
    let repairs = answer["repairs"].as_array().unwrap();
    for (repair, events) in repairs.iter().zip(["ask", "page,sign"]) {
        assert_eq!(
            repair["kept"],
            shop.json(&format!("synth {PHARMACY} --controllable {events}"), 0)["kept"]
        );
    }
    let has_secret: Vec<_> = repairs.iter().map(|repair| &repair["kept"]["secret_reachable"]).collect();
    assert_eq!(has_secret, [false, true]);
}

#[test]
fn several_supervisors_stay_several() {
    let shop = Workshop::with_files("tests/stored/supervisors");
    assert_eq!(shop.json("repair --problem problem.toml --may-control ''", 0)["cost"], 0);
    // `a` must be disabled after `u` and allowed after `v`, which this supervisor cannot tell apart.
    let edges = r#"0 -> 1 [label=u]; 0 -> 2 [label=v]; 1 -> 3 [label=a]; 2 -> 4 [label=a]; 1 -> 4 [label=b]"#;
    shop.write("p.dot", plant(&format!("{edges}; 4 [shape=doublecircle]")));
    shop.write("p.toml", "[[supervisors]]\nname = 'One'\nsees = ['a', 'b']\ncontrols = ['a']");
    let line = "repair p.dot --secret '' --nonblocking --may-control '' --uncontrollable u,v,b";
    shop.json(line, 0);
    assert_ne!(shop.run(&format!("{line} --problem p.toml")).status, 0);
    shop.fails("repair --problem problem.toml --may-control escort", 2, "which of the [[supervisors]]");
}

#[test]
fn both_engines_repair_a_network_alike() {
    let shop = Workshop::new();
    for flags in ["", "--may-control '*' --may-hide '' --uncontrollable '*'"] {
        let [explicit, symbolic] = ["explicit", "symbolic"].map(|engine| {
            shop.json(&format!("repair --problem samples/house/problem.toml {flags} --engine {engine}"), 0)
        });
        assert!(explicit == symbolic && explicit["cost"] != 0, "{explicit} {symbolic}");
    }
}

#[test]
fn a_repair_says_what_hiding_cannot_do() {
    let shop = Workshop::new();
    let none = shop.json(&format!("repair {PHARMACY} --may-hide page"), 1);
    assert_eq!(none, json!({ "exists": false, "cost": null, "proven": true, "repairs": [] }));
    shop.fails(&format!("repair {FLOOR} --forbid-when floor.cafe"), 0, "no hiding will change");
    shop.json(&format!("repair {FLOOR} --forbid-when floor.cafe --may-control ''"), 1);
    assert_eq!(shop.json(&format!("repair {FLOOR} --hidden west"), 0)["cost"], 0);
}

#[test]
fn a_repair_warns_if_a_specification_may_be_stricter() {
    let shop = Workshop::new();
    shop.write("spec.dot", plant("0 -> 0 [label=a]"));
    shop.write(
        "p.dot",
        plant("0 -> 1 [label=a, controllable=false]; 0 -> 2 [label=b, observable=false]; 2 -> 3 [label=a]"),
    );
    let line = "repair p.dot --secret 1 --spec spec.dot --may-hide '' --may-control ''";
    shop.fails(line, 0, "a repair may fail");
    shop.json(&format!("{line} --private-events none"), 1);
}

#[test]
fn wrong_terms_are_refused() {
    let shop = Workshop::new();
    for (line, message) in [
        ("repair --cost east=0", "at least 1"),
        ("repair --cost east", "as in door=5"),
        ("repair --cost up=2", "no event `up`"),
        ("repair --may-control clinic", "that is a state"),
        ("edit --may-erase east --hidden east", "`east` is hidden"),
        ("edit --may-insert east --sees-as step=east,west", "`east` is seen as `step`"),
        ("edit --may-replace east=", "needs both"),
        ("edit --notion initial-state", "only current-state"),
        ("edit --engine symbolic", "does not cover"),
        ("edit --spec samples/remedies/floor.dot --strict", "an editor disables nothing"),
        ("edit -o e.fsm", "e.fsm is neither"),
        ("verify --max-insertions 1", "--editor"),
        ("verify --editor e.json --supervisor s.fsm", "not both"),
        ("run --editor -", "must be a file"),
    ] {
        shop.fails(&format!("{line} {FLOOR}"), 2, message);
    }
}

#[test]
fn limits_hold_and_nothing_is_written() {
    let shop = Workshop::new();
    shop.fails(&format!("edit {FLOOR} --max-estimates 2 -o e.json"), 3, "limit on estimates");
    shop.fails(&format!("repair {FLOOR} --max-estimates 2"), 3, "limit on estimates");
    shop.json(&format!("edit {FLOOR} --max-insertions 1 -o e.json"), 1);
    shop.fails(&format!("edit {FLOOR} -o e.json -o missing/e.svg"), 2, "missing");
    assert_eq!(shop.list("."), ["samples"]);
}

/// The secret `a` can be shown only as `b`. The true `b` must be shown as `c`, since a secret `d` may follow it.
#[test]
fn an_editor_that_is_safe_only_while_unknown() {
    let shop = Workshop::new();
    shop.write(
        "p.dot",
        plant("0 -> 1 [label=a]; 0 -> 2 [label=b]; 0 -> 3 [label=c]; 2 -> 4 [label=d]; 3 -> 5 [label=e]"),
    );
    let line = "edit p.dot --secret 1,4 --may-insert '' --may-replace a=b --may-replace b=c --may-replace d=e -o e.json";
    shop.fails(line, 3, "not proven that there is none");
    assert_eq!(shop.list("."), ["p.dot", "samples"]);
    assert_eq!(shop.json(&format!("{line} --unaware"), 0)["publicly_safe"], false);

    assert_eq!(shop.json("verify p.dot --secret 1,4 --editor e.json --unaware", 0)["leak"], Value::Null);
    let verdict = shop.json("verify p.dot --secret 1,4 --editor e.json -o leak.dot", 1);
    assert_eq!((&verdict["opaque"], &verdict["privately_safe"]), (&json!(false), &json!(true)));
    let leak = ["observation", "run", "estimate"].map(|key| &verdict["leak"][key]);
    assert_eq!(leak, [&json!(["b"]), &json!(["a"]), &json!(["1"])]);
    assert!(shop.read("leak.dot").contains("Seen: b."));
}

#[test]
fn winning_by_silence_gets_a_warning() {
    let shop = Workshop::new();
    shop.write("p.dot", plant("0 -> 1 [label=a]; 1 -> 2 [label=b]; 2 -> 2 [label=c]"));
    shop.fails("edit p.dot --secret 2 --may-erase b,c -o e.json", 0, "after a it shows nothing more");
    shop.fails("verify p.dot --secret 2 --editor e.json", 0, "wins by silence");
    shop.fails(&format!("edit {FLOOR} --may-erase '*'"), 0, "could win by silence");
    shop.json(&format!("edit {PHARMACY} --may-erase page,sign --strict"), 0);
}

#[test]
fn a_secret_that_is_out_at_once_has_no_editor() {
    let answer = Workshop::new().json(&format!("edit {FLOOR} --secret lobby --may-erase '*'"), 1);
    assert!(answer["reason"].as_str().unwrap().contains("Before it is shown anything"));
}

#[test]
fn a_stream_is_edited_through_masks_and_hidden_events() {
    let shop = Workshop::new();
    let problem = format!("{PHARMACY} --sees-as noise=page,sign");
    shop.json(&format!("edit {problem} --may-erase noise -o e.json"), 0);
    shop.write("events", "enter\nask\n\n page \nenter\nnoise\nfly\npay\n");
    let outcome = shop.run(&format!("run {problem} --editor e.json --json < events"));
    let replies = outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let replies: Value = replies.map(|reply| json!([reply["status"], reply["emit"]])).collect();
    let expected = json!([
        ["start", []],
        ["taken", ["enter"]],
        ["unseen", []],
        ["taken", []],
        ["impossible", []],
        ["taken", []],
        ["unknown", []],
        ["taken", ["pay"]]
    ]);
    assert_eq!(replies, expected);
}

#[test]
fn odd_names_survive_the_file_and_the_output_is_repeatable() {
    let shop = Workshop::new();
    shop.write("p.dot", plant(r#"0 -> 1 [label="a / \"b\""]; 1 -> 0 [label="é x"]; 0 -> 2 [label="é x"]; 2 -> 3 [label="a / \"b\""]"#));
    let line = "edit p.dot --dot-split none --secret 1 --may-erase '*' -o -";
    let written = shop.run(line).stdout;
    assert_eq!(written, shop.run(line).stdout);
    shop.write("e.json", &written);
    shop.json("verify p.dot --dot-split none --secret 1 --editor e.json", 0);
    assert!(written.contains(r#""emit":["a / \"b\""]"#), "{written}");
}

#[test]
fn a_stored_editor_of_version_1_still_opens() {
    let shop = Workshop::with_files("tests/stored/editor");
    shop.json("verify floor.dot --strict", 1);
    shop.json("verify floor.dot --strict --editor editor.json --near floor.near", 0);
}

#[test]
fn a_damaged_editor_is_refused() {
    let shop = Workshop::new();
    let reply = r#"{"emit": [], "next": 0}"#;
    for (text, message) in [
        (editor(""), "no state to start in"),
        (editor(&format!(r#"{{"east": {reply}, "east": {reply}}}"#)), "answers `east` twice"),
        (editor(&format!(r#"{{}}, {{"up": {reply}}}"#)), "e.json: state 1: the plant has no event `up`"),
        (editor(r#"{"east": {"emit": ["up"], "next": 0}}"#), "no event `up`"),
        (editor(r#"{"east": {"emit": [], "next": 1}}"#), "leads to state 1"),
        (editor(r#"{"east": {"emit": "east", "next": 0}}"#), "e.json:1:"),
        (editor(r#"{"east": {"next": 0}}"#), "missing field `emit`"),
        (editor(r#"{"east": {"emit": [], "next": 0, "if": 1}}"#), "unknown field `if`"),
        (editor("{}").replace("\"version\": 1", "\"version\": 2"), "has version 2"),
        (editor("{}").replace("\"version\": 1,", ""), "missing field `version`"),
        (editor("{}").replace("editor", "guards"), "is no editor"),
        (editor("{}").replace("]}", ""), "EOF"),
    ] {
        shop.write("e.json", text);
        shop.fails(&format!("verify {FLOOR} --editor e.json"), 2, message);
    }
}

#[test]
fn near_states_are_read_by_tabs_or_as_csv() {
    let shop = Workshop::new();
    let line = format!("edit {FLOOR} --near pairs");
    for text in [
        "clinic\tcafe,office\r\n\r\ncafe\tlobby\r\noffice\tlobby",
        "\u{feff}\"clinic\",\"cafe,office\"\ncafe, lobby\noffice,lobby\n",
    ] {
        shop.write("pairs", text);
        shop.json(&line, 0);
    }
    shop.write("pairs", "cafe\tclinic\noffice\tclinic\nlobby\tcafe,office\n");
    shop.json(&line, 1);
    for (text, message) in [
        ("clinic,cafe\n\ncafe,attic\n", "pairs:3:1"),
        ("true,reported\n", "no state `true`"),
        ("clinic,cafe,office\n", "expected a true and a reported state"),
        ("clinic\tcafe\ncafe,lobby\n", "expected a true and a reported state"),
        ("clinic,\n", "expected a true and a reported state"),
        ("\n", "no pair"),
    ] {
        shop.write("pairs", text);
        shop.fails(&line, 2, message);
    }
}

#[test]
fn a_large_network_is_repaired_without_judging_half_its_events_hidden() {
    let found = Workshop::new().json("repair samples/mint.dot --secret-when Press1.guarded", 0);
    assert_eq!((&found["cost"], &found["repairs"][0]["hide"][0]), (&1.into(), &"alarm1".into()));
}
