//! As few points as stay within a tolerance of a path.

use std::f64::consts::PI;

use crate::geometry::{Point, Segment, Vec2};

/// Curves are sampled within this share of the tolerance, and the rest of it goes to thinning.
const SAMPLING: f64 = 0.1;

/// A polyline with the same ends as a run of segments, and within `tolerance` of it.
pub fn thinned(segments: &[Segment], tolerance: f64) -> Vec<Point> {
    let samples = segments.iter().flat_map(|segment| segment.flatten(tolerance * SAMPLING));
    let points: Vec<Point> = segments.first().map(Segment::start).into_iter().chain(samples).collect();
    let mut kept = Vec::from_iter(points.first().copied());
    let mut rest = &points[..];
    while rest.len() > 1 {
        rest = &rest[longest_chord(rest, tolerance * (1.0 - SAMPLING))..];
        kept.push(rest[0]);
    }
    kept
}

/// How many steps one chord from the first of two or more points can stand for. Each point that it
/// passes narrows the sector in which it must end (sleeve fitting), so this takes linear time.
fn longest_chord(points: &[Point], tolerance: f64) -> usize {
    let mut axis: Option<Vec2> = None;
    let (mut least, mut most, mut farthest) = (-PI, PI, 0.0);
    for (index, &point) in points.iter().enumerate().skip(1) {
        let way = point - points[0];
        let distance = way.length();
        let angle = axis.map_or(0.0, |axis| axis.cross(way).atan2(axis.dot(way)));
        if distance < farthest || angle < least || angle > most {
            return index - 1;
        }
        if distance > tolerance {
            axis.get_or_insert(way);
            let spread = (tolerance / distance).asin();
            (least, most, farthest) = (least.max(angle - spread), most.min(angle + spread), distance);
        }
    }
    points.len() - 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Path;

    #[test]
    fn a_thinned_walk_keeps_its_ends_and_stays_within_the_tolerance() {
        let mut rng = fastrand::Rng::with_seed(1);
        for wobble in [0.05, 0.5, 6.0] {
            let (mut at, mut heading) = (Point::ZERO, 0.0);
            let step = |_| {
                heading += (rng.f64() - 0.5) * wobble;
                at += Vec2::from_angle(heading) * 0.3 * rng.f64();
                at
            };
            let walk: Vec<Point> = (0..400).map(step).collect();
            let thin = Path::polyline(&thinned(&Path::polyline(&walk).segments, 0.5));
            assert!(thin.ends() == Some((walk[0], walk[399])) && thin.segments.len() < 100, "{wobble}");
            assert!(walk.iter().all(|&p| thin.segments.iter().any(|chord| chord.nearest(p).1 <= 0.5)), "{wobble}");
        }
    }
}
