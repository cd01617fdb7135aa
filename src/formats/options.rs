//! The choices for reading a file.

use std::num::NonZeroUsize;
use std::str::FromStr;

use kurbo::Size;

use super::Bitmaps;
use crate::base::{Error, Result, typed};
use crate::picture::{FillRule, Selector};

/// The units that a file's numbers can be said to have, each in millimetres.
pub const FILE_UNITS: [(&str, f64); 6] =
    [("mm", 1.0), ("cm", 10.0), ("m", 1000.0), ("in", 25.4), ("ft", 304.8), ("pt", 25.4 / 72.0)];

/// A format's reader heeds those that are about its format: `fill_rule`, `dpi`, `unit`, `off_page`,
/// `bitmaps` and `page`. The rest are applied to the picture that it yields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// How the rings of one GeoJSON polygon fill.
    pub fill_rule: FillRule,
    /// An SVG's pixels to the inch, or a bitmap's.
    pub dpi: Option<f64>,
    /// One unit of a DXF or GeoJSON in millimetres, whatever its header says.
    pub unit: Option<f64>,
    pub off_page: OffPage,
    pub bitmaps: Bitmaps,
    /// Counted from 1.
    pub page: Option<NonZeroUsize>,
    /// If there are any, only what one of them takes is read.
    pub only: Vec<Selector>,
    pub skip: Vec<Selector>,
    /// All that shows becomes one layer.
    pub merge_layers: bool,
    pub scale: Option<Scale>,
    /// The drawing's bounds are scaled to fit this, in proportion, and moved to the origin.
    pub fit: Option<Size>,
    /// Ends up to this far apart are joined.
    pub close: f64,
}

/// What becomes of the parts that lie beside the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OffPage {
    Keep,
    #[default]
    Cut,
}

/// Parses from a factor, such as `0.5`, or from a ratio, such as `1:100`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub factor: f64,
    /// The result is a drawing to this scale of something whose true size is unchanged.
    pub is_ratio: bool,
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (drawn, real) = text.split_once(':').unwrap_or((text, "1"));
        let (drawn, real) = (typed::number(drawn.trim())?, typed::number(real.trim())?);
        if drawn <= 0.0 || real <= 0.0 || !(drawn / real).is_normal() {
            return Err(Error::new("a scale must be above zero, such as 0.5 or 1:100"));
        }
        Ok(Self { factor: drawn / real, is_ratio: text.contains(':') })
    }
}
