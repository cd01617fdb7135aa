//! Gradients where only flat colour will do, where they repeat, and where paint lies over paint.

use std::sync::Arc;

use indexmap::IndexMap;
use tiny_skia::{Mask, PathBuilder, Transform};

use super::{Color, Gradient, Mean, Paint, Picture};
use crate::base::limits;
use crate::geometry::{Affine, Path, Point, Rect, Vec2, bounds_of};

/// The samples along each side of the box over which a gradient is averaged.
const SIDE: u32 = 32;
/// A gradient that overruns its ends by less than this share of its length was meant to fit.
const FIT: f64 = 0.01;
/// Blending bends a ramp whose alpha changes, so each of its steps is cut into this many.
const BLEND_STEPS: usize = 6;

impl Gradient {
    /// The mean colour within some rings.
    pub fn average_over<'a>(&self, rings: impl IntoIterator<Item = &'a Path> + Clone) -> Color {
        let (Some(bounds), Some(mut mask)) = (bounds_of(rings.clone()), Mask::new(SIDE, SIDE)) else {
            return self.average();
        };
        let size = bounds.size() / f64::from(SIDE);
        let drawing_from_mask = Affine::new([size.width, 0.0, 0.0, size.height, bounds.x0, bounds.y0]);
        let mut builder = PathBuilder::new();
        for ring in rings.into_iter().filter(|_| bounds.area() > 0.0) {
            for (index, p) in ring.flatten(size.max_side() / 16.0).into_iter().enumerate() {
                let (step, p) = (
                    if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to },
                    drawing_from_mask.inverse() * p,
                );
                step(&mut builder, p.x as f32, p.y as f32);
            }
        }
        if let Some(path) = builder.finish() {
            mask.fill_path(&path, tiny_skia::FillRule::Winding, true, Transform::identity());
        }
        // A line or a sliver covers no sample, and is given its whole box.
        if mask.data().iter().all(|&cover| cover == 0) {
            mask.invert();
        }
        let own_from_mask = self.drawing_from_gradient.inverse() * drawing_from_mask;
        let (mut mean, mut whole) = (Mean::default(), 0.0);
        for (index, &cover) in (0..).zip(mask.data()) {
            let sample = Point::new(f64::from(index % SIDE) + 0.5, f64::from(index / SIDE) + 0.5);
            for (color, share) in self.mix_at(self.offset_at(own_from_mask * sample)) {
                mean.add(color, share * f64::from(cover));
            }
            whole += f64::from(cover);
        }
        mean.over(whole).unwrap_or(Color::BLACK.faded(0.0))
    }

    /// One gradient that looks within `area` as this one does when it is repeated, or `reflected`
    /// back and forth. `None` if that takes too many stops.
    pub fn repeated(self, area: Rect, reflected: bool) -> Option<Self> {
        let corners = [(area.x0, area.y0), (area.x1, area.y0), (area.x0, area.y1), (area.x1, area.y1)];
        let offsets = corners.map(|corner| self.offset_at(self.drawing_from_gradient.inverse() * Point::from(corner)));
        let first = if self.is_radial { 0.0 } else { (offsets.into_iter().reduce(f64::min)? + FIT).floor() };
        let count = ((offsets.into_iter().reduce(f64::max)? - FIT).ceil() - first).max(1.0);
        let ramp = self.padded_stops();
        limits::GRADIENT_STOPS.check((count as usize).saturating_mul(ramp.len())).ok()?;
        let mut stops = Vec::new();
        for period in (0..count as usize).map(|period| period as f64) {
            if reflected && (first + period).rem_euclid(2.0) == 1.0 {
                stops.extend(ramp.iter().rev().map(|&(offset, color)| ((period + 1.0 - offset) / count, color)));
            } else {
                stops.extend(ramp.iter().map(|&(offset, color)| ((period + offset) / count, color)));
            }
        }
        stops.dedup();
        let widen = match self.is_radial {
            true => Affine::scale(count).then_translate(Vec2::new(self.focus[0], self.focus[1]) * (1.0 - count)),
            false => Affine::new([count, 0.0, 0.0, count, first, 0.0]),
        };
        Some(Self { drawing_from_gradient: self.drawing_from_gradient * widen, stops, ..self })
    }

    /// The stops, of which the first is at 0 and the last at 1.
    pub fn padded_stops(&self) -> Vec<(f64, Color)> {
        let ends = self.stops.first().zip(self.stops.last());
        let Some((&(_, first), &(_, last))) = ends else { return Vec::new() };
        let mut stops: Vec<_> =
            [(0.0, first)].into_iter().chain(self.stops.iter().copied()).chain([(1.0, last)]).collect();
        stops.dedup();
        stops
    }
}

impl Paint {
    /// What is seen through a stack of paints, topmost first. Of several gradients the one that
    /// shows most stays a gradient, and the others count as their averages.
    pub fn blend(top_down: &[&Self]) -> Self {
        let (mut clear, mut strongest) = (1.0, None::<(f64, usize, &Arc<Gradient>)>);
        for (index, paint) in top_down.iter().enumerate() {
            let share = clear * paint.color().map_or(0.0, |color| f64::from(color.a) / 255.0);
            if let Some(gradient) = paint.gradient().filter(|_| clear > 0.0 && strongest.is_none_or(|it| share > it.0))
            {
                strongest = Some((share, index, gradient));
            }
            clear -= share;
        }
        let through = |kept: Option<(usize, Color)>| {
            let color =
                |(index, paint): (usize, &&Self)| kept.filter(|it| it.0 == index).map(|it| it.1).or(paint.color());
            Color::blend(top_down.iter().enumerate().filter_map(color))
        };
        let Some((_, index, gradient)) = strongest else { return through(None).into() };
        let is_alone = top_down.iter().enumerate().all(|(other, paint)| other == index || paint.is_none());
        if is_alone || (index == 0 && top_down[0].is_opaque()) {
            return top_down[index].clone();
        }
        let mut stops = gradient.stops[..1].to_vec();
        for pair in gradient.stops.windows(2) {
            let has_room = gradient.stops.len() * BLEND_STEPS <= limits::GRADIENT_STOPS.most;
            let steps = if pair[0].1.a != pair[1].1.a && pair[0].0 < pair[1].0 && has_room { BLEND_STEPS } else { 1 };
            let offsets = (1..steps).map(|step| pair[0].0 + (pair[1].0 - pair[0].0) * step as f64 / steps as f64);
            stops.extend(offsets.map(|offset| (offset, gradient.color_at(offset))).chain([pair[1]]));
        }
        for (_, color) in &mut stops {
            *color = through(Some((index, *color))).unwrap_or(*color);
        }
        Gradient { stops, ..**gradient }.into()
    }
}

impl Picture {
    pub fn has_gradients(&self) -> bool {
        self.shapes.iter().any(|shape| shape.fill.gradient().is_some())
    }

    /// Fills the shapes of each gradient with its mean over them all. Returns how many gradients there were.
    pub fn average_gradients(&mut self) -> usize {
        let mut users: IndexMap<Arc<Gradient>, Vec<usize>> = IndexMap::new();
        for (index, shape) in self.shapes.iter().enumerate() {
            if let Some(gradient) = shape.fill.gradient() {
                users.entry(Arc::clone(gradient)).or_default().push(index);
            }
        }
        for (gradient, indices) in &users {
            let color = gradient.average_over(indices.iter().flat_map(|&index| &self.shapes[index].paths));
            for &index in indices {
                self.shapes[index].fill = color.into();
            }
        }
        self.shapes.retain(|shape| shape.fill.is_some() || shape.ink.is_some());
        users.len()
    }

    /// As [`Picture::average_gradients`], with a note of each.
    pub fn replace_gradients(&mut self, notes: &mut super::Notes) {
        for _ in 0..self.average_gradients() {
            notes.add("gradient drawn as its average colour");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED: Color = Color::rgb(255, 0, 0);

    fn ramp(from: Color, to: Color) -> Gradient {
        Gradient::between(Point::ZERO, Point::new(10.0, 0.0), false, vec![(0.0, from), (1.0, to)])
    }

    fn color_at(gradient: &Gradient, x: f64) -> Color {
        gradient.color_at(gradient.offset_at(gradient.drawing_from_gradient.inverse() * Point::new(x, 0.0)))
    }

    #[test]
    fn the_average_is_that_of_what_the_shape_shows() {
        let half = Path::rectangle(Rect::new(0.0, 0.0, 5.0, 3.0));
        assert_eq!(ramp(Color::BLACK, Color::rgb(200, 0, 0)).average_over([&half]), Color::rgb(50, 0, 0));
    }

    #[test]
    fn a_repeated_gradient_starts_again_and_a_reflected_one_turns_back() {
        let (area, ramp) = (Rect::new(-12.0, 0.0, 25.0, 1.0), ramp(Color::BLACK, Color::rgb(200, 0, 0)));
        for (reflected, is_radial, reds) in
            [(false, false, [160, 40, 40]), (true, false, [40, 160, 40]), (true, true, [40, 160, 40])]
        {
            let long = Gradient { is_radial, ..ramp.clone() }.repeated(area, reflected).unwrap();
            assert_eq!([-2.0, 12.0, 22.0].map(|x| color_at(&long, x).r), reds);
        }
        assert_eq!(ramp.repeated(Rect::new(0.0, 0.0, 1e9, 1.0), false), None);
    }

    #[test]
    fn a_fading_gradient_over_a_flat_colour_is_one_opaque_gradient() {
        let seen = Paint::blend(&[&ramp(RED, RED.faded(0.0)).into(), &Color::WHITE.into()]);
        assert!(seen.is_opaque());
        assert_eq!([0.0, 10.0].map(|x| color_at(seen.gradient().unwrap(), x)), [RED, Color::WHITE]);
    }
}
