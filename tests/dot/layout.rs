//! Positions and curves.

use subobserver::{Automaton, Point};

use crate::{graphviz, has_graphviz, read, read_quietly, write};

const LAID_OUT: &str = include_str!("files/tools/automata-lib.dot");

fn centres(automaton: &Automaton) -> Vec<(f64, f64)> {
    let centre = |state| automaton.layout().placement(state).unwrap().centre;
    automaton.states().map(centre).map(|Point { x, y }| (x, y)).collect()
}

#[test]
fn positions_and_splines_are_read_with_y_pointing_down() {
    let automaton = read_quietly(LAID_OUT);
    assert_eq!(centres(&automaton), [(60.0, 40.0), (160.0, 40.0)]);
    let initial = automaton.initial_states().next().unwrap();
    assert_eq!(automaton.layout().placement(initial).unwrap().arrow, Some(Point { x: 1.0, y: 0.0 }));
    for transition in automaton.transitions() {
        let curve = automaton.layout().curve(transition).unwrap();
        let middle = (40.0 + 40.0) / 8.0 + (curve.controls[0].y + curve.controls[1].y) * 3.0 / 8.0;
        // The spline's own middle is at 41.9 of 60, and its label at 50.
        assert!((middle - 18.1).abs() < 3.0, "{middle}");
        assert!((middle + curve.label.y - 10.0).abs() < 0.1);
    }
}

#[test]
fn pinned_positions_are_in_inches() {
    let automaton = read_quietly(r#"digraph { a [pos="-1,0!"]; b [pos="1,1.5!"] }"#);
    assert_eq!(centres(&automaton), [(72.0, 180.0), (216.0, 72.0)]);
}

#[test]
fn a_broken_position_gives_a_warning() {
    let reading = read(r#"digraph { a [pos="NaN,1"] }"#).unwrap();
    assert!(reading.automaton.layout().is_empty());
    assert!(reading.warnings[0].message.contains("position cannot be read"));
}

#[test]
fn a_state_moved_by_hand_stays_moved() {
    let text = write(&read_quietly(LAID_OUT)).replace(r#"pos="160,-40""#, r#"pos="200,-90""#);
    assert_eq!(centres(&read_quietly(&text)), [(60.0, 40.0), (200.0, 90.0)]);
}

#[test]
fn graphviz_draws_a_layout_as_it_is() {
    if has_graphviz() {
        let text = graphviz(&write(&read_quietly(LAID_OUT)), "-Tdot");
        assert!(text.contains(r#"pos="60,-40""#) && text.contains(r#"pos="160,-40""#), "{text}");
    }
}
