//! The jumps in a pattern, which are known ahead and so can be ramped in time.

use crate::curve::{Curve, MAX_POINTS};

/// A segment narrower than this, and steeper than the de-click ramp, is a step drawn with two
/// points a hair apart. A wider one is a slope that was meant, however fast the rate.
const CLIFF_CYCLES: f64 = 1.0 / 32.0;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Less than `x` for a cliff.
    pub start_x: f64,
    pub x: f64,
    pub from_y: f64,
    pub to_y: f64,
    /// The distance from the edge before.
    pub gap: f64,
}

pub struct Edges(Vec<Edge>);

impl Edges {
    pub fn new() -> Self {
        Self(Vec::with_capacity(2 * MAX_POINTS))
    }

    /// `ramp_cycles` is the length of the de-click ramp.
    pub fn find(&mut self, curve: &Curve, ramp_cycles: f64) {
        self.0.clear();
        let segments = curve.segments();
        for (segment, next) in segments.iter().zip(segments.iter().cycle().skip(1)) {
            let (x, from_y, end_y) = (segment.end_x(), segment.cubic[0], segment.end_y);
            if segment.width < CLIFF_CYCLES.min((end_y - from_y).abs() * ramp_cycles) {
                self.add(
                    Edge { start_x: segment.x, x, from_y, to_y: end_y, gap: 0.0 },
                    ramp_cycles,
                );
            }
            if next.cubic[0] != end_y {
                let step = Edge { start_x: x, x, from_y: end_y, to_y: next.cubic[0], gap: 0.0 };
                self.add(step, ramp_cycles);
            }
        }
        let mut previous_x = self.0.last().map_or(0.0, |edge| edge.x - 1.0);
        for edge in &mut self.0 {
            edge.gap = edge.x - std::mem::replace(&mut previous_x, edge.x);
        }
    }

    /// Edges that touch and go the same way share one ramp.
    fn add(&mut self, edge: Edge, ramp_cycles: f64) {
        let rises = |edge: &Edge| edge.to_y > edge.from_y;
        match self.0.last_mut() {
            Some(last)
                if edge.x == last.x
                    || (edge.start_x - last.x < 1e-12
                        && rises(last) == rises(&edge)
                        && edge.x - last.start_x <= ramp_cycles) =>
            {
                (last.x, last.to_y) = (edge.x, edge.to_y);
            }
            _ => self.0.push(edge),
        }
    }

    /// The first edge that ends after `x`, which may be in the next cycle.
    #[inline]
    pub fn after(&self, x: f64) -> Option<Edge> {
        let next_cycle =
            |edge: &Edge| Edge { start_x: edge.start_x + 1.0, x: edge.x + 1.0, ..*edge };
        let index = self.0.partition_point(|edge| edge.x <= x);
        self.0.get(index).copied().or_else(|| self.0.first().map(next_cycle))
    }
}
