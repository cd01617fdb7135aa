//! A face's outer boundary in terms of curves, which outlives the face, its links and a move.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::Moves;
use crate::document::map::{DormantPaint, PlanarMap, Role, Span};
use crate::geometry::{Point, Segment, Vec2};
use crate::kernel::{CurveId, FaceId, HalfEdgeId};
use crate::picture::Paint;

/// One side of a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Side {
    pub curve: CurveId,
    left: bool,
}

/// One side of a part of a curve's segment, with `t0 < t1`.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub side: Side,
    segment: u32,
    pub t0: f64,
    pub t1: f64,
}

impl Stretch {
    /// The left of a half: several stretches where curves overlap. A move's own bridges do not
    /// count, so that a face is the same with and without them.
    pub fn along(map: &PlanarMap, half: HalfEdgeId) -> impl Iterator<Item = Self> + '_ {
        let spans = map.spans(half.link()).filter(|span| map.notes(span.curve).role != Role::MoveBridge);
        spans.map(move |&Span { curve, segment, t0, t1, .. }| Self {
            side: Side { curve, left: (t0 < t1) == half.is_forward() },
            segment,
            t0: t0.min(t1),
            t1: t0.max(t1),
        })
    }

    /// The halves that now lie along the stretch.
    pub fn halves(self, map: &PlanarMap, tolerance: f64) -> impl Iterator<Item = HalfEdgeId> + '_ {
        let segment = &map.curve(self.side.curve).segments[self.segment as usize];
        // A neighbour's end may have been welded a little way into the stretch.
        let slack = (2.0 * tolerance / segment.derivative(self.t0.midpoint(self.t1)).length()).min(self.width() / 4.0);
        let overlaps = move |other: Self| {
            (other.side, other.segment) == (self.side, self.segment)
                && other.t1.min(self.t1) - other.t0.max(self.t0) > slack.min(other.width() / 2.0)
        };
        let halves =
            map.curve_links_near(self.side.curve, &[self.part(map)]).into_iter().flat_map(|link| link.halves());
        halves.filter(move |&half| Self::along(map, half).any(overlaps))
    }

    pub fn part(&self, map: &PlanarMap) -> Segment {
        map.curve(self.side.curve).segments[self.segment as usize].part(self.t0, self.t1)
    }

    pub fn with_paint(&self, paint: Paint) -> DormantPaint {
        DormantPaint { is_left: self.side.left, segment: self.segment, t0: self.t0, t1: self.t1, paint }
    }

    fn width(self) -> f64 {
        self.t1 - self.t0
    }

    fn carried(self, moves: &Moves) -> SmallVec<[Self; 1]> {
        let Some(reshaping) = moves.get(&self.side.curve) else { return [self].into() };
        let side = Side { left: self.side.left != reshaping.is_mirrored(), ..self.side };
        reshaping
            .pieces(self.segment, self.t0, self.t1)
            .map(|(segment, t0, t1)| Self { side, segment, t0, t1 })
            .collect()
    }
}

/// The halves of a face's outer boundary, without what dangles from it.
fn boundary_halves(map: &PlanarMap, face: FaceId) -> Vec<HalfEdgeId> {
    let mut halves = map.boundary(face);
    halves.retain(|half| map.face(half.twin()) != face);
    halves
}

/// For each of a face's [`boundary_halves`], the stretches along it.
#[derive(Debug)]
pub struct Boundary(Vec<SmallVec<[Stretch; 1]>>);

impl Boundary {
    pub fn of(map: &PlanarMap, face: FaceId) -> Self {
        let links = boundary_halves(map, face).into_iter().map(|half| Stretch::along(map, half).collect());
        Self(links.filter(|link: &SmallVec<_>| !link.is_empty()).collect())
    }

    /// The same stretches on the curves' new paths.
    pub fn carried(self, moves: &Moves) -> Self {
        let halves = self.0.into_iter().map(|half| half.iter().flat_map(|stretch| stretch.carried(moves)).collect());
        Self(halves.filter(|half: &SmallVec<_>| !half.is_empty()).collect())
    }

    pub fn stretches(&self) -> impl Iterator<Item = Stretch> + '_ {
        self.0.iter().flatten().copied()
    }

    /// The stretches along each link, one at least.
    pub fn links(&self) -> &[SmallVec<[Stretch; 1]>] {
        &self.0
    }

    /// Whether the middle of the other's widest stretch lies on this boundary too.
    pub fn shares_a_part_with(&self, other: &Self) -> bool {
        let Some(widest) = other.stretches().max_by(|p, q| p.width().total_cmp(&q.width())) else { return false };
        let middle = widest.t0.midpoint(widest.t1);
        self.stretches()
            .any(|own| (own.side, own.segment) == (widest.side, widest.segment) && (own.t0..=own.t1).contains(&middle))
    }

    pub fn moves_with(&self, moves: &Moves) -> bool {
        self.stretches().any(|stretch| moves.contains_key(&stretch.side.curve))
    }

    pub fn moves_wholly_with(&self, moves: &Moves) -> bool {
        self.0.iter().all(|half| half.iter().any(|stretch| moves.contains_key(&stretch.side.curve)))
    }

    pub fn sides(&self) -> BTreeSet<Side> {
        self.stretches().map(|stretch| stretch.side).collect()
    }

    /// Whether these sides alone would make the whole boundary.
    pub fn is_made_of(&self, sides: &BTreeSet<Side>) -> bool {
        self.0.iter().all(|half| half.iter().any(|stretch| sides.contains(&stretch.side)))
    }

    /// The middle of what the boundary has of each side, on the curves as they now lie.
    pub fn places(&self, map: &PlanarMap) -> BTreeMap<Side, Point> {
        let mut sums: BTreeMap<Side, (Vec2, f64)> = BTreeMap::new();
        for stretch in self.stretches() {
            let segment = &map.curve(stretch.side.curve).segments[stretch.segment as usize];
            let (sum, length) = sums.entry(stretch.side).or_default();
            for t in [1.0, 3.0, 5.0].map(|sixths| stretch.t0 + stretch.width() * sixths / 6.0) {
                let weight = (segment.derivative(t).length() * stretch.width()).max(f64::MIN_POSITIVE);
                *sum += segment.eval(t).to_vec2() * weight;
                *length += weight;
            }
        }
        sums.into_iter().map(|(side, (sum, length))| (side, (sum / length).to_point())).collect()
    }
}
