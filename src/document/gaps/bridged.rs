//! One face of a map as it would be with some bridges across it.

use std::f64::consts::TAU;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bridge, FillPreview};
use crate::document::PlanarMap;
use crate::geometry::{Path, Point, Rect, Segment, Vec2};
use crate::kernel::HalfEdgeId;
use crate::region::winding_number;

/// A place on the face's boundary. A node is the start of the half that leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub half: HalfEdgeId,
    pub t: f64,
    pub point: Point,
}

/// One stretch of a walk round a face. A bridge has two ends, `2 * bridge` and `2 * bridge + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum WalkStep {
    /// From the start of a half.
    Along(HalfEdgeId),
    /// Over a bridge from this end, and then along the half on which it lands.
    Over(usize),
}

/// A closed walk, with the face on its left.
struct Walk {
    steps: Vec<WalkStep>,
    path: Path,
}

/// A bounded face.
pub struct Enclosure {
    pub preview: FillPreview,
    /// The bridges that keep it, and the faces that other bridges part from it, from the outside.
    pub leaks: Vec<Bridge>,
}

pub struct Bridged<'a> {
    map: &'a PlanarMap,
    ends: Vec<Place>,
    /// The ends on each half, in the order in which a walk along it meets them.
    ends_on: FxHashMap<HalfEdgeId, Vec<usize>>,
}

/// The angle counter-clockwise from one direction to another.
pub fn turn(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to)).rem_euclid(TAU)
}

impl<'a> Bridged<'a> {
    pub fn new(map: &'a PlanarMap) -> Self {
        Self { map, ends: Vec::new(), ends_on: FxHashMap::default() }
    }

    /// Adds a bridge that crosses no edge and no other bridge.
    pub fn push(&mut self, from: Place, to: Place) {
        self.ends.extend([from, to]);
        let order = |end: usize| {
            let (here, there) = (self.ends[end], self.ends[end ^ 1]);
            (here.t, -turn(self.map.segment(here.half).tangent(here.t), there.point - here.point))
        };
        for end in self.ends.len() - 2..self.ends.len() {
            let on_half = self.ends_on.entry(self.ends[end].half).or_default();
            on_half.insert(on_half.partition_point(|&other| order(other) < order(end)), end);
        }
    }

    /// Takes the newest bridge away again.
    pub fn pop(&mut self) {
        let kept = self.ends.len() - 2;
        for place in self.ends.drain(kept..) {
            self.ends_on.entry(place.half).or_default().retain(|&end| end < kept);
        }
    }

    /// Whether the newest bridge cuts off a piece of the face whose perimeter is under `limit`.
    pub fn cuts_off_pocket(&self, limit: f64) -> bool {
        (self.ends.len() - 2..self.ends.len()).any(|end| {
            self.walk_from(WalkStep::Over(end), limit)
                .is_some_and(|walk| !walk.steps.contains(&WalkStep::Over(end ^ 1)))
        })
    }

    /// The bounded face that holds a point, if one of `halves` or a bridge is on its outer ring.
    pub fn face_at(&self, at: Point, halves: &[HalfEdgeId], tolerance: f64) -> Option<Enclosure> {
        let (mut outer, mut holes) = (Vec::new(), Vec::new());
        for walk in self.walks(halves) {
            match (walk.path.area(), walk.path.bounds()) {
                (area, Some(bounds)) if area > tolerance * tolerance => outer.push((area, bounds, walk)),
                _ => holes.push(walk),
            }
        }
        outer.sort_by(|a, b| a.0.total_cmp(&b.0));
        let holds =
            |(_, bounds, walk): &(f64, Rect, Walk), p| bounds.contains(p) && winding_number([&walk.path], p) != 0;
        let owner = |p: Point| outer.iter().position(|candidate| holds(candidate, p));
        let face = owner(at)?;
        holes.retain(|hole| {
            let beside = |first: &Segment| first.eval(0.5) + first.tangent(0.5).turn_90() * (tolerance / 8.0);
            hole.path.segments.first().map(beside).and_then(owner) == Some(face)
        });
        let leaks = self.leaks(&outer.iter().map(|(.., walk)| walk).collect::<Vec<_>>(), face);
        holes.insert(0, outer.swap_remove(face).2);

        // A bridge with the face on both sides closes nothing.
        let steps: FxHashSet<WalkStep> = holes.iter().flat_map(|walk| walk.steps.iter().copied()).collect();
        let bridges = (0..self.ends.len())
            .step_by(2)
            .filter(|&end| steps.contains(&WalkStep::Over(end)) != steps.contains(&WalkStep::Over(end + 1)))
            .map(|end| self.bridge(end))
            .collect();
        let outline = holes.into_iter().map(|walk| walk.path).collect();
        Some(Enclosure { preview: FillPreview { bridges, outline }, leaks })
    }

    fn bridge(&self, end: usize) -> Bridge {
        Bridge::new(self.ends[end].point, self.ends[end ^ 1].point)
    }

    /// Floods the bounded walks from one of them across bridges, and returns those that lead to none.
    fn leaks(&self, bounded: &[&Walk], start: usize) -> Vec<Bridge> {
        let ends_of = |walk: usize| {
            bounded[walk].steps.iter().filter_map(|&step| if let WalkStep::Over(end) = step { Some(end) } else { None })
        };
        let walks: FxHashMap<usize, usize> =
            (0..bounded.len()).flat_map(|walk| ends_of(walk).map(move |end| (end, walk))).collect();
        let (mut waiting, mut reached, mut leaks) = (vec![start], FxHashSet::from_iter([start]), Vec::new());
        while let Some(walk) = waiting.pop() {
            for end in ends_of(walk) {
                match walks.get(&(end ^ 1)) {
                    Some(&beyond) => waiting.extend(reached.insert(beyond).then_some(beyond)),
                    None => leaks.push(self.bridge(end)),
                }
            }
        }
        leaks
    }

    fn walks(&self, halves: &[HalfEdgeId]) -> Vec<Walk> {
        let (mut walks, mut walked) = (Vec::new(), FxHashSet::default());
        for start in (0..self.ends.len()).map(WalkStep::Over).chain(halves.iter().map(|&half| WalkStep::Along(half))) {
            if !walked.contains(&start)
                && let Some(walk) = self.walk_from(start, f64::INFINITY)
            {
                walked.extend(walk.steps.iter().copied());
                walks.push(walk);
            }
        }
        walks
    }

    /// The walk that begins with `start`, unless it is longer than `limit`.
    fn walk_from(&self, start: WalkStep, limit: f64) -> Option<Walk> {
        let mut walk = Walk { steps: Vec::new(), path: Path { segments: Vec::new(), closed: true } };
        let (mut step, mut length) = (start, 0.0);
        loop {
            let known = walk.path.segments.len();
            walk.steps.push(step);
            step = self.walk(step, &mut walk.path.segments);
            if limit.is_finite() {
                length += walk.path.segments[known..].iter().map(Segment::length).sum::<f64>();
            }
            if length > limit {
                return None;
            } else if step == start {
                return Some(walk);
            }
        }
    }

    /// Adds the segments of one step, and returns the next.
    fn walk(&self, step: WalkStep, segments: &mut Vec<Segment>) -> WalkStep {
        let ends_on = |half| self.ends_on.get(&half).map_or(&[][..], Vec::as_slice).iter().copied();
        let (half, t0, next_end) = match step {
            WalkStep::Along(half) => (half, 0.0, ends_on(half).next()),
            WalkStep::Over(end) => {
                let landing = self.ends[end ^ 1];
                segments.push(Segment::Line(self.ends[end].point, landing.point));
                (landing.half, landing.t, ends_on(landing.half).skip_while(|&other| other != end ^ 1).nth(1))
            }
        };
        let t1 = next_end.map_or(1.0, |end| self.ends[end].t);
        if t0 < t1 {
            segments.push(self.map.segment(half).part(t0, t1));
        }
        next_end.map_or_else(|| WalkStep::Along(self.map.next(half)), WalkStep::Over)
    }
}
