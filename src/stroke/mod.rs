//! Thick strokes as outlines.
#![allow(unused_variables)]

use crate::base::Result;
use crate::geometry::Path;
use crate::region::Region;
use crate::style::Pen;

/// Closed, overlapping rings whose wrap number is positive in the stroke and zero outside it.
/// Dashes are applied. The offsets of Béziers are within `tolerance`.
pub fn raw_outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Vec<Path>> {
    todo!()
}

/// What the stroke covers.
pub fn outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Region> {
    todo!()
}

/// The dashes of a path: the path itself if the pen is solid.
pub fn dashed(path: &Path, pen: &Pen) -> Result<Vec<Path>> {
    todo!()
}
