//! How things look: colours, pens and fill rules, as plain values.

mod color;
mod coverage;
mod gradient;
mod paint;
mod pen;

pub use crate::kernel::InkRun;
pub use color::{Color, Mean};
pub use coverage::{Coverage, Painted, Soundness};
pub use gradient::Gradient;
pub use paint::Paint;
pub use pen::{Cap, Ink, Join, Pen};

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
