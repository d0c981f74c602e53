//! Drawings: how they are completed, and how they carry between formats.

use subobserver::formats::Format;
use subobserver::{Automaton, Curve, Layout, Placement, Point};

use crate::{DOOR_IDES, drawing_of, read, through, write};

/// Three states in a row, with parallel, opposite, long and looping transitions, and no curves.
fn in_a_row(placed: usize) -> Automaton {
    let mut automaton = read("3\np 0 4\na q\nb q\nfar r\nstay p\nq 0 2\nback p\non r\nr 0 0\n");
    let mut layout = Layout::default();
    for state in automaton.states().take(placed) {
        layout.place(state, Placement::at(Point { x: 100.0 + 150.0 * state.index() as f64, y: 100.0 }));
    }
    automaton.set_layout(layout);
    automaton
}

fn curve(automaton: &Automaton, event: &str) -> Curve {
    let transition = automaton.transitions().find(|t| t.event == automaton.find_event(event));
    automaton.layout().curve(transition.unwrap()).unwrap()
}

#[test]
fn missing_curves_are_filled_in() {
    let (back, _) = through(&in_a_row(3), Format::Ides);
    let heights = |event| curve(&back, event).controls.map(|point| point.y - 100.0);
    assert_eq!(heights("on"), [0.0, 0.0]);
    assert!(heights("a")[0] < -10.0 && heights("back")[0] > 10.0, "opposite edges bend apart");
    assert!(heights("far")[0].abs() > 30.0, "an edge keeps off the state in its way");
    assert_eq!(curve(&back, "stay").controls, [Point { x: 49.0, y: 49.0 }, Point { x: 151.0, y: 49.0 }]);
    assert_eq!(curve(&back, "a"), curve(&back, "b"));
    assert_eq!(write(&back, Format::Ides).0.matches("group=\"1\"").count(), 2);
    assert_eq!(write(&back, Format::Ides).0.matches("group=").count(), 2);
}

#[test]
fn a_layout_without_all_states_stays_as_it_is() {
    let (back, _) = through(&in_a_row(2), Format::Ides);
    assert_eq!(back.states().filter(|&state| back.layout().placement(state).is_some()).count(), 2);
    assert_eq!(drawing_of(&back).len(), 2);
}

#[test]
fn positions_and_curves_carry_through_desuma() {
    let near = |a: Point, b: Point, pixels: f64| (a.x - b.x).abs() <= pixels && (a.y - b.y).abs() <= pixels;
    for before in [read(DOOR_IDES), through(&in_a_row(3), Format::Ides).0] {
        let (after, _) = through(&before, Format::DesumaXml);
        for (old, new) in before.states().zip(after.states()) {
            let (old, new) =
                (before.layout().placement(old).unwrap(), after.layout().placement(new).unwrap());
            assert!(near(old.centre, new.centre, 0.5), "{old:?} {new:?}");
        }
        for (old, new) in before.transitions().zip(after.transitions()) {
            let (old, new) = (before.layout().curve(old).unwrap(), after.layout().curve(new).unwrap());
            assert!((0..2).all(|end| near(old.controls[end], new.controls[end], 3.0)), "{old:?} {new:?}");
        }
    }
}
