//! The overlay: lays many segments over one another at once, labels the faces, and reads the result
//! off as regions or as the edges of an editable map.
//!
//! ```text
//!   sources ─► weld ─► snap ─► chains ─► graph ─► holes ─► labels ─┬─► regions
//!          pieces    routes     edges    cycles    faces           └─► edges
//! ```
//!
//! Lines alone need no weld, since the noder finds their crossings exactly.
//!
//! Invariant: the graph depends only on the cells of its nodes. True places and true curves come back
//! in when it is read, wherever they cannot make two borders cross.

mod chains;
mod edges;
mod graph;
mod holes;
mod ids;
mod labels;
mod rays;
mod regions;

pub use edges::OverlayEdge;
pub use labels::FaceLabeler;

use crate::base::{IndexVec, JaggedVec, Result, TypedIndex, in_batches, limits, progress};
use crate::geometry::{Point, Rect, Segment};
use crate::kernel::grid::Grid;
use crate::kernel::snap::{Chords, NodedCurves, noder};
use crate::kernel::weld::{Piece, Weld};
use graph::Graph;
use ids::{HalfEdgeId, NodeId, PieceId};

/// Curves in bulk touch if they come within this many steps of the grid. Sites that are farther
/// apart are in different cells, and beyond the reach of the noder's snapping.
pub const WELD_STEPS: f64 = 4.0;

pub struct Overlay<'a> {
    sources: &'a [&'a Segment],
    grid: Grid,
    /// `None` if the pieces are the sources, all of them lines.
    welded: Option<Welded>,
    /// Whether curves are to come out as chords.
    is_flat: bool,
    noded: NodedCurves,
    graph: Graph,
    /// The label on the left of each half that is in a cycle.
    labels: IndexVec<HalfEdgeId, u32>,
}

struct Welded {
    pieces: IndexVec<PieceId, Piece>,
    /// Each piece's followers.
    followers: JaggedVec<PieceId>,
}

impl<'a> Overlay<'a> {
    /// With a `chord_tolerance`, curves become chords that are no farther than that from them.
    pub fn new(
        sources: &'a [&'a Segment],
        chord_tolerance: Option<f64>,
        labeler: &mut impl FaceLabeler,
    ) -> Result<Self> {
        let mut overlay = Self::unlabelled(sources, chord_tolerance)?;
        overlay.labels = overlay.label(labeler);
        progress::stage("tracing the regions")?;
        Ok(overlay)
    }

    fn unlabelled(sources: &'a [&'a Segment], chord_tolerance: Option<f64>) -> Result<Self> {
        limits::CHORDS.check(sources.len())?;
        let (extent, is_straight) = extent_of(sources)?;
        let grid = Grid::fit(extent, 0.0);
        let (welded, noded) = if is_straight {
            (None, NodedCurves::of_lines(&grid, sources)?)
        } else {
            let pieces = Weld { sources, fixed: 0, tolerance: WELD_STEPS * grid.step, lines_too: false }.run()?;
            let most = chord_tolerance.map_or(f64::MAX, |chord_tolerance| chord_tolerance.max(grid.step));
            let mut chords = Chords::of_all(grid, sources, &pieces, most)?;
            let curve_chords = chords.refine()?;
            let noded = NodedCurves::of_curves(&grid, &chords, &curve_chords, noder::node)?;
            let follower = |(index, piece): (usize, &Piece)| Some((piece.coincident_with?.0, PieceId::at(index)));
            let followers = JaggedVec::new(pieces.len(), pieces.iter().enumerate().filter_map(follower));
            (Some(Welded { pieces: pieces.into(), followers }), noded)
        };
        progress::stage("finding the faces")?;
        let graph = Graph::new(&noded);
        let is_flat = is_straight || chord_tolerance.is_some();
        Ok(Self { sources, grid, welded, is_flat, noded, graph, labels: IndexVec::default() })
    }

    /// Whether the regions are polygons that are valid just as they are written.
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// Gives the faces other labels, by their present ones. Label 0 must stay.
    pub fn rename(&mut self, labels: &[u32]) {
        self.labels.items.iter_mut().for_each(|label| *label = labels[*label as usize]);
    }

    #[inline]
    fn piece(&self, id: PieceId) -> Piece {
        match &self.welded {
            Some(welded) => welded.pieces[id],
            None => Piece::whole(id.index(), self.sources[id.index()]),
        }
    }

    #[inline]
    fn source_of(&self, piece: PieceId) -> u32 {
        self.welded.as_ref().map_or(piece.index() as u32, |welded| welded.pieces[piece].source)
    }

    /// Where a node lies, given two pieces that pass through it: as near to the true place as is safe.
    #[inline]
    fn position(&self, node: NodeId, pieces: [PieceId; 2]) -> Point {
        let center = || self.grid.center(self.noded.cell_of(node));
        if self.is_flat && self.noded.tight[node.index()] {
            return center();
        }
        self.noded.place(node.index() as u32).unwrap_or_else(|| {
            let center = center();
            let [p, q] = pieces.map(|piece| self.piece(piece));
            let (u, v) = (p.to - p.from, q.to - q.from);
            let mut crossing = p.from + u * ((q.from - p.from).cross(v) / u.cross(v));
            // Upright and level lines stay exactly so.
            crossing.x = if v.x == 0.0 { q.from.x } else { crossing.x };
            crossing.y = if v.y == 0.0 { q.from.y } else { crossing.y };
            let off = crossing - center;
            if off.x.abs() <= self.grid.step && off.y.abs() <= self.grid.step { crossing } else { center }
        })
    }
}

/// A box around some segments, and whether all are lines. Refuses numbers beyond the limit.
fn extent_of(sources: &[&Segment]) -> Result<(Rect, bool)> {
    let Some(first) = sources.first() else { return Ok((Rect::ZERO, true)) };
    first.check()?;
    let batches = in_batches(sources.len(), |batch| {
        let (mut extent, mut is_straight) = (first.hull(), first.is_line());
        for source in &sources[batch] {
            // Most lines lie within the box so far, which has been checked.
            if !matches!(source, Segment::Line(a, b) if extent.contains(*a) && extent.contains(*b)) {
                source.check()?;
                (extent, is_straight) = (extent.union(source.hull()), is_straight && source.is_line());
            }
        }
        Ok((extent, is_straight))
    });
    batches.into_iter().try_fold((first.hull(), true), |(extent, is_straight), batch: Result<(Rect, bool)>| {
        batch.map(|(more, is_too)| (extent.union(more), is_straight && is_too))
    })
}

/// The edges that meet at a node, of those that a reader keeps.
#[derive(Clone, Copy, Default)]
struct Incidence {
    /// Two of their pieces, which differ if any do.
    pieces: [PieceId; 2],
    degree: u32,
}

impl Incidence {
    fn add(&mut self, piece: PieceId) {
        match self.pieces {
            _ if self.degree == 0 => self.pieces = [piece; 2],
            [first, second] if first == second => self.pieces[1] = piece,
            _ => {}
        }
        self.degree += 1;
    }
}
