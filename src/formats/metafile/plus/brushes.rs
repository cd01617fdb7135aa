//! The brushes and pens of GDI+, in flat colour.

use super::images::Image;
use crate::formats::metafile::budget::Budget;
use crate::formats::metafile::canvas::{Canvas, Fill};
use crate::formats::metafile::dashes::dash_pattern;
use crate::formats::metafile::fields::{Fields, Played, damaged};
use crate::formats::metafile::hatch::Hatch;
use crate::formats::metafile::pixels::{UNKNOWN_PATTERN, from_argb};
use crate::picture::{Cap, Color, Join, Pen};

const GRADIENT: &str = "gradient replaced by its average colour";
const PATTERN: &str = "pattern replaced by its average colour";

// What a brush's flags say that it has.
const PATH: u32 = 1;
const TRANSFORM: u32 = 2;
const PRESET_COLORS: u32 = 4;
/// Across, or down, or both.
const BLEND_FACTORS: u32 = 8 | 0x10;

#[derive(Clone, Copy)]
pub struct Brush {
    fill: Fill,
    /// How it was approximated.
    note: Option<&'static str>,
}

fn color(fields: &mut Fields) -> Played<Color> {
    fields.u32().map(from_argb)
}

fn floats(fields: &mut Fields) -> Played<Vec<f64>> {
    let count = fields.count()?;
    fields.list((count, "numbers"), 4, Fields::float)
}

impl Brush {
    pub fn solid(argb: u32) -> Self {
        Self { fill: Fill::Solid(from_argb(argb)), note: None }
    }

    pub fn read(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        let (mean, note) = match fields.skip(4)?.u32()? {
            0 => return fields.u32().map(Self::solid),
            1 => {
                let (style, lines, between) = (fields.u32()?, color(fields)?, color(fields)?);
                if let Some(hatch) = Hatch::of(style) {
                    return Ok(Self { fill: Fill::Hatched { hatch, lines, between: Some(between) }, note: None });
                }
                (Color::average([(lines, hatch_cover(style)), (between, 1.0 - hatch_cover(style))]), PATTERN)
            }
            2 => {
                let flags = fields.u32()?;
                let image = Image::read(fields.skip(if flags & TRANSFORM == 0 { 4 } else { 28 })?, budget)?;
                (image.average(budget)?.unwrap_or(UNKNOWN_PATTERN), PATTERN)
            }
            3 => (path_gradient(fields)?, GRADIENT),
            4 => {
                let (flags, start, end) = (fields.u32()?, color(fields.skip(20)?)?, color(fields)?);
                (ramp(fields.skip(8)?, flags, [start, end], |_| 1.0)?, GRADIENT)
            }
            other => return damaged(format!("has a brush of the unknown type {other}")),
        };
        Ok(Self { fill: Fill::Solid(mean), note: Some(note) })
    }

    /// The fill, for one use.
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

fn path_gradient(fields: &mut Fields) -> Played<Color> {
    let (flags, middle, count) = (fields.u32()?, color(fields.skip(4)?)?, fields.skip(8)?.count()?);
    let rim = Color::average(fields.list((count, "colours"), 4, color)?.into_iter().map(|color| (color, 1.0)));
    let boundary = fields.count()?.saturating_mul(if flags & PATH == 0 { 8 } else { 1 });
    // The ramp runs from the rim inwards, over ever shorter rings.
    ramp(fields.skip(boundary)?, flags, [rim, middle], |t| 1.0 - t)
}

/// The mean of a ramp between two colours, or through the stops in `fields`, where `weight` is the
/// share of the area that each position from 0 to 1 has.
fn ramp(fields: &mut Fields, flags: u32, [start, end]: [Color; 2], weight: fn(f64) -> f64) -> Played<Color> {
    fields.skip(if flags & TRANSFORM == 0 { 0 } else { 24 })?;
    let (positions, colors) = if flags & (PRESET_COLORS | BLEND_FACTORS) == 0 {
        (vec![0.0, 1.0], vec![start, end])
    } else {
        let positions = floats(fields)?;
        let blend = |share: f64| Color::average([(start, 1.0 - share), (end, share)]);
        let stop =
            |fields: &mut Fields| if flags & PRESET_COLORS == 0 { fields.float().map(blend) } else { color(fields) };
        let colors = fields.list((positions.len(), "stops"), 4, stop)?;
        (positions, colors)
    };
    // Over a stretch, a linear weight counts for each end as it does a third of the way from that end.
    let stretches = positions.windows(2).zip(colors.windows(2)).flat_map(|(t, colors)| {
        let length = t[1] - t[0];
        [(colors[0], t[0] + length / 3.0), (colors[1], t[1] - length / 3.0)].map(|(c, t)| (c, length.abs() * weight(t)))
    });
    Ok(if positions.len() < 2 { Color::average([(start, 1.0), (end, 1.0)]) } else { Color::average(stretches) })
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
