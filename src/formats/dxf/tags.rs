//! The pairs of a group code and a value that a DXF file is made of.

use std::borrow::Cow;
use std::fmt::Write;

use crate::base::{Error, Result, limits, typed};
use crate::formats::decode_text;
use crate::geometry::Point;

const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: i16 = 999;

#[derive(Clone, Copy, Debug)]
pub struct Tag<'a> {
    pub code: i16,
    /// The line of the value.
    pub line: u32,
    pub value: &'a str,
}

impl Tag<'_> {
    pub fn number(&self) -> Result<f64> {
        typed::number(self.value).map_err(|error| error.at(format!("line {}", self.line)))
    }
}

/// A binary DXF file as the text that it stands for, as far as it can be read; `None` if it is not one.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let mut rest = bytes.strip_prefix(BINARY)?;
    // The first code is 0. Up to release 12, codes took one byte.
    let is_wide = rest.get(1) == Some(&0);
    let mut text = String::new();
    while let Some((code, value)) = binary_tag(&mut rest, is_wide).filter(|_| text.len() < limits::FILE_SIZE.most) {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{code}\n{}", value.replace(['\r', '\n'], " "));
    }
    Some(text)
}

fn binary_tag<'a>(rest: &mut &'a [u8], is_wide: bool) -> Option<(i16, Cow<'a, str>)> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let narrow = if is_wide { None } else { Some(take::<1>(rest)?[0]).filter(|&code| code != 255) };
    let code = narrow.map(i16::from).or_else(|| take(rest).map(i16::from_le_bytes))?;
    let value = match code {
        10..60 | 110..150 | 210..240 | 460..470 | 1010..1060 => format!("{:?}", f64::from_le_bytes(take(rest)?)),
        60..80 | 170..180 | 270..290 | 370..390 | 400..410 | 1060..=1070 => i16::from_le_bytes(take(rest)?).to_string(),
        90..100 | 420..430 | 440..460 | 1071 => i32::from_le_bytes(take(rest)?).to_string(),
        160..170 => i64::from_le_bytes(take(rest)?).to_string(),
        290..300 => take::<1>(rest)?[0].to_string(),
        310..320 | 1004 => {
            let length = usize::from(take::<1>(rest)?[0]);
            rest.split_off(..length).map(|_| String::new())?
        }
        _ => {
            let length = rest.iter().position(|&byte| byte == 0)?;
            return Some((code, decode_text(&rest.split_off(..=length)?[..length])));
        }
    };
    Some((code, value.into()))
}

/// Whether text starts, after any comments, with a DXF section.
pub fn recognises(text: &str) -> bool {
    let first = pairs(text).map_while(Result::ok).find(|tag| tag.code != COMMENT);
    first.is_some_and(|tag| tag.code == 0 && tag.value.eq_ignore_ascii_case("SECTION"))
}

fn pairs(text: &str) -> impl Iterator<Item = Result<Tag<'_>>> {
    let mut lines = (1..).zip(typed::lines(text).map(str::trim));
    std::iter::from_fn(move || {
        let (line, word) = lines.find(|(_, line)| !line.is_empty())?;
        let Ok(code) = word.parse() else {
            let cause = format!("expected a DXF group code, but found {}", typed::quoted(word));
            return Some(Err(Error::new(cause).at(format!("line {line}"))));
        };
        let may_be_blank = matches!(code, 1..10 | 100..110 | 300..370 | 390..400 | 410..420 | 430..440 | 470..1010);
        let (line, value) = lines.find(|(_, value)| may_be_blank || !value.is_empty())?;
        Some(Ok(Tag { code, line, value }))
    })
}

/// The tags before the end-of-file mark, without comments, and whether the file is whole. Of one
/// that is cut short, the last record is dropped.
pub fn scan(text: &str) -> Result<(Vec<Tag<'_>>, bool)> {
    let mut tags = Vec::new();
    for tag in pairs(text) {
        match tag? {
            Tag { code: 0, value, .. } if value.eq_ignore_ascii_case("EOF") => return Ok((tags, true)),
            Tag { code: COMMENT, .. } => {}
            tag => tags.push(tag),
        }
        limits::DXF_GROUPS.check(tags.len())?;
    }
    tags.truncate(tags.iter().rposition(|tag| tag.code == 0).unwrap_or(0));
    Ok((tags, false))
}

/// Some tags in a row: a record, or a part of one.
#[derive(Clone, Copy, Debug)]
pub struct Tags<'a>(pub &'a [Tag<'a>]);

impl<'a> Tags<'a> {
    /// The runs that each start with a tag of this code.
    pub fn split(self, code: i16) -> impl Iterator<Item = Self> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code).map(Self)
    }

    /// The tags before the first of this code, and the rest.
    pub fn cut_at(self, code: i16) -> (Self, Self) {
        let (before, rest) = self.0.split_at(self.0.iter().position(|tag| tag.code == code).unwrap_or(self.0.len()));
        (Self(before), Self(rest))
    }

    fn all(self, code: i16) -> impl Iterator<Item = &'a Tag<'a>> {
        self.0.iter().filter(move |tag| tag.code == code)
    }

    /// The first value with this code, in capitals, since names are alike in either case.
    pub fn name(self, code: i16) -> String {
        self.all(code).next().map_or_else(String::new, |tag| tag.value.to_uppercase())
    }

    pub fn number(self, code: i16) -> Result<Option<f64>> {
        self.all(code).next().map(Tag::number).transpose()
    }

    pub fn number_or(self, code: i16, default: f64) -> Result<f64> {
        Ok(self.number(code)?.unwrap_or(default))
    }

    pub fn integer_or(self, code: i16, default: i64) -> Result<i64> {
        Ok(self.number(code)?.map_or(default, |value| value as i64))
    }

    pub fn numbers(self, code: i16) -> Result<Vec<f64>> {
        self.all(code).map(Tag::number).collect()
    }

    /// Whether any of some bits is set in a value that is zero by default.
    pub fn flag(self, code: i16, bits: i64) -> Result<bool> {
        Ok(self.integer_or(code, 0)? & bits != 0)
    }

    /// The point whose x has this code. What is missing is zero.
    pub fn point(self, code: i16) -> Result<Point> {
        Ok(Point::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?))
    }

    pub fn points(self, code: i16) -> Result<Vec<Point>> {
        self.split(code).map(|run| run.point(code)).collect()
    }
}
