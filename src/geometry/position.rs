//! Places along a path. A *position* is a segment's index plus a parameter on that segment.
//!
//! On a closed path positions wrap round. On an open one they stop at its ends.

use super::{Path, Point, Segment, Vec2};

/// A parameter this close to the end of a segment is its end: a position has no more precision.
pub const POSITION_ROUNDING: f64 = 1e-9;

/// These need a path with a segment.
impl Path {
    /// The position of the path's end.
    pub fn last_position(&self) -> f64 {
        self.segments.len() as f64
    }

    /// The index of the segment at a position, and the parameter there.
    pub fn locate(&self, position: f64) -> (usize, f64) {
        let last = self.last_position();
        let wraps = self.closed && !(0.0..=last).contains(&position);
        let position = if wraps { position.rem_euclid(last) } else { position.clamp(0.0, last) };
        let index = (position as usize).min(self.segments.len() - 1);
        (index, position - index as f64)
    }

    pub fn point_at(&self, position: f64) -> Point {
        let (index, t) = self.locate(position);
        self.segments[index].eval(t)
    }

    pub fn tangent_at(&self, position: f64) -> Vec2 {
        let (index, t) = self.locate(position);
        self.segments[index].tangent(t)
    }

    /// What to add to `from` to reach `to`: on a closed path, by the shorter way round.
    pub fn positions_between(&self, from: f64, to: f64) -> f64 {
        let last = self.last_position();
        if self.closed { (to - from + last / 2.0).rem_euclid(last) - last / 2.0 } else { to - from }
    }

    /// The segments from one position up to a greater one, each as its index and two parameters.
    pub fn ranges(&self, from: f64, to: f64) -> impl Iterator<Item = (u32, f64, f64)> + use<> {
        let (count, last) = (self.segments.len() as i64, self.last_position());
        let (from, to) = if self.closed { (from, to.min(from + last)) } else { (from.max(0.0), to.min(last)) };
        (from.floor() as i64..to.ceil() as i64).filter_map(move |index| {
            let [t0, t1] = [from, to].map(|end| match end - index as f64 {
                ..POSITION_ROUNDING => 0.0,
                t if t > 1.0 - POSITION_ROUNDING => 1.0,
                t => t,
            });
            (t1 - t0 > POSITION_ROUNDING).then_some((index.rem_euclid(count) as u32, t0, t1))
        })
    }

    /// The path from one position up to a greater one.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = Segment> + '_ {
        self.ranges(from, to).map(|(index, t0, t1)| self.segments[index as usize].part(t0, t1))
    }

    /// The position that lies `distance` further on, or back if that is negative. It is not wrapped,
    /// and is at most once round from the start.
    pub fn advanced(&self, position: f64, distance: f64) -> f64 {
        let (index, mut t) = self.locate(position);
        let (mut start, mut left) = (position - t, distance.abs());
        let (count, onwards) = (self.segments.len(), distance >= 0.0);
        for passed in 0..=count {
            let here = if onwards { index + passed } else { index + count - passed };
            let rest = self.segments[here % count].part(t, if onwards { 1.0 } else { 0.0 });
            let length = rest.length();
            if left <= length {
                let share = rest.parameter_at(left, length);
                return start + if onwards { t + (1.0 - t) * share } else { t - t * share };
            }
            left -= length;
            (start, t) = if onwards { (start + 1.0, 0.0) } else { (start - 1.0, 1.0) };
            if !self.closed && !(-0.5..self.last_position() - 0.5).contains(&start) {
                break;
            }
        }
        start + t
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;

    #[test]
    fn positions_wrap_on_a_closed_path_and_stop_on_an_open_one() {
        let square = Path::rectangle(Rect::new(0.0, 0.0, 10.0, 10.0));
        assert_eq!((square.advanced(0.5, -10.0), square.point_at(-0.5)), (-0.5, Point::new(0.0, 5.0)));
        assert_eq!(square.ranges(3.5, 4.25).collect::<Vec<_>>(), [(3, 0.5, 1.0), (0, 0.0, 0.25)]);
        assert_eq!(square.positions_between(3.5, 0.25), 0.75);
        let open = Path { closed: false, ..square };
        assert_eq!([-10.0, 12.5, 99.0].map(|distance| open.advanced(0.5, distance)), [0.0, 1.75, 4.0]);
    }
}
