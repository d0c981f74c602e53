//! A verdict never reassures for a reason that the user did not mean, and advice helps.

use serde_json::json;

use crate::workshop::Workshop;

fn faults() -> Workshop {
    Workshop::with_files("tests/commands/faults")
}

/// `line` succeeds with a warning that has `words`, and so fails under `--strict`.
#[track_caller]
fn warns(shop: &Workshop, line: &str, words: &str) {
    shop.fails(line, 0, words);
    shop.fails(&format!("{line} --strict"), 2, words);
}

#[test]
fn a_secret_that_no_run_has_is_pointed_out_under_every_notion() {
    let shop = faults();
    for notion in ["current-state", "k-step --k 1", "strong-k-step --k 1", "strong-infinite-step"] {
        for command in ["verify", "synth", "observer", "run"] {
            warns(
                &shop,
                &format!("{command} unreachable.dot --notion {notion}"),
                "no secret state can be reached",
            );
        }
    }
    for (problem, words) in [
        ("unreachable.dot --notion infinite-step", "no secret state can be reached"),
        ("ab.dot --initial 1", "no secret state can be reached"),
        ("ab.dot --secret-when 'ab.1 and ab.2'", "no secret state can be reached"),
        ("unreachable.dot --secret '' --also-secret vault", "no secret state can be reached"),
        ("ab.dot --notion initial-state", "no run starts in 2"),
        ("unreachable.dot --secret-pair 0 vault", "no run goes from the start of a secret pair"),
        ("lang-plant.dot --secret-language lang.dot", "no run of the plant is in the secret language"),
        ("ab.dot --secret-language ab.dot --public-language ab.dot", "secret without being public"),
        ("no-marks.dot --problem unmarked-false.toml", "has no marked state"),
        ("no-marks.dot comp-a.dot", "--secret-when states a secret"),
    ] {
        warns(&shop, &format!("verify {problem}"), words);
    }
}

#[test]
fn only_an_empty_value_means_no_secret() {
    let shop = faults();
    shop.json("verify ab.dot --secret '' --strict", 0);
    shop.fails("verify ab.dot --secret ,", 2, "only '' means none");
    shop.fails("verify ab.dot --secret ' '", 2, "only '' means none");
    shop.fails("verify ab.dot --secret-pair 0 ''", 2, "needs both a start and an end");
    warns(&shop, "verify ab.dot --hidden b --also-secret ''", "is empty");
    for (file, status, words) in [
        ("# nothing yet", 1, "p.toml is empty"),
        ("secret = []", 0, "is empty"),
        ("secret-pairs = []", 0, "nothing is secret"),
        ("secret-when = []", 2, "at least one condition"),
        ("public-when = []", 2, "at least one condition"),
    ] {
        shop.write("p.toml", file);
        shop.fails("verify ab.dot --problem p.toml", status, words);
    }
    shop.write("p.toml", "secret = []\nforbid-when = 'ab.1'");
    shop.json("synth ab.dot --problem p.toml --strict", 0);
}

#[test]
fn the_marking_is_no_secret_where_it_may_mean_something_else() {
    let shop = faults();
    warns(&shop, "verify comp-a.dot comp-b.dot", "--secret-when");
    shop.json("verify comp-a.dot comp-b.dot --secret-when comp-a.vault --strict", 1);
    shop.write("clock.dot", "digraph { t [initial=true, marked=true]; t->t [label=tick] }");
    shop.json("verify comp-a.dot clock.dot --strict", 1);

    for command in [
        "convert -o x.xmd",
        "convert -o x.fsm",
        "convert --to dot --out-dir d",
        "convert -o w/x.xws --force",
        "compose clock.dot -o x.xmd",
    ] {
        warns(&shop, &format!("{command} veip-leaky.fsm"), "marked means non-secret");
    }
    shop.json("verify w/veip-leaky.xmd --secret-unmarked", 1);
}

#[test]
fn an_ambiguous_name_is_not_guessed_in_silence() {
    let shop = faults();
    shop.fails("verify coll-a.dot coll-b.dot --secret '(a,b,c)'", 2, "ambiguous");
    shop.json("verify coll-a.dot coll-b.dot --secret-when coll-a.a --strict", 1);
    shop.write("other/ab.dot", shop.read("ab.dot"));
    shop.fails("verify ab.dot other/ab.dot --secret-when ab.2", 2, "2 components are called `ab`");

    shop.write(
        "m.dot",
        "digraph { 0 [initial=true]; 0->1 [label=a]; 0->2 [label=a]; 1->\"1,2\" [label=b]; 2->0 [label=b] }",
    );
    warns(&shop, "verify m.dot --secret 1,2", "taken for the one state");
    shop.json("verify m.dot --secret 1 --secret 2 --strict", 1);
}

#[test]
fn a_term_that_plays_no_part_is_refused_or_pointed_out() {
    let shop = faults();
    shop.fails("verify samples/notions/errand.dot --problem k-ignored.toml", 2, "has a use for `k`");
    shop.fails("verify ab.dot --problem also.toml --also-secret 1", 0, "--also-secret replaces");
    shop.write("tables.toml", "[[secrets]]\nsecret = 'clinic'\nnotion = 'infinite-step'\n");
    shop.write("steps.toml", "[[secrets]]\nsecret = '2'\nnotion = 'k-step'\nk = 1\n");
    for (line, words) in [
        ("verify ab.dot --problem steps.toml --secret 1 --hidden a", "steps.toml, [[secrets]] 1"),
        (
            "verify samples/notions/errand.dot --problem tables.toml --notion current-state",
            "--notion replaces",
        ),
        ("verify samples/notions/errand.dot --problem tables.toml --secret market", "[[secrets]] 1"),
        ("verify ab.dot --hidden b --supervisor-blind a", "--supervisor-blind is ignored"),
        ("verify ab.dot --hidden b --unaware", "--unaware is ignored"),
        ("observer ab.dot --forbid-when ab.1", "--forbid-when is ignored"),
        ("observer ab.dot --unaware", "--unaware is ignored"),
        ("synth ab.dot --show-disabled -o s.fsm", "--show-disabled is ignored"),
        ("info samples/house/plant --all", "--all is ignored"),
        ("equal ab.dot ab.dot --model x", "--model is ignored"),
        ("equal ab.dot ab.dot --initial 1", "--initial is ignored"),
    ] {
        warns(&shop, line, words);
    }
}

#[test]
fn a_project_loses_models_only_by_force() {
    let shop = faults();
    shop.run("convert ab.dot eps.dot -o p/p.xws");
    shop.write("two.dot", "digraph ab { 0 -> 1 [label=a] } digraph cd { 0 -> 1 [label=c] }");
    for project in ["p/p.xws", "two.dot"] {
        let (before, line) = (shop.read(project), format!("convert {project} --model ab -o {project}"));
        shop.fails(&line, 2, "add --force");
        assert_eq!(shop.read(project), before);
        assert_eq!(shop.run(&format!("{line} --force")).status, 0);
        assert_ne!(shop.read(project), before);
    }
}

#[test]
fn advice_helps() {
    let shop = Workshop::new();
    shop.write(
        "-1.dot",
        r#"digraph { "-s" [initial=true]; "-s" -> "-1" [label="-e"]; "-s" -> "-x" [label=b] }"#,
    );
    for flags in ["--secret -1", "--secret=-x", "--secret-pair -s -x", "--secret-when=-1.-x"] {
        shop.json(&format!("verify ./-1.dot {flags}"), 1);
    }
    for (flag, value) in [("--secret", "-x"), ("--secret", "-1,-x"), ("--hidden", "-e"), ("--model", "-1")] {
        shop.fails(&format!("verify ./-1.dot {flag} {value}"), 2, &format!("write {flag}={value}"));
    }
    let far_fetched = shop.run("verify samples/patrol.dot --spec samples/control/tray.fsm").stderr;
    assert!(far_fetched.contains("plant lacks") && !far_fetched.contains("meant for"), "{far_fetched}");
    shop.write("empty.fsm", "0\n");
    shop.fails("verify samples/patrol.dot --supervisor empty.fsm", 2, "has no states");
}

#[test]
fn run_reads_any_line_ending_and_refuses_utf_16() {
    let shop = Workshop::new();
    shop.write("cr", "gate\rnorth\r");
    assert_eq!(shop.run("run samples/patrol.dot --json < cr").stdout.matches("\"taken\"").count(), 2);
    shop.write("wide", "\u{feff}gate\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    shop.fails("run samples/patrol.dot < wide", 2, "UTF-8");
}

#[test]
fn a_run_with_epsilon_gives_each_step() {
    assert_eq!(
        faults().json("verify eps.dot", 1)["leak"]["steps"],
        json!([{ "from": "0", "event": null, "to": "1" }, { "from": "1", "event": "a", "to": "2" }])
    );
}

#[test]
fn every_engine_blames_what_nothing_could_avert() {
    let shop = faults();
    for way in ["", "--engine symbolic", "--modular", "samples/mint.dot"] {
        let reason = |problem: &str| shop.json(&format!("synth {way} {problem}"), 1)["reason"].to_string();
        let blocking = reason("nosup-block.dot --secret '' --nonblocking");
        assert!(blocking.contains("is in stuck"), "{way}: {blocking}");
        let leak = reason("nosup-leak.dot --secret-when 'nosup-leak.s or nosup-leak.t' --adversary-sees u,v");
        assert!(leak.contains("having seen u v,"), "{way}: {leak}");
    }
}

#[test]
fn a_supervisor_among_the_components_is_pointed_out_in_any_form() {
    let (shop, problem) = (Workshop::new(), "samples/house/plant --secret-when Owner.away");
    for form in ["", "--reduce", "--short-names", "--letter-estimates"] {
        shop.run(&format!("synth {problem} {form} -o s.fsm"));
        shop.write("samples/house/plant/s.fsm", shop.read("s.fsm"));
        warns(&shop, &format!("verify {problem}"), "s looks like a supervisor");
        shop.remove("samples/house/plant/s.fsm");
    }
}

const PLANT_AND_SPECIFICATION: &str = "
    digraph P { role=plant; 0 [initial=true]; 0 -> 1 [label=a]; 0 -> 2 [label=b] }
    digraph S { role=specification; 0 [initial=true]; 0 -> 0 [label=b]; 1 -> 1 [label=a] }";

#[test]
fn a_specification_is_not_taken_for_a_plant_or_a_supervisor_in_silence() {
    let shop = Workshop::new();
    shop.write("both.dot", PLANT_AND_SPECIFICATION);
    warns(
        &shop,
        "verify both.dot --secret-when P.1 --supervisor both.dot",
        "no model of both.dot is a supervisor",
    );
    shop.fails("draw both.dot --secret-when P.1 -o page.html", 0, "no part of the plant: S");
    assert!(
        shop.read("page.html").contains("\"leak\":") && !shop.read("page.html").contains("\"leak\":null")
    );
}

#[test]
fn forbidden_states_outside_the_plant_count_or_are_warned_of() {
    let shop = faults();
    let forbidding = |state: &str| {
        let flags = |own| if own == state { "forbidden=\"true\"" } else { "" };
        format!(
            r#"<Automata name="all"><Automaton name="S" type="Specification">
            <Events><Event id="0" label="a"/></Events>
            <States><State id="0" name="first" initial="true" {}/><State id="1" name="last" {}/></States>
            <Transitions><Transition source="0" dest="1" event="0"/></Transitions></Automaton></Automata>"#,
            flags("first"),
            flags("last")
        )
    };
    shop.write("first.xml", forbidding("first"));
    for engine in ["explicit", "symbolic"] {
        let answer = shop.json(&format!("synth ab.dot --secret '' --spec first.xml --engine {engine}"), 1);
        assert!(answer["reason"].to_string().contains("which is forbidden"), "{answer}");
    }
    shop.write("last.xml", forbidding("last"));
    warns(&shop, "verify ab.dot --secret '' --supervisor last.xml", "forbidden states of last.xml");
}

#[test]
fn tuples_that_share_a_name_are_numbered_with_a_warning() {
    warns(&faults(), "compose coll-a.dot coll-b.dot -o both.xmd", "these are numbered: (a,b,c)_2");
}

#[test]
fn a_further_secret_may_be_a_list_in_brackets() {
    let shop = Workshop::new();
    for (secrets, status) in
        [("['hall', 'yard', 'garage']", 0), ("[['hall', 'yard', 'garage']]", 1), ("'hall,yard,garage'", 1)]
    {
        shop.write("p.toml", format!("secret = 'store'\nalso-secret = {secrets}"));
        shop.json("verify samples/patrol.dot --problem p.toml", status);
    }
}
