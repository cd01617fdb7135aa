//! Crossings and tangent points of lines and arcs, in closed form.

use super::contact::{Contact, Contacts, Kind};
use crate::geometry::{CircularArc, Point, Segment, Vec2};

/// Adds the contacts of two segments, neither of which is a Bézier.
pub fn contacts(a: &Segment, b: &Segment, tolerance: f64, found: &mut Contacts) {
    // Smooth joints are the commonest contacts, and are left to the ends without any trigonometry.
    let is_shared_end = |p: Point| {
        let near = |segment: &Segment| {
            p.distance_squared(segment.start()).min(p.distance_squared(segment.end())) <= tolerance * tolerance
        };
        near(a) && near(b)
    };
    let mut add = |p: Point, kind: Kind| {
        if !is_shared_end(p)
            && let Some(ta) = parameter(a, p)
            && let Some(tb) = parameter(b, p)
        {
            found.push(Contact { t: [ta, tb], kind });
        }
    };
    match (a, b) {
        (&Segment::Line(p, q), &Segment::Line(r, s)) => {
            let t = (r - p).cross(s - r) / (q - p).cross(s - r);
            if (0.0..=1.0).contains(&t) {
                add(p.lerp(q, t), Kind::Crossing);
            }
        }
        (&Segment::Line(p, q), Segment::Arc(arc)) | (Segment::Arc(arc), &Segment::Line(p, q)) => {
            line_and_circle(p, q, arc, tolerance, add);
        }
        (Segment::Arc(one), Segment::Arc(other)) => two_circles(one, other, tolerance, add),
        _ => unreachable!("Béziers are subdivided"),
    }
}

/// The parameter of a point on the segment's line or circle, if the segment gets there.
fn parameter(segment: &Segment, p: Point) -> Option<f64> {
    let t = match segment {
        Segment::Arc(arc) => arc.parameter_towards(p),
        _ => (p - segment.start()).dot(segment.derivative(0.0)) / segment.derivative(0.0).hypot2(),
    };
    (0.0..=1.0).contains(&t).then_some(t)
}

fn line_and_circle(p: Point, q: Point, arc: &CircularArc, tolerance: f64, mut add: impl FnMut(Point, Kind)) {
    let along = (q - p) / (q - p).length();
    let foot = p + along * along.dot(arc.center - p);
    let distance = along.cross(arc.center - p).abs();
    if (distance - arc.radius).abs() <= tolerance {
        add(foot, Kind::Tangent);
    } else if distance < arc.radius {
        let half = along * ((arc.radius - distance) * (arc.radius + distance)).sqrt();
        [foot - half, foot + half].into_iter().for_each(|p| add(p, Kind::Crossing));
    }
}

fn two_circles(one: &CircularArc, other: &CircularArc, tolerance: f64, mut add: impl FnMut(Point, Kind)) {
    // Measuring from the smaller circle loses the fewest digits.
    let (small, large) = if one.radius <= other.radius { (one, other) } else { (other, one) };
    let (r, big) = (small.radius, large.radius);
    let distance = (large.center - small.center).length();
    let towards: Vec2 = (large.center - small.center) / distance;
    if distance + big - r <= tolerance || distance == 0.0 {
        // One circle, or two about one centre: only their ends matter.
    } else if (distance - big - r).abs() <= tolerance {
        add(small.center + towards * r, Kind::Tangent);
    } else if (distance - big + r).abs() <= tolerance {
        add(small.center - towards * r, Kind::Tangent);
    } else if big - r < distance && distance < big + r {
        let along = ((distance - big) * (distance + big) + r * r) / (2.0 * distance);
        let half = towards.turn_90() * ((r - along) * (r + along)).max(0.0).sqrt();
        let foot = small.center + towards * along;
        [foot - half, foot + half].into_iter().for_each(|p| add(p, Kind::Crossing));
    }
}
