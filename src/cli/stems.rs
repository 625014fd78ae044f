//! The demo's loop, synthesised: four bars of kick, bass, chords and hats in A minor.

use crate::document::units::note_to_hz;
use std::f64::consts::TAU;

pub const RATE_HZ: u32 = 48_000;
pub const BPM: f64 = 120.0;
pub const FRAMES: usize = 16 * BEAT;

const BEAT: usize = (60.0 / BPM * RATE_HZ as f64) as usize;

/// For each bar, the bass note and then the chord.
const HARMONY: [[f64; 5]; 4] = [
    [33.0, 57.0, 60.0, 64.0, 71.0],
    [29.0, 57.0, 60.0, 65.0, 67.0],
    [36.0, 55.0, 60.0, 64.0, 67.0],
    [31.0, 55.0, 59.0, 62.0, 69.0],
];

fn seconds(frames: usize) -> f64 {
    frames as f64 / f64::from(RATE_HZ)
}

pub fn kick(frame: usize) -> f32 {
    let t = seconds(frame % BEAT);
    let turns = 48.0 * t + 110.0 * 0.025 * (1.0 - (-t / 0.025).exp());
    let level = (-t / 0.11).exp() * (1.0 - t / seconds(BEAT));
    (0.5 * level * (TAU * turns).sin()) as f32
}

pub fn hats(frame: usize) -> f32 {
    // A hash of the frame, differenced to leave only the top of its spectrum.
    let noise = |i: usize| {
        let mixed = (i as u32).wrapping_mul(0x9e37_79b1);
        f64::from((mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b).cast_signed())
            / f64::from(i32::MAX)
    };
    let level = (-seconds((frame + BEAT / 2) % BEAT) / 0.03).exp();
    (0.03 * level * (noise(frame + 2) - 2.0 * noise(frame + 1) + noise(frame))) as f32
}

/// A sawtooth with its edge rounded over two samples, against aliasing.
fn saw(hz: f64, t: f64) -> f64 {
    let (phase, step) = ((hz * t).fract(), hz * seconds(1));
    let near = |distance: f64| (1.0 - distance / step).max(0.0).powi(2);
    2.0 * phase - 1.0 + near(phase) - near(1.0 - phase)
}

/// Bass and chords, held without a break so that the envelope has something to shape.
pub fn music() -> [Vec<f32>; 2] {
    [-1.0, 1.0].map(|side: f64| {
        let mut mellow = 0.0;
        let sample = |frame: usize| {
            let ([root, chord @ ..], in_bar) = (HARMONY[frame / (4 * BEAT)], frame % (4 * BEAT));
            let t = seconds(in_bar);
            let voices =
                chord.iter().flat_map(|note| [0.09 * side, -0.04 * side].map(|it| note + it));
            let pad: f64 = voices.map(|note| saw(note_to_hz(note), t + note)).sum();
            mellow += 0.3 * (0.035 * pad + 0.08 * saw(note_to_hz(root), t) - mellow);
            let fade = (t.min(seconds(4 * BEAT) - t) / 0.004).min(1.0);
            (fade * (mellow - 0.13 * (TAU * note_to_hz(root) * t).sin())) as f32
        };
        (0..FRAMES).map(sample).collect()
    })
}
