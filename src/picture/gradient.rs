//! Linear and radial gradients.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::Color;
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Point, Vec2};

/// Colours that change along a line, or outwards from a point. The end colours go on for ever.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gradient {
    #[serde(default, rename = "radial")]
    pub is_radial: bool,
    /// In its own space a linear gradient runs from x = 0 to x = 1, and a radial one from its
    /// focus to the unit circle.
    #[serde(rename = "transform")]
    pub drawing_from_gradient: Affine,
    /// Where a radial gradient starts, in its own space: inside the unit circle, and mostly at the origin.
    #[serde(default, skip_serializing_if = "is_origin")]
    pub focus: [f64; 2],
    /// Offsets that rise from 0 to 1, and the colour at each.
    pub stops: Vec<(f64, Color)>,
}

/// Its numbers are never NaN.
impl Eq for Gradient {}

impl Hash for Gradient {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero makes the two zeros one.
        self.drawing_from_gradient.as_coeffs().map(|number| (number + 0.0).to_bits()).hash(state);
        self.stops.first().map(|&(_, color)| color).hash(state);
    }
}

fn is_origin(focus: &[f64; 2]) -> bool {
    *focus == [0.0; 2]
}

impl Gradient {
    /// The gradient that a drag makes: along the line, or from a centre out to a point of its circle.
    pub fn between(from: Point, to: Point, is_radial: bool, stops: Vec<(f64, Color)>) -> Self {
        let Vec2 { x, y } = to - from;
        Self { is_radial, drawing_from_gradient: Affine::new([x, y, -y, x, from.x, from.y]), focus: [0.0; 2], stops }
    }

    /// Where its own x axis has 0 and 1, in the drawing.
    pub fn ends(&self) -> [Point; 2] {
        [0.0, 1.0].map(|x| self.drawing_from_gradient * Point::new(x, 0.0))
    }

    /// How far along the gradient a point of its own space is. It may be outside 0 to 1.
    pub fn offset_at(&self, p: Point) -> f64 {
        if !self.is_radial {
            return p.x;
        }
        // The circle of offset t has the centre (1 - t) × focus and the radius t. This solves for t.
        let focus = Vec2::new(self.focus[0], self.focus[1]);
        let (away, room) = (p.to_vec2() - focus, 1.0 - focus.hypot2());
        let along = away.dot(focus);
        (along + (along * along + room * away.hypot2()).sqrt()) / room
    }

    /// The colours of the stops on both sides of an offset, with the share of each.
    pub(super) fn mix_at(&self, offset: f64) -> [(Color, f64); 2] {
        let next = self.stops.partition_point(|&(place, _)| place <= offset);
        let (start, before) = self.stops.get(next.saturating_sub(1)).copied().unwrap_or((0.0, Color::BLACK.faded(0.0)));
        let (end, after) = self.stops.get(next).copied().unwrap_or((start, before));
        let share = if end > start { (offset - start) / (end - start) } else { 0.0 };
        [(before, 1.0 - share), (after, share)]
    }

    /// The colour at an offset. Alpha and the other channels are mixed apart, as in SVG.
    pub fn color_at(&self, offset: f64) -> Color {
        let [(before, _), (after, share)] = self.mix_at(offset);
        let mix = |a: u8, b: u8| (f64::from(a) + share * (f64::from(b) - f64::from(a))).round() as u8;
        Color {
            r: mix(before.r, after.r),
            g: mix(before.g, after.g),
            b: mix(before.b, after.b),
            a: mix(before.a, after.a),
        }
    }

    /// The mean colour between the offsets 0 and 1.
    pub fn average(&self) -> Color {
        let before = self.stops.first().map(|&(offset, color)| (color, offset));
        let after = self.stops.last().map(|&(offset, color)| (color, 1.0 - offset));
        let between = self.stops.windows(2).flat_map(|pair| {
            let half = (pair[1].0 - pair[0].0) / 2.0;
            [(pair[0].1, half), (pair[1].1, half)]
        });
        Color::average(before.into_iter().chain(between).chain(after))
    }

    /// Refuses numbers that no gradient can have.
    pub fn check(&self) -> Result<()> {
        limits::GRADIENT_STOPS.check(self.stops.len())?;
        self.drawing_from_gradient.as_coeffs().into_iter().try_for_each(limits::check_coordinate)?;
        if !self.drawing_from_gradient.determinant().is_normal() {
            return Err(Error::new("a gradient needs a length above zero"));
        }
        if !(0.0..1.0).contains(&self.focus[0].hypot(self.focus[1])) {
            return Err(Error::new("a gradient's focus must lie inside its circle"));
        }
        let offsets = || self.stops.iter().map(|&(offset, _)| offset);
        if self.stops.is_empty() || !offsets().is_sorted() || offsets().any(|offset| !(0.0..=1.0).contains(&offset)) {
            return Err(Error::new("a gradient needs stops whose offsets rise from 0 to 1"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn black_to_white(is_radial: bool) -> Gradient {
        let stops = vec![(0.25, Color::BLACK), (0.75, Color::WHITE)];
        Gradient::between(Point::new(10.0, 10.0), Point::new(10.0, 30.0), is_radial, stops)
    }

    #[test]
    fn the_end_colours_go_on_and_the_middle_is_mixed() {
        let gradient = black_to_white(false);
        let at = |y: f64| gradient.offset_at(gradient.drawing_from_gradient.inverse() * Point::new(-7.0, y));
        assert_eq!([0.0, 20.0, 99.0].map(|y| gradient.color_at(at(y)).r), [0, 128, 255]);
        assert_eq!(gradient.average(), Color::rgb(128, 128, 128));
    }

    #[test]
    fn a_radial_gradient_runs_from_its_focus_to_its_circle() {
        let gradient = Gradient { focus: [0.5, 0.0], ..black_to_white(true) };
        for (x, y, offset) in [(0.5, 0.0, 0.0), (1.0, 0.0, 1.0), (0.0, 1.0, 1.0), (-0.25, 0.0, 0.5), (0.75, 0.0, 0.5)] {
            assert!((gradient.offset_at(Point::new(x, y)) - offset).abs() < 1e-12, "{x} {y}");
        }
    }
}
