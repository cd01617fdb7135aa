//! The Polygon Package's wrap number, which differs from the winding number only on a ring.

use std::f64::consts::TAU;

use super::winding_number;
use crate::geometry::{Path, Point, Vec2, bounds_of};

/// A point is on a ring within this share of the rings' size: a few steps of the kernel's grid.
const ON_RING: f64 = 1.0 / (1 << 26) as f64;

/// The faces around a point are sampled this many times farther off, where they are clear of the rings.
const SAMPLE_DISTANCE: f64 = 64.0;

/// How often directed rings go round a point. A point on a counter-clockwise ring is inside it, and
/// one on a clockwise ring is outside it, so on a ring this is the greatest winding number around.
pub fn wrap_number<'a>(rings: impl IntoIterator<Item = &'a Path> + Clone, p: Point) -> i32 {
    let size = bounds_of(rings.clone()).unwrap_or_default().size().max_side();
    let near = (size * ON_RING).max(p.to_vec2().length() * 1e-14);
    // The directions in which the rings leave the point.
    let mut arms = Vec::new();
    for segment in rings.clone().into_iter().flat_map(|ring| &ring.segments) {
        if !segment.hull().inflate(near, near).contains(p) {
            continue;
        }
        let (t, distance) = segment.nearest(p);
        let [at_start, at_end] = [segment.start(), segment.end()].map(|end| end.distance(p) <= near);
        if at_start {
            arms.push(segment.tangent(0.0).atan2());
        }
        if at_end {
            arms.push((-segment.tangent(1.0)).atan2());
        }
        if distance <= near && !at_start && !at_end {
            arms.extend([segment.tangent(t).atan2(), (-segment.tangent(t)).atan2()]);
        }
    }
    arms.sort_by(f64::total_cmp);
    arms.dedup_by(|later, earlier| *later - *earlier < 1e-6);
    let Some(&first) = arms.first() else { return winding_number(rings, p) };
    arms.push(first + TAU);
    let between = |pair: &[f64]| p + Vec2::from_angle(pair[0].midpoint(pair[1])) * near * SAMPLE_DISTANCE;
    arms.windows(2).map(|pair| winding_number(rings.clone(), between(pair))).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;

    #[test]
    fn every_side_and_corner_of_a_sheet_and_of_its_hole_has_wrap_number_one() {
        let sheet = Path::rectangle(Rect::new(0.0, 0.0, 10.0, 10.0));
        let rings = [sheet.clone(), Path::circle(Point::new(5.0, 5.0), 2.0).reversed()];
        let backwards = [sheet.reversed()];
        for (x, y) in [0.0, 5.0, 10.0].into_iter().flat_map(|x| [0.0, 5.0, 10.0].map(|y| (x, y))) {
            let is_middle = (x, y) == (5.0, 5.0);
            assert_eq!(wrap_number(&rings, Point::new(x, y)), i32::from(!is_middle), "{x} {y}");
            assert_eq!(wrap_number(&backwards, Point::new(x, y)), -i32::from(is_middle), "{x} {y}");
        }
        for step in 0..16 {
            let on_hole = Point::new(5.0, 5.0) + Vec2::from_angle(TAU * f64::from(step) / 16.0) * 2.0;
            assert_eq!(wrap_number(&rings, on_hole), 1, "{on_hole:?}");
        }
        assert_eq!(wrap_number(&rings, Point::new(-0.001, 5.0)), 0);
    }
}
