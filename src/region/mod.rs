//! Regions: what is left when shapes are laid over one another and a rule picks the faces to keep.

mod api;
pub mod check;
mod composite;
pub mod finish;
#[cfg(test)]
mod laws;
pub(crate) mod offset;
mod operation;
mod stack;

use std::borrow::Cow;

pub use composite::{Coat, Compositor, composite, map_of};
pub use operation::{Operation, Operator, directed_rings};
pub use stack::{Stack, holds_by};

use crate::base::Result;
use crate::geometry::{Affine, Path, Point, Rect, bounds_of};
use crate::picture::{Color, FillRule};
use crate::picture::{Coverage, Painted, Soundness};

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
    parts: Vec<Vec<Path>>,
    /// Whether the parts are known to be polygons that are valid just as they are written.
    is_polygons: bool,
}

/// Regions are equal if they have the same rings, starting at the same points.
impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    Xor,
}

/// Keeps winding numbers of at least 1, at least 2, or below 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindingRule {
    SelfUnion,
    Overlap,
    Underlap,
}

impl Region {
    /// What any rings enclose, however they cross. An open path is closed by a line.
    pub(crate) fn fill(paths: &[Path], rule: FillRule) -> Result<Self> {
        Self::wrapped(paths, holds_by(rule), None)
    }

    pub(crate) fn by_winding(paths: &[Path], rule: WindingRule) -> Result<Self> {
        let holds: fn(i32) -> bool = match rule {
            WindingRule::SelfUnion => |winding| winding >= 1,
            WindingRule::Overlap => |winding| winding >= 2,
            WindingRule::Underlap => |winding| winding < 0,
        };
        Self::wrapped(paths, holds, None)
    }

    /// All that a stack paints.
    pub(crate) fn painted(coats: &[Coat]) -> Result<Self> {
        Self::combine_painted(coats, Boolean::Union, &[])
    }

    /// A boolean of what two stacks paint, in one pass.
    pub(crate) fn combine_painted(a: &[Coat], op: Boolean, b: &[Coat]) -> Result<Self> {
        let mut stack = Stack::default();
        a.iter().for_each(|coat| _ = stack.add_coat(coat, op == Boolean::Union));
        let first_of_b = stack.operands.len() as u32;
        b.iter().for_each(|coat| _ = stack.add_coat(coat, op == Boolean::Union));
        Self::boolean(stack, op, first_of_b)
    }

    pub(crate) fn combine(&self, op: Boolean, other: &Self) -> Result<Self> {
        let mut stack = Stack::default();
        stack.add(self.rings(), |winding| winding > 0);
        let second = stack.add(other.rings(), |winding| winding > 0);
        Self::boolean(stack, op, second)
    }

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

    /// The stretches of `paths` that are inside or on the boundary.
    pub(crate) fn clip_paths(&self, paths: &[Path]) -> Result<Vec<Path>> {
        if self.is_box_around(bounds_of(paths)) {
            return Ok(paths.to_vec());
        }
        Ok(self.clip_each(&paths.iter().collect::<Vec<_>>())?.into_iter().flatten().collect())
    }

    /// What [`Region::clip_paths`] leaves of each path.
    pub(crate) fn clip_each(&self, paths: &[&Path]) -> Result<Vec<Vec<Path>>> {
        let mut stack = Stack::default();
        stack.add(self.rings(), |winding| winding > 0);
        let (first, wire) = (stack.paths.len(), stack.add_wire(paths.iter().copied().map(Cow::Borrowed)));
        let edges = stack.overlay(
            |_| 1,
            |overlay, owners| overlay.edges(|source, sides| owners[source as usize] == wire && sides != [0, 0]),
        )??;
        let dot_inside = |&path: &&Path| {
            let is_inside = |(dot, _)| winding_number(self.rings(), dot) > 0;
            if path.length() == 0.0 && path.ends().is_some_and(is_inside) { vec![path.clone()] } else { Vec::new() }
        };
        let mut left: Vec<Vec<Path>> = paths.iter().map(dot_inside).collect();
        stack.paths_of(&edges).into_iter().for_each(|(index, path)| left[index - first].push(path));
        Ok(left)
    }

    pub(crate) fn into_coat(self, color: Color) -> Coat {
        Coat { paths: self.parts.into_iter().flatten().collect(), rule: FillRule::NonZero, color, clip: None }
    }

    pub(crate) fn into_coverage(self, color: Color) -> Coverage {
        let regions = self.parts.into_iter().map(|rings| Painted { color, rings }).collect();
        Coverage::known(regions, if self.is_polygons { Soundness::Polygons } else { Soundness::Disjoint })
    }

    /// `chord_tolerance` is as in [`Stack`].
    fn wrapped(paths: &[Path], holds: fn(i32) -> bool, chord_tolerance: Option<f64>) -> Result<Self> {
        let mut stack = Stack::default();
        stack.chord_tolerance = chord_tolerance;
        stack.add(paths, holds);
        Self::boolean(stack, Boolean::Union, 0)
    }

    /// A boolean of the operands before `first_of_b` and the rest.
    fn boolean(mut stack: Stack<'_>, op: Boolean, first_of_b: u32) -> Result<Self> {
        stack.sort_by_place();
        let keeps = |shown: &[u32]| {
            let (a, b) = (shown[shown.len() - 1] < first_of_b, shown[0] >= first_of_b);
            u32::from(match op {
                Boolean::Union => true,
                Boolean::Intersection => a && b,
                Boolean::Difference => !b,
                Boolean::Xor => a != b,
            })
        };
        stack.overlay(keeps, |overlay, _| Self {
            parts: overlay.regions().into_iter().map(|(_, rings)| rings).collect(),
            is_polygons: overlay.is_flat(),
        })
    }
}

/// How often directed rings go round a point, counter-clockwise counting +1. An open path is closed by a line.
pub fn winding_number<'a>(rings: impl IntoIterator<Item = &'a Path>, p: Point) -> i32 {
    rings.into_iter().map(|ring| ring.winding_number(p)).sum()
}
