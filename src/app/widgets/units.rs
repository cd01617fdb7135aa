//! Lengths as the user reads and types them. Drawings themselves are always in millimetres.

use serde::{Deserialize, Serialize};

use crate::base::{Error, typed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    #[default]
    Millimetres,
    Inches,
}

impl Unit {
    /// How many millimetres one of it is.
    pub fn size(self) -> f64 {
        [1.0, 25.4][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["mm", "in"][self as usize]
    }

    /// A length as a number of this unit.
    pub fn number(self, millimetres: f64) -> String {
        typed::decimal(millimetres / self.size(), [2, 3][self as usize])
    }

    /// A length with this unit's symbol.
    pub fn format(self, millimetres: f64) -> String {
        format!("{} {}", self.number(millimetres), self.symbol())
    }

    /// An area with this unit's symbol, squared.
    pub fn format_area(self, square_millimetres: f64) -> String {
        format!("{} {}²", self.number(square_millimetres / self.size()), self.symbol())
    }

    /// The millimetres in a typed length, which is in this unit unless it names another.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.trim().to_ascii_lowercase();
        let named = [("mm", 1.0), ("cm", 10.0), ("m", 1000.0), ("in", 25.4), ("\"", 25.4), ("pt", 25.4 / 72.0)];
        let (number, size) = (named.into_iter())
            .find_map(|(symbol, size)| Some((text.strip_suffix(symbol)?, size)))
            .unwrap_or((&text, self.size()));
        number.trim().parse::<f64>().ok().map(|number| number * size).filter(|length| length.is_finite())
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
        assert_eq!(Unit::Inches.parse("2"), Some(50.8));
        assert_eq!(Unit::Inches.parse(" 2 MM"), Some(2.0));
        assert_eq!(Unit::Millimetres.parse("1.5m"), Some(1500.0));
        assert_eq!(Unit::Millimetres.parse("1,5"), None);
        assert_eq!(Unit::Millimetres.parse("inf"), None);
    }

    #[test]
    fn numbers_have_no_needless_digits() {
        assert_eq!(Unit::Millimetres.format(100.0), "100 mm");
        assert_eq!(Unit::Millimetres.format(-0.001), "0 mm");
        assert_eq!(Unit::Inches.format(3.175), "0.125 in");
    }
}
