//! Polygon operations that keep true arcs, on the exact planar map beneath the mapsketch editor.
// Without the editor, what only it calls is left unused.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod base;
mod cli;
mod compose;
mod document;
mod formats;
mod geometry;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod kernel;
mod picture;
mod region;
mod render;
mod script;
mod stroke;
mod text;
mod toolpath;
mod trace;

pub use base::Error;
#[doc(hidden)]
pub use base::memory::when_refused as when_memory_is_refused;
pub use cli::main;
pub use picture::{FillRule, Join};
pub use region::Region;
