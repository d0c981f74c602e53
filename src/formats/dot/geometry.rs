//! Between Graphviz's splines, which run from rim to rim, and the model's curves, which run from
//! centre to centre.

use crate::Point;

/// The end points and control points of a cubic Bézier curve.
pub type Cubic = [Point; 4];

pub fn distance(a: Point, b: Point) -> f64 {
    (a - b).length()
}

fn between(a: Point, b: Point, t: f64) -> Point {
    a + (b - a) * t
}

/// De Casteljau's construction with a parameter for each of its rounds.
fn blossom([a, b, c, d]: Cubic, [r, s, t]: [f64; 3]) -> Point {
    let [a, b, c] = [between(a, b, r), between(b, c, r), between(c, d, r)];
    between(between(a, b, s), between(b, c, s), t)
}

pub fn point_at(cubic: Cubic, t: f64) -> Point {
    blossom(cubic, [t; 3])
}

/// The part of `cubic` between two parameters.
pub fn part(cubic: Cubic, from: f64, to: f64) -> Cubic {
    [[from, from, from], [from, from, to], [from, to, to], [to, to, to]].map(|at| blossom(cubic, at))
}

/// The parameter at which `cubic` gets `radius` away from its `end`, 0 or 1, or else nearly ½.
pub fn leaves(cubic: Cubic, end: f64, radius: f64) -> f64 {
    let centre = point_at(cubic, end);
    let (mut inside, mut outside) = (end, 0.5);
    for _ in 0..16 {
        let middle = f64::midpoint(inside, outside);
        if distance(point_at(cubic, middle), centre) < radius {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// One cubic from `start` to `end` that follows `spline`, a chain of cubics between them.
pub fn fit(start: Point, spline: &[Point], end: Point) -> Cubic {
    const STEPS: u32 = 8;
    let cubics = spline.windows(4).step_by(3).map(|p| [p[0], p[1], p[2], p[3]]);
    let samples =
        cubics.flat_map(|cubic| (0..=STEPS).map(move |i| point_at(cubic, f64::from(i) / f64::from(STEPS))));
    let path: Vec<Point> = [start].into_iter().chain(samples).chain([end]).collect();
    let [p, q] = [1.0 / 3.0, 2.0 / 3.0].map(|share| along(&path, share));
    // The controls of the cubic that is at p for t = ⅓ and at q for t = ⅔.
    let control = |near: Point, p: Point, q: Point, far: Point| {
        (p * 18.0 - q * 9.0 - near * 5.0 + far * 2.0) * (1.0 / 6.0)
    };
    [start, control(start, p, q, end), control(end, q, p, start), end]
}

/// The point at `share` of the length of `path`.
fn along(path: &[Point], share: f64) -> Point {
    let steps = || path.windows(2).map(|step| (step[0], step[1], distance(step[0], step[1])));
    let mut left = share * steps().map(|step| step.2).sum::<f64>();
    for (from, to, length) in steps() {
        if left < length {
            return between(from, to, left / length);
        }
        left -= length;
    }
    path[path.len() - 1]
}
