//! Lengths as the user reads and types them. Drawings themselves are always in millimetres.

use serde::{Deserialize, Serialize};

use super::arithmetic::evaluate;
use crate::base::{Error, typed};
use crate::document::{LengthUnit, Measure};

/// A unit, and the scale of the drawing that is measured in it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "LengthUnit", into = "LengthUnit")]
pub struct Unit {
    pub kind: LengthUnit,
    scale: f64,
}

/// Feet and inches are shown to so many parts of an inch.
const INCH_PARTS: f64 = 16.0;

impl Unit {
    pub const MILLIMETRES: Self = Self { kind: LengthUnit::Millimetres, scale: 1.0 };
    pub const INCHES: Self = Self { kind: LengthUnit::Inches, scale: 1.0 };

    /// The unit for the true lengths of a drawing, where this is the user's usual one.
    pub fn measuring(self, measure: Measure) -> Self {
        Self { kind: measure.unit.unwrap_or(self.kind), scale: measure.scale }
    }

    /// How many millimetres of the drawing one of it is.
    pub fn size(self) -> f64 {
        self.kind.size() * self.scale
    }

    pub fn symbol(self) -> &'static str {
        self.kind.symbol()
    }

    /// A length as a number of this unit, or as feet and inches.
    pub fn number(self, millimetres: f64) -> String {
        match self.kind {
            LengthUnit::Feet => feet_and_inches(millimetres / self.size()),
            LengthUnit::Millimetres | LengthUnit::Pixels => typed::decimal(millimetres / self.size(), 2),
            _ => typed::decimal(millimetres / self.size(), 3),
        }
    }

    /// What follows [`Unit::number`].
    pub fn suffix(self) -> String {
        if self.kind == LengthUnit::Feet { String::new() } else { format!(" {}", self.symbol()) }
    }

    /// A length as a field shows it, without its suffix.
    pub fn spell(self, millimetres: f64) -> String {
        if self.kind == LengthUnit::Feet {
            self.number(millimetres)
        } else {
            typed::decimal(millimetres / self.size(), 3)
        }
    }

    /// A length with this unit's symbol.
    pub fn format(self, millimetres: f64) -> String {
        self.number(millimetres) + &self.suffix()
    }

    /// An area with this unit's symbol, squared.
    pub fn format_area(self, square_millimetres: f64) -> String {
        let area = square_millimetres / self.size().powi(2);
        let places = if self.kind == LengthUnit::Inches || (self.size() > 1.0 && area < 1.0) { 3 } else { 2 };
        format!("{} {}²", typed::decimal(area, places), self.symbol())
    }

    /// The millimetres of the drawing in a typed length or sum, whose numbers are in this unit unless they
    /// name another.
    pub fn parse(self, text: &str) -> Option<f64> {
        let factor = |word: &str| Some(self.parse_one(&format!("1{word}"))? / self.size());
        let sum = || evaluate(text, factor).map(|number| number * self.size()).filter(|length| length.is_finite());
        self.parse_one(text).or_else(sum)
    }

    fn parse_one(self, text: &str) -> Option<f64> {
        let text = text.trim().to_ascii_lowercase().replace(['′', '’'], "'").replace(['″', '”'], "\"");
        let millimetres = match text.split_once('\'').or_else(|| text.split_once("ft")) {
            Some((feet, inches)) => {
                let inches = inches.trim_start_matches([' ', '-']).trim_end_matches('"').trim_end_matches("in");
                let inches = if inches.is_empty() { 0.0 } else { mixed_number(inches)? };
                let feet = mixed_number(feet)?;
                (12.0 * feet + inches.copysign(feet)) * LengthUnit::Inches.size()
            }
            None => {
                let named = LengthUnit::ALL.map(|unit| (unit.symbol(), unit.size()));
                let (number, size) = (named.into_iter().chain([("\"", 25.4), ("pt", 25.4 / 72.0)]))
                    .find_map(|(symbol, size)| Some((text.strip_suffix(symbol)?, size)))
                    .unwrap_or((&text, self.kind.size()));
                mixed_number(number)? * size
            }
        };
        Some(millimetres * self.scale).filter(|length| length.is_finite())
    }
}

impl Default for Unit {
    fn default() -> Self {
        Self::MILLIMETRES
    }
}

impl From<LengthUnit> for Unit {
    fn from(kind: LengthUnit) -> Self {
        Self { kind, scale: 1.0 }
    }
}

impl From<Unit> for LengthUnit {
    fn from(unit: Unit) -> Self {
        unit.kind
    }
}

/// A number such as `2.5`, `1/2` or `2 1/2`.
fn mixed_number(text: &str) -> Option<f64> {
    let Some((before, below)) = text.trim().split_once('/') else { return text.trim().parse().ok() };
    let (whole, above) = before.rsplit_once(' ').unwrap_or(("0", before));
    let whole: f64 = whole.trim().parse().ok()?;
    let fraction = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
    Some(if whole.is_sign_negative() { whole - fraction } else { whole + fraction })
}

/// Such as `12' 6 1/2"`.
fn feet_and_inches(feet: f64) -> String {
    let parts = (feet.abs() * 12.0 * INCH_PARTS).round();
    let (inches, above) = ((parts / INCH_PARTS).floor(), (parts % INCH_PARTS) as u32);
    let halvings = above.trailing_zeros();
    let fraction =
        if above == 0 { String::new() } else { format!(" {}/{}", above >> halvings, INCH_PARTS as u32 >> halvings) };
    let sign = if feet < 0.0 && parts > 0.0 { "-" } else { "" };
    format!("{sign}{}' {}{fraction}\"", (inches / 12.0).floor(), inches % 12.0)
}

/// A zoom as a percentage, with no exponent.
pub fn zoom_text(zoom: f64) -> String {
    let percent = zoom * 100.0;
    if percent >= 1e6 {
        format!("×{}M", typed::decimal(zoom / 1e6, if zoom < 1e7 { 2 } else { 0 }))
    } else if percent >= 0.01 {
        format!(
            "{}%",
            typed::decimal(
                percent,
                if percent >= 10.0 {
                    0
                } else if percent >= 1.0 {
                    1
                } else {
                    2
                }
            )
        )
    } else {
        format!("1:{:.0}", 1.0 / zoom)
    }
}

/// The error for typed text that is not `what`, such as "a length".
pub fn refusal(text: &str, what: &str) -> Error {
    let hint = if text.contains(',') { ": write a decimal point, not a comma" } else { "" };
    Error::new(format!("{} is not {what}{hint}", typed::quoted(text)))
}

/// A value with no more decimals than it takes to show a change of `step`.
pub fn rounded(value: f64, step: f64) -> f64 {
    let factor = 10_f64.powf(-step.log10().floor());
    Some((value * factor).round() / factor + 0.0).filter(|rounded| rounded.is_finite()).unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_lengths_may_name_their_unit() {
        assert_eq!(Unit::INCHES.parse("2"), Some(50.8));
        assert_eq!(Unit::INCHES.parse(" 2 MM"), Some(2.0));
        assert_eq!(Unit::MILLIMETRES.parse("1.5m"), Some(1500.0));
        assert_eq!(Unit::MILLIMETRES.parse("1,5"), None);
        assert_eq!(Unit::MILLIMETRES.parse("inf"), None);
    }

    #[test]
    fn a_plan_is_typed_and_read_at_its_true_size() {
        let feet = Unit::MILLIMETRES.measuring(Measure { scale: 0.01, unit: Some(LengthUnit::Feet) });
        for text in ["12' 6 1/2\"", "12'-6.5", "12ft 6.5in", "150.5\"", "3.8227 m"] {
            assert!((feet.parse(text).unwrap() - 38.227).abs() < 1e-9, "{text}");
        }
        assert_eq!(
            [feet.format(38.227), feet.format(-0.254), feet.format(3.0479)],
            ["12' 6 1/2\"", "-0' 1\"", "1' 0\""]
        );
        assert!((feet.parse("-0' 1\"").unwrap() + 0.254).abs() < 1e-12);
        assert_eq!(feet.format_area(30.48 * 60.96), "200 ft²");
    }

    #[test]
    fn a_zoom_has_no_exponent() {
        assert_eq!([0.005, 0.015, 1.0, 2e-5, 5e6].map(zoom_text), ["0.5%", "1.5%", "100%", "1:50000", "×5M"]);
    }

    #[test]
    fn numbers_have_no_needless_digits() {
        assert_eq!(Unit::MILLIMETRES.format(100.0), "100 mm");
        assert_eq!(Unit::MILLIMETRES.format(-0.001), "0 mm");
        assert_eq!(Unit::INCHES.format(3.175), "0.125 in");
    }
}
