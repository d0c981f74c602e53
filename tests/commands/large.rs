//! Networks that are too large to multiply out.

use serde_json::{Value, json};

use crate::workshop::Workshop;

const COUNTING: &str = "samples/mint.dot --secret-when 'not Tray12.empty' --adversary-sees deliver,ship";
const ALARMS: &str = "samples/mint.dot --secret-when 'Press*.guarded'";
const HOUSE: &str = "--problem samples/house/problem.toml";

/// Lamps that are switched on their own, in the folder `lamps`.
fn with_lamps(count: usize) -> Workshop {
    let shop = Workshop::new();
    for lamp in 0..count {
        let text = format!("2\n\noff\t1\t1\non{lamp}\ton\tc\to\n\non\t0\t1\noff{lamp}\toff\tuc\to\n");
        shop.write(&format!("lamps/L{lamp}.fsm"), text);
    }
    shop
}

#[test]
fn counts_are_exact_beyond_64_bits() {
    let summary =
        with_lamps(102).run("synth lamps --secret '' --forbid-when 'L0.on and L1.on' --json").stdout;
    assert!(summary.contains(&format!("\"states\":{},", 3u128 << 100)), "{summary}");
    assert!(summary.contains(&format!("\"disablements\":{},", 2u128 << 100)), "{summary}");
    assert!(summary.contains(r#""when":"L1.on""#), "{summary}");
}

#[test]
fn guards_are_checked_without_listing_the_estimates_of_an_adversary_that_sees_all() {
    let shop = with_lamps(60);
    let problem = "lamps --secret-when 'L0.on and L59.on' --nonblocking --max-estimates 100";
    shop.json(&format!("synth {problem} --guards g.json"), 0);
    shop.json(&format!("verify {problem} --supervisor g.json"), 0);
    let other = shop.json("verify lamps --secret-when 'L0.on and L1.on' --supervisor g.json", 1);
    assert_eq!(other["leak"]["observation"].as_array().unwrap().len(), 2);
}

#[test]
fn a_huge_estimate_is_abridged_and_says_so() {
    let leak = &Workshop::new().json(&format!("verify {COUNTING}"), 1)["leak"];
    assert_eq!(leak["observation"], json!(vec!["deliver"; 35]));
    // One of 36 places is free, and a press that is not has three states.
    assert_eq!(leak["estimate_size"], 12 * 3u32.pow(11) + 12 * 3u32.pow(12));
    assert_eq!(leak["estimate"].as_array().unwrap().len(), 10);
    assert_eq!(leak["components"]["Tray12"], json!(["one", "two"]));
}

#[test]
fn guards_and_modules_control_a_run() {
    let shop = Workshop::new();
    shop.write("events", "deliver\ngild1\nput1\n");
    shop.json(&format!("synth {ALARMS} --modular --out-dir modules"), 0);
    assert_eq!(shop.list("modules").len(), 12);
    shop.json("synth samples/mint.dot --secret '' --forbid-when 'Press*.guarded' --guards g.json", 0);
    for supervisor in ["--supervisor modules", "--supervisor g.json", ""] {
        let replies = shop.run(&format!("run {ALARMS} {supervisor} --json < events")).stdout;
        let reply = |line| {
            serde_json::from_str::<Value>(line)
                .map(|reply| json!([reply["status"], reply["disabled"]]))
                .unwrap()
        };
        let expected = json!([["start", []], ["taken", ["gild1"]], ["disabled", ["gild1"]], ["taken", []]]);
        assert_eq!(replies.lines().map(reply).collect::<Value>(), expected, "{supervisor}");
    }
}

#[test]
fn a_small_supervisor_of_a_huge_plant_is_written_as_an_automaton() {
    let shop = Workshop::new();
    shop.write(
        "one.dot",
        "digraph { 0 [initial=true, marked=true]; 0 -> 1 [label=deliver]; 1 -> 0 [label=ship] }",
    );
    let problem = format!("{ALARMS} --spec one.dot --nonblocking");
    // One coin is in one of twelve presses or trays, or there is none.
    assert_eq!(shop.json(&format!("synth {problem} -o s.fsm"), 0)["states"], 25);
    shop.json(&format!("verify {problem} --supervisor s.fsm"), 0);
}

#[test]
fn what_cannot_be_done_is_refused_by_name_and_leaves_no_file() {
    let shop = Workshop::new();
    shop.write("few.dot", "digraph { 0 [initial=true]; 0 -> 1 -> 2 -> 3 -> 4 [label=deliver] }");
    for (line, status, message) in [
        (
            format!("synth {COUNTING} -o out.xmd --guards out.json"),
            3,
            "--guards FILE.json writes it as conditions",
        ),
        (format!("synth {COUNTING} --spec few.dot -o out.xmd"), 3, "--short-names numbers them"),
        (format!("synth {COUNTING} --guards out.json --max-estimates 5"), 3, "limit on estimates"),
        (format!("synth {COUNTING} --guards out.json --max-memory 1MB"), 3, "limit on memory"),
        (format!("synth {COUNTING} --guards out.json --timeout 0"), 3, "time limit"),
        (
            format!("synth {COUNTING} --guards out.json --unaware"),
            2,
            "--guards does not cover synthesis against",
        ),
        (format!("synth {COUNTING} --guards out.txt"), 2, "end out.txt in .json"),
        (
            format!("synth {ALARMS} --modular --out-dir out --notion k-step --k 1"),
            2,
            "other than current-state",
        ),
        (format!("synth {HOUSE} --engine symbolic --explain"), 2, "does not cover --explain"),
        (
            format!("synth {HOUSE} --engine explicit --guards out.json"),
            2,
            "explicit engine does not cover --guards",
        ),
        (
            format!("verify {HOUSE} --engine symbolic --notion infinite-step"),
            2,
            "does not cover weak infinite-step",
        ),
        (format!("synth {HOUSE} --guards out.json --method naive"), 2, "only the default --method"),
        (format!("verify {ALARMS} -o out.svg"), 3, "too many to draw the leak on"),
        (format!("verify {ALARMS} --public-when Tray1.one"), 2, "both secret and public"),
    ] {
        shop.fails(&line, status, message);
    }
    assert_eq!(shop.list("."), ["few.dot", "samples"]);
}

#[test]
fn a_secret_that_no_run_has_is_warned_of() {
    let shop = Workshop::new();
    for command in ["verify", "synth", "synth --modular", "run"] {
        let line = format!("{command} samples/mint.dot --secret-when 'Press1.gold and Press1.idle' --strict");
        shop.fails(&line, 2, "no secret state can be reached");
    }
    let summary = shop.json("synth samples/mint.dot --secret-when 'Press1.gold and Press1.idle'", 0);
    assert_eq!(json!([summary["states"], summary["estimates"]]), json!([12u64.pow(12), null]));
}

#[test]
fn leftovers_in_the_folder_of_modules_are_warned_of() {
    let shop = Workshop::new();
    shop.write("modules/old.fsm", "1\n\n0\t0\t0\n");
    shop.fails(&format!("synth {ALARMS} --modular --out-dir modules --strict"), 2, "would take too: old.fsm");
    assert_eq!(shop.list("modules"), ["old.fsm"]);
}

#[test]
fn damaged_guards_are_refused_with_their_place_or_entry() {
    let shop = Workshop::new();
    shop.json(&format!("synth {HOUSE} --guards g.json"), 0);
    let text = shop.read("g.json");
    for (from, to, message) in [
        ("\"version\": 1", "\"version\": 3", "has version 3 of the format"),
        ("subobserver-guards", "other", "is no supervisor"),
        ("\"about\"", "\"abuot\"", "bad.json:4:"),
        ("\n]\n}", "", "EOF while parsing"),
        ("\"name\":\"Alarm\"", "\"name\":\"Bell\"", "exactly one component called `Bell`"),
        ("\"armed\"]", "\"on\"]", "Alarm has no state `on`"),
        (",\"armed\"]", "]", "a state `armed` that the guards do not know"),
        ("\"events\": [\"arm\"", "\"events\": [\"ram\"", "the plant has no event `ram`"),
        ("{\"lights\":0}}", "{\"lights\":7}}", "leads from state 0 to 7"),
        ("\"condition\":6", "\"condition\":7", "has condition 7"),
        ("\"condition\":6", "\"condition\":0", "do not allow the plant's initial state"),
        ("[0,[5,0]]", "[9,[5,0]]", "tests variable 9"),
        ("[0,[5,0]]", "[0,[6,0]]", "only to earlier ones"),
        ("[0,[5,0]]", "[0,[5]]", "a case for each of the 2 states"),
    ] {
        assert!(text.contains(from), "{from} is not in {text}");
        shop.write("bad.json", text.replace(from, to));
        shop.fails(&format!("verify {HOUSE} --supervisor bad.json"), 2, message);
    }
}

#[test]
fn an_estimate_is_listed_whole_if_the_product_can_be_built() {
    let shop = with_lamps(17);
    let problem = "lamps --secret-when L0.on --adversary-sees on0,off0";
    let leak = &shop.json(&format!("verify {problem}"), 1)["leak"];
    assert_eq!(leak["estimate"].as_array().unwrap().len(), 1 << 16);
}

#[test]
fn a_specification_is_determinized_only_as_far_as_the_plant_goes() {
    let shop = with_lamps(12);
    // It remembers the last 25 events, in 2^25 sets of states. The lamp only ever alternates.
    let chain: String =
        (1..25).map(|at| format!("{at} -> {0} [label=on0]; {at} -> {0} [label=off0]; ", at + 1)).collect();
    let start = "0 [initial=true]; 0 -> 0 [label=on0]; 0 -> 0 [label=off0]; 0 -> 1 [label=on0]";
    shop.write("memory.dot", format!("digraph {{ {start}; {chain} }}"));
    assert_eq!(
        shop.json("verify lamps --secret '' --forbid-when L0.on --spec memory.dot", 1)["within_spec"],
        true
    );
}

#[test]
fn there_is_a_module_even_if_nothing_is_required() {
    let shop = Workshop::new();
    shop.json("synth samples/patrol.dot --secret '' --modular --out-dir modules", 0);
    shop.json("verify samples/patrol.dot --secret '' --supervisor modules", 0);
}

/// Its one run is as long as its product is large, which is the worst case for diagrams.
#[test]
fn counters_go_to_the_explicit_engine() {
    let shop = Workshop::new();
    for period in [29, 31, 211] {
        let edges: String =
            (0..period).map(|at| format!("{at} -> {} [label=tick];", (at + 1) % period)).collect();
        shop.write(&format!("counters/c{period}.dot"), format!("digraph {{ 0 [initial=true]; {edges} }}"));
    }
    let summary = |engine| {
        shop.json(
            &format!("synth counters --secret-when 'c29.28 and c31.30 and c211.210' --engine {engine}"),
            0,
        )
    };
    assert_eq!(summary("auto"), summary("explicit"));
    assert_eq!(summary("auto")["states"], 29 * 31 * 211 - 1);
}

#[test]
fn few_hidden_events_give_exact_counts_and_guards_that_can_be_judged_and_followed() {
    let (shop, problem) = (Workshop::new(), "samples/mint.dot --secret-when Press6.guarded");
    let found = shop.json(&format!("synth {problem} --hidden gild6,put6,take7 --guards g.json"), 0);
    assert_eq!((&found["route"], &found["estimates"]), (&"whole".into(), &3_715_041_853_440_u64.into()));
    shop.json(&format!("verify {problem} --hidden gild6,put6,take7 --supervisor g.json"), 0);
    // The boxes prove nothing against an adversary that sees more, so its estimates are searched.
    let sharper = format!("verify {problem} --hidden gild6,take7 --supervisor g.json --max-estimates 300");
    assert_ne!(shop.run(&sharper).status, 0);
    shop.write("events", "deliver\nput1\n");
    for source in ["--supervisor g.json", "--nonblocking"] {
        let run = shop.run(&format!("run {problem} --hidden gild6,put6,take7 {source} --json < events"));
        assert_eq!(run.stdout.matches("\"taken\"").count(), 2, "{}", run.stderr);
    }
}
