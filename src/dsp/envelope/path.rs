//! Cuts the gain that the curve asks for into stretches that one formula covers, so that there
//! is one search for each segment and none for each sample.

use super::edges::{Edge, Edges};
use super::motion::{Motion, floor};
use super::settings::Ramps;
use crate::curve::Curve;
use crate::dsp::kernels::{Fade, Span};

/// A sample that falls on a step takes the later value, also when the host's position is a
/// rounding error short of it.
pub const BIAS_SAMPLES: f64 = 0.004;

/// A cycle shorter than this many de-click ramps is a waveform. Limiting its slope would only
/// turn it down.
const LEAST_CYCLE_RAMPS: f64 = 4.0;

/// Keeps sample counts far from overflow while nothing is going to happen.
const LONGEST_SAMPLES: f64 = 1e9;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stretch {
    pub samples: i64,
    t: f64,
    t_per_sample: f64,
    cubic: [f32; 4],
    bounds: [f32; 2],
    /// The progress of the ramp to the next edge, its growth per sample, and the gain it ends on.
    fade: Option<[f64; 3]>,
    /// The most that the gain may move in a sample while a jump is being smoothed.
    pub slope_limit: f64,
    /// The formula itself may break that limit.
    pub is_abrupt: bool,
}

impl Stretch {
    /// The formula from `elapsed` samples into the stretch.
    #[inline]
    pub fn span(&self, elapsed: i64) -> Span {
        let elapsed = elapsed as f64;
        Span {
            t: (self.t + elapsed * self.t_per_sample) as f32,
            t_per_sample: self.t_per_sample.min(1.0) as f32,
            cubic: self.cubic,
            bounds: self.bounds,
            fade: self.fade.map(|[progress, per_sample, to]| Fade {
                progress: (progress + elapsed * per_sample) as f32,
                per_sample: per_sample.min(1.0) as f32,
                to: to as f32,
            }),
        }
    }
}

/// A change of pattern that is waiting for its beat.
#[derive(Clone, Copy)]
pub struct Handover<'a> {
    pub sample: f64,
    pub curve: &'a Curve,
}

/// All that decides the gain of one channel, with samples counted as in `motion`.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub curve: &'a Curve,
    pub edges: &'a Edges,
    pub motion: Motion,
    /// Outside these positions the gain rests at the curve's end value.
    pub window: [f64; 2],
    pub depth: f64,
    pub ramps: Ramps,
    pub handover: Option<Handover<'a>>,
}

/// A jump that is known ahead.
struct Approach {
    sample: f64,
    from_y: f64,
    to_y: f64,
    /// The time since the jump before.
    room_samples: f64,
}

impl Path<'_> {
    fn gain(&self, y: f64) -> f64 {
        1.0 - self.depth + self.depth * y
    }

    fn holding(&self, y: f64) -> Stretch {
        let gain = self.gain(y) as f32;
        Stretch { cubic: [gain, 0.0, 0.0, 0.0], bounds: [gain; 2], ..Stretch::default() }
    }

    /// The stretch that starts on `sample`. `hint` remembers the segment between calls.
    pub fn stretch(&self, sample: f64, hint: &mut usize) -> Stretch {
        let (mut stretch, mut until, mut approach) = self.piece(sample, hint);
        let is_handover = self.handover.is_some_and(|Handover { sample, curve }| {
            until = until.min(sample);
            let comes_first = approach.as_ref().is_none_or(|it| it.sample > sample - BIAS_SAMPLES);
            if comes_first {
                let from_y = self.y_at(self.curve, sample - BIAS_SAMPLES);
                let to_y = self.y_at(curve, sample + BIAS_SAMPLES);
                approach = Some(Approach { sample, from_y, to_y, room_samples: f64::INFINITY });
            }
            comes_first
        });
        let declick = self.ramps.declick_samples;
        if let Some(Approach { sample: arrival, from_y, to_y, room_samples }) = approach {
            let jump = self.depth * (to_y - from_y);
            let length = self.ramps.lead_samples(jump).min(room_samples);
            if sample + BIAS_SAMPLES < arrival - length {
                until = until.min(arrival - length);
            } else if length > 0.0 {
                // A step that is taken a hair early must not make the ramp's last step a hair taller.
                let whole = floor(arrival);
                let arrival = if arrival - whole < BIAS_SAMPLES { whole } else { arrival };
                let progress = 1.0 - (arrival - sample) / length;
                stretch.fade = Some([progress, length.recip(), self.gain(to_y)]);
                stretch.is_abrupt = is_handover || jump.abs() * declick > length;
            }
        }
        stretch.slope_limit = stretch.slope_limit.max(declick.recip());
        if LEAST_CYCLE_RAMPS * declick * self.motion.cycles_per_sample > 1.0 {
            (stretch.slope_limit, stretch.is_abrupt) = (f64::INFINITY, false);
        }
        let samples = (until - sample - BIAS_SAMPLES).min(LONGEST_SAMPLES);
        Stretch { samples: (samples as i64 + 1).max(1), ..stretch }
    }

    fn y_at(&self, curve: &Curve, sample: f64) -> f64 {
        let position = self.motion.place(sample).position;
        let is_playing = (self.window[0]..self.window[1]).contains(&position);
        if is_playing { curve.at(position) } else { curve.before(1.0) }
    }

    /// The bare curve at `sample`, the sample at which its formula changes, and the next jump.
    #[inline]
    fn piece(&self, sample: f64, hint: &mut usize) -> (Stretch, f64, Option<Approach>) {
        let place = self.motion.place(sample + BIAS_SAMPLES);
        let [start, end] = self.window;
        let segments = self.curve.segments();
        let (Some(first), true) = (segments.first(), place.position < end) else {
            return (self.holding(self.curve.before(1.0)), f64::INFINITY, None);
        };
        if place.position < start {
            let (from_y, to_y) = (self.curve.before(1.0), self.curve.at(0.0));
            let sample = self.motion.sample_at(start);
            let approach = Approach { sample, from_y, to_y, room_samples: f64::INFINITY };
            return (self.holding(from_y), sample, Some(approach));
        }
        let cycle = floor(place.position - first.x);
        let x = place.position - cycle;
        *hint = self.curve.locate(x, *hint);
        let segment = segments.get(*hint).unwrap_or(first);
        let until = place.steady_until.min(self.motion.sample_at(end.min(cycle + segment.end_x())));

        let edge = self.edges.after(x).and_then(|edge| self.within_window(edge, cycle));
        let approach = edge.map(|Edge { x, from_y, to_y, gap, .. }| {
            let sample = self.motion.sample_at(cycle + x);
            let room_samples = sample - self.motion.sample_at(cycle + x - gap);
            Approach { sample, from_y, to_y, room_samples }
        });
        if let Some(cliff) = edge.filter(|edge| edge.start_x <= x) {
            return (self.holding(cliff.from_y), until, approach);
        }
        let [a, b, c, d] = segment.cubic.map(|factor| self.depth * factor);
        let t_per_sample = place.per_sample * segment.per_width;
        let stretch = Stretch {
            t: (x - segment.x) * segment.per_width - BIAS_SAMPLES * t_per_sample,
            t_per_sample,
            cubic: [1.0 - self.depth + a, b, c, d].map(|factor| factor as f32),
            bounds: segment.bounds.map(|y| self.gain(y) as f32),
            // No monotone cubic is steeper than three times its secant.
            slope_limit: 3.0 * (b + c + d).abs() * t_per_sample,
            ..Stretch::default()
        };
        (stretch, until, approach)
    }

    /// A shot never reaches the wrap, though it may end on a cliff.
    fn within_window(&self, edge: Edge, cycle: f64) -> Option<Edge> {
        let end = self.window[1] - cycle - 1e-9;
        match edge {
            Edge { x, .. } if x < end => Some(edge),
            Edge { start_x, .. } if start_x < end => {
                Some(Edge { to_y: self.curve.before(1.0), ..edge })
            }
            _ => None,
        }
    }
}
