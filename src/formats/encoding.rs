//! How text and numbers are packed and spelled in files.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::base::{Error, Result, limits, typed};

/// What gzipped bytes hold, within the limit for unpacked size; `None` if they are not gzipped.
pub fn unpack(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(None);
    }
    let mut unpacked = Vec::new();
    let mut decoder = MultiGzDecoder::new(bytes).take(limits::UNPACKED_SIZE.most as u64 + 1);
    let outcome = decoder.read_to_end(&mut unpacked);
    limits::UNPACKED_SIZE.check(unpacked.len())?;
    match outcome {
        // Having no header in hand means that what failed is padding after the last member.
        Err(cause) if unpacked.is_empty() || decoder.get_ref().header().is_some() => {
            Err(Error::new(format!("the gzip data is damaged or cut short: {cause}")))
        }
        _ => {
            unpacked.shrink_to_fit();
            Ok(Some(unpacked))
        }
    }
}

/// Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    decode_text_or(bytes, WINDOWS_1252)
}

/// As [`decode_text`], for a whole file, which may declare its own code page. The padding that
/// old programs end a file with is dropped.
pub fn decode_file<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Result<Cow<'a, str>> {
    // Text in another encoding can triple in size.
    if bytes.len() > limits::RECODED_SIZE.most && (bytes[..2].contains(&0) || str::from_utf8(bytes).is_err()) {
        return Err(limits::RECODED_SIZE.exceeded());
    }
    let mut text = decode_text_or(bytes, declared.unwrap_or(WINDOWS_1252));
    let length = text.trim_end_matches(['\0', '\x1a', '\r', '\n']).len();
    match &mut text {
        Cow::Borrowed(text) => *text = &text[..length],
        Cow::Owned(text) => text.truncate(length),
    }
    Ok(text)
}

/// Whether text is one number, perhaps with a unit, but for a comma in place of its point.
pub fn has_decimal_comma(text: &str) -> bool {
    let number = text.trim().trim_start_matches('-').trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    number.split_once(',').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
}

fn decode_text_or<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        // Every format that we read starts with ASCII, of which UTF-16 makes one byte zero.
        (None, [1..=127, 0, _, _, ..]) => UTF_16LE,
        (None, [0, 1..=127, _, _, ..]) => UTF_16BE,
        (None, _) => match std::str::from_utf8(bytes) {
            Ok(text) => return text.into(),
            Err(_) => legacy,
        },
    };
    encoding.decode_with_bom_removal(bytes).0
}

/// Spells numbers with at most so many decimal places, and never with an exponent.
#[derive(Clone, Copy, Debug)]
pub struct Decimals(pub usize);

impl Decimals {
    /// Enough places to give a drawing of `size` so many significant `digits`.
    pub fn for_size(size: f64, digits: u8) -> Self {
        Self((f64::from(digits) - size.log10().ceil()).clamp(3.0, 30.0) as usize)
    }

    /// The fewest places that move no point by more than `tolerance`.
    pub fn within(tolerance: f64) -> Self {
        Self((std::f64::consts::FRAC_1_SQRT_2 / tolerance).log10().ceil().clamp(0.0, 30.0) as usize)
    }

    pub fn spell(self, value: f64) -> String {
        typed::decimal(value, self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "layer Été €";
        let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        for text_as_saved in [text.to_owned(), format!("\u{feff}{text}")] {
            assert_eq!(decode_text(text_as_saved.as_bytes()), text);
            assert_eq!(decode_text(&wide(&text_as_saved, u16::to_le_bytes)), text);
            assert_eq!(decode_text(&wide(&text_as_saved, u16::to_be_bytes)), text);
        }
        assert_eq!(decode_text(b"layer \xc9t\xe9 \x80"), text);
    }

    #[test]
    fn numbers_are_short_and_plain() {
        let spelled = [100.0, 0.1 + 0.2, -1e-9, 1e15, -2.5].map(|value| Decimals(6).spell(value));
        assert_eq!(spelled, ["100", "0.3", "0", "1000000000000000", "-2.5"]);
        assert_eq!(Decimals::for_size(1e-6, 6).spell(1.5e-9), "0.0000000015");
    }
}
