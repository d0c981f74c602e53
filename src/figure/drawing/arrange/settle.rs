//! Routes the arrows and places their labels, once the nodes have their places.
//!
//! Each arrow in turn is lifted off the board and put back where it costs least, for a few rounds
//! or until the allowance of work is spent.

use super::board::{self, Board, COLLISION, DOT_SPACING, Dot};
use super::routes::{self, Offer};
use super::{Hint, Medium, labels};
use crate::Point;
use crate::figure::drawing::geometry::{Path, Rect};
use crate::figure::drawing::scene::{Ends, Scene};

/// Past this many dots, labels avoid only nodes and each other.
const MAX_DOTS: f64 = 300_000.0;

/// How well a scene has settled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Verdict {
    pub cost: f64,
    /// The arrows that run over a node, or whose label is on something.
    pub collisions: usize,
    /// The work that it took. It is endless if the scene is too large to be worked on at all.
    pub work: usize,
}

struct Choice {
    route: Path,
    price: f64,
    dots: Vec<Dot>,
    label: Option<Point>,
    label_cost: f64,
    /// With the price and the label's cost.
    cost: f64,
}

struct Settler<'a> {
    scene: &'a mut Scene,
    hints: &'a [Hint],
    medium: Medium,
    lanes: Vec<f64>,
    /// The price of each arrow's present route.
    prices: Vec<f64>,
    board: Board,
    minds_lines: bool,
}

pub fn settle(scene: &mut Scene, hints: &[Hint], medium: Medium, allowance: usize) -> Verdict {
    let mut settler = Settler::new(scene, hints, medium);
    // Lines find their plainest courses first, or labels would hold them to their first ones.
    settler.improve_all(false, 2, allowance / 2);
    let verdict = settler.place_labels();
    if settler.improve_all(true, 4, allowance) { settler.place_labels() } else { verdict }
}

impl<'a> Settler<'a> {
    /// Gives every arrow its first course.
    fn new(scene: &'a mut Scene, hints: &'a [Hint], medium: Medium) -> Self {
        let (lanes, board) = (routes::lanes(scene, hints), Board::new(&scene.nodes, scene.arrows.len()));
        let mut settler = Self { scene, hints, medium, lanes, prices: Vec::new(), board, minds_lines: false };
        for index in 0..hints.len() {
            let (route, price) = settler.offers(index).swap_remove(0);
            settler.scene.arrows[index].route = route;
            settler.prices.push(price);
        }
        let length: f64 = settler.scene.arrows.iter().map(|arrow| arrow.route.reach()).sum();
        settler.minds_lines = length / DOT_SPACING < MAX_DOTS;
        if settler.minds_lines {
            for (index, arrow) in settler.scene.arrows.iter().enumerate() {
                let dots = board::dots(arrow, &settler.scene.visible(arrow).measured());
                settler.board.draw(index, &dots, None);
            }
        }
        settler
    }

    fn offers(&self, index: usize) -> Vec<Offer> {
        let ends = self.scene.arrows[index].ends;
        routes::offers(self.scene, ends, &self.hints[index], self.lanes[index], self.medium)
    }

    /// What `offer` would cost the arrow. If that is past `enough`, its label is not placed.
    fn weigh(&self, index: usize, (route, price): Offer, enough: f64) -> Choice {
        let arrow = &self.scene.arrows[index];
        let trail = self.scene.clipped(arrow.ends, &route).measured();
        let dots = if self.minds_lines { board::dots(arrow, &trail) } else { Vec::new() };
        let cost = price + self.board.line_cost(arrow.ends, &dots, enough - price);
        let (label, label_cost) = if arrow.label.is_some() && cost < enough {
            let (centre, cost) = labels::place(&self.board, arrow, &trail, &dots, self.hints[index].label());
            (Some(centre), cost)
        } else {
            (None, 0.0)
        };
        Choice { route, price, dots, label, label_cost, cost: cost + label_cost }
    }

    /// Takes the arrow off the board, and weighs its present course.
    fn lift(&mut self, index: usize) -> Choice {
        self.board.erase(index);
        self.weigh(index, (self.scene.arrows[index].route.clone(), self.prices[index]), f64::INFINITY)
    }

    fn put(&mut self, index: usize, choice: Choice, with_label: bool) {
        let arrow = &mut self.scene.arrows[index];
        let mut room = None;
        if let (Some(label), Some(centre)) = (&mut arrow.label, choice.label) {
            label.centre = centre;
            room = with_label.then(|| Rect::around(centre, label.size()));
        }
        self.board.draw(index, &choice.dots, room);
        arrow.route = choice.route;
        self.prices[index] = choice.price;
    }

    fn cheapest(&self, index: usize, mut best: Choice, offers: Vec<Offer>) -> Choice {
        for offer in offers {
            if offer.1 < best.cost {
                let choice = self.weigh(index, offer, best.cost);
                if choice.cost < best.cost {
                    best = choice;
                }
            }
        }
        best
    }

    /// Goes round until no route changes. Says whether there was any allowance left to start on.
    fn improve_all(&mut self, with_labels: bool, rounds: usize, allowance: usize) -> bool {
        let affordable = |settler: &Self| settler.minds_lines && settler.board.work() < allowance;
        let started = affordable(self);
        for _ in 0..rounds {
            let mut changed = false;
            // Initial arrows come last in the scene, and should give way before an edge bends for them.
            for index in (0..self.scene.arrows.len()).rev() {
                if affordable(self) {
                    let before = self.scene.arrows[index].route.clone();
                    self.improve(index, with_labels);
                    changed |= before != self.scene.arrows[index].route;
                }
            }
            if !changed {
                break;
            }
        }
        started
    }

    fn improve(&mut self, index: usize, with_label: bool) {
        let present = self.lift(index);
        let ends = self.scene.arrows[index].ends;
        if matches!(self.hints[index], Hint::Authored { .. }) && !self.board.hits_node(ends, &present.dots) {
            return self.put(index, present, with_label);
        }
        let mut best = self.cheapest(index, present, self.offers(index));
        if let Ends::Between(..) = ends {
            for step in [64.0, 32.0, 32.0, 16.0, 16.0, 8.0, 8.0] {
                if best.cost - best.price >= COLLISION {
                    let price = best.price + 1.0;
                    let nudges = routes::nudges(&best.route, step).into_iter().map(|route| (route, price));
                    best = self.cheapest(index, best, nudges.collect());
                }
            }
        }
        self.put(index, best, with_label);
    }

    /// Gives each label its best place beside its arrow's present course.
    fn place_labels(&mut self) -> Verdict {
        let mut verdict = Verdict::default();
        for index in 0..self.scene.arrows.len() {
            let choice = self.lift(index);
            let hits_node = self.board.hits_node(self.scene.arrows[index].ends, &choice.dots);
            verdict.collisions += usize::from(hits_node || choice.label_cost >= COLLISION);
            verdict.cost += choice.cost;
            self.put(index, choice, true);
        }
        if !self.minds_lines {
            // Nothing is known of the lines, so each is taken to collide.
            verdict.collisions = self.scene.arrows.len();
            verdict.cost += COLLISION * verdict.collisions as f64;
        }
        Verdict { work: if self.minds_lines { self.board.work() } else { usize::MAX }, ..verdict }
    }
}
