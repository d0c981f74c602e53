//! A model's own layout, as a sketch.

use super::arrange::{Hint, Sketch};
use super::geometry::{Cubic, Outline, Rect};
use super::scene::{Ends, Scene};
use crate::formats::dot::Edge;
use crate::{Automaton, Point};

/// Points to a pixel of IDES, whose text is 12 pixels high where ours is 10 points.
const SCALE: f64 = 0.85;
/// An airy layout is drawn smaller, down to this scale, as long as states keep the wide gap.
const MIN_SCALE: f64 = 0.6;
const WIDE_GAP: f64 = 48.0;
/// A tight one is drawn larger, up to this scale, until there is room for a tick and an arrowhead.
const MAX_SCALE: f64 = 4.0;
const NARROW_GAP: f64 = 20.0;
/// No one draws wider than this, or curves further out.
const MAX_EXTENT: f64 = 100_000.0;
const MAX_BULGE: f64 = 5_000.0;

/// The author's sketch of `scene`, spread so that names fit. `None` if states lie on each other.
pub fn sketch(automaton: &Automaton, edges: &[Edge], scene: &Scene) -> Option<Sketch> {
    let placements: Vec<_> =
        automaton.states().map(|state| automaton.layout().placement(state)).collect::<Option<_>>()?;
    let bounds = Rect::enclosing(placements.iter().map(|placement| Rect::at(placement.centre)));
    let within = |spot: Point, limit: f64| (spot - bounds.min).length() < limit;
    if !placements.iter().all(|placement| within(placement.centre, MAX_EXTENT)) {
        return None;
    }
    let centres: Vec<Point> = placements.iter().map(|placement| placement.centre - bounds.min).collect();
    let side = |direction: Point| {
        (direction.length() > 0.0 && direction.length() < MAX_EXTENT).then(|| Hint::Side(direction.unit()))
    };
    let hint = |index: usize, ends: Ends| {
        if let Ends::Into(node) = ends {
            return side(placements[node].arrow? * -1.0);
        }
        let curve = edges.get(index)?.curve?;
        let sane = |&control: &Point| within(control, bounds.size().length() + MAX_BULGE);
        let [first, second] =
            curve.controls.iter().all(sane).then(|| curve.controls.map(|control| control - bounds.min))?;
        let route = Cubic([centres[ends.source()?], first, second, centres[ends.target()?]]);
        match ends {
            Ends::Loop(node) => side(route.at(0.5) - centres[node]),
            _ => Some(Hint::Authored { route, label: curve.label }),
        }
    };
    let hints = scene
        .arrows
        .iter()
        .enumerate()
        .map(|(index, arrow)| hint(index, arrow.ends).unwrap_or(Hint::None))
        .collect();
    let spread = needed_spread(scene, &centres)?;
    let mut sketch = Sketch { centres, hints };
    sketch.spread(spread);
    Some(sketch)
}

fn needed_spread(scene: &Scene, centres: &[Point]) -> Option<f64> {
    let mut spread = MIN_SCALE;
    for a in 0..centres.len() {
        for b in 0..a {
            let outline = |node: usize, spread: f64| Outline {
                centre: centres[node] * spread,
                ..scene.nodes[node].outline
            };
            while outline(a, spread).gap(outline(b, spread))
                < if spread < SCALE { WIDE_GAP } else { NARROW_GAP }
            {
                spread *= 1.05;
                if spread > MAX_SCALE {
                    return None;
                }
            }
        }
    }
    Some(spread)
}
