//! Snap rounding: from welded curves to chains of grid cells that meet only at their ends.
//!
//! [`Chords`] stands straight chords in for the curves. A cell that holds an end or a crossing of
//! chords is a *hot pixel*, and the [`noder`] routes each chord through every hot pixel that it passes:
//!
//! ```text
//!   a ──────┌───┐────── b            a ──────●────── b
//!           │ c │            ==>             │
//!           └─┼─┘                            │
//! ```
//!
//! Invariant: two routes share whole steps or nodes, and never cross between nodes.

mod chords;
mod hot_pixels;
mod integers;
mod noded_curves;
pub mod noder;
mod refine;
mod update;

pub use chords::{Chords, Knot};
pub use hot_pixels::SNAP;
pub use integers::snap_to_integers;
pub use noded_curves::NodedCurves;
