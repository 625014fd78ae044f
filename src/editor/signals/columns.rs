//! Spreads the bins of a spectrum over the columns of a log axis. The weights depend only on the
//! width and the zoom, so they are computed once for each.

use std::ops::Range;

enum Column {
    /// Between the middle two of four bins, with their Catmull-Rom weights.
    Sparse { first_bin: usize, weights: [f32; 4] },
    /// The highest of several bins, so that a narrow peak is not averaged away.
    Dense(Range<usize>),
}

#[derive(Default)]
pub struct Columns {
    key: ([f64; 2], usize, f64),
    columns: Vec<Column>,
}

fn decibels(power: f32) -> f32 {
    10.0 * (power + 1e-20).log10()
}

impl Columns {
    /// Puts `count` columns, at least 2, from one log2 of Hz to another.
    pub fn lay_out(&mut self, octaves: [f64; 2], count: usize, hz_per_bin: f64) {
        if std::mem::replace(&mut self.key, (octaves, count, hz_per_bin)) == self.key {
            return;
        }
        let step = (octaves[1] - octaves[0]) / (count - 1) as f64;
        let bin_at = |column: f64| (octaves[0] + column * step).exp2() / hz_per_bin;
        let column = |i: usize| {
            let [low, middle, high] = [-0.5, 0.0, 0.5].map(|part| bin_at(i as f64 + part));
            if high - low >= 1.0 {
                return Column::Dense(low.ceil() as usize..high.ceil() as usize);
            }
            let t = middle.max(1.0).fract() as f32;
            let weights = [
                t * (t * (2.0 - t) - 1.0) / 2.0,
                (t * t * (3.0 * t - 5.0) + 2.0) / 2.0,
                t * (t * (4.0 - 3.0 * t) + 1.0) / 2.0,
                t * t * (t - 1.0) / 2.0,
            ];
            Column::Sparse { first_bin: middle.max(1.0) as usize - 1, weights }
        };
        self.columns = (0..count).map(column).collect();
    }

    /// The level in dB of each column, as far as Nyquist.
    pub fn levels(&self, powers: &[f32]) -> impl Iterator<Item = f32> {
        let mut near = (usize::MAX, [0.0; 4]);
        self.columns.iter().map_while(move |column| match column {
            Column::Dense(bins) => {
                Some(decibels(powers.get(bins.clone())?.iter().copied().fold(0.0, f32::max)))
            }
            Column::Sparse { first_bin, weights } => {
                if near.0 != *first_bin {
                    near = (*first_bin, powers.get(*first_bin..)?.first_chunk()?.map(decibels));
                }
                let [_, left, right, _] = near.1;
                let level: f32 = near.1.iter().zip(weights).map(|(db, weight)| db * weight).sum();
                // The cubic would overshoot beside a peak, and show one that is not there.
                Some(level.max(left.min(right)).min(left.max(right)))
            }
        })
    }
}
