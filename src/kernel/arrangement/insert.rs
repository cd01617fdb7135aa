//! Inserting curves. Only the links near them, and near the links that they change, take part.
//!
//! 1. *Gather* the links near the new curves into a [`Neighbourhood`], but for [`super::bystanders`].
//! 2. *Weld*: cut new and old at the places where they meet.
//! 3. *Settle*: snap-round the pieces into pending links. An old link that this shifts may now
//!    disturb its own neighbours, so gather those too and round again.
//! 4. *Splice* the pending links in (see [`super::splice`]).
//!
//! Nothing changes before step 4, so an error leaves the arrangement as it was, but for its grid.

use rustc_hash::FxHashSet;

use super::pending::{LinkSource, PendingLinks};
use super::{Arrangement, HalfEdgeId, LinkData, LinkId, Span, Spans, Tag};
use crate::base::{JaggedVec, Result, limits};
use crate::geometry::{Capsule, CircularArc, Rect, Segment};
use crate::kernel::overlay::WELD_STEPS;
use crate::kernel::snap::SNAP;
use crate::kernel::weld::{Piece, Weld};

/// In tolerances: a weld moves an end onto a link and along it to a node, and reaches one farther.
const WELD_REACH: f64 = 3.0;
/// In grid steps: snapping reaches `SNAP`, and a chord and a node are each up to 1.5 from their true places.
const SNAP_REACH: f64 = (SNAP + 3) as f64;

/// The sources that an insertion works on: old links and new spans.
pub(super) struct Neighbourhood<T> {
    pub sources: Vec<LinkSource<T>>,
    /// The link that each source is, unless it is new.
    pub links: Vec<Option<LinkId>>,
    gathered: FxHashSet<LinkId>,
    /// Links within this distance of a change are gathered.
    margin: f64,
}

impl<T: Tag> Arrangement<T> {
    /// Inserts spans with `t0 < t1`, welding them within `tolerance`.
    pub fn insert_spans(&mut self, spans: &[Span<T>], tolerance: f64) -> Result<()> {
        let source = |span: &Span<T>| {
            let segment = self.source(span).part(span.t0, span.t1);
            segment.check().map(|()| LinkSource { segment, spans: Spans::from_iter([span.clone()]), bends: None })
        };
        let new = spans.iter().map(source).collect::<Result<_>>()?;
        self.insert_sources(new, Some(tolerance)).map(drop)
    }

    /// Inserts links with the ends that they have, and welds them only if there is a `tolerance`.
    /// Returns the half-edges along each.
    pub fn insert_links<L>(
        &mut self,
        links: &[LinkData<T, L>],
        tolerance: Option<f64>,
    ) -> Result<JaggedVec<HalfEdgeId>> {
        let source = |link: &LinkData<T, L>| LinkSource::of(self.curves.items(), link.ends, link.spans.clone());
        let new = links.iter().map(source).collect::<Result<_>>()?;
        self.insert_sources(new, tolerance)
    }

    /// The box that the grid must hold for curves within `extent` to be inserted.
    pub fn room_for(extent: Rect, tolerance: f64) -> Rect {
        extent.inflate((WELD_REACH + 1.0) * tolerance, (WELD_REACH + 1.0) * tolerance)
    }

    fn insert_sources(&mut self, new: Vec<LinkSource<T>>, weld: Option<f64>) -> Result<JaggedVec<HalfEdgeId>> {
        let Some(extent) = new.iter().map(LinkSource::chord_box).reduce(|a, b| a.union(b)) else {
            return Ok(JaggedVec::default());
        };
        let tolerance = weld.unwrap_or(0.0);
        self.make_room(Self::room_for(extent, tolerance), tolerance)?;
        let tolerance = tolerance.max(WELD_STEPS * self.grid.step);

        let margin = WELD_REACH * tolerance + SNAP_REACH * self.grid.step;
        let (mut near, mut spokes) = (Neighbourhood::new(margin), None);
        match &new[..] {
            [only] if only.segment.is_line() => {
                spokes = self.links_near_line(&only.segment, margin, |link| self.add_neighbour(&mut near, link));
            }
            _ => new.iter().for_each(|source| self.gather(&mut near, &source.segment)),
        }
        let (first_new, weld) = (near.sources.len(), weld.map(|_| tolerance));
        let mut pending = self.weld_and_settle(&mut near, new, weld)?;
        if spokes.is_some_and(|spokes| !spokes.are_clear_of(&pending, first_new)) {
            let line = near.sources.swap_remove(first_new);
            near = Neighbourhood::new(margin);
            self.gather(&mut near, &line.segment);
            pending = self.weld_and_settle(&mut near, vec![line], weld)?;
        }
        limits::EDGES.check(self.link_count() + pending.all.len() - near.gathered.len())?;
        Ok(self.splice(&near, &pending))
    }

    /// Adds the new sources to the links that were gathered for them, and works out what they all become.
    fn weld_and_settle(
        &self,
        near: &mut Neighbourhood<T>,
        new: Vec<LinkSource<T>>,
        weld: Option<f64>,
    ) -> Result<PendingLinks> {
        let fixed = near.sources.len();
        near.links.resize(fixed + new.len(), None);
        near.sources.extend(new);
        let segments: Vec<&Segment> = near.sources.iter().map(|source| &source.segment).collect();
        let pieces = match weld {
            Some(tolerance) => Weld { sources: &segments, fixed, tolerance, lines_too: true }.run()?,
            None => segments.iter().enumerate().map(|(index, segment)| Piece::whole(index, segment)).collect(),
        };
        self.settle(near, pieces, weld.is_some())
    }

    /// Snap-rounds the pieces, with more and more neighbours, until no link outside is disturbed.
    ///
    /// A round is repeated only if it gathered a link. Each is gathered once, so this ends.
    fn settle(&self, near: &mut Neighbourhood<T>, mut pieces: Vec<Piece>, snap: bool) -> Result<PendingLinks> {
        // The old links that have changed, and whose neighbours have therefore been gathered.
        let mut changed: FxHashSet<usize> = FxHashSet::default();
        let mut known = near.sources.len();
        for cut in pieces.iter().filter(|piece| piece.t1 < 1.0) {
            let index = cut.source as usize;
            if near.links[index].is_some() {
                self.gather_at_cut(near, index, cut.t1, changed.insert(index));
            }
        }
        loop {
            pieces.extend((known..near.sources.len()).map(|index| Piece::whole(index, &near.sources[index].segment)));
            known = near.sources.len();
            let pending = self.pending_links(&near.sources, &pieces, snap)?;
            for index in 0..known {
                if near.links[index].is_some()
                    && !near.is_unchanged(&pending, index)
                    && changed.insert(index)
                    && let Segment::Line(a, b) = near.sources[index].segment
                {
                    self.gather(near, &Segment::Line(a, b));
                }
            }
            // A curve disturbs only what is at its new chords, but these can run far from it.
            for &(source, lens) in &pending.lenses {
                if near.links[source as usize].is_none() || changed.contains(&(source as usize)) {
                    self.gather_at_lens(near, source as usize, lens);
                }
            }
            if near.sources.len() == known {
                return Ok(pending);
            }
        }
    }

    /// Adds the links near what a cut at `t` changes of an old link: all of a line, or one chord of a curve.
    fn gather_at_cut(&self, near: &mut Neighbourhood<T>, source: usize, t: f64, is_first_cut: bool) {
        let LinkSource { segment, bends, .. } = &near.sources[source];
        let bends = bends.as_deref().filter(|_| !segment.is_line()).unwrap_or_default();
        if is_first_cut || !bends.is_empty() {
            let after = bends.partition_point(|bend| bend.0 < t);
            let t0 = after.checked_sub(1).map_or(0.0, |before| bends[before].0);
            let part = segment.part(t0, bends.get(after).map_or(1.0, |bend| bend.0));
            self.gather(near, &part);
        }
    }

    /// Adds the links that come within the margin of a segment.
    fn gather(&self, near: &mut Neighbourhood<T>, segment: &Segment) {
        match segment {
            Segment::Arc(arc) => self.gather_at_arc(near, arc, segment, None),
            _ => self.links_near(segment, near.margin, |link| self.add_neighbour(near, link)),
        }
    }

    /// Adds the links that come within the margin of one chord of a source, or of its lens.
    fn gather_at_lens(&self, near: &mut Neighbourhood<T>, source: usize, lens: Capsule) {
        let chord = Segment::Line(lens.a, lens.b);
        match near.sources[source].segment {
            Segment::Arc(ref arc) => self.gather_at_arc(near, &{ **arc }, &chord, Some(lens)),
            _ => self.links_near(&chord, lens.radius + near.margin, |link| self.add_neighbour(near, link)),
        }
    }

    /// Searches `along` an arc, or along the chord of one `lens` of it.
    fn gather_at_arc(&self, near: &mut Neighbourhood<T>, arc: &CircularArc, along: &Segment, lens: Option<Capsule>) {
        let (chord, reach) = (lens.map(|lens| [lens.a, lens.b]), near.margin + lens.map_or(0.0, |lens| lens.radius));
        let margin = near.margin + arc.weld_shift();
        self.entries_near(along, reach, self.box_test(arc, chord, margin), |entry| {
            if !near.gathered.contains(&entry.link) && !self.is_clear_of_arc(entry.link, arc, chord, margin) {
                self.add_neighbour(near, entry.link);
            }
        });
    }

    fn add_neighbour(&self, near: &mut Neighbourhood<T>, link: LinkId) {
        if near.gathered.insert(link) {
            let record = &self.links[link.0];
            let (spans, bends) = (record.spans().cloned().collect(), Some(record.bends().to_vec()));
            near.sources.push(LinkSource { segment: self.segment(link.forward()), spans, bends });
            near.links.push(Some(link));
        }
    }
}

impl<T> Neighbourhood<T> {
    fn new(margin: f64) -> Self {
        Self { sources: Vec::new(), links: Vec::new(), gathered: FxHashSet::default(), margin }
    }

    /// Whether an old link keeps its chords.
    pub fn is_unchanged(&self, pending: &PendingLinks, index: usize) -> bool {
        let ([only], Some(bends)) = (&pending.chains[index], &self.sources[index].bends) else { return false };
        let now = &pending.all[only.link].bends;
        now.len() == bends.len()
            && (bends.is_empty() || (only.is_forward && now.iter().zip(bends).all(|(p, q)| p.1 == q.1)))
    }
}
