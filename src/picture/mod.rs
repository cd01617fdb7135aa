//! How things look, as plain values: paint, ink, and the one list of shapes and layers that readers and writers share.

mod blending;
mod color;
mod coverage;
mod gradient;
mod layers;
mod notes;
mod paint;
mod pen;
mod region;
mod selector;
mod shape;
mod tints;

pub use color::{Color, Mean};
pub use coverage::{Coverage, Soundness, polygons};
pub use gradient::Gradient;
pub use layers::{Layer, OtherSize, Picture};
pub use notes::Notes;
pub use paint::Paint;
pub use pen::{Cap, Ink, InkRun, Inking, Join, Pen};
pub use region::Region;
pub use selector::Selector;
pub use shape::{Shape, Squash};
pub use tints::TintShift;

/// Which winding numbers count as inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// Odd winding numbers.
    #[default]
    EvenOdd,
    /// All winding numbers but zero.
    NonZero,
}

impl FillRule {
    pub(crate) fn holds(self, winding: i32) -> bool {
        match self {
            Self::EvenOdd => winding & 1 != 0,
            Self::NonZero => winding != 0,
        }
    }
}
