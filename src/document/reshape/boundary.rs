//! A face's outer boundary in terms of curves, which outlives the face, its links and a move.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::Moves;
use crate::document::{PlanarMap, Span};
use crate::geometry::{Point, Vec2};
use crate::kernel::{CurveId, FaceId, HalfEdgeId};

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
    t0: f64,
    t1: f64,
}

impl Stretch {
    /// The left of a half: several stretches where curves overlap.
    pub fn along(map: &PlanarMap, half: HalfEdgeId) -> impl Iterator<Item = Self> + '_ {
        map.spans(half.link()).map(move |&Span { curve, segment, t0, t1, .. }| Self {
            side: Side { curve, left: (t0 < t1) == half.is_forward() },
            segment,
            t0: t0.min(t1),
            t1: t0.max(t1),
        })
    }

    /// The halves that now lie along the stretch.
    pub fn halves(self, map: &PlanarMap, tolerance: f64) -> impl Iterator<Item = HalfEdgeId> + '_ {
        let segment = &map.curve(self.side.curve).segments[self.segment as usize];
        let bounds = segment.part(self.t0, self.t1).bounds().inflate(2.0 * tolerance, 2.0 * tolerance);
        // A neighbour's end may have been welded a little way into the stretch.
        let slack = (2.0 * tolerance / segment.derivative(self.t0.midpoint(self.t1)).length()).min(self.width() / 4.0);
        let overlaps = move |other: Self| {
            (other.side, other.segment) == (self.side, self.segment)
                && other.t1.min(self.t1) - other.t0.max(self.t0) > slack.min(other.width() / 2.0)
        };
        let halves = map.links_in(bounds).flat_map(|link| link.halves());
        halves.filter(move |&half| Self::along(map, half).any(overlaps))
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
pub fn boundary_halves(map: &PlanarMap, face: FaceId) -> Vec<HalfEdgeId> {
    let mut halves = map.boundary(face);
    halves.retain(|half| map.face(half.twin()) != face);
    halves
}

/// For each of a face's [`boundary_halves`], the stretches along it.
#[derive(Debug)]
pub struct Boundary(Vec<SmallVec<[Stretch; 1]>>);

impl Boundary {
    pub fn of(map: &PlanarMap, face: FaceId) -> Self {
        Self(boundary_halves(map, face).into_iter().map(|half| Stretch::along(map, half).collect()).collect())
    }

    /// The same stretches on the curves' new paths.
    pub fn carried(self, moves: &Moves) -> Self {
        let halves = self.0.into_iter().map(|half| half.iter().flat_map(|stretch| stretch.carried(moves)).collect());
        Self(halves.filter(|half: &SmallVec<_>| !half.is_empty()).collect())
    }

    pub fn stretches(&self) -> impl Iterator<Item = Stretch> + '_ {
        self.0.iter().flatten().copied()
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
