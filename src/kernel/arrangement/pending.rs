//! The links that some welded pieces call for, worked out before any of them joins an arrangement.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::records::{Bend, Link};
use super::{Arrangement, Spans, Tag};
use crate::base::{JaggedVec, Result, limits};
use crate::geometry::{Capsule, Point, Segment};
use crate::kernel::snap::{Chords, Knot, NodedCurves, noder};
use crate::kernel::weld::Piece;

/// Something to make links of: a link of the arrangement, a saved link, or a span that is being inserted.
pub(super) struct LinkSource<T> {
    pub segment: Segment,
    /// They run with the segment, whose parameter is a share of the way along each.
    pub spans: Spans<T>,
    /// The chords that it has, if it is in the arrangement.
    pub bends: Option<Vec<Bend>>,
}

/// The part of a source that lies along a pending link.
#[derive(Clone, Copy)]
pub(super) struct SourceRange {
    pub source: u32,
    /// Its parameters at the pending link's ends.
    pub t: [f64; 2],
    pub is_forward: bool,
}

pub(super) struct PendingLink {
    /// Nodes of the noded curves.
    pub ends: [u32; 2],
    pub bends: Vec<Bend>,
    /// More than one where sources coincide.
    pub ranges: SmallVec<[SourceRange; 1]>,
}

/// A pending link, as a source runs along it.
#[derive(Clone, Copy)]
pub(super) struct Directed {
    pub link: usize,
    pub is_forward: bool,
}

impl Directed {
    pub fn reversed(self) -> Self {
        Self { is_forward: !self.is_forward, ..self }
    }
}

pub(super) struct PendingLinks {
    pub noded: NodedCurves,
    pub all: Vec<PendingLink>,
    /// The pending links along each source, in order.
    pub chains: JaggedVec<Directed>,
    /// A capsule around each new or bent chord of a curved source and the room between the two, with that source.
    pub lenses: Vec<(u32, Capsule)>,
}

impl<T: Tag> Arrangement<T> {
    /// Nodes the pieces of some sources, which come in their order. With `snap`, new chords bend to
    /// the ends that they nearly touch.
    pub(super) fn pending_links(
        &self,
        sources: &[LinkSource<T>],
        pieces: &[Piece],
        snap: bool,
    ) -> Result<PendingLinks> {
        limits::EDGES.check(pieces.len())?;
        let mut chords = Chords::new(self.grid, pieces.len());
        for &piece in pieces {
            let LinkSource { segment, bends, .. } = &sources[piece.source as usize];
            match bends {
                Some(bends) => chords.add_settled(
                    segment,
                    piece,
                    bends.iter().map(|&(t, cell)| Knot { t, at: self.grid.center(cell) }),
                )?,
                None => chords.add(segment, piece, f64::MAX)?,
            }
        }
        let curve_chords = chords.refine()?;
        let mut lenses = Vec::new();
        let noded = NodedCurves::of_curves(&self.grid, &chords, &curve_chords, |all| {
            let noded = noder::node_stably(all, |i| snap && !curve_chords[i].is_settled)?;
            for (chord, route) in curve_chords.iter().zip(noded.routes.iter()) {
                let source = pieces[chord.piece as usize].source;
                if (!chord.is_settled || route.len() > 2) && !sources[source as usize].segment.is_line() {
                    lenses.push((source, chord.capsule(0.0)));
                }
            }
            Ok(noded)
        })?;
        limits::EDGES.check(noded.routes.items.len().saturating_sub(curve_chords.len()))?;
        let mut pending =
            PendingLinks { noded, all: Vec::with_capacity(pieces.len()), chains: JaggedVec::default(), lenses };
        let passages = pending.cut_routes(pieces);
        pending.chain_sources(pieces, &passages, sources.len());
        Ok(pending)
    }

    /// Where a node of some noded curves lies.
    pub(super) fn place(&self, noded: &NodedCurves, node: u32) -> Point {
        noded.place(node).unwrap_or_else(|| self.grid.center(noded.cells[node as usize]))
    }

    pub(super) fn link_for(&self, sources: &[LinkSource<T>], noded: &NodedCurves, link: &PendingLink) -> Link<T> {
        let is_bezier = |segment: &Segment| matches!(segment, Segment::Bezier(_));
        let spans = link.ranges.iter().flat_map(|range| {
            let source = &sources[range.source as usize];
            source.spans.iter().enumerate().map(move |(index, span)| {
                let mut part = span.part(range.t);
                // Béziers that overlap need not keep pace with each other.
                let own = self.source(span);
                if index > 0 && (is_bezier(own) || is_bezier(&source.segment)) {
                    for (end, t) in [&mut part.t0, &mut part.t1].into_iter().enumerate() {
                        if range.t[end] > 0.0 && range.t[end] < 1.0 {
                            let found = own.nearest_from(self.place(noded, link.ends[end]), *t);
                            *t = found.clamp(span.t0.min(span.t1), span.t0.max(span.t1));
                        }
                    }
                }
                part
            })
        });
        Link::new(spans, link.bends.iter().copied())
    }
}

/// A pending link along a piece, with the source's parameters where the piece enters and leaves it.
type Passage = (Directed, [f64; 2]);

impl PendingLinks {
    /// The node at which a source enters a pending link.
    pub fn start(&self, Directed { link, is_forward }: Directed) -> u32 {
        self.all[link].ends[usize::from(!is_forward)]
    }

    /// Cuts each piece's route into pending links. Returns the passages of each piece.
    fn cut_routes(&mut self, pieces: &[Piece]) -> JaggedVec<Passage> {
        let is_junction = self.junctions();
        let NodedCurves { routes, params, cells, .. } = &self.noded;
        // Snap rounding can bring two routes onto one chord, which must then be one link.
        let mut single_chords: FxHashMap<[u32; 2], usize> = FxHashMap::default();
        let mut passages: JaggedVec<Passage> = JaggedVec::default();
        for (index, piece) in pieces.iter().enumerate() {
            if let Some((leader, same_way)) = piece.coincident_with {
                let copies = follow(piece, &pieces[leader as usize], &passages[leader as usize], same_way);
                passages.items.extend(copies);
            }
            let stops = routes.range(index);
            let mut from = stops.start;
            for to in stops.skip(1).filter(|&stop| is_junction[routes.items[stop] as usize]) {
                let (ends, t) = ([routes.items[from], routes.items[to]], [params[from], params[to]]);
                let fresh = self.all.len();
                let key = [ends[0].min(ends[1]), ends[0].max(ends[1])];
                let link = if to == from + 1 { *single_chords.entry(key).or_insert(fresh) } else { fresh };
                if link == fresh {
                    let bend = |stop: usize| {
                        let share = (params[stop] - t[0]) / (t[1] - t[0]);
                        (if share.is_finite() { share } else { 0.5 }, cells[routes.items[stop] as usize])
                    };
                    self.all.push(PendingLink {
                        ends,
                        bends: (from + 1..to).map(bend).collect(),
                        ranges: SmallVec::new(),
                    });
                }
                passages.items.push((Directed { link, is_forward: self.all[link].ends == ends }, t));
                from = to;
            }
            passages.close();
        }
        passages
    }

    /// The nodes at which links end: where a route ends or turns back, or where two visit.
    fn junctions(&self) -> Vec<bool> {
        let NodedCurves { routes, cells, .. } = &self.noded;
        let (mut is_visited, mut is_junction) = (vec![false; cells.len()], vec![false; cells.len()]);
        for route in routes.iter() {
            for (stop, &node) in route.iter().enumerate() {
                let ends_or_turns = stop == 0 || stop + 1 == route.len() || route[stop - 1] == route[stop + 1];
                is_junction[node as usize] |= ends_or_turns || is_visited[node as usize];
                is_visited[node as usize] = true;
            }
        }
        is_junction
    }

    /// Strings the passages of each source's pieces together, so that its ranges cover it from 0 to 1.
    fn chain_sources(&mut self, pieces: &[Piece], passages: &JaggedVec<Passage>, sources: usize) {
        let mut first_piece = 0;
        for source in 0..sources as u32 {
            let count = pieces[first_piece..].iter().take_while(|piece| piece.source == source).count();
            let mut along = (first_piece..first_piece + count).flat_map(|piece| &passages[piece]).peekable();
            // A piece that shrank to a cell has no passage, and leaves its parameters to its neighbours.
            let mut reached = 0.0;
            while let Some(&(directed, [_, t1])) = along.next() {
                let t1 = if along.peek().is_none() { 1.0 } else { t1 };
                let t = if directed.is_forward { [reached, t1] } else { [t1, reached] };
                self.all[directed.link].ranges.push(SourceRange { source, t, is_forward: directed.is_forward });
                self.chains.items.push(directed);
                reached = t1;
            }
            self.chains.close();
            first_piece += count;
        }
    }
}

/// The passages of a piece that coincides with a leader, from the leader's.
fn follow(piece: &Piece, leader: &Piece, passages: &[Passage], same_way: bool) -> Vec<Passage> {
    let (t0, t1) = if same_way { (piece.t0, piece.t1) } else { (piece.t1, piece.t0) };
    let own = |t: f64| {
        if t == leader.t1 {
            t1
        } else if t == leader.t0 {
            t0
        } else {
            t0 + (t1 - t0) * (t - leader.t0) / (leader.t1 - leader.t0)
        }
    };
    if same_way {
        passages.iter().map(|&(directed, t)| (directed, t.map(own))).collect()
    } else {
        passages.iter().rev().map(|&(directed, [from, to])| (directed.reversed(), [own(to), own(from)])).collect()
    }
}
