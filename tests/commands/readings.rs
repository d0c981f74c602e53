//! A file means what its own tool means by it, and where that is open, only what holds under every reading reassures.

use serde_json::{Value, json};

use crate::workshop::Workshop;

/// Event 5 leads to the secret, and its only cover is the hidden event 3 and then 5.
const TCT: &str = "PLANT.ads --secret 1 --hidden 3";
const ENGINES: [&str; 2] = ["--engine explicit", "--engine symbolic"];

fn shop() -> Workshop {
    Workshop::with_files("tests/commands/readings")
}

fn size(answer: &Value) -> [u64; 2] {
    ["states", "transitions"].map(|key| answer[key].as_u64().unwrap())
}

#[test]
fn a_supervisor_without_an_alphabet_may_disable_what_it_lacks() {
    let shop = shop();
    shop.write("s.fsm", "2\n\n0 1 1\n5 1 c o\n\n1 1 0\n");
    shop.write("s.dot", "digraph { 0 [initial=true]; 0 -> 1 [label=5] }");
    shop.write("s.gen", "<Generator> <T> 1 \"5\" 2 </T> <I> 1 </I> </Generator>");
    for supervisor in ["SUPER.ads", "s.fsm", "s.dot", "s.gen"] {
        for engine in ENGINES {
            let line = format!("verify {TCT} --supervisor {supervisor} {engine}");
            assert_eq!(shop.json(&line, 1)["leak"]["observation"], json!(["5"]), "{line}");
            shop.fails(
                &line,
                1,
                "The secret leaks if the plant's own events are disabled (--private-events none)",
            );
            shop.json(&format!("{line} --private-events none --strict"), 1);
            shop.json(&format!("{line} --private-events all --strict"), 0);
        }
    }
}

#[test]
fn only_a_picture_is_sure_to_leave_an_uncontrollable_event_free() {
    let shop = shop();
    shop.write("s.dot", "digraph { 0 [initial=true]; 0 -> 1 [label=5] }");
    let line = "verify PLANT.ads --secret '' --also-uncontrollable 3 --supervisor";
    shop.json(&format!("{line} s.dot --strict"), 0);
    assert_eq!(shop.json(&format!("{line} SUPER.ads"), 1)["refusal"]["event"], "3");
}

#[test]
fn a_stated_alphabet_leaves_the_other_events_free() {
    let shop = shop();
    shop.write("listed.fsm", "2\n\n0 1 1\n5 1 c o\n\n1 1 0\n\nEVENTS\n5 c o\n");
    shop.json(&format!("verify {TCT} --supervisor listed.fsm --strict"), 0);
    for format in ["ides", "desuma-xml", "dot", "faudes", "nadzoru", "supremica-xml"] {
        shop.run(&format!("convert listed.fsm --to {format} -o listed"));
        shop.json(&format!("verify {TCT} --supervisor listed --strict"), 0);
        shop.fails(
            &format!("verify {TCT} --supervisor listed --private-events none"),
            0,
            "leaves these events free: 3",
        );
    }
    shop.fails(
        "convert PLANT.ads --supervisor SUPER.ads --to supremica-xml -o all",
        0,
        "TCT takes as disabled",
    );
}

#[test]
fn readings_that_agree_get_no_warning() {
    let shop = shop();
    shop.json("verify PLANT.ads --secret 2 --hidden 3 --supervisor SUPER.ads --strict", 0);
    shop.json("verify PLANT.ads --secret 1 --supervisor SUPER.ads --strict", 1);
    shop.json("synth PLANT.ads --secret 2 --spec SPEC.ads --strict", 0);
}

#[test]
fn a_specification_without_an_alphabet_has_two_results() {
    let shop = shop();
    shop.write("spec.fsm", "1\n\n0 1 1\n5 0 c o\n");
    for spec in ["SPEC.ads", "spec.fsm"] {
        let problem = format!("PLANT.ads --spec {spec} --secret '' --nonblocking");
        for route in ENGINES.into_iter().chain(["--modular"]) {
            shop.fails(
                &format!("synth {problem} {route}"),
                0,
                "--private-events all or --private-events none",
            );
        }
        assert_eq!(size(&shop.json(&format!("synth {problem}"), 0)), [4, 3]);
        assert_eq!(size(&shop.json(&format!("synth {problem} --private-events all --strict"), 0)), [4, 3]);
        assert_eq!(size(&shop.json(&format!("synth {problem} --private-events none --strict"), 0)), [2, 1]);
        assert_eq!(shop.json(&format!("verify {problem}"), 1)["violation"]["run"], json!(["3"]));
    }
    shop.write("p.toml", "plant = 'PLANT.ads'\nspec = 'SPEC.ads'\nsecret = ''\nprivate-events = 'none'");
    assert_eq!(size(&shop.json("synth --problem p.toml --strict", 0)), [2, 1]);
}

#[test]
fn run_follows_the_chosen_reading() {
    let shop = shop();
    for model in ["--supervisor SUPER.ads", "--spec SPEC.ads"] {
        let line = format!("run PLANT.ads --secret '' {model}");
        shop.fails(&line, 0, "states no alphabet, and lacks events of the plant: 3");
        let disabled = |reading| {
            shop.json(&format!("{line} --strict --private-events {reading}"), 0)["disabled"].clone()
        };
        assert_eq!(["all", "none"].map(disabled), [json!([]), json!(["3"])]);
    }
}

#[test]
fn a_supervisor_cannot_invent_cover() {
    let shop = shop();
    shop.run("convert door-supervisor.fsm -o door-supervisor.xmd");
    for supervisor in ["door-supervisor.fsm", "door-supervisor.xmd"] {
        for engine in ENGINES {
            let line = format!("verify door-removed.dot --secret S --supervisor {supervisor} {engine}");
            shop.json(&format!("{line} --private-events all"), 0);
            assert_eq!(shop.json(&line, 1)["leak"]["observation"], json!(["a"]), "{line}");
        }
    }
}

#[test]
fn the_two_questions_are_judged_apart() {
    let shop = shop();
    // The secret needs the plant's own event, and the cover the supervisor's.
    shop.write(
        "g.dot",
        "digraph { 0 [initial=true]; 0->1 [label=new]; 1->S [label=a]; 0->2 [label=h]; 2->3 [label=a] }",
    );
    shop.write(
        "s.dot",
        "digraph { x [initial=true]; x->y [label=old, observable=false]; y->x [label=h]; x->z [label=a] }",
    );
    let line = "verify g.dot --secret S --hidden new,h --supervisor s.dot";
    for (reading, status) in [("all", 0), ("plant", 1), ("supervisor", 0), ("none", 0)] {
        shop.json(&format!("{line} --private-events {reading}"), status);
    }
    shop.fails(
        line,
        1,
        "leaks if the plant's own events are free and the supervisor's own events never occur",
    );
}

#[test]
fn our_modules_are_local_in_every_format() {
    let shop = shop();
    let problem = "samples/house/plant --secret-when Owner.away";
    for format in ["fsm", "ides", "dot", "faudes", "wmod"] {
        shop.json(&format!("synth clinic.dot {problem} --modular --to {format} --out-dir {format}"), 0);
        shop.json(&format!("verify clinic.dot {problem} --supervisor {format} --strict"), 0);
    }
}

#[test]
fn a_change_of_the_plant_is_noticed() {
    let shop = shop();
    for form in
        ["-o s.xmd -o s.gen --guards s.json", "--reduce -o r.dot -o r.wmod", "--modular --out-dir modules"]
    {
        shop.json(&format!("synth before.dot --secret-when A.vault {form}"), 0);
    }
    let before = shop.read("before.dot");
    shop.write("rewired.dot", before.replace("vault -> hall", "vault -> vault"));
    shop.write("reordered.dot", before.lines().rev().collect::<Vec<_>>().join("\n"));
    shop.run("convert before.dot --to faudes --out-dir converted");
    for supervisor in ["s.xmd", "s.gen", "s.json", "r.dot", "r.wmod", "modules"] {
        let line = |command, plant| {
            format!("{command} {plant} --secret-when A.vault --supervisor {supervisor} --strict")
        };
        for plant in ["before.dot", "reordered.dot", "converted"] {
            shop.json(&line("verify", plant), 0);
        }
        for command in ["verify", "run"] {
            shop.fails(&line(command, "after.dot"), 2, "was made for one with other events");
            shop.fails(&line(command, "rewired.dot"), 2, "was made for one with other transitions");
        }
    }
    shop.run("compose before.dot -o whole.xmd");
    shop.json("verify whole.xmd --secret '(vault,*)' --supervisor s.xmd --strict", 0);
}

#[test]
fn in_supremica_a_specification_does_its_own_events() {
    let shop = shop();
    shop.run("convert spec-only.wmod --to supremica-xml -o flat.xml");
    for plant in ["spec-only.wmod", "flat.xml", "spec-only.wmod --model Oven --spec Gate"] {
        for engine in ENGINES {
            let problem = format!("{plant} --secret '' --nonblocking --strict {engine}");
            assert_eq!(size(&shop.json(&format!("synth {problem} -o s.xmd"), 0)), [4, 5], "{problem}");
            shop.json(&format!("verify {problem} --supervisor s.xmd"), 0);
        }
    }
    assert_eq!(shop.json("verify spec-only.wmod --secret hot", 1)["leak"]["observation"], json!(["heat"]));
}

#[test]
fn a_specification_may_refuse_its_own_uncontrollable_event_and_a_supervisor_may_not() {
    let shop = shop();
    let module = shop
        .read("spec-only.wmod")
        .replace(r#""CONTROLLABLE" Name="permit""#, r#""UNCONTROLLABLE" Name="permit""#);
    shop.write("m.wmod", &module);
    assert_eq!(size(&shop.json("synth m.wmod --secret '' --nonblocking", 0)), [4, 5]);
    let forbidden = r#"Name="open"><EventList><SimpleIdentifier Name=":forbidden"/></EventList>"#;
    shop.write("m.wmod", module.replace(r#"Name="open">"#, forbidden));
    assert_eq!(shop.json("synth m.wmod --secret ''", 1)["exists"], false);
}

#[test]
fn silence_does_not_contradict_a_flag() {
    let shop = shop();
    let text = shop.read("unstated-flag.dot");
    text.lines().zip(["A.dot", "B.dot"]).for_each(|(graph, file)| shop.write(file, graph));
    shop.run("convert unstated-flag.dot --to ides --out-dir folder");
    shop.run("convert A.dot B.dot -o module.wmod");
    for plant in ["unstated-flag.dot", "B.dot A.dot", "folder", "module.wmod"] {
        shop.json(&format!("verify {plant} --secret-when A.S --strict"), 0);
    }
    shop.write("B.dot", "digraph { 0 [initial=true]; 0 -> 1 [label=u, observable=true] }");
    shop.fails("verify A.dot B.dot --secret-when A.S", 1, "the models disagree");

    shop.write("A.dot", "digraph { 0 [initial=true]; 0 -> S [label=5, observable=false] }");
    shop.json("verify A.dot SPEC.ads --secret-when A.S --strict", 0);
    shop.write("forced.dot", text.replace("observable", "controllable"));
    shop.json("synth forced.dot --secret-when A.S --strict", 1);
    shop.write("spec.dot", "digraph { 0 [initial=true]; 0 -> 0 [label=5, controllable=false] }");
    shop.fails("synth A.dot --secret '' --spec spec.dot", 0, "calls these events uncontrollable");
    shop.json("synth A.dot --secret '' --spec spec.dot --controllable 5 --strict", 0);
}

#[test]
fn controllability_can_be_changed_event_by_event() {
    let shop = shop();
    let uncontrollable = |flags: &str| {
        let screen = shop.screen(&format!("verify {flags}"));
        screen.split_once("Uncontrollable: ").unwrap().1.split_once('.').unwrap().0.to_owned()
    };
    let clinic = "--problem clinic.toml";
    assert_eq!(
        uncontrollable(&format!("{clinic} --also-uncontrollable 'call*' --controllable 'enter*,leave*'")),
        "callGP, callOnco, scanP, callXray, cool"
    );
    shop.fails(
        &format!("synth {clinic} --uncontrollable 'call*' --strict"),
        0,
        "are now controllable: enterP",
    );
    shop.fails(&format!("synth {clinic} --also-uncontrollable 'rx*' --controllable rxP"), 2, "name rxP");

    shop.write("p.toml", "plant = 'PLANT.ads'\nsecret = ''\nalso-uncontrollable = [3, 5]");
    assert_eq!(uncontrollable("--problem p.toml"), "5, 3");
    assert_eq!(uncontrollable("--problem p.toml --controllable 3"), "5");
    assert_eq!(uncontrollable("--problem p.toml --uncontrollable 3"), "3");
    shop.fails("verify --problem p.toml --uncontrollable 3", 0, "replaces the `also-uncontrollable`");
}

#[test]
fn text_after_a_generator_is_left_out() {
    let shop = shop();
    let text = shop.read("stray.gen");
    for stray in ["x", "\n</Generator>", " \"open"] {
        shop.write("g.gen", text.trim_end().replace("</Generator>x", &format!("</Generator>{stray}")));
        assert_eq!(size(&shop.json("info g.gen", 0)), [1, 1]);
        shop.fails("info g.gen", 0, "the rest of the file was left out");
    }
    shop.write("g.gen", text.repeat(2));
    shop.fails("info g.gen", 2, "expected `<Generator>`");
}

#[test]
fn names_in_a_module_suit_its_editor_or_get_a_note() {
    let shop = shop();
    shop.fails(
        "convert names.wmod -o n.wmod --strict",
        0,
        "its editor takes only ASCII letters, digits and `_`: Tür, öffnen",
    );
    let outcome = shop.run("synth before.dot --secret-when A.vault --modular --to wmod --out-dir modules");
    assert!(
        shop.read("modules/A supervisor.wmod").contains(r#"Name="A_supervisor""#)
            && !outcome.stderr.contains("editor")
    );
    shop.run("synth before.dot --secret-when A.vault -o s.wmod");
    assert!(shop.read("s.wmod").contains(r#"Name="A_B_supervisor""#));
}

#[test]
fn a_project_is_composed_and_compared_as_one() {
    let shop = shop();
    assert_eq!(shop.json("compose clinic.dot -o p.fsm", 0)["states"], 192);
    for line in ["convert clinic.dot --to ides --out-dir folder", "convert clinic.dot -o space/all.xws"] {
        shop.write("space/.keep", "");
        assert_eq!(shop.run(line).status, 0);
    }
    for other in ["p.fsm", "folder", "space/all.xws"] {
        shop.json(&format!("equal clinic.dot {other}"), 0);
    }
    shop.json("equal clinic.dot before.dot", 1);

    assert_eq!(shop.json("compose spec-only.wmod -o oven.fsm", 0)["states"], 2);
    shop.run("convert spec-only.wmod --to ides --out-dir parts");
    shop.write(
        "other.wmod",
        shop.read("spec-only.wmod")
            .replace(r#"Source="open" Target="shut""#, r#"Source="open" Target="open""#),
    );
    for (other, status) in [("oven.fsm", 0), ("parts", 0), ("other.wmod", 1)] {
        shop.json(&format!("equal spec-only.wmod {other}"), status);
    }
}

#[test]
fn a_name_that_only_looks_like_a_modules_settles_nothing() {
    let shop = shop();
    shop.write("other.dot", "digraph Other { 0 [initial=true]; 0 -> 0 [label=5] }");
    let line = "verify PLANT.ads other.dot --secret-when PLANT.1 --hidden 3 --supervisor";
    for name in ["my supervisor.ads", "Other supervisor.ads"] {
        shop.write(name, shop.read("SUPER.ads"));
        shop.json(&format!("{line} '{name}' --private-events none"), 1);
    }
    shop.json(&format!("{line} 'my supervisor.ads'"), 1);
    shop.fails(
        "convert SUPER.ads -o SUPER.xmd --strict",
        0,
        "In a format that has alphabets it leaves them free",
    );
}

#[test]
fn a_supervisors_clock_does_not_vouch_for_an_event_that_the_plant_has_lost() {
    let shop = shop();
    let unseen = "observable=false";
    shop.write("p.dot", format!("digraph {{ 0 [initial=true]; 0 -> 1 [label=u, {unseen}]; 0 -> 2 [label=v, {unseen}]; 1 -> S [label=a]; 2 -> 3 [label=a] }}"));
    shop.write("s.fsm", "5\n\n0 0 2\ndoor 1 c uo\ntick 2 c uo\n\n1 0 1\nv 3 c uo\n\n2 0 1\nu 3 c uo\n\n3 0 1\na 4 c o\n\n4 0 0\n");
    shop.fails("verify p.dot --secret S --supervisor s.fsm", 1, "leaks if only these occur: tick");
    let kept = &shop.json("verify p.dot --secret S --supervisor s.fsm --private-events all", 0)["kept"];
    assert_eq!(
        (&kept["states"], &kept["of_transitions"], &kept["lost_events"]),
        (&json!(5), &Value::Null, &json!([]))
    );
}
