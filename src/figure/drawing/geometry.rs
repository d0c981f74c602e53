//! Boxes, outlines and curves, in points, with y pointing down.

use crate::Point;
use crate::formats::dot::geometry::{part, point_at};

/// `direction`, turned by `angle`.
pub fn rotated(direction: Point, angle: f64) -> Point {
    direction * angle.cos() - direction.left() * angle.sin()
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn around(centre: Point, size: Point) -> Self {
        Self { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    pub fn at(spot: Point) -> Self {
        Self { min: spot, max: spot }
    }

    /// The smallest rectangle around `rects`.
    pub fn enclosing(rects: impl Iterator<Item = Self>) -> Self {
        let union = |a: Self, b: Self| Self {
            min: Point::new(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: Point::new(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        };
        rects.reduce(union).unwrap_or(Self::at(Point::default()))
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - Point::new(margin, margin), max: self.max + Point::new(margin, margin) }
    }

    /// The gap between the two, which is 0 if they overlap.
    pub fn distance(self, other: Self) -> f64 {
        let x = (other.min.x - self.max.x).max(self.min.x - other.max.x).max(0.0);
        let y = (other.min.y - self.max.y).max(self.min.y - other.max.y).max(0.0);
        (x * x + y * y).sqrt()
    }
}

/// The outline of a state: a circle, or a box with round ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outline {
    pub centre: Point,
    /// It is never taller than wide.
    pub size: Point,
}

impl Outline {
    pub fn radius(self) -> f64 {
        self.size.y / 2.0
    }

    pub fn is_circle(self) -> bool {
        self.size.x <= self.size.y
    }

    pub fn bounds(self) -> Rect {
        Rect::around(self.centre, self.size)
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { size: self.size + Point::new(margin, margin) * 2.0, ..self }
    }

    /// The upper right of its rim.
    pub fn shoulder(self) -> Point {
        self.spine().max + Point::new(0.5, -0.75_f64.sqrt()) * self.radius()
    }

    /// The line between the centres of its two ends.
    fn spine(self) -> Rect {
        Rect::around(self.centre, Point::new(self.size.x - self.size.y, 0.0))
    }

    /// The gap to `rect`, which is negative if they overlap.
    pub fn distance(self, rect: Rect) -> f64 {
        self.spine().distance(rect) - self.radius()
    }

    pub fn gap(self, other: Self) -> f64 {
        self.distance(other.spine()) - other.radius()
    }

    pub fn contains(self, spot: Point) -> bool {
        self.distance(Rect::at(spot)) < 0.0
    }

    /// Where a ray from the centre towards `aim` leaves it.
    pub fn border(self, aim: Point) -> Point {
        let ray = (aim - self.centre).unit() * self.size.x;
        self.centre + ray * bisect(0.0, 1.0, |t| self.contains(self.centre + ray * t))
    }
}

/// Where `holds` stops holding, on the way from `yes` to `no`.
fn bisect(mut yes: f64, mut no: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..14 {
        let middle = (yes + no) / 2.0;
        *(if holds(middle) { &mut yes } else { &mut no }) = middle;
    }
    no
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cubic(pub [Point; 4]);

impl Cubic {
    pub fn line(from: Point, to: Point) -> Self {
        let third = (to - from) * (1.0 / 3.0);
        Self([from, from + third, to - third, to])
    }

    pub fn is_line(self) -> bool {
        let [from, first, second, to] = self.0;
        let across = (to - from).unit().left();
        [first, second].iter().all(|&control| (control - from).dot(across).abs() < 0.3)
    }

    pub fn at(self, t: f64) -> Point {
        point_at(self.0, t)
    }

    /// A bound on its length.
    fn reach(self) -> f64 {
        self.0.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum()
    }
}

/// A place on a [`Path`].
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub at: Point,
    pub direction: Point,
    /// The index of the curve, plus the parameter within it.
    pub time: f64,
}

/// One or more curves, end to end.
#[derive(Clone, Debug, PartialEq)]
pub struct Path(pub Vec<Cubic>);

impl From<Cubic> for Path {
    fn from(cubic: Cubic) -> Self {
        Self(vec![cubic])
    }
}

impl Path {
    pub fn start(&self) -> Point {
        self.0[0].0[0]
    }

    pub fn end(&self) -> Point {
        self.0[self.0.len() - 1].0[3]
    }

    pub fn move_ends(&mut self, start: Point, end: Point) {
        let last = self.0.len() - 1;
        (self.0[0].0[0], self.0[last].0[3]) = (start, end);
    }

    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self(self.0.iter().map(|cubic| Cubic(cubic.0.map(&change))).collect())
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().map(|&Cubic([a, b, c, d])| Cubic([d, c, b, a])).collect())
    }

    /// What is left of it once it has come out of the region `inside`. All of it, if it never does.
    pub fn leaving(&self, inside: impl Fn(Point) -> bool) -> Self {
        const STEPS: usize = 16;
        for (index, cubic) in self.0.iter().enumerate() {
            let mut times = (1..=STEPS).map(|step| step as f64 / STEPS as f64);
            if let Some(outside) = times.find(|&t| !inside(cubic.at(t))) {
                let border = bisect(outside - 1.0 / STEPS as f64, outside, |t| inside(cubic.at(t)));
                let mut rest = self.0[index..].to_vec();
                rest[0] = Cubic(part(cubic.0, border, 1.0));
                return Self(rest);
            }
        }
        self.clone()
    }

    /// What there is of it before it ends in the region `inside`.
    pub fn entering(&self, inside: impl Fn(Point) -> bool) -> Self {
        self.reversed().leaving(inside).reversed()
    }

    /// Its length, roughly.
    pub fn reach(&self) -> f64 {
        self.0.iter().map(|cubic| cubic.reach()).sum()
    }

    pub fn measured(&self) -> Trail {
        let mut marks = vec![Mark { at: self.start(), time: 0.0, distance: 0.0 }];
        for (index, cubic) in self.0.iter().enumerate() {
            let steps = (cubic.reach() / 6.0).clamp(4.0, 40.0) as usize;
            for step in 1..=steps {
                let t = step as f64 / steps as f64;
                let (at, last) = (cubic.at(t), marks[marks.len() - 1]);
                let distance = last.distance + (at - last.at).length();
                marks.push(Mark { at, time: index as f64 + t, distance });
            }
        }
        Trail(marks)
    }
}

#[derive(Clone, Copy)]
struct Mark {
    at: Point,
    time: f64,
    distance: f64,
}

impl Mark {
    /// How much of the way to `next` lies before `distance`.
    fn share_to(self, next: Self, distance: f64) -> f64 {
        (distance - self.distance) / (next.distance - self.distance).max(1e-9)
    }
}

/// A [`Path`] as short straight pieces, along which distances are known.
pub struct Trail(Vec<Mark>);

impl Trail {
    pub fn length(&self) -> f64 {
        self.0[self.0.len() - 1].distance
    }

    pub fn bounds(&self) -> Rect {
        Rect::enclosing(self.0.iter().map(|mark| Rect::at(mark.at)))
    }

    /// The place at `distance` from the start.
    pub fn spot(&self, distance: f64) -> Spot {
        let next = self.0.partition_point(|mark| mark.distance < distance).clamp(1, self.0.len() - 1);
        let (from, to) = (self.0[next - 1], self.0[next]);
        let share = from.share_to(to, distance);
        Spot {
            at: from.at + (to.at - from.at) * share,
            direction: (to.at - from.at).unit(),
            time: from.time + (to.time - from.time) * share,
        }
    }

    /// The ends of `count` equal parts.
    pub fn divided(&self, count: usize) -> impl Iterator<Item = Point> {
        let mut next = 1;
        (0..=count).map(move |index| {
            let distance = self.length() * index as f64 / count as f64;
            while next + 1 < self.0.len() && self.0[next].distance < distance {
                next += 1;
            }
            let (from, to) = (self.0[next - 1], self.0[next]);
            from.at + (to.at - from.at) * from.share_to(to, distance)
        })
    }

    /// The place at `share` of the length.
    pub fn spot_at_share(&self, share: f64) -> Spot {
        self.spot(share * self.length())
    }
}
