//! Pens and ink.

use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Color;
use crate::base::typed::quoted;
use crate::base::{Error, Result, limits};
use crate::geometry::Path;
use crate::kernel::CurveId;

/// What fills the outer side of a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Join {
    /// A point, or a bevel where the point would pass the miter limit.
    Miter,
    /// A straight cut.
    Bevel,
    /// A sector of a circle.
    Round,
    /// The bevel, and a tip half a width from the corner.
    Triangular,
}

/// What ends an open stroke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cap {
    Flat,
    Square,
    Round,
    Triangular,
}

/// The shape of a stroke. Lengths are in millimetres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pen {
    pub width: f64,
    pub join: Join,
    pub cap: Cap,
    pub miter_limit: f64,
    /// Lengths on and off in turn, as in SVG. Empty for a solid stroke.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dashes: Vec<f64>,
    /// How far into the dash pattern the stroke starts.
    #[serde(default)]
    pub dash_offset: f64,
}

/// A pen with a colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ink {
    pub color: Color,
    #[serde(flatten)]
    pub pen: Pen,
}

/// The ink of a part of a curve, if it has any. Most of a drawing shares a few inks.
pub type Inking = Option<Arc<Ink>>;

/// Ink that is stroked as one, with joins along it and caps only at its ends.
#[derive(Clone, Debug, PartialEq)]
pub struct InkRun {
    /// Runs are stacked in the order of their curves.
    pub curve: CurveId,
    pub ink: Arc<Ink>,
    pub path: Path,
}

impl Join {
    pub(crate) const ALL: [Self; 4] = [Self::Miter, Self::Bevel, Self::Round, Self::Triangular];

    pub(crate) fn name(self) -> &'static str {
        ["miter", "bevel", "round", "triangular"][self as usize]
    }
}

impl Cap {
    pub const ALL: [Self; 4] = [Self::Flat, Self::Square, Self::Round, Self::Triangular];

    pub fn name(self) -> &'static str {
        ["flat", "square", "round", "triangular"][self as usize]
    }
}

impl FromStr for Join {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        (Self::ALL.into_iter())
            .find(|join| join.name().eq_ignore_ascii_case(text))
            .ok_or_else(|| Error::new(format!("{} is not a join: use miter, bevel, round or triangular", quoted(text))))
    }
}

impl FromStr for Cap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = if text.eq_ignore_ascii_case("butt") { "flat" } else { text };
        (Self::ALL.into_iter())
            .find(|cap| cap.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::new(format!("{} is not a cap: use flat, square, round or triangular", quoted(text))))
    }
}

impl Pen {
    /// Refuses numbers that no pen can have.
    pub fn check(&self) -> Result<()> {
        limits::DASH_PATTERN.check(self.dashes.len())?;
        for &length in [self.width].iter().chain(&self.dashes) {
            limits::check_coordinate(length)?;
            if length < 0.0 {
                return Err(Error::new(format!("a pen's width and dashes cannot be negative, but one is {length}")));
            }
        }
        if !(1.0..=limits::COORDINATE).contains(&self.miter_limit) {
            return Err(Error::new(format!("the miter limit must be 1 or more, not {}", self.miter_limit)));
        }
        limits::check_coordinate(self.dash_offset)
    }

    /// The pen for a drawing that is `factor` times as large.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            width: self.width * factor,
            dashes: self.dashes.iter().map(|dash| dash * factor).collect(),
            dash_offset: self.dash_offset * factor,
            ..*self
        }
    }

    /// The farthest that the stroke can lie from its centre line.
    pub fn reach(&self) -> f64 {
        let corner = if self.join == Join::Miter { self.miter_limit } else { 1.0 };
        let end = if self.cap == Cap::Square { std::f64::consts::SQRT_2 } else { 1.0 };
        self.width / 2.0 * corner.max(end)
    }
}

impl Default for Pen {
    fn default() -> Self {
        Self { width: 0.25, join: Join::Miter, cap: Cap::Flat, miter_limit: 10.0, dashes: Vec::new(), dash_offset: 0.0 }
    }
}

impl Default for Ink {
    fn default() -> Self {
        Self { color: Color::BLACK, pen: Pen::default() }
    }
}
