//! The choices for reading a file.

use std::num::NonZeroUsize;

use kurbo::Size;

use crate::picture::{FillRule, Selector};

/// A format's reader heeds those that are about its format: `fill_rule`, `dpi`, `unit`, `off_page`
/// and `page`. The rest are applied to the picture that it yields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// How the rings of one GeoJSON polygon fill.
    pub fill_rule: FillRule,
    /// An SVG's pixels to the inch, or a bitmap's.
    pub dpi: Option<f64>,
    /// One unit of a DXF or GeoJSON in millimetres, whatever its header says.
    pub unit: Option<f64>,
    pub off_page: OffPage,
    /// Counted from 1.
    pub page: Option<NonZeroUsize>,
    /// If there are any, only what one of them takes is read.
    pub only: Vec<Selector>,
    pub skip: Vec<Selector>,
    pub scale: Option<f64>,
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
