//! One channel's gain: the path, plus the smoothing of jumps that nobody could foresee.

use super::path::{Path, Stretch};
use super::settings::Ramps;
use crate::dsp::delay::Delay;
use crate::dsp::kernels::{self, Level};

/// Two gains this near differ only by rounding.
const SAME_GAIN: f64 = 3e-7;

#[derive(Clone, Default)]
pub struct Voice {
    stretch: Stretch,
    elapsed_samples: i64,
    segment_hint: usize,
    last_gain: f64,
    /// What is left of a jump. It is added to the path, so the curve moves on underneath it.
    offset: f64,
    offset_per_sample: f64,
    /// The gain may be away from the path, so each sample's slope is checked.
    is_catching_up: bool,
}

impl Voice {
    fn replan(&mut self, path: &Path, sample: f64) -> f64 {
        self.stretch = path.stretch(sample, &mut self.segment_hint);
        self.elapsed_samples = 0;
        self.stretch.span(0).first().into()
    }

    fn ramp_from(&mut self, offset: f64, samples: f64) {
        let is_jump = samples > 0.0 && offset.abs() > SAME_GAIN;
        self.offset = if is_jump { offset } else { 0.0 };
        self.offset_per_sample = offset.abs() / samples;
        self.is_catching_up |= is_jump;
    }

    /// Starts on the path, with no ramp.
    pub fn settle(&mut self, path: &Path) {
        *self = Self::default();
        self.last_gain = self.replan(path, 0.0);
    }

    /// Goes over to a path that has changed without warning.
    pub fn divert(&mut self, path: &Path) {
        // Against the new path's previous sample, a change that makes no difference is no jump.
        let offset = self.last_gain - self.replan(path, -1.0);
        self.ramp_from(offset, path.ramps.declick_samples);
        self.replan(path, 0.0);
    }

    /// Goes over to a path that the old one has already ramped to.
    pub fn hand_over(&mut self, path: &Path) {
        self.replan(path, 0.0);
        self.is_catching_up = true;
    }

    /// Starts a shot. The last `lookahead_samples` gains in `delay` are not yet heard, so as much
    /// of the ramp as fits is written there, ending `early_samples` before the trigger if it can.
    pub fn shoot(&mut self, path: &Path, delay: &mut Delay, [lookahead, early]: [usize; 2]) {
        let gain = self.replan(path, 0.0);
        let jump = gain - self.last_gain;
        let is_swell = jump > 0.0 && path.ramps.rise_samples > 0.0;
        let lookahead = if is_swell { 0 } else { lookahead };
        let length = path.ramps.lead_samples(jump).max(1.0);
        let ramped = (length.ceil() as usize).min(lookahead);
        let held = early.min(lookahead - ramped);
        let mut waiting = delay.waiting().take(held + ramped);
        // With all the room it needs, the ramp's last step is onto the first sample of the shot.
        let done = (ramped as f64).min(length - 1.0);
        waiting.by_ref().take(held).for_each(|old| *old = gain as f32);
        for (old, back) in waiting.zip(0..) {
            let progress = (done - f64::from(back)).max(0.0) / length;
            *old += (progress * (gain - f64::from(*old))) as f32;
        }
        self.last_gain += jump * if held > 0 { 1.0 } else { done / length };
        let rest = path.ramps.declick_samples.min(length - done);
        self.ramp_from(self.last_gain - gain, rest);
    }

    /// Whether the gain is on its path, with nothing left over from the past.
    pub fn is_level_with(&self, other: &Self) -> bool {
        !self.is_catching_up && !other.is_catching_up && self.last_gain == other.last_gain
    }

    /// Fills `gains[..count]`, and may overwrite one vector more. `path` is asked only when a
    /// stretch ends.
    #[inline]
    pub fn render<'a>(
        &mut self,
        (level, ramps): (Level, &Ramps),
        path: impl Fn() -> Path<'a>,
        gains: &mut [f32],
        count: usize,
    ) {
        let is_smoothed = ramps.rise_samples > 0.0 || ramps.fall_samples > 0.0;
        let mut done = 0;
        while done < count {
            if self.elapsed_samples >= self.stretch.samples {
                self.stretch = path().stretch(done as f64, &mut self.segment_hint);
                self.elapsed_samples = 0;
            }
            let run = (count - done).min((self.stretch.samples - self.elapsed_samples) as usize);
            let span = self.stretch.span(self.elapsed_samples);
            kernels::fill(level, &span, &mut gains[done..], run);
            if is_smoothed || self.is_catching_up || self.stretch.is_abrupt {
                self.follow(ramps, &mut gains[done..done + run]);
            } else {
                self.last_gain = gains[done + run - 1].into();
            }
            self.elapsed_samples += run as i64;
            done += run;
        }
    }

    fn follow(&mut self, ramps: &Ramps, gains: &mut [f32]) {
        let (rise, fall) = (ramps.rise_samples.recip(), ramps.fall_samples.recip());
        let limit = self.stretch.slope_limit + SAME_GAIN;
        let is_smoothed = rise.is_finite() || fall.is_finite();
        for gain in gains.iter_mut() {
            if !(self.is_catching_up || self.stretch.is_abrupt) {
                if !is_smoothed {
                    break;
                }
                let change = f64::from(*gain) - self.last_gain;
                self.last_gain += change.max(-fall).min(rise);
                *gain = self.last_gain as f32;
                continue;
            }
            let left = (self.offset.abs() - self.offset_per_sample).max(0.0);
            self.offset = left.copysign(self.offset);
            let change = (f64::from(*gain) + self.offset).clamp(0.0, 1.0) - self.last_gain;
            self.is_catching_up = left > 0.0 || change.abs() > limit;
            self.last_gain += change.max(-fall.min(limit)).min(rise.min(limit));
            *gain = self.last_gain as f32;
        }
        if let (Some(&gain), false) = (gains.last(), is_smoothed || self.is_catching_up) {
            self.last_gain = gain.into();
        }
    }
}
