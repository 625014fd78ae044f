//! The sound: envelope, clock and triggers, EQ, and the engine that joins them. Knows no host.
//!
//! The output depends only on the input, the events and their sample positions. So everything
//! that happens later is scheduled by sample count, never by the block.

mod block;
mod clock;
mod delay;
mod engine;
mod envelope;
pub mod eq;
pub mod kernels;
mod mixer;
mod score;
mod setup;

pub use block::Block;
pub use clock::Transport;
pub use engine::Engine;
pub use envelope::{Playhead, RAMPS, preview};
pub use score::Score;
pub use setup::Setup;

/// Longer blocks are worked through in pieces of this many samples, which stay in the cache.
const CHUNK: usize = 512;
