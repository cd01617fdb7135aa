//! Finding what is at or near a place. Each search costs what it finds, and a descent of the index.

use smallvec::SmallVec;

use super::index::{Entry, Extent};
use super::{Arrangement, FaceId, HalfEdgeId, LinkId, NodeId, Tag};
use crate::geometry::{Capsule, Point, Rect, Segment};
use crate::kernel::grid::{Cell, Chord};
use crate::kernel::weld::meetings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Vertex(NodeId),
    Edge(LinkId),
    Face(FaceId),
    Outside,
}

impl<T: Tag> Arrangement<T> {
    /// A box around all edges that costs nothing to find.
    pub fn hull(&self) -> Option<Rect> {
        self.index.hull().map(|area| area.scale_from_origin(self.grid.step) + self.grid.origin.to_vec2())
    }

    /// Every link that meets `area`, and some others whose boxes do.
    pub fn links_in(&self, area: Rect) -> impl Iterator<Item = LinkId> + '_ {
        self.index.within(self.grid.local_box(area)).map(|entry| entry.link)
    }

    /// Vertices and edges count within `radius`.
    pub fn locate(&self, p: Point, radius: f64) -> Location {
        if let Some((link, _)) = self.nearest_link(p, radius) {
            let vertex = self.nearest_node_that(p, radius, |node| self.is_vertex(node));
            return vertex.map_or(Location::Edge(link), Location::Vertex);
        }
        match self.face_at(p) {
            FaceId::OUTSIDE => Location::Outside,
            face => Location::Face(face),
        }
    }

    /// The face that holds the point, on the true curves.
    pub fn face_at(&self, p: Point) -> FaceId {
        let spot = Rect::from_points(p, p);
        if !self.grid.holds(spot) {
            return FaceId::OUTSIDE;
        }
        let cell = self.grid.cell(p);
        let by_chords = self.half_left_of(cell).map_or(FaceId::OUTSIDE, |half| self.face(half));
        // Each face winds round the point once or not at all. A curve that passes the point on the other
        // side from its chords hands that winding from the face on one side to the face on the other.
        let mut windings: SmallVec<[(FaceId, i32); 4]> = SmallVec::from_slice(&[(by_chords, 1)]);
        let center = self.grid.center(cell);
        for entry in self.index.within(self.grid.local_box(spot)).filter(|entry| entry.chord().is_none()) {
            let half = entry.link.forward();
            if self.source(&self.links[entry.link.0].span).is_line() {
                continue;
            }
            let [from, to] = self.ends(half);
            let snapped = |p: Point| self.grid.center(self.grid.cell(p));
            let curve = [Segment::Line(snapped(from), from), self.segment(half), Segment::Line(to, snapped(to))];
            let lens = curve.iter().map(|piece| piece.winding_number(center)).sum::<i32>()
                - self.chords(half).map(|chord| chord.winding_number(cell)).sum::<i32>();
            if lens != 0 {
                windings.extend([(self.face(half), lens), (self.face(half.twin()), -lens)]);
            }
        }
        let total = |face: FaceId| windings.iter().filter(|entry| entry.0 == face).map(|entry| entry.1).sum::<i32>();
        windings.iter().map(|entry| entry.0).find(|&face| total(face) > 0).unwrap_or(by_chords)
    }

    /// The nearest link within `radius`, which may be infinite, and the nearest point on it.
    pub fn nearest_link(&self, p: Point, radius: f64) -> Option<(LinkId, Point)> {
        self.nearest_by(p, radius, |link| {
            let segment = self.segment(link.forward());
            let (t, distance) = segment.nearest(p);
            Some((distance, (link, segment.eval(t))))
        })
    }

    /// The nearest vertex or corner within `radius`.
    pub fn nearest_node(&self, p: Point, radius: f64) -> Option<NodeId> {
        self.nearest_node_that(p, radius, |_| true)
    }

    /// The links that the line from `a` to `b` meets, each with the line's parameter there, in order.
    pub fn links_crossing(&self, a: Point, b: Point) -> Vec<(LinkId, f64)> {
        let (line, mut found) = (Segment::Line(a, b), Vec::new());
        self.links_near(&line, self.grid.step, |link| {
            let places = meetings(&line, &self.segment(link.forward()), self.grid.step);
            found.extend(places.into_iter().map(|(t, _)| (link, t)));
        });
        found.sort_by(|p, q| p.1.total_cmp(&q.1));
        found
    }

    /// Visits every link that comes within `margin` of a segment or its chords, and some others.
    /// A link may be visited more than once.
    pub fn links_near(&self, segment: &Segment, margin: f64, mut found: impl FnMut(LinkId)) {
        self.entries_near(segment, margin, |_| true, |entry| found(entry.link));
    }

    /// The same, but only within the boxes, in steps of the grid, that pass `may_hold`.
    pub(super) fn entries_near(
        &self,
        segment: &Segment,
        margin: f64,
        may_hold: impl Fn(Rect) -> bool,
        mut found: impl FnMut(&Entry),
    ) {
        let margin = margin + segment.weld_shift();
        segment.gentle_stretches(0.0, 1.0, margin, &mut |stretch| {
            let Capsule { a, b, radius } = stretch.capsule.grown(margin);
            let local = Capsule { a: self.grid.local(a), b: self.grid.local(b), radius: radius / self.grid.step };
            self.index.near(local, &may_hold, &mut found);
        });
    }

    /// The first half that a ray going left from just above a cell's centre meets, on the ray's side.
    pub(super) fn half_left_of(&self, cell: Cell) -> Option<HalfEdgeId> {
        let p = cell.point();
        let least = |Extent { area, capsule }: Extent| {
            let (mut left, mut right) = (area.x0, area.x1);
            if let Some(Capsule { a, b, radius }) = capsule.filter(|capsule| capsule.a.y != capsule.b.y) {
                let (x, width) =
                    (a.lerp(b, (p.y - a.y) / (b.y - a.y)).x, radius * (b - a).length() / (b.y - a.y).abs());
                (left, right) = (left.max(x - width), right.min(x + width));
            }
            if area.y0 <= p.y && p.y <= area.y1 && left <= p.x { p.x - right } else { f64::INFINITY }
        };
        let mut best: Option<(Chord, HalfEdgeId)> = None;
        self.index.nearest(f64::MAX, &least, &mut |entry| {
            let half = entry.link.forward();
            let mut meet = |chord: Chord| {
                if chord.winding_number(cell) != 0 && best.is_none_or(|(nearest, _)| chord.is_right_of(nearest)) {
                    best = Some((chord, if chord.a.y > chord.b.y { half } else { half.twin() }));
                }
            };
            match entry.chord() {
                Some(chord) => meet(chord),
                None => self.chords(half).for_each(meet),
            }
            best.map_or(f64::MAX, |(chord, _)| {
                let (a, b) = (chord.a.point(), chord.b.point());
                p.x - a.lerp(b, (p.y - a.y) / (b.y - a.y)).x + 1.0
            })
        });
        best.map(|(_, half)| half)
    }

    fn nearest_node_that(&self, p: Point, radius: f64, counts: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        self.nearest_by(p, radius, |link| {
            let ends = link.halves().map(|half| self.origin(half));
            let ends = ends.into_iter().map(|node| ((self.position(node) - p).length(), node));
            ends.filter(|&(distance, node)| distance <= radius && counts(node)).min_by(|a, b| a.0.total_cmp(&b.0))
        })
    }

    /// The nearest of what `measure` finds on the links. The first link wins a tie.
    fn nearest_by<R>(&self, p: Point, radius: f64, measure: impl Fn(LinkId) -> Option<(f64, R)>) -> Option<R> {
        let local = self.grid.local(p);
        let least = |Extent { area, capsule }: Extent| {
            let (dx, dy) = ((area.x0 - local.x).max(local.x - area.x1), (area.y0 - local.y).max(local.y - area.y1));
            let to_box = (dx.max(0.0).powi(2) + dy.max(0.0).powi(2)).sqrt();
            capsule.map_or(to_box, |capsule| capsule.distance_to(local).max(to_box)) * self.grid.step
        };
        let (mut best, mut nearest) = ((radius, LinkId::NONE), None);
        self.index.nearest(radius, &least, &mut |entry| {
            let (link, reach) = (entry.link, best.0 / self.grid.step * (1.0 + 1e-9));
            if entry.capsule().is_none_or(|line| line.grown(reach).contains(local))
                && let Some((distance, item)) = measure(link).filter(|found| (found.0, link) < best)
            {
                (best, nearest) = ((distance, link), Some(item));
            }
            best.0
        });
        nearest
    }
}
