//! Each file under `files/` ends in `//=` comments that say how it must be read.

use subobserver::formats::{Diagnostic, DotOptions, LabelSplit, NodeNames};

use crate::{events_that, fixtures, moves, read, read_with, states};

/// The reading, as those comments put it but with whole messages.
fn describe(text: &str) -> Vec<String> {
    let placed = |kind, diagnostic: &Diagnostic| {
        format!("{kind} on {}: {diagnostic}", diagnostic.place.as_ref().unwrap().line)
    };
    let reading = match read(text) {
        Ok(reading) => reading,
        Err(error) => return vec![placed("error", &error)],
    };
    let automaton = &reading.automaton;
    let facts = [
        ("states", states(automaton)),
        ("moves", moves(automaton)),
        ("uncontrollable", events_that(automaton, |event| !event.controllable)),
        ("unobservable", events_that(automaton, |event| !event.observable)),
    ];
    let facts =
        facts.iter().filter(|(_, list)| !list.is_empty()).map(|(fact, list)| format!("{fact}: {list}"));
    facts.chain(reading.warnings.iter().map(|warning| placed("warning", warning))).collect()
}

fn agrees(actual: &str, expected: &str) -> bool {
    match expected.split_once(": ") {
        Some((place, cause)) if place.contains(" on ") => {
            actual.starts_with(&format!("{place}:")) && actual.contains(cause)
        }
        _ => actual == expected,
    }
}

#[test]
fn each_file_reads_as_it_says() {
    let mut faults = Vec::new();
    for (path, text) in fixtures() {
        let expected: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("//= ")).collect();
        let actual = describe(&text);
        if actual.len() != expected.len() || !actual.iter().zip(expected).all(|(a, e)| agrees(a, e)) {
            faults.push(format!("{}\n  {}", path.display(), actual.join("\n  ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn line_ends_and_pasted_blanks_change_nothing() {
    for (path, text) in fixtures() {
        let text = text.replace("\r\n", "\n");
        for variant in
            [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.replace("\n  ", "\n\u{a0}\u{3000}")]
        {
            assert_eq!(describe(&variant), describe(&text), "{}", path.display());
        }
    }
}

#[test]
fn an_option_says_where_labels_split() {
    let text = r#"digraph { a -> a [label="x,y\nz/f(1,2),w"] }"#;
    for (split, events) in [
        (LabelSplit::Auto, "x; y; z/f(1,2),w"),
        (LabelSplit::Commas, "x; y z/f(1,2); w"),
        (LabelSplit::Lines, "x,y; z/f(1,2),w"),
        (LabelSplit::Both, "x; y; z/f(1,2); w"),
        (LabelSplit::None, "x,y z/f(1,2),w"),
    ] {
        let mut options = DotOptions::default();
        options.split = split;
        assert_eq!(events_that(&read_with(text, options).unwrap().automaton, |_| true), events);
    }
}

#[test]
fn an_option_says_what_states_are_called() {
    let named = |text: &str, names| {
        let mut options = DotOptions::default();
        options.names = names;
        states(&read_with(text, options).unwrap().automaton)
    };
    let (distinct, repeated) = ("digraph { a [label=x]; b }", "digraph { a [label=x]; b [label=x] }");
    assert_eq!(named(distinct, NodeNames::Auto), "x; b");
    assert_eq!(named(distinct, NodeNames::Ids), "a; b");
    assert_eq!(named(repeated, NodeNames::Auto), "a; b");
    assert_eq!(named(repeated, NodeNames::Labels), "x; x_2");
}

#[test]
fn an_option_says_what_means_epsilon() {
    let mut options = DotOptions::default();
    options.epsilon = Some(vec!["#".to_owned()]);
    let reading = read_with(r##"digraph { a -> b [label="#, epsilon, λ"] }"##, options).unwrap();
    assert_eq!(moves(&reading.automaton), "a [] b; a [epsilon] b; a [λ] b");
    assert_eq!(reading.warnings, []);
}
