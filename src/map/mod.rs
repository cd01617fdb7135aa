//! The planar map.
//!
//! A *link* is a stretch of one segment between two *nodes*; a node is a vertex or a curve's
//! corner. An *edge*, which one click erases, is a chain of links from vertex to vertex.
//! Link, node and face ids hold until the map next changes. Curve ids hold for good.
#![allow(unused_variables)]

use std::sync::Arc;

use crate::base::Result;
use crate::geometry::{Affine, Path, Point, Rect, Segment};
use crate::style::{Color, Ink, Paint};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinkId(u32);
/// A link with a direction. Its face is on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct HalfId(u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceId(u32);
/// Later curves have greater ids, and their ink lies on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CurveId(u32);

impl FaceId {
    pub const OUTSIDE: Self = Self(0);
}
impl LinkId {
    pub fn forward(self) -> HalfId {
        HalfId(self.0 * 2)
    }
}
impl HalfId {
    pub fn link(self) -> LinkId {
        LinkId(self.0 / 2)
    }
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }
}

/// A surviving stretch of one segment of a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub curve: CurveId,
    pub segment: u32,
    /// The segment's parameters at the start and the end. On a link they follow the link's
    /// forward half, so `t0 > t1` where the curve runs the other way.
    pub t0: f64,
    pub t1: f64,
    pub ink: Option<Arc<Ink>>,
    /// The paint that waits on the left and the right of the way from `t0` to `t1`.
    pub dormant: [Paint; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Vertex(NodeId),
    Edge(LinkId),
    Face(FaceId),
    Outside,
}

/// One connected region of one colour: its outer ring, counter-clockwise, then its holes, clockwise.
#[derive(Clone, Debug, PartialEq)]
pub struct Painted {
    pub color: Color,
    pub rings: Vec<Path>,
}

/// Regions that do not overlap. Neighbours share their vertices exactly.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {}

impl Coverage {
    pub fn new(regions: Vec<Painted>) -> Self {
        todo!()
    }
    pub fn regions(&self) -> &[Painted] {
        todo!()
    }
    pub fn into_regions(self) -> Vec<Painted> {
        todo!()
    }
    /// The regions as polygons within `tolerance`, all flattened together, and valid as written:
    /// no ring crosses another or touches itself. Rings repeat their first point. Regions may
    /// overlap here (as after trapping) if their colours differ.
    pub fn polygons(&self, tolerance: f64) -> Result<Vec<(Color, Vec<Vec<Point>>)>> {
        todo!()
    }
}

/// A curve's consecutive spans of equal ink, which are stroked as one.
#[derive(Clone, Debug, PartialEq)]
pub struct InkRun {
    pub curve: CurveId,
    pub ink: Arc<Ink>,
    pub path: Path,
}

/// What some edits changed, enough to undo and redo them.
#[derive(Debug, Default)]
pub struct Patch {}

impl Patch {
    pub fn is_empty(&self) -> bool {
        todo!()
    }
}

#[derive(Clone, Debug, Default)]
pub struct PlanarMap {}

impl PlanarMap {
    // Looking things up. All are local unless they take no place.
    /// Vertices and edges count within `radius`.
    pub fn locate(&self, p: Point, radius: f64) -> Location {
        todo!()
    }
    /// The face that holds the point, on the true curves.
    pub fn face_at(&self, p: Point) -> FaceId {
        todo!()
    }
    /// The nearest link within `radius`, which may be infinite, and the nearest point on it.
    pub fn nearest_link(&self, p: Point, radius: f64) -> Option<(LinkId, Point)> {
        todo!()
    }
    /// The nearest vertex or corner within `radius`.
    pub fn nearest_node(&self, p: Point, radius: f64) -> Option<NodeId> {
        todo!()
    }
    /// The links whose boxes meet `area`.
    pub fn links_in(&self, area: Rect) -> impl Iterator<Item = LinkId> + '_ {
        std::iter::empty()
    }
    /// The links that the line from `a` to `b` meets, each with the line's parameter there, in order.
    pub fn links_crossing(&self, a: Point, b: Point) -> Vec<(LinkId, f64)> {
        todo!()
    }
    pub fn links(&self) -> impl Iterator<Item = LinkId> + '_ {
        std::iter::empty()
    }
    pub fn link_count(&self) -> usize {
        todo!()
    }
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::empty()
    }
    /// The bounded faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + '_ {
        std::iter::empty()
    }
    /// The exact box of all edges, without their ink. Visits every link.
    pub fn bounds(&self) -> Option<Rect> {
        todo!()
    }
    /// A box around all edges that costs nothing to find.
    pub fn hull(&self) -> Option<Rect> {
        todo!()
    }
    /// No ink that the map has held lies farther than this from its edge.
    pub fn ink_reach(&self) -> f64 {
        todo!()
    }

    // Nodes, links and edges.
    pub fn position(&self, node: NodeId) -> Point {
        todo!()
    }
    pub fn is_vertex(&self, node: NodeId) -> bool {
        todo!()
    }
    /// The halves that leave a node, in order around it.
    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = HalfId> + '_ {
        std::iter::empty()
    }
    pub fn origin(&self, half: HalfId) -> NodeId {
        todo!()
    }
    /// The next half along the same face.
    pub fn next(&self, half: HalfId) -> HalfId {
        todo!()
    }
    pub fn face(&self, half: HalfId) -> FaceId {
        todo!()
    }
    /// The true curve, from node to node exactly.
    pub fn segment(&self, half: HalfId) -> Segment {
        todo!()
    }
    /// One span, or several where curves overlap.
    pub fn spans(&self, link: LinkId) -> impl Iterator<Item = &Span> + '_ {
        std::iter::empty()
    }
    /// The topmost ink.
    pub fn ink(&self, link: LinkId) -> Option<&Arc<Ink>> {
        todo!()
    }
    /// The topmost curve.
    pub fn curve_of(&self, link: LinkId) -> CurveId {
        todo!()
    }
    /// The whole edge that a link is part of, in order.
    pub fn edge(&self, link: LinkId) -> Vec<HalfId> {
        todo!()
    }
    /// The part of that edge between the curve's corners.
    pub fn side(&self, link: LinkId) -> Vec<HalfId> {
        todo!()
    }
    pub fn edges(&self) -> Vec<Vec<HalfId>> {
        todo!()
    }
    /// A chain of halves as a path, with neighbouring pieces of one segment joined.
    pub fn path_along(&self, halves: &[HalfId]) -> Path {
        todo!()
    }
    /// The links with the same face on both sides, in one face or in all.
    pub fn dangling(&self, face: Option<FaceId>) -> Vec<LinkId> {
        todo!()
    }

    // Faces.
    pub fn paint(&self, face: FaceId) -> Paint {
        todo!()
    }
    pub fn area(&self, face: FaceId) -> f64 {
        todo!()
    }
    /// One lap of the outer boundary, with what dangles from it. Empty for the outside.
    pub fn boundary(&self, face: FaceId) -> Vec<HalfId> {
        todo!()
    }
    /// One half on the rim of each island in the face.
    pub fn islands(&self, face: FaceId) -> impl Iterator<Item = HalfId> + '_ {
        std::iter::empty()
    }
    /// The outer ring, then the holes, without dangling edges. Fills by either rule.
    pub fn outline(&self, face: FaceId) -> Vec<Path> {
        todo!()
    }
    /// The painted regions, with neighbouring faces of one colour merged.
    pub fn coverage(&self) -> Coverage {
        todo!()
    }

    // Curves.
    /// The curve as it was drawn, erased spans included.
    pub fn curve(&self, curve: CurveId) -> &Path {
        todo!()
    }
    pub fn curve_links(&self, curve: CurveId) -> Vec<LinkId> {
        todo!()
    }
    /// The surviving spans in order, with `t0 < t1`, and alike neighbours joined.
    pub fn curve_spans(&self, curve: CurveId) -> Vec<Span> {
        todo!()
    }
    /// All ink, bottom first.
    pub fn ink_runs(&self) -> Vec<InkRun> {
        todo!()
    }
    /// The ink on `links`, bottom first. A run stops where it leaves them, unless it is dashed.
    pub fn ink_runs_on(&self, links: &[LinkId]) -> Vec<InkRun> {
        todo!()
    }

    // Changes.
    /// Draws a curve, welding it within `tolerance`.
    pub fn insert(&mut self, path: Path, ink: Option<Arc<Ink>>, tolerance: f64) -> Result<CurveId> {
        todo!()
    }
    /// Adds a curve with no spans yet.
    pub fn add_curve(&mut self, path: Path) -> CurveId {
        todo!()
    }
    /// Takes a curve's spans off the map. A link that another curve shares stays.
    pub fn lift(&mut self, curve: CurveId) {
        todo!()
    }
    /// Changes a curve that has no spans.
    pub fn set_curve(&mut self, curve: CurveId, path: Path) {
        todo!()
    }
    /// Puts spans of one curve, with `t0 < t1`, on the map, welding them within `tolerance`.
    pub fn lay(&mut self, spans: &[Span], tolerance: f64) -> Result<()> {
        todo!()
    }
    pub fn erase(&mut self, links: &[LinkId]) {
        todo!()
    }
    /// Does nothing to the outside.
    pub fn set_paint(&mut self, face: FaceId, paint: Paint) {
        todo!()
    }
    pub fn set_ink(&mut self, link: LinkId, ink: Option<Arc<Ink>>) {
        todo!()
    }
    /// The paint that waits on the left of a half.
    pub fn dormant(&self, half: HalfId) -> Paint {
        todo!()
    }
    pub fn set_dormant(&mut self, half: HalfId, paint: Paint) {
        todo!()
    }
    /// Moves the whole map, keeping its vertices and paint. Ink scales with it.
    pub fn transform(&mut self, transform: Affine) -> Result<()> {
        todo!()
    }

    // Undo.
    /// The changes since this was last called.
    pub fn take_patch(&mut self) -> Patch {
        todo!()
    }
    /// Undoes the newest patch, and returns the patch that redoes it.
    pub fn revert(&mut self, patch: Patch) -> Patch {
        todo!()
    }
    /// The boxes in which paint or ink changed since this was last called.
    pub fn take_damage(&mut self) -> Vec<Rect> {
        todo!()
    }

    pub fn validate(&self) -> Result<()> {
        todo!()
    }
}
