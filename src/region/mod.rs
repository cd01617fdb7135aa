//! Regions.
#![allow(unused_variables)]

pub mod check;
pub mod finish;
#[cfg(test)]
mod laws;
pub(crate) mod offset;
mod operation;

use std::sync::Arc;

pub use operation::{Operation, Operator, directed_rings};

use crate::base::Result;
use crate::geometry::{Affine, Path, Point, Rect};
use crate::map::{Coverage, PlanarMap};
use crate::style::{Color, FillRule};

/// A set of points bounded by lines, arcs and Béziers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
    Xor,
}

/// Keeps wrap numbers of at least 1, at least 2, or below 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrapRule {
    SelfUnion,
    Overlap,
    Underlap,
}

/// One shape of a stack: rings (an open path is closed by a line), filled with a colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Coat {
    pub paths: Vec<Path>,
    pub rule: FillRule,
    pub color: Color,
    /// Only what is inside is painted. Coats that share a clip should share the `Arc`.
    pub clip: Option<Arc<Region>>,
}

impl Region {
    /// What any rings enclose, however they cross. An open path is closed by a line.
    pub(crate) fn fill(paths: &[Path], rule: FillRule) -> Result<Self> {
        todo!()
    }
    pub(crate) fn by_wrap(paths: &[Path], rule: WrapRule) -> Result<Self> {
        todo!()
    }
    /// All that a stack paints.
    pub(crate) fn painted(coats: &[Coat]) -> Result<Self> {
        todo!()
    }
    /// A boolean of what two stacks paint, in one pass.
    pub(crate) fn combine_painted(a: &[Coat], op: Boolean, b: &[Coat]) -> Result<Self> {
        todo!()
    }
    pub(crate) fn combine(&self, op: Boolean, other: &Self) -> Result<Self> {
        todo!()
    }
    pub(crate) fn union_all<'a>(regions: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        todo!()
    }
    /// Parts that are known to be well formed, as [`Region::parts`] has them.
    pub(crate) fn from_parts(parts: Vec<Vec<Path>>) -> Self {
        todo!()
    }
    /// The connected parts: each an outer ring, counter-clockwise, then its holes, clockwise.
    pub(crate) fn parts(&self) -> &[Vec<Path>] {
        todo!()
    }
    pub(crate) fn rings(&self) -> impl Iterator<Item = &Path> {
        self.parts().iter().flatten()
    }
    pub(crate) fn extent(&self) -> Option<Rect> {
        todo!()
    }
    pub(crate) fn transformed(&self, transform: Affine) -> Self {
        todo!()
    }
    /// The stretches of `paths` that are inside or on the boundary.
    pub(crate) fn clip_paths(&self, paths: &[Path]) -> Result<Vec<Path>> {
        todo!()
    }
    pub(crate) fn into_coat(self, color: Color) -> Coat {
        todo!()
    }
    pub(crate) fn into_coverage(self, color: Color) -> Coverage {
        todo!()
    }
    pub fn is_empty(&self) -> bool {
        todo!()
    }
    pub fn area(&self) -> f64 {
        todo!()
    }
    pub fn perimeter(&self) -> f64 {
        todo!()
    }
}

/// How often directed rings go round a point, counter-clockwise counting +1.
pub fn wrap_number<'a>(rings: impl IntoIterator<Item = &'a Path>, p: Point) -> i32 {
    todo!()
}

/// What is seen of a stack, bottom first: translucent coats blended, neighbours of one colour
/// merged, and the regions in order of their colours' first use.
pub fn composite(coats: &[Coat]) -> Result<Coverage> {
    todo!()
}

/// The same stack as an editable map, with no ink. Neighbouring coats of one colour stay apart.
pub fn map_of(coats: &[Coat]) -> Result<PlanarMap> {
    todo!()
}
