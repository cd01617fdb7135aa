//! The pixels of a drawing, in tiles. Each pixel gets the exact share of it that each face covers.
//!
//! Faces do not overlap, so their shares simply add up: there is no seam between neighbours, and a
//! face thinner than a pixel is an even faint line. [`raster`] does the sums, [`query`] copies what a
//! tile shows out of the map, and [`tiles`] keeps the results between frames.
//!
//! Invariant: a tile comes from local queries of the map alone. The tests hold tiles against `face_at`.

mod clip;
mod ink;
mod paint;
mod query;
mod raster;
#[cfg(test)]
mod tests;
mod tile;
mod tiles;
mod triangles;

pub use clip::{chords_within, trace};
pub use raster::{Chord, Raster};
pub use tiles::{TileImage, Tiles};
pub use triangles::fill_triangles;

/// How far a chord may stray from its curve, in pixels.
const TOLERANCE: f64 = 0.1;
/// The same for the borders of faces. One that is a tenth of a pixel wide keeps its width within 8%.
pub const BORDER_TOLERANCE: f64 = 0.008;
