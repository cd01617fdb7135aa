//! DXF, after Autodesk's DXF Reference.

mod curves;
mod drawing;
mod hatch;
mod palette;
mod read;
mod spline;
mod tags;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use read::{read, read_areas};
pub use tags::{declared_encoding, decode, recognises};
pub use write::write;

/// Our name in extended data. Group 1071 after it numbers the painted region that a contour bounds.
const APPLICATION: &str = "MAPSKETCH";
/// The flag in group 440 that says its low byte is an opacity.
const HAS_ALPHA: i64 = 0x0200_0000;
