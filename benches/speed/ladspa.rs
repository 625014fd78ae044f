//! Just enough of a LADSPA host to run LSP's graphic equalizer.
#![allow(unsafe_code)]

use crate::timing::Work;
use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};

const INPUT: c_int = 1;
const AUDIO: c_int = 8;

#[repr(C)]
struct RangeHint {
    flags: c_int,
    low: f32,
    high: f32,
}

#[repr(C)]
struct Descriptor {
    id: c_ulong,
    label: *const c_char,
    properties: c_int,
    name: *const c_char,
    maker_and_copyright: [*const c_char; 2],
    port_count: c_ulong,
    port_kinds: *const c_int,
    port_names: *const *const c_char,
    port_hints: *const RangeHint,
    private: *mut c_void,
    instantiate: unsafe extern "C" fn(*const Descriptor, c_ulong) -> *mut c_void,
    connect: unsafe extern "C" fn(*mut c_void, c_ulong, *mut f32),
    activate: unsafe extern "C" fn(*mut c_void),
    run: unsafe extern "C" fn(*mut c_void, c_ulong),
}

impl RangeHint {
    fn default_value(&self) -> f32 {
        let between = |share: f32| match self.flags & 0x10 {
            0 => self.low + share * (self.high - self.low),
            _ => self.low * (self.high / self.low).powf(share),
        };
        match (self.flags >> 6) & 15 {
            1 => self.low,
            2 => between(0.25),
            3 => between(0.5),
            4 => between(0.75),
            5 => self.high,
            9 => 1.0,
            _ => 0.0,
        }
    }
}

/// LSP Graphic Equalizer x32 Stereo as it starts, with each band set to `db_at` its centre in Hz.
/// `None` if Debian's lsp-plugins-ladspa is not installed.
pub fn lsp_graphic_eq(db_at: impl Fn(f64) -> f64) -> Option<Work> {
    let mut files = std::fs::read_dir("/usr/lib/ladspa").ok()?.flatten();
    let path = files.find(|it| it.file_name().to_string_lossy().starts_with("lsp-plugins"))?.path();
    // SAFETY: The types are those of ladspa.h. The library, the instance and the control values are
    // leaked, so they outlive every call, and the audio ports are connected before each run.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(path).ok()?));
        let list = library
            .get::<unsafe extern "C" fn(c_ulong) -> *const Descriptor>(b"ladspa_descriptor")
            .ok()?;
        let is_wanted = |it: &&Descriptor| {
            CStr::from_ptr(it.label).to_bytes().ends_with(b"graph_equalizer_x32_stereo")
        };
        let plugin = (0..).map_while(|index| list(index).as_ref()).find(is_wanted)?;
        let (instance, mut audio_ports, mut bands) =
            ((plugin.instantiate)(plugin, 48_000), Vec::new(), 0);
        for port in 0..plugin.port_count {
            let (kind, name) =
                (*plugin.port_kinds.add(port as usize), *plugin.port_names.add(port as usize));
            let name = CStr::from_ptr(name).to_string_lossy();
            let mut value = (*plugin.port_hints.add(port as usize)).default_value();
            if name.starts_with("Band gain") && kind & INPUT != 0 {
                value = 10f64.powf(db_at(1000.0 * 10f64.powf(f64::from(bands - 18) / 10.0)) / 20.0)
                    as f32;
                bands += 1;
            }
            match kind & AUDIO {
                0 => (plugin.connect)(instance, port, Box::leak(Box::new(value))),
                _ => audio_ports.push(port),
            }
        }
        assert_eq!((bands, audio_ports.len()), (32, 4), "the plugin's ports have changed");
        (plugin.activate)(instance);
        Some(Box::new(move |channels| {
            for (&port, channel) in audio_ports.iter().zip([0, 1, 0, 1]) {
                (plugin.connect)(instance, port, channels[channel].as_mut_ptr());
            }
            (plugin.run)(instance, channels[0].len() as c_ulong);
        }))
    }
}
