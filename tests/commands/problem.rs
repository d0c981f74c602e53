//! Stating a problem by flags and by file.

use serde_json::json;

use crate::workshop::Workshop;

#[test]
fn flags_override_the_file() {
    let shop = Workshop::new();
    let with_file = "verify samples/patrol.dot --problem samples/patrol.toml";
    assert_eq!(shop.json(with_file, 0)["opaque"], true);
    assert_eq!(
        shop.json(&format!("{with_file} --adversary-sees gate,lift,recall"), 1)["leak"]["observation"],
        json!(["gate", "lift"])
    );

    shop.write("late.toml", "notion = 'k-step'\nk = 2\n");
    let errand = "verify samples/notions/errand.dot --problem late.toml";
    assert_eq!(shop.json(errand, 1)["leak"]["steps_ago"], 2);
    shop.json(&format!("{errand} --k 1"), 0);
    shop.json(&format!("{errand} --notion current-state"), 0);
}

#[test]
fn the_file_states_pairs_languages_and_several_secrets() {
    let shop = Workshop::new();
    let file = "initial = ['home', 'hotel']\n[[secrets]]\nsecret = 'clinic'\n[[secrets]]\nsecret-pairs = [['home', 'home,east,west']]\n";
    shop.write("pairs.toml", format!("\u{feff}{file}"));
    assert_eq!(
        shop.json("verify samples/notions/errand.dot --problem pairs.toml", 1)["leak"]["pairs"],
        json!([["home", "home"], ["home", "east"], ["home", "west"]])
    );

    shop.write("samples/notions/ill.toml", "secret-language = 'ever-ill.dot'\n");
    let leak = &shop.json("verify samples/notions/errand.dot --problem samples/notions/ill.toml", 1)["leak"];
    assert_eq!(leak["run"], json!(["ill", "bus", "walk", "taxi"]));
}

#[test]
fn each_adversary_gets_a_verdict() {
    let report = Workshop::new()
        .json("verify samples/settings/rain.dot --problem samples/settings/two-adversaries.toml", 1);
    let verdicts: Vec<_> = report["adversaries"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| json!([one["name"], one["opaque"]]))
        .collect();
    assert_eq!(verdicts, [json!(["Alice", true]), json!(["Bob", false])]);
}

#[test]
fn secrets_are_joined_or_kept_apart() {
    let shop = Workshop::new();
    shop.json("verify samples/notions/errand.dot --secret clinic --also-secret market", 0);
    shop.json("verify samples/notions/errand.dot --secret clinic --secret market", 1);
    shop.json("verify samples/notions/errand.dot --secret clinic --public park", 1);
}

#[test]
fn a_bad_file_is_refused_with_its_place() {
    let shop = Workshop::new();
    for (text, message) in [
        ("secret = ['vault']\nhiden = ['north']\n", "line 2"),
        ("[[adversaries]]\nsecrit = ['vault']\n", "unknown field `secrit`"),
        ("[[adversaries]]\nnonblocking = true\n", "belong at the top"),
        ("[[secrets]]\nsecret = 'vault'\nhidden = []\n", "belong before it"),
        ("[[secrets]]\nk = 1\n", "does not say what is secret"),
        ("secret-pairs = [['post']]\n", "[start, end]"),
        ("hidden = []\nadversary-sees = []\n", "not both"),
        ("secret = ['valut']\n", "did you mean `vault`"),
    ] {
        shop.write("bad.toml", text);
        shop.fails("verify samples/patrol.dot --problem bad.toml", 2, message);
    }
}

#[test]
fn terms_that_make_no_sense_together_are_refused() {
    let shop = Workshop::new();
    for (flags, message) in [
        ("--k 2", "--k goes only with"),
        ("--notion k-step", "add --k"),
        ("--notion language", "--secret-language"),
        ("--notion initial-final --secret vault", "not given in the way of its notion"),
        ("--nonblocking", "name the secret states with --secret"),
        ("--secret vault --public vault", "both secret and public"),
        ("--notion infinite-step --method naive", "does not cover weak infinite-step"),
        ("--method relabel --unaware", "covers only one adversary"),
    ] {
        shop.fails(&format!("synth samples/patrol.dot {flags}"), 2, message);
    }
}

#[test]
fn nothing_is_opaque_for_a_doubtful_reason_in_silence() {
    let shop = Workshop::new();
    shop.write("startless.dot", "digraph { a -> b [label=x]; b [shape=doublecircle] }");
    shop.fails("verify startless.dot", 2, "--initial");
    shop.fails("equal startless.dot startless.dot", 2, "--initial");
    shop.json("verify startless.dot --initial a", 1);

    shop.write("unmarked.fsm", "1\n\na\t0\t0\n");
    shop.fails("verify unmarked.fsm", 0, "nothing is secret");
    shop.write("veip.fsm", "2\t1\n\na\t1\t1\nx\tb\tc\to\n\nb\t0\t0\n");
    shop.fails("verify veip.fsm", 1, "--secret-unmarked");
    assert_eq!(shop.json("verify veip.fsm --secret-unmarked", 1)["leak"]["estimate"], json!(["b"]));
    shop.fails("verify samples/patrol.dot --spec samples/control/tray.fsm", 1, "events that the plant lacks");
}

#[test]
fn a_table_can_undo_a_default() {
    let shop = Workshop::new();
    shop.run("synth samples/cases/lost-cover.fsm --unaware -o s.fsm");
    shop.write("p.toml", "unaware = true\n[[adversaries]]\n[[adversaries]]\nunaware = false\n");
    let report = shop.json("verify samples/cases/lost-cover.fsm --supervisor s.fsm --problem p.toml", 1);
    assert_eq!([&report["adversaries"][0]["opaque"], &report["adversaries"][1]["opaque"]], [true, false]);
}

#[test]
fn a_stated_secret_never_vanishes() {
    let shop = Workshop::new();
    shop.write("pairs.toml", "secret-pairs = [['post', 'vault']]\n");
    shop.fails(
        "verify samples/patrol.dot --problem pairs.toml --notion initial-state",
        2,
        "in the way of its notion",
    );
    shop.write(
        "shadowed.toml",
        "secret = 'vault'\n[[adversaries]]\n[[adversaries.secrets]]\nsecret = 'hall'\n",
    );
    shop.fails("verify samples/patrol.dot --problem shadowed.toml", 2, "kept from nobody");
    shop.fails("verify samples/patrol.dot --notion initial-state", 0, "no run starts in vault");
}

#[test]
fn a_specification_that_cannot_do_its_job_is_pointed_out() {
    let shop = Workshop::new();
    shop.write("ban.fsm", "1\n\n0\t0\t0\n\nEVENTS\nLift\tc\to\n");
    let line = "verify samples/patrol.dot --secret '' --spec ban.fsm";
    shop.fails(line, 0, "is `Lift` meant for `lift`?");
    shop.fails(&format!("{line} --nonblocking"), 1, "ban has no marked state");
}

#[test]
fn further_secrets_come_last_and_none_is_dropped() {
    let shop = Workshop::new();
    shop.write("p.toml", "also-secret = 'park'\n[[secrets]]\nsecret = 'market'\nalso-secret = 'pharmacy'\n");
    let report = shop.run("verify samples/notions/errand.dot --problem p.toml").stdout;
    assert!(report.starts_with("Secret: market. Secret: pharmacy. Secret: park."), "{report}");
}
