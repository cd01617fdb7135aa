//! Regions: what is left when shapes are laid over one another and a rule picks the faces to keep.

mod api;
pub mod check;
mod composite;
pub mod contours;
pub mod finish;
#[cfg(test)]
mod laws;
pub mod masks;
pub(crate) mod offset;
mod operation;
mod stack;
mod unite;
mod wrap;

use std::borrow::Cow;

pub use crate::picture::Region;
pub use composite::{Compositor, composite};
pub use operation::{Operation, Operator, directed_rings};
pub use stack::{Stack, holds_by};
pub use unite::with_heaps_united;
pub use wrap::wrap_number;

use crate::base::Result;
use crate::geometry::{Path, Point, bounds_of};
use crate::picture::{FillRule, Shape};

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
    pub(crate) fn painted(shapes: &[Shape]) -> Result<Self> {
        Self::combine_painted(shapes, Boolean::Union, &[])
    }

    /// A boolean of what two stacks paint, in one pass.
    pub(crate) fn combine_painted(a: &[Shape], op: Boolean, b: &[Shape]) -> Result<Self> {
        let (a, b) = (with_heaps_united(a)?, with_heaps_united(b)?);
        let mut stack = Stack::default();
        a.iter().for_each(|shape| _ = stack.add_fill(shape, op == Boolean::Union));
        let first_of_b = stack.operands.len() as u32;
        b.iter().for_each(|shape| _ = stack.add_fill(shape, op == Boolean::Union));
        Self::boolean(stack, op, first_of_b)
    }

    pub(crate) fn combine(&self, op: Boolean, other: &Self) -> Result<Self> {
        let mut stack = Stack::default();
        stack.add(self.rings(), |winding| winding > 0);
        let second = stack.add(other.rings(), |winding| winding > 0);
        Self::boolean(stack, op, second)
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
