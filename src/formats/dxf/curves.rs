//! The curves of DXF entities, seen from above.

use std::f64::consts::TAU;

use super::drawing::Entity;
use super::meshes;
use super::spline::Spline;
use super::tags::Tags;
use super::view::{self, View};
use crate::base::Result;
use crate::geometry::{Affine, CircularArc, Path, Point, Rect, Segment, Vec2};

// A polyline's flags.
const CLOSED: i64 = 1;
const IN_SPACE: i64 = 8;
const POLYGON_MESH: i64 = 16;
const POLYFACE_MESH: i64 = 64;

/// The paths in the drawing of an entity that is made of lines; `None` for any other.
pub fn outline(entity: &Entity<'_>, view: View) -> Result<Option<Vec<Path>>> {
    let tags = entity.tags;
    let mut paths = match entity.kind.as_str() {
        "LINE" => vec![Path::polyline(&[view.point(tags.triple(10)?), view.point(tags.triple(11)?)])],
        "CIRCLE" => {
            vec![Path::circle(tags.point(10)?, tags.number_or(40, 0.0)?.abs()).transformed(view.plane(tags, 30)?)]
        }
        "ARC" => vec![arc(tags, 1.0)?.transformed(view.plane(tags, 30)?)],
        "ELLIPSE" => vec![ellipse(tags, view)?],
        "LWPOLYLINE" => vec![polyline(vertices(entity), tags.flag(70, CLOSED)?)?.transformed(view.plane(tags, 38)?)],
        "POLYLINE" if tags.flag(70, POLYGON_MESH)? => meshes::grid(entity, view)?,
        "POLYLINE" if tags.flag(70, POLYFACE_MESH)? => meshes::polyface(entity, view)?,
        "POLYLINE" if tags.flag(70, IN_SPACE)? => {
            let corners = vertices(entity).map(|vertex| Ok((view.point(vertex.triple(10)?), 0.0)));
            vec![bulged(&corners.collect::<Result<Vec<_>>>()?, tags.flag(70, CLOSED)?)]
        }
        "POLYLINE" => vec![polyline(vertices(entity), tags.flag(70, CLOSED)?)?.transformed(view.plane(tags, 30)?)],
        "SPLINE" => vec![spline(tags, view)?],
        "HELIX" => vec![spline(tags.between("AcDbSpline", "AcDbHelix"), view)?],
        "LEADER" => vec![Path::polyline(&view.points(tags, 10)?)],
        "MLINE" => parallel_lines(tags, view)?,
        "3DFACE" => meshes::face(tags, view)?,
        "MESH" => meshes::mesh(tags, view)?,
        _ => return Ok(None),
    };
    paths.retain(|path| !path.segments.is_empty());
    Ok(Some(paths))
}

fn ellipse(tags: Tags<'_>, view: View) -> Result<Path> {
    let major = tags.triple(11)?;
    let minor = view.vector(view::cross(view::normal(tags)?, major)) * tags.number_or(40, 1.0)?;
    let (start, end) = (tags.number_or(41, 0.0)?, tags.number_or(42, TAU)?);
    Ok(elliptical_arc(view.point(tags.triple(10)?), view.vector(major), minor, start, sweep_between(start, end)))
}

fn spline(tags: Tags<'_>, view: View) -> Result<Path> {
    // The curve through fit points depends on their distances, so it is found before it is stretched.
    let (before, after) = if view.lean == Vec2::ZERO { (View::default(), view.flat) } else { (view, Affine::IDENTITY) };
    Ok(Spline::of(tags, 71, 41, before)?.path(tags.flag(70, CLOSED)?)?.transformed(after))
}

/// The lines of an `MLINE`. At each vertex, each line has its distance along the miter.
fn parallel_lines(tags: Tags<'_>, view: View) -> Result<Vec<Path>> {
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for vertex in tags.split(11) {
        let (point, miter) = (view.point(vertex.triple(11)?), view.vector(vertex.triple(13)?));
        for (index, element) in vertex.split(74).enumerate() {
            lines.resize(lines.len().max(index + 1), Vec::new());
            lines[index].push(point + miter * element.number_or(41, 0.0)?);
        }
    }
    let path_through = if tags.flag(71, 2)? { Path::polygon } else { Path::polyline };
    Ok(lines.iter().map(|points| path_through(points)).collect())
}

/// The vertices of either kind of polyline, without the frame of one that was fitted as a spline.
fn vertices<'a>(entity: &Entity<'a>) -> impl Iterator<Item = Tags<'a>> {
    let light = (entity.kind == "LWPOLYLINE").then(|| entity.tags.split(10));
    let heavy = entity.followers.iter().copied().filter(|vertex| !vertex.flag(70, 16).unwrap_or(false));
    light.into_iter().flatten().chain(heavy)
}

/// A polyline's mean width along its chords, and whether the width varies. Other entities have none.
pub fn width(entity: &Entity<'_>) -> Result<(f64, bool)> {
    let at_ends = |tags: Tags<'_>, [start, end]: [i16; 2]| -> Result<[f64; 2]> {
        Ok([tags.number_or(start, 0.0)?.max(0.0), tags.number_or(end, 0.0)?.max(0.0)])
    };
    let usual = match entity.kind.as_str() {
        "LWPOLYLINE" => at_ends(entity.tags, [43, 43])?,
        "POLYLINE" => at_ends(entity.tags, [40, 41])?,
        _ => return Ok((0.0, false)),
    };
    let closing = vertices(entity).take(usize::from(entity.tags.flag(70, CLOSED)?));
    let (mut length, mut area, mut least, mut most) = (0.0, 0.0, f64::INFINITY, 0.0_f64);
    for (from, to) in vertices(entity).zip(vertices(entity).skip(1).chain(closing)) {
        let chord = from.point(10)?.distance(to.point(10)?);
        let [start, end] = Some(at_ends(from, [40, 41])?).filter(|&own| own != [0.0; 2]).unwrap_or(usual);
        if chord > 0.0 {
            length += chord;
            area += chord * start.midpoint(end);
            (least, most) = (least.min(start).min(end), most.max(start).max(end));
        }
    }
    Ok(if least < most { (area / length, true) } else { (most, false) })
}

/// The ring of a `SOLID` or a `TRACE`, whose last two corners are given crosswise.
pub fn solid(tags: Tags<'_>, view: View) -> Result<Path> {
    let mut corners = Vec::new();
    for code in [10, 11, 13, 12] {
        corners.extend(tags.points(code)?.first());
    }
    corners.dedup();
    Ok(Path::polygon(&corners).transformed(view.plane(tags, 30)?))
}

/// The boundary of a `WIPEOUT` or an `IMAGE`. It is given in pixels, from the centre of the top left one.
pub fn image_frame(tags: Tags<'_>, view: View) -> Result<Path> {
    let size = tags.point(13)?;
    let pixels = view.within([tags.triple(11)?, tags.triple(12)?, [0.0; 3]], tags.triple(10)?).flat;
    let boundary = match tags.points(14)?[..] {
        [] | [_] => Path::rectangle(Rect::from_origin_size((-0.5, -0.5), (size.x, size.y))),
        ref corners => boundary_through(corners),
    };
    Ok(boundary.transformed(pixels * Affine::new([1.0, 0.0, 0.0, -1.0, 0.5, size.y - 0.5])))
}

/// A clipping boundary, in which two points stand for a rectangle.
pub fn boundary_through(corners: &[Point]) -> Path {
    if let [a, b] = *corners { Path::rectangle(Rect::from_points(a, b)) } else { Path::polygon(corners) }
}

/// The arc with centre 10, radius 40 and angles 50 and 51, mirrored if `turn` is -1.
pub fn arc(tags: Tags<'_>, turn: f64) -> Result<Path> {
    let radius = tags.number_or(40, 0.0)?.abs();
    let [start, end] = [tags.number_or(50, 0.0)?, tags.number_or(51, 360.0)?].map(f64::to_radians);
    let (major, minor) = (Vec2::new(radius, 0.0), Vec2::new(0.0, turn * radius));
    Ok(elliptical_arc(tags.point(10)?, major, minor, start, sweep_between(start, end)))
}

/// How far it is counter-clockwise from one angle to another. Equal angles make no turn, and
/// angles that are a turn apart, but for the rounding of 2π, make a whole one.
pub fn sweep_between(start: f64, end: f64) -> f64 {
    /// Takes in 6.283 and 6.2832, and also 6.3.
    const ROUNDED_TURN: std::ops::Range<f64> = TAU - 2e-4..TAU + 2e-2;
    let (difference, sweep) = (end - start, (end - start).rem_euclid(TAU));
    if difference.abs() < 1e-12 {
        0.0
    } else if ROUNDED_TURN.contains(&difference) || sweep > TAU - 1e-6 || (difference.abs() > 1.0 && sweep < 1e-6) {
        TAU
    } else {
        sweep
    }
}

/// From `major` towards `minor`. Empty if it has no sweep.
pub fn elliptical_arc(center: Point, major: Vec2, minor: Vec2, start: f64, sweep: f64) -> Path {
    if sweep == 0.0 {
        return Path::default();
    }
    let arc = CircularArc::new(Point::ZERO, 1.0, start, sweep);
    let axes = Affine::new([major.x, major.y, minor.x, minor.y, center.x, center.y]);
    Path { segments: vec![arc.into()], closed: sweep == TAU }.transformed(axes)
}

pub fn polyline<'a>(vertices: impl Iterator<Item = Tags<'a>>, closed: bool) -> Result<Path> {
    let vertices = vertices.map(|v| Ok((v.point(10)?, v.number_or(42, 0.0)?))).collect::<Result<Vec<_>>>()?;
    Ok(bulged(&vertices, closed))
}

/// Vertices, each with the bulge of the side that starts there: the tangent of a quarter of its turn.
fn bulged(vertices: &[(Point, f64)], closed: bool) -> Path {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let sides = vertices.iter().zip(ends).filter(|(from, to)| from.0 != to.0);
    let side = |(&(from, bulge), &(to, _)): (&(Point, f64), &(Point, f64))| {
        CircularArc::between(from, to, 4.0 * bulge.atan()).map_or(Segment::Line(from, to), Segment::from)
    };
    let path = Path { segments: sides.map(side).collect(), closed };
    match (path.ends(), vertices.first()) {
        (Some((start, end)), _) => Path { closed: start == end, ..path },
        (None, only) => Path::polyline(only.map(|vertex| vertex.0).as_slice()),
    }
}
