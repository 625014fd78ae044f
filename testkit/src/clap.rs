//! The built CLAP, in clack-host.

use crate::Song;
use crate::signal::Stereo;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::*;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{NoteOnEvent, ParamModEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::{Value, json};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard};

/// What the plugin has asked of the host.
#[derive(Clone, Default)]
pub struct Requests {
    pub restarts: usize,
    pub callbacks: usize,
    pub rescans: usize,
    pub latency_changes: usize,
    pub size: Option<[u32; 2]>,
}

#[derive(Default)]
pub(crate) struct Host(Mutex<Requests>);

pub(crate) struct MainThread<'a>(&'a Host);

impl Host {
    fn requests(&self) -> MutexGuard<'_, Requests> {
        self.0.lock().expect("no holder panics")
    }
}

impl HostHandlers for Host {
    type Shared<'a> = Host;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Host) {
        builder.register::<HostParams>().register::<HostLatency>().register::<HostGui>();
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {
        self.requests().restarts += 1;
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.requests().callbacks += 1;
    }
}

impl HostParamsImplShared for Host {
    fn request_flush(&self) {}
}

impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.requests().size = Some([size.width, size.height]);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.0.requests().rescans += usize::from(flags.contains(ParamRescanFlags::VALUES));
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.requests().latency_changes += 1;
    }
}

/// Parameters go by the host's id, and values are CLAP's: 0 to 1, or the index of a choice.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Set(u32, f64),
    Modulate(u32, f64),
    Note(u16, f64),
}

/// What the plugin sent to the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sent {
    Begin(u32),
    Set(u32, f64),
    End(u32),
}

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
    let text = json!({"params": params, "fields": fields}).to_string();
    [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat()
}

pub struct Plugin {
    processor: Option<StartedPluginAudioProcessor<Host>>,
    pub(crate) instance: PluginInstance<Host>,
    rate_hz: f64,
    ports: [AudioPorts; 2],
    events: [EventBuffer; 2],
    scratch: [Stereo; 2],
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
            processor: None,
            instance: instance.expect("the plugin id is permanent"),
            rate_hz: 0.0,
            ports: [0; 2].map(|_| AudioPorts::with_capacity(4, 2)),
            events: Default::default(),
            scratch: Default::default(),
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
        (self.processor, self.rate_hz) = (processor.start_processing().ok(), rate_hz);
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    fn processor(&mut self) -> &mut StartedPluginAudioProcessor<Host> {
        self.processor.as_mut().expect("it is active")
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
        self.queue(song, &frames);
        let Self {
            processor,
            ports: [input_ports, output_ports],
            events: [queued, sent],
            scratch,
            ..
        } = self;
        for (copies, source) in scratch.iter_mut().zip([Some(&*audio), song.sidechain.as_ref()]) {
            for (copy, channel) in copies.iter_mut().zip(source.into_iter().flatten()) {
                copy.clear();
                copy.extend(channel.get(frames.clone()).unwrap_or_default());
            }
        }
        let channels = 2 - usize::from(audio[1].is_empty());
        let inputs =
            scratch.iter_mut().take(1 + usize::from(song.sidechain.is_some())).map(|port| {
                AudioPortBuffer {
                    latency: 0,
                    channels: AudioPortBufferType::f32_input_only(
                        port.iter_mut().take(channels).map(InputChannel::variable),
                    ),
                }
            });
        let inputs = input_ports.with_input_buffers(inputs);
        let outputs = audio.iter_mut().take(channels).map(|channel| &mut channel[frames.clone()]);
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(outputs),
        }]);
        let mut raw =
            [0, 1].map(|port| inputs.as_raw_buffers()[port.min(inputs.as_raw_buffers().len() - 1)]);
        if song.in_place {
            raw[0].data32 = outputs.as_raw_buffers()[0].data32;
        }
        // SAFETY: The pointers are those of `inputs` and `outputs`, which outlive the call. Without
        // a sidechain the second entry repeats the first, so a plugin that reads it is found out.
        let inputs = unsafe {
            InputAudioBuffers::from_raw_buffers(
                &raw[..inputs.port_count() as usize],
                frames.len() as u32,
            )
        };
        let transport = song.position(frames.start, self.rate_hz).map(|it| it.event(0));
        let processor = processor.as_mut().expect("it is active");
        let status = processor.process(
            &inputs,
            &mut outputs,
            &queued.as_input(),
            &mut sent.as_output(),
            None,
            transport.as_ref(),
        );
        status.expect("it processes");
        self.sent.extend(sent.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(it) => Some(Sent::Begin(it.param_id()?.get())),
            CoreEventSpace::ParamValue(it) => Some(Sent::Set(it.param_id()?.get(), it.value())),
            CoreEventSpace::ParamGestureEnd(it) => Some(Sent::End(it.param_id()?.get())),
            _ => None,
        }));
    }

    fn queue(&mut self, song: &Song, frames: &Range<usize>) {
        self.events.iter_mut().for_each(EventBuffer::clear);
        let queued = &mut self.events[0];
        let mut cues =
            song.cues.iter().filter(|cue| frames.start < cue.0 && cue.0 < frames.end).peekable();
        let first = song.events.partition_point(|event| event.0 < frames.start);
        let events = song.events[first..].iter().take_while(|event| event.0 < frames.end);
        for event in events.map(Some).chain([None]) {
            while let Some((frame, cue)) =
                cues.next_if(|cue| event.is_none_or(|event| cue.0 <= event.0))
            {
                queued.push(&cue.event((frame - frames.start) as u32));
            }
            let (Some(&(frame, event)), all) = (event, Pckn::match_all()) else { break };
            let time = (frame - frames.start) as u32;
            match event {
                Event::Set(id, value) => {
                    queued.push(&ParamValueEvent::new(time, ClapId::new(id), all, value))
                }
                Event::Modulate(id, by) => {
                    queued.push(&ParamModEvent::new(time, ClapId::new(id), all, by))
                }
                Event::Note(key, velocity) => {
                    queued.push(&NoteOnEvent::new(time, Pckn::new(0u16, 0u16, key, 0u32), velocity))
                }
            }
        }
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
