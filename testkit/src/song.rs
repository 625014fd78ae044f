//! A host's timeline, and the transport that it reports.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub playing: bool,
    pub bpm: Option<f64>,
    pub beats: Option<f64>,
    pub seconds: f64,
    pub meter: (u16, u16),
    /// The beat on which this meter began, and the number of that bar.
    pub meter_start: (f64, i32),
}

impl Position {
    /// Playing in 4/4 at 120 bpm.
    pub fn at(beats: f64) -> Self {
        let (meter, meter_start) = ((4, 4), (0.0, 0));
        Self {
            playing: true,
            bpm: Some(120.0),
            beats: Some(beats),
            seconds: beats / 2.0,
            meter,
            meter_start,
        }
    }

    pub(crate) fn event(&self, frame: u32) -> TransportEvent {
        let bar_beats = 4.0 * f64::from(self.meter.0) / f64::from(self.meter.1);
        let bars = ((self.beats.unwrap_or(0.0) - self.meter_start.0) / bar_beats).floor();
        let mut flags = TransportFlags::HAS_SECONDS_TIMELINE | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::HAS_TEMPO, self.bpm.is_some());
        flags.set(TransportFlags::HAS_BEATS_TIMELINE, self.beats.is_some());
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats.unwrap_or(0.0)),
            song_pos_seconds: SecondsTime::from_float(self.seconds),
            tempo: self.bpm.unwrap_or(0.0),
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_int(0),
            loop_end_beats: BeatTime::from_int(0),
            loop_start_seconds: SecondsTime::from_int(0),
            loop_end_seconds: SecondsTime::from_int(0),
            bar_start: BeatTime::from_float(self.meter_start.0 + bars * bar_beats),
            bar_number: self.meter_start.1 + bars as i32,
            time_signature_numerator: self.meter.0,
            time_signature_denominator: self.meter.1,
        }
    }
}

/// What a host plays to the plugin. Frames count from the start of the render.
#[derive(Clone)]
pub struct Song {
    pub block: usize,
    /// In order. From each frame on, the transport runs from that position.
    pub cues: Vec<(usize, Position)>,
    /// In order.
    pub events: Vec<(usize, crate::Event)>,
    /// `None` leaves the port out altogether.
    pub sidechain: Option<crate::signal::Stereo>,
    /// Whether the output is written over the input.
    pub in_place: bool,
}

impl Song {
    pub fn new(block: usize) -> Self {
        Self {
            block,
            cues: vec![(0, Position::at(0.0))],
            events: Vec::new(),
            sidechain: None,
            in_place: false,
        }
    }

    pub fn with_cues(self, cues: &[(usize, Position)]) -> Self {
        Self { cues: cues.into(), ..self }
    }

    pub fn with_events(self, events: impl IntoIterator<Item = (usize, crate::Event)>) -> Self {
        Self { events: events.into_iter().collect(), ..self }
    }

    pub(crate) fn position(&self, frame: usize, rate_hz: f64) -> Option<Position> {
        let &(start, cue) = self.cues.iter().rfind(|cue| cue.0 <= frame)?;
        let elapsed_s = f64::from(cue.playing) * (frame - start) as f64 / rate_hz;
        // A host that hides its tempo still has one.
        let beats = cue.beats.map(|beats| beats + elapsed_s * cue.bpm.unwrap_or(100.0) / 60.0);
        Some(Position { beats, seconds: cue.seconds + elapsed_s, ..cue })
    }
}
