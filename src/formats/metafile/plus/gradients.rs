//! The linear and path gradients of GDI+.

use super::objects::Figure;
use crate::formats::metafile::budget::Budget;
use crate::formats::metafile::fields::{Fields, Number::Float, Played};
use crate::formats::metafile::pixels::from_argb;
use crate::geometry::{Affine, Path, Point, Rect, bounds_of};
use crate::picture::{Color, Gradient};

// What a brush's flags say that it has.
const PATH: u32 = 1;
pub const TRANSFORM: u32 = 2;
const PRESET_COLORS: u32 = 4;
/// Across, or down, or both.
const BLEND_FACTORS: u32 = 8 | 0x10;
/// The bit of a wrap mode that mirrors every other tile along x.
const FLIPS: u32 = 1;
/// The wrap mode that does not tile.
const CLAMP: u32 = 4;
/// A boundary whose area is within this share of that of the ellipse in its box is that ellipse.
const ELLIPTIC: f64 = 0.02;

/// A gradient in world units.
pub struct Ramp {
    gradient: Gradient,
    wrap: u32,
    /// Whether a radial gradient only stands in for it.
    pub is_approximate: bool,
}

pub fn color(fields: &mut Fields) -> Played<Color> {
    fields.u32().map(from_argb)
}

pub fn floats(fields: &mut Fields) -> Played<Vec<f64>> {
    let count = fields.count()?;
    fields.list((count, "numbers"), 4, Fields::float)
}

impl Ramp {
    /// It runs across its rectangle from left to right, and its transform turns that.
    pub fn linear(fields: &mut Fields) -> Played<Self> {
        let (flags, wrap, area) = (fields.u32()?, fields.u32()?, fields.sized_rect(Float)?);
        let ends = [color(fields)?, color(fields)?];
        let (transform, stops) = optional_data(fields.skip(8)?, flags, ends)?;
        let mut gradient = Gradient::between(area.origin(), Point::new(area.x1, area.y0), false, stops);
        gradient.drawing_from_gradient = transform * gradient.drawing_from_gradient;
        Ok(Self { gradient, wrap, is_approximate: false })
    }

    /// It runs from a boundary in to a centre point, and is read as radial within the boundary's box.
    pub fn along_path(fields: &mut Fields, budget: &mut Budget) -> Played<Self> {
        let (flags, middle) = (fields.u32()?, color(fields.skip(4)?)?);
        let (center, count) = (Point::new(fields.float()?, fields.float()?), fields.count()?);
        let rim = fields.list((count, "colours"), 4, color)?;
        let size = fields.count()?;
        let boundary = if flags & PATH == 0 {
            vec![Path::polygon(&fields.points(size, Float)?)]
        } else {
            let figure = Figure::read(&mut fields.clone(), budget)?;
            fields.skip(size)?;
            figure.paths(Affine::IDENTITY)
        };
        let outer = Color::average(rim.iter().map(|&color| (color, 1.0)));
        let (transform, inwards) = optional_data(fields, flags, [outer, middle])?;
        let area = bounds_of(&boundary).unwrap_or_default();
        let world_from_own =
            Affine::scale_non_uniform(area.width() / 2.0, area.height() / 2.0).then_translate(area.center().to_vec2());
        let focus = (world_from_own.inverse() * center).to_vec2();
        let focus = focus * (0.99 / focus.length()).min(1.0);
        let roundness =
            boundary.iter().map(Path::area).sum::<f64>().abs() / (area.area() * std::f64::consts::FRAC_PI_4);
        let gradient = Gradient {
            is_radial: true,
            drawing_from_gradient: transform * world_from_own,
            focus: [focus.x, focus.y],
            stops: inwards.into_iter().rev().map(|(offset, color)| (1.0 - offset, color)).collect(),
        };
        let is_approximate = (roundness - 1.0).abs() > ELLIPTIC || rim.iter().any(|&color| color != rim[0]);
        Ok(Self { gradient, wrap: CLAMP, is_approximate })
    }

    pub fn average(&self) -> Color {
        let mut plain = self.gradient.clone();
        (plain.drawing_from_gradient, plain.focus) = (Affine::IDENTITY, [0.0; 2]);
        if plain.is_radial { plain.average_over([&Path::circle(Point::ZERO, 1.0)]) } else { plain.average() }
    }

    /// The gradient over an area of the page, unless it has no length or too many stops.
    pub fn on_page(&self, page_from_world: Affine, area: Rect) -> Option<Gradient> {
        let drawing_from_gradient = page_from_world * self.gradient.drawing_from_gradient;
        let gradient = Gradient { drawing_from_gradient, ..self.gradient.clone() };
        gradient.check().ok()?;
        if self.wrap == CLAMP { Some(gradient) } else { gradient.repeated(area, self.wrap & FLIPS != 0) }
    }
}

/// The brush's transform, and its stops from `start` to `end`.
fn optional_data(fields: &mut Fields, flags: u32, [start, end]: [Color; 2]) -> Played<(Affine, Vec<(f64, Color)>)> {
    let transform = if flags & TRANSFORM == 0 { Affine::IDENTITY } else { fields.transform()? };
    let mut stops = Vec::new();
    if flags & (PRESET_COLORS | BLEND_FACTORS) != 0 {
        let positions = floats(fields)?;
        let blend = |share: f64| Color::average([(start, 1.0 - share), (end, share)]);
        let stop =
            |fields: &mut Fields| if flags & PRESET_COLORS == 0 { fields.float().map(blend) } else { color(fields) };
        let colors = fields.list((positions.len(), "stops"), 4, stop)?;
        stops.extend(positions.into_iter().map(|position| position.clamp(0.0, 1.0)).zip(colors));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok((transform, if stops.len() < 2 { vec![(0.0, start), (1.0, end)] } else { stops }))
}
