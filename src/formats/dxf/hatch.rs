//! `HATCH`: its boundary, and the colour, gradient or pattern inside it.

use std::f64::consts::TAU;

use super::curves::{arc, elliptical_arc, polyline, sweep_between};
use super::palette;
use super::pattern::Pattern;
use super::read::{Context, Drawn, Fault, Purpose, Reader};
use super::spline::Spline;
use super::style::own_color;
use super::tags::Tags;
use super::view::View;
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path, Point, Segment, bounds_of};
use crate::picture::{Color, FillRule, Gradient, Paint, Pen, Region};
use crate::region::Boolean;

// A boundary path's flags.
const EXTERNAL: i64 = 1;
const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;
const OUTERMOST: i64 = 16;

/// The tint of a pattern whose lines the file does not give.
const UNKNOWN_TONE: f64 = 0.2;
/// The faintest tint that can still be seen.
const LEAST_TONE: f64 = 0.05;

impl Reader<'_> {
    pub(super) fn hatch(&mut self, tags: Tags<'_>, context: &Context) -> Drawn {
        let (plane, color) = (context.view.plane(tags, 30)?, context.style.color);
        let own_rings = rings(tags)?;
        let rings: Vec<Path> = own_rings.iter().map(|ring| ring.transformed(plane)).collect();
        if rings.is_empty() {
            return self.note("`HATCH` with no boundary left out");
        }
        if tags.flag(450, 1)? {
            return self.paint(rings, gradient(tags, &own_rings, color)?.transformed(plane), context);
        }
        if tags.flag(70, 1)? || tags.name(2) == "SOLID" {
            return self.paint(rings, color, context);
        }
        if let Some(background) = background(tags, color)? {
            self.paint(rings.clone(), Color { a: color.a, ..background }, context)?;
        }
        let pattern = Pattern::of(tags, plane)?;
        if pattern.is_empty() {
            self.paint(rings, color.faded(UNKNOWN_TONE), context)?;
            return self.note("hatch pattern that the file only names drawn as a tint");
        }
        if self.purpose == Purpose::Picture {
            rings.iter().try_for_each(Path::check).map_err(Fault::Fatal)?;
            self.count(rings.iter().map(|ring| ring.segments.len()).sum())?;
            if let Some(lines) = pattern.lines(&rings, &mut self.hatching)? {
                return self.push(context.style.lines(lines), context);
            }
            self.picture.notes.add("hatch pattern with too many lines drawn as a tint");
        }
        let tone = pattern.tone(context.style.weight.max(Pen::default().width));
        self.paint(rings, color.faded(tone.max(LEAST_TONE)), context)
    }
}

/// The rings of the boundary in the hatch's own plane, which fill by the even-odd rule.
fn rings(tags: Tags<'_>) -> Result<Vec<Path>> {
    let (boundary, rest) = tags.cut_at(75);
    // The style says which rings count: the outermost two, only the outer one, or all.
    let wanted = match rest.integer_or(75, 0)? {
        1 => EXTERNAL | OUTERMOST,
        2 => EXTERNAL,
        _ => 0,
    };
    let is_wanted = |path: &Tags<'_>| path.flag(92, wanted).unwrap_or(false);
    let takes_all = !boundary.split(92).any(|path| is_wanted(&path));
    let (mut rings, mut text_boxes) = (Vec::new(), Vec::new());
    for path in boundary.split(92).filter(|path| takes_all || is_wanted(path)) {
        let loops = if path.flag(92, POLYLINE)? { vec![polyline(path.split(10), true)?] } else { loops(path)? };
        let list = if path.flag(92, TEXT_BOX)? { &mut text_boxes } else { &mut rings };
        list.extend(loops.into_iter().filter(|ring| !ring.segments.is_empty()));
    }
    if rings.is_empty() || text_boxes.is_empty() {
        return Ok([rings, text_boxes].concat());
    }
    // A text box keeps the hatch away from a text, and never adds to it.
    rings.iter().chain(&text_boxes).try_for_each(Path::check)?;
    for text_box in text_boxes.iter_mut().filter(|text_box| text_box.area() < 0.0) {
        *text_box = text_box.reversed();
    }
    let clear = Region::fill(&text_boxes, FillRule::NonZero)?;
    Ok(Region::fill(&rings, FillRule::EvenOdd)?.combine(Boolean::Difference, &clear)?.rings().cloned().collect())
}

/// The closed loops that a path's edges make. An edge may run either way.
fn loops(path: Tags<'_>) -> Result<Vec<Path>> {
    /// A loop has closed if its end is this many times nearer to its start than to the next edge.
    const CLEARLY_NEARER: f64 = 100.0;
    let (mut loops, mut open, mut edges_in_loop) = (Vec::new(), Path::default(), 0);
    let is_alone = path.split(72).count() == 1;
    for tags in path.split(72) {
        let mut next = edge(tags, is_alone)?;
        let Some((start, end)) = next.ends().filter(|_| next.length() > 0.0) else { continue };
        let gap_from = |p: Point| p.distance(start).min(p.distance(end));
        if let Some((home, here)) = open.ends() {
            if CLEARLY_NEARER * here.distance(home) <= gap_from(here) {
                loops.push(std::mem::take(&mut open).into_closed());
                edges_in_loop = 0;
            } else if edges_in_loop == 1 && CLEARLY_NEARER * gap_from(home) < gap_from(here) {
                open = open.reversed();
            }
        }
        if let Some((_, here)) = open.ends() {
            if end.distance(here) < start.distance(here) {
                next = next.reversed();
            }
            // Only a real gap gets a line of its own.
            let first = &mut next.segments[0];
            if first.start().distance(here) > 1e-9 * first.hull().size().max_side() {
                open.segments.push(Segment::Line(here, first.start()));
            } else {
                *first = first.with_ends(here, first.end());
            }
        }
        open.segments.extend(next.segments);
        edges_in_loop += 1;
    }
    loops.push(open.into_closed());
    Ok(loops)
}

/// An arc between equal angles is empty, unless it `is_alone` in its path and so has to be a whole turn.
fn edge(tags: Tags<'_>, is_alone: bool) -> Result<Path> {
    // The angles of a clockwise edge are measured clockwise.
    let turn = if tags.integer_or(73, 1)? == 0 { -1.0 } else { 1.0 };
    let [start, end] = [tags.number_or(50, 0.0)?, tags.number_or(51, 360.0)?].map(f64::to_radians);
    let sweep = if is_alone && start == end { TAU } else { sweep_between(start, end) };
    match tags.integer_or(72, 0)? {
        1 => Ok(Path::polyline(&[tags.point(10)?, tags.point(11)?])),
        2 if sweep == TAU && is_alone => Ok(Path::circle(tags.point(10)?, tags.number_or(40, 0.0)?.abs())),
        2 => arc(tags, turn),
        3 => {
            // These are true angles, and not the parameters that an `ELLIPSE` has.
            let (major, ratio) = (tags.point(11)?.to_vec2(), tags.number_or(40, 1.0)?);
            let [from, to] = [start, end].map(|angle| angle.sin().atan2(ratio * angle.cos()));
            let sweep = if sweep == TAU { TAU } else { (to - from).rem_euclid(TAU) };
            Ok(elliptical_arc(tags.point(10)?, major, major.turn_90() * (ratio * turn), from, sweep))
        }
        4 => Spline::of(tags, 94, 42, View::default())?.path(false),
        other => Err(Error::new(format!("{other} is not a kind of edge"))),
    }
}

/// The colour beneath a pattern's lines. The value's highest byte says what kind of colour it is.
fn background(tags: Tags<'_>, own: Color) -> Result<Option<Color>> {
    let Some(value) = tags.extended("HATCHBACKGROUNDCOLOR").number(1071)? else { return Ok(None) };
    let value = value as i64 as u32;
    Ok(match value >> 24 {
        0 | 0xc2 => Some(palette::unpack(value)),
        0xc3 => Some(palette::color(value as u8)),
        0xc0 | 0xc1 => Some(own),
        _ => None,
    })
}

/// A gradient that spans the rings. It has its own colours, and only the opacity of the entity's.
fn gradient(tags: Tags<'_>, rings: &[Path], own: Color) -> Result<Paint> {
    let mut colors = Vec::new();
    for stop in tags.split(463) {
        colors.push(Color { a: own.a, ..own_color(stop, 63, 421)?.unwrap_or(own) });
    }
    let first = colors.first().copied().unwrap_or(own);
    // One colour fades to a shade or a tint: black at 0, itself at a half, and white at 1.
    let tint = 2.0 * tags.number_or(462, 1.0)?.clamp(0.0, 1.0) - 1.0;
    let extreme = Color { a: own.a, ..if tint < 0.0 { Color::BLACK } else { Color::WHITE } };
    let second = colors.get(1).copied().unwrap_or(Color::average([(first, 1.0 - tint.abs()), (extreme, tint.abs())]));
    let name = tags.name(470);
    let (kind, [rim, core]) = match name.strip_prefix("INV") {
        Some(kind) => (kind, [second, first]),
        None => (name.as_str(), [first, second]),
    };
    let turn = Affine::rotate(tags.number_or(460, 0.0)?);
    let upright: Vec<Path> = rings.iter().map(|ring| ring.transformed(turn.inverse())).collect();
    let bounds = bounds_of(&upright).unwrap_or_default();
    let (center, bottom) = (bounds.center(), Point::new(bounds.center().x, bounds.y0));
    let (left, right) = (Point::new(bounds.x0, center.y), Point::new(bounds.x1, center.y));
    let outwards = vec![(0.0, core), (1.0, rim)];
    let gradient = match kind {
        "CYLINDER" => Gradient::between(left, right, false, vec![(0.0, rim), (0.5, core), (1.0, rim)]),
        "SPHERICAL" => Gradient::between(center, bounds.origin(), true, outwards),
        "HEMISPHERICAL" | "CURVED" => Gradient::between(bottom, Point::new(bounds.x0, bounds.y1), true, outwards),
        _ => Gradient::between(left, right, false, vec![(0.0, rim), (1.0, core)]),
    };
    Ok(if gradient.check().is_ok() { Paint::from(gradient).transformed(turn) } else { first.into() })
}
