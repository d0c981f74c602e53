//! Installing the plugin. tests/ides runs it.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{DOOR, Sandbox};

#[test]
fn uninstall_undoes_install() {
    let sandbox = Sandbox::with(&[("ides/IDES-3.1.4.jar", ""), ("ides/plugins/other.jar", "")]);
    let before = sandbox.snapshot();
    sandbox.run(0, "plugin install ides");
    sandbox.run(0, "plugin install ides/IDES-3.1.4.jar --time-limit 9");
    assert_eq!(sandbox.list("ides/plugins"), ["other.jar", "subobserver.ides.OpacityPlugin.jar"]);

    let settings = sandbox.read("ides/subobserver.properties");
    let program =
        settings.lines().find_map(|line| line.strip_prefix("program=")).unwrap().replace(r"\\", r"\");
    assert_eq!(fs::canonicalize(program).unwrap(), fs::canonicalize(env!("CARGO_BIN_EXE_subobs")).unwrap());
    assert!(settings.contains("time-limit=9\n"));

    sandbox.run(0, "plugin uninstall ides");
    assert_eq!(sandbox.snapshot(), before);
    sandbox.run(0, "plugin uninstall ides").says("not installed");
}

#[test]
fn another_folder_is_refused() {
    let others =
        ["editor/plugins/spell.jar", "editor/idesk.jar", "api/IDES-3.1.4-api.jar", "odd/IDES.jar/file"];
    let sandbox = Sandbox::with(&others.map(|file| (file, "ides/api/plugin/Plugin.class")));
    for folder in ["editor", "api", "odd"] {
        sandbox.refuses(2, &format!("plugin install {folder}"), "not IDES's folder");
    }
    sandbox.refuses(2, "plugin install absent", "cannot read absent");
}

#[test]
fn a_renamed_jar_is_known_by_its_classes() {
    let sandbox = Sandbox::with(&[("tools/des.jar", "main/Main.class ides/api/plugin/Plugin.class")]);
    sandbox.run(0, "plugin install tools");
    fs::remove_file(sandbox.path("tools/des.jar")).unwrap();
    sandbox.run(0, "plugin uninstall tools").says("removed");
}

/// Standard output and standard error, with `SUBOBS_TAGGED` set to `protocol`.
fn tagged(protocol: &str, arguments: &str) -> [String; 2] {
    let sandbox = Sandbox::with(&[("door.fsm", DOOR), ("bare.fsm", "1\n\nhall\t0\t0\n")]);
    let output = sandbox.command(arguments).env("SUBOBS_TAGGED", protocol).output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn as_json(arguments: &str) -> [Vec<Value>; 2] {
    tagged("json", arguments).map(|text| text.lines().map(|line| line.parse().unwrap()).collect())
}

#[test]
fn a_plugin_of_an_earlier_release_gets_tagged_lines() {
    let [answer, rest] = tagged("1", "verify door.fsm");
    assert!(answer.starts_with("Not opaque") && rest.starts_with("problem: Secret: vault"), "{answer}{rest}");
    assert_eq!(
        tagged("1", "verify door.fsm --secret-when (door.hall"),
        ["", "error: --secret-when:1: this `(` is never closed\n"]
    );
}

#[test]
fn the_plugin_gets_the_answer_apart_from_all_else() {
    let [answer, rest] = as_json("verify door.fsm");
    assert!(answer.len() == 1 && answer[0][0].as_str().unwrap().starts_with("Not opaque"), "{answer:?}");
    assert!(!rest.is_empty() && rest.iter().all(|line| line["tag"] == "problem"), "{rest:?}");
    let [data, same] = as_json("verify door.fsm --json");
    assert_eq!((&data[0]["opaque"], same), (&json!(false), rest));
}

#[test]
fn the_plugin_gets_terms_remedies_and_line_numbers_as_pieces() {
    let term = |key| json!({ "term": key, "command": null, "value": null });
    let text = json!([term("secret-when"), ":1: ", "this `(` is never closed"]);
    assert_eq!(
        as_json("verify door.fsm --secret-when (door.hall"),
        [vec![], vec![json!({ "tag": "error", "text": text })]]
    );
    let [_, rest] = as_json("verify bare.fsm");
    let warning = rest.iter().find(|line| line["tag"] == "warning").unwrap();
    let remedy = json!({ "remedy": [["; ", term("secret"), " names secret states"]] });
    assert_eq!(warning["text"].as_array().unwrap().last(), Some(&remedy));
}

#[test]
fn the_plugin_gets_the_names_in_a_model() {
    let sandbox = Sandbox::with(&[("door.fsm", DOOR)]);
    let names = sandbox.info("door.fsm --all");
    assert_eq!(names["state_names"], json!(["hall", "vault", "yard"]));
    assert_eq!((&names["event_names"], &names["unobservable_names"]), (&json!(["open", "walk"]), &json!([])));
}
