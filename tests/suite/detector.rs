//! The loop is synthesised here: forty kicks at seeded, irregular times and levels (a sine falling
//! from 160 to 50 Hz, with a click), ghost kicks 18 dB down between them, hats, and under all a
//! sawtooth bass whose notes change off the beat.

use crate::support::*;
use knotline::internals::dsp::Block;
use serde_json::{Value, json};
use std::f64::consts::TAU;

fn drum_loop(with_snare: bool) -> (Vec<f32>, Vec<usize>) {
    let mut random = fastrand::Rng::with_seed(6);
    let mut kicks = vec![9000];
    (1..40).for_each(|i| kicks.push(kicks[i - 1] + random.usize(5500..26_000)));
    let mut samples = vec![0.0; kicks[39] + BEAT];
    let mut add = |start: usize, sound: &mut dyn FnMut(f64) -> f64| {
        for (i, sample) in samples.iter_mut().skip(start).take(BEAT).enumerate() {
            *sample += sound(i as f64 / RATE_HZ) as f32;
        }
    };
    let kick = |t: f64| {
        let body =
            (TAU * (50.0 * t + 110.0 * 0.02 * (1.0 - (-t / 0.02).exp()))).sin() * (-t / 0.07).exp();
        body + 0.15 * (TAU * 3000.0 * t).sin() * (-t / 0.002).exp()
    };
    for (&start, next) in kicks.iter().zip(kicks.iter().skip(1).map(Some).chain([None])) {
        let level = 0.65 + 0.25 * random.f64();
        add(start, &mut |t| level * kick(t));
        let between = (start + next.unwrap_or(&start)) / 2;
        add(between, &mut |t| 0.1 * kick(t));
        add(between + 700, &mut |t| 0.1 * (random.f64() - 0.5) * (-t / 0.03).exp());
        let hz = [41.2, 49.0, 55.0, 73.4][random.usize(..4)];
        let length = (next.unwrap_or(&(start + BEAT)) - start) as f64 / RATE_HZ;
        add(start + 3000, &mut |t| {
            if t < length { 0.12 * (2.0 * (hz * t).fract() - 1.0) } else { 0.0 }
        });
        if with_snare {
            add(between, &mut |t| 0.7 * (TAU * 1800.0 * t).sin() * (-t / 0.02).exp());
        }
    }
    (samples, kicks)
}

/// The frames on which the envelope starts, heard on DC with the loop in the sidechain.
fn triggers(sidechain: &[f32], mut params: Value) -> Vec<usize> {
    (params["trigger"], params["rate"], params["declick"]) =
        ("sidechain".into(), "1/64".into(), 0.into());
    let patch = patch(
        json!({"params": params, "patterns": [{"points": points(&[[0.0, 0.0], [1.0, 1.0]])}]}),
    );
    let mut gains = vec![1.0; sidechain.len()];
    engine(&patch, RATE_HZ)
        .process(Block { main: [&mut gains, &mut []], sidechain: [sidechain; 2] });
    (1..gains.len()).filter(|&i| gains[i] < gains[i - 1] - 0.1).collect()
}

#[track_caller]
fn assert_one_for_each(kicks: &[usize], triggers: &[usize]) {
    assert_eq!(triggers.len(), kicks.len(), "{triggers:?} for {kicks:?}");
    let latest =
        triggers.iter().zip(kicks).map(|(trigger, kick)| trigger.checked_sub(*kick).unwrap()).max();
    let latest_ms = latest.unwrap() as f64 / 48.0;
    println!("the latest trigger is {latest_ms:.2} ms after its kick");
    assert!(latest_ms <= 3.0);
}

#[test]
fn each_kick_fires_once_within_3_ms_and_ghosts_and_bass_do_not() {
    let (samples, kicks) = drum_loop(false);
    assert_one_for_each(&kicks, &triggers(&samples, json!({"threshold": -8})));
}

#[test]
fn the_band_filter_tells_a_kick_from_a_snare() {
    let (samples, kicks) = drum_loop(true);
    assert!(triggers(&samples, json!({"threshold": -8})).len() > kicks.len() + 20);
    assert_one_for_each(&kicks, &triggers(&samples, json!({"threshold": -8, "detect_high": 400})));
}

#[test]
fn the_hold_off_drops_hits_that_come_too_soon() {
    let clicks: Vec<_> = (0..4 * BEAT).map(|i| f32::from(i % 6000 == 100)).collect();
    assert_eq!(triggers(&clicks, json!({"hold_off": 300}))[..3], [100, 18_100, 36_100]);
}

#[test]
fn with_lookahead_the_duck_is_down_before_each_kick() {
    let (samples, kicks) = drum_loop(false);
    let params = json!({"trigger": "audio", "threshold": -8, "lookahead": 6, "rate": "1/32"});
    let patch = patch(
        json!({"params": params, "patterns": [{"points": points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]])}]}),
    );
    let [output, _] = render(&patch, &[samples.clone(), samples]);
    assert!(
        kicks.iter().all(|kick| output[kick + 288..][..1000].iter().all(|&sample| sample == 0.0))
    );
}
