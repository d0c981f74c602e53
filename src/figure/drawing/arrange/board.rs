//! What has been drawn so far, indexed by place, and what it costs to draw more there.
//!
//! Costs share one scale, on which two arrows that cross at a right angle cost about 3.

use std::cell::Cell;

use hashbrown::HashMap;

use crate::Point;
use crate::figure::drawing::geometry::{Outline, Rect, Trail};
use crate::figure::drawing::scene::{Arrow, Ends, Node, tick_ends};

/// The cost of something that makes a picture hard to read, not just less pretty.
pub const COLLISION: f64 = 40.0;
/// The distance between the dots that stand for a line.
pub const DOT_SPACING: f64 = 4.0;
/// Nothing further off than this has a cost.
const REACH: f64 = 9.0;
const CELL: f64 = 24.0;

/// A point of a line, weighted by how much it minds company.
#[derive(Clone, Copy)]
pub struct Dot {
    at: Point,
    weight: f64,
}

/// The dots along an arrow's visible line, its head and its tick.
pub fn dots(arrow: &Arrow, trail: &Trail) -> Vec<Dot> {
    let count = (trail.length() / DOT_SPACING).ceil().max(1.0) as usize;
    // An initial arrow is short, and easily lost among others.
    let weight = if let Ends::Into(_) = arrow.ends { 2.5 } else { 1.0 };
    let along = |(index, at): (usize, Point)| Dot {
        at,
        weight: if index + 1 >= count { 1.7 * weight } else { weight },
    };
    let mut dots: Vec<Dot> = trail.divided(count).enumerate().map(along).collect();
    if arrow.stroke.ticked {
        dots.extend(tick_ends(trail).map(|at| Dot { at, weight: 1.0 }));
    }
    dots
}

#[derive(Clone, Copy)]
enum Thing {
    Node(usize, Outline),
    Dot(usize, Dot),
    Label(usize, Rect),
}

impl Thing {
    fn surroundings(self) -> Rect {
        let bounds = match self {
            Self::Node(_, outline) => outline.bounds(),
            Self::Dot(_, dot) => Rect::at(dot.at),
            Self::Label(_, rect) => rect,
        };
        bounds.grown(REACH)
    }
}

type Key = (i32, i32);

fn key(spot: Point) -> Key {
    // Rounding towards zero makes the cells at the axes wider, which does no harm.
    ((spot.x / CELL) as i32, (spot.y / CELL) as i32)
}

fn keys(rect: Rect) -> impl Iterator<Item = Key> {
    let (min, max) = (key(rect.min), key(rect.max));
    (min.0..=max.0).flat_map(move |x| (min.1..=max.1).map(move |y| (x, y)))
}

/// Falls from 1 at no distance to 0 at `reach`.
fn nearness(distance: f64, reach: f64) -> f64 {
    (1.0 - distance / reach).max(0.0)
}

pub struct Board {
    /// Each thing is in every cell that its surroundings touch.
    cells: HashMap<Key, Vec<Thing>>,
    /// The cells that each arrow is in.
    traces: Vec<Vec<Key>>,
    work: Cell<usize>,
}

impl Board {
    pub fn new(nodes: &[Node], arrows: usize) -> Self {
        let mut cells = HashMap::<Key, Vec<Thing>>::new();
        for (index, node) in nodes.iter().enumerate() {
            let thing = Thing::Node(index, node.outline);
            keys(thing.surroundings()).for_each(|key| cells.entry(key).or_default().push(thing));
        }
        Self { cells, traces: vec![Vec::new(); arrows], work: Cell::new(0) }
    }

    /// How many things have been looked at. Unlike time, it is the same on every run.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn draw(&mut self, arrow: usize, dots: &[Dot], label: Option<Rect>) {
        let things = dots.iter().map(|&dot| Thing::Dot(arrow, dot));
        let trace = &mut self.traces[arrow];
        for thing in things.chain(label.map(|rect| Thing::Label(arrow, rect))) {
            for key in keys(thing.surroundings()) {
                self.cells.entry(key).or_default().push(thing);
                trace.push(key);
            }
        }
        trace.sort_unstable();
        trace.dedup();
    }

    pub fn erase(&mut self, arrow: usize) {
        for key in std::mem::take(&mut self.traces[arrow]) {
            self.cells.entry(key).or_default().retain(|thing| match *thing {
                Thing::Dot(owner, _) | Thing::Label(owner, _) => owner != arrow,
                Thing::Node(..) => true,
            });
        }
    }

    fn cell(&self, key: Key) -> &[Thing] {
        let things = self.cells.get(&key).map_or(&[][..], Vec::as_slice);
        self.work.set(self.work.get() + things.len() + 8);
        things
    }

    /// The cost of a line through `dots`. Counting stops once it is past `enough`.
    pub fn line_cost(&self, ends: Ends, dots: &[Dot], enough: f64) -> f64 {
        let own = |node| ends.source() == Some(node) || ends.target() == Some(node);
        let mut cost = 0.0;
        for dot in dots {
            let spot = Rect::at(dot.at);
            for thing in self.cell(key(dot.at)) {
                cost += match *thing {
                    Thing::Node(node, _) if own(node) => 0.0,
                    Thing::Node(_, outline) => match outline.distance(spot) {
                        ..2.0 => COLLISION,
                        distance => 4.0 * nearness(distance, REACH),
                    },
                    Thing::Dot(_, other) => {
                        dot.weight * other.weight * nearness(spot.distance(Rect::at(other.at)), 7.0)
                    }
                    Thing::Label(_, rect) => foreign_line_cost(rect.distance(spot)),
                };
            }
            if cost > enough {
                break;
            }
        }
        cost
    }

    /// Whether a line through `dots` runs over a node that it has nothing to do with.
    pub fn hits_node(&self, ends: Ends, dots: &[Dot]) -> bool {
        let foreign = |node| ends.source() != Some(node) && ends.target() != Some(node);
        dots.iter().any(|dot| {
            let hit = |thing: &Thing| {
                matches!(*thing, Thing::Node(node, outline) if foreign(node) && outline.contains(dot.at))
            };
            self.cell(key(dot.at)).iter().any(hit)
        })
    }

    /// The cost of a label in `rect`, for an arrow through `own` dots that is not on the board.
    pub fn label_cost(&self, rect: Rect, own: &[Dot]) -> f64 {
        self.work.set(self.work.get() + own.len());
        let mut cost = 0.0;
        if own.iter().any(|dot| rect.distance(Rect::at(dot.at)) < 1.0) {
            cost += COLLISION;
        }
        let first = key(rect.min);
        for here in keys(rect) {
            // A thing that shares several cells with the label counts in the first of them.
            let counts_here = |thing: &&Thing| {
                let corner = key(thing.surroundings().min);
                here == (corner.0.max(first.0), corner.1.max(first.1))
            };
            for thing in self.cell(here).iter().filter(counts_here) {
                cost += match *thing {
                    Thing::Node(_, outline) => neighbour_cost(outline.distance(rect), 4.0),
                    Thing::Label(_, other) => neighbour_cost(other.distance(rect), REACH),
                    Thing::Dot(_, dot) => foreign_line_cost(rect.distance(Rect::at(dot.at))),
                };
            }
        }
        cost
    }
}

fn neighbour_cost(distance: f64, reach: f64) -> f64 {
    if distance < 0.5 { 2.0 * COLLISION } else { 5.0 * nearness(distance, reach) }
}

/// A label near another arrow's line could be taken for that arrow's.
fn foreign_line_cost(distance: f64) -> f64 {
    if distance < 0.5 { COLLISION } else { 2.0 * nearness(distance, REACH) }
}
