//! Hooks for the benchmarks and the fuzz targets. Not part of the public API.

mod bulk;
mod editing;
pub mod fuzzing;
mod strokes;

pub use self::bulk::{Outlines, union, visible_areas};
pub use self::editing::Drawing;
pub use self::strokes::Polylines;
pub use crate::stroke::Strategy;
