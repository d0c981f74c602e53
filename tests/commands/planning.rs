//! What the planner does where the whole plant would not finish, and what it says of that.

use serde_json::{Value, json};

use crate::workshop::Workshop;

const MINT: &str = "samples/mint.dot";
const COUNTING: &str = "samples/mint.dot --secret-when 'not Tray12.empty' --adversary-sees deliver,ship";
const DOOR: &str = "hall --secret-when Door.open";

/// A door that can be pushed open unseen and then creaks, beside thirty lamps that nobody controls.
fn hall() -> Workshop {
    let shop = Workshop::new();
    shop.write("hall/Door.fsm", "2\n\nshut\t1\t1\npush\topen\tc\tuo\n\nopen\t0\t1\ncreak\topen\tuc\to\n");
    for lamp in 0..30 {
        let text = format!("2\n\noff\t1\t1\non{lamp}\ton\tuc\to\n\non\t0\t1\noff{lamp}\toff\tuc\to\n");
        shop.write(&format!("hall/Lamp{lamp}.fsm"), text);
    }
    shop
}

#[track_caller]
fn assert_has_every_key_of_a_plain_answer(shop: &Workshop, answer: &Value) {
    let plain = shop.json("synth samples/patrol.dot", 0);
    assert!(plain.as_object().unwrap().keys().all(|key| answer.get(key).is_some()), "{answer}");
}

#[test]
fn a_plant_that_is_fine_as_it_is_needs_no_estimates() {
    let (shop, problem) = (Workshop::new(), format!("{MINT} --secret-when Press1.gold"));
    let answer = shop.json(&format!("synth {problem}"), 0);
    assert_has_every_key_of_a_plain_answer(&shop, &answer);
    let found = ["route", "states", "disablements", "guarantee"].map(|key| answer[key].clone());
    assert_eq!(found, [json!("unneeded"), json!(null), json!(0), json!("largest")]);
    assert!(shop.run(&format!("synth {problem}")).stdout.contains("fine as it is"));

    assert_eq!(shop.json(&format!("synth {problem} -o s.fsm --guards g.json"), 0)["states"], 1);
    shop.json(&format!("verify {problem} --supervisor s.fsm"), 0);
    shop.json(&format!("verify {problem} --supervisor g.json"), 0);
}

#[test]
fn blocks_answer_unasked() {
    let (shop, problem) = (Workshop::new(), format!("{MINT} --secret-when Press1.guarded"));
    let answer = shop.json(&format!("synth {problem} --explain -o s.xmd --guards g.json"), 0);
    assert_has_every_key_of_a_plain_answer(&shop, &answer);
    assert_eq!(
        (&answer["route"], &answer["supervisors"][0]["components"]),
        (&json!("modules"), &json!(["Press1"]))
    );
    assert!(
        answer["first_disablements"][0]["reason"].as_str().unwrap().contains("Press1 is in guarded"),
        "{answer}"
    );
    shop.json(&format!("verify {problem}"), 1);
    shop.json(&format!("verify {problem} --supervisor s.xmd"), 0);
    shop.json(&format!("verify {problem} --supervisor g.json"), 0);
    assert_eq!(shop.json(&format!("synth {problem} --reduce -o r.xmd"), 0)["states"], 1);
    shop.json(&format!("verify {problem} --supervisor r.xmd"), 0);
    assert_has_every_key_of_a_plain_answer(&shop, &shop.json(&format!("synth {problem} --modular"), 0));
}

#[test]
fn components_without_bearing_are_named_and_left_free() {
    let shop = hall();
    let answer = shop.json(&format!("synth {DOOR} --nonblocking -o s.fsm"), 0);
    assert_eq!((&answer["route"], answer["set_aside"].as_array().unwrap().len()), (&json!("part"), 30));
    assert_eq!((&answer["states"], &answer["transitions"]), (&json!(1), &json!(60)));
    assert!(shop.run(&format!("synth {DOOR}")).stdout.contains("set aside: Lamp0, Lamp1"));
    shop.json(&format!("verify {DOOR} --nonblocking --supervisor s.fsm"), 0);
    for option in ["--explain", "--unaware", "--supervisor-blind creak", "--notion initial-state"] {
        shop.json(&format!("synth {DOOR} {option}"), 0);
    }

    shop.write("events", "on7\npush\n");
    let replies = shop.run(&format!("run {DOOR} < events")).stdout;
    assert!(
        replies.contains("on7: disable push;") && replies.contains("push: it is disabled here"),
        "{replies}"
    );
}

#[test]
fn a_supervisor_that_is_too_large_to_list_is_written_for_the_components_that_matter() {
    let (shop, problem) = (hall(), "hall --secret '' --forbid-when Door.open");
    assert_eq!(shop.json(&format!("synth {problem}"), 0)["states"], 1 << 30);
    assert_eq!(shop.json(&format!("synth {problem} -o s.fsm"), 0)["states"], 1);
    shop.json(&format!("verify {problem} --supervisor s.fsm"), 0);
}

#[test]
fn a_small_plant_with_countless_estimates_gets_the_shortcuts_too() {
    // The adversary must remember which of the last forty events were `a`.
    let steps: String = (1..40).map(|at| format!("{at} -> {} [label=\"a,b\"];", at + 1)).collect();
    let shop = Workshop::new();
    shop.write(
        "shift.dot",
        format!("digraph {{ s [shape=point]; s -> 0; 0 -> 0 [label=\"a,b\"]; 0 -> 1 [label=a]; {steps} }}"),
    );
    let route =
        |problem: &str| shop.json(&format!("synth {problem} --max-estimates 5000"), 0)["route"].clone();
    assert_eq!(route("shift.dot --secret 40"), "unneeded");
    assert_eq!(route("samples/patrol.dot shift.dot --secret-when patrol.vault"), "part");
}

#[test]
fn the_whole_is_counted_where_that_is_affordable_and_the_guards_stay_small() {
    let shop = hall();
    (13..30).for_each(|lamp| shop.remove(&format!("hall/Lamp{lamp}.fsm")));
    for lamp in 0..8 {
        shop.write(
            &format!("hall/Moth{lamp}.fsm"),
            format!("2\n\na\t1\t1\nfly{lamp}\tb\tuc\tuo\n\nb\t1\t0\n"),
        );
    }
    let answer = shop.json(&format!("synth {DOOR} --guards g.json"), 0);
    assert_eq!((&answer["route"], &answer["estimates"]), (&json!("whole"), &json!(1 << 13)));
    assert!(shop.read("g.json").lines().count() < 50);
    shop.json(&format!("verify {DOOR} --supervisor g.json"), 0);
}

#[test]
fn a_component_that_can_block_is_not_set_aside() {
    let shop = hall();
    shop.write("hall/Trap.fsm", "2\n\nset\t1\t1\nsnap\tsprung\tuc\to\n\nsprung\t0\t0\n");
    let reason = shop.json(&format!("synth {DOOR} --nonblocking"), 1)["reason"].to_string();
    assert!(reason.contains("Trap is in sprung"), "{reason}");
    shop.write("hall/Trap.fsm", shop.read("hall/Trap.fsm").replace("uc", "c"));
    let answer = shop.json(&format!("synth {DOOR} --nonblocking"), 0);
    let disabled = [0, 1].map(|case| &answer["first_disablements"][case]["event"]);
    assert_eq!(
        (disabled, answer["set_aside"].as_array().unwrap().len()),
        ([&json!("push"), &json!("snap")], 30)
    );
}

#[test]
fn what_needs_too_large_a_product_is_refused_by_name() {
    let shop = Workshop::new();
    for (command, option) in [
        ("synth --explain", "--explain"),
        ("synth --unaware", "--unaware"),
        ("synth --supervisor-blind put3", "--supervisor-blind"),
        ("synth --method naive", "--method"),
        ("synth --steps figures", "--steps"),
        ("run --unaware", "--unaware"),
        ("verify --notion infinite-step", "--notion"),
        ("verify --engine explicit", "--engine explicit"),
        ("verify --initial x", "--initial"),
        ("verify --public x", "--public-when takes a condition"),
        ("observer", "an observer"),
    ] {
        // A product that was begun would end in the limit on time.
        let outcome = shop.run(&format!("{command} {COUNTING} --timeout 20 --max-memory 100GB"));
        let is_refused =
            outcome.stderr.contains(option) && outcome.stderr.contains("which has 8916100448256 states");
        assert!(outcome.status == 3 && is_refused, "{command}: {}", outcome.stderr);
    }
    shop.fails(
        &format!("synth {MINT} --secret-when Press1.guarded --control-map m.csv"),
        3,
        "--control-map needs every estimate",
    );
    shop.fails(&format!("synth {COUNTING} --modular"), 3, "--modular cannot split");
}

#[test]
fn a_limit_names_its_stage() {
    let shop = Workshop::new();
    for (command, stage) in
        [("synth", "synthesizing"), ("verify", "verifying"), ("observer", "building the observer")]
    {
        shop.fails(&format!("{command} samples/patrol.dot --max-estimates 1"), 3, &format!("while {stage},"));
    }
}

#[test]
fn short_help_fits_a_screen_and_starts_with_the_problem() {
    let shop = Workshop::new();
    for command in ["verify", "synth", "observer", "run", "compose", "equal", "info", "convert", "draw"] {
        let help = shop.run(&format!("{command} -h")).stdout;
        assert!(help.lines().count() <= 45, "{help}");
        assert!(shop.run(&format!("{command} --help")).stdout.contains("--max-memory"));
        let first_flag = help.split_once("      --").unwrap().1;
        assert!(!help.contains("Problem:") || first_flag.starts_with("secret "), "{help}");
    }
}
