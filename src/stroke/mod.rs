//! Thick strokes as outlines.
//!
//! A stroke is the union of what its width sweeps along each segment, a piece on the outer side of
//! each corner, and the caps. The raw outline counts those pieces by winding number; the outline is its
//! self-union. `definition` makes the same pieces the slow, obvious way, and the tests hold the two
//! against each other.

mod compare;
mod dash;
mod definition;
mod faults;
#[cfg(any(feature = "gui", test))]
pub mod gallery;
mod lyon;
#[cfg(any(feature = "gui", test))]
pub mod nodes;
#[cfg(any(feature = "gui", test))]
pub mod search;
mod strategy;
#[cfg(test)]
mod tests;
mod trapezoids;

pub use self::compare::{Comparison, Figures, Reference, Verdict};
use self::dash::Dash;
pub use self::dash::dashed;
#[cfg(feature = "gui")]
pub use self::faults::{Fault, Side};
pub use self::strategy::Strategy;
pub use self::trapezoids::display_list;
use crate::base::Result;
use crate::geometry::Path;
use crate::picture::Pen;
use crate::region::Region;
use crate::region::offset::Offsetter;

/// Paths, and the pen that draws them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stroke {
    pub paths: Vec<Path>,
    pub pen: Pen,
}

/// Closed, overlapping rings whose winding number is positive in the stroke and zero outside it.
/// Dashes are applied. The offsets of Béziers are within `tolerance`.
pub fn raw_outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Vec<Path>> {
    rings(paths, pen, Offsetter::for_pen(pen, tolerance))
}

/// What the stroke covers.
pub fn outline(paths: &[Path], pen: &Pen, tolerance: f64) -> Result<Region> {
    Strategy::default().outline(&[Stroke { paths: paths.to_vec(), pen: pen.clone() }], tolerance)
}

impl Stroke {
    /// The raw outline for people to look at: it keeps the overlaps that [`raw_outline`] trims.
    pub fn unrepaired(&self, tolerance: f64) -> Result<Vec<Path>> {
        rings(&self.paths, &self.pen, Offsetter::for_pen(&self.pen, tolerance).untrimmed())
    }
}

fn rings(paths: &[Path], pen: &Pen, offsetter: Offsetter) -> Result<Vec<Path>> {
    Ok(marks(paths, pen)?.iter().flat_map(|dash| offsetter.of_stroke(&dash.path, dash.facing)).collect())
}

/// The dashes that leave a mark, once their numbers have been checked.
fn marks<'a>(paths: &'a [Path], pen: &Pen) -> Result<Vec<Dash<'a>>> {
    paths.iter().try_for_each(Path::check)?;
    dash::dashes(if pen.width == 0.0 { &[] } else { paths }, pen)
}
