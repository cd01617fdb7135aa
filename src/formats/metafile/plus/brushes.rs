//! The brushes and pens of GDI+.

use std::sync::Arc;

use super::gradients::{Ramp, TRANSFORM, color, floats};
use super::images::Image;
use crate::formats::metafile::budget::Budget;
use crate::formats::metafile::canvas::{Canvas, Fill};
use crate::formats::metafile::clip::Clip;
use crate::formats::metafile::dashes::dash_pattern;
use crate::formats::metafile::fields::{Fields, Played, damaged};
use crate::formats::metafile::hatch::Hatch;
use crate::formats::metafile::pixels::{UNKNOWN_PATTERN, from_argb};
use crate::geometry::{Affine, Path, bounds_of};
use crate::picture::{Cap, Color, FillRule, Join, Pen, Shape};

const GRADIENT: &str = "gradient replaced by its average colour";
const PATTERN: &str = "pattern replaced by its average colour";

#[derive(Clone)]
pub struct Brush {
    /// For a gradient, its average.
    fill: Fill,
    /// How that was approximated.
    note: Option<&'static str>,
    ramp: Option<Arc<Ramp>>,
}

impl Brush {
    pub fn solid(argb: u32) -> Self {
        Self { fill: Fill::Solid(from_argb(argb)), note: None, ramp: None }
    }

    fn graded(ramp: Ramp) -> Self {
        Self { fill: Fill::Solid(ramp.average()), note: Some(GRADIENT), ramp: Some(Arc::new(ramp)) }
    }

    pub fn read(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        let (mean, note) = match fields.skip(4)?.u32()? {
            0 => return fields.u32().map(Self::solid),
            1 => {
                let (style, lines, between) = (fields.u32()?, color(fields)?, color(fields)?);
                if let Some(hatch) = Hatch::of(style) {
                    return Ok(Self {
                        fill: Fill::Hatched { hatch, lines, between: Some(between) },
                        note: None,
                        ramp: None,
                    });
                }
                (Color::average([(lines, hatch_cover(style)), (between, 1.0 - hatch_cover(style))]), PATTERN)
            }
            2 => {
                let flags = fields.u32()?;
                let image = Image::read(fields.skip(if flags & TRANSFORM == 0 { 4 } else { 28 })?, budget)?;
                (image.average(budget)?.unwrap_or(UNKNOWN_PATTERN), PATTERN)
            }
            3 => return Ramp::along_path(fields, budget).map(Self::graded),
            4 => return Ramp::linear(fields).map(Self::graded),
            other => return damaged(format!("has a brush of the unknown type {other}")),
        };
        Ok(Self { fill: Fill::Solid(mean), note: Some(note), ramp: None })
    }

    /// Fills paths that are on the page.
    pub fn paint(
        &self,
        canvas: &mut Canvas,
        paths: Vec<Path>,
        rule: FillRule,
        page_from_world: Affine,
        clip: &Clip,
    ) -> Played {
        let ramp = self.ramp.as_ref().zip(bounds_of(&paths));
        let Some(gradient) = ramp.and_then(|(ramp, area)| ramp.on_page(page_from_world, area)) else {
            let fill = self.apply(canvas);
            return Ok(canvas.fill(paths, rule, fill, clip)?);
        };
        if self.ramp.as_ref().is_some_and(|ramp| ramp.is_approximate) {
            canvas.notes.add("gradient towards the outline of a path drawn as a radial one");
        }
        canvas.budget.admit(&paths)?;
        canvas.budget.spend(gradient.stops.len())?;
        Ok(canvas.push(Shape { rule, ..Shape::filled(paths, gradient) }, clip)?)
    }

    /// The fill in flat colour, for one use.
    pub fn apply(&self, canvas: &mut Canvas) -> Fill {
        self.note.into_iter().for_each(|note| canvas.notes.add(note));
        self.fill
    }

    /// One colour, for one use.
    pub fn color(&self, canvas: &mut Canvas) -> Color {
        match self.apply(canvas) {
            Fill::Solid(color) => color,
            Fill::Hatched { lines, .. } => {
                canvas.notes.add("hatched pen drawn solid");
                lines
            }
        }
    }
}

/// About how much of a hatch of dots or dense lines is in its first colour.
fn hatch_cover(style: u32) -> f64 {
    match style {
        6..=17 => [0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9][style as usize - 6],
        20 | 21 | 26..=29 | 47..=50 | 52 => 0.5,
        _ => 0.25,
    }
}

pub struct PlusPen {
    /// Its width in `unit`, and its dashes in widths.
    pub pen: Pen,
    pub unit: u32,
    pub brush: Brush,
    /// Whether it has arrowheads, unlike ends, parallel lines or a line to one side, which are lost.
    pub ornate: bool,
}

impl PlusPen {
    pub fn read(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        let (flags, unit, width) = (fields.skip(8)?.u32()?, fields.u32()?, fields.float()?.abs());
        let has = |bit: u32| flags >> bit & 1 != 0;
        let whole = |bit, fields: &mut Fields| if has(bit) { fields.u32() } else { Ok(0) };
        let scale = if has(0) { fields.transform()?.determinant().abs().sqrt() } else { 1.0 };
        let (start_cap, end_cap, join) = (whole(1, fields)?, whole(2, fields)?, whole(3, fields)?);
        let miter_limit = if has(4) { fields.float()?.clamp(1.0, 1e6) } else { 10.0 };
        let (style, dash_cap) = (whole(5, fields)?, whole(6, fields)?);
        let dash_offset = if has(7) { fields.float()? } else { 0.0 };
        let mut dashes = if has(8) { floats(fields)? } else { dash_pattern(style, false).to_vec() };
        budget.spend(dashes.len())?;
        let one_sided = whole(9, fields)? != 0;
        for (bit, size) in [(10, 4), (11, 1), (12, 1)] {
            let count = whole(bit, fields)? as usize;
            fields.skip(count.saturating_mul(size))?;
        }
        if dashes.iter().any(|&length| length <= 0.0) {
            dashes.clear();
        }
        let cap = match if dashes.is_empty() { start_cap } else { dash_cap } {
            1 => Cap::Square,
            2 => Cap::Round,
            3 => Cap::Triangular,
            _ => Cap::Flat,
        };
        let join = match join {
            1 => Join::Bevel,
            2 => Join::Round,
            _ => Join::Miter,
        };
        Ok(Self {
            pen: Pen { width: width * scale, join, cap, miter_limit, dashes, dash_offset },
            unit,
            brush: Brush::read(fields, budget)?,
            ornate: start_cap != end_cap || start_cap > 0x10 || one_sided || (10..=12).any(has),
        })
    }
}
