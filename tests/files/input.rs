//! Reading one model, and what is said about it.

use serde_json::json;

use crate::sandbox::{CUT_SHORT, DOOR, LAMP, Sandbox};

#[test]
fn info_counts_and_names() {
    let sandbox = Sandbox::with(&[("door.fsm", DOOR)]);
    let expected = json!({
        "name": "door", "format": "fsm", "states": 3, "transitions": 2, "events": 2,
        "initial": 1, "marked": 1, "deterministic": true,
    });
    assert_eq!(sandbox.info("door.fsm"), expected);
    sandbox.run(0, "info door.fsm").says("marked          1: vault\n").says("uncontrollable  1: walk\n");
}

#[test]
fn content_decides_the_format_unless_from_does() {
    let sandbox = Sandbox::with(&[("door.xmd", DOOR)]);
    assert_eq!(sandbox.info("door.xmd")["format"], "fsm");
    sandbox.pipe(0, "info -", DOOR).says("states          3");
    sandbox.refuses(2, "info door.xmd --from dot", "door.xmd:1");
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let long_line = format!("digraph {{ {} ] }}", "a -> b; ".repeat(100));
    let sandbox = Sandbox::with(&[("bad.dot", "digraph {\n  a -> ];\n}"), ("long.dot", &long_line)]);
    sandbox.run(2, "info bad.dot").complains("bad.dot:2:8\n").complains("2 |   a -> ];\n  |        ^");
    sandbox.run(2, "info long.dot").complains("long.dot:1:812\n");
    sandbox.refuses(2, "info absent.fsm", "cannot read absent.fsm");
}

#[test]
fn repeated_warnings_are_summed_up_and_strict_makes_them_errors() {
    let sandbox = Sandbox::with(&[("m.fsm", "1\n\ns\t0\t3\na\ts\tc\t0\nb\ts\tc\t0\nc\ts\tc\t0\n")]);
    let outcome = sandbox.run(0, "info m.fsm");
    outcome.complains("m.fsm:4").complains("2 more");
    assert_eq!(outcome.stderr.matches("warning").count(), 1);
    sandbox.refuses(2, "convert m.fsm -o m.dot --strict", "--strict makes an error");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let model = "digraph \"\u{9b}t\" { \"\u{1b}[2J\u{9b}\" -> b [label=\"\u{7}\u{7f}\"] }";
    let sandbox = Sandbox::with(&[("m.dot", model)]);
    let runs = [
        (0, "info m.dot"),
        (0, "info m.dot --json"),
        (2, "info m.dot --initial \u{1b}[2"),
        (2, "info \u{1b}c"),
    ];
    for (status, arguments) in runs {
        let outcome = sandbox.run(status, arguments);
        let text = outcome.stdout + &outcome.stderr;
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    }
}

#[test]
fn flags_settle_what_dot_leaves_open() {
    let sandbox =
        Sandbox::with(&[("m.dot", r#"digraph { a [label=A]; a -> b [label="x,y"]; b -> a [label=tau] }"#)]);
    assert_eq!(sandbox.info("m.dot")["events"], 3);
    assert_eq!(sandbox.info("m.dot --dot-split none")["events"], 2);
    assert_eq!(sandbox.info("m.dot --dot-epsilon tau")["events"], 2);
    sandbox.run(0, "info m.dot --dot-names ids --initial a").says("initial         1: a\n");
}

#[test]
fn several_files_get_a_row_each_and_a_bad_one_sets_the_status() {
    let sandbox = Sandbox::with(&[("door.fsm", DOOR), ("bad.fsm", CUT_SHORT), ("lamp.fsm", LAMP)]);
    sandbox.run(2, "info door.fsm bad.fsm lamp.fsm").says("bad.fsm   cannot be read").says("lamp.fsm  fsm");
}

#[test]
fn parts_that_disagree_on_an_event_are_warned_of() {
    let sandbox = Sandbox::with(&[("m/a.fsm", LAMP), ("m/b.fsm", &LAMP.replace("\tc\to", "\tuc\tuo"))]);
    let outcome = sandbox.run(0, "info m --model a --model b");
    outcome.complains("taken as uncontrollable: press").complains("taken as observable: press");
    outcome.says("uncontrollable  1: press\nunobservable    0\n");
}
