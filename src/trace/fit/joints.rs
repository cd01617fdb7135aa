//! Joins loose pieces into a spline, and tells its corners from its smooth joints.

use super::pieces::Piece;
use super::primitive::meeting_point;
use super::span::{Form, Span};
use super::spline::{Ends, Link, Spline, overshoot};
use super::{LINE_PRICE, Sample};
use crate::geometry::{Point, Vec2};

/// No joint that turns more, in radians, is smooth.
const WIDEST_KINK: f64 = 0.7;
/// Pieces fitted apart to one smooth curve meet at a kink. Its angle times the shorter one's length stays
/// under this many times the samples' tolerance.
const KINK_REACH: f64 = 5.0;
/// How strongly a corner, and a smooth joint, are held to the samples on either side.
const CORNER_PULL: f64 = 0.02;
const SMOOTH_PULL: f64 = 0.5;

/// Where one piece ends and the next begins. If these differ, a short line joins them.
#[derive(Clone, Copy)]
struct Joint {
    arrival: Point,
    departure: Point,
    is_smooth: bool,
}

/// A spline with a link for each piece, and the cost of each link. It is closed if it has no `ends`.
pub fn join(samples: &[Sample], pieces: &[Piece], ends: Option<[Point; 2]>) -> (Spline, Vec<f64>) {
    let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
    // Two lines enclose nothing, unless short ones join their ends.
    let is_loop = ends.is_none_or(|[from, to]| from.distance(to) < 1.0);
    let is_strip = is_loop && pieces.len() == 2 && first.primitive.is_line() && last.primitive.is_line();
    let joint_between = if is_strip { blunt_joint } else { joint_between };
    let outer = match ends {
        None => [joint_between(samples, last, first); 2],
        Some([from, to]) => [
            Joint { arrival: from, departure: landing(samples, first, from, 0), is_smooth: false },
            Joint { arrival: landing(samples, last, to, 1), departure: to, is_smooth: false },
        ],
    };
    let inner = pieces.windows(2).map(|pair| joint_between(samples, &pair[0], &pair[1]));
    let joints: Vec<Joint> = std::iter::once(outer[0]).chain(inner).chain([outer[1]]).collect();

    let (mut links, mut costs) = (Vec::new(), Vec::new());
    let mut dealt = 0;
    for (index, joint) in joints.iter().enumerate() {
        let is_repeat = ends.is_none() && index == pieces.len();
        if joint.arrival != joint.departure && !is_repeat {
            let span = Span { from: joint.arrival, to: joint.departure, form: Form::Line };
            links.push(Link { span, samples: dealt..dealt, is_smooth: false });
            costs.push(LINE_PRICE);
        }
        if let Some(piece) = pieces.get(index) {
            let span = span_of(samples, piece, joint.departure, joints[index + 1].arrival);
            links.push(Link { span, samples: dealt..piece.samples.end, is_smooth: joint.is_smooth });
            costs.push(piece.cost);
            dealt = piece.samples.end;
        }
    }
    (Spline { links, ends: if ends.is_some() { Ends::Pinned } else { Ends::Closed } }, costs)
}

/// What it would cost a piece to swing one of its ends to `point`.
fn strain(samples: &[Sample], piece: &Piece, point: Point) -> f64 {
    let weight: f64 = samples[piece.samples.clone()].iter().map(|sample| sample.weight).sum();
    piece.primitive.distance(point).powi(2) * weight / 4.0
}

/// Where a piece starts (`end` 0) or stops (1) if the spline must do so at `pin`.
fn landing(samples: &[Sample], piece: &Piece, pin: Point, end: usize) -> Point {
    if strain(samples, piece, pin) < 2.0 * LINE_PRICE {
        return pin;
    }
    let inset = (piece.samples.len() / 4).min(2);
    piece.primitive.nearest(samples[[piece.samples.start + inset, piece.samples.end - 1 - inset][end]].at)
}

fn joint_between(samples: &[Sample], before: &Piece, after: &Piece) -> Joint {
    let (last, first) = (samples[before.samples.end - 1], samples[after.samples.start]);
    let middle = last.at.midpoint(first.at);
    let kink = turn(before.primitive.tangent(middle), after.primitive.tangent(middle)).abs();
    let length = |piece: &Piece| super::length(&samples[piece.samples.clone()]) + 1.0;
    let tolerance = last.weight.max(first.weight).sqrt().recip();
    let is_slight = kink < WIDEST_KINK && kink * length(before).min(length(after)) < KINK_REACH * tolerance;
    let pull = if is_slight { SMOOTH_PULL } else { CORNER_PULL };
    let point = meeting_point(&[before.primitive, after.primitive], middle, pull);
    let (overshoot, weight) = overshoot(&last, &first, point);
    let strain = strain(samples, before, point) + strain(samples, after, point) + weight * overshoot.hypot2();
    if !is_slight && strain > 2.0 * LINE_PRICE {
        return blunt_joint(samples, before, after);
    }
    let are_lines = before.primitive.is_line() && after.primitive.is_line();
    Joint { arrival: point, departure: point, is_smooth: is_slight && !are_lines }
}

fn blunt_joint(samples: &[Sample], before: &Piece, after: &Piece) -> Joint {
    // The true end lies between the last sample and where the next would be.
    let (last, first) = (samples[before.samples.end - 1].at, samples[after.samples.start].at);
    let arrival = before.primitive.nearest(last + 0.25 * before.primitive.tangent(last));
    Joint {
        arrival,
        departure: after.primitive.nearest(first - 0.25 * after.primitive.tangent(first)),
        is_smooth: false,
    }
}

fn span_of(samples: &[Sample], piece: &Piece, from: Point, to: Point) -> Span {
    if piece.primitive.is_line() {
        return Span { from, to, form: Form::Line };
    }
    let (mut sweep, mut heading) = (0.0, piece.primitive.tangent(from));
    for point in samples[piece.samples.clone()].iter().map(|sample| sample.at).chain([to]) {
        let next = piece.primitive.tangent(point);
        sweep += turn(heading, next);
        heading = next;
    }
    let arc = Span { from, to, form: Form::Arc { sweep: sweep.clamp(-Span::WIDEST_SWEEP, Span::WIDEST_SWEEP) } };
    if arc.strays(&samples[piece.samples.clone()]) { Span { form: Form::Line, ..arc } } else { arc }
}

/// The signed angle from one direction to another.
fn turn(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}
