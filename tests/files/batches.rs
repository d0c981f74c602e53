//! Many models in one call.

use crate::sandbox::{CUT_SHORT, DOOR, LAMP, SPACED, Sandbox};

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&[("a.fsm", DOOR), ("b.fsm", CUT_SHORT), ("c.1.fsm", LAMP)]);
    let outcome = sandbox.run(2, "convert a.fsm b.fsm absent.fsm c.1.fsm --to dot --out-dir out/dot");
    outcome.complains("b.fsm:1").complains("absent.fsm").complains("2 of 4 models failed");
    assert_eq!(sandbox.list("out/dot"), ["a.dot", "c.1.dot"]);
    sandbox.refuses(2, "convert b.fsm --to dot --out-dir new/folder", "b.fsm:1");
}

#[test]
fn two_inputs_never_share_an_output() {
    let sandbox = Sandbox::with(&[("x/m.fsm", DOOR), ("y/M.fsm", LAMP), ("y/m_2.dot", SPACED)]);
    sandbox.run(0, "convert x y x/m.fsm --to dot --out-dir out").complains("M_3.dot");
    assert_eq!(sandbox.list("out"), ["M_3.dot", "m.dot", "m_2.dot"]);
    let states = ["m", "M_3", "m_2"].map(|stem| sandbox.info(&format!("out/{stem}.dot"))["states"].clone());
    assert_eq!(states, [3, 2, 1]);
}

#[test]
fn an_input_is_overwritten_only_if_it_is_named_as_the_output() {
    let untidy = DOOR.replace('\t', " ");
    let sandbox = Sandbox::with(&[("m.dot", SPACED), ("m.fsm", &untidy)]);
    sandbox.refuses(2, "convert m.fsm --to fsm --out-dir .", "would overwrite an input");
    sandbox.run(2, "convert m.dot m.fsm --to fsm --out-dir .").complains("would overwrite an input");
    assert_eq!(sandbox.read("m.fsm"), untidy);
    sandbox.run(0, "convert m.fsm -o m.fsm");
    assert_eq!(sandbox.read("m.fsm"), DOOR);
}

#[test]
fn strict_withholds_only_the_files_with_warnings() {
    let sandbox = Sandbox::with(&[("in/a.dot", SPACED), ("in/b.fsm", DOOR), ("in/notes.txt", "")]);
    sandbox.run(2, "convert in --to fsm --out-dir out --strict").complains("notes.txt");
    assert_eq!(sandbox.list("out"), ["b.fsm"]);
}

#[test]
fn several_models_need_somewhere_to_go() {
    let sandbox = Sandbox::with(&[("a.fsm", DOOR), ("b.fsm", LAMP)]);
    sandbox.refuses(2, "convert a.fsm b.fsm -o c.fsm", "--out-dir");
    sandbox.refuses(2, "convert a.fsm b.fsm --out-dir out", "--to");
    sandbox.refuses(2, "convert a.fsm --to dot --out-dir b.fsm/out", "b.fsm is not a folder");
}
