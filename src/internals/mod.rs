//! Hooks for the benchmarks and the fuzz targets. Not part of the public API.

mod strokes;

pub use self::strokes::Polylines;
pub use crate::stroke::Strategy;
