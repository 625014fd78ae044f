//! What is heard, where that differs from the drawing. It is kept until the curve or the view
//! changes, as it takes a filter design or a run of the envelope to find.

use super::Plot;
use super::backdrop::stretches;
use super::figure::Figure;
use crate::document::{Id, Values};
use crate::dsp::eq::{Probe, Target};
use crate::dsp::{RAMPS, Setup, preview};
use egui::Pos2;

/// The EQ's response is drawn where it is further than this from the drawing.
const DEPARTURE_DB: f64 = 0.25;

/// The same for the envelope, as a share of full gain.
const DEPARTURE_GAIN: f64 = 0.004;

/// Ramps that are narrower than this on the screen would only blur the edges.
const LEAST_RAMP_POINTS: f64 = 8.0;

#[derive(Default)]
pub struct Heard {
    key: Option<(u64, Plot, Option<Setup>, Vec<f64>)>,
    probe: Option<Probe>,
    pub departures: Vec<Vec<Pos2>>,
}

impl Heard {
    fn is_current(&mut self, key: (u64, Plot, Option<Setup>, Vec<f64>)) -> bool {
        self.key.replace(key) == self.key
    }

    pub fn follow_eq(&mut self, figure: &Figure, plot: Plot, setup: Setup, values: &Values) {
        let shaping = [Id::EQ_AMOUNT, Id::EQ_SHIFT, Id::EQ_COMPENSATE];
        let shaping = shaping.map(|id| values.get(id).into()).into();
        if self.is_current((figure.revision, plot, Some(setup), shaping)) {
            return;
        }
        self.probe.take_if(|probe| probe.setup != setup);
        let (probe, xs) = (self.probe.get_or_insert_with(|| Probe::new(setup)), plot.columns(3.0));
        let levels = probe.measure(&Target::new(&figure.curve, values), &xs);
        let line: Vec<_> =
            xs.iter().zip(&levels).map(|(&x, &db)| plot.to_screen([x, db])).collect();
        self.departures =
            stretches(&line, |i| (levels[i] - figure.curve.at(xs[i])).abs() > DEPARTURE_DB);
    }

    pub fn follow_envelope(&mut self, figure: &Figure, plot: Plot, cycle_ms: f64, values: &Values) {
        let depth = f64::from(values.get(Id::DEPTH));
        // The ramps of a single shot depend on when it comes, so they cannot be drawn ahead.
        let share = |id| f64::from(values.get(id)) / cycle_ms;
        let ramps = if values.plays_once() { [0.0; 3] } else { RAMPS.map(share) };
        if self.is_current((figure.revision, plot, None, [&ramps[..], &[depth]].concat())) {
            return;
        }
        let shows = ramps.iter().any(|it| *it > LEAST_RAMP_POINTS * plot.units_per_point()[0]);
        let line: Vec<_> = match shows.then(|| preview(&figure.drawing, values, cycle_ms)) {
            Some(Some(gains)) => {
                let place = |(i, &gain)| [i as f64 / gains.len() as f64, f64::from(gain)];
                gains.iter().enumerate().map(place).collect()
            }
            _ if depth == 1.0 => Vec::new(),
            _ => figure.outline(&plot).iter().map(|&[x, y]| [x, 1.0 - depth * (1.0 - y)]).collect(),
        };
        let on_screen: Vec<_> = line.iter().map(|&at| plot.to_screen(at)).collect();
        let departs = |i: usize| (line[i][1] - figure.curve.at(line[i][0])).abs() > DEPARTURE_GAIN;
        self.departures = stretches(&on_screen, departs);
    }
}
