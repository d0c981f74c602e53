//! `--sees-as`: an adversary that sees several events as one.

use serde_json::json;

use crate::workshop::Workshop;

/// Whoever goes to the vault is scanned at its door, and a visitor at the lobby's.
const BANK: &str = "digraph {
    start [shape=point]; start -> street; vault [shape=doublecircle]
    street -> vault [label=scanV]; street -> lobby [label=scanL]
    vault -> inner [label=dial]; inner [shape=doublecircle]; lobby -> street [label=leave]
}";
const SCAN: &str = "bank.dot --sees-as scan=scanV,scanL";

fn bank() -> Workshop {
    let shop = Workshop::new();
    shop.write("bank.dot", BANK);
    shop
}

#[test]
fn every_command_shows_the_name_of_the_mask() {
    let shop = bank();
    assert_eq!(shop.json("verify bank.dot", 1)["leak"]["observation"], json!(["scanV"]));
    for engine in ["explicit", "symbolic"] {
        let leak = &shop.json(&format!("verify {SCAN} --engine {engine}"), 1)["leak"];
        assert_eq!(
            (&leak["observation"], &leak["run"]),
            (&json!(["scan", "dial"]), &json!(["scanV", "dial"]))
        );
        let first = &shop.json(&format!("synth {SCAN} --engine {engine}"), 0)["first_disablements"];
        assert_eq!((&first[0]["event"], &first[1]), (&json!("dial"), &json!(null)));

        shop.write("events", "scanV\n");
        let replies = shop.run(&format!("run {SCAN} --engine {engine} < events")).stdout;
        assert!(replies.ends_with("scanV: disable dial; estimate {vault,lobby}\n"), "{replies}");
    }
    let words = shop.run(&format!("synth {SCAN} --explain")).stdout;
    assert!(
        words.contains("Seen as scan: scanV, scanL.") && words.contains("having seen scan dial"),
        "{words}"
    );

    shop.json(&format!("observer {SCAN} -o observer.fsm"), 0);
    assert_eq!(shop.json("info observer.fsm --all", 0)["event_names"], json!(["scan", "dial", "leave"]));
    shop.json(&format!("verify {SCAN} -o leak.dot -o page.html"), 1);
    assert!(shop.read("leak.dot").contains("Seen: scan dial."));
    assert!(shop.read("page.html").contains(r#""masks":{"0":"scan","1":"scan"}"#));
    assert!(shop.run(&format!("draw {SCAN} --to dot")).stdout.contains("Seen as scan: scanV, scanL."));
}

#[test]
fn a_mask_may_be_a_pattern_be_repeated_or_stand_in_a_file() {
    let shop = bank();
    let expected = shop.json(&format!("verify {SCAN}"), 1);
    shop.write("top.toml", "sees-as = { scan = ['scanV', 'scanL'] }");
    shop.write("table.toml", "[[adversaries]]\nsees-as.scan = 'scan*'");
    for terms in [
        "--sees-as 'scan=scan*'",
        "--sees-as scan=scanV --sees-as scan=scanL",
        "--problem top.toml",
        "--problem table.toml",
    ] {
        assert_eq!(shop.json(&format!("verify bank.dot {terms}"), 1), expected, "{terms}");
    }
    shop.write("two.toml", "[[adversaries]]\nsees-as.scan = 'scan*'\n[[adversaries]]");
    let adversaries = &shop.json("verify bank.dot --problem two.toml", 1)["adversaries"];
    let seen = [0, 1].map(|at| &adversaries[at]["leak"]["observation"]);
    assert_eq!(seen, [&json!(["scan", "dial"]), &json!(["scanV"])]);
}

#[test]
fn a_name_stands_for_all_its_events_and_a_hidden_one_stays_hidden() {
    let shop = bank();
    let seen = |terms: &str| shop.json(&format!("verify {terms}"), 1)["leak"]["observation"].clone();
    assert_eq!(seen(&format!("{SCAN} --hidden scan,leave")), json!(["dial"]));
    assert_eq!(seen(&format!("{SCAN} --adversary-sees scan,dial")), json!(["scan", "dial"]));
    assert_eq!(seen(&format!("{SCAN} --hidden scanL")), json!(["scan"]));
    assert_eq!(seen("bank.dot --sees-as scanL=scanV,scanL --hidden scanL"), json!(["dial"]));

    shop.write("dark.dot", BANK.replace("label=scanL", "label=scanL, observable=false"));
    shop.fails("verify dark.dot --sees-as 'scan=scan*' --strict", 2, "not seen as `scan`: scanL");
    shop.fails(
        &format!("verify {SCAN} --adversary-sees dial --strict"),
        2,
        "not seen as `scan`: scanV, scanL",
    );
}

#[test]
fn a_mask_that_makes_no_sense_is_refused() {
    let shop = bank();
    for (mask, complaint) in [
        ("scan", "expected a name, `=` and events"),
        ("=scanV", "needs a name"),
        ("scan=", "no event is seen as `scan`"),
        ("scan=scanX", "--sees-as: there is no event `scanX`"),
        ("dial=scanV,scanL", "`dial` is another event"),
        ("a=scanV,scanL --sees-as b=scanL", "`scanL` cannot be seen both as `a` and as `b`"),
    ] {
        shop.fails(&format!("verify bank.dot --sees-as {mask}"), 2, complaint);
    }
}
