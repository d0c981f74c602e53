//! Asks the embedded Graphviz where the nodes go. It is told sizes only, never a user's text.

use std::collections::VecDeque;
use std::fmt::Write;

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use serde::Deserialize;

use super::{Hint, Sketch};
use crate::Point;
use crate::figure::drawing::geometry::{Cubic, Path, Rect, rotated};
use crate::figure::drawing::scene::{Ends, Scene};

/// `dot` puts a hidden node wherever an edge passes a rank, and its time grows faster than their
/// square. These are the counts up to which it works thoroughly, and at all.
const THOROUGH_SPAN: usize = 400;
const MAX_SPAN: usize = 1500;
const MAX_LAYERED_ARROWS: usize = 700;
/// `neato` takes cubic time, so `sfdp` stands in for it past this many nodes.
const MAX_STRESS_NODES: usize = 150;

/// The arrows between two nodes: their index, source and target.
fn links(scene: &Scene) -> impl Iterator<Item = (usize, usize, usize)> {
    scene.arrows.iter().enumerate().filter_map(|(index, arrow)| match arrow.ends {
        Ends::Between(source, target) => Some((index, source, target)),
        _ => None,
    })
}

fn initial_nodes(scene: &Scene) -> impl Iterator<Item = usize> {
    scene.arrows.iter().filter_map(|arrow| if let Ends::Into(node) = arrow.ends { Some(node) } else { None })
}

fn graph_of(nodes: usize, links: impl Iterator<Item = (usize, usize)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(links.map(|(source, target)| (source as u32, target as u32)));
    graph
}

/// Each node's turn in a breadth-first search from the initial ones.
fn search_order(scene: &Scene, graph: &DiGraph<(), ()>) -> Vec<usize> {
    let mut order = vec![usize::MAX; scene.nodes.len()];
    let mut queue: VecDeque<usize> = initial_nodes(scene).collect();
    let mut turn = 0;
    for unreached in 0..order.len() {
        while let Some(node) = queue.pop_front().or((order[unreached] == usize::MAX).then_some(unreached)) {
            if order[node] == usize::MAX {
                order[node] = turn;
                turn += 1;
                let successors: Vec<_> = graph.neighbors(NodeIndex::new(node)).collect();
                queue.extend(successors.iter().rev().map(|successor| successor.index()));
            }
        }
    }
    order
}

/// The links, with those that close a cycle turned round. Graphviz would choose these by a
/// depth-first search, which strings a cyclic automaton out into one long row.
fn acyclic_links(scene: &Scene) -> Vec<(usize, usize, usize)> {
    let graph = graph_of(scene.nodes.len(), links(scene).map(|(_, source, target)| (source, target)));
    let order = search_order(scene, &graph);
    let mut component = vec![0; order.len()];
    for (index, members) in kosaraju_scc(&graph).iter().enumerate() {
        members.iter().for_each(|member| component[member.index()] = index);
    }
    let turned = |source: usize, target: usize| {
        component[source] == component[target] && order[source] > order[target]
    };
    links(scene).map(|(index, a, b)| if turned(a, b) { (index, b, a) } else { (index, a, b) }).collect()
}

/// A bound on the number of ranks that the links pass in all.
fn total_span(nodes: usize, links: &[(usize, usize, usize)]) -> usize {
    let graph = graph_of(nodes, links.iter().map(|&(_, tail, head)| (tail, head)));
    let mut rank = vec![0; nodes];
    for node in toposort(&graph, None).unwrap_or_default() {
        for next in graph.neighbors(node) {
            rank[next.index()] = rank[next.index()].max(rank[node.index()] + 1);
        }
    }
    links.iter().map(|&(_, tail, head)| rank[head] - rank[tail]).sum()
}

fn declare_nodes(scene: &Scene, dot: &mut String) {
    dot.push_str("node [shape=box, fixedsize=true, label=\"\"]; edge [dir=none];\n");
    for (index, node) in scene.nodes.iter().enumerate() {
        let inches = node.outline.size * (1.0 / 72.0);
        let shape = if node.outline.is_circle() { "circle" } else { "box" };
        _ = writeln!(dot, "{index} [shape={shape}, width={:.3}, height={:.3}];", inches.x, inches.y);
    }
}

/// A label that is empty, but takes up `size`.
fn blank(size: Point) -> String {
    let (width, height) = (size.x.clamp(8.0, 5000.0).ceil(), size.y.clamp(8.0, 5000.0).ceil());
    format!(
        "<<TABLE BORDER=\"0\" CELLPADDING=\"0\" CELLSPACING=\"0\" FIXEDSIZE=\"TRUE\" \
         WIDTH=\"{width}\" HEIGHT=\"{height}\"><TR><TD></TD></TR></TABLE>>"
    )
}

/// A layout in ranks, by `dot`. `None` if that would take long. `room` scales the gaps.
pub fn layered(scene: &Scene, top_down: bool, room: f64) -> Option<Sketch> {
    if scene.arrows.len() > MAX_LAYERED_ARROWS || scene.nodes.len() > MAX_LAYERED_ARROWS {
        return None;
    }
    let links = acyclic_links(scene);
    let haste = match total_span(scene.nodes.len(), &links) {
        ..=THOROUGH_SPAN => "mclimit=4; nslimit=40;",
        span if span <= MAX_SPAN => "mclimit=0.5; nslimit=2; nslimit1=2;",
        _ => return None,
    };
    let direction = if top_down { "TB" } else { "LR" };
    let (nodesep, ranksep) = (0.3 * room, 0.42 * room);
    let mut dot =
        format!("digraph {{ rankdir={direction}; nodesep={nodesep:.3}; ranksep={ranksep:.3}; {haste}\n");
    declare_nodes(scene, &mut dot);
    for &(index, tail, head) in &links {
        _ = writeln!(
            dot,
            "{tail} -> {head} [id={index}, label={}];",
            blank(scene.arrows[index].label_size())
        );
    }
    for arrow in &scene.arrows {
        if let Ends::Loop(node) | Ends::From(node) = arrow.ends {
            _ = writeln!(dot, "{node} -> {node} [label={}];", blank(arrow.label_size()));
        }
    }
    let (centres, splines) = run(dot + "}", "dot", scene.nodes.len())?;
    let mut hints = vec![Hint::None; scene.arrows.len()];
    for (index, mut spline) in splines {
        let &(_, tail, head) = links.iter().find(|link| link.0 == index)?;
        spline.0.first_mut()?.0[0] = centres[tail];
        spline.0.last_mut()?.0[3] = centres[head];
        let turned = scene.arrows[index].ends.source() != Some(tail);
        hints[index] = Hint::Suggested(if turned { spline.reversed() } else { spline });
    }
    Some(Sketch { centres, hints })
}

/// A layout by forces, which suits cycles and grids, and is fast at any size.
pub fn springy(scene: &Scene, top_down: bool, room: f64) -> Option<Sketch> {
    let wanted = |&(index, source, target): &(usize, usize, usize)| {
        let width = |node: usize| scene.nodes[node].outline.size.x;
        (width(source) + width(target)) / 2.0 + 0.8 * scene.arrows[index].label_size().x + 44.0 * room
    };
    let mut lengths: Vec<f64> = links(scene).map(|link| wanted(&link)).collect();
    lengths.sort_by(f64::total_cmp);
    let length = lengths.get(lengths.len() * 3 / 4).unwrap_or(&72.0) / 72.0;
    let gap = 14.0 * room;
    let mut dot = format!(
        "graph {{ overlap=prism; overlap_scaling=1; sep=\"+{gap:.0}\"; splines=none; pack=30; K={length:.3};\n"
    );
    declare_nodes(scene, &mut dot);
    let mut pairs: Vec<_> = links(scene).map(|(_, a, b)| (a.min(b), a.max(b))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.iter().for_each(|(a, b)| _ = writeln!(dot, "{a} -- {b} [len={length:.3}];"));
    let engine = if scene.nodes.len() <= MAX_STRESS_NODES { "neato" } else { "sfdp" };
    let (mut centres, _) = run(dot + "}", engine, scene.nodes.len())?;
    let mean =
        pairs.iter().map(|&(a, b)| (centres[a] - centres[b]).length()).sum::<f64>() / pairs.len() as f64;
    let scale = if pairs.is_empty() { 1.0 } else { (72.0 * length / mean.max(1.0)).max(1.0) };
    centres.iter_mut().for_each(|centre| *centre = *centre * scale);
    square_up(scene, &mut centres, &pairs, top_down);
    Some(Sketch { centres, hints: vec![Hint::None; scene.arrows.len()] })
}

/// Turns a layout so that many links are level or upright, and it reads on from the initial node.
fn square_up(scene: &Scene, centres: &mut [Point], pairs: &[(usize, usize)], top_down: bool) {
    let start = initial_nodes(scene).next().unwrap_or(0);
    let fault = |angle: f64| {
        let turned = |spot: Point| rotated(spot, angle);
        let slant = |&(a, b): &(usize, usize)| {
            let direction = turned(centres[a] - centres[b]).unit();
            direction.x.abs().min(direction.y.abs()).sqrt()
        };
        let bounds = Rect::enclosing(centres.iter().map(|&centre| Rect::at(turned(centre))));
        let (size, start) = (bounds.size() + Point::new(1.0, 1.0), turned(centres[start]) - bounds.min);
        let (along, across) =
            if top_down { (start.y / size.y, size.x / size.y) } else { (start.x / size.x, size.y / size.x) };
        3.0 * pairs.iter().map(slant).sum::<f64>() / pairs.len().max(1) as f64 + along + 0.5 * across.min(3.0)
    };
    if centres.is_empty() {
        return;
    }
    let angles = (0..720).map(|step| (f64::from(step) / 2.0).to_radians());
    let best = angles.map(|angle| (fault(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0));
    let angle = best.map_or(0.0, |best| best.1);
    centres.iter_mut().for_each(|centre| *centre = rotated(*centre, angle));
}

#[derive(Deserialize)]
struct Output {
    #[serde(default)]
    objects: Vec<Element>,
    #[serde(default)]
    edges: Vec<Element>,
}

#[derive(Deserialize)]
struct Element {
    #[serde(default, alias = "name")]
    id: String,
    #[serde(default)]
    pos: String,
}

fn parse_point(text: &str) -> Option<Point> {
    let (x, y) = text.split_once(',')?;
    Some(Point::new(x.parse().ok()?, -y.parse::<f64>().ok()?)).filter(|spot| spot.length().is_finite())
}

fn parse_spline(text: &str) -> Option<Path> {
    let points: Vec<Point> = text.split(' ').map(parse_point).collect::<Option<_>>()?;
    let curves: Vec<Cubic> = points.windows(4).step_by(3).map(|p| Cubic([p[0], p[1], p[2], p[3]])).collect();
    (!curves.is_empty()).then_some(Path(curves))
}

/// The centres of the nodes, and the splines of the edges that have an id.
fn run(dot: String, engine: &str, nodes: usize) -> Option<(Vec<Point>, Vec<(usize, Path)>)> {
    let json = graphviz_pure::render_dot(&dot, engine, "json0").ok()?.into_output();
    let output: Output = serde_json::from_str(&json).ok()?;
    let mut centres = vec![None; nodes];
    for object in &output.objects {
        if let Ok(index) = object.id.parse::<usize>() {
            *centres.get_mut(index)? = parse_point(&object.pos);
        }
    }
    let splines =
        output.edges.iter().filter_map(|edge| Some((edge.id.parse().ok()?, parse_spline(&edge.pos)?)));
    Some((centres.into_iter().collect::<Option<_>>()?, splines.collect()))
}
