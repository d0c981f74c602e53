//! Lists of names in flags.

use crate::sandbox::Sandbox;

fn sandbox() -> Sandbox {
    let model =
        r#"digraph { "(0,1)" -> "1,2" -> 1 -> 2 -> "q/{a,b}" -> "x<y" -> "-1" -> vault [label=open] }"#;
    Sandbox::with(&[("m.dot", model)])
}

#[test]
fn commas_separate_only_where_they_are_not_part_of_a_name() {
    let sandbox = sandbox();
    for (flags, initial) in [
        ("--initial 1,2", "1: 1,2"),
        ("--initial 2,1", "2: 1, 2"),
        ("--initial 1 --initial 2 --initial 1", "2: 1, 2"),
        ("--initial '(0,1),q/{a,b}'", "2: (0,1), q/{a,b}"),
        ("--initial 'x<y, vault,'", "2: x<y, vault"),
        ("--initial -1", "1: -1"),
    ] {
        sandbox.run(0, &format!("info m.dot {flags}")).says(&format!("initial         {initial}\n"));
    }
}

#[test]
fn an_unknown_name_is_an_error_that_suggests_the_nearest() {
    let sandbox = sandbox();
    sandbox.refuses(
        2,
        "draw m.dot -o m2.dot --secret 1,Valut",
        "--secret: there is no state `Valut`; did you mean `vault`?",
    );
    sandbox.refuses(
        2,
        "draw m.dot -o m2.dot --hidden opne",
        "--hidden: there is no event `opne`; did you mean `open`?",
    );
    sandbox.refuses(2, "draw m.dot -o m2.dot --secret open", "that is an event");
}

#[test]
fn an_empty_value_is_the_empty_list() {
    let sandbox = sandbox();
    let drawn = |flags: &str| sandbox.run(0, &format!("draw m.dot --to dot {flags}")).stdout;
    assert_eq!(drawn("--secret ''"), drawn(""));
    assert_ne!(drawn("--secret vault"), drawn(""));
    assert_eq!(drawn("--adversary-sees ''"), drawn("--hidden open"));
    assert_ne!(drawn("--hidden open"), drawn(""));
}
