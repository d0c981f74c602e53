//! Where states and transitions are drawn, in IDES's units: pixels, with y pointing down.

mod complete;

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use kurbo::{CubicBez, ParamCurve};

use super::{StateId, Transition};

/// A position or an offset. The y axis points down.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Point {
    /// Rightwards.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

impl Point {
    pub(crate) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    // These are not `From`, which would make kurbo's version a part of the public API.
    pub(crate) fn from_kurbo(point: impl Into<(f64, f64)>) -> Self {
        let (x, y) = point.into();
        Self { x, y }
    }

    pub(crate) fn to_kurbo(self) -> kurbo::Point {
        kurbo::Point::new(self.x, self.y)
    }

    pub(crate) fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The same direction with length 1, or rightwards if it has none.
    pub(crate) fn unit(self) -> Self {
        let length = self.length();
        if length > 1e-9 { self * length.recip() } else { Self::new(1.0, 0.0) }
    }

    /// A quarter turn to the left, as seen on the page.
    pub(crate) fn left(self) -> Self {
        Self::new(self.y, -self.x)
    }

    /// To the nearest hundredth of a pixel.
    pub(crate) fn rounded(self) -> Self {
        Self::new((self.x * 100.0).round() / 100.0, (self.y * 100.0).round() / 100.0)
    }

    fn is_drawable(self) -> bool {
        self.x.abs() <= 1e9 && self.y.abs() <= 1e9
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// Where a state is drawn.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The centre of its circle.
    pub centre: Point,
    /// The radius of its circle, if the author's tool recorded one.
    pub radius: Option<f64>,
    /// The direction in which the arrow into an initial state points.
    pub arrow: Option<Point>,
}

impl Placement {
    /// A state centred on `centre`.
    pub fn at(centre: Point) -> Self {
        Self { centre, radius: None, arrow: None }
    }

    /// About the radius that IDES gives a state called `name`.
    pub(crate) fn radius_for(name: &str) -> f64 {
        (text_width(name) / 2.0 + 8.0).round().max(18.0)
    }
}

/// A transition's cubic Bézier curve, which runs from its source's centre to its target's.
///
/// Parallel transitions with equal curves are drawn as one edge with one label.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Curve {
    /// The two control points.
    pub controls: [Point; 2],
    /// The label's offset from the curve's midpoint.
    pub label: Point,
}

impl Curve {
    /// A curve with the given control points and label offset.
    pub fn new(controls: [Point; 2], label: Point) -> Self {
        Self { controls, label }
    }

    /// An arc whose midpoint lies `bend` to the left of the straight line's.
    pub(crate) fn arc(from: Point, to: Point, bend: f64) -> Self {
        let (third, lift) = ((to - from) * (1.0 / 3.0), (to - from).unit().left() * (bend * 4.0 / 3.0));
        Self::new([from + third + lift, to - third + lift].map(Point::rounded), Point::default())
    }

    /// A self-loop of the one shape that IDES draws, whose farthest point is `centre + reach`.
    pub(crate) fn self_loop(centre: Point, reach: Point) -> Self {
        let out = reach * (4.0 / 3.0);
        Self::new(
            [centre + out + out.left(), centre + out - out.left()].map(Point::rounded),
            Point::default(),
        )
    }

    /// The control points of the cubic between `from` and `to` that is at `p` for t = ⅓ and at `q` for t = ⅔.
    pub(crate) fn controls_through(from: Point, [p, q]: [Point; 2], to: Point) -> [Point; 2] {
        let control = |near: Point, p: Point, q: Point, far: Point| {
            (p * 18.0 - q * 9.0 - near * 5.0 + far * 2.0) * (1.0 / 6.0)
        };
        [control(from, p, q, to), control(to, q, p, from)]
    }

    /// The whole curve between the centres `from` and `to`.
    pub(crate) fn cubic(&self, from: Point, to: Point) -> CubicBez {
        let [first, second] = self.controls.map(Point::to_kurbo);
        CubicBez::new(from.to_kurbo(), first, second, to.to_kurbo())
    }

    /// The point at `t`, from 0 to 1, of the curve between the centres `from` and `to`.
    pub(crate) fn at(&self, from: Point, to: Point, t: f64) -> Point {
        Point::from_kurbo(self.cubic(from, to).eval(t))
    }
}

/// About how wide `text` is in IDES's 12-point font.
fn text_width(text: &str) -> f64 {
    7.2 * text.lines().map(|line| line.chars().count()).max().unwrap_or(0) as f64
}

/// How IDES shows a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct View {
    pub font_size: Option<f64>,
    /// Whether all states are drawn as large as the largest.
    pub uniform_radius: bool,
    /// Whether it is a table of events, with no graph.
    pub event_set: bool,
}

/// The drawing of an automaton. It may be partial, or empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    /// By state, up to the last that is placed.
    placements: Vec<Option<Placement>>,
    /// Ordered, because readers and writers go through it in order.
    curves: BTreeMap<Transition, Curve>,
    pub(crate) view: View,
}

impl Layout {
    /// Whether no state has a position.
    pub fn is_empty(&self) -> bool {
        self.placements.is_empty()
    }

    /// Where `state` is drawn.
    pub fn placement(&self, state: StateId) -> Option<Placement> {
        *self.placements.get(state.index())?
    }

    /// How `transition` is drawn.
    pub fn curve(&self, transition: Transition) -> Option<Curve> {
        self.curves.get(&transition).copied()
    }

    /// Sets where `state` is drawn, unless a number is not finite or lies beyond ±10⁹.
    pub fn place(&mut self, state: StateId, placement: Placement) {
        let radius = placement.radius.map(|radius| Point::new(radius, 0.0));
        if [Some(placement.centre), placement.arrow, radius].into_iter().flatten().all(Point::is_drawable) {
            self.placements.resize(self.placements.len().max(state.index() + 1), None);
            self.placements[state.index()] = Some(placement);
        }
    }

    /// Sets how `transition` is drawn, unless a number is not finite or lies beyond ±10⁹.
    pub fn route(&mut self, transition: Transition, curve: Curve) {
        if curve.controls.into_iter().chain([curve.label]).all(Point::is_drawable) {
            self.curves.insert(transition, curve);
        }
    }
}
