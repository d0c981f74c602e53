//! Where things are put: by the author or afresh, clear of each other, and within limits.

use std::io::Write;
use std::path::{Path, PathBuf};

use subobserver::figure::{self, DrawError, Figure, FigureFormat, Style};
use subobserver::{Automaton, Builder, Curve, Layout, Placement, Point, formats};

use crate::sheet::{Sheet, distance};
use crate::{draw, fully_marked, model, path_through, random_model, style};

#[test]
fn nothing_collides_in_small_models() {
    for seed in 0..24 {
        let states = 3 + seed as usize % 8;
        let automaton = random_model(seed, states, 2 * states - 1);
        let figure = if seed % 2 == 0 { Figure::new(&automaton) } else { fully_marked(&automaton) };
        Sheet::styled(&figure, &style(|style| style.top_down = seed % 5 == 0)).assert_is_legible();
    }
}

#[test]
fn nothing_collides_among_forty_states() {
    Sheet::of(&Figure::new(&random_model(1, 40, 56))).assert_is_legible();
}

#[test]
fn a_path_runs_straight_across_or_straight_down() {
    let automaton = path_through(&["0", "1", "2"]);
    for top_down in [false, true] {
        let sheet = Sheet::styled(&Figure::new(&automaton), &style(|style| style.top_down = top_down));
        for pair in sheet.states.windows(2) {
            let Point { x, y } = pair[1].centre - pair[0].centre;
            let (along, across) = if top_down { (y, x) } else { (x, y) };
            assert!(along > 40.0 && across.abs() < 0.1);
        }
    }
}

/// A path that its author drew through `centres`, with the first edge bowed downwards.
fn authored(centres: [(f64, f64); 3]) -> Automaton {
    let mut automaton = model(&[("0", "a", "1"), ("1", "b", "2")]);
    let mut layout = Layout::default();
    for (state, (x, y)) in automaton.states().zip(centres) {
        layout.place(state, Placement::at(Point { x, y }));
    }
    let controls = [Point { x: 250.0, y: 190.0 }, Point { x: 150.0, y: 190.0 }];
    layout.route(automaton.transitions().next().unwrap(), Curve::new(controls, Point::default()));
    automaton.set_layout(layout);
    automaton
}

#[test]
fn the_authors_layout_is_kept_unless_declined() {
    let automaton = authored([(300.0, 100.0), (100.0, 100.0), (100.0, 0.0)]);
    let sheet = Sheet::of(&Figure::new(&automaton));
    let [first, second, third] = ["0", "1", "2"].map(|name| sheet.state(name).centre);
    let scale = (first.x - second.x) / 200.0;
    assert!(scale > 0.5 && first.y == second.y);
    assert!(distance(third, second + Point { x: 0.0, y: -100.0 * scale }) < 0.1);
    let lowest = sheet.arrow("a").course.iter().map(|spot| spot.y).fold(0.0, f64::max);
    assert!((lowest - first.y - 0.75 * 90.0 * scale).abs() < 0.5);

    let sheet = Sheet::styled(&Figure::new(&automaton), &style(|style| style.fresh_layout = true));
    assert!(sheet.state("0").centre.x < sheet.state("1").centre.x);
}

#[test]
fn an_unusable_layout_is_replaced_with_a_warning() {
    for centres in [[(5.0, 5.0); 3], [(0.0, 0.0), (100.0, 0.0), (9e8, 0.0)]] {
        let (svg, warnings) = draw(&Figure::new(&authored(centres)), FigureFormat::Svg, &Style::default());
        assert!(warnings.len() == 1 && warnings[0].contains("laid out afresh"));
        Sheet::read(String::from_utf8(svg).unwrap()).assert_is_legible();
    }
}

fn unconnected(states: usize) -> Automaton {
    let mut builder = Builder::new();
    (0..states).for_each(|state| _ = builder.state(&state.to_string()));
    builder.build()
}

#[test]
fn models_without_transitions_are_drawn() {
    for states in [0, 1, 2, 30] {
        let automaton = unconnected(states);
        let sheet = Sheet::of(&Figure::new(&automaton));
        assert_eq!(sheet.states.len(), states);
        for &format in FigureFormat::ALL {
            assert!(!draw(&Figure::new(&automaton), format, &Style::default()).0.is_empty());
        }
    }
}

#[test]
fn a_tangle_is_drawn_whole_with_a_warning() {
    let automaton = random_model(0, 160, 3000);
    let (svg, warnings) = draw(&Figure::new(&automaton), FigureFormat::Svg, &Style::default());
    assert!(warnings.len() == 1 && warnings[0].contains("crowded"));
    let sheet = Sheet::read(String::from_utf8(svg).unwrap());
    let events: usize =
        sheet.arrows.iter().flat_map(|arrow| &arrow.lines).map(|line| line.split(' ').count()).sum();
    assert_eq!((sheet.states.len(), events), (160, automaton.transitions().len()));
}

#[test]
fn past_the_limits_nothing_is_written() {
    for (automaton, expected) in
        [(unconnected(2001), "states"), (random_model(0, 500, 11_000), "transitions")]
    {
        let mut out = Vec::new();
        let outcome = figure::draw(&Figure::new(&automaton), FigureFormat::Svg, &Style::default(), &mut out);
        assert!(matches!(outcome, Err(DrawError::TooLarge { what, .. }) if what == expected));
        assert!(out.is_empty());
    }
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn small_models_drawn_in_ides_are_legible() {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/ides/krudie+IDES"));
    if files.is_empty() {
        _ = writeln!(std::io::stderr(), "skipped: figures of real IDES models need the corpus");
        return;
    }
    let readings = files
        .iter()
        .filter_map(|file| formats::read(&std::fs::read(file).unwrap(), &Default::default()).ok());
    let small: Vec<_> = readings
        .map(|reading| reading.automaton)
        .filter(|model| (1..=16).contains(&model.states().len()))
        .collect();
    assert!(small.len() >= 30);
    for automaton in small {
        Sheet::styled(&Figure::new(&automaton), &style(|style| style.math = true)).assert_is_legible();
    }
}

#[test]
fn an_endless_name_is_cut_short() {
    let name = "x".repeat(100_000);
    let sheet = Sheet::of(&Figure::new(&model(&[(&name, &name, "1")])));
    assert_eq!(sheet.arrows[0].lines, [format!("{}…", &name[..400])]);
    sheet.assert_is_legible();
}

#[test]
fn the_states_of_a_large_star_keep_apart() {
    let names: Vec<String> = (0..800).map(|leaf| leaf.to_string()).collect();
    let automaton = model(&names.iter().map(|leaf| ("hub", "a", leaf.as_str())).collect::<Vec<_>>());
    let (svg, _) = draw(&Figure::new(&automaton), FigureFormat::Svg, &Style::default());
    let states = Sheet::read(String::from_utf8(svg).unwrap()).states;
    for (index, state) in states.iter().enumerate() {
        assert!(states[..index].iter().all(|other| other.clearance(state.centre) > state.half.x + 10.0));
    }
}
