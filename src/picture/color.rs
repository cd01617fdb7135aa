//! Colours in sRGB with straight alpha.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::Error;
use crate::base::typed::quoted;

/// Displays as `#rrggbb`, or `#rrggbbaa` if translucent. Parses from those or a CSS name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Color {
    pub r: u8,
    pub g: u8,
    pub b: u8,
    pub a: u8,
}

impl Color {
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    pub const WHITE: Self = Self::rgb(255, 255, 255);

    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b, a: 255 }
    }

    pub fn is_opaque(self) -> bool {
        self.a == 255
    }

    /// The colour with its alpha multiplied by `opacity`.
    pub fn faded(self, opacity: f64) -> Self {
        Self { a: (f64::from(self.a) * opacity).round() as u8, ..self }
    }

    /// What is seen through a stack of colours, topmost first. Rounds once, at the end.
    pub fn blend(top_down: impl IntoIterator<Item = Self>) -> Option<Color> {
        let (mut mean, mut clear) = (Mean::default(), 1.0);
        for color in top_down {
            mean.add(color, clear);
            clear -= clear * f64::from(color.a) / 255.0;
            if color.is_opaque() {
                break;
            }
        }
        mean.over(1.0)
    }

    /// The mean of colours with weights. It may be wholly clear.
    pub fn average(colors: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let (mut mean, mut whole) = (Mean::default(), 0.0);
        for (color, weight) in colors {
            mean.add(color, weight);
            whole += weight;
        }
        mean.over(whole).unwrap_or(Self::BLACK.faded(0.0))
    }
}

/// A weighted mean of colours, in which a translucent one counts for less.
#[derive(Debug, Default)]
pub struct Mean([f64; 4]);

impl Mean {
    pub fn add(&mut self, color: Color, weight: f64) {
        let share = weight * f64::from(color.a) / 255.0;
        for (sum, channel) in self.0.iter_mut().zip([color.r, color.g, color.b, 1]) {
            *sum += share * f64::from(channel);
        }
    }

    /// The colour when spread over a `whole` weight, of which the rest is transparent.
    pub fn over(&self, whole: f64) -> Option<Color> {
        // An exact half rounds up, whatever the order of the sums.
        let [r, g, b, _] = self.0.map(|sum| (sum / self.0[3] + 1e-6).round() as u8);
        Some(Color::rgb(r, g, b).faded(self.0[3] / whole)).filter(|color| color.a > 0)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.r, self.g, self.b)?;
        if self.is_opaque() { Ok(()) } else { write!(f, "{:02x}", self.a) }
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_ascii_lowercase().parse::<svgtypes::Color>() {
            Ok(c) => Ok(Self { r: c.red, g: c.green, b: c.blue, a: c.alpha }),
            Err(_) => {
                Err(Error::new(format!("{} is not a colour: use #rrggbb, #rrggbbaa or a CSS name", quoted(text))))
            }
        }
    }
}

impl From<Color> for String {
    fn from(color: Color) -> Self {
        color.to_string()
    }
}

impl TryFrom<String> for Color {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}
