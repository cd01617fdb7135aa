//! `TEXT`, `ATTRIB` and `MTEXT` as outlines, in one font and without their inner formatting.

use super::curves::plane;
use super::tags::Tags;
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
    pub fn outlines(&self, kind: &str, tags: Tags<'_>, wording: &str) -> Result<Vec<Path>> {
        let tags = tags.cut_at(EMBEDDED).0;
        match kind {
            "MTEXT" => self.paragraphs(wording, tags),
            _ => self.line(wording.trim_end(), tags, if kind == "ATTRIB" { 74 } else { 73 }),
        }
    }

    /// `vertical` is the code of the vertical alignment.
    fn line(&self, text: &str, tags: Tags<'_>, vertical: i16) -> Result<Vec<Path>> {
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
                (first, Vec2::ZERO)
            }
            4 => (second, Vec2::new(length / 2.0, 0.5)),
            0 if up == 0 => (first, Vec2::ZERO),
            _ => {
                let levels = [0.0, -self.face.metrics().descent * self.em, 0.5, 1.0];
                (second, Vec2::new(length * (across % 3) as f64 / 2.0, levels.get(up as usize).copied().unwrap_or(0.0)))
            }
        };
        let flip = |bit| tags.flag(71, bit).map(|is_set| if is_set { -1.0 } else { 1.0 });
        let placing = plane(tags, 30)?
            * Affine::rotate(angle).then_translate(anchor.to_vec2())
            * Affine::scale_non_uniform(flip(2)?, flip(4)?)
            * Affine::skew(tags.number_or(51, 0.0)?.to_radians().tan(), 0.0)
            * Affine::scale_non_uniform(size.x, size.y)
            * Affine::scale(self.em).then_translate(-offset);
        Ok(lettering.placed(placing).collect())
    }

    fn paragraphs(&self, text: &str, tags: Tags<'_>) -> Result<Vec<Path>> {
        let (height, width) = (tags.number_or(40, 1.0)?, tags.number_or(41, 0.0)?);
        let room = if width > 0.0 { width / height / self.em } else { f64::INFINITY };
        let lines: Vec<_> = text.lines().flat_map(|paragraph| self.wrapped(paragraph, room)).collect();
        let spacing = LINE_SPACING * tags.number_or(44, 1.0)?;
        // The nine points of attachment run from the top left to the bottom right, row by row.
        let attachment = tags.integer_or(71, 1)?.clamp(1, 9) - 1;
        let [across, down] = [attachment % 3, attachment / 3].map(|halves| halves as f64 / 2.0);
        let first_baseline = down * (1.0 + spacing * (lines.len() as f64 - 1.0)) - 1.0;
        let direction = tags.point(11)?.to_vec2();
        let angle = if direction == Vec2::ZERO { tags.number_or(50, 0.0)?.to_radians() } else { direction.angle() };
        let upright = tags.number_or(230, 1.0)?.signum();
        let placing = Affine::rotate(angle).then_translate(tags.point(10)?.to_vec2())
            * Affine::scale_non_uniform(height, height * upright);
        let mut paths = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let lettering = self.face.outline(line);
            let start = Vec2::new(-across * lettering.advance * self.em, first_baseline - spacing * row as f64);
            paths.extend(lettering.placed(placing * Affine::scale(self.em).then_translate(start)));
        }
        Ok(paths)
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

/// What an entity says.
pub fn wording(kind: &str, tags: Tags<'_>) -> String {
    let tags = tags.cut_at(EMBEDDED).0;
    match kind {
        "MTEXT" => with_symbols(&without_formatting(&tags.texts(3).chain(tags.texts(1)).collect::<String>())),
        _ => with_symbols(tags.texts(1).next().unwrap_or_default()),
    }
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
        let numbered = |prefix: &str, digits: usize, radix: u32| {
            let number = u32::from_str_radix(rest.strip_prefix(prefix)?.get(..digits)?, radix).ok()?;
            Some((char::from_u32(number)?, prefix.len() + digits))
        };
        let is_next = |code: &str| rest.get(..code.len()).is_some_and(|start| start.eq_ignore_ascii_case(code));
        if let Some((code, symbol)) = CODES.iter().find(|(code, _)| is_next(code)) {
            plain += symbol;
            rest = &rest[code.len()..];
        } else {
            let (letter, length) =
                numbered("\\U+", 4, 16).or(numbered("%%", 3, 10)).unwrap_or((letter, letter.len_utf8()));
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
