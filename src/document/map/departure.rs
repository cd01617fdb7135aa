//! The way back from a move.
//!
//! A move can lose what no rule could bring back: faces vanish, trimmed ends lose their crossings,
//! and a weld closes a sliver. So each move leaves a *departure*, which lists the links that it took
//! away and those that it made. A later move that puts the same curves back where they were
//! exchanges the two again. That is how a move and its reverse restore every colour, in any drawing.
//!
//! Invariant: since a departure was made, nothing within its box has changed but by later departures.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::journal::Checkpoint;
use super::{CurveNotes, LinkData, Memory, PlanarMap, Recording, Span};
use crate::base::Result;
use crate::geometry::{Path, Point, Rect, Segment, boxes_meet};
use crate::kernel::{CurveId, FaceEvent, FaceId, HalfEdgeId, LinkId};
use crate::picture::Paint;

/// The latest departure is always kept. Older ones are kept up to these numbers, since all are saved.
const MOST_DEPARTURES: usize = 16;
const MOST_LINKS: usize = 20_000;
/// Two paths are the same if they differ by no more than the rounding of a move and its reverse:
/// this share of their coordinates, and of a millimetre.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Departure {
    /// The curves that the command named, in order.
    pub moved: Vec<CurveId>,
    /// The paths that they had, and those of the bridges that followed them.
    pub paths: Vec<(CurveId, Path)>,
    pub notes: Vec<(CurveId, CurveNotes)>,
    /// The paint beside these two is not used.
    pub removed: Vec<LinkData>,
    pub added: Vec<LinkData>,
    /// For each face that changed, smallest first, its longest link with its paint on the left.
    pub faces: Vec<LinkData>,
    /// Around all those links.
    pub bounds: Rect,
}

impl PlanarMap {
    /// Leaves a departure for all that was recorded since a checkpoint. `earlier` is the memory from then.
    pub fn depart(&mut self, moved: Vec<CurveId>, start: Checkpoint, recording: &Recording, earlier: Memory) {
        let events = &recording.report.links;
        let Some(bounds) = events.iter().map(|event| event.bounds).reduce(|a, b| a.union(b)) else { return };
        let touched: BTreeSet<LinkId> = events.iter().map(|event| event.link).collect();
        let held = |map: &Self| touched.iter().copied().filter(|&link| map.holds_link(link)).collect::<Vec<_>>();
        let bare = |map: &Self, link: LinkId| map.link_data(link, |_| Paint::None);
        let curves: BTreeSet<CurveId> = events.iter().flat_map(|event| &event.spans).map(|span| span.curve).collect();
        // Curves that touch nothing else, before or after, lose nothing.
        let is_alone = curves.iter().all(|curve| moved.binary_search(curve).is_ok()) && recording.noted.is_empty();
        if is_alone && touched.len() > MOST_LINKS {
            return;
        }
        let added = held(self).into_iter().map(|link| bare(self, link)).collect();
        let followers: Vec<CurveId> = curves.into_iter().filter(|&curve| self.is_bridge(curve)).collect();
        let departure = self.looking_back(start, |map| {
            let removed = held(map);
            let mut faces: BTreeSet<FaceId> = removed.iter().flat_map(|&link| map.faces_at(link)).collect();
            faces.extend(recording.report.faces.iter().flat_map(FaceEvent::old_faces));
            let mut faces: Vec<FaceId> = faces.into_iter().filter(|&face| map.holds_face(face)).collect();
            faces.sort_by(|&p, &q| map.area(p).total_cmp(&map.area(q)));
            let anchor = |face: FaceId| {
                let size = |half: &HalfEdgeId| map.link_box(half.link()).size().max_side();
                let half = map.boundary(face).into_iter().max_by(|p, q| size(p).total_cmp(&size(q)))?;
                let mut link = bare(map, half.link());
                if !half.is_forward() {
                    link.reverse();
                }
                link.sides[0] = map.paint(face).clone();
                Some(link)
            };
            let is_old = |curve: &&CurveId| curve.index() < map.curve_limit();
            let reshaped: BTreeSet<CurveId> = moved.iter().chain(followers.iter().filter(is_old)).copied().collect();
            Departure {
                paths: reshaped.into_iter().map(|curve| (curve, map.curve(curve).clone())).collect(),
                notes: recording.noted.iter().filter(is_old).map(|&curve| (curve, map.notes(curve).clone())).collect(),
                removed: removed.into_iter().map(|link| bare(map, link)).collect(),
                faces: faces.into_iter().filter_map(anchor).collect(),
                moved,
                added,
                bounds,
            }
        });
        let (mut departures, mut links) = (vec![Arc::new(departure)], 0);
        for older in earlier.departures.into_iter().rev().take(MOST_DEPARTURES - 1) {
            links += older.removed.len() + older.added.len();
            if links > MOST_LINKS {
                break;
            }
            departures.push(older);
        }
        departures.reverse();
        self.set_memory(Memory { departures, ..earlier });
    }

    /// If moves took these curves away from just these paths, takes those moves back. Says whether it did.
    pub fn retrace(&mut self, targets: &[(CurveId, &Path)]) -> Result<bool> {
        let mut memory = self.memory().clone();
        let Some(way) = way_back(&memory.departures, targets) else { return Ok(false) };
        let start = self.checkpoint();
        let (retraced, _) = self.record(|map| {
            for index in way {
                if !map.take_back(&memory.departures.remove(index))? {
                    return Ok(false);
                }
            }
            Ok(true)
        });
        if retraced == Ok(true) {
            self.set_memory(memory);
        } else {
            self.roll_back(start);
        }
        retraced
    }

    /// Stops half way, with `false`, if the map is not as the departure left it.
    fn take_back(&mut self, departure: &Departure) -> Result<bool> {
        let added: Option<Vec<LinkId>> = departure.added.iter().map(|link| Some(self.find(link)?.link())).collect();
        let Some(added) = added else { return Ok(false) };
        self.change(|arrangement| arrangement.remove_links(&added));
        for (curve, path) in &departure.paths {
            if path != self.curve(*curve) {
                if !self.curve_links(*curve).is_empty() {
                    return Ok(false);
                }
                self.set_curve(*curve, path.clone());
            }
        }
        for (curve, notes) in &departure.notes {
            self.set_notes(*curve, notes.clone());
        }
        let exists = |map: &Self, span: &Span| (span.segment as usize) < map.curve(span.curve).segments.len();
        if !departure.removed.iter().flat_map(|link| &link.spans).all(|span| exists(self, span)) {
            return Ok(false);
        }
        self.insert_links(&departure.removed, None)?;
        // If a sliver has not come back, its link now bounds a larger face, which is painted later.
        for link in departure.faces.iter().filter(|link| exists(self, &link.spans[0])).collect::<Vec<_>>() {
            if let Some(half) = self.half_along(&link.spans[0]) {
                self.set_paint(self.face(half), link.sides[0].clone());
            }
        }
        Ok(true)
    }

    /// The half-edge that runs along the middle of a span, the same way.
    fn half_along(&self, span: &Span) -> Option<HalfEdgeId> {
        let middle = span.t0.midpoint(span.t1);
        let near = self.curve_links_near(span.curve, &[self.source(span).part(span.t0, span.t1)]);
        let holds = |own: &Span| {
            (own.curve, own.segment) == (span.curve, span.segment) && (own.t0 - middle) * (own.t1 - middle) <= 0.0
        };
        self.spans_in_order(near, holds).first().map(|(_, half)| half.directed(span.is_forward()))
    }

    /// The half-edge that has just these ends and spans.
    fn find(&self, data: &LinkData) -> Option<HalfEdgeId> {
        let is_it = |half: &HalfEdgeId| {
            let spans = || self.spans(half.link()).map(|span| span.directed(half.is_forward()));
            self.ends(*half) == data.ends
                && spans().count() == data.spans.len()
                && spans().all(|span| data.spans.contains(&span))
        };
        self.links_in(Rect::from_points(data.ends[0], data.ends[0])).flat_map(LinkId::halves).find(is_it)
    }
}

/// The departures to take back, newest first, to bring some curves to their targets.
fn way_back(departures: &[Arc<Departure>], targets: &[(CurveId, &Path)]) -> Option<Vec<usize>> {
    let (mut way, mut in_the_way) = (Vec::new(), Vec::new());
    for (index, departure) in departures.iter().enumerate().rev() {
        if !departure.moved.iter().eq(targets.iter().map(|(curve, _)| curve)) {
            in_the_way.push(departure.bounds);
            continue;
        }
        if in_the_way.iter().any(|&area| boxes_meet(area, departure.bounds)) {
            return None;
        }
        way.push(index);
        let was_at = |&(curve, target): &(CurveId, &Path)| {
            let place = departure.paths.binary_search_by_key(&curve, |(curve, _)| *curve);
            place.is_ok_and(|place| is_same_path(&departure.paths[place].1, target))
        };
        if targets.iter().all(was_at) {
            return Some(way);
        }
    }
    None
}

fn is_same_path(one: &Path, other: &Path) -> bool {
    let is_near = |p: Point, q: Point| p.distance(q) <= ROUNDING * (1.0 + p.to_vec2().length());
    // Eight points fix a Bézier of the highest degree that there is.
    let is_same =
        |(p, q): (&Segment, &Segment)| (0..8).map(|i| f64::from(i) / 7.0).all(|t| is_near(p.eval(t), q.eval(t)));
    (one.closed, one.segments.len()) == (other.closed, other.segments.len())
        && one.segments.iter().zip(&other.segments).all(is_same)
}
