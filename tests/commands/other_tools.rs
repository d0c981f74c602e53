//! The files of Supremica, libFAUDES, TCT and CIF, as the commands use them.

use serde_json::json;

use crate::workshop::Workshop;

const CLASSIC: &str = "--secret '' --nonblocking";

fn shop() -> Workshop {
    Workshop::with_files("tests/formats/files")
}

#[test]
fn a_module_is_listed_with_its_roles_however_many_models_it_has() {
    let shop = shop();
    let roles = |file: &str| {
        let models = shop.json(&format!("info {file}"), 0)["models"].clone();
        json!(models.as_array().unwrap().iter().map(|row| [&row["model"], &row["role"]]).collect::<Vec<_>>())
    };
    assert_eq!(
        roles("cell.wmod"),
        json!([["Machine", "plant"], ["Once", "specification"], ["Old", "supervisor"]])
    );
    assert_eq!(roles("lamp-supremica.xml"), json!([["Lamp", "plant"]]));
    shop.write("empty.wmod", "<Module Name=\"m\"/>");
    assert_eq!(roles("empty.wmod"), json!([]));
    shop.fails("verify empty.wmod", 2, "holds no models");
}

#[test]
fn synthesis_keeps_to_the_roles_and_the_forbidden_states() {
    let shop = shop();
    shop.fails(&format!("synth cell.wmod {CLASSIC} -o s.fsm"), 0, "no part of the plant: Old");
    // It starts, which the old supervisor forbids; services once; and never rushes, which can end in a jam.
    shop.write(
        "expected.fsm",
        "4\n0 1 2\nstart 1\nservice 2\n\n1 0 1\nfinish 0 uc o\n\n2 1 1\nstart 3\n\n3 0 1\nfinish 2 uc o\n\nEVENTS\nrush\njam uc uo\n",
    );
    assert_eq!(shop.run("equal s.fsm expected.fsm").status, 0);
    shop.run("synth cell.wmod --secret '' -o safe.fsm");
    assert!(!shop.read("safe.fsm").contains("hot"));
    assert_eq!(shop.json("synth cell.wmod --model Machine --secret ''", 0)["states"], 2);
}

#[test]
fn a_forbidden_state_of_a_specification_is_avoided() {
    let shop = shop();
    let done = "<SimpleNode Name=\"done\"><EventList><SimpleIdentifier Name=\":forbidden\"/></EventList></SimpleNode>";
    shop.write("m.wmod", shop.read("cell.wmod").replace("<SimpleNode Name=\"done\"/>", done));
    assert_eq!(shop.json("synth m.wmod --secret ''", 0)["transitions"], 2);
}

#[test]
fn a_supervisor_is_added_to_its_module_and_nothing_else_changes() {
    let shop = shop();
    shop.run("convert cell.wmod --to supremica-xml -o cell.xml");
    for (file, end) in [("cell.wmod", "</ComponentList>"), ("cell.xml", "</Automata>")] {
        let before = shop.read(file);
        let add = format!("synth {file} {CLASSIC} --add");
        assert_eq!(shop.run(&add).status, 0);
        let (after, (head, tail)) = (shop.read(file), before.split_at(before.find(end).unwrap()));
        assert!(after.starts_with(head) && after.ends_with(tail) && after.len() > before.len());
        assert_eq!(shop.json(&format!("info {file}"), 0)["models"][3]["role"], "supervisor");
        assert_eq!(shop.run(&format!("verify {file} {CLASSIC} --supervisor supervisor")).status, 0);

        shop.fails(&add, 2, "add --force");
        shop.fails(&format!("{add} --force --name Once"), 2, "part of the problem");
        shop.fails(&format!("synth {file} {CLASSIC} -o {file}"), 2, "would lose its models");
        assert_eq!(shop.run(&format!("{add} --force")).status, 0);
        assert_eq!(shop.read(file), after);
    }
    shop.fails(&format!("synth cell.wmod {CLASSIC} --add --name ''"), 2, "plain text");
    shop.fails(&format!("synth cell.wmod {CLASSIC} --add --name start"), 2, "an event called `start`");
}

#[test]
fn files_become_one_network_with_roles_and_come_apart_again() {
    let shop = shop();
    shop.fails("convert cell.wmod --to faudes --out-dir parts", 0, "forbidden states");
    assert_eq!(shop.list("parts"), ["Machine.gen", "Old.gen", "Once.gen"]);
    let joined = "convert parts --spec parts/Once.gen --supervisor parts/Old.gen";
    assert_eq!(shop.run(&format!("{joined} -o again.wmod -o again.cif")).status, 0);
    assert_eq!(
        shop.read("again.cif"),
        shop.read("cell.cif").replace(":\n    requirement invariant false", "")
    );
    assert!(shop.read("again.wmod").contains("<PointGeometry>"));
    shop.fails(&format!("{joined} -o again.fsm"), 2, "only these formats hold a network");
}

#[test]
fn a_supervisor_in_any_format_controls_the_plant_as_it_was_solved() {
    let shop = shop();
    shop.run("convert samples/patrol.dot -o plant.ads");
    shop.fails("synth samples/patrol.dot -o s.ads", 2, "--event-numbers");
    for format in ["wmod", "supremica-xml", "faudes", "nadzoru", "tct"] {
        let written =
            shop.run(&format!("synth samples/patrol.dot --to {format} -o s --event-numbers plant.ads"));
        assert_eq!(written.status, 0, "{}", written.stderr);
        let checked = shop.run("verify samples/patrol.dot --supervisor s --event-names plant.ads --strict");
        assert_eq!(checked.status, 0, "{format}: {}{}", checked.stdout, checked.stderr);
    }
    shop.write("odd.fsm", "1\nq\t0\t1\ngo.on\tq\tc\to\n");
    shop.fails("synth odd.fsm --secret '' -o s.cif", 2, "cannot hold the names");
}

#[test]
fn a_batch_for_tct_has_one_numbering() {
    let shop = shop();
    shop.run("convert cell.wmod --to tct --out-dir tct");
    // Alone, the only event of `Once` would be 1.
    assert!(
        shop.read("tct/Once.ads").ends_with("\n0 3 1\n")
            && shop.read("tct/Machine.ads").contains("\n0 3 0\n")
    );
    assert!(shop.read("tct/Old.ads").contains("# event 3: \"service\"\n"));
}

#[test]
fn no_verdict_is_given_on_a_model_whose_clocks_were_left_out() {
    let shop = shop();
    shop.write(
        "timed.gen",
        shop.read("lamp.gen").replace("</Generator>", "<Clocks> c </Clocks></Generator>"),
    );
    for command in ["verify timed.gen", "synth timed.gen", "synth lamp.gen --spec timed.gen"] {
        shop.fails(command, 2, "`Clocks`, which is not modelled");
    }
    shop.fails("convert timed.gen -o untimed.gen", 0, "was left out");
    assert_eq!(shop.run("verify untimed.gen").status, 1);
}

#[test]
fn the_events_that_stand_for_epsilon_are_not_shared_between_files() {
    let shop = shop();
    for name in ["a-b", "a_b"] {
        shop.write(&format!("two/{name}.dot"), "digraph G { 0 [initial=true]; 0 -> 1 [label=ε] }");
    }
    for (format, extension) in [("faudes", "gen"), ("tct", "ads")] {
        shop.run(&format!("convert two --to {format} --out-dir out"));
        assert_eq!(shop.json(&format!("compose out/a-b.{extension} out/a_b.{extension}"), 0)["states"], 4);
    }
}

#[test]
fn the_plants_decide_the_flags_of_a_network() {
    let shop = shop();
    shop.write("plant.fsm", "3\n\ni 0 2\nh s c uo\nk n c uo\n\ns 1 0\n\nn 0 0\n");
    shop.write("spec.fsm", "1\n\nr 1 2\nh r uc o\nk r uc o\n");
    for format in ["wmod", "supremica-xml"] {
        assert_eq!(
            shop.run(&format!("convert plant.fsm --spec spec.fsm --to {format} -o both --strict")).status,
            0
        );
        assert_eq!(shop.run("verify both --secret s --strict").status, 0);
        let screen = shop.screen("info both --model spec");
        assert!(screen.contains("uncontrollable  0") && screen.contains("unobservable    2"), "{screen}");
        shop.fails(
            &format!("convert plant.fsm spec.fsm --to {format} -o plants"),
            0,
            "disagree on event `h`",
        );
    }
    assert!(shop.run("convert plant.fsm --spec spec.fsm --to cif").stdout.starts_with("controllable h;"));

    let graph = |name, role, flag| {
        format!("digraph {name} {{ role={role}; 0 [initial=true]; 0 -> 0 [label=a, {flag}=true] }}\n")
    };
    shop.write(
        "roles.dot",
        graph("P", "plant", "controllable") + &graph("S", "specification", "uncontrollable"),
    );
    shop.run("convert roles.dot --to tct --out-dir tct");
    assert!(["tct/P.ads", "tct/S.ads"].iter().all(|file| shop.read(file).ends_with("\n0 1 0\n")));
}

#[test]
fn an_added_supervisor_keeps_the_flags_of_its_module() {
    let shop = shop();
    shop.run("convert cell.wmod --to supremica-xml -o cell.xml");
    shop.fails("synth cell.xml --secret '' --uncontrollable '' --add", 0, "stays as the module declares it");
    assert!(!shop.read("cell.xml").contains("label=\"finish\"/>"));
}

#[test]
fn a_batch_renames_its_events_as_one() {
    let shop = shop();
    let one_move = |event| format!("digraph {{ 0 [initial=true]; 0 -> 1 [label=\"{event}\"] }}");
    // The first is written before any name has to change, and the last keeps the name that others would get.
    for (file, event) in [("1", "a_b_2"), ("2", "a b"), ("3", "a\u{a0}b"), ("4", "a\u{a0}b"), ("5", "a_b")] {
        shop.write(&format!("in/{file}.dot"), one_move(event));
    }
    for (format, extension) in [("faudes", "gen"), ("fsm", "fsm"), ("desuma-xml", "xml"), ("wmod", "wmod")] {
        shop.fails(&format!("convert in --to {format} --out-dir {format}"), 0, "`a b` is written as `a_b_3`");
        assert_eq!(shop.json(&format!("compose {format}/*.{extension}"), 0)["states"], 16);
        assert!(shop.read(&format!("{format}/5.{extension}")).contains("a_b"));
    }
    for (file, event) in [("x", "a\u{1}"), ("y", "a\u{2}")] {
        shop.write(&format!("{file}.dot"), one_move(event));
    }
    shop.run("convert x.dot y.dot -o new.xws");
    assert_eq!(shop.json("compose x.xmd y.xmd", 0)["states"], 4);
}

#[test]
fn a_key_survives_conversion_to_tct() {
    let shop = shop();
    shop.run("convert cell.wmod --to tct --out-dir tct");
    assert_eq!(shop.run("convert tct --to tct --out-dir again --strict").status, 0);
    assert_eq!(shop.run("convert tct/Once.ads -o once.ads --strict").status, 0);
    assert_eq!(shop.read("again/Machine.ads"), shop.read("tct/Machine.ads"));
    assert_eq!(shop.read("once.ads"), shop.read("tct/Once.ads"));
    shop.write("start.fsm", "1\n\n0 0 1\nstart 0\n");
    shop.fails("convert tct/Machine.ads start.fsm --to tct --out-dir mixed", 0, "own file is left out");
}

#[test]
fn keys_that_disagree_are_warned_of() {
    let shop = shop();
    shop.run("convert cell.wmod --to tct --out-dir tct");
    shop.run("convert cell.wmod --model Once -o alone.ads");
    // Like a file from TCT itself, this one has no names to disagree about.
    shop.write("bare.fsm", "1\n\n0 1 1\n1 0\n");
    shop.run("convert bare.fsm -o bare.ads");
    for (command, words) in [
        ("synth tct/Machine.ads --secret '' --spec", "`rush` in tct/Machine.ads and `service` in alone.ads"),
        (
            "synth tct/Machine.ads --secret '' --event-names tct/Machine.ads --spec",
            "own key calls it `service`",
        ),
        ("verify tct/Machine.ads --supervisor", "keys disagree"),
        ("compose tct/Once.ads", "`service` is event 3 in tct/Once.ads and 1 in alone.ads"),
        ("equal tct/Once.ads", "keys disagree"),
        ("convert -o all.xml --to supremica-xml tct/Machine.ads", "keys disagree"),
    ] {
        shop.fails(&format!("{command} alone.ads --strict"), 2, words);
        for other in ["tct/Once.ads", "bare.ads"] {
            assert!(!shop.run(&format!("{command} {other}")).stderr.contains("key"), "{command} {other}");
        }
    }
}

#[test]
fn info_shows_the_role_of_an_empty_model_and_the_names_of_a_lone_one() {
    let shop = shop();
    shop.write("empty.fsm", "0\n\nEVENTS\na c o\n");
    shop.run("convert lamp.gen --supervisor empty.fsm -o both.wmod");
    assert!(shop.run("info both.wmod").stdout.trim_end().ends_with("(supervisor)"));
    let all = shop.json("info lamp-supremica.xml --all --strict", 0);
    let picked = shop.json("info lamp-supremica.xml --model Lamp --all", 0);
    assert!(picked["state_names"].is_array() && all["models"][0]["state_names"] == picked["state_names"]);
}

#[test]
fn a_model_that_stays_active_beside_an_added_supervisor_is_warned_of() {
    let shop = shop();
    let add = format!("synth cell.wmod {CLASSIC} --add --strict");
    shop.fails(&add, 2, "stay active beside the new supervisor: Old.");
    let replace = format!("{add} --name Old --force");
    shop.fails(&format!("{replace} --model Machine"), 2, "supervisor: Once.");
    for line in [format!("{replace} --model Machine --spec Once"), replace] {
        assert!(!shop.run(&line.replace(" --strict", "")).stderr.contains("may leak"));
    }
}

#[test]
fn an_added_supervisor_covers_the_events_that_only_a_specification_has() {
    let shop = shop();
    shop.write("plant.fsm", "2\n\ni 1 1\na s c o\n\ns 1 0\n");
    for (flag, format) in [("c", "wmod"), ("c", "supremica-xml"), ("uc", "wmod")] {
        // The hidden `a` shows in that `z` can follow it.
        shop.write("spec.fsm", format!("2\n\nq 1 1\na r c o\n\nr 1 1\nz r {flag} o\n"));
        shop.run(&format!("convert plant.fsm --spec spec.fsm --to {format} -o module"));
        assert_eq!(shop.run("synth module --secret s --hidden a --add").status, 0);
        let transitions = shop.json("compose module --model '*'", 0)["transitions"].clone();
        assert_eq!(transitions, if flag == "c" { 1 } else { 0 });
    }
}
