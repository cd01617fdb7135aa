//! A PDF's paths and pens as ours, with the circles that it could only hold as cubics.

use std::f64::consts::{FRAC_PI_2, TAU};

use hayro_interpret::StrokeProps;
use kurbo::{BezPath, PathEl};

use crate::geometry::recognise::{Circles, arc_of};
use crate::geometry::{CircularArc, CubicBez, Path, PathBuilder, Point, Segment, Vec2, bounds_of};
use crate::picture::{Cap, Join, Pen};

/// How far a rounded handle may be off, in millimetres. cairo rounds points to 1/256 of a point.
const ROUNDING: f64 = 0.004;
/// The same for a file that rounds no more than single precision does, as a share of the coordinates.
const FINE_ROUNDING: f64 = 5e-7;
/// Programs use anything from 0.5519 to 0.5528 for a quarter circle's handles. As a share of its chord.
const HANDLE_SPREAD: f64 = 4e-4;
/// The most that rounding may be of a chord, for a quarter circle. Any other cubic is allowed a
/// tenth of this, since a short piece of a free curve is always nearly an arc.
const MOST_OF_CHORD: f64 = 0.02;
/// The interpreter lengthens a line of no length to this, in the path's own units.
const NUDGE: Vec2 = Vec2::new(1e-4, 0.0);

/// The paths as they stand.
pub fn paths_of(path: &BezPath) -> Vec<Path> {
    let (mut builder, mut has_length) = (PathBuilder::default(), false);
    for element in path.iter() {
        match element {
            PathEl::MoveTo(p) => builder.move_to(p),
            // Alone it is a dot, and among other segments it is nothing.
            PathEl::LineTo(p) if p == builder.position() + NUDGE => {
                if !has_length {
                    builder.line_to(builder.position());
                }
            }
            PathEl::LineTo(p) => builder.line_to(p),
            PathEl::QuadTo(control, p) => builder.quad_to(control, p),
            PathEl::CurveTo(first, second, p) => builder.cubic_to(first, second, p),
            PathEl::ClosePath => builder.close(),
        }
        has_length = !matches!(element, PathEl::MoveTo(_) | PathEl::ClosePath);
    }
    builder.finish()
}

/// A path in millimetres, with arcs for the cubics that stand for them.
pub fn with_arcs(path: Path) -> Path {
    let cubics = || path.segments.iter().filter_map(cubic_of);
    let Some(bounds) = bounds_of([&path]).filter(|_| cubics().next().is_some()) else { return path };
    let fine =
        FINE_ROUNDING * [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(f64::abs).into_iter().fold(1.0, f64::max);
    let is_fine = cubics().all(|cubic| rounded_arc(cubic).is_none() || arc_of(cubic, fine).is_some());
    let arc = |cubic| if is_fine { arc_of(cubic, fine) } else { rounded_arc(cubic) };
    let restored = |segment: &Segment| cubic_of(segment).and_then(arc).map_or_else(|| segment.clone(), Segment::from);
    let mut path = Path { segments: path.segments.iter().map(restored).collect(), closed: path.closed };
    let slack = if is_fine { fine } else { ROUNDING };
    close_round_ends(&mut path, slack);
    let mut path = Circles::new(slack).share(path);
    if !is_fine {
        path.segments.dedup_by(join_rounded_arcs);
        fit_arcs_to_ends(&mut path);
    }
    path
}

fn cubic_of(segment: &Segment) -> Option<CubicBez> {
    let Segment::Bezier(bezier) = segment else { return None };
    let [a, b, c, d] = *bezier.points() else { return None };
    Some(CubicBez::new(a, b, c, d))
}

fn rounded_arc(cubic: CubicBez) -> Option<CircularArc> {
    let chord = cubic.p0.distance(cubic.p3);
    let slack = |most: f64| ROUNDING.min(most * chord).max(HANDLE_SPREAD * chord);
    let quarter = arc_of(cubic, slack(MOST_OF_CHORD)).filter(|arc| arc.sweep.abs() == FRAC_PI_2);
    quarter.or_else(|| arc_of(cubic, ROUNDING.min(MOST_OF_CHORD / 10.0 * chord)))
}

/// Rounding may leave a circle a hair short of its start, and many programs do not close one at all.
fn close_round_ends(path: &mut Path, slack: f64) {
    let Some((start, _)) = path.ends() else { return };
    let closing = usize::from(path.closed && path.segments.last().is_some_and(|s| s.is_line() && s.length() <= slack));
    let arcs = &path.segments[..path.segments.len() - closing];
    if let [_, .., Segment::Arc(last)] = arcs
        && arcs.iter().all(|segment| matches!(segment, Segment::Arc(_)))
        && last.to.distance(start) <= slack
    {
        let last = CircularArc { to: start, ..**last };
        path.segments.truncate(path.segments.len() - closing - 1);
        path.segments.push(last.into());
        path.closed = true;
    }
}

/// Makes `next` part of `arc` if one arc lies along both. A short arc's own circle is too uncertain to tell that.
fn join_rounded_arcs(next: &mut Segment, arc: &mut Segment) -> bool {
    let (Segment::Arc(first), Segment::Arc(second)) = (&*arc, &*next) else { return false };
    let Some(both) = CircularArc::through(first.from, first.to, second.to) else { return false };
    let is_along = |p: Point| (p.distance(both.center) - both.radius).abs() <= ROUNDING;
    let joins = first.sweep * second.sweep > 0.0
        && (both.sweep - first.sweep - second.sweep).abs() < 0.1
        && [first, second].iter().all(|part| is_along(part.on_circle(0.5)));
    if joins {
        *arc = both.into();
    }
    joins
}

/// Joining rounded arcs leaves their ends a little off their circle.
fn fit_arcs_to_ends(path: &mut Path) {
    let is_alone = path.segments.len() == 1;
    for segment in &mut path.segments {
        let Segment::Arc(arc) = segment else { continue };
        if is_alone && arc.from == arc.to {
            **arc = CircularArc::new(arc.center, arc.radius, arc.start, TAU.copysign(arc.sweep));
        } else if let Some(fitted) = CircularArc::through(arc.from, arc.on_circle(0.5), arc.to) {
            **arc = fitted;
        }
    }
}

/// In the units of the path.
pub fn pen_of(style: &StrokeProps) -> Pen {
    let dashes: Vec<f64> = style.dash_array.iter().map(|&dash| f64::from(dash)).collect();
    Pen {
        width: f64::from(style.line_width).abs(),
        join: match style.line_join {
            kurbo::Join::Miter => Join::Miter,
            kurbo::Join::Round => Join::Round,
            kurbo::Join::Bevel => Join::Bevel,
        },
        cap: match style.line_cap {
            kurbo::Cap::Butt => Cap::Flat,
            kurbo::Cap::Round => Cap::Round,
            kurbo::Cap::Square => Cap::Square,
        },
        miter_limit: f64::from(style.miter_limit).max(1.0),
        dashes: if dashes.iter().all(|&dash| dash >= 0.0) { dashes } else { Vec::new() },
        dash_offset: f64::from(style.dash_offset),
    }
}
