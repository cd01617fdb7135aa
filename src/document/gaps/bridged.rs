//! One face of a map as it would be with some bridges across it.

use std::f64::consts::TAU;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bridge, FillPreview};
use crate::geometry::{Path, Point, Rect, Segment, Vec2};
use crate::map::{HalfId, PlanarMap};
use crate::region::wrap_number;

/// A place on the face's boundary. A node is the start of the half that leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub half: HalfId,
    pub t: f64,
    pub point: Point,
}

/// One stretch of a walk round a face. A bridge has two ends, `2 * bridge` and `2 * bridge + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Step {
    /// From the start of a half.
    Along(HalfId),
    /// Over a bridge from this end, and then along the half on which it lands.
    Over(usize),
}

/// A closed walk, with the face on its left.
struct Lap {
    steps: Vec<Step>,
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
    ends_on: FxHashMap<HalfId, Vec<usize>>,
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
        (self.ends.len() - 2..self.ends.len())
            .any(|end| self.lap(Step::Over(end), limit).is_some_and(|lap| !lap.steps.contains(&Step::Over(end ^ 1))))
    }

    /// The bounded face that holds a point, if one of `halves` or a bridge is on its outer ring.
    pub fn face_at(&self, at: Point, halves: &[HalfId], tolerance: f64) -> Option<Enclosure> {
        let (mut outer, mut rims) = (Vec::new(), Vec::new());
        for lap in self.laps(halves) {
            match (lap.path.area(), lap.path.bounds()) {
                (area, Some(bounds)) if area > tolerance * tolerance => outer.push((area, bounds, lap)),
                _ => rims.push(lap),
            }
        }
        outer.sort_by(|a, b| a.0.total_cmp(&b.0));
        let holds = |(_, bounds, lap): &(f64, Rect, Lap), p| bounds.contains(p) && wrap_number([&lap.path], p) != 0;
        let owner = |p: Point| outer.iter().position(|candidate| holds(candidate, p));
        let face = owner(at)?;
        rims.retain(|rim| {
            let beside = |first: &Segment| first.eval(0.5) + first.tangent(0.5).turn_90() * (tolerance / 8.0);
            rim.path.segments.first().map(beside).and_then(owner) == Some(face)
        });
        let leaks = self.leaks(&outer.iter().map(|(.., lap)| lap).collect::<Vec<_>>(), face);
        rims.insert(0, outer.swap_remove(face).2);

        // A bridge with the face on both sides closes nothing.
        let steps: FxHashSet<Step> = rims.iter().flat_map(|lap| lap.steps.iter().copied()).collect();
        let bridges = (0..self.ends.len())
            .step_by(2)
            .filter(|&end| steps.contains(&Step::Over(end)) != steps.contains(&Step::Over(end + 1)))
            .map(|end| self.bridge(end))
            .collect();
        let outline = rims.into_iter().map(|lap| lap.path).collect();
        Some(Enclosure { preview: FillPreview { bridges, outline }, leaks })
    }

    fn bridge(&self, end: usize) -> Bridge {
        Bridge::new(self.ends[end].point, self.ends[end ^ 1].point)
    }

    /// Floods the bounded laps from one of them across bridges, and returns those that lead to none.
    fn leaks(&self, bounded: &[&Lap], start: usize) -> Vec<Bridge> {
        let ends_of = |lap: usize| {
            bounded[lap].steps.iter().filter_map(|&step| if let Step::Over(end) = step { Some(end) } else { None })
        };
        let laps: FxHashMap<usize, usize> =
            (0..bounded.len()).flat_map(|lap| ends_of(lap).map(move |end| (end, lap))).collect();
        let (mut waiting, mut reached, mut leaks) = (vec![start], FxHashSet::from_iter([start]), Vec::new());
        while let Some(lap) = waiting.pop() {
            for end in ends_of(lap) {
                match laps.get(&(end ^ 1)) {
                    Some(&beyond) => waiting.extend(reached.insert(beyond).then_some(beyond)),
                    None => leaks.push(self.bridge(end)),
                }
            }
        }
        leaks
    }

    fn laps(&self, halves: &[HalfId]) -> Vec<Lap> {
        let (mut laps, mut walked) = (Vec::new(), FxHashSet::default());
        for start in (0..self.ends.len()).map(Step::Over).chain(halves.iter().map(|&half| Step::Along(half))) {
            if !walked.contains(&start)
                && let Some(lap) = self.lap(start, f64::INFINITY)
            {
                walked.extend(lap.steps.iter().copied());
                laps.push(lap);
            }
        }
        laps
    }

    /// The lap that begins with `start`, unless it is longer than `limit`.
    fn lap(&self, start: Step, limit: f64) -> Option<Lap> {
        let mut lap = Lap { steps: Vec::new(), path: Path { segments: Vec::new(), closed: true } };
        let (mut step, mut length) = (start, 0.0);
        loop {
            let known = lap.path.segments.len();
            lap.steps.push(step);
            step = self.walk(step, &mut lap.path.segments);
            if limit.is_finite() {
                length += lap.path.segments[known..].iter().map(Segment::length).sum::<f64>();
            }
            if length > limit {
                return None;
            } else if step == start {
                return Some(lap);
            }
        }
    }

    /// Adds the segments of one step, and returns the next.
    fn walk(&self, step: Step, segments: &mut Vec<Segment>) -> Step {
        let ends_on = |half| self.ends_on.get(&half).map_or(&[][..], Vec::as_slice).iter().copied();
        let (half, t0, next_end) = match step {
            Step::Along(half) => (half, 0.0, ends_on(half).next()),
            Step::Over(end) => {
                let landing = self.ends[end ^ 1];
                segments.push(Segment::Line(self.ends[end].point, landing.point));
                (landing.half, landing.t, ends_on(landing.half).skip_while(|&other| other != end ^ 1).nth(1))
            }
        };
        let t1 = next_end.map_or(1.0, |end| self.ends[end].t);
        if t0 < t1 {
            segments.push(self.map.segment(half).part(t0, t1));
        }
        next_end.map_or_else(|| Step::Along(self.map.next(half)), Step::Over)
    }
}
