//! Triangle meshes of a drawing, in tiles whose detail follows the zoom.
//!
//! Invariant: a tile's mesh is right over the whole tile and a few pixels beyond, and it comes
//! from local queries of the map alone. Tiles are cut to whole pixels when drawn, and the faces
//! within one share their vertices, so no seam shows. The tests hold meshes against `face_at`.

mod clip;
mod ink;
mod mesh;
mod paint;
mod query;
#[cfg(test)]
mod tests;
mod tile;
mod tiles;

pub use clip::trace;
pub use mesh::{Mesh, Vertex, fill_triangles};
#[cfg(any(test, feature = "internals"))]
pub use tiles::Frame;
pub use tiles::{TileMesh, Tiles};

/// How far a chord may stray from its curve, in pixels.
const TOLERANCE: f64 = 0.1;
