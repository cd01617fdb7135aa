//! What a text stands on: a straight line or a curve.

use std::ops::Range;

use crate::geometry::{Affine, Path, Point, Vec2, unit};

/// How far the polyline that carries the letters may stray from the curve, in ems.
const TRACK_TOLERANCE: f64 = 1e-4;
/// The least stretch of the curve that sets a letter's slope, in ems. Marks and carets have no width.
const LEAST_FOOTING: f64 = 0.1;

#[derive(Clone, Debug, PartialEq)]
pub enum Baseline {
    /// To the drawing from the text's own space, whose origin is the anchor on the first baseline.
    Straight(Affine),
    Curved(Along),
}

/// A place on a curve, and the side of it on which letters stand.
#[derive(Clone, Debug, PartialEq)]
pub struct Along {
    /// It has one segment at least.
    pub path: Path,
    /// Where the anchor is, as a share of the path's length.
    pub share: f64,
    /// Whether the text reads against the direction of the path.
    pub is_reversed: bool,
    /// How far the first baseline is above the curve, in ems.
    pub lift: f64,
}

impl Along {
    /// Anchored at the point of `path` nearest to `p`, and reading from left to right there.
    pub fn upright_at(path: Path, p: Point) -> Self {
        let mut along = Self { share: path.share_nearest(p), path, is_reversed: false, lift: 0.0 };
        let (anchor, heading) = along.anchor();
        // Where the curve is vertical, the letters stand on the outside of a ring, or towards `p`.
        let away = if along.path.closed { -along.path.area() } else { heading.cross(p - anchor) };
        along.is_reversed = if heading.x.abs() > 1e-6 { heading.x < 0.0 } else { away < 0.0 };
        along
    }

    /// The anchor, and the direction of reading there.
    pub fn anchor(&self) -> (Point, Vec2) {
        let (at, heading) = self.path.at_share(self.share);
        (at, if self.is_reversed { -heading } else { heading })
    }
}

impl Baseline {
    pub fn anchor(&self) -> Point {
        match self {
            Self::Straight(transform) => transform.translation().to_point(),
            Self::Curved(along) => along.anchor().0,
        }
    }

    /// The transform from ems to the drawing for each slot of a line that lies `height` above the
    /// first. Slots and the height are in ems from the anchor.
    pub(super) fn frames(&self, slots: &[Range<f64>], height: f64, size: f64) -> Vec<Affine> {
        match self {
            Self::Straight(transform) => {
                let frame = |slot: &Range<f64>| *transform * Affine::translate((slot.start, height)).then_scale(size);
                slots.iter().map(frame).collect()
            }
            Self::Curved(along) => {
                let track = Track::beside(along, (along.lift + height) * size, TRACK_TOLERANCE * size);
                // A letter is not bent. Its middle is on the curve, and it leans as the chord under it does.
                let frame = |slot: &Range<f64>| {
                    let (middle, half) = (slot.start.midpoint(slot.end), (slot.end - slot.start) / 2.0);
                    let reach = half.max(LEAST_FOOTING / 2.0);
                    let [left, foot, right] = [-reach, 0.0, reach].map(|x| track.at((middle + x) * size));
                    let upright = Affine::translate((-half, 0.0)).then_scale(size);
                    upright.then_rotate((right - left).atan2()).then_translate(foot.to_vec2())
                };
                slots.iter().map(frame).collect()
            }
        }
    }
}

/// A polyline parallel to a curve. Letters are spaced along it, so that lifting them does not spread them.
struct Track {
    points: Vec<Point>,
    /// How far along the polyline each point is.
    distances: Vec<f64>,
    anchor: f64,
    is_closed: bool,
}

impl Track {
    fn beside(along: &Along, height: f64, tolerance: f64) -> Self {
        let (path, share) = if along.is_reversed {
            (along.path.reversed(), 1.0 - along.share)
        } else {
            (along.path.clone(), along.share)
        };
        let (mut on_curve, mut points) = (Vec::new(), Vec::new());
        for segment in &path.segments {
            let steps = segment.steps_within(tolerance);
            for t in (0..=steps).map(|step| step as f64 / steps as f64) {
                on_curve.push(segment.eval(t));
                points.push(segment.eval(t) + segment.tangent(t).turn_90() * height);
            }
        }
        if path.closed {
            on_curve.push(on_curve[0]);
            points.push(points[0]);
        }
        let (before, distances) = (running_lengths(&on_curve), running_lengths(&points));
        let (index, part) = locate(&before, share * before[before.len() - 1]);
        let anchor = distances[index] + part * (distances[index + 1] - distances[index]);
        Self { points, distances, anchor, is_closed: path.closed }
    }

    /// The point at a distance from the anchor: round and round a ring, or straight on past an end.
    fn at(&self, distance: f64) -> Point {
        let (length, last) = (self.distances[self.distances.len() - 1], self.points.len() - 1);
        let mut distance = self.anchor + distance;
        if self.is_closed && length > 0.0 {
            distance = distance.rem_euclid(length);
        }
        if distance < 0.0 {
            return self.points[0] + unit(self.points[1] - self.points[0]) * distance;
        }
        if distance > length {
            return self.points[last] + unit(self.points[last] - self.points[last - 1]) * (distance - length);
        }
        let (index, part) = locate(&self.distances, distance);
        self.points[index].lerp(self.points[index + 1], part)
    }
}

fn running_lengths(points: &[Point]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    for pair in points.windows(2) {
        lengths.push(lengths[lengths.len() - 1] + pair[0].distance(pair[1]));
    }
    lengths
}

/// The step of a rising list that holds a value, and the share of the way across that step.
fn locate(rising: &[f64], value: f64) -> (usize, f64) {
    let index = rising.partition_point(|&other| other <= value).clamp(1, rising.len() - 1) - 1;
    let step = rising[index + 1] - rising[index];
    (index, if step > 0.0 { (value - rising[index]) / step } else { 0.0 })
}
