//! Moving a family of tints to another colour.

use super::Color;

/// Below this saturation a colour is a grey, and its hue means nothing.
const GREY: f64 = 0.08;

/// Takes one colour to another, and the lighter, darker and duller colours of its hue along with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TintShift {
    pub from: Color,
    pub to: Color,
    /// How many degrees a hue may differ by and still be of the family.
    pub hue_range: f64,
}

/// The hue in degrees, and saturation and lightness from 0 to 1.
#[derive(Clone, Copy)]
struct Hsl {
    hue: f64,
    saturation: f64,
    lightness: f64,
}

impl Hsl {
    fn of(color: Color) -> Self {
        let [r, g, b] = [color.r, color.g, color.b].map(|channel| f64::from(channel) / 255.0);
        let (most, least) = (r.max(g).max(b), r.min(g).min(b));
        let (chroma, lightness) = (most - least, most.midpoint(least));
        if chroma == 0.0 {
            return Self { hue: 0.0, saturation: 0.0, lightness };
        }
        let (difference, sixths) = if most == r {
            (g - b, 0.0)
        } else if most == g {
            (b - r, 2.0)
        } else {
            (r - g, 4.0)
        };
        Self {
            hue: 60.0 * (sixths + difference / chroma),
            saturation: chroma / (1.0 - (2.0 * lightness - 1.0).abs()),
            lightness,
        }
    }

    fn color(self, alpha: u8) -> Color {
        let half_chroma = self.saturation * self.lightness.min(1.0 - self.lightness);
        let [r, g, b] = [0.0, 8.0, 4.0].map(|twelfths| {
            let place = (twelfths + self.hue / 30.0).rem_euclid(12.0);
            ((self.lightness - half_chroma * (place - 3.0).min(9.0 - place).clamp(-1.0, 1.0)) * 255.0).round() as u8
        });
        Color { r, g, b, a: alpha }
    }
}

impl TintShift {
    /// Half the way from one primary or secondary colour to the next.
    pub const USUAL_RANGE: f64 = 30.0;

    /// What a colour becomes. It keeps its alpha, and white and black stay unless they are `from`.
    pub fn apply(self, color: Color) -> Color {
        if (color.r, color.g, color.b) == (self.from.r, self.from.g, self.from.b) {
            return Color { a: color.a, ..self.to };
        }
        let [from, to, own] = [self.from, self.to, color].map(Hsl::of);
        let apart = (own.hue - from.hue + 180.0).rem_euclid(360.0) - 180.0;
        let (hue, saturation) = match (from.saturation < GREY, own.saturation < GREY) {
            (true, true) => (to.hue, to.saturation),
            (false, false) if apart.abs() <= self.hue_range => {
                (to.hue + apart, own.saturation * to.saturation / from.saturation)
            }
            _ => return color,
        };
        // A tint stays the same share of the way from its base to white, and a shade to black.
        let lightness = if own.lightness > from.lightness {
            1.0 - (1.0 - own.lightness) * (1.0 - to.lightness) / (1.0 - from.lightness)
        } else if from.lightness > 0.0 {
            own.lightness * to.lightness / from.lightness
        } else {
            to.lightness
        };
        Hsl { hue, saturation: saturation.min(1.0), lightness }.color(color.a)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_to_the_same_colour_changes_none() {
        let mut random = fastrand::Rng::with_seed(5);
        let shift = TintShift { from: Color::rgb(200, 40, 90), to: Color::rgb(200, 40, 90), hue_range: 180.0 };
        for [r, g, b, a] in std::iter::repeat_with(|| random.u32(..).to_le_bytes()).take(2000) {
            assert_eq!(shift.apply(Color { r, g, b, a }), Color { r, g, b, a });
        }
    }

    #[test]
    fn tints_and_shades_follow_and_other_hues_and_greys_stay() {
        let shift = TintShift { from: Color::rgb(255, 0, 0), to: Color::rgb(0, 0, 255), hue_range: 30.0 };
        let shifted =
            ["#ff8080", "#800000", "#00ff00", "#808080"].map(|name| shift.apply(name.parse().unwrap()).to_string());
        assert_eq!(shifted, ["#8080ff", "#000080", "#00ff00", "#808080"]);
    }
}
