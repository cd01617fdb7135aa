//! Thick strokes as outlines.
//!
//! A stroke is the union of what its width sweeps along each segment, a piece on the outer side of
//! each corner, and the caps. The raw outline counts those pieces by wrap number; the outline is its
//! self-union.

mod dash;

pub use self::dash::dashed;
use crate::base::{Result, progress};
use crate::geometry::Path;
use crate::region::offset::Offsetter;
use crate::region::{Region, WrapRule};
use crate::style::Pen;

/// Closed, overlapping rings whose wrap number is positive in the stroke and zero outside it.
/// Dashes are applied. The offsets of Béziers are within `tolerance`.
pub fn raw_outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Vec<Path>> {
    pen.check()?;
    paths.iter().try_for_each(Path::check)?;
    let offsetter = Offsetter::for_pen(pen, tolerance);
    Ok(if pen.width == 0.0 {
        Vec::new()
    } else if dash::is_solid(pen) {
        paths.iter().flat_map(|path| offsetter.of_stroke(path, dash::ALONG_X)).collect()
    } else {
        dash::dashes(paths, pen)?.iter().flat_map(|dash| offsetter.of_stroke(&dash.path, dash.facing)).collect()
    })
}

/// What the stroke covers.
pub fn outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Region> {
    progress::stage("outlining")?;
    Region::by_wrap(&raw_outline(paths, pen, tolerance)?, WrapRule::SelfUnion)
}
