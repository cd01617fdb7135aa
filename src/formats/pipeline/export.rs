//! What the writers of finished pictures have in common.

use std::borrow::Cow;

use crate::base::{Result, limits};
use crate::geometry::{DEFAULT_TOLERANCE, Path, Rect, Segment, bounds_of};
use crate::picture::{Cap, Join, Pen, Picture, Shape};
use crate::stroke;

/// The frame of a drawing with nothing in it.
const BLANK: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

impl Picture {
    /// The page, or else a box that fits the drawing and its ink. It always has an area.
    pub fn frame(&self) -> Rect {
        frame_around(self.page.or_else(|| self.inked_bounds()))
    }

    /// The bounds of the paths that show, and of all the width of their ink.
    pub fn inked_bounds(&self) -> Option<Rect> {
        let shown = || self.shapes.iter().filter(|shape| self.layer_of(shape).visible);
        let mut bounds = bounds_of(shown().flat_map(|shape| &shape.paths))?;
        for shape in shown() {
            let Some(ink) = &shape.ink else { continue };
            let reach = ink.pen.reach();
            let Some(most) = bounds_of(&shape.paths).map(|centre| centre.inflate(reach, reach)) else { continue };
            if !bounds.contains_rect(most) {
                let solid = Pen { dashes: Vec::new(), ..ink.pen };
                let rings = stroke::raw_outline(&shape.paths, &solid, DEFAULT_TOLERANCE);
                bounds = bounds.union(rings.map_or(most, |rings| bounds_of(&rings).unwrap_or(bounds)));
            }
        }
        Some(bounds)
    }
}

/// `bounds`, widened if it has no area.
pub fn frame_around(bounds: Option<Rect>) -> Rect {
    let Some(bounds) = bounds.map(|bounds| bounds.abs()) else { return BLANK };
    let margin = if bounds.size().max_side() > 0.0 { bounds.size().max_side() / 100.0 } else { 1.0 };
    let if_flat = |side: f64| if side > 0.0 { 0.0 } else { margin };
    bounds.inflate(if_flat(bounds.width()), if_flat(bounds.height()))
}

/// Refuses a tolerance so fine that the chords of `paths` would pass the limit for points.
pub fn check_chords<'a>(paths: impl IntoIterator<Item = &'a Path>, tolerance: f64) -> Result<()> {
    let curves = paths.into_iter().flat_map(|path| &path.segments).filter(|segment| !Segment::is_line(segment));
    let chords = curves.map(|curve| curve.steps_within(tolerance)).sum();
    limits::POINTS.check(chords).map_err(|error| error.at(format!("at a tolerance of {tolerance:?}")))
}

/// A running count of points, for paths that are each within the limits but together may not be.
#[derive(Default)]
pub struct PointCount(usize);

impl PointCount {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.0 += paths.into_iter().map(|path| path.segments.len() + 1).sum::<usize>();
        limits::POINTS.check(self.0)
    }
}

/// Finished shapes as a format can draw them. Ink of no width is left out, and other ink becomes
/// regions within `tolerance` unless the format `can_stroke` with its pen.
pub fn drawable<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    can_stroke: impl Fn(&Pen) -> bool,
    tolerance: f64,
) -> Result<Vec<Cow<'a, Shape>>> {
    let (mut drawable, mut points) = (Vec::new(), PointCount::default());
    for shape in shapes {
        match &shape.ink {
            Some(ink) if ink.pen.width <= 0.0 => {}
            Some(ink) if !can_stroke(&ink.pen) => {
                let outline = stroke::outline(&shape.paths, &ink.pen, tolerance)?;
                points.add(outline.rings())?;
                drawable.extend(outline.into_coverage(ink.color).into_regions().into_iter().map(Cow::Owned));
            }
            _ => drawable.push(Cow::Borrowed(shape)),
        }
    }
    Ok(drawable)
}

/// Whether SVG, PDF and PostScript have a pen's join and cap.
pub fn is_standard(pen: &Pen) -> bool {
    pen.join != Join::Triangular && pen.cap != Cap::Triangular
}
