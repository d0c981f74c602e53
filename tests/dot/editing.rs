//! Our own files, edited by hand, mean what they show or give a warning.

use subobserver::{Automaton, Builder};

use crate::{events_that, moves, read, read_quietly, states, write};

/// `first` is initial and moves to `busy` on `go`, and `busy` is marked and moves back unseen.
fn machine(first: &str) -> String {
    let mut builder = Builder::new();
    let (first, busy) = (builder.state(first), builder.state("busy"));
    let (go, fail) = (builder.event("go"), builder.event("fail"));
    builder.set_initial(first, true);
    builder.set_marked(busy, true);
    builder.set_controllable(fail, false);
    builder.set_observable(fail, false);
    builder.transition(first, Some(go), busy);
    builder.transition(busy, Some(fail), first);
    write(&builder.build())
}

fn edited(text: &str, old: &str, new: &str) -> String {
    let at = text.rfind(old).unwrap_or_else(|| panic!("no {old} in\n{text}"));
    [&text[..at], new, &text[at + old.len()..]].concat()
}

fn read_with_warning(text: &str, cause: &str) -> Automaton {
    let reading = read(text).unwrap();
    let [warning] = &reading.warnings[..] else { panic!("{:?}", reading.warnings) };
    assert!(warning.message.contains(cause), "{warning}");
    reading.automaton
}

#[test]
fn added_edges_and_states_are_read() {
    let automaton = read_quietly(&edited(&machine("idle"), "}", "busy -> done [label=go, dir=both] }"));
    assert_eq!(states(&automaton), ">idle; busy*; done");
    assert_eq!(moves(&automaton), "idle [go] busy; busy [fail] idle; busy [go] done");
}

#[test]
fn a_changed_shape_or_arrow_is_read() {
    let text =
        edited(&edited(&machine("idle"), "doublecircle", "box"), "__start0 -> idle", "__start0 -> busy");
    assert_eq!(states(&read_quietly(&edited(&text, "}", "idle [peripheries=2] }"))), "idle*; >busy");
}

#[test]
fn a_new_event_has_the_flags_that_it_is_drawn_with() {
    let text = edited(&machine("idle"), r#"label="fail""#, r#"label="fail, slip""#);
    let automaton = read_with_warning(&text, "`slip` is not among");
    assert_eq!(moves(&automaton), "idle [go] busy; busy [fail] idle; busy [slip] idle");
    assert_eq!(events_that(&automaton, |event| !event.observable && !event.controllable), "fail; slip");
}

#[test]
fn an_edge_that_contradicts_the_lists_gives_a_warning() {
    let automaton = read_with_warning(&edited(&machine("idle"), "dashed", "solid"), "stays unobservable");
    assert_eq!(events_that(&automaton, |event| !event.observable), "fail");
    let automaton = read_with_warning(&edited(&machine("idle"), ", dir=both", ""), "stays controllable");
    assert_eq!(events_that(&automaton, |event| event.controllable), "go");
}

#[test]
fn a_changed_label_renames_the_state() {
    let plain = edited(&machine("a\"b"), r#"label="busy""#, "label=working");
    assert_eq!(states(&read_quietly(&plain)), ">a\"b; working*");
    let fraction = edited(&machine("q/{q,r}"), "<td>{q,r}", "<td>{q}");
    assert_eq!(states(&read_with_warning(&fraction, "no longer shows")), ">q/{q}; busy*");
}

#[test]
fn a_name_used_as_an_id_gives_a_warning() {
    let text = edited(&machine("q/{q}"), "}", "busy -> s0 [label=go, dir=both] }");
    assert_eq!(states(&read_with_warning(&text, "another node is called `busy`")), ">q/{q}; busy*; busy_2");
}

#[test]
fn an_added_label_is_not_cut_inside_brackets() {
    let text = edited(&machine("idle"), "}", r#"busy -> busy [label="f(1,2), go", dir=both] }"#);
    let automaton = read_with_warning(&text, "`f(1,2)` is not among");
    assert_eq!(events_that(&automaton, |_| true), "go; fail; f(1,2)");
    let listed = edited(&text, "events=\"go, fail", "events=\"go, fail, f(1,2)");
    assert_eq!(moves(&read_quietly(&listed)), moves(&automaton));
}

#[test]
fn an_added_epsilon_has_the_usual_spellings() {
    for sign in ["ε", "ϵ", "<eps>", "@epsilon"] {
        let text = edited(&machine("idle"), "}", &format!("busy -> done [label=\"{sign}\"] }}"));
        assert!(moves(&read_quietly(&text)).ends_with("busy [] done"), "{sign}");
    }
}

#[test]
fn events_that_look_like_edits_come_back() {
    let mut builder = Builder::new();
    let state = builder.state("q");
    for name in ["f(1", "2)", ")(", "][", "ϵ", "<eps>", "eps"] {
        let event = builder.event(name);
        builder.transition(state, Some(event), state);
    }
    let automaton = builder.build();
    assert_eq!(moves(&read_quietly(&write(&automaton))), moves(&automaton));
}

#[test]
fn a_slip_in_a_list_is_named() {
    for list in ["unobservable", "uncontrollable"] {
        let text = edited(&machine("idle"), &format!("{list}=\""), &format!("{list}=\"suoth, "));
        read_with_warning(&text, &format!("`suoth` is in `{list}`"));
    }
}
