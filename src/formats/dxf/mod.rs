//! DXF, after Autodesk's DXF Reference.

mod blocks;
mod curves;
mod drawing;
mod hatch;
mod meshes;
mod multileader;
mod palette;
mod pattern;
mod read;
mod spline;
mod style;
mod tags;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod view;
mod write;

pub use read::{read, read_areas};
pub use tags::{declared_encoding, decode, recognises};
pub use write::{DxfLayers, DxfOptions, DxfVersion, write};

/// Our name in extended data. Group 1071 after it numbers the painted region that a contour bounds.
const APPLICATION: &str = "MAPSKETCH";
/// The flag in group 440 that says its low byte is an opacity.
const HAS_ALPHA: i64 = 0x0200_0000;
