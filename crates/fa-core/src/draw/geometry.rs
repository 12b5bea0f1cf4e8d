//! Points, boxes and cubic curves, in pixels, with y growing downwards.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// The vector a quarter turn to the left, as seen on the page.
    pub(super) fn left(self) -> Self {
        point(self.y, -self.x)
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

/// A box, or a box whose short ends are half circles (a circle, if it is square).
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) centre: Point,
    /// Half the width and half the height.
    pub(super) half: Point,
    pub(super) round: bool,
}

impl Shape {
    pub(super) fn grown(self, by: f64) -> Self {
        Self { half: self.half + point(by, by), ..self }
    }

    pub(super) fn contains(self, p: Point) -> bool {
        let (x, y) = ((p.x - self.centre.x).abs(), (p.y - self.centre.y).abs());
        if self.round {
            let x = (x - (self.half.x - self.half.y)).max(0.0);
            x * x + y * y <= self.half.y * self.half.y
        } else {
            x <= self.half.x && y <= self.half.y
        }
    }

    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.half, self.centre + self.half]
    }
}

/// The top left and bottom right corners of the least box around `points`.
pub(super) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let boxes = points.into_iter().map(|p| [p, p]);
    let join = |[a, b]: [Point; 2], [p, _]: [Point; 2]| {
        [point(a.x.min(p.x), a.y.min(p.y)), point(b.x.max(p.x), b.y.max(p.y))]
    };
    boxes.reduce(join).unwrap_or_default()
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub(super) [Point; 4]);

impl Curve {
    pub(super) fn line(from: Point, to: Point) -> Self {
        let third = (to - from) * (1.0 / 3.0);
        Self([from, from + third, to - third, to])
    }

    /// De Casteljau's construction with a parameter of its own for each round.
    fn blossom(self, r: f64, s: f64, t: f64) -> Point {
        let mix = |a: Point, b: Point, t: f64| a + (b - a) * t;
        let [a, b, c, d] = self.0;
        let (a, b, c) = (mix(a, b, r), mix(b, c, r), mix(c, d, r));
        mix(mix(a, b, s), mix(b, c, s), t)
    }

    pub(super) fn at(self, t: f64) -> Point {
        self.blossom(t, t, t)
    }

    pub(super) fn heading(self, t: f64) -> Point {
        (self.blossom(t, t, 1.0) - self.blossom(t, t, 0.0)).unit()
    }

    pub(super) fn part(self, s: f64, t: f64) -> Self {
        Self([self.at(s), self.blossom(s, s, t), self.blossom(s, t, t), self.at(t)])
    }

    /// Where the curve leaves `shape`, between a parameter inside it and one outside.
    pub(super) fn exit(self, shape: Shape, mut inside: f64, mut outside: f64) -> f64 {
        for _ in 0..14 {
            let middle = (inside + outside) / 2.0;
            *if shape.contains(self.at(middle)) { &mut inside } else { &mut outside } = middle;
        }
        outside
    }

    /// Points along the curve, about `step` apart.
    pub(super) fn samples(self, step: f64) -> impl Iterator<Item = Point> {
        let [a, b, c, d] = self.0;
        let hull = (b - a).length() + (c - b).length() + (d - c).length();
        let count = ((hull + (d - a).length()) / 2.0 / step).ceil().max(1.0);
        (0..=count as usize).map(move |index| self.at(index as f64 / count))
    }
}
