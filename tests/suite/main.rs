//! Tests through the `mapsketch` program, in one binary so that it is linked once.

mod booleans;
mod command_line;
mod compositions;
mod documents;
mod flatten;
mod formats;
mod interchange;
mod limits;
mod machines;
mod metafiles;
mod mishaps;
mod pictures;
mod regions;
mod scripts;
mod sketches;
mod steps;
mod strokes;
mod support;
mod tracing;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod window;
