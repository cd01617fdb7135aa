//! How things look: colours, pens and fill rules, as plain values.

mod color;
mod pen;

pub use color::{Color, Mean, Paint};
pub use pen::{Cap, Ink, Join, Pen};

/// Which wrap numbers count as inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// Odd wrap numbers.
    #[default]
    EvenOdd,
    /// All wrap numbers but zero.
    NonZero,
}

impl FillRule {
    pub(crate) fn holds(self, wrap: i32) -> bool {
        match self {
            Self::EvenOdd => wrap & 1 != 0,
            Self::NonZero => wrap != 0,
        }
    }
}
