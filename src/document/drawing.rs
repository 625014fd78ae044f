//! One drawn curve, and the two axes on which it can lie.

use crate::curve::{Curve, Limit, Rule, Slopes};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicU64, Ordering};

/// Follows a point through moves and reordering, for the selection. Never saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PointId(u64);

#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// A fraction of the cycle, or Hz.
    pub x: f64,
    /// Linear gain, or dB.
    pub y: f64,
    /// From 1 to 64.
    pub lane: Option<u8>,
    pub id: PointId,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { x, y, lane: None, id: PointId(NEXT_ID.fetch_add(1, Ordering::Relaxed)) }
    }
}

impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        (self.x, self.y, self.lane) == (other.x, other.y, other.lane)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Axis {
    Envelope,
    Eq,
}

impl Axis {
    pub const fn x_range(self) -> [f64; 2] {
        match self {
            Axis::Envelope => [0.0, 1.0],
            Axis::Eq => [10.0, 30_000.0],
        }
    }

    pub const fn y_range(self) -> [f64; 2] {
        match self {
            Axis::Envelope => [0.0, 1.0],
            Axis::Eq => [-60.0, 30.0],
        }
    }

    /// The level that leaves the sound alone.
    pub const fn neutral_y(self) -> f64 {
        match self {
            Axis::Envelope => 1.0,
            Axis::Eq => 0.0,
        }
    }

    /// The coordinate in which the curve is cubic: the phase itself, or log2 of Hz.
    pub fn curve_x(self, x: f64) -> f64 {
        match self {
            Axis::Envelope => x,
            Axis::Eq => x.log2(),
        }
    }

    pub fn curve_range(self) -> [f64; 2] {
        self.x_range().map(|x| self.curve_x(x))
    }

    /// The inverse of [`Axis::curve_x`], kept on the axis.
    pub fn point_x(self, curve_x: f64) -> f64 {
        let [low, high] = self.x_range();
        match self {
            Axis::Envelope => curve_x.clamp(low, high),
            // Rounded, so that 1 kHz comes back as 1000.
            Axis::Eq => ((curve_x.exp2() * 1e6).round() / 1e6).clamp(low, high),
        }
    }

    pub fn clamp_y(self, y: f64) -> f64 {
        let [low, high] = self.y_range();
        y.clamp(low, high)
    }

    /// The points of a new instance, which hold lanes 1, 2, 3 and so on.
    pub const fn initial_points(self) -> &'static [[f64; 2]] {
        match self {
            Axis::Envelope => &[[0.0, 0.0], [0.25, 0.4375], [0.625, 1.0], [1.0, 1.0]],
            Axis::Eq => &[
                [40.0, 0.0],
                [100.0, 0.0],
                [250.0, 0.0],
                [600.0, 0.0],
                [1500.0, 0.0],
                [3500.0, 0.0],
                [8000.0, 0.0],
                [16000.0, 0.0],
            ],
        }
    }
}

/// Points in a stable order by x, with the rule that joins them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    pub points: Vec<Point>,
    pub slopes: Slopes,
    pub limit: Limit,
}

impl Drawing {
    pub fn initial(axis: Axis) -> Self {
        let on_lane =
            |(&[x, y], lane): (&[f64; 2], u8)| Point { lane: Some(lane), ..Point::new(x, y) };
        let points = axis.initial_points().iter().zip(1..).map(on_lane).collect();
        Self { points, ..Self::default() }
    }

    /// From positions in the curve's own coordinates.
    pub fn through(axis: Axis, positions: &[[f64; 2]]) -> Self {
        let point = |&[x, y]: &[f64; 2]| Point::new(axis.point_x(x), axis.clamp_y(y));
        Self { points: positions.iter().map(point).collect(), ..Self::default() }
    }

    pub fn rule(&self, axis: Axis) -> Rule {
        Rule {
            slopes: self.slopes,
            limit: self.limit,
            looped: axis == Axis::Envelope,
            y_range: axis.y_range(),
            neutral_y: axis.neutral_y(),
        }
    }

    /// The points in the curve's own coordinates.
    pub fn positions(&self, axis: Axis) -> Vec<[f64; 2]> {
        self.points.iter().map(|point| [axis.curve_x(point.x), point.y]).collect()
    }

    pub fn curve(&self, axis: Axis) -> Curve {
        Curve::new(&self.positions(axis), self.rule(axis))
    }

    /// The points that share an x: one smooth point, or the halves of a corner or a step.
    pub fn groups(&self) -> impl Iterator<Item = &[Point]> {
        self.points.chunk_by(|a, b| a.x == b.x)
    }

    pub fn sort(&mut self) {
        // Adding zero makes -0 equal to 0, which would otherwise sort before it.
        self.points.sort_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)));
    }
}
