//! The built CLAP, in clack-host.

use crate::host::{Host, MainThread, Requests};
use crate::player::Player;
use crate::signal::Stereo;
use crate::{Event, Sent, Song};
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::{Value, json};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

pub struct Parameter {
    pub id: u32,
    pub name: String,
    pub greatest: f64,
    pub default: f64,
    pub is_stepped: bool,
}

/// In `KNOTLINE_BUNDLES` if that is set, or else where `cargo xtask bundle` leaves it.
pub fn bundle_path() -> PathBuf {
    let beside = || Some(std::env::current_exe().ok()?.ancestors().nth(3)?.join("bundled"));
    let folder = std::env::var_os("KNOTLINE_BUNDLES").map(PathBuf::from).or_else(beside);
    folder.unwrap_or_default().join("Knotline.clap")
}

/// A CLAP state from a preset. Its `params` are choices by name, or numbers as the host saves them.
pub fn state(preset: &Value) -> Vec<u8> {
    state_with_view(preset, &json!({}))
}

pub fn state_with_view(preset: &Value, view: &Value) -> Vec<u8> {
    let mut document = preset.clone();
    document["format"] = preset.get("format").cloned().unwrap_or(1.into());
    let params = document.as_object_mut().and_then(|it| it.remove("params")).unwrap_or(json!({}));
    let typed = |(key, value): (&String, &Value)| {
        let kind = if value.is_string() {
            "string"
        } else if value.is_boolean() {
            "bool"
        } else {
            "f32"
        };
        (key.clone(), json!({ kind: value }))
    };
    let params: Value = params.as_object().into_iter().flatten().map(typed).collect();
    let fields = json!({"document": document.to_string(), "editor": view.to_string()});
    framed(json!({"params": params, "fields": fields}).to_string().as_bytes())
}

/// A state as CLAP has it: its length, and then its text.
pub fn framed(text: &[u8]) -> Vec<u8> {
    [&(text.len() as u64).to_le_bytes(), text].concat()
}

pub struct Plugin {
    player: Option<Player>,
    pub(crate) instance: PluginInstance<Host>,
    pub sent: Vec<Sent>,
}

impl Default for Plugin {
    /// Not yet active.
    fn default() -> Self {
        static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
            // SAFETY: It is the library that this project built.
            unsafe { PluginEntry::load(bundle_path()) }.expect("`cargo xtask bundle` has been run")
        });
        let info = HostInfo::new("testkit", "Knotline", "", "1").expect("there are no nuls");
        let id = c"org.knotline.knotline";
        let instance =
            PluginInstance::new(|_| Host::default(), |host| MainThread(host), &ENTRY, id, &info);
        Self {
            player: None,
            instance: instance.expect("the plugin id is permanent"),
            sent: Vec::new(),
        }
    }
}

impl Plugin {
    /// Active in stereo at 48 kHz.
    pub fn with(preset: &Value) -> Self {
        let mut plugin = Self::default();
        assert!(plugin.load(&state(preset)));
        plugin.activate(48_000.0, 2);
        plugin
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().expect("the plugin has the extension")
    }

    pub fn activate(&mut self, rate_hz: f64, channels: u32) {
        self.deactivate();
        let layouts: PluginAudioPortsConfig = self.extension();
        layouts
            .select(&self.instance.plugin_handle(), ClapId::new(2 - channels))
            .expect("the layout exists");
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: 16_384,
        };
        let processor = self.instance.activate(|_, _| (), configuration).expect("it activates");
        self.player = processor.start_processing().ok().map(|it| Player::new(it, rate_hz));
    }

    pub fn deactivate(&mut self) {
        if let Some(Player { processor, .. }) = self.player.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    fn processor(&mut self) -> &mut StartedPluginAudioProcessor<Host> {
        &mut self.player.as_mut().expect("it is active").processor
    }

    pub fn reset(&mut self) {
        self.processor().reset();
    }

    pub fn requests(&self) -> Requests {
        self.instance.access_shared_handler(|host| host.requests().clone())
    }

    pub(crate) fn take_size_request(&self) -> Option<[u32; 2]> {
        self.instance.access_shared_handler(|host| host.requests().size.take())
    }

    pub fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut state).is_ok()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.extension::<PluginState>()
            .save(&self.instance.plugin_handle(), &mut state)
            .expect("it saves");
        state
    }

    /// A field of the saved state, parsed.
    pub fn saved_field(&mut self, name: &str) -> Value {
        let state: Value = serde_json::from_slice(&self.save()[8..]).expect("the state is JSON");
        serde_json::from_str(state["fields"][name].as_str().unwrap_or("")).unwrap_or_default()
    }

    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    pub fn tail(&mut self) -> usize {
        self.extension::<PluginTail>().get(&self.processor().plugin_handle()).to_raw() as usize
    }

    pub fn parameters(&mut self) -> Vec<Parameter> {
        let (params, handle) = (self.extension::<PluginParams>(), self.instance.plugin_handle());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer)?;
            let (name, is_stepped) = (
                String::from_utf8_lossy(info.name).into(),
                info.flags.contains(ParamInfoFlags::IS_STEPPED),
            );
            Some(Parameter {
                id: info.id.get(),
                name,
                greatest: info.max_value,
                default: info.default_value,
                is_stepped,
            })
        };
        (0..params.count(&handle)).filter_map(describe).collect()
    }

    pub fn id(&mut self, name: &str) -> u32 {
        self.parameters()
            .iter()
            .find(|it| it.name == name)
            .unwrap_or_else(|| panic!("no parameter {name}"))
            .id
    }

    pub fn value(&mut self, id: u32) -> Option<f64> {
        self.extension::<PluginParams>().get_value(&self.instance.plugin_handle(), ClapId::new(id))
    }

    pub fn text(&mut self, id: u32, value: f64) -> String {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 256]);
        let text = params.value_to_text(
            &self.instance.plugin_handle(),
            ClapId::new(id),
            value,
            &mut buffer,
        );
        String::from_utf8_lossy(text.expect("every value has a text")).into()
    }

    pub fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let text = std::ffi::CString::new(text).ok()?;
        self.extension::<PluginParams>().text_to_value(
            &self.instance.plugin_handle(),
            ClapId::new(id),
            &text,
        )
    }

    /// The event that sets a parameter to what a user would type.
    pub fn setting(&mut self, name: &str, text: &str) -> Event {
        let id = self.id(name);
        Event::Set(
            id,
            self.parse(id, text).unwrap_or_else(|| panic!("{name} does not take {text}")),
        )
    }

    /// The parameters on each remote-control page.
    pub fn remote_pages(&mut self) -> Vec<Vec<u32>> {
        let (controls, handle) =
            (self.extension::<PluginRemoteControls>(), self.instance.plugin_handle());
        let page = |index| {
            let ids = controls.get(&handle, index, &mut RemoteControlsPageBuffer::new())?.param_ids;
            Some(ids.iter().flatten().map(|id| id.get()).collect())
        };
        (0..controls.count(&handle)).filter_map(page).collect()
    }

    /// For mono, the right channel is empty.
    pub fn render(&mut self, song: &Song, input: &Stereo) -> Stereo {
        let mut audio = input.clone();
        for start in (0..input[0].len()).step_by(song.block) {
            self.process(song, &mut audio, start..input[0].len().min(start + song.block));
        }
        audio
    }

    /// One call, which replaces these frames of `audio`.
    pub fn process(&mut self, song: &Song, audio: &mut Stereo, frames: Range<usize>) {
        self.player.as_mut().expect("it is active").process(song, audio, frames, &mut self.sent);
    }

    /// Runs `work` while another thread loops noise through the plugin. Returns the blocks played.
    pub fn while_playing(&mut self, song: &Song, work: impl FnOnce(&mut Self)) -> usize {
        let (mut player, (running, stopped)) =
            (self.player.take().expect("it is active"), mpsc::channel::<()>());
        let play = move || {
            let mut blocks = 0;
            while blocks == 0
                || stopped.recv_timeout(Duration::from_millis(5))
                    == Err(mpsc::RecvTimeoutError::Timeout)
            {
                player.process(
                    song,
                    &mut crate::signal::noise(song.block, blocks),
                    0..song.block,
                    &mut Vec::new(),
                );
                blocks += 1;
            }
            (Some(player), blocks as usize)
        };
        let blocks;
        (self.player, blocks) = std::thread::scope(|scope| {
            let audio = scope.spawn(play);
            // Moved in here, so that a panic in `work` stops the audio too.
            let running = running;
            work(self);
            drop(running);
            audio.join().expect("the audio thread does not panic")
        });
        blocks
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
