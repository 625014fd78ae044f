//! A document made ready to play. It is built off the audio thread, with room for every refit.

use crate::curve::Curve;
use crate::document::params::LanePart;
use crate::document::{Axis, Document, Drawing, LANES, PATTERNS, Placed, Slot, Values};

pub struct Track {
    axis: Axis,
    drawing: Drawing,
    drawn: Vec<[f64; 2]>,
    placed: Vec<Placed>,
    positions: Vec<[f64; 2]>,
    curve: Curve,
    is_stale: bool,
}

impl Track {
    fn new(drawing: &Drawing, axis: Axis) -> Self {
        Self {
            axis,
            drawing: drawing.clone(),
            drawn: drawing.positions(axis),
            placed: Vec::with_capacity(drawing.points.len()),
            positions: Vec::with_capacity(drawing.points.len()),
            curve: drawing.curve(axis),
            is_stale: drawing.points.iter().any(|point| point.lane.is_some()),
        }
    }

    /// The curve as it was last refreshed.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    pub fn point_count(&self) -> usize {
        self.drawn.len()
    }

    /// Catches up with the lanes. Real-time safe.
    pub fn refresh(&mut self, values: &Values) -> &Curve {
        if std::mem::take(&mut self.is_stale) {
            self.drawing.place(self.axis, &self.drawn, values, &mut self.placed);
            self.positions.clear();
            self.positions.extend(self.placed.iter().map(|point| point.position));
            self.curve.refit(&self.positions);
        }
        &self.curve
    }
}

pub struct Score {
    pub(super) patterns: [Track; PATTERNS],
    pub(super) eq: Track,
    /// For each axis and lane, the drawing that has a point on it.
    owners: [[Option<Slot>; LANES]; 2],
}

impl Score {
    pub fn new(document: &Document) -> Box<Self> {
        let mut owners = [[None; LANES]; 2];
        for slot in Slot::all() {
            for lane in document[slot].points.iter().filter_map(|point| point.lane) {
                owners[slot.axis() as usize][usize::from(lane) - 1] = Some(slot);
            }
        }
        Box::new(Self {
            patterns: document.patterns.each_ref().map(|it| Track::new(it, Axis::Envelope)),
            eq: Track::new(&document.eq, Axis::Eq),
            owners,
        })
    }

    /// Notes that a lane has moved, and returns the drawing that it moves.
    pub(super) fn touch(&mut self, part: LanePart) -> Option<Slot> {
        let slot = self.owners[part.axis as usize][usize::from(part.lane) - 1]?;
        match slot {
            Slot::Pattern(index) => self.patterns[index].is_stale = true,
            Slot::Eq => self.eq.is_stale = true,
        }
        Some(slot)
    }
}
