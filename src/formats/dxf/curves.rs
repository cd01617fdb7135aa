//! The curves of DXF entities, seen from above.

use std::f64::consts::TAU;

use super::drawing::Entity;
use super::spline::Spline;
use super::tags::Tags;
use crate::base::{Error, Result};
use crate::geometry::{Affine, CircularArc, Path, Point, Segment, Vec2};

/// The paths of an entity that is a curve; `None` for any other.
pub fn outline(entity: &Entity<'_>) -> Result<Option<Vec<Path>>> {
    let tags = entity.tags;
    let in_plane = |path: Path, elevation: i16| Ok::<_, Error>(path.transformed(plane(tags, elevation)?));
    let path = match entity.kind.as_str() {
        "LINE" => Path::polyline(&[tags.point(10)?, tags.point(11)?]),
        "CIRCLE" => in_plane(Path::circle(tags.point(10)?, tags.number_or(40, 0.0)?.abs()), 30)?,
        "ARC" => in_plane(arc(tags, 1.0)?, 30)?,
        "ELLIPSE" => {
            // The minor axis is the normal times the major one.
            let (major, [nx, ny, nz]) = (tags.point(11)?.to_vec2(), normal(tags)?);
            let minor = major.turn_90() * nz + Vec2::new(ny, -nx) * tags.number_or(31, 0.0)?;
            let range = [tags.number_or(41, 0.0)?, tags.number_or(42, TAU)?];
            elliptical_arc(tags.point(10)?, major, minor * tags.number_or(40, 1.0)?, range)
        }
        "LWPOLYLINE" => in_plane(polyline(vertices(entity), tags.flag(70, 1)?)?, 38)?,
        // Meshes are not curves.
        "POLYLINE" if !tags.flag(70, 16 | 64)? => {
            let path = polyline(vertices(entity), tags.flag(70, 1)?)?;
            if tags.flag(70, 8)? { path } else { in_plane(path, 30)? }
        }
        "SPLINE" => Spline::of(tags, 71, 41)?.path(tags.flag(70, 1)?)?,
        "LEADER" => Path::polyline(&tags.points(10)?),
        "3DFACE" => Path::polygon(&corners(tags, [10, 11, 12, 13])?),
        _ => return Ok(None),
    };
    Ok(Some(Vec::from_iter((!path.segments.is_empty()).then_some(path))))
}

/// The vertices of either kind of polyline, without the frame of one that was fitted as a spline.
fn vertices<'a>(entity: &Entity<'a>) -> impl Iterator<Item = Tags<'a>> {
    let light = (entity.kind == "LWPOLYLINE").then(|| entity.tags.split(10));
    let heavy = entity.vertices.iter().copied().filter(|vertex| !vertex.flag(70, 16).unwrap_or(false));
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
    let closing = vertices(entity).take(usize::from(entity.tags.flag(70, 1)?));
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
pub fn solid(tags: Tags<'_>) -> Result<Path> {
    Ok(Path::polygon(&corners(tags, [10, 11, 13, 12])?).transformed(plane(tags, 30)?))
}

fn corners(tags: Tags<'_>, codes: [i16; 4]) -> Result<Vec<Point>> {
    let mut corners = Vec::new();
    for code in codes {
        corners.extend(tags.points(code)?.first());
    }
    corners.dedup();
    Ok(corners)
}

fn normal(tags: Tags<'_>) -> Result<[f64; 3]> {
    let [x, y, z] = [tags.number_or(210, 0.0)?, tags.number_or(220, 0.0)?, tags.number_or(230, 1.0)?];
    let length = x.hypot(y).hypot(z);
    Ok(if length > 0.0 { [x / length, y / length, z / length] } else { [0.0, 0.0, 1.0] })
}

/// From an entity's own plane to the drawing, by the "arbitrary axis" rule. The group `elevation`
/// says how far the plane is from the origin.
pub fn plane(tags: Tags<'_>, elevation: i16) -> Result<Affine> {
    let [nx, ny, nz] = normal(tags)?;
    let [ax, ay, az] = if nx.abs().max(ny.abs()) < 1.0 / 64.0 { [nz, 0.0, -nx] } else { [-ny, nx, 0.0] };
    let (length, height) = (ax.hypot(ay).hypot(az), tags.number_or(elevation, 0.0)?);
    let [a, b, c, d] = [ax, ay, ny * az - nz * ay, nz * ax - nx * az].map(|value| value / length);
    Ok(Affine::new([a, b, c, d, nx * height, ny * height]))
}

/// The arc with centre 10, radius 40 and angles 50 and 51, mirrored if `turn` is -1.
pub fn arc(tags: Tags<'_>, turn: f64) -> Result<Path> {
    let radius = tags.number_or(40, 0.0)?.abs();
    let range = [tags.number_or(50, 0.0)?, tags.number_or(51, 360.0)?].map(f64::to_radians);
    Ok(elliptical_arc(tags.point(10)?, Vec2::new(radius, 0.0), Vec2::new(0.0, turn * radius), range))
}

/// From `major` towards `minor`, between two parameters. Equal ones make a whole turn.
pub fn elliptical_arc(center: Point, major: Vec2, minor: Vec2, [start, end]: [f64; 2]) -> Path {
    let sweep = (end - start).rem_euclid(TAU);
    let closed = sweep.min(TAU - sweep) < 1e-6;
    let arc = CircularArc::new(Point::ZERO, 1.0, start, if closed { TAU } else { sweep });
    let axes = Affine::new([major.x, major.y, minor.x, minor.y, center.x, center.y]);
    Path { segments: vec![arc.into()], closed }.transformed(axes)
}

/// Vertices, each with the bulge of the side that starts there: the tangent of a quarter of its turn.
pub fn polyline<'a>(vertices: impl Iterator<Item = Tags<'a>>, closed: bool) -> Result<Path> {
    let vertices = vertices.map(|v| Ok((v.point(10)?, v.number_or(42, 0.0)?))).collect::<Result<Vec<_>>>()?;
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let sides = vertices.iter().zip(ends).filter(|(from, to)| from.0 != to.0);
    let side = |(&(from, bulge), &(to, _)): (&(Point, f64), &(Point, f64))| {
        CircularArc::between(from, to, 4.0 * bulge.atan()).map_or(Segment::Line(from, to), Segment::from)
    };
    let path = Path { segments: sides.map(side).collect(), closed };
    Ok(match (path.ends(), vertices.first()) {
        (Some((start, end)), _) => Path { closed: start == end, ..path },
        (None, only) => Path::polyline(only.map(|vertex| vertex.0).as_slice()),
    })
}
