//! What Knotline's tests, benchmarks and pictures share. It knows nothing of the plugin's inside.

mod clap;
mod fuzz;
mod host;
mod player;
mod screen;
pub mod signal;
mod song;

pub use clap::{Plugin, bundle_path, framed, state, state_with_view};
pub use fuzz::{fuzz_rounds, mutate};
pub use player::{Event, Sent};
pub use screen::{Screen, Window};
pub use song::{Position, Song};

/// A figure of a process, by id or `self`, such as `VmRSS` in kB or `Threads`. Linux only.
pub fn process_status(process: &str, name: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    line.split_whitespace().next()?.parse().ok()
}
