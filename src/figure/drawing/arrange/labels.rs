//! Where beside its arrow a label goes.

use super::board::{Board, Dot};
use crate::Point;
use crate::figure::drawing::geometry::{Rect, Spot, Trail};
use crate::figure::drawing::scene::{Arrow, CROSS_REACH, Ends};

/// The gap between a line and its label.
const GAP: f64 = 2.2;

/// The centre of a label of `size` that stands `gap` away from `at`, towards `side`. On a slant, it
/// turns its corner to `at`.
fn beside(at: Point, side: Point, size: Point, gap: f64) -> Point {
    let lean = |share: f64, length: f64| (1.6 * share).clamp(-1.0, 1.0) * length / 2.0;
    let offset = Point::new(lean(side.x, size.x), lean(side.y, size.y));
    let depth = (side.x.abs() * size.x + side.y.abs() * size.y) / 2.0;
    at + offset + side * (gap + depth - offset.dot(side))
}

/// Centres for the label, each with a price for being less usual than above the arrow's middle.
fn offers(arrow: &Arrow, trail: &Trail) -> Vec<(Point, f64)> {
    let size = arrow.label_size();
    let (start, end) = (trail.spot(0.0), trail.spot_at_share(1.0));
    if let Ends::From(_) = arrow.ends {
        let across = end.direction.left();
        let sides = [(end.direction, 0.0), (across, 1.0), (across * -1.0, 1.0)];
        return sides
            .map(|(side, price)| (beside(end.at, side, size, CROSS_REACH + GAP + 1.0), price))
            .into();
    }
    let bulge = trail.spot_at_share(0.5).at - (start.at + end.at) * 0.5;
    let side_price = |spot: Spot, side: Point| {
        if bulge.length() > 2.0 {
            if side.dot(bulge) > 0.0 || (spot.at - start.at).dot(side) > 2.0 { 0.0 } else { 1.0 }
        } else if side.y < 0.2 * side.x {
            0.0
        } else {
            0.4
        }
    };
    let steps = (trail.length() / 24.0).clamp(3.0, 12.0) as i32;
    let mut offers = Vec::new();
    for step in -steps..=steps {
        let stray = 0.5 * f64::from(step) / f64::from(steps + 1);
        let spot = trail.spot_at_share(0.5 + stray);
        for side in [spot.direction.left(), spot.direction.left() * -1.0] {
            let price = 5.0 * stray.abs() + side_price(spot, side);
            offers.push((beside(spot.at, side, size, GAP), price));
            // A little further off, it clears a tick or the corner of a node.
            offers.push((beside(spot.at, side, size, GAP + 3.0), price + 1.5));
        }
    }
    offers
}

/// The best centre for the label of `arrow`, and its cost. `wish` is where the author put it.
pub fn place(board: &Board, arrow: &Arrow, trail: &Trail, dots: &[Dot], wish: Option<Point>) -> (Point, f64) {
    let mut offers = offers(arrow, trail);
    if let Some(wish) = wish {
        for (centre, price) in &mut offers {
            *price = *price / 2.0 + ((*centre - wish).length() / 8.0).min(6.0);
        }
    }
    offers.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut best = (offers[0].0, f64::INFINITY);
    for (centre, price) in offers {
        if price >= best.1 {
            break;
        }
        let cost = price + board.label_cost(Rect::around(centre, arrow.label_size()), dots);
        if cost < best.1 {
            best = (centre, cost);
        }
    }
    best
}
