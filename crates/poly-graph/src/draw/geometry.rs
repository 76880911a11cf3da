//! Points and segments in the plane.

use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Point(pub(super) f64, pub(super) f64);

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:.3},{:.3}", self.0, self.1)
    }
}

impl Point {
    pub(super) fn on_circle(angle: f64) -> Self {
        Self(angle.cos(), angle.sin())
    }

    fn dot(self, other: Self) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-12))
    }

    /// Turned by a right angle.
    pub(super) fn turned(self) -> Self {
        Self(-self.1, self.0)
    }

    /// The vector to this point from the nearest one on a segment.
    pub(super) fn away_from(self, [from, to]: [Self; 2]) -> Self {
        let along = to - from;
        self - from - along * ((self - from).dot(along) / along.dot(along).max(1e-24)).clamp(0.0, 1.0)
    }
}

/// The smallest corner of the bounding box, and its size.
pub(super) fn bounds(points: &[Point]) -> (Point, Point) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        points.iter().copied().reduce(|a, b| Point(pick(a.0, b.0), pick(a.1, b.1))).unwrap_or_default()
    };
    (extreme(f64::min), extreme(f64::max) - extreme(f64::min))
}

/// Whether no edges cross, and every vertex is at least `clearance` from the edges that do not end at it.
pub(super) fn is_plane(points: &[Point], edges: &[[usize; 2]], clearance: f64) -> bool {
    let at = |edge: &[usize; 2]| edge.map(|end| points[end]);
    let straddles = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
        (b - a).turned().dot(c - a) * (b - a).turned().dot(d - a) < 0.0
    };
    edges.iter().enumerate().all(|(index, edge)| {
        (0..points.len())
            .all(|vertex| edge.contains(&vertex) || points[vertex].away_from(at(edge)).length() >= clearance)
            && edges[..index]
                .iter()
                .filter(|other| !other.iter().any(|end| edge.contains(end)))
                .all(|other| !straddles(at(edge), at(other)) || !straddles(at(other), at(edge)))
    })
}
