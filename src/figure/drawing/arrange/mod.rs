//! Gives everything in a scene its place.
//!
//! The author or Graphviz sketches where the nodes go. Arrows and labels are then settled around
//! them, and the sketch is spread out if they collide.

mod align;
mod board;
mod graphviz;
mod labels;
mod layered;
mod routes;
mod settle;
mod springy;

use self::settle::{Verdict, settle};
use super::geometry::{Cubic, Path, Rect};
use super::scene::Scene;
use crate::Point;

/// The factor by which a crowded sketch is spread, and how often at most.
const SPREAD: f64 = 1.15;
const MAX_SPREADS: usize = 10;

/// The room that a figure has in a paper, in points.
const PAGE: Point = Point::new(470.0, 290.0);

/// What the scene is arranged for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Paper,
    /// IDES or DESUMA, where an edge is one curve from centre to centre.
    Editor,
}

impl Medium {
    /// The work that settling one sketch may take. Converting a file should not keep anyone waiting.
    fn allowance(self) -> usize {
        match self {
            Self::Paper => 100_000_000,
            Self::Editor => 30_000_000,
        }
    }

    /// The scale of the gaps between nodes.
    fn room(self) -> f64 {
        match self {
            Self::Paper => 1.0,
            Self::Editor => 1.5,
        }
    }
}

/// What is known of an arrow's course.
#[derive(Clone, Debug)]
pub enum Hint {
    None,
    /// Graphviz's, which avoids the nodes but may wander.
    Suggested(Path),
    /// The author's, with the label's offset from its middle.
    Authored {
        route: Cubic,
        label: Point,
    },
    /// The side of its node on which the author put a loop or an initial arrow.
    Side(Point),
}

impl Hint {
    fn label(&self) -> Option<Point> {
        if let Self::Authored { route, label } = self { Some(route.at(0.5) + *label) } else { None }
    }
}

/// A place for each node, and a hint for each arrow.
pub struct Sketch {
    pub centres: Vec<Point>,
    pub hints: Vec<Hint>,
}

impl Sketch {
    pub fn spread(&mut self, factor: f64) {
        self.transform(|spot| spot * factor);
    }

    /// `change` must be linear, since it is applied to offsets too.
    fn transform(&mut self, change: impl Fn(Point) -> Point) {
        self.centres.iter_mut().for_each(|centre| *centre = change(*centre));
        for hint in &mut self.hints {
            match hint {
                Hint::Suggested(route) => *route = route.map(&change),
                Hint::Authored { route, label } => {
                    (*route, *label) = (Cubic(route.0.map(&change)), change(*label))
                }
                Hint::Side(side) => *side = change(*side).unit(),
                Hint::None => {}
            }
        }
    }
}

/// A scene in which everything has its place.
pub struct Arranged {
    pub scene: Scene,
    /// The arrows that run over a node, or whose label is on something.
    pub collisions: usize,
    /// What is wrong with it, for choosing between arrangements of one scene.
    fault: f64,
}

impl Arranged {
    fn new(scene: Scene, verdict: Verdict, top_down: bool) -> Self {
        // A page shrinks a figure, and its text, by the side that fits worst.
        let page = if top_down { Point::new(PAGE.y, PAGE.x) } else { PAGE };
        let size = scene.bounds().size();
        let bulk = (size.x / page.x).max(size.y / page.y).max(1.0);
        let fault = verdict.cost / scene.arrows.len().max(1) as f64 + 5.0 * bulk.ln();
        Self { scene, collisions: verdict.collisions, fault }
    }
}

/// Arranges `scene` as sketched, but further apart if that mends collisions or clutter.
pub fn follow(scene: &Scene, mut sketch: Sketch, medium: Medium, top_down: bool) -> Arranged {
    let mut allowance = medium.allowance();
    let mut attempt = |sketch: &Sketch| {
        let mut scene = scene.clone();
        scene.nodes.iter_mut().zip(&sketch.centres).for_each(|(node, &centre)| node.outline.centre = centre);
        let verdict = settle(&mut scene, &sketch.hints, medium, allowance);
        allowance = allowance.saturating_sub(verdict.work);
        (Arranged::new(scene, verdict, top_down), allowance > verdict.work)
    };
    let (mut best, mut affordable) = attempt(&sketch);
    let authored = sketch.hints.iter().any(|hint| matches!(hint, Hint::Authored { .. }));
    let mut improving = !authored;
    for _ in 0..MAX_SPREADS {
        if !affordable || (best.collisions == 0 && !improving) {
            break;
        }
        sketch.spread(SPREAD);
        let wider;
        (wider, affordable) = attempt(&sketch);
        improving = !authored && wider.fault < best.fault;
        if wider.collisions < best.collisions || (wider.collisions == best.collisions && improving) {
            best = wider;
        }
    }
    best
}

/// Mirrors a sketch whose start lies low: an editor opens on the top left corner.
fn start_high(scene: &Scene, sketch: &mut Sketch) {
    let middle = Rect::enclosing(sketch.centres.iter().copied().map(Rect::at)).centre().y;
    if scene.initial_nodes().next().is_some_and(|start| sketch.centres[start].y > middle + 100.0) {
        sketch.transform(|spot| Point::new(spot.x, -spot.y));
    }
}

/// Arranges `scene` with no sketch: in ranks, unless forces do clearly better or ranks take too long.
pub fn afresh(scene: &Scene, medium: Medium, top_down: bool) -> Option<Arranged> {
    // In a small model, ranks show the order of events, which is worth a little clutter.
    let ranks_bonus = (36.0 / scene.nodes.len() as f64).min(3.0);
    let (across, down, room) = (Point::new(1.0, 0.0), Point::new(0.0, 1.0), medium.room());
    let arrange = |mut sketch| {
        if medium == Medium::Editor {
            start_high(scene, &mut sketch);
        }
        follow(scene, sketch, medium, top_down)
    };
    let layered = layered::sketch(scene, top_down, room).map(|mut sketch| {
        let along_ranks = if top_down { across } else { down };
        align::align(scene, &mut sketch, along_ranks, 26.0 * room);
        align::centre_stem(scene, &mut sketch, along_ranks);
        arrange(sketch)
    });
    if top_down && layered.is_some() {
        return layered;
    }
    let springy = springy::sketch(scene, top_down, room).map(|mut sketch| {
        align::align(scene, &mut sketch, down, 13.0 * room);
        align::align(scene, &mut sketch, across, 13.0 * room);
        arrange(sketch)
    });
    let standing = |arranged: &Arranged, bonus: f64| (arranged.collisions > 0, arranged.fault - bonus);
    match (layered, springy) {
        (Some(layered), Some(springy)) if standing(&springy, 0.0) < standing(&layered, ranks_bonus) => {
            Some(springy)
        }
        (layered, springy) => layered.or(springy),
    }
}
