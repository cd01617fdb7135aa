//! The pairs of a group code and a value that a DXF file is made of.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::Encoding;

use crate::base::{Error, Result, limits, typed};
use crate::formats::decode_file;
use crate::geometry::Point;

const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: i16 = 999;
/// The bytes that tell names apart: 255 letters of any alphabet.
const LONGEST_NAME: usize = 4 * 255;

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

/// The code page that the header names, in which files before release 2007 are written.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]).to_ascii_uppercase();
    let rest = head.split_once("$DWGCODEPAGE")?.1.split_once("ANSI_")?.1;
    match rest.split(|c: char| !c.is_ascii_digit()).next()? {
        "932" => Some(encoding_rs::SHIFT_JIS),
        "936" => Some(encoding_rs::GBK),
        "950" => Some(encoding_rs::BIG5),
        number => Encoding::for_label(format!("windows-{number}").as_bytes()),
    }
}

/// A binary DXF file as the text that it stands for, as far as it can be read; `None` if it is not one.
pub fn decode(bytes: &[u8]) -> Result<Option<String>> {
    let Some(mut rest) = bytes.strip_prefix(BINARY) else { return Ok(None) };
    // The first code is 0. Up to release 12, codes took one byte.
    let (is_wide, encoding) = (rest.get(1) == Some(&0), declared_encoding(bytes));
    let (mut text, mut groups) = (String::new(), 0);
    while let Some((code, value)) = binary_tag(&mut rest, is_wide, encoding) {
        groups += 1;
        limits::DXF_GROUPS.check(groups)?;
        limits::UNPACKED_SIZE.check(text.len() + value.len())?;
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{code}\n{}", value.replace(['\r', '\n'], " "));
        if code == 0 && value == "EOF" {
            break;
        }
    }
    Ok(Some(text))
}

fn binary_tag<'a>(
    rest: &mut &'a [u8],
    is_wide: bool,
    encoding: Option<&'static Encoding>,
) -> Option<(i16, Cow<'a, str>)> {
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
            return Some((code, decode_file(&rest.split_off(..=length)?[..length], encoding).ok()?));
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
    let is_blank = |line: &str| line.trim().is_empty();
    let lines = || (1..).zip(typed::lines(text)).skip_while(move |(_, line)| is_blank(line));
    // A value may be blank, so a file with a blank line after every line has to be known as one.
    let is_spaced = lines().skip(1).step_by(2).all(|(_, line)| is_blank(line));
    let mut lines = lines().step_by(if is_spaced { 2 } else { 1 });
    std::iter::from_fn(move || {
        let (line, word) = lines.by_ref().map(|(line, word)| (line, word.trim())).find(|(_, word)| !word.is_empty())?;
        let Ok(code) = word.parse() else {
            let cause = format!("expected a DXF group code, but found {}", typed::quoted(word));
            return Some(Err(Error::new(cause).at(format!("line {line}"))));
        };
        let may_be_blank = matches!(code, 1..10 | 100..110 | 300..370 | 390..400 | 410..420 | 430..440 | 470..1010);
        let (line, value) = lines.find(|(_, value)| may_be_blank || !is_blank(value))?;
        // A long text comes in pieces, which may be cut beside a space.
        Some(Ok(Tag { code, line, value: if matches!(code, 1 | 3) { value } else { value.trim() } }))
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

/// The letter that a text starts with if that is written like `\U+00E9`, and the length of its code.
pub fn escaped_letter(text: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix("\\U+")?.get(..4)?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, 7))
}

/// Some tags in a row: a record, or a part of one.
#[derive(Clone, Copy, Debug)]
pub struct Tags<'a>(pub &'a [Tag<'a>]);

impl<'a> Tags<'a> {
    /// The runs that each start with a tag of this code.
    pub fn split(self, code: i16) -> impl Iterator<Item = Self> {
        self.0.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code).map(Self)
    }

    /// About how long they take to read, in points that could be read instead.
    pub fn effort(self) -> usize {
        self.0.iter().map(|tag| 32 + tag.value.len()).sum::<usize>() / 1024
    }

    /// The tags before the first of this code, and the rest.
    pub fn cut_at(self, code: i16) -> (Self, Self) {
        let (before, rest) = self.0.split_at(self.0.iter().position(|tag| tag.code == code).unwrap_or(self.0.len()));
        (Self(before), Self(rest))
    }

    /// The tags from one marker up to another, such as `{` and `}`; empty if there is no first one.
    pub fn between(self, opening: &str, closing: &str) -> Self {
        let from = &self.0[self.0.iter().position(|tag| tag.value == opening).unwrap_or(self.0.len())..];
        Self(&from[..from.iter().position(|tag| tag.value == closing).unwrap_or(from.len())])
    }

    fn all(self, code: i16) -> impl Iterator<Item = &'a Tag<'a>> {
        self.0.iter().filter(move |tag| tag.code == code)
    }

    /// The first value with this code, in capitals, since names are alike in either case.
    pub fn name(self, code: i16) -> String {
        self.spelled_name(code).to_uppercase()
    }

    /// A name as it is spelled, with the letters that its codes stand for.
    pub fn spelled_name(self, code: i16) -> String {
        let written = self.texts(code).next().unwrap_or_default();
        let (mut name, mut rest) = (String::new(), written);
        while let Some(letter) = rest.chars().next().filter(|_| name.len() < LONGEST_NAME) {
            let (letter, length) = escaped_letter(rest).unwrap_or((letter, letter.len_utf8()));
            name.push(letter);
            rest = &rest[length..];
        }
        name
    }

    /// The number by which objects name each other.
    pub fn handle(self, code: i16) -> Option<u64> {
        u64::from_str_radix(self.texts(code).next()?, 16).ok()
    }

    /// The extended data of an application, whose name is given in capitals. Empty if there is none.
    pub fn extended(self, application: &str) -> Self {
        self.split(1001).find(|data| data.name(1001) == application).unwrap_or(Self(&[]))
    }

    pub fn texts(self, code: i16) -> impl Iterator<Item = &'a str> {
        self.all(code).map(|tag| tag.value)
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

    /// The same with its height.
    pub fn triple(self, code: i16) -> Result<[f64; 3]> {
        Ok([self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?, self.number_or(code + 20, 0.0)?])
    }

    pub fn points(self, code: i16) -> Result<Vec<Point>> {
        self.split(code).map(|run| run.point(code)).collect()
    }
}
