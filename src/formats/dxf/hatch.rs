//! The boundary and the tone of a `HATCH`.

use super::curves::{arc, elliptical_arc, plane, polyline};
use super::spline::Spline;
use super::tags::Tags;
use crate::base::{Error, Result};
use crate::geometry::{Path, Segment, Vec2};

/// The rings of the boundary, which fill by the even-odd rule.
pub fn rings(tags: Tags<'_>) -> Result<Vec<Path>> {
    let (boundary, rest) = tags.cut_at(75);
    // The flags of the rings that count: the outermost two, only the outer one, or all.
    let wanted = match rest.integer_or(75, 0)? {
        1 => 1 | 16,
        2 => 1,
        _ => 0,
    };
    let is_wanted = |ring: &Tags<'_>| ring.flag(92, wanted).unwrap_or(false);
    let takes_all = !boundary.split(92).any(|ring| is_wanted(&ring));
    let (mut rings, placing) = (Vec::new(), plane(tags, 30)?);
    for ring in boundary.split(92).filter(|ring| takes_all || is_wanted(ring)) {
        let path = if ring.flag(92, 2)? { polyline(ring.split(10), true)? } else { edges(ring)? };
        rings.extend((!path.segments.is_empty()).then(|| path.transformed(placing)));
    }
    Ok(rings)
}

fn edges(ring: Tags<'_>) -> Result<Path> {
    let mut path = Path::default();
    for tags in ring.split(72) {
        let mut next = edge(tags)?;
        if let (Some((_, here)), Some((start, end))) = (path.ends(), next.ends()) {
            if end.distance(here) < start.distance(here) {
                next = next.reversed();
            }
            // Only a real gap gets a line of its own.
            let first = &mut next.segments[0];
            match first.start().distance(here) > 1e-9 * first.hull().size().max_side() {
                true => path.segments.push(Segment::Line(here, first.start())),
                false => *first = first.with_ends(here, first.end()),
            }
        }
        path.segments.extend(next.segments);
    }
    Ok(path.into_closed())
}

fn edge(tags: Tags<'_>) -> Result<Path> {
    // The angles of a clockwise edge are measured clockwise.
    let turn = if tags.integer_or(73, 1)? == 0 { -1.0 } else { 1.0 };
    match tags.integer_or(72, 0)? {
        1 => Ok(Path::polyline(&[tags.point(10)?, tags.point(11)?])),
        2 => arc(tags, turn),
        3 => {
            let (major, ratio) = (tags.point(11)?.to_vec2(), tags.number_or(40, 1.0)?);
            let parameter = |angle: f64| angle.to_radians().sin().atan2(ratio * angle.to_radians().cos());
            let range = [tags.number_or(50, 0.0)?, tags.number_or(51, 360.0)?].map(parameter);
            Ok(elliptical_arc(tags.point(10)?, major, major.turn_90() * (ratio * turn), range))
        }
        4 => Spline::of(tags, 94, 42)?.path(false),
        other => Err(Error::new(format!("{other} is not a kind of edge"))),
    }
}

/// The share of the area that the pattern's lines cover, if they are `width` wide.
pub fn tone(tags: Tags<'_>, width: f64) -> Result<f64> {
    let mut clear = 1.0;
    for family in tags.split(53) {
        let along = Vec2::from_angle(family.number_or(53, 0.0)?.to_radians());
        let spacing = along.cross(Vec2::new(family.number_or(45, 0.0)?, family.number_or(46, 0.0)?)).abs();
        // Gaps are negative, and dots are zero.
        let dashes = family.numbers(49)?;
        let drawn: f64 = dashes.iter().filter(|&&dash| dash >= 0.0).map(|dash| dash.max(width)).sum();
        let share = if dashes.is_empty() { 1.0 } else { drawn / dashes.iter().map(|dash| dash.abs()).sum::<f64>() };
        clear *= 1.0 - (share.min(1.0) * width / spacing).min(1.0);
    }
    Ok(1.0 - clear)
}
