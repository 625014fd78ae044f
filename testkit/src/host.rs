//! The host's side of the CLAP extensions: it only counts what it is asked.

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::*;
use clack_host::prelude::*;
use std::sync::{Mutex, MutexGuard};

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

pub(crate) struct MainThread<'a>(pub &'a Host);

impl Host {
    pub fn requests(&self) -> MutexGuard<'_, Requests> {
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
