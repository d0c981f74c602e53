//! The signs of the field, and names that stay text.

use subobserver::figure::{Figure, FigureFormat};

use crate::sheet::Sheet;
use crate::{AWKWARD_NAMES, draw_text, fully_marked, model, path_through, state, style};

#[test]
fn the_four_kinds_of_event_differ_without_colour() {
    let automaton = model(&[("0", "c", "1"), ("0", "u", "1"), ("0", "ch", "1"), ("0", "uh", "1")]);
    let sheet = Sheet::of(&Figure::new(&automaton));
    let signs = ["c", "u", "ch", "uh"].map(|name| (sheet.arrow(name).strokes, sheet.arrow(name).dashed));
    assert_eq!(signs, [(1, false), (0, false), (1, true), (0, true)]);
    sheet.assert_is_legible();
}

#[test]
fn parallel_events_of_one_kind_share_a_label() {
    let automaton = model(&[("0", "a", "1"), ("0", "u", "1"), ("0", "b", "1")]);
    let labels: Vec<_> =
        Sheet::of(&Figure::new(&automaton)).arrows.iter().map(|arrow| arrow.lines.join("\n")).collect();
    assert_eq!(labels, ["a, b", "u", ""]);
}

#[test]
fn arrows_run_from_their_source_to_their_target() {
    let automaton = model(&[("0", "a", "1"), ("1", "b", "2"), ("2", "c", "0"), ("2", "d", "2")]);
    let sheet = Sheet::of(&Figure::new(&automaton));
    for (source, label, target) in [("0", "a", "1"), ("1", "b", "2"), ("2", "c", "0"), ("2", "d", "2")] {
        let course = &sheet.arrow(label).course;
        assert!(sheet.state(source).clearance(course[0]).abs() < 0.5, "{label}");
        // The line stops inside the arrowhead.
        assert!((2.0..6.0).contains(&sheet.state(target).clearance(*course.last().unwrap())), "{label}");
    }
    let entry = sheet.arrows.iter().find(|arrow| arrow.lines.is_empty()).unwrap();
    assert!(entry.has_head && sheet.state("0").clearance(*entry.course.last().unwrap()) < 6.0);
}

#[test]
fn hidden_events_replace_the_models_own() {
    let automaton = model(&[("0", "a", "1"), ("1", "ch", "2")]);
    let mut figure = Figure::new(&automaton);
    figure.hidden = Some(vec![automaton.find_event("a").unwrap()]);
    let sheet = Sheet::of(&figure);
    assert!(sheet.arrow("a").dashed && !sheet.arrow("ch").dashed);
}

#[test]
fn each_mark_shows_on_its_state_alone() {
    let mut automaton = path_through(&["plain", "marked", "secret", "seen", "removed"]);
    automaton.set_marked(state(&automaton, "marked"), true);
    let mut figure = Figure::new(&automaton);
    figure.secret = vec![state(&automaton, "secret")];
    figure.highlighted = vec![state(&automaton, "seen")];
    figure.removed = vec![state(&automaton, "removed")];
    let sheet = Sheet::of(&figure);
    let those = |test: fn(&crate::sheet::State) -> bool| {
        sheet
            .states
            .iter()
            .filter(|state| test(state))
            .map(|state| state.lines[0].as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(those(|state| state.rings == 2), ["marked"]);
    assert_eq!(those(|state| state.fill != "#FFFFFF"), ["secret"]);
    assert_eq!(those(|state| state.colour != "#000000"), ["seen", "removed"]);
    assert_eq!(those(|state| state.strokes == 2), ["removed"]);
}

#[test]
fn a_run_is_bold_and_numbered() {
    let automaton = model(&[("0", "a", "1"), ("0", "b", "1"), ("1", "c", "0")]);
    let [a, _, c] = automaton.transitions().collect::<Vec<_>>()[..] else { panic!() };
    let mut figure = Figure::new(&automaton);
    figure.run = vec![a, c, a];
    let sheet = Sheet::of(&figure);
    assert_eq!(["a", "b", "c"].map(|name| sheet.arrow(name).lines.join(" ")), ["1,3 a", "b", "2 c"]);
    assert!(sheet.arrow("a").width > 2.0 * sheet.arrow("b").width);
}

#[test]
fn what_is_disabled_ends_in_a_cross() {
    let automaton = model(&[("0", "a", "1"), ("1", "b", "2")]);
    let mut figure = Figure::new(&automaton);
    figure.disabled = automaton.events().map(|event| (state(&automaton, "2"), event)).collect();
    let sheet = Sheet::of(&figure);
    let stub = sheet.arrow("a, b");
    assert!(!stub.has_head && stub.strokes == 2 && sheet.state("2").clearance(stub.course[0]) < 0.5);
}

#[test]
fn a_pair_is_a_fraction_and_a_long_estimate_is_shortened() {
    let members: Vec<String> = (0..200).map(|member| member.to_string()).collect();
    let long = format!("7/{{{}}}", members.join(","));
    let sheet = Sheet::of(&Figure::new(&path_through(&[
        "8/{3,8}",
        "{1,2}/{{1,2},{3}}",
        "(0,1)/{(0,1)}_2",
        "a/b",
        &long,
    ])));
    assert_eq!(sheet.states[0].lines, ["8", "{3,8}"]);
    assert_eq!(sheet.states[1].lines, ["{1,2}", "{{1,2},{3}}"]);
    assert_eq!(sheet.states[2].lines, ["(0,1)", "{(0,1)}_2"]);
    assert_eq!(sheet.states.iter().map(|state| state.strokes).collect::<Vec<_>>(), [1, 1, 1, 0, 1, 0]);
    assert!(sheet.states[4].lines.len() == 4 && sheet.states[4].lines[3].ends_with(",…}"));
    sheet.assert_is_legible();
}

#[test]
fn names_stay_text() {
    let mut automaton = path_through(&AWKWARD_NAMES);
    automaton.set_name("</title><script>\u{0}");
    let sheet = Sheet::of(&Figure::new(&automaton));
    for name in AWKWARD_NAMES {
        assert_eq!(sheet.state(name).lines, sheet.arrow(name).lines);
    }
    assert!(!sheet.svg.contains("<script"));
}

#[test]
fn control_characters_are_spelt_out() {
    let sheet = Sheet::of(&Figure::new(&model(&[("a\u{1}b", "x\ny", "\u{ffff}")])));
    assert_eq!([&sheet.states[0].lines, &sheet.arrows[0].lines], [&[r"a\u{1}b"], &[r"x\ny"]]);
}

#[test]
fn mathematics_becomes_unicode() {
    let cases = [
        (r"\alpha_1", "α₁"),
        (r"\Large {$\beta_{12}$}", "β₁₂"),
        (r"{\sigma^2,q_i}", "{σ²,qᵢ}"),
        (r"\mathrm{go}_{W}", "go_W"),
        (r"\unknown x\", r"\unknown x"),
    ];
    let automaton = path_through(&cases.map(|case| case.0));
    let sheet = Sheet::styled(&Figure::new(&automaton), &style(|style| style.math = true));
    for (state, (_, expected)) in sheet.states.iter().zip(cases) {
        assert_eq!(state.lines, [expected]);
    }
}

#[test]
fn the_legend_lists_only_the_signs_in_use() {
    let automaton = model(&[("0", "a", "1"), ("1", "uh", "2")]);
    let mut figure = Figure::new(&automaton);
    assert!(Sheet::of(&figure).notes.is_empty());
    figure.secret = vec![state(&automaton, "2")];
    figure.caption = Some("The plant".into());
    let sheet = Sheet::styled(&figure, &style(|style| style.legend = true));
    assert_eq!(sheet.notes, ["initial", "secret", "controllable", "uncontrollable, hidden", "The plant"]);
}

#[test]
fn greyscale_has_no_colour() {
    let automaton = path_through(&["0", "1", "2"]);
    let has_colour = |greyscale| {
        let svg = draw_text(
            &fully_marked(&automaton),
            FigureFormat::Svg,
            &style(|style| style.greyscale = greyscale),
        );
        svg.split("\"#").skip(1).any(|colour| colour[..2] != colour[2..4] || colour[..2] != colour[4..6])
    };
    assert!(has_colour(false) && !has_colour(true));
}
