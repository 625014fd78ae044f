//! A cycle as it is heard, for the editor to draw. The envelope itself plays it, sped up.

use super::{Envelope, Song};
use crate::document::params::Trigger;
use crate::document::{Document, Drawing, Id, Values};
use crate::dsp::clock::Clock;
use crate::dsp::kernels::Level;
use crate::dsp::{Block, CHUNK, Score, Setup};

const SETUP: Setup = Setup { rate_hz: 48_000.0, channels: 1, linear: None, lookahead_samples: 0 };
const CYCLE_SAMPLES: usize = 2048;

/// Ramps that are longer than a cycle take several to settle; more than this would take too long.
const MOST_CYCLES: f64 = 32.0;

pub const RAMPS: [Id; 3] = [Id::DECLICK, Id::RISE, Id::FALL];

/// The gain at even steps over one cycle of a repeating envelope, with its depth and ramps.
/// `None` for a cycle too short to be slowed down to this many steps. Not real-time safe.
pub fn preview(drawing: &Drawing, values: &Values, cycle_ms: f64) -> Option<Vec<f32>> {
    let cycle_hz = SETUP.rate_hz / CYCLE_SAMPLES as f64;
    let mut sped_up = values.clone();
    let mut longest_cycles = 0f64;
    for id in RAMPS {
        let cycles = f64::from(values.get(id)) / cycle_ms;
        let ms = (cycles * 1000.0 / cycle_hz) as f32;
        if ms > id.spec().real_range()[1] {
            return None;
        }
        sped_up.set(id, ms);
        longest_cycles = longest_cycles.max(cycles);
    }
    sped_up.set(Id::TRIGGER, Trigger::Free as u8 as f32);
    sped_up.set(Id::FREE_RATE, cycle_hz as f32);
    sped_up.set(Id::PHASE, 0.0);
    sped_up.set(Id::PATTERN, 0.0);
    let mut document = Document::neutral();
    document.patterns[0] = drawing.clone();
    let (mut score, clock) = (Score::new(&document), Clock::new(SETUP.rate_hz));
    let mut envelope = Envelope::new(SETUP, Level::new(), &sped_up);

    let samples = CYCLE_SAMPLES * (2.0 + 2.0 * longest_cycles).min(MOST_CYCLES) as usize;
    let (mut gains, mut silence) = (Vec::with_capacity(samples), [0.0; CHUNK]);
    for start in (0..samples).step_by(CHUNK) {
        let song = Song { patterns: &mut score.patterns, values: &sped_up, clock: &clock };
        let block = Block { main: [&mut silence, &mut []], sidechain: [&[]; 2] };
        gains.extend(&envelope.process(song, start as i64, &block)[0][..CHUNK]);
    }
    Some(gains[samples - CYCLE_SAMPLES..samples].into())
}
