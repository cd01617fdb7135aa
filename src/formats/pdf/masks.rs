//! Soft masks. One of flat colours is a clip for each of its opacities, and a gradient fades what it masks.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use hayro_interpret::{CacheKey, MaskType, SoftMask};

use super::clip::Clip;
use super::device::{Collector, color_of};
use crate::base::Result;
use crate::geometry::{Affine, Path};
use crate::picture::{Color, Gradient, Notes, Paint, Region, Shape};
use crate::region::Boolean;

/// A part of a mask.
pub struct MaskLevel {
    pub area: Clip,
    /// For the masked shapes as a whole.
    pub opacity: f64,
    /// For each of them alone. Only its alpha counts.
    fade: Option<Gradient>,
}

impl MaskLevel {
    pub fn flat(area: Clip, alpha: u8) -> Self {
        Self { area, opacity: f64::from(alpha) / 255.0, fade: None }
    }

    /// What shows of a shape in this part, but for the opacity.
    pub fn apply(&self, mut shape: Shape, notes: &mut Notes) -> Result<Option<Shape>> {
        let Some(fade) = &self.fade else { return self.area.apply(shape) };
        let faded = |color: Color, by: Color| color.faded(f64::from(by.a) / 255.0);
        let stops: Option<Vec<_>> = match &shape.fill {
            _ if shape.ink.is_some() => None,
            Paint::Flat(color) => Some(fade.stops.iter().map(|&(offset, by)| (offset, faded(*color, by))).collect()),
            // This is how a PDF holds a gradient with translucent stops.
            Paint::Gradient(own) if runs_alike(own, fade) => {
                let of_own = own.stops.iter().map(|&(offset, color)| (offset, faded(color, fade.color_at(offset))));
                let of_fade = fade.stops.iter().filter(|stop| own.stops.iter().all(|other| other.0 != stop.0));
                let mut stops: Vec<_> = of_own.collect();
                stops.extend(of_fade.map(|&(offset, by)| (offset, faded(own.color_at(offset), by))));
                stops.sort_by(|a, b| a.0.total_cmp(&b.0));
                Some(stops)
            }
            _ => None,
        };
        match stops.map(|stops| Gradient { stops, ..*fade }).filter(|gradient| gradient.check().is_ok()) {
            Some(gradient) => shape.fill = gradient.into(),
            None => {
                notes.add(AVERAGED);
                shape.fill = shape.fill.recolored(|color| faded(color, fade.average()));
                if let Some(ink) = &mut shape.ink {
                    ink.color = faded(ink.color, fade.average());
                }
            }
        }
        self.area.apply(shape)
    }
}

const AVERAGED: &str = "soft mask with a gradient applied as its average";

/// Whether two gradients have the same offset everywhere, but for rounding.
fn runs_alike(a: &Gradient, b: &Gradient) -> bool {
    let difference = (a.drawing_from_gradient.inverse() * b.drawing_from_gradient).as_coeffs();
    let mut pairs = difference.into_iter().zip(Affine::IDENTITY.as_coeffs()).chain(a.focus.into_iter().zip(b.focus));
    a.is_radial == b.is_radial && pairs.all(|(one, other)| (one - other).abs() < 1e-3)
}

impl<'a> Collector<'a> {
    /// `None` if the mask is a bitmap.
    pub fn levels(&mut self, mask: &SoftMask<'a>) -> Result<Option<Rc<[MaskLevel]>>> {
        if let Some(known) = self.masks.get(&mask.cache_key()) {
            return Ok(known.clone());
        }
        let (bitmaps, notes) = (self.bitmaps, std::mem::take(&mut self.notes));
        let shapes = self.collect(|device| mask.interpret(device))?;
        let is_bitmap = self.bitmaps > bitmaps;
        (self.bitmaps, self.notes) = (bitmaps, notes);
        let levels = if is_bitmap {
            self.notes.add("soft mask that is a bitmap left out");
            None
        } else {
            Some(self.levels_of(shapes, mask)?.into())
        };
        self.masks.insert(mask.cache_key(), levels.clone());
        Ok(levels)
    }

    fn levels_of(&mut self, shapes: Vec<Shape>, mask: &SoftMask<'a>) -> Result<Vec<MaskLevel>> {
        let clip_to = |area: Region| Clip::of(Arc::new(area));
        let mut levels = Vec::new();
        let outside = alpha_for(Color::BLACK.faded(0.0), mask);
        if outside > 0 {
            let all = Region::from_parts(vec![vec![Path::rectangle(self.canvas())]]);
            let drawn = Region::painted(&self.regions_of(shapes.clone())?)?;
            levels.push(MaskLevel::flat(clip_to(all.combine(Boolean::Difference, &drawn)?), outside));
        }
        if let [Shape { fill: Paint::Gradient(gradient), ink: None, .. }] = &shapes[..] {
            let stops =
                gradient.stops.iter().map(|&(offset, color)| (offset, Color { a: alpha_for(color, mask), ..color }));
            let fade = Some(Gradient { stops: stops.collect(), ..**gradient });
            levels.push(MaskLevel { area: clip_to(Region::painted(&shapes)?), opacity: 1.0, fade });
            return Ok(levels);
        }
        if shapes.iter().any(|shape| shape.fill.gradient().is_some()) {
            self.notes.add(AVERAGED);
        }
        let mut by_alpha: BTreeMap<u8, Vec<Shape>> = BTreeMap::new();
        for region in self.regions_of(shapes)? {
            by_alpha.entry(alpha_for(region.color(), mask)).or_default().push(region);
        }
        for (&alpha, regions) in by_alpha.range(1..) {
            levels.push(MaskLevel::flat(clip_to(Region::painted(regions)?), alpha));
        }
        Ok(levels)
    }
}

/// The opacity that a mask gives where it has this colour.
fn alpha_for(color: Color, mask: &SoftMask<'_>) -> u8 {
    let backdrop = color_of(mask.background_color().to_rgba());
    let mut alpha = [match (mask.mask_type(), Color::blend([color, backdrop])) {
        (MaskType::Alpha, _) | (_, None) => color.a,
        (_, Some(Color { r, g, b, .. })) => {
            (0.3 * f32::from(r) + 0.59 * f32::from(g) + 0.11 * f32::from(b)).round() as u8
        }
    }];
    if let Some(function) = mask.transfer_function() {
        function.apply_to(&mut alpha);
    }
    alpha[0]
}
