//! What Knotline's tests, benchmarks and pictures share. It knows nothing of the plugin's inside.

mod clap;
mod screen;
pub mod signal;
mod song;

pub use clap::{Event, Plugin, Sent, bundle_path, state, state_with_view};
pub use screen::{Screen, Window};
pub use song::{Position, Song};

/// A figure from `/proc/self/status`, such as `VmRSS` in kB or `Threads`. Linux only.
pub fn process_status(name: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    line.split_whitespace().next()?.parse().ok()
}
