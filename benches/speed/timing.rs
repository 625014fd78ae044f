//! Times contenders in turn, so that a change in the machine's pace falls on all alike.

use std::hint::black_box;
use std::time::Instant;

/// Processes one stereo block in place.
pub type Work = Box<dyn FnMut([&mut [f32]; 2])>;

const ROUNDS: usize = 21;

/// Audio for each round: several of the longest partitions that any contender has.
const ROUND_FRAMES: usize = 1 << 17;

/// For the mean, this much is timed at once, so that the timer does not drown a quick block.
const BATCH_FRAMES: usize = 2048;

#[repr(align(64))]
struct Buffer([f32; BATCH_FRAMES + 64]);

#[derive(Clone, Copy)]
pub struct Cost {
    pub mean_ns: f64,
    /// The 99.5th percentile.
    pub slow_ns: f64,
}

/// The lower quartile: whatever else the machine does can only add time.
pub fn typical(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 4]
}

pub fn nanoseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e9
}

/// The times of a round, `batch` frames at a time, with fresh noise each time.
fn round(work: &mut Work, block: usize, batch: usize) -> Vec<f64> {
    let (noise, mut buffers) = (testkit::signal::noise(batch, 1), [0; 2].map(|_| Buffer([0.0; _])));
    let timer_ns = (0..2000).map(|_| nanoseconds(|| black_box(()))).sum::<f64>() / 2000.0;
    let time = |_| {
        let [left, right] = buffers.each_mut().map(|it| &mut it.0[..batch]);
        left.copy_from_slice(&noise[0]);
        right.copy_from_slice(&noise[1]);
        let blocks = left.chunks_exact_mut(block).zip(right.chunks_exact_mut(block));
        nanoseconds(|| blocks.for_each(|(left, right)| work(black_box([left, right])))) - timer_ns
    };
    (0..ROUND_FRAMES / batch).map(time).collect()
}

/// For each contender, the mean and the slow block of a typical round.
pub fn race<const N: usize>(block: usize, mut contenders: [Work; N]) -> [Cost; N] {
    let mut results = [(); N].map(|()| (Vec::new(), Vec::new()));
    for _ in 0..ROUNDS {
        for (work, (means, slows)) in contenders.iter_mut().zip(&mut results) {
            means.push(
                round(work, block, BATCH_FRAMES).iter().sum::<f64>() * block as f64
                    / ROUND_FRAMES as f64,
            );
            let mut times = round(work, block, block);
            times.sort_by(f64::total_cmp);
            slows.push(times[times.len() * 995 / 1000]);
        }
    }
    results.map(|(means, slows)| Cost { mean_ns: typical(means), slow_ns: typical(slows) })
}

pub fn duration(ns: f64) -> String {
    match ns {
        ..1e3 => format!("{ns:.0} ns"),
        ..1e6 => format!("{:.1} µs", ns / 1e3),
        _ => format!("{:.1} ms", ns / 1e6),
    }
}
