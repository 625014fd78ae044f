use knotline::internals::document::{Id, Patch};
use knotline::internals::dsp::{Block, Engine, Setup, Transport};
use knotline::internals::plugin::{self, Link, Shared};
use nice_plug::prelude::{ParamPtr, Params, PluginApi};
use nice_plug_core::context::gui::{GuiContext, GuiContextInner};
use nice_plug_core::plugin::PluginState;
use parking_lot::Mutex;
use serde_json::Value;
use std::ops::Range;
use std::sync::Arc;
use testkit::signal::Stereo;

pub const RATE_HZ: f64 = 48_000.0;

/// Frames in a beat at 120 bpm.
pub const BEAT: usize = 24_000;

pub fn patch(mut preset: Value) -> Patch {
    preset["format"] = 1.into();
    Patch::from_json(&preset.to_string()).unwrap()
}

pub fn points(list: &[[f64; 2]]) -> Value {
    list.iter().map(|[x, y]| serde_json::json!({"x": x, "y": y})).collect()
}

pub fn playing(beats: f64, bpm: f64) -> Transport {
    Transport { playing: true, bpm: Some(bpm), beats: Some(beats), ..Transport::default() }
}

pub fn engine(patch: &Patch, rate_hz: f64) -> Engine {
    Engine::new(Setup::new(rate_hz, 2, &patch.values), patch)
}

pub fn block(audio: &mut Stereo, frames: Range<usize>) -> Block<'_> {
    Block {
        main: audio.each_mut().map(|it| it.get_mut(frames.clone()).unwrap_or_default()),
        sidechain: [&[]; 2],
    }
}

/// From beat 0 at 120 bpm, with `before` called ahead of each block.
pub fn play(
    engine: &mut Engine,
    input: &Stereo,
    size: usize,
    mut before: impl FnMut(&mut Engine, usize),
) -> Stereo {
    let mut audio = input.clone();
    for start in (0..input[0].len()).step_by(size) {
        engine.follow(&playing(2.0 * start as f64 / engine.setup().rate_hz, 120.0));
        before(engine, start);
        engine.process(block(&mut audio, start..input[0].len().min(start + size)));
    }
    audio
}

pub fn render(patch: &Patch, input: &Stereo) -> Stereo {
    play(&mut engine(patch, RATE_HZ), input, 512, |_, _| {})
}

pub fn set(engine: &mut Engine, key: &str, real: f32) {
    let id = Id::from_key(key).unwrap();
    engine.set(id, id.spec().stored(real));
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin(Id),
    Set(Id, f32),
    End(Id),
}

/// A host with its engine off: it records the editor's gestures, and echoes nothing by itself.
pub struct Host {
    pub shared: Arc<Shared>,
    pub gestures: Mutex<Vec<Gesture>>,
}

impl Host {
    pub fn new() -> Arc<Self> {
        Arc::new(Self { shared: Arc::default(), gestures: Mutex::default() })
    }

    pub fn link(self: &Arc<Self>) -> Link {
        Link::new(self.shared.clone(), GuiContext::new(self.clone()))
    }

    pub fn take_gestures(&self) -> Vec<Gesture> {
        std::mem::take(&mut self.gestures.lock())
    }

    /// As the framework does for an automation event.
    #[allow(unsafe_code)]
    pub fn automate(&self, id: Id, fraction: f32) {
        // SAFETY: `shared` owns the parameter.
        unsafe { self.shared.param(id).pointer()._internal_set_normalized_value(fraction) };
    }

    /// As the framework does for a state that is JSON.
    pub fn load(&self, mut state: PluginState) {
        plugin::gather_params(&mut state);
        self.shared.deserialize_fields(&state.fields);
    }

    pub fn load_preset(&self, preset: &Value) {
        self.load(serde_json::from_slice(&testkit::state(preset)[8..]).unwrap());
    }

    /// With every point where its lane has it.
    pub fn patch(&self) -> Patch {
        let document = (*self.shared.fields().document).clone();
        let mut patch = Patch { document, values: self.shared.values() };
        patch.follow_lanes();
        patch
    }

    fn record(&self, pointer: ParamPtr, gesture: impl FnOnce(Id) -> Gesture) {
        let id = Id::all().find(|&id| self.shared.param(id).pointer() == pointer).unwrap();
        // Some hosts save from inside these calls, so they must not come with the state locked.
        drop(self.shared.fields());
        self.gestures.lock().push(gesture(id));
    }
}

#[allow(unsafe_code)]
impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.record(param, Gesture::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.record(param, |id| Gesture::Set(id, normalized));
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.record(param, Gesture::End);
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor has no business with the host's state");
    }

    fn set_state(&self, _: PluginState) {
        panic!("this would block for ever in a stopped host");
    }

    fn request_restart(&self) {
        panic!("only the audio thread knows when a restart is due");
    }
}

/// The parameters that had a gesture, each checked to be begin, then sets, then end, just once.
pub fn whole_gestures(gestures: &[Gesture]) -> Vec<String> {
    let id_of = |gesture: &Gesture| match *gesture {
        Gesture::Begin(id) | Gesture::Set(id, _) | Gesture::End(id) => id,
    };
    let ids: std::collections::BTreeSet<_> = gestures.iter().map(id_of).collect();
    for &id in &ids {
        let own: Vec<_> = gestures.iter().filter(|it| id_of(it) == id).collect();
        let [Gesture::Begin(_), sets @ .., Gesture::End(_)] = &own[..] else { panic!("{own:?}") };
        assert!(
            !sets.is_empty() && sets.iter().all(|it| matches!(it, Gesture::Set(..))),
            "{own:?}"
        );
    }
    ids.into_iter().map(Id::key).collect()
}
