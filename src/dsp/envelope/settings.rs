//! The envelope's parameters, in the units that it works in.

use crate::document::params::{PatternSwitch, Trigger};
use crate::document::{Id, Length, RATES, Values};
use crate::dsp::Setup;

/// The least time for a change over the whole range of gain. Zero is no limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramps {
    pub declick_samples: f64,
    pub rise_samples: f64,
    pub fall_samples: f64,
}

impl Ramps {
    /// How long before a jump in gain its ramp has to start.
    pub fn lead_samples(&self, jump: f64) -> f64 {
        self.declick_samples.max(-jump * self.fall_samples)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub trigger: Trigger,
    pub depth: f64,
    pub length: Length,
    pub free_cycles_per_sample: f64,
    /// How far ahead each channel runs, in cycles.
    pub shifts: [f64; 2],
    /// The share of a pair of steps that the first one takes.
    pub swing_pivot: f64,
    pub swing_pair_beats: f64,
    pub plays_once: bool,
    pub note: Option<u8>,
    pub velocity_amount: f64,
    pub pattern: usize,
    pub switch: PatternSwitch,
    pub first_pattern_key: Option<u8>,
    pub ramps: Ramps,
}

impl Settings {
    pub fn new(values: &Values, setup: &Setup) -> Self {
        let get = |id| f64::from(values.get(id));
        let unless_first = |id| (values.choice(id) as u8).checked_sub(1);
        let trigger = Trigger::of(values);
        let plays_once = values.plays_once();
        let phase = get(Id::PHASE) / 360.0;
        let spread = if setup.channels == 2 { get(Id::STEREO) / 360.0 } else { 0.0 };
        Self {
            trigger,
            depth: get(Id::DEPTH),
            length: RATES[values.choice(Id::RATE).min(RATES.len() - 1)].1,
            free_cycles_per_sample: get(Id::FREE_RATE) / setup.rate_hz,
            shifts: match plays_once {
                // A shot cannot start before its trigger, so the other channel waits instead.
                true => [phase - spread.max(0.0), phase + spread.min(0.0)],
                false => [phase, phase + spread],
            },
            swing_pivot: if trigger == Trigger::Sync { 0.5 + get(Id::SWING) / 4.0 } else { 0.5 },
            swing_pair_beats: 0.25 * get(Id::SWING_GRID).exp2(),
            plays_once,
            note: unless_first(Id::NOTE),
            velocity_amount: get(Id::VELOCITY),
            pattern: values.choice(Id::PATTERN),
            switch: PatternSwitch::of(values),
            first_pattern_key: unless_first(Id::PATTERN_NOTES).map(|octave| 12 * octave),
            ramps: Ramps {
                declick_samples: setup.samples(get(Id::DECLICK)),
                rise_samples: setup.samples(get(Id::RISE)),
                fall_samples: setup.samples(get(Id::FALL)),
            },
        }
    }
}
