//! Lines and numbers as people type them.

use super::{Error, Result, limits};

/// The lines of a text, whether they end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

/// A line without the spaces around it, the byte-order mark that joining files leaves in the
/// middle of a text, or the Ctrl+Z that DOS ends one with.
pub fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}'))
}

/// A number for people to read: to a ten-thousandth, and never minus zero.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// A number to so many decimal places, with no trailing zeros, no exponent, and never minus zero.
pub fn decimal(value: f64, places: usize) -> String {
    let mut text = format!("{value:.places$}");
    if places > 0 {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if text == "-0" { "0".into() } else { text }
}

/// A finite number within the limit for coordinates. A comma is refused: `1,500` could be one
/// and a half, fifteen hundred, or two numbers.
pub fn number(word: &str) -> Result<f64> {
    // Word processors and spreadsheets write a true minus sign.
    match word.parse::<f64>().or_else(|_| word.replace('\u{2212}', "-").parse()) {
        Ok(value) if word.contains(|c: char| c.is_ascii_digit()) => limits::check_coordinate(value).map(|()| value),
        _ if word.contains(',') => Err(Error::new(format!(
            "{} has a comma: write a decimal point, not a decimal comma, and put only spaces between numbers",
            quoted(word)
        ))),
        _ => Err(Error::new(format!("expected a number, but found {}", quoted(word)))),
    }
}

/// A word for a message: in backticks, cut short, and with nothing that would upset a terminal.
pub fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = word.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if word.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_ending_counts_once() {
        assert_eq!(lines("a\r\nb\rc\n\nd\r").collect::<Vec<_>>(), ["a", "b", "c", "", "d"]);
    }

    #[test]
    fn numbers_are_read_in_their_usual_spellings() {
        for (word, value) in [("+2", 2.0), ("-.5", -0.5), ("3.", 3.0), ("1E-2", 0.01), ("\u{2212}4", -4.0)] {
            assert_eq!(number(word), Ok(value));
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (word, cause) in [("1,5", "decimal comma"), ("nan", "a number"), ("inf", "a number"), ("1e400", "limit")] {
            assert!(number(word).unwrap_err().to_string().contains(cause), "{word}");
        }
    }
}
