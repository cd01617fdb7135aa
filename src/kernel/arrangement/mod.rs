//! The planar map: the faces into which the drawn edges divide the page.
//!
//! A *link* is a stretch of one segment between two *nodes*; a node is a vertex or a curve's
//! corner. An *edge*, which one click erases, is a chain of links from vertex to vertex.
//! Link, node and face ids hold until the map next changes. Curve ids hold for good.
//!
//! Invariant: each link has a chain of chords on the grid; no chord crosses another or passes
//! through a cell where another ends; and all halves of a cycle have the same face. Every decision
//! about topology is made on the chords, exactly. [`PlanarMap::validate`] checks all this.

mod curves;
mod cycles;
mod edges;
mod erase;
mod faces;
mod index;
mod insert;
mod journal;
mod lookup;
mod map_data;
mod parts;
mod pending;
mod store;
#[cfg(test)]
mod tests;
mod topology;
mod transform;
#[cfg(any(test, feature = "internals"))]
mod validate;

pub use curves::InkRun;
pub use journal::Patch;
pub use lookup::Location;
pub use map_data::{LinkData, MapData};
pub use parts::{CurveId, FaceId, HalfEdgeId, LinkId, NodeId, Span, Spans};

use super::grid::{Cell, Chord, Grid};
use crate::geometry::{Path, Point, Rect, Segment};
use index::{Entry, LinkIndex};
use parts::{Cycle, Face, HalfEdge, Link, Node};
use store::{Pool, Table};

/// How far from its middle a new layer can be drawn on before it needs another grid, in millimetres.
const ROOM: f64 = 7900.0;

#[derive(Clone, Debug)]
pub struct PlanarMap {
    grid: Grid,
    curves: Table<Path>,
    nodes: Pool<Node>,
    links: Pool<Link>,
    /// Two for each place in `links`.
    halves: Table<HalfEdge>,
    cycles: Pool<Cycle>,
    faces: Pool<Face>,
    index: LinkIndex,
    /// No node has been farther than this from where one of its spans ends.
    max_weld_shift: f64,
    ink_reach: f64,
    history: journal::History,
}

impl Default for PlanarMap {
    fn default() -> Self {
        let mut map = Self::blank(Grid::fit(Rect::ZERO, ROOM));
        map.take_patch();
        map
    }
}

impl PlanarMap {
    /// A map with only the outside, which logs no changes yet.
    fn blank(grid: Grid) -> Self {
        let mut faces = Pool::default();
        faces.add(Face::new(None));
        Self {
            grid,
            curves: Table::default(),
            nodes: Pool::default(),
            links: Pool::default(),
            halves: Table::default(),
            cycles: Pool::default(),
            faces,
            index: LinkIndex::default(),
            max_weld_shift: 0.0,
            ink_reach: 0.0,
            history: journal::History::default(),
        }
    }

    pub fn links(&self) -> impl Iterator<Item = LinkId> + '_ {
        self.links.indices().map(LinkId)
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.nodes.indices().map(NodeId)
    }

    /// The exact box of all edges, without their ink. Visits every link.
    pub fn bounds(&self) -> Option<Rect> {
        self.links().map(|link| self.segment(link.forward()).bounds()).reduce(|a, b| a.union(b))
    }

    /// No ink that the map has held lies farther than this from its edge.
    pub fn ink_reach(&self) -> f64 {
        self.ink_reach
    }

    pub fn position(&self, node: NodeId) -> Point {
        self.nodes[node.0].at
    }

    /// The halves that leave a node, counter-clockwise.
    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        let first = self.nodes[node.0].half;
        std::iter::successors(Some(first), move |&half| Some(self.previous(half).twin()).filter(|&h| h != first))
    }

    pub fn origin(&self, half: HalfEdgeId) -> NodeId {
        self.halves[half.0].origin
    }

    /// The next half along the same face.
    pub fn next(&self, half: HalfEdgeId) -> HalfEdgeId {
        self.halves[half.0].next
    }

    fn previous(&self, half: HalfEdgeId) -> HalfEdgeId {
        self.halves[half.0].previous
    }

    pub fn face(&self, half: HalfEdgeId) -> FaceId {
        self.cycles[self.halves[half.0].cycle].face
    }

    /// One cycle of the cycle through `first`.
    fn cycle_halves(&self, first: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + '_ {
        std::iter::successors(Some(first), move |&half| Some(self.next(half)).filter(|&h| h != first))
    }

    /// The true curve, from node to node exactly.
    pub fn segment(&self, half: HalfEdgeId) -> Segment {
        let ([from, to], link @ Link { span, .. }) = (self.ends(half), &self.links[half.link().0]);
        if link.is_plain() {
            return Segment::Line(from, to);
        }
        let (t0, t1) = if half.is_forward() { (span.t0, span.t1) } else { (span.t1, span.t0) };
        self.source(span).part_between(t0, t1, from, to)
    }

    /// One span, or several where curves overlap.
    pub fn spans(&self, link: LinkId) -> impl Iterator<Item = &Span> + '_ {
        self.links[link.0].spans()
    }

    fn ends(&self, half: HalfEdgeId) -> [Point; 2] {
        [half, half.twin()].map(|half| self.position(self.origin(half)))
    }

    fn source(&self, span: &Span) -> &Segment {
        &self.curves[span.curve.0].segments[span.segment as usize]
    }

    fn cell(&self, node: NodeId) -> Cell {
        self.grid.cell(self.position(node))
    }

    /// The chords of a half, each running its way, in the order of the link.
    fn chords(&self, half: HalfEdgeId) -> impl Iterator<Item = Chord> + '_ {
        let forward = half.link().forward();
        let bends = self.links[half.link().0].bends().iter().map(|bend| bend.1);
        let mut last = self.cell(self.origin(forward));
        bends.chain([self.cell(self.origin(forward.twin()))]).map(move |b| {
            let a = std::mem::replace(&mut last, b);
            if half.is_forward() { Chord { a, b } } else { Chord { a: b, b: a } }
        })
    }

    /// The far end of a half's first chord.
    fn heading(&self, half: HalfEdgeId) -> Cell {
        let bends = self.links[half.link().0].bends();
        let bend = if half.is_forward() { bends.first() } else { bends.last() };
        bend.map_or_else(|| self.cell(self.origin(half.twin())), |bend| bend.1)
    }

    /// The area that a half adds to its cycle.
    fn swept(&self, half: HalfEdgeId) -> f64 {
        let area = self.segment(half.link().forward()).area_about(self.grid.origin);
        if half.is_forward() { area } else { -area }
    }

    /// A box around a link and its chords.
    fn link_box(&self, link: LinkId) -> Rect {
        let bends = self.links[link.0].bends().iter();
        let around =
            bends.fold(self.segment(link.forward()).hull(), |around, bend| around.union_pt(self.grid.center(bend.1)));
        around.inflate(self.grid.step, self.grid.step)
    }

    fn entry(&self, link: LinkId) -> Entry {
        if self.links[link.0].is_plain() {
            let [a, b] = link.halves().map(|half| self.cell(self.origin(half)));
            return Entry::straight(link, Chord { a, b });
        }
        Entry::boxed(link, self.grid.local_box(self.link_box(link)))
    }
}
