//! Exact topology: which curves meet where, and the faces that they make.
//!
//! ```text
//!                 broad_phase (which pairs are close?)
//!                  |        |
//!   curves ──► weld ──► snap ──┬──► overlay       built once, in bulk, and read off as regions
//!              (f64)  (integers)└──► arrangement   edited in place, with undo
//! ```
//!
//! Invariant: every decision about order, side or crossing is made in integers on a [`Grid`].
//! Floating point only nominates vertices. Nothing here knows how a drawing looks.

mod arrangement;
pub mod broad_phase;
mod grid;
mod overlay;
mod rings;
mod snap;
pub mod weld;

pub use arrangement::*;
pub use grid::Grid;
pub use overlay::{FaceLabeler, Overlay, OverlayEdge};
pub use snap::snap_to_integers;
