//! A layout by forces, which suits cycles and grids, and is fast at any size.

use std::f64::consts::PI;
use std::fmt::Write;

use petgraph::unionfind::UnionFind;

use super::graphviz::{declare_nodes, run};
use super::{Hint, Sketch};
use crate::Point;
use crate::figure::drawing::geometry::{Outline, Rect, rotated};
use crate::figure::drawing::scene::Scene;

/// `neato` takes cubic time, so `sfdp` stands in for it past this many nodes.
const MAX_STRESS_NODES: usize = 150;

/// `room` scales the gaps.
pub fn sketch(scene: &Scene, top_down: bool, room: f64) -> Option<Sketch> {
    let springs = springs(scene);
    let mut dot = String::from("graph { mode=sgd; overlap=true; splines=none;\n");
    declare_nodes(scene, &mut dot);
    springs.iter().for_each(|(a, b)| _ = writeln!(dot, "{a} -- {b};"));
    let engine = if scene.nodes.len() <= MAX_STRESS_NODES { "neato" } else { "sfdp" };
    let (mut centres, _) = run(dot + "}", engine, scene.nodes.len())?;
    if !springs.is_empty() {
        let total: f64 = springs.iter().map(|&(a, b)| (centres[a] - centres[b]).length()).sum();
        let scale = spring_length(scene, room) * springs.len() as f64 / total.max(1.0);
        let gap = 26.0 * room;
        let scale = scale.max(least_scale(scene, &centres, gap));
        let angle = best_angle(scene, &centres, &springs, top_down);
        let flatness = flatness(scene);
        for centre in &mut centres {
            let Point { x, y } = rotated(*centre, angle) * scale;
            *centre = Point::new(x, y * flatness);
        }
        separate(scene, &mut centres, gap);
    }
    Some(Sketch { centres, hints: vec![Hint::None; scene.arrows.len()] })
}

/// The pairs of nodes that an arrow joins, and further ones that tie unconnected parts into a grid:
/// Graphviz would take long to pack them.
fn springs(scene: &Scene) -> Vec<(usize, usize)> {
    let mut springs: Vec<_> = scene.links().map(|(_, a, b)| (a.min(b), a.max(b))).collect();
    springs.sort_unstable();
    springs.dedup();
    let mut parts = UnionFind::new(scene.nodes.len());
    springs.iter().for_each(|&(a, b)| _ = parts.union(a, b));
    let roots: Vec<usize> = (0..scene.nodes.len()).filter(|&node| parts.find(node) == node).collect();
    let columns = roots.len().isqrt() + 1;
    springs.extend(roots.chunks(columns).flat_map(|row| row.windows(2)).map(|pair| (pair[0], pair[1])));
    springs.extend(roots.iter().zip(roots.iter().skip(columns)).map(|(&a, &b)| (a, b)));
    springs
}

/// A distance between centres that leaves room for most labels, and more where arrows are dense.
fn spring_length(scene: &Scene, room: f64) -> f64 {
    let width = |node: usize| scene.nodes[node].outline.size.x;
    let wanted = |(index, source, target): (usize, usize, usize)| {
        (width(source) + width(target)) / 2.0 + 0.8 * scene.arrows[index].label_size().x
    };
    let mut lengths: Vec<f64> = scene.links().map(wanted).collect();
    lengths.sort_by(f64::total_cmp);
    let density = (lengths.len() as f64 / (1.6 * scene.nodes.len() as f64)).clamp(1.0, 8.0);
    (lengths.get(lengths.len() * 3 / 4).unwrap_or(&width(0)) + 44.0 * room) * density
}

/// The scale at which the inner half of the nodes have twice the area that they need. A star or a
/// tangle has long springs, and so would stay too small by their measure.
fn least_scale(scene: &Scene, centres: &[Point], gap: f64) -> f64 {
    let middle =
        centres.iter().fold(Point::default(), |sum, &centre| sum + centre) * (1.0 / centres.len() as f64);
    let mut distances: Vec<f64> = centres.iter().map(|&centre| (centre - middle).length()).collect();
    distances.sort_by(f64::total_cmp);
    let area: f64 =
        scene.nodes.iter().map(|node| (node.outline.size.x + gap) * (node.outline.size.y + gap)).sum();
    (area / PI).sqrt() / distances[distances.len() / 2].max(1.0)
}

/// Wide nodes need less room above each other than side by side.
fn flatness(scene: &Scene) -> f64 {
    let margin = Point::new(60.0, 60.0);
    let room = scene.nodes.iter().fold(Point::default(), |sum, node| sum + node.outline.size + margin);
    (room.y / room.x).max(0.55)
}

/// The turn after which many springs are level or upright, and the layout reads on from its start.
fn best_angle(scene: &Scene, centres: &[Point], springs: &[(usize, usize)], top_down: bool) -> f64 {
    let start = centres[scene.initial_nodes().next().unwrap_or(0)];
    let fault = |angle: f64| {
        let axis = rotated(Point::new(1.0, 0.0), angle);
        let turned = |spot: Point| axis * spot.x - axis.left() * spot.y;
        let slant = |&(a, b): &(usize, usize)| {
            let direction = turned(centres[a] - centres[b]).unit();
            direction.x.abs().min(direction.y.abs()).sqrt()
        };
        let bounds = Rect::enclosing(centres.iter().map(|&centre| Rect::at(turned(centre)))).grown(1.0);
        let (size, start) = (bounds.size(), turned(start) - bounds.min);
        let (start, length, breadth) =
            if top_down { (start.y, size.y, size.x) } else { (start.x, size.x, size.y) };
        3.0 * springs.iter().map(slant).sum::<f64>() / springs.len() as f64
            + start / length
            + 0.5 * (breadth / length).min(3.0)
    };
    let angles = (0..720).map(|step| (f64::from(step) / 2.0).to_radians());
    angles.map(|angle| (fault(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
}

/// Moves each node along a spiral until it is `gap` away from all before it. Graphviz's own ways to
/// do this take many seconds on a thousand nodes.
fn separate(scene: &Scene, centres: &mut [Point], gap: f64) {
    const GOLDEN_ANGLE: f64 = 2.399_963;
    let mut placed: Vec<Outline> = Vec::new();
    for (node, centre) in scene.nodes.iter().zip(centres) {
        let mut outline = Outline { centre: *centre, ..node.outline };
        let mut turn: f64 = 0.0;
        while placed.iter().rev().any(|other| other.gap(outline) < gap) {
            turn += 1.0;
            let distance = 0.1 * outline.size.x * turn;
            outline.centre = *centre + rotated(Point::new(distance, 0.0), turn * GOLDEN_ANGLE);
        }
        *centre = outline.centre;
        placed.push(outline);
    }
}
