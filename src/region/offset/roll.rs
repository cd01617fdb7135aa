//! The round offset of a polygon, without the loops that it makes in dents narrower than the distance.
//!
//! Picture a disc that rolls along the right of the walk. Where it touches at two places at once, its
//! centre is a crossing of the offset, and the loop between can be cut out. That replaces the pieces of
//! the stretch between the touches by the fan from the centre to the stretch. It is done only if
//! - the stretch stays out of the disc, so that a point outside the fan is nearer to one of the
//!   touches than to the rest of the stretch, and loses nothing;
//! - the stretch stays between the touches as seen from the centre, and either goes one way round it
//!   or cannot cross itself, so that the fan counts positively;
//! - the stretch is close enough that all of the fan is within the distance of it.

use super::corner::{SMOOTH, outer_turn};
use super::{Leg, Offsetter, Trace, right_of};
use crate::geometry::{Path, Point, Vec2, project, unit};

/// How many parts back a crossing is looked for.
const LOOK_BACK: usize = 24;

/// The most corners in a stretch that is checked.
const LONGEST_STRETCH: usize = 400;

/// What is left of the offset of one leg, or of the corner at its start.
#[derive(Clone, Copy)]
struct Part {
    leg: usize,
    is_arc: bool,
    from: Point,
    to: Point,
    /// The place in the list of the latest part, up to this one, that starts at an inner corner.
    latest_gap: Option<usize>,
}

/// The offset of a closed walk of lines.
pub fn around(legs: &[Leg], offsetter: &Offsetter) -> Path {
    let Offsetter { distance, simple, .. } = *offsetter;
    let roller = Roller { legs, distance, simple };
    let mut parts: Vec<Part> = Vec::with_capacity(legs.len());
    let mut before = &legs[legs.len() - 1];
    for (i, leg) in legs.iter().enumerate() {
        let spoke = right_of(leg.first) * distance;
        let (mut from, to) = (leg.segment.start() + spoke, leg.segment.end() + spoke);
        let leave = parts.last().map_or(before.segment.end() + right_of(before.last) * distance, |part| part.to);
        if before.last.cross(leg.first).abs() < SMOOTH && before.last.dot(leg.first) > 0.0 {
            from = leave;
        } else if outer_turn(before, leg).is_some() {
            roller.add(&mut parts, Part { leg: i, is_arc: true, from: leave, to: from, latest_gap: None });
        }
        roller.add(&mut parts, Part { leg: i, is_arc: false, from, to, latest_gap: None });
        before = leg;
    }
    let mut trace = Trace::starting_at(parts[parts.len() - 1].to);
    trace.segments.reserve(parts.len());
    for part in &parts {
        let corner = roller.corner(part.leg);
        if part.from != trace.at {
            trace.line_to(corner);
            trace.line_to(part.from);
        }
        let (u, v) = (part.from - corner, part.to - corner);
        match part.is_arc && part.from != part.to {
            true => trace.arc_to(corner, distance, u.cross(v).abs().atan2(u.dot(v)), part.to),
            false => trace.line_to(part.to),
        }
    }
    trace.close()
}

struct Roller<'a> {
    legs: &'a [Leg],
    distance: f64,
    simple: bool,
}

impl Roller<'_> {
    fn corner(&self, leg: usize) -> Point {
        self.legs[leg].segment.start()
    }

    /// Appends a part, and cuts out each loop that it closes round an inner corner.
    fn add(&self, parts: &mut Vec<Part>, mut part: Part) {
        part.latest_gap = parts.last().and_then(|last| match last.to == part.from {
            true => last.latest_gap,
            false => Some(parts.len()),
        });
        while let Some(gap) = part.latest_gap {
            let mut candidates = (parts.len().saturating_sub(LOOK_BACK)..gap).rev();
            let Some((i, center)) = candidates.find_map(|i| Some((i, self.double_touch(&parts[i], &part)?))) else {
                break;
            };
            parts.truncate(i + 1);
            parts[i].to = center;
            (part.from, part.latest_gap) = (center, parts[i].latest_gap);
        }
        parts.push(part);
    }

    /// Where two parts cross, if the loop between them can be cut out.
    fn double_touch(&self, a: &Part, b: &Part) -> Option<Point> {
        let center = self.crossing(a, b).filter(|&p| self.spans(a, p) && self.spans(b, p))?;
        let stretch = a.leg + 1..b.leg + usize::from(!b.is_arc);
        // A single corner between two lines always passes.
        let single = stretch.len() == 1 && !a.is_arc && !b.is_arc;
        let corners = stretch.clone().map(|leg| self.corner(leg) - center);
        let (first, last) = (self.touch(a, center), self.touch(b, center));
        (single || (stretch.len() <= LONGEST_STRETCH && self.is_pocket(first, corners, last))).then_some(center)
    }

    /// The crossing of the parts' whole lines or circles at which the offset turns right.
    fn crossing(&self, a: &Part, b: &Part) -> Option<Point> {
        let half_chord =
            |squared: f64| Some(self.distance * self.distance - squared).filter(|&s| s >= 0.0).map(f64::sqrt);
        let on_line = |line: &Part, arc: &Part, side: f64| {
            let (along, to_center) = (self.legs[line.leg].first, self.corner(arc.leg) - line.from);
            Some(line.from + along * (along.dot(to_center) + side * half_chord(along.cross(to_center).powi(2))?))
        };
        match (a.is_arc, b.is_arc) {
            (false, false) => {
                let (u, v) = (self.legs[a.leg].first, self.legs[b.leg].first);
                (u.cross(v) < 0.0).then(|| a.to + u * ((b.from - a.to).cross(v) / u.cross(v)))
            }
            (false, true) => on_line(a, b, -1.0),
            (true, false) => on_line(b, a, 1.0),
            (true, true) => {
                let (p, q) = (self.corner(a.leg), self.corner(b.leg));
                let rise = half_chord(p.distance_squared(q) / 4.0).filter(|_| p != q)?;
                Some(p.midpoint(q) + right_of(unit(q - p)) * rise)
            }
        }
    }

    /// Whether a point of the part's line or circle is in the part.
    fn spans(&self, part: &Part, p: Point) -> bool {
        if part.is_arc {
            let [from, p, to] = [part.from, p, part.to].map(|p| p - self.corner(part.leg));
            from.cross(p) > 0.0 && p.cross(to) > 0.0
        } else {
            let along = self.legs[part.leg].first;
            (p - part.from).dot(along) >= 0.0 && (part.to - p).dot(along) >= 0.0
        }
    }

    /// From the disc's centre on a part to where it touches the walk.
    fn touch(&self, part: &Part, center: Point) -> Vec2 {
        if part.is_arc { self.corner(part.leg) - center } else { self.legs[part.leg].first.turn_90() * self.distance }
    }

    /// The module's three conditions, on a stretch given from the disc's centre.
    fn is_pocket(&self, first: Vec2, corners: impl Iterator<Item = Vec2>, last: Vec2) -> bool {
        let squared = self.distance * self.distance;
        let slack = 1e-10 * squared;
        // The discs about the touches cover the fan as far out as the length of their sum.
        let farthest = (self.distance + (first + last).length()).powi(2);
        let mut before = first;
        corners.chain([last]).all(|next| {
            let (a, b) = (std::mem::replace(&mut before, next).to_point(), next.to_point());
            let between = first.cross(next) <= slack && next.cross(last) <= slack;
            let positive = between && (self.simple || a.to_vec2().cross(next) <= slack);
            let nearest = a.lerp(b, project(a, b, Point::ZERO)).to_vec2();
            positive && next.hypot2() <= farthest && nearest.hypot2() >= squared - slack
        })
    }
}
