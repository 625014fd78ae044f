//! Test signals and measurements.

use realfft::RealFftPlanner;
use std::f64::consts::TAU;

pub type Stereo = [Vec<f32>; 2];

pub fn dc(frames: usize) -> Stereo {
    [vec![1.0; frames], vec![1.0; frames]]
}

/// White, within ±0.5, and different in each channel.
pub fn noise(frames: usize, seed: u64) -> Stereo {
    let mut random = fastrand::Rng::with_seed(seed);
    [0; 2].map(|_| (0..frames).map(|_| random.f32() - 0.5).collect())
}

pub fn sine(frames: usize, hz: f64, rate_hz: f64) -> Stereo {
    [0; 2].map(|_| {
        (0..frames).map(|i| (0.5 * (TAU * hz * i as f64 / rate_hz).sin()) as f32).collect()
    })
}

pub fn impulse(frames: usize) -> Stereo {
    [0; 2].map(|_| (0..frames).map(|i| f32::from(i == 0)).collect())
}

pub fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// NaN if any value is.
pub fn peak(values: impl IntoIterator<Item = f32>) -> f32 {
    values
        .into_iter()
        .fold(0.0, |peak, it| if it.abs() > peak || it.is_nan() { it.abs() } else { peak })
}

pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|&it| f64::from(it).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

pub fn difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    peak(a.iter().zip(b).map(|(a, b)| a - b))
}

pub fn stereo_difference(a: &Stereo, b: &Stereo) -> f32 {
    peak([difference(&a[0], &b[0]), difference(&a[1], &b[1])])
}

/// The largest change from one sample to the next.
pub fn steepest(samples: &[f32]) -> f32 {
    peak(samples.windows(2).map(|pair| pair[1] - pair[0]))
}

/// The magnitude of each bin, from 0 Hz to Nyquist.
pub fn spectrum(samples: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut samples: Vec<_> = samples.into_iter().collect();
    let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples, &mut bins).expect("the lengths are the transform's own");
    bins.iter().map(|bin| bin.norm()).collect()
}

/// Hz and dB of an impulse response, at bins about 1/96 octave apart from 20 Hz to 20 kHz.
pub fn response(impulse_response: &[f32], rate_hz: f64) -> Vec<[f64; 2]> {
    let length = (2 * impulse_response.len()).next_power_of_two();
    let padded = impulse_response.iter().map(|&it| f64::from(it)).chain(std::iter::repeat(0.0));
    let (bins, bin_hz) = (spectrum(padded.take(length)), rate_hz / length as f64);
    let frequencies = (0..).map(|i| 20.0 * (f64::from(i) / 96.0).exp2());
    let chosen = frequencies.take_while(|&hz| hz <= 20e3f64.min(0.46 * rate_hz));
    chosen
        .map(|hz| (hz / bin_hz).ceil())
        .map(|bin| [bin * bin_hz, db(bins[bin as usize])])
        .collect()
}
