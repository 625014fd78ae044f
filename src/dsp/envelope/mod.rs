//! The gain of every sample: triggers and patterns in, a de-clicked curve out.

mod detector;
mod edges;
mod motion;
mod path;
mod preview;
mod settings;
mod timeline;
mod voice;

use super::clock::Clock;
use super::delay::Delay;
use super::kernels::{Level, Scratch};
use super::score::Track;
use super::{Block, Setup};
use crate::document::params::Trigger;
use crate::document::{PATTERNS, Values};
use detector::Detector;
use edges::Edges;
use path::{BIAS_SAMPLES, Handover, Path};
pub use preview::{RAMPS, preview};
use settings::Settings;
use timeline::Timeline;
use voice::Voice;

/// The detector fires up to this long after a hit begins, which lookahead makes up for.
const DETECTION_MS: f64 = 3.0;

/// What the editor shows of the engine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Playhead {
    /// The curve's x at the input, in the left channel; `None` between shots.
    pub phase: Option<f64>,
    pub cycles_per_sample: f64,
    pub pattern: usize,
    pub wanted_pattern: usize,
    /// Whether the host's transport runs.
    pub is_playing: bool,
    pub bpm: f64,
    pub bar_beats: f64,
    pub pulse_beats: f64,
    pub detector_level: f32,
    /// Goes up by one with each trigger, and wraps.
    pub shots: u8,
}

/// What the envelope plays from.
pub struct Song<'a> {
    pub patterns: &'a mut [Track; PATTERNS],
    pub values: &'a Values,
    pub clock: &'a Clock,
}

pub struct Envelope {
    setup: Setup,
    level: Level,
    settings: Settings,
    timeline: Timeline,
    edges: Edges,
    detector: Detector,
    /// The settings, the clock or the drawing changed, and the voices do not know yet.
    is_disturbed: bool,
    skips_switch_wait: bool,
    skips_ramp: bool,
    lanes_moved: bool,
    /// Refitting takes time in proportion to the points, so it is allowed that much less often.
    next_refit: i64,
    /// The share of the depth for a shot that starts on the next sample.
    next_shot: Option<f64>,
    strength: f64,
    shots: u8,
    voices: [Voice; 2],
    /// Whether the right channel needs a voice of its own.
    is_split: bool,
    delays: [Delay; 2],
    gains: Box<[Scratch; 2]>,
}

impl Envelope {
    pub fn new(setup: Setup, level: Level, values: &Values) -> Self {
        Self {
            setup,
            level,
            settings: Settings::new(values, &setup),
            timeline: Timeline::default(),
            edges: Edges::new(),
            detector: Detector::default(),
            is_disturbed: true,
            skips_switch_wait: true,
            skips_ramp: false,
            lanes_moved: false,
            next_refit: 0,
            next_shot: None,
            strength: 1.0,
            shots: 0,
            voices: Default::default(),
            is_split: false,
            delays: [0, 1].map(|_| Delay::new(setup.latency_samples())),
            gains: Box::default(),
        }
    }

    pub fn reset(&mut self, values: &Values) {
        (self.timeline, self.detector) = Default::default();
        (self.next_refit, self.next_shot, self.strength) = (0, None, 1.0);
        self.delays.iter_mut().for_each(|delay| delay.fill(1.0));
        self.configure(values);
        self.forget_pattern();
    }

    pub fn configure(&mut self, values: &Values) {
        let settings = Settings::new(values, &self.setup);
        if settings.pattern != self.settings.pattern {
            self.timeline.wanted_pattern = settings.pattern;
        }
        if settings.trigger != self.settings.trigger {
            (self.strength, self.detector) = (1.0, Detector::default());
        }
        if settings.trigger.is_detected() {
            self.detector.configure(values, &self.setup);
        }
        self.is_disturbed |= std::mem::replace(&mut self.settings, settings) != settings;
    }

    /// Goes straight to the pattern that the parameter names.
    pub fn forget_pattern(&mut self) {
        self.timeline.wanted_pattern = self.settings.pattern;
        (self.is_disturbed, self.skips_switch_wait) = (true, true);
    }

    /// Takes the next sample's gain with no ramp.
    pub fn start_from_silence(&mut self) {
        (self.is_disturbed, self.skips_ramp) = (true, true);
    }

    pub fn retime(&mut self) {
        self.is_disturbed = true;
    }

    pub fn redraw(&mut self) {
        self.is_disturbed = true;
    }

    pub fn touch(&mut self, pattern: usize) {
        self.lanes_moved |=
            [self.timeline.pattern, self.timeline.wanted_pattern].contains(&pattern);
    }

    pub fn note_on(&mut self, key: u8, velocity: f32) {
        let Settings { first_pattern_key, trigger, note, velocity_amount, .. } = self.settings;
        let pattern = first_pattern_key.and_then(|first| key.checked_sub(first)).map(usize::from);
        let pattern = pattern.filter(|&pattern| pattern < PATTERNS);
        // Running status sends a note-off as a note-on with no velocity.
        if velocity.is_nan() || velocity <= 0.0 {
            return;
        }
        if let Some(pattern) = pattern {
            (self.timeline.wanted_pattern, self.is_disturbed) = (pattern, true);
        }
        if trigger == Trigger::Midi && note.map_or(pattern.is_none(), |note| note == key) {
            let strength = 1.0 - velocity_amount * (1.0 - f64::from(velocity.min(1.0)));
            self.next_shot = Some(strength.max(self.next_shot.unwrap_or(0.0)));
        }
    }

    pub fn playhead(&self, now: i64, clock: &Clock) -> Playhead {
        let place = self.timeline.motion(self.settings.shifts[0], now).place(0.0);
        let [start, end] = self.timeline.window(&self.settings);
        Playhead {
            phase: (start..end).contains(&place.position).then(|| place.position.rem_euclid(1.0)),
            cycles_per_sample: place.per_sample,
            pattern: self.timeline.pattern,
            wanted_pattern: self.timeline.wanted_pattern,
            is_playing: clock.is_playing,
            bpm: clock.beats.per_sample * 60.0 * self.setup.rate_hz,
            bar_beats: clock.meter.bar_beats,
            pulse_beats: clock.meter.pulse_beats,
            detector_level: self.detector.level,
            shots: self.shots,
        }
    }

    /// The gains for a chunk that starts on sample `start`, delayed by the latency.
    #[inline]
    pub fn process(&mut self, mut song: Song, start: i64, block: &Block) -> [&[f32]; 2] {
        let (frames, trigger) = (block.frames(), self.settings.trigger);
        let mut done = 0;
        if trigger.is_detected() {
            let heard = if trigger == Trigger::Audio { block.input() } else { block.sidechain };
            let mut from = 0;
            while let Some(hit) = self.detector.scan(heard, from, frames) {
                self.render(&mut song, start, done, hit);
                (self.next_shot, done, from) = (Some(1.0), hit, hit + 1);
            }
        }
        self.render(&mut song, start, done, frames);
        let has_right = self.is_split || self.has_latency();
        let [left, right] = &self.settings.shifts;
        if self.is_split && left == right && self.voices[0].is_level_with(&self.voices[1]) {
            self.is_split = false;
        }
        [&self.gains[0].0, &self.gains[usize::from(has_right)].0]
    }

    fn has_latency(&self) -> bool {
        self.setup.lookahead_samples > 0 || self.setup.linear.is_some()
    }

    #[inline]
    fn render(&mut self, song: &mut Song, start: i64, mut from: usize, to: usize) {
        while from < to {
            let (now, mut count) = (start + from as i64, to - from);
            let is_waiting = self.lanes_moved || self.timeline.switch_wait(now).is_some();
            if self.is_disturbed || self.next_shot.is_some() || is_waiting {
                count = self.catch_up(song, now).min(count);
            }
            let Self { settings, timeline, edges, strength, voices, gains, .. } = self;
            let plan = Plan { settings, timeline, edges, strength: *strength };
            for channel in 0..=usize::from(self.is_split) {
                let path = || plan.path(song.patterns, channel, now);
                let gains = &mut gains[channel].0[from..];
                voices[channel].render((self.level, &settings.ramps), path, gains, count);
            }
            if self.has_latency() {
                let [left, right] = self.gains.each_mut().map(|it| &mut it.0[from..from + count]);
                if !self.is_split {
                    right.copy_from_slice(left);
                }
                self.delays[0].process(left);
                self.delays[1].process(right);
            }
            from += count;
        }
    }

    /// Acts on all that is due at sample `now`. Returns the samples until something next is.
    #[inline(never)]
    fn catch_up(&mut self, song: &mut Song, now: i64) -> usize {
        let is_switch = self.timeline.switch_wait(now).is_some_and(|wait| wait <= BIAS_SAMPLES);
        let is_jump = self.is_disturbed || (self.lanes_moved && now >= self.next_refit);
        let (shot, skips_ramp) = (self.next_shot.take(), std::mem::take(&mut self.skips_ramp));
        if std::mem::take(&mut self.skips_switch_wait) || is_switch || now == 0 {
            self.timeline.switch();
        }
        if std::mem::take(&mut self.is_disturbed) {
            self.timeline.retime(&self.settings, song.clock, now);
        }
        if !self.is_split && self.settings.shifts[0] != self.settings.shifts[1] {
            (self.voices[1], self.is_split) = (self.voices[0].clone(), true);
        }
        if is_switch || is_jump || shot.is_some() {
            self.refit(song, now);
            self.each_voice(song, now, |voice, path, _| match is_jump {
                _ if now == 0 || skips_ramp => voice.settle(path),
                true => voice.divert(path),
                false => voice.hand_over(path),
            });
        }
        if let Some(strength) = shot {
            self.shoot(song, now, strength);
        }
        let to_switch = self.timeline.switch_wait(now).map(|wait| (wait - BIAS_SAMPLES).ceil());
        let to_refit = self.lanes_moved.then(|| (self.next_refit - now) as usize);
        to_refit.unwrap_or(usize::MAX).min(to_switch.map_or(usize::MAX, |it| it as usize)).max(1)
    }

    fn refit(&mut self, song: &mut Song, now: i64) {
        song.patterns[self.timeline.wanted_pattern].refresh(song.values);
        let track = &mut song.patterns[self.timeline.pattern];
        if std::mem::take(&mut self.lanes_moved) {
            self.next_refit = now + track.point_count() as i64 / 2;
        }
        let ramp_cycles = self.settings.ramps.declick_samples * self.timeline.cycles_per_sample();
        self.edges.find(track.refresh(song.values), ramp_cycles);
    }

    fn shoot(&mut self, song: &mut Song, now: i64, strength: f64) {
        let pattern = self.timeline.pattern;
        self.timeline.shoot(&self.settings, now);
        if self.timeline.pattern != pattern {
            self.refit(song, now);
        }
        (self.strength, self.shots) = (strength, self.shots.wrapping_add(1));
        let early_ms = if self.settings.trigger.is_detected() { DETECTION_MS } else { 0.0 };
        let reach = [self.setup.lookahead_samples, self.setup.samples(early_ms) as usize];
        if !self.is_split {
            // The right channel's delayed gains need the ramp too.
            self.voices[1] = self.voices[0].clone();
        }
        self.each_voice(song, now, |voice, path, delay| voice.shoot(path, delay, reach));
    }

    fn each_voice(&mut self, song: &Song, now: i64, act: impl Fn(&mut Voice, &Path, &mut Delay)) {
        let count = 1 + usize::from(self.is_split || self.has_latency());
        let Self { settings, timeline, edges, strength, voices, delays, .. } = self;
        let plan = Plan { settings, timeline, edges, strength: *strength };
        for (channel, (voice, delay)) in voices.iter_mut().zip(delays).enumerate().take(count) {
            act(voice, &plan.path(song.patterns, channel, now), delay);
        }
    }
}

/// The part of the envelope that its voices read.
struct Plan<'a> {
    settings: &'a Settings,
    timeline: &'a Timeline,
    edges: &'a Edges,
    strength: f64,
}

impl<'a> Plan<'a> {
    #[inline]
    fn path(&self, patterns: &'a [Track; PATTERNS], channel: usize, now: i64) -> Path<'a> {
        let Self { settings, timeline, edges, strength } = *self;
        let next = patterns[timeline.wanted_pattern].curve();
        Path {
            curve: patterns[timeline.pattern].curve(),
            edges,
            motion: timeline.motion(settings.shifts[channel], now),
            window: timeline.window(settings),
            depth: settings.depth * strength,
            ramps: settings.ramps,
            handover: timeline.switch_wait(now).map(|sample| Handover { sample, curve: next }),
        }
    }
}
