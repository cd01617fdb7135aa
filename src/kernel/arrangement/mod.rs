//! The editable arrangement: a doubly connected edge list (DCEL) of true curves.
//!
//! ```text
//!              half-edge ──►   its face is on its left
//!   node ●━━━━━━━━━━━━━━━━━━━━━● node        a link: part of one segment, between two nodes
//!              ◄── its twin
//! ```
//!
//! A *node* is a vertex or a curve's corner. An *edge*, which one click erases, is a chain of links
//! from vertex to vertex. A link has one [`Span`] for each curve that runs along it.
//!
//! Invariant: each link has a chain of chords on the grid; no chord crosses another or passes
//! through a cell where another ends; and all half-edges of a cycle have the same face. Every
//! decision about topology is made on the chords, exactly. `Arrangement::validate` checks all this.
//!
//! The arrangement keeps nothing about a face but its shape. It writes a [`Report`] of the faces
//! and links that each edit changes, and its owner carries its own data along by that.

mod bystanders;
mod curves;
mod cycles;
mod edges;
mod erase;
mod faces;
mod ids;
mod index;
mod insert;
mod journal;
mod labels;
mod lookup;
mod map_data;
mod parting;
mod pending;
mod records;
mod report;
mod span;
mod splice;
mod topology;
mod transform;
#[cfg(any(test, feature = "internals"))]
mod validate;

pub use ids::{CurveId, FaceId, HalfEdgeId, LinkId, NodeId};
pub use journal::Patch;
pub use labels::{Border, Windings, spread_labels};
pub use lookup::Location;
pub use map_data::{Label, LinkData, MapData};
pub use parting::Grazing;
pub use report::{FaceEvent, LinkEvent, Report};
pub use span::{Span, Spans, Tag};

use super::grid::{Cell, Chord, Grid};
use crate::base::journal::{Pool, Table};
use crate::geometry::{Path, Point, Rect, Segment};
use ids::{Arena, HalfEdges};
use index::{Entry, LinkIndex};
use records::{Cycle, Face, Link, Node};

/// How far from its middle a new layer can be drawn on before it needs another grid, in millimetres.
/// It is just under 2³⁰ steps of 2⁻¹⁷ mm.
const ROOM: f64 = 7900.0;

/// Curves, cut into links wherever they meet, and the faces between them. Each span has a `T`.
#[derive(Clone, Debug)]
pub struct Arrangement<T> {
    grid: Grid,
    curves: Table<Path>,
    nodes: Arena<Node>,
    links: Arena<Link<T>>,
    /// Two for each place in `links`.
    halves: HalfEdges,
    cycles: Pool<Cycle>,
    faces: Arena<Face>,
    index: LinkIndex,
    /// No node has been farther than this from where one of its spans ends.
    max_weld_shift: f64,
    /// The part of the next patch that is no longer in the tables' own logs.
    patch: Patch<T>,
    report: Report<T>,
}

impl<T: Tag> Default for Arrangement<T> {
    fn default() -> Self {
        Self::blank(Grid::fit(Rect::ZERO, ROOM))
    }
}

impl<T: Tag> Arrangement<T> {
    /// An arrangement with only the outside. It logs no changes until its first patch is taken.
    fn blank(grid: Grid) -> Self {
        Self {
            grid,
            curves: Table::default(),
            nodes: Arena::default(),
            links: Arena::default(),
            halves: HalfEdges::default(),
            cycles: Pool::default(),
            faces: Arena::with_first(Face::EMPTY),
            index: LinkIndex::default(),
            max_weld_shift: 0.0,
            patch: Patch::default(),
            report: Report::default(),
        }
    }

    pub fn links(&self) -> impl Iterator<Item = LinkId> + '_ {
        self.links.keys().map(LinkId)
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.nodes.keys().map(NodeId)
    }

    /// Whether an id still names a link. Every other method panics on one that does not.
    pub fn holds_link(&self, link: LinkId) -> bool {
        self.links.holds(link.0)
    }

    /// Whether an id still names a face. One part of a face that is split keeps its id.
    pub fn holds_face(&self, face: FaceId) -> bool {
        self.faces.holds(face.0)
    }

    /// The exact box of all edges. Visits every link.
    pub fn bounds(&self) -> Option<Rect> {
        self.links().map(|link| self.segment(link.forward()).bounds()).reduce(|a, b| a.union(b))
    }

    /// No node is farther than this from where one of its spans ends.
    pub fn weld_shift(&self) -> f64 {
        self.max_weld_shift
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
        self.halves.id(self.halves[half.0].next)
    }

    /// The half-edge before it along the same face.
    pub fn previous(&self, half: HalfEdgeId) -> HalfEdgeId {
        self.halves.id(self.halves[half.0].previous)
    }

    pub fn face(&self, half: HalfEdgeId) -> FaceId {
        self.cycles[self.halves[half.0].cycle].face
    }

    /// The half-edges of a cycle, in order from `first`.
    pub fn cycle_halves(&self, first: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + '_ {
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
    pub fn spans(&self, link: LinkId) -> impl Iterator<Item = &Span<T>> + '_ {
        self.links[link.0].spans()
    }

    pub fn ends(&self, half: HalfEdgeId) -> [Point; 2] {
        [half, half.twin()].map(|half| self.position(self.origin(half)))
    }

    /// The segment that a span is a part of.
    pub fn source(&self, span: &Span<T>) -> &Segment {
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
    pub fn link_box(&self, link: LinkId) -> Rect {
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
