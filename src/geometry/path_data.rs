//! SVG path data, read and written with circular arcs kept as arcs.

use std::fmt::Write;

use svgtypes::{PathParser, PathSegment as Command};

use super::{Affine, CircularArc, Path, PathBuilder, Point, Segment, Vec2};
use crate::base::{Error, Result, limits};

/// The subpaths of SVG path data, with coordinates as written.
pub fn parse_path_data(data: &str) -> Result<Vec<Path>> {
    let mut builder = PathBuilder::default();
    // The handles that a smooth cubic and a smooth quadratic would start with.
    let mut mirrored: (Option<Point>, Option<Point>) = (None, None);
    for command in PathParser::from(data) {
        limits::POINTS.check(builder.count())?;
        let command = command.map_err(|cause| Error::new(format!("bad path data: {cause}")))?;
        let here = builder.position();
        let origin = if command.is_abs() { Point::ZERO } else { here };
        let at = |x: f64, y: f64| origin + Vec2::new(x, y);
        let smooth = std::mem::take(&mut mirrored);
        let mut cubic = |first: Point, second: Point, to: Point| {
            mirrored.0 = Some(to + (to - second));
            Segment::from_controls(&[here, first, second, to])
        };
        let mut quadratic = |control: Point, to: Point| {
            mirrored.1 = Some(to + (to - control));
            Segment::from_controls(&[here, control, to])
        };
        match command {
            Command::MoveTo { x, y, .. } => builder.move_to(at(x, y)),
            Command::LineTo { x, y, .. } => builder.line_to(at(x, y)),
            Command::HorizontalLineTo { x, .. } => builder.line_to(Point::new(origin.x + x, here.y)),
            Command::VerticalLineTo { y, .. } => builder.line_to(Point::new(here.x, origin.y + y)),
            Command::CurveTo { x1, y1, x2, y2, x, y, .. } => builder.push(cubic(at(x1, y1), at(x2, y2), at(x, y))),
            Command::SmoothCurveTo { x2, y2, x, y, .. } => {
                builder.push(cubic(smooth.0.unwrap_or(here), at(x2, y2), at(x, y)))
            }
            Command::Quadratic { x1, y1, x, y, .. } => builder.push(quadratic(at(x1, y1), at(x, y))),
            Command::SmoothQuadratic { x, y, .. } => builder.push(quadratic(smooth.1.unwrap_or(here), at(x, y))),
            Command::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let axes = Affine::rotate(x_axis_rotation.to_radians()) * Affine::scale_non_uniform(rx.abs(), ry.abs());
                elliptical_arc(&mut builder, axes, large_arc, sweep, at(x, y));
            }
            Command::ClosePath { .. } => builder.close(),
        }
    }
    let paths = builder.finish();
    paths.iter().try_for_each(Path::check)?;
    Ok(paths)
}

/// `axes` takes the unit circle to the ellipse, which grows if it cannot reach `to`.
fn elliptical_arc(builder: &mut PathBuilder, axes: Affine, large: bool, positive: bool, to: Point) {
    let from = builder.position();
    if from == to {
        return;
    }
    let chord = axes.inverse() * (to - from).to_point();
    // A half circle stays one: there a rounding error in the chord moves the centre by its square root.
    let half_chord = chord.to_vec2().length() / 2.0;
    let small = if half_chord < 1.0 - 1e-13 { 2.0 * half_chord.asin() } else { std::f64::consts::PI };
    let sweep = if large { std::f64::consts::TAU - small } else { small };
    match CircularArc::between(Point::ZERO, chord, if positive { sweep } else { -sweep }).filter(|_| chord.is_finite())
    {
        Some(arc) => {
            let mut pieces = Segment::from(arc).transformed(axes.then_translate(from.to_vec2()));
            if let Some(last) = pieces.last_mut() {
                *last = last.with_ends(last.start(), to);
            }
            pieces.into_iter().for_each(|piece| builder.push(piece));
        }
        None => builder.line_to(to),
    }
}

/// Path data for `paths`, in the pieces of [`Segment::export_pieces`], with each number as
/// `number` spells it.
pub fn write_path_data<'a>(
    paths: impl IntoIterator<Item = &'a Path>,
    tolerance: f64,
    number: impl Fn(f64) -> String,
) -> String {
    let point = |p: &Point| format!("{} {}", number(p.x), number(p.y));
    let mut data = String::new();
    for path in paths {
        let Some((start, _)) = path.ends() else { continue };
        // Writing to a string cannot fail.
        let _ = write!(data, "M{}", point(&start));
        let implied = path.closed && path.segments.len() > 1 && path.segments.last().is_some_and(Segment::is_line);
        let written = &path.segments[..path.segments.len() - usize::from(implied)];
        for piece in written.iter().flat_map(|segment| segment.export_pieces(tolerance)) {
            let _ = match &piece {
                Segment::Line(_, to) => write!(data, "L{}", point(to)),
                Segment::Arc(arc) => {
                    write!(data, "A{0} {0} 0 0 {1} {2}", number(arc.radius), u8::from(arc.sweep > 0.0), point(&arc.to))
                }
                Segment::Bezier(bezier) => {
                    let rest: Vec<String> = bezier.points()[1..].iter().map(point).collect();
                    write!(data, "{}{}", if rest.len() == 2 { 'Q' } else { 'C' }, rest.join(" "))
                }
            };
        }
        if path.closed {
            data.push('Z');
        }
    }
    data
}
