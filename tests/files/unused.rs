//! Flags that play no part in a result.

use crate::sandbox::{DOOR, Sandbox};

#[test]
fn a_flag_that_no_output_uses_is_warned_of() {
    let sandbox = Sandbox::with(&[("door.fsm", DOOR)]);
    sandbox.run(0, "convert door.fsm -o key.ads");
    for (flag, idle, used) in [
        ("--legend", "xmd", "svg"),
        ("--greyscale", "fsm", "pdf"),
        ("--width 3in", "xmd", "dot"),
        ("--top-down", "xmd", "svg"),
        ("--fresh-layout", "fsm", "xmd"),
        ("--math", "dot", "tex"),
        ("--standalone", "svg", "tex"),
        ("--mdesops", "xmd", "fsm"),
        ("--no-event-list", "dot", "fsm"),
        ("--event-numbers key.ads", "fsm", "ads"),
    ] {
        sandbox.refuses(
            2,
            &format!("convert door.fsm -o a.{idle} {flag} --strict"),
            "is ignored, since no output",
        );
        let both = sandbox.run(0, &format!("convert door.fsm -o a.{idle} -o a.{used} {flag}"));
        assert!(!both.stderr.contains("ignored"), "{}", both.stderr);
    }
    for command in [
        "synth door.fsm",
        "synth door.fsm -o s.xmd",
        "synth door.fsm --modular --out-dir out",
        "verify door.fsm",
        "observer door.fsm",
        "compose door.fsm -o c.fsm",
        "draw door.fsm -o page.html",
        "convert door.fsm -o new.xws",
        "convert door.fsm -o new.wmod",
        "convert door.fsm --to fsm --out-dir out",
    ] {
        sandbox.refuses(2, &format!("{command} --legend --greyscale --strict"), "--greyscale are ignored");
    }
    sandbox.run(0, "synth door.fsm --steps steps --legend --strict");
}

#[test]
fn a_label_for_epsilon_must_be_in_one_of_the_files() {
    let silent = "digraph { 0 [initial=true]; 1 [marked=true]; 0 -> 1 [label=tau] }";
    let sandbox = Sandbox::with(&[("silent.dot", silent), ("plain.dot", &silent.replace("tau", "a"))]);
    for command in [
        "verify",
        "synth",
        "observer",
        "run",
        "info",
        "compose",
        "equal plain.dot",
        "convert -o a.fsm",
        "convert -o a.wmod",
        "convert -o a.xws",
        "draw -o a.svg",
    ] {
        sandbox.refuses(
            2,
            &format!("{command} silent.dot --dot-epsilon tua --strict"),
            "`tua` makes no edge",
        );
    }
    sandbox.run(0, "compose plain.dot silent.dot --dot-epsilon tau --strict");
    sandbox.run(0, "convert plain.dot silent.dot --dot-epsilon tau --to dot --out-dir out --strict");
    sandbox.run(0, "info silent.dot --dot-epsilon '' --strict");
}
