//! A scene as Graphviz's positions, so that any version of `dot` draws the same picture.

use super::Decimal;
use super::scene::{Arrow, Ends, Node, RING_GAP, Scene};
use crate::Point;
use crate::figure::dot::Pins;
use crate::formats::dot::{Edge, Extra};

/// How far outside a marked state's shape Graphviz draws the second ring.
const SECOND_RING: f64 = 4.0;
/// What Graphviz needs for an arrowhead, or for a tick, which is one at the tail.
const HEAD_ROOM: f64 = 6.0;

/// Graphviz's y axis points up.
fn position(spot: Point) -> String {
    format!("{},{}", Decimal(spot.x), Decimal(-spot.y))
}

pub fn pins(mut scene: Scene, edges: &[Edge]) -> Pins {
    let mut pins = Pins { graph: vec![("layout", "nop2".into())], ..Pins::default() };
    pins.states = scene.nodes.iter().map(state).collect();
    for node in scene.nodes.iter_mut().filter(|node| node.marked) {
        node.outline = node.outline.grown(SECOND_RING - RING_GAP);
    }
    for (index, arrow) in scene.arrows.iter().enumerate() {
        let line = line(&scene, arrow);
        let helper = |spot| vec![("pos", position(spot))];
        match arrow.ends {
            Ends::Into(node) => _ = pins.initial.insert(node, [helper(arrow.route.start()), line]),
            Ends::From(node) => _ = pins.disabled.insert(node, [helper(arrow.route.end()), line]),
            _ => pins.edges.extend(edges.get(index).map(|edge| (edge.transitions[0], line))),
        }
    }
    pins
}

fn state(node: &Node) -> Extra {
    let outline = node.outline.grown(if node.marked { -RING_GAP } else { 0.0 });
    let inches = |length: f64| format!("{:.3}", length / 72.0);
    let mut extra = vec![("pos", position(outline.centre)), ("fixedsize", "true".into())];
    extra.extend([
        ("width", inches(outline.size.x)),
        ("height", inches(outline.size.y)),
        ("margin", "0".into()),
    ]);
    extra.push(("shape", if outline.is_circle() { "circle" } else { "box" }.into()));
    extra.extend((!outline.is_circle()).then(|| ("style", "rounded".into())));
    extra.extend(node.marked.then(|| ("peripheries", "2".into())));
    extra
}

fn line(scene: &Scene, arrow: &Arrow) -> Extra {
    let mut path = scene.visible(arrow);
    let (tail, tip) = (path.start(), path.end());
    let mut points = Vec::new();
    if arrow.stroke.ticked {
        path = path.leaving(|spot| (spot - tail).length() < HEAD_ROOM);
        points.push(format!("s,{}", position(tail)));
    }
    if arrow.ends.target().is_some() {
        path = path.entering(|spot| (spot - tip).length() < HEAD_ROOM);
        points.push(format!("e,{}", position(tip)));
    }
    points.push(position(path.start()));
    points.extend(path.0.iter().flat_map(|cubic| &cubic.0[1..]).map(|&spot| position(spot)));
    let mut extra = vec![("pos", points.join(" "))];
    if let Some(label) = &arrow.label {
        extra.push(("lp", position(label.text_centre())));
        extra.extend(label.badge().map(|(outline, _)| ("xlp", position(outline.centre))));
    }
    extra
}
