//! Lanes: the pairs of host parameters that carry points.

use super::{Axis, Document, Drawing, Id, Patch, Point, Slot, Values, values::ECHO_ERROR};
use serde::{Deserialize, Serialize};

/// For the envelope, shared by all patterns, and as many again for the EQ.
pub const LANES: usize = 64;

/// Where a point is now, in the curve's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    /// Into the drawing's points.
    pub index: usize,
    pub position: [f64; 2],
}

impl Drawing {
    /// Fills `placed` with the points as the lanes have them, in order of x. `drawn` is
    /// [`Drawing::positions`]. Real-time safe if `placed` has room for every point.
    ///
    /// A lane that agrees with the drawing leaves the drawn position, which is more precise. The
    /// halves of a corner move as one, and those of a step move as one in x.
    pub fn place(&self, axis: Axis, drawn: &[[f64; 2]], values: &Values, placed: &mut Vec<Placed>) {
        let moved = |index: usize, coordinate: usize| {
            let id = Id::of_lane(axis, self.points[index].lane?)[coordinate];
            let value = f64::from(values.stored(id));
            let span = match (axis, coordinate) {
                (Axis::Envelope, _) => 1.0,
                (Axis::Eq, 0) => 12.0,
                (Axis::Eq, _) => 90.0,
            };
            let near = |other: f64| (value - other).abs() <= f64::from(ECHO_ERROR) * span;
            let neutral = axis.neutral_y();
            let value = if coordinate == 1 && near(neutral) { neutral } else { value };
            (!near(drawn[index][coordinate])).then_some(value)
        };
        placed.clear();
        for group in self.groups() {
            let members = placed.len()..placed.len() + group.len();
            let x = members.clone().find_map(|index| moved(index, 0));
            for level in group.chunk_by(|a, b| a.y == b.y) {
                let halves = placed.len()..placed.len() + level.len();
                let y = halves.clone().find_map(|index| moved(index, 1));
                placed.extend(halves.map(|index| {
                    let [drawn_x, drawn_y] = drawn[index];
                    Placed { index, position: [x.unwrap_or(drawn_x), y.unwrap_or(drawn_y)] }
                }));
            }
        }
        placed.sort_unstable_by(|a, b| {
            let x = |point: &Placed| point.position[0] + 0.0;
            x(a).total_cmp(&x(b)).then(a.index.cmp(&b.index))
        });
    }
}

impl Patch {
    /// Moves every point to where its lane has it.
    pub fn follow_lanes(&mut self) {
        let mut placed = Vec::new();
        for slot in Slot::all() {
            let (axis, drawing) = (slot.axis(), &mut self.document[slot]);
            let drawn = drawing.positions(axis);
            drawing.place(axis, &drawn, &self.values, &mut placed);
            let follow = |&Placed { index, position: [x, y] }: &Placed| {
                let point = drawing.points[index];
                Point {
                    x: if x == drawn[index][0] { point.x } else { axis.point_x(x) },
                    y,
                    ..point
                }
            };
            drawing.points = placed.iter().map(follow).collect();
            drawing.sort();
        }
    }

    /// Moves every lane that is held to where its point is.
    pub fn lead_lanes(&mut self) {
        for slot in Slot::all() {
            for point in &self.document[slot].points {
                let Some(lane) = point.lane else { continue };
                let [x, y] = Id::of_lane(slot.axis(), lane);
                self.values.set_stored(x, slot.axis().curve_x(point.x) as f32);
                self.values.set_stored(y, point.y as f32);
            }
        }
    }
}

impl Document {
    /// Bit `n - 1` is set if a point holds lane `n`.
    pub fn held_lanes(&self, axis: Axis) -> u64 {
        Slot::all()
            .filter(|slot| slot.axis() == axis)
            .flat_map(|slot| &self[slot].points)
            .filter_map(|point| point.lane)
            .fold(0, |held, lane| held | 1 << (lane - 1))
    }
}

/// The lanes that this instance has ever used. The host may still have automation for them, so
/// this outlives undo and presets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LaneHistory([u64; 2]);

impl LaneHistory {
    pub fn note(&mut self, document: &Document) {
        for axis in [Axis::Envelope, Axis::Eq] {
            self.0[axis as usize] |= document.held_lanes(axis);
        }
    }

    /// The lane for a new point: one never used if there is any, or else one that was freed.
    pub fn next_free(&self, document: &Document, axis: Axis) -> Option<u8> {
        let held = document.held_lanes(axis);
        let taken = [held | self.0[axis as usize], held].into_iter().find(|&bits| bits != !0)?;
        Some(taken.trailing_ones() as u8 + 1)
    }
}
