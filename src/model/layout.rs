//! Where states and transitions are drawn, in IDES's units: pixels, with y pointing down.

use hashbrown::HashMap;

use super::{StateId, Transition};

/// A position or an offset. The y axis points down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Rightwards.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

/// Where a state is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

/// A transition's cubic Bézier curve, which runs from its source's centre to its target's.
///
/// Parallel transitions with equal curves are drawn as one edge with one label.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

/// The drawing of an automaton. It may be partial, or empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    placements: HashMap<StateId, Placement>,
    curves: HashMap<Transition, Curve>,
}

impl Layout {
    /// Whether no state has a position.
    pub fn is_empty(&self) -> bool {
        self.placements.is_empty()
    }

    /// Where `state` is drawn.
    pub fn placement(&self, state: StateId) -> Option<Placement> {
        self.placements.get(&state).copied()
    }

    /// How `transition` is drawn.
    pub fn curve(&self, transition: Transition) -> Option<Curve> {
        self.curves.get(&transition).copied()
    }

    /// Sets where `state` is drawn.
    pub fn place(&mut self, state: StateId, placement: Placement) {
        self.placements.insert(state, placement);
    }

    /// Sets how `transition` is drawn.
    pub fn route(&mut self, transition: Transition, curve: Curve) {
        self.curves.insert(transition, curve);
    }
}
