//! How a drawing is measured: its scale, and the unit in which lengths are typed and areas read.
//! Its coordinates are always millimetres on paper.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::typed::{self, quoted};
use crate::base::{Error, Result};

/// Wide enough for a map of the world, and for a drawing of a chip.
pub const SCALES: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// A length on paper over the true one: 0.01 for 1:100.
    pub scale: f64,
    /// With none, the user's own preference holds.
    pub unit: Option<LengthUnit>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LengthUnit {
    #[default]
    Millimetres,
    Centimetres,
    Metres,
    Inches,
    /// Lengths show as feet and inches.
    Feet,
    /// 96 to the inch.
    Pixels,
}

impl Default for Measure {
    fn default() -> Self {
        Self { scale: 1.0, unit: None }
    }
}

impl Measure {
    pub fn check(self) -> Result<Self> {
        match SCALES.contains(&self.scale) {
            true => Ok(self),
            false => Err(Error::new(format!("the scale must be from 1:{0} to {0}:1", SCALES.end()))),
        }
    }
}

/// A scale as people write it, such as 1:100 or 5:1.
pub fn ratio_text(scale: f64) -> String {
    if scale <= 1.0 {
        format!("1:{}", typed::decimal(1.0 / scale, 2))
    } else {
        format!("{}:1", typed::decimal(scale, 2))
    }
}

impl LengthUnit {
    pub const ALL: [Self; 6] =
        [Self::Millimetres, Self::Centimetres, Self::Metres, Self::Inches, Self::Feet, Self::Pixels];

    /// How many millimetres one of it is.
    pub fn size(self) -> f64 {
        [1.0, 10.0, 1000.0, 25.4, 304.8, 25.4 / 96.0][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["mm", "cm", "m", "in", "ft", "px"][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["Millimetres", "Centimetres", "Metres", "Inches", "Feet and inches", "Pixels"][self as usize]
    }
}

impl FromStr for LengthUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        (Self::ALL.into_iter())
            .find(|unit| unit.symbol().eq_ignore_ascii_case(text))
            .ok_or_else(|| Error::new(format!("{} is not a unit: use mm, cm, m, in, ft or px", quoted(text))))
    }
}
