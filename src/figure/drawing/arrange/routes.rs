//! The courses that an arrow might take, each with a price for being less plain than the first.

use std::f64::consts::TAU;

use hashbrown::HashMap;

use super::{Hint, Medium};
use crate::figure::drawing::geometry::{Cubic, Outline, Path, rotated};
use crate::figure::drawing::scene::{Ends, Scene};
use crate::{Curve, Point};

/// The price of straying from what the author drew.
const DISOBEDIENCE: f64 = 5.0;
const UP: Point = Point::new(0.0, -1.0);
const LEFT: Point = Point::new(-1.0, 0.0);

pub type Offer = (Path, f64);

/// The plain course between two nodes: the author's, or a straight line.
fn base(scene: &Scene, source: usize, target: usize, hint: &Hint) -> Cubic {
    match hint {
        Hint::Authored { route, .. } => *route,
        _ => Cubic::line(scene.nodes[source].outline.centre, scene.nodes[target].outline.centre),
    }
}

/// How far to its left each arrow bends, so that those that would coincide fan out evenly.
pub fn lanes(scene: &Scene, hints: &[Hint]) -> Vec<f64> {
    let mut bundles = HashMap::<_, Vec<(bool, usize, f64)>>::new();
    for (index, arrow) in scene.arrows.iter().enumerate() {
        if let Ends::Between(source, target) = arrow.ends {
            let base = base(scene, source, target, &hints[index]);
            let middle = base.at(0.5);
            let bulge = (!base.is_line()).then_some((middle.x as i64, middle.y as i64));
            let member = (source > target, index, (base.0[3] - base.0[0]).length());
            bundles.entry((source.min(target), source.max(target), bulge)).or_default().push(member);
        }
    }
    let mut lanes = vec![0.0; scene.arrows.len()];
    for bundle in bundles.values_mut() {
        bundle.sort_by_key(|&(backward, index, _)| (backward, index));
        for (place, &(backward, index, length)) in bundle.iter().enumerate() {
            // The inner ones of three or more need room for their labels.
            let width = if bundle.len() > 2 { 32.0 } else { (0.36 * length).clamp(24.0, 44.0) };
            let lane = ((bundle.len() - 1) as f64 / 2.0 - place as f64) * width;
            lanes[index] = if backward { -lane } else { lane };
        }
    }
    lanes
}

/// The courses for an arrow. The first is the one to take if there is no time to compare them.
pub fn offers(scene: &Scene, ends: Ends, hint: &Hint, lane: f64, medium: Medium) -> Vec<Offer> {
    let outline = |node: usize| scene.nodes[node].outline;
    match ends {
        Ends::Between(source, target) => between(base(scene, source, target, hint), hint, lane, medium),
        Ends::Loop(node) => around(hint, (UP, 0.5), |side| self_loop(outline(node), side, medium)),
        Ends::Into(node) => {
            let length = if medium == Medium::Editor { 32.0 } else { 18.0 };
            around(hint, (LEFT, 4.0), |side| spoke(outline(node), side, length).reversed())
        }
        Ends::From(node) => around(hint, ((UP - LEFT).unit(), 0.5), |side| spoke(outline(node), side, 24.0)),
        Ends::Loose => Vec::new(),
    }
}

fn between(base: Cubic, hint: &Hint, lane: f64, medium: Medium) -> Vec<Offer> {
    let span = (base.0[3] - base.0[0]).length().max(60.0);
    let surcharge = if matches!(hint, Hint::Authored { .. }) { DISOBEDIENCE } else { 1.5 };
    let mut offers = vec![(bent(base, lane).into(), 0.0)];
    for share in [0.1, 0.2, 0.32, 0.46, 0.62, 0.85] {
        let price = surcharge + share * (4.0 + share * span / 25.0);
        offers.extend([1.0, -1.0].map(|side| (bent(base, lane + side * share * span).into(), price)));
    }
    if let Hint::Suggested(spline) = hint {
        let detour = (spline.measured().length() - span).max(0.0) / 40.0;
        offers.insert(0, (fitted(spline).into(), 5.0 + detour));
        if medium == Medium::Paper {
            offers.insert(0, (spline.clone(), 9.0 + detour));
        }
    }
    offers
}

/// `base`, bowed to its left. A deep bow is also widened, to keep it round.
fn bent(Cubic([from, first, second, to]): Cubic, depth: f64) -> Cubic {
    let along = (to - from).unit();
    let (out, wider) = (along.left() * depth, along * (0.3 * depth.abs()));
    Cubic([from, first + out - wider, second + out + wider, to])
}

/// The one curve that is nearest to `path`, by least squares.
fn fitted(path: &Path) -> Cubic {
    let (from, to, trail) = (path.start(), path.end(), path.measured());
    let (mut same, mut mixed) = (0.0, 0.0);
    let mut pulls = [Point::default(); 2];
    for t in (1..16).map(|step| f64::from(step) / 16.0) {
        let rest = 1.0 - t;
        let weights = [3.0 * rest * rest * t, 3.0 * rest * t * t];
        let miss = trail.spot_at_share(t).at - from * (rest * rest * rest) - to * (t * t * t);
        same += weights[0] * weights[0];
        mixed += weights[0] * weights[1];
        pulls = [pulls[0] + miss * weights[0], pulls[1] + miss * weights[1]];
    }
    let solve =
        |own: Point, other: Point| (own * same - other * mixed) * (1.0 / (same * same - mixed * mixed));
    Cubic([from, solve(pulls[0], pulls[1]), solve(pulls[1], pulls[0]), to])
}

/// Small changes to a course of one curve, by which it can edge its way round a node.
pub fn nudges(route: &Path, step: f64) -> Vec<Path> {
    let &[Cubic([from, first, second, to])] = route.0.as_slice() else { return Vec::new() };
    let along = (to - from).unit() * step;
    let (across, still) = (along.left(), Point::default());
    let moves = [(across, still), (still, across), (across, across), (along, still), (still, along)];
    let both_ways = moves.into_iter().flat_map(|(a, b)| [(a, b), (a * -1.0, b * -1.0)]);
    both_ways.map(|(a, b)| Cubic([from, first + a, second + b, to]).into()).collect()
}

/// A course on each side of a node, starting with the author's side or else the `usual` one,
/// which comes with the price of leaving it.
fn around(hint: &Hint, usual: (Point, f64), course: impl Fn(Point) -> Path) -> Vec<Offer> {
    let (first, surcharge) = match *hint {
        Hint::Side(side) => (side, DISOBEDIENCE),
        _ => usual,
    };
    let offer = |step: u32| {
        let side = rotated(first, f64::from(step) * TAU / 16.0);
        let slant = if step.is_multiple_of(4) { 0.0 } else { 0.4 + 0.6 * f64::from(step % 2) };
        let price = if step == 0 { 0.0 } else { surcharge + slant + (1.0 - side.dot(first)) };
        (course(side), price)
    };
    (0..16).map(offer).collect()
}

fn spoke(outline: Outline, side: Point, length: f64) -> Path {
    let border = outline.border(outline.centre + side);
    Cubic::line(border, border + side * length).into()
}

fn self_loop(outline: Outline, side: Point, medium: Medium) -> Path {
    let centre = outline.centre;
    if medium == Medium::Editor {
        let reach = (outline.radius() + 24.0).max(1.5 * outline.radius());
        let [first, second] = Curve::self_loop(centre, side * reach).controls;
        return Cubic([centre, first, second, centre]).into();
    }
    let top = outline.border(centre + side) + side * 25.0;
    let [first, second] = [17.0, -17.0].map(|offset| top + side.left() * offset);
    Cubic([outline.border(first), first, second, outline.border(second)]).into()
}
