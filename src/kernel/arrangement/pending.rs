//! The links that a noded of pieces calls for, before they go onto a map.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::parts::{Bend, Link};
use super::{FaceId, HalfEdgeId, PlanarMap, Span, Spans};
use crate::base::{JaggedVec, Result, limits};
use crate::geometry::{Capsule, Point, Segment};
use crate::kernel::snap::NodedCurves;
use crate::kernel::snap::noder;
use crate::kernel::snap::{Chords, Knot};
use crate::kernel::weld::Piece;
use crate::picture::Color;

/// Something to make links of: a link of the map, a link of a plan, or a span that is being laid.
pub(super) struct LinkSource {
    pub segment: Segment,
    /// They run with the segment, whose parameter is a share of the way along each.
    pub spans: Spans,
    /// The chords that it has, if it is on the map.
    pub bends: Option<Vec<Bend>>,
}

/// A source's part in a draft.
#[derive(Clone, Copy)]
pub(super) struct SourceRange {
    pub source: u32,
    /// Its parameters at the draft's ends.
    pub t: [f64; 2],
    pub is_forward: bool,
}

pub(super) struct PendingLink {
    /// Nodes of the noded.
    pub ends: [u32; 2],
    pub bends: Vec<Bend>,
    pub shares: SmallVec<[SourceRange; 1]>,
}

pub(super) struct PendingLinks {
    pub noded: NodedCurves,
    pub all: Vec<PendingLink>,
    /// The drafts along each source, each with whether it runs the same way.
    pub chains: JaggedVec<(u32, bool)>,
    /// Around each chord of a curve and its lens, with the source.
    pub lenses: Vec<(u32, Capsule)>,
}

impl PlanarMap {
    /// Nodes the pieces of some sources, which come in their order. With `snap`, new chords bend to
    /// the ends that they nearly touch.
    pub(super) fn draft(&self, sources: &[LinkSource], pieces: &[Piece], snap: bool) -> Result<PendingLinks> {
        limits::EDGES.check(pieces.len())?;
        let mut chords = Chords::new(self.grid, pieces.len());
        for &piece in pieces {
            let LinkSource { segment, bends, .. } = &sources[piece.source as usize];
            match bends.as_ref().filter(|_| piece.is_whole()) {
                Some(bends) => chords.add_settled(
                    segment,
                    piece,
                    bends.iter().map(|&(t, cell)| Knot { t, at: self.grid.center(cell) }),
                ),
                None => chords.add(segment, piece, f64::MAX)?,
            }
        }
        let curve_chords = chords.refine()?;
        let noded = NodedCurves::of_curves(&self.grid, &chords, &curve_chords, |all| {
            noder::node_stably(all, |i| snap && !curve_chords[i].is_settled)
        })?;
        limits::EDGES.check(noded.routes.items.len().saturating_sub(curve_chords.len()))?;
        let lenses = curve_chords.iter().map(|chord| (pieces[chord.piece as usize].source, chord.capsule(0.0)));
        let lenses = lenses.filter(|&(source, _)| !sources[source as usize].segment.is_line()).collect();
        let mut drafts =
            PendingLinks { noded, all: Vec::with_capacity(pieces.len()), chains: JaggedVec::default(), lenses };
        drafts.cut_routes(pieces, sources.len());
        Ok(drafts)
    }

    /// Where a node of a noded lies.
    pub(super) fn place(&self, noded: &NodedCurves, node: u32) -> Point {
        noded.place(node).unwrap_or_else(|| self.grid.center(noded.cells[node as usize]))
    }

    pub(super) fn link_for(&self, sources: &[LinkSource], noded: &NodedCurves, draft: &PendingLink) -> Link {
        let is_bezier = |segment: &Segment| matches!(segment, Segment::Bezier(_));
        let spans = draft.shares.iter().flat_map(|share| {
            let source = &sources[share.source as usize];
            source.spans.iter().enumerate().map(move |(index, span)| {
                let mut part: Span = span.part(share.t);
                part.dormant = if share.is_forward { span.dormant } else { [span.dormant[1], span.dormant[0]] };
                // Béziers that overlap need not keep pace with each other.
                let own = self.source(span);
                if index > 0 && (is_bezier(own) || is_bezier(&source.segment)) {
                    for (end, t) in [&mut part.t0, &mut part.t1].into_iter().enumerate() {
                        if share.t[end] > 0.0 && share.t[end] < 1.0 {
                            let found = own.nearest_from(self.place(noded, draft.ends[end]), *t);
                            *t = found.clamp(span.t0.min(span.t1), span.t0.max(span.t1));
                        }
                    }
                }
                part
            })
        });
        Link::new(spans, draft.bends.iter().copied())
    }
}

impl PendingLinks {
    /// Cuts each route wherever it shares a node, and gathers the stretches that coincide.
    fn cut_routes(&mut self, pieces: &[Piece], sources: usize) {
        let NodedCurves { routes, params, cells, .. } = &self.noded;
        let mut visits = vec![0_u32; cells.len()];
        for route in routes.iter().filter(|route| !route.is_empty()) {
            let turns = route.windows(3).filter(|three| three[0] == three[2]).map(|three| &three[1]);
            let ends = [&route[0], &route[route.len() - 1]];
            route.iter().chain(ends).chain(turns).for_each(|&node| visits[node as usize] += 1);
        }
        let mut straight: FxHashMap<[u32; 2], u32> = FxHashMap::default();
        // For each piece, its drafts, whether each runs its way, and its parameters along each.
        let mut of_piece: JaggedVec<(u32, bool, [f64; 2])> = JaggedVec::default();
        for (index, piece) in pieces.iter().enumerate() {
            if let Some((leader, same_way)) = piece.coincident_with {
                let led = &pieces[leader as usize];
                let (t0, t1) = if same_way { (piece.t0, piece.t1) } else { (piece.t1, piece.t0) };
                let own = |t: f64| {
                    if t == led.t1 {
                        t1
                    } else if t == led.t0 {
                        t0
                    } else {
                        t0 + (t1 - t0) * (t - led.t0) / (led.t1 - led.t0)
                    }
                };
                let mut steps: Vec<_> =
                    of_piece[leader as usize].iter().map(|&(draft, way, t)| (draft, way, t.map(own))).collect();
                if !same_way {
                    steps = steps.into_iter().rev().map(|(draft, way, [t0, t1])| (draft, !way, [t1, t0])).collect();
                }
                of_piece.items.extend(steps);
            }
            let stops = routes.range(index);
            let mut from = stops.start;
            for to in stops.skip(1).filter(|&stop| visits[routes.items[stop] as usize] > 1) {
                let (ends, t) = ([routes.items[from], routes.items[to]], [params[from], params[to]]);
                let fresh = self.all.len() as u32;
                let key = [ends[0].min(ends[1]), ends[0].max(ends[1])];
                let draft = if to == from + 1 { *straight.entry(key).or_insert(fresh) } else { fresh };
                if draft == fresh {
                    let share =
                        |stop: usize| Some((params[stop] - t[0]) / (t[1] - t[0])).filter(|share| share.is_finite());
                    let bend = |stop: usize| (share(stop).unwrap_or(0.5), cells[routes.items[stop] as usize]);
                    self.all.push(PendingLink {
                        ends,
                        bends: (from + 1..to).map(bend).collect(),
                        shares: SmallVec::new(),
                    });
                }
                of_piece.items.push((draft, self.all[draft as usize].ends == ends, t));
                from = to;
            }
            of_piece.close();
        }
        let mut next = 0;
        for source in 0..sources as u32 {
            let count = pieces[next..].iter().take_while(|piece| piece.source == source).count();
            let steps = (next..next + count).flat_map(|piece| &of_piece[piece]);
            let (first, last) = (self.chains.items.len(), steps.clone().count());
            // A piece that shrank to a cell leaves its parameters to its neighbours.
            let mut reached = 0.0;
            for &(draft, is_forward, [_, t1]) in steps {
                self.chains.items.push((draft, is_forward));
                let t1 = if self.chains.items.len() - first == last { 1.0 } else { t1 };
                let t = if is_forward { [reached, t1] } else { [t1, reached] };
                self.all[draft as usize].shares.push(SourceRange { source, t, is_forward });
                reached = t1;
            }
            self.chains.close();
            next += count;
        }
    }
}

/// What links remember of the paint beside them. Each face believes its best witness.
#[derive(Default)]
pub(super) struct Witnesses(FxHashMap<FaceId, (f64, Option<Color>)>);

impl Witnesses {
    /// Hears what a draft's sources, those for which `paint` knows, had on their left and right.
    /// A link that several have collapsed into speaks only for faces that no other does.
    pub fn hear(
        &mut self,
        map: &PlanarMap,
        half: HalfEdgeId,
        draft: &PendingLink,
        paint: impl Fn(u32) -> Option<[Option<Color>; 2]>,
    ) {
        let known = || draft.shares.iter().filter_map(|share| Some((paint(share.source)?, share.is_forward)));
        let [from, to] = map.ends(half);
        let length = (to - from).length() + map.grid.step;
        for (sides, is_forward) in known() {
            for (half, paint) in
                [half, half.twin()].into_iter().zip(if is_forward { sides } else { [sides[1], sides[0]] })
            {
                let weight = if known().count() == 1 { length } else { -1.0 / length - f64::from(paint.is_none()) };
                let best = self.0.entry(map.face(half)).or_insert((weight, paint));
                if weight > best.0 {
                    *best = (weight, paint);
                }
            }
        }
    }

    pub fn paints(self) -> impl Iterator<Item = (FaceId, Option<Color>)> {
        self.0.into_iter().map(|(face, (_, paint))| (face, paint)).filter(|(face, _)| *face != FaceId::OUTSIDE)
    }
}
