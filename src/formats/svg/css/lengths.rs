//! Lengths in any unit, and `calc()`.

use kurbo::Size;
use svgtypes::{Length, ViewBox};
use usvg::roxmltree::Node;

use super::syntax::{call, list, split, top_level, words};
use crate::geometry::Rect;

/// The `medium` of browsers, in pixels.
pub const FONT_SIZE: f64 = 16.0;
/// The side of a picture that states no size, as usvg has it.
const UNSTATED_SIDE: f64 = 100.0;
/// The most brackets within each other.
const DEEPEST: usize = 16;

/// What lengths are measured against.
pub struct Viewport {
    /// The picture in pixels.
    pub window: Size,
    /// The picture in its own units.
    pub view_box: Rect,
    pub dpi: f64,
}

impl Viewport {
    pub fn of(root: Node<'_, '_>, dpi: f64) -> Self {
        let stated = root.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
        let stated = stated.map(|view| Rect::from_origin_size((view.x, view.y), (view.w, view.h)));
        let view_box = stated.unwrap_or(Rect::new(0.0, 0.0, UNSTATED_SIDE, UNSTATED_SIDE));
        let rough = Self { window: view_box.size(), view_box, dpi };
        let side = |name, whole| root.attribute(name).and_then(|text| rough.pixels(text, Some(whole))).unwrap_or(whole);
        let window = Size::new(side("width", view_box.width()), side("height", view_box.height()));
        Self { window, view_box: stated.unwrap_or(window.to_rect()), dpi }
    }

    /// A length as usvg reads it: in lower case, and in pixels if its unit is a newer one.
    /// A percentage within `calc()` is of `whole`.
    pub fn plain(&self, text: &str, whole: f64) -> Option<String> {
        let text = text.trim().to_ascii_lowercase();
        if text.parse::<Length>().is_ok() { Some(text) } else { Some(self.pixels(&text, Some(whole))?.to_string()) }
    }

    /// A length in pixels, or a plain number. A percentage is of `whole`.
    pub fn pixels(&self, text: &str, whole: Option<f64>) -> Option<f64> {
        self.factor(&text.trim().to_ascii_lowercase(), whole, 0).filter(|pixels| pixels.is_finite())
    }

    fn factor(&self, text: &str, whole: Option<f64>, depth: usize) -> Option<f64> {
        let Some((function, arguments, rest)) = call(text) else {
            let (number, unit) = dimension(text)?;
            return Some(number * self.unit(unit, whole)?);
        };
        if !rest.is_empty() || depth > DEEPEST {
            return None;
        }
        let values: Option<Vec<f64>> = list(arguments).iter().map(|sum| self.sum(sum, whole, depth + 1)).collect();
        match (function.as_str(), &values?[..]) {
            ("calc" | "", &[value]) => Some(value),
            ("min", values) => values.iter().copied().reduce(f64::min),
            ("max", values) => values.iter().copied().reduce(f64::max),
            ("clamp", &[least, value, most]) => Some(value.min(most).max(least)),
            _ => None,
        }
    }

    /// A plus or a minus between terms has spaces around it.
    fn sum(&self, text: &str, whole: Option<f64>, depth: usize) -> Option<f64> {
        let words = words(text);
        let signs = std::iter::once(&"+").chain(words.iter().filter(|word| matches!(**word, "+" | "-")));
        let mut sum = 0.0;
        for (sign, term) in signs.zip(words.split(|word| matches!(*word, "+" | "-"))) {
            let term = term.join(" ");
            let is_operator = |character| matches!(character, '*' | '/');
            let mut factors = split(&term, is_operator).into_iter().map(|factor| self.factor(factor, whole, depth));
            let mut product = factors.next()??;
            for (_, operator) in top_level(&term).filter(|&(_, character)| is_operator(character)) {
                product = if operator == '*' { product * factors.next()?? } else { product / factors.next()?? };
            }
            sum += if *sign == "+" { product } else { -product };
        }
        Some(sum)
    }

    fn unit(&self, unit: &str, whole: Option<f64>) -> Option<f64> {
        let size = self.view_box.size() / 100.0;
        Some(match unit {
            "" | "px" => 1.0,
            "%" => whole? / 100.0,
            "in" => self.dpi,
            "cm" => self.dpi / 2.54,
            "mm" => self.dpi / 25.4,
            "q" => self.dpi / 101.6,
            "pt" => self.dpi / 72.0,
            "pc" => self.dpi / 6.0,
            "rem" => FONT_SIZE,
            "vw" | "vi" | "svw" | "lvw" | "dvw" => size.width,
            "vh" | "vb" | "svh" | "lvh" | "dvh" => size.height,
            "vmin" => size.min_side(),
            "vmax" => size.max_side(),
            _ => return None,
        })
    }
}

/// A number, and the unit after it.
pub fn dimension(text: &str) -> Option<(f64, &str)> {
    let number = text.trim_end_matches(|character: char| character.is_ascii_alphabetic() || character == '%');
    Some((number.parse().ok()?, &text[number.len()..]))
}

/// What a percentage is of where it has no direction.
pub fn diagonal(rect: Rect) -> f64 {
    rect.width().hypot(rect.height()) / std::f64::consts::SQRT_2
}
