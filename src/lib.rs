//! Knotline: draw a curve, and hear it as a volume envelope or an EQ.
//!
//! This crate is the plugin and its command. It has no Rust API that is meant to be built on.

mod curve;
mod document;
mod dsp;

/// The crate's inside, for its own tests and benchmarks. Anything here may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    open!(curve, document, dsp);
}
