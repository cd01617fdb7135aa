//! `TEXT`, `MTEXT` and attributes as outlines, in one font and without their inner formatting.

use super::tags::{Tags, escaped_letter};
use super::view::{self, View};
use crate::base::Result;
use crate::geometry::{Affine, Path, Vec2, bounds_of};
use crate::text::Typeface;

/// From one baseline of an `MTEXT` to the next, in heights of a capital.
const LINE_SPACING: f64 = 5.0 / 3.0;
/// The group after which an entity holds another, with codes of its own.
const EMBEDDED: i16 = 101;

/// A font, measured as DXF measures text: by the height of its capitals.
pub struct Font {
    face: Typeface,
    /// The size of an em.
    em: f64,
}

impl Font {
    pub fn new() -> Self {
        // With no family, it is the built-in font, helped by the system's for other alphabets.
        let face = Typeface::find("", false, false);
        Self { em: bounds_of(&face.outline("H").paths).map_or(1.0, |capital| 1.0 / capital.y1), face }
    }

    /// The letters of an entity's [`wording`], which fill by the non-zero rule.
    pub fn outlines(&self, kind: &str, tags: Tags<'_>, wording: &str, view: View) -> Result<Vec<Path>> {
        match paragraphs_in(kind, tags) {
            Some(tags) => Ok(self.paragraphs(wording, &Frame::of(tags, view)?)),
            None => self.line(wording.trim_end(), tags, if kind == "TEXT" { 73 } else { 74 }, view),
        }
    }

    /// `vertical` is the code of the vertical alignment.
    fn line(&self, text: &str, tags: Tags<'_>, vertical: i16, view: View) -> Result<Vec<Path>> {
        let lettering = self.face.outline(text);
        let (length, height) = (lettering.advance * self.em, tags.number_or(40, 1.0)?);
        let (across, up) = (tags.integer_or(72, 0)?, tags.integer_or(vertical, 0)?);
        let first = tags.point(10)?;
        let second = if tags.number(11)?.is_some() { tags.point(11)? } else { first };
        let mut size = Vec2::new(height * tags.number_or(41, 1.0)?, height);
        let mut angle = tags.number_or(50, 0.0)?.to_radians();
        let (anchor, offset) = match across {
            // It runs from one point to the other, and keeps its shape or else its height.
            3 | 5 if first != second && length > 0.0 => {
                let width = first.distance(second) / length;
                size = Vec2::new(width, if across == 3 && size.x != 0.0 { height * width / size.x } else { height });
                angle = (second - first).angle();
                // It is mirrored about its middle, and so stays between the points.
                (first.midpoint(second), Vec2::new(length / 2.0, 0.0))
            }
            4 => (second, Vec2::new(length / 2.0, 0.5)),
            0 if up == 0 => (first, Vec2::ZERO),
            _ => {
                let levels = [0.0, -self.face.metrics().descent * self.em, 0.5, 1.0];
                (second, Vec2::new(length * (across % 3) as f64 / 2.0, levels.get(up as usize).copied().unwrap_or(0.0)))
            }
        };
        let flip = |bit| tags.flag(71, bit).map(|is_set| if is_set { -1.0 } else { 1.0 });
        let placing = view.plane(tags, 30)?
            * Affine::rotate(angle).then_translate(anchor.to_vec2())
            * Affine::scale_non_uniform(flip(2)?, flip(4)?)
            * Affine::skew(tags.number_or(51, 0.0)?.to_radians().tan(), 0.0)
            * Affine::scale_non_uniform(size.x, size.y)
            * Affine::scale(self.em).then_translate(-offset);
        Ok(lettering.placed(placing).collect())
    }

    pub fn paragraphs(&self, text: &str, frame: &Frame) -> Vec<Path> {
        let room = if frame.width > 0.0 { frame.width / frame.height / self.em } else { f64::INFINITY };
        let lines: Vec<_> = text.lines().flat_map(|paragraph| self.wrapped(paragraph, room)).collect();
        let spacing = LINE_SPACING * frame.spacing;
        let attachment = frame.attachment.clamp(1, 9) - 1;
        let [across, down] = [attachment % 3, attachment / 3].map(|halves| halves as f64 / 2.0);
        let first_baseline = down * (1.0 + spacing * (lines.len() as f64 - 1.0)) - 1.0;
        let placing = frame.placing * Affine::scale(frame.height);
        let mut paths = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let lettering = self.face.outline(line);
            let start = Vec2::new(-across * lettering.advance * self.em, first_baseline - spacing * row as f64);
            paths.extend(lettering.placed(placing * Affine::scale(self.em).then_translate(start)));
        }
        paths
    }

    /// A paragraph broken at spaces into lines of at most `room` ems.
    fn wrapped<'a>(&self, paragraph: &'a str, room: f64) -> Vec<&'a str> {
        let (mut lines, mut start, mut end, mut used) = (Vec::new(), 0, 0, 0.0);
        let space = self.face.outline(" ").advance;
        for word in paragraph.split(' ') {
            let length = self.face.outline(word).advance;
            if used > 0.0 && used + length > room && !word.is_empty() {
                lines.push(paragraph[start..end].trim_end());
                (start, used) = (end, 0.0);
            }
            used += length + space;
            end += word.len() + 1;
        }
        lines.push(paragraph[start..].trim_end());
        lines
    }
}

/// Where paragraphs stand.
pub struct Frame {
    /// From a system with its origin at the point of attachment, and x along the lines, to the drawing.
    pub placing: Affine,
    /// Of a capital.
    pub height: f64,
    /// Zero if lines are not wrapped.
    pub width: f64,
    /// A factor for the usual distance between lines.
    pub spacing: f64,
    /// From 1 at the top left to 9 at the bottom right, row by row.
    pub attachment: i64,
}

impl Frame {
    fn of(tags: Tags<'_>, view: View) -> Result<Self> {
        let (origin, direction, normal) = (tags.triple(10)?, tags.triple(11)?, view::normal(tags)?);
        let (sine, cosine) = tags.number_or(50, 0.0)?.to_radians().sin_cos();
        let along = if direction == [0.0; 3] { [cosine, sine, 0.0] } else { view::normalised(direction) };
        let placed = view.within([along, view::normalised(view::cross(normal, along)), normal], origin);
        Ok(Self {
            placing: placed.flat,
            height: tags.number_or(40, 1.0)?,
            width: tags.number_or(41, 0.0)?,
            spacing: tags.number_or(44, 1.0)?,
            attachment: tags.integer_or(71, 1)?,
        })
    }
}

/// The tags of an `MTEXT`, or of the one that an attribute of several lines has embedded.
fn paragraphs_in<'a>(kind: &str, tags: Tags<'a>) -> Option<Tags<'a>> {
    let (own, embedded) = tags.cut_at(EMBEDDED);
    if kind == "MTEXT" { Some(own) } else { Some(embedded).filter(|embedded| !embedded.0.is_empty()) }
}

/// In a block, the definition of an attribute shows only if it is constant. Any other is replaced
/// by an `ATTRIB` after each insert.
pub fn attribute_shows(kind: &str, tags: Tags<'_>, is_in_block: bool) -> Result<bool> {
    const INVISIBLE: i64 = 1;
    const CONSTANT: i64 = 2;
    Ok(!tags.flag(70, INVISIBLE)? && (kind == "ATTRIB" || !is_in_block || tags.flag(70, CONSTANT)?))
}

/// What an entity says. The definition of an attribute shows its tag until it is put in a block.
pub fn wording(kind: &str, tags: Tags<'_>, is_in_block: bool) -> String {
    match paragraphs_in(kind, tags) {
        _ if kind == "ATTDEF" && !is_in_block => tags.spelled_name(2),
        Some(tags) => plain(&tags.texts(3).chain(tags.texts(1)).collect::<String>()),
        None => with_symbols(tags.texts(1).next().unwrap_or_default()),
    }
}

/// What formatted paragraphs say.
pub fn plain(written: &str) -> String {
    with_symbols(&without_formatting(written))
}

/// An `MTEXT` without its codes for fonts, sizes and colours. A stacked fraction gets a slash.
fn without_formatting(written: &str) -> String {
    let (mut plain, mut rest) = (String::new(), written.chars());
    while let Some(letter) = rest.next() {
        match (letter, if letter == '\\' { rest.next() } else { None }) {
            ('{' | '}', _) | (_, Some('L' | 'l' | 'O' | 'o' | 'K' | 'k')) => {}
            (_, Some('P' | 'N' | 'X')) => plain.push('\n'),
            (_, Some('~')) => plain.push('\u{a0}'),
            (_, Some('A' | 'C' | 'c' | 'F' | 'f' | 'H' | 'Q' | 'T' | 'W' | 'p')) => _ = rest.find(|&end| end == ';'),
            (_, Some('S')) => {
                let stacked: String = rest.by_ref().take_while(|&end| end != ';').collect();
                plain.extend(plain.ends_with(|last: char| last.is_ascii_digit()).then_some(' '));
                plain += stacked.replace("^ ", "/").replace(['^', '#'], "/").trim_matches('/');
            }
            (_, Some(escaped @ ('\\' | '{' | '}'))) => plain.push(escaped),
            (_, other) => plain.extend([letter].into_iter().chain(other)),
        }
    }
    plain
}

/// Text with the characters that its codes stand for.
fn with_symbols(written: &str) -> String {
    #[rustfmt::skip]
    const CODES: [(&str, &str); 10] = [
        ("%%c", "Ø"), ("%%d", "°"), ("%%p", "±"), ("%%%", "%"), ("%%u", ""), ("%%o", ""), ("%%k", ""),
        ("^I", "\t"), ("^J", "\n"), ("^ ", "^"),
    ];
    let (mut plain, mut rest) = (String::new(), written);
    while let Some(letter) = rest.chars().next() {
        let numbered = || Some((char::from_u32(rest.strip_prefix("%%")?.get(..3)?.parse().ok()?)?, 5));
        let is_next = |code: &str| rest.get(..code.len()).is_some_and(|start| start.eq_ignore_ascii_case(code));
        if let Some((code, symbol)) = CODES.iter().find(|(code, _)| is_next(code)) {
            plain += symbol;
            rest = &rest[code.len()..];
        } else {
            let (letter, length) = escaped_letter(rest).or_else(numbered).unwrap_or((letter, letter.len_utf8()));
            plain.push(letter);
            rest = &rest[length..];
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_become_symbols_and_formatting_goes() {
        assert_eq!(with_symbols(r"%%C8 %%p0.1%%d \U+00e9%%065 5%% %%uend"), "Ø8 ±0.1° éA 5%% end");
        let written = r"\A1;{\fArial|b1;\H2.5x;M8}\Pa\~\{b\}\\ 1\S1#2; \U+00b5";
        assert_eq!(with_symbols(&without_formatting(written)), "M8\na\u{a0}{b}\\ 1 1/2 µ");
    }

    #[test]
    fn paragraphs_break_between_words() {
        let font = Font::new();
        let room = font.face.outline("one two").advance + 0.01;
        assert_eq!(font.wrapped("one two  extraordinary é", room), ["one two", "extraordinary", "é"]);
        assert_eq!(font.wrapped("", room), [""]);
    }
}
