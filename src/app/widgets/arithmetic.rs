//! Sums that are typed into number fields, such as `(210 - 2*15) / 3` or `2in + 5`.

use std::iter::Peekable;
use std::str::Chars;

/// Deeper brackets or more signs in a row than this are refused, so that no text overflows the stack.
const DEEPEST: usize = 32;

/// The value of a sum. `unit` gives the factor for a word that follows a number.
pub fn evaluate(text: &str, unit: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let text = text.to_lowercase().replace('\u{2212}', "-").replace('×', "*").replace('÷', "/");
    let mut reader = Reader { rest: text.chars().peekable(), unit: &unit };
    let value = reader.sum(0)?;
    (reader.peek().is_none() && value.is_finite()).then_some(value)
}

struct Reader<'a> {
    rest: Peekable<Chars<'a>>,
    unit: &'a dyn Fn(&str) -> Option<f64>,
}

impl Reader<'_> {
    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        while self.rest.next_if(|c| c.is_whitespace()).is_some() {}
        self.rest.peek().copied()
    }

    fn take(&mut self, any_of: &str) -> Option<char> {
        self.peek();
        self.rest.next_if(|&c| any_of.contains(c))
    }

    fn take_while(&mut self, accepts: fn(&char) -> bool) -> String {
        std::iter::from_fn(|| self.rest.next_if(accepts)).collect()
    }

    fn sum(&mut self, depth: usize) -> Option<f64> {
        let mut value = self.product(depth)?;
        while let Some(sign) = self.take("+-") {
            let term = self.product(depth)?;
            value += if sign == '+' { term } else { -term };
        }
        Some(value)
    }

    fn product(&mut self, depth: usize) -> Option<f64> {
        let mut value = self.factor(depth)?;
        while let Some(operator) = self.take("*/") {
            let factor = self.factor(depth)?;
            value = if operator == '*' { value * factor } else { value / factor };
        }
        Some(value)
    }

    fn factor(&mut self, depth: usize) -> Option<f64> {
        if depth > DEEPEST {
            return None;
        }
        let value = match self.take("+-(") {
            Some('+') => return self.factor(depth + 1),
            Some('-') => return Some(-self.factor(depth + 1)?),
            Some(_) => self.sum(depth + 1).filter(|_| self.take(")").is_some())?,
            None => self.number()?,
        };
        self.peek();
        match self.take_while(|&c| c.is_alphabetic() || "\"'°".contains(c)).as_str() {
            "" | "°" => Some(value),
            word => Some(value * (self.unit)(word)?),
        }
    }

    /// A number, or a fraction such as `3/8` that a unit follows.
    fn number(&mut self) -> Option<f64> {
        let mut digits = self.take_while(|&c| c.is_ascii_digit() || c == '.');
        if self.rest.next_if_eq(&'e').is_some() {
            digits.push('e');
            digits.extend(self.rest.next_if(|&c| c == '+' || c == '-'));
            digits += &self.take_while(char::is_ascii_digit);
        }
        let value: f64 = digits.parse().ok()?;
        let mut ahead = Reader { rest: self.rest.clone(), unit: self.unit };
        if ahead.take("/").is_some()
            && let Ok(divisor) = ahead.take_while(char::is_ascii_digit).parse::<f64>()
            && ahead.peek().is_some_and(|c| c == '"' || c.is_alphabetic() && c != 'e')
        {
            self.rest = ahead.rest;
            return Some(value / divisor);
        }
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Option<f64> {
        evaluate(text, |word| (word == "in").then_some(25.4))
    }

    #[test]
    fn sums_follow_the_usual_rules() {
        for (text, expected) in [
            ("1+2*3", 7.0),
            ("(210 - 2*15) / 3", 60.0),
            ("10-3-2", 5.0),
            ("12/3/2", 2.0),
            ("-(1 + 1) * -2", 4.0),
            ("1e-1 × 10", 1.0),
            ("2 IN + 5", 55.8),
            ("1/2in", 12.7),
            ("360°/12", 30.0),
        ] {
            assert_eq!(value(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_is_no_sum_is_refused() {
        for text in ["", "1+", "(1", "1)", "1 2", "1,5", "1/0", "2 ft", "nan", "1.2.3", &"(".repeat(100_000)] {
            assert_eq!(value(text), None, "{text:.20}");
        }
    }
}
