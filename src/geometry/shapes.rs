//! Stars and rounded rectangles, and places along a path.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{CircularArc, Path, Point, Rect, Segment, Vec2};

impl Path {
    /// Counter-clockwise, with its first point at `tip`. `inner` is the radius between the points,
    /// and without it this is a regular polygon.
    pub fn star(center: Point, tip: Point, points: usize, inner: Option<f64>) -> Self {
        let (spoke, step) = (tip - center, TAU / points as f64);
        let at = |angle: f64, scale: f64| center + (spoke * angle.cos() + spoke.turn_90() * angle.sin()) * scale;
        let mut corners = Vec::new();
        for angle in (0..points).map(|index| index as f64 * step) {
            corners.push(at(angle, 1.0));
            if let Some(inner) = inner {
                corners.push(at(angle + step / 2.0, inner / spoke.length()));
            }
        }
        Self::polygon(&corners)
    }

    /// Counter-clockwise, with true arcs. The radius is cut down to half of the shorter side.
    pub fn rounded_rectangle(rect: Rect, radius: f64) -> Self {
        let rect = rect.abs();
        let radius = radius.min(rect.size().min_side() / 2.0);
        if radius <= 0.0 {
            return Self::rectangle(rect);
        }
        let inset = |low: f64, high: f64| match high - low > 2.0 * radius {
            true => [low + radius, high - radius],
            false => [low.midpoint(high); 2],
        };
        let ([left, right], [bottom, top]) = (inset(rect.x0, rect.x1), inset(rect.y0, rect.y1));
        // Each corner's centre, and where its arc starts and ends.
        let corners = [
            [(right, top), (rect.x1, top), (right, rect.y1)],
            [(left, top), (left, rect.y1), (rect.x0, top)],
            [(left, bottom), (rect.x0, bottom), (left, rect.y0)],
            [(right, bottom), (right, rect.y0), (rect.x1, bottom)],
        ]
        .map(|points| points.map(Point::from));
        let mut segments = Vec::new();
        for (quarter, &[center, from, to]) in corners.iter().enumerate() {
            let start = quarter as f64 * FRAC_PI_2;
            segments.push(CircularArc { center, radius, start, sweep: FRAC_PI_2, from, to }.into());
            let next = corners[(quarter + 1) % 4][1];
            if next != to {
                segments.push(Segment::Line(to, next));
            }
        }
        Self { segments, closed: true }
    }

    /// The point that lies a share of the length along the path, and the direction of travel there.
    pub fn at_share(&self, share: f64) -> (Point, Vec2) {
        let (mut left, mut found) = (share * self.length(), (Point::ZERO, Vec2::ZERO));
        for segment in &self.segments {
            let length = segment.length();
            let t = segment.parameter_at(left, length);
            found = (segment.eval(t), segment.tangent(t));
            if left < length {
                break;
            }
            left -= length;
        }
        found
    }

    /// The segment and the parameter of the point nearest to `p`, and the distance to it.
    pub fn nearest(&self, p: Point) -> Option<(usize, f64, f64)> {
        let on_each = self.segments.iter().enumerate().map(|(index, segment)| {
            let (t, distance) = segment.nearest(p);
            (index, t, distance)
        });
        on_each.min_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// How far along the path the point nearest to `p` is, as a share of the length.
    pub fn share_nearest(&self, p: Point) -> f64 {
        let Some((index, t, _)) = self.nearest(p).filter(|_| self.length() > 0.0) else { return 0.0 };
        let before: f64 = self.segments[..index].iter().map(Segment::length).sum();
        ((before + self.segments[index].part(0.0, t).length()) / self.length()).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_hexagon_has_sides_as_long_as_its_radius() {
        let hexagon = Path::star(Point::new(1.0, 1.0), Point::new(4.0, 5.0), 6, None);
        assert!((hexagon.length() - 30.0).abs() < 1e-9 && hexagon.area() > 0.0);
    }

    #[test]
    fn too_large_a_radius_makes_round_ends() {
        let pill = Path::rounded_rectangle(Rect::new(0.1, 0.7, 10.1, 4.7), 9.0);
        assert_eq!(pill.segments.len(), 6);
        assert!((pill.area() - (24.0 + 4.0 * PI)).abs() < 1e-9);
    }

    #[test]
    fn a_share_names_the_same_point_both_ways() {
        let path = Path::rounded_rectangle(Rect::new(0.0, 0.0, 10.0, 6.0), 2.0);
        for share in [0.05, 0.3, 0.77] {
            assert!((path.share_nearest(path.at_share(share).0) - share).abs() < 1e-9);
        }
    }
}
