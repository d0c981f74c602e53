//! `[[supervisors]]`: files, answers and mistakes. `tests/opacity` holds the results against the definitions.

use serde_json::json;

use crate::workshop::Workshop;

const DOCKS: &str = "--problem samples/team/docks.toml";
const UNWATCHED: &str = "--problem samples/team/docks-unwatched.toml";

#[test]
fn what_is_written_passes_in_every_format() {
    let shop = Workshop::new();
    for (folder, flags) in
        ["", "--to fsm --reduce", "--to dot --minimize", "--to faudes --short-names", "--to wmod --reduce"]
            .iter()
            .enumerate()
    {
        let answer = shop.json(&format!("synth {DOCKS} --out-dir {folder} {flags}"), 0);
        assert_eq!(
            [&answer["guarantee"], &answer["route"], &answer["supervisors"][1]["name"]],
            ["largest", "decentralized", "Sam"]
        );
        let verdict = shop.json(&format!("verify {DOCKS} --supervisor {folder} --strict"), 0);
        assert_eq!(verdict["observable"], true, "{flags}");
    }
    assert_eq!(shop.list("0"), ["Nora.xmd", "Sam.xmd"]);
    shop.write("events", "south\n");
    assert!(
        shop.run(&format!("run {DOCKS} --supervisor 0 < events")).stdout.contains("south: disable tunnel")
    );
}

#[test]
fn a_conflict_has_its_runs() {
    let answer = Workshop::new().json(&format!("synth {UNWATCHED}"), 0);
    let conflict =
        json!({ "event": "tunnel", "run": ["south"], "look_alikes": { "Nora": ["post"], "Sam": ["post"] } });
    assert_eq!((&answer["guarantee"], &answer["conflict"]), (&json!("safe"), &conflict));
}

#[test]
fn a_supervisor_that_oversteps_its_site_is_named_in_the_verdict_and_on_the_page() {
    let shop = Workshop::new();
    shop.json(&format!("synth {DOCKS} --out-dir clerks"), 0);
    let verdict = shop.json(&format!("verify {UNWATCHED} --supervisor clerks -o page.html"), 1);
    assert_eq!((&verdict["opaque"], &verdict["conflict"]["supervisor"]), (&json!(true), &json!("Sam")));
    assert!(shop.read("page.html").contains("Not observable: supervisor Sam refuses tunnel"));

    shop.write("Sam.fsm", "1\n\n0 1 0\n\nEVENTS\ntunnel c o\nbridge c o\n");
    shop.write(
        "both.toml",
        shop.read("samples/team/docks.toml").replace("docks.dot", "samples/team/docks.dot").replacen(
            "[\"tunnel\"]",
            "\"*\"",
            1,
        ),
    );
    let verdict =
        shop.json("verify --problem both.toml --supervisor Sam.fsm --supervisor clerks/Nora.xmd", 1);
    assert_eq!([&verdict["refusal"]["supervisor"], &verdict["refusal"]["event"]], ["Sam", "bridge"]);
}

#[test]
fn none_is_said_only_if_a_central_supervisor_fails() {
    let shop = Workshop::new();
    // Only `a` after `u` may occur, and must.
    shop.write("plant.dot", "digraph { s [shape=point]; s -> 0; 0 -> 1 [label=u]; 0 -> 2 [label=v]; 1 -> 3 [label=a]; 2 -> 4 [label=a]; 2 [shape=doublecircle]; 3 [shape=doublecircle] }");
    let problem = |controls| {
        format!(
            "plant = 'plant.dot'\nsecret = ''\nnonblocking = true\n[[supervisors]]\nname = 'A'\nsees = []\ncontrols = {controls}"
        )
    };
    shop.write("blind.toml", problem("'a'"));
    shop.fails("synth --problem blind.toml --out-dir out", 3, "not proven that there is none");
    shop.write("idle.toml", problem("[]"));
    assert_eq!(shop.json("synth --problem idle.toml --out-dir out", 1)["exists"], false);
    assert_eq!(shop.list(""), ["blind.toml", "idle.toml", "plant.dot", "samples"]);
}

#[test]
fn mistakes_are_refused() {
    let shop = Workshop::new();
    let table =
        |name, controls| format!("[[supervisors]]\nname = '{name}'\nsees = '*'\ncontrols = '{controls}'\n");
    for (tables, cause) in [
        (table("A", "dor"), "supervisor `A`: `controls`: there is no event `dor`"),
        (table("A", "door, recall"), "names uncontrollable events: recall"),
        (table("../A", "door"), "fit for a file"),
        (table("A", "door") + &table("a", "lift"), "the name of another"),
        (table("A", "door").replace("sees = '*'", ""), "missing field `sees`"),
        (format!("supervisor-blind = 'north'\n{}", table("A", "door")), "is for one supervisor"),
        (
            format!("[[adversaries]]\n{}", table("A", "door").replace("[[", "[[adversaries.")),
            "belong to the whole problem",
        ),
    ] {
        shop.write("problem.toml", tables);
        shop.fails("synth samples/patrol.dot --problem problem.toml", 2, cause);
    }
    shop.json(&format!("synth {DOCKS} --out-dir clerks"), 0);
    shop.json("synth samples/team/docks.dot -o one.xmd --guards Sam.json", 0);
    for (line, cause) in [
        ("synth -o s.xmd", "--out-dir DIR writes a file for each"),
        ("synth --steps steps", "no one supervisor to give"),
        ("synth --explain", "is for one supervisor"),
        ("synth --engine symbolic", "does not cover"),
        ("run", "follow them with --supervisor"),
        ("verify --supervisor clerks/Nora.xmd", "no model is given for these [[supervisors]]: Sam"),
        ("verify --supervisor clerks --supervisor one.xmd", "named after none"),
        ("verify --supervisor clerks --supervisor clerks/Sam.xmd", "both named after"),
        ("verify --supervisor clerks/Nora.xmd --supervisor Sam.json", "holds guards"),
    ] {
        shop.fails(&format!("{line} {DOCKS}"), 2, cause);
    }
}
