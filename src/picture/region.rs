//! Regions as plain values. The operations on them are in `crate::region`.

use super::{Coverage, Paint, Shape, Soundness};
use crate::geometry::{Affine, Path, Rect, bounds_of};

/// A set of points bounded by lines, circular arcs and Béziers, with holes and in any number of parts.
///
/// Operations keep curves as curves, so any result can go into the next with nothing lost.
/// Lengths have any unit, and y points up.
///
/// ```
/// use mapsketch::Region;
///
/// let lens = Region::circle([0.0, 0.0], 10.0)?.intersection(&Region::circle([10.0, 0.0], 10.0)?)?;
/// assert!((lens.area() - 122.836_969_86).abs() < 1e-6);
/// assert!(lens.to_svg_path().contains('A'));
/// # Ok::<(), mapsketch::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub(crate) parts: Vec<Vec<Path>>,
    /// Whether the parts are known to be polygons that are valid just as they are written.
    pub(crate) is_polygons: bool,
}

/// Regions are equal if they have the same rings, starting at the same points.
impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl Region {
    /// Parts that are known to be well formed, as [`Region::parts`] has them.
    pub(crate) fn from_parts(parts: Vec<Vec<Path>>) -> Self {
        Self { parts, is_polygons: false }
    }

    /// The connected parts: each an outer ring, counter-clockwise, then its holes, clockwise.
    pub(crate) fn parts(&self) -> &[Vec<Path>] {
        &self.parts
    }

    pub(crate) fn rings(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().flatten()
    }

    pub(crate) fn extent(&self) -> Option<Rect> {
        bounds_of(self.parts.iter().filter_map(|rings| rings.first()))
    }

    pub(crate) fn transformed(&self, transform: Affine) -> Self {
        let moved = |ring: &Path| match transform.determinant() < 0.0 {
            true => ring.transformed(transform).reversed(),
            false => ring.transformed(transform),
        };
        Self::from_parts(self.parts.iter().map(|rings| rings.iter().map(moved).collect()).collect())
    }

    /// All its parts as one shape.
    pub(crate) fn into_shape(self, fill: impl Into<Paint>) -> Shape {
        Shape::filled(self.parts.into_iter().flatten().collect(), fill)
    }

    /// A shape for each part.
    pub(crate) fn into_coverage(self, fill: impl Into<Paint>) -> Coverage {
        let fill = fill.into();
        let regions = self.parts.into_iter().map(|rings| Shape::filled(rings, fill.clone())).collect();
        Coverage::known(regions, if self.is_polygons { Soundness::Polygons } else { Soundness::Disjoint })
    }
}
