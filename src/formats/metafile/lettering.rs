//! The fonts that metafiles ask for, as outlines in ems.

use std::ops::Range;

use super::canvas::Canvas;
use crate::base::Result;
use crate::geometry::{Path, Rect};
use crate::text::{Lettering, Ligatures, Typeface};

/// What finding and measuring a font costs, in points.
const LOOKUP_COST: usize = 16;
const BOXED: &str = "character that no font here has drawn as a box";

/// A font as a file names it.
#[derive(Clone, Debug, PartialEq)]
pub struct FontChoice {
    pub family: String,
    /// The generic family to use if that one is missing.
    pub generic: &'static str,
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub strikeout: bool,
}

/// What a file gives for one glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Character(char),
    /// A glyph's number in the font that the file was made with.
    Index(u16),
    /// A code of a picture font, for which Unicode has nothing that we know.
    Unknown,
}

/// What is drawn for one symbol, or for several that are shaped together.
pub struct Glyph {
    /// Their places in the text.
    pub symbols: Range<usize>,
    pub lettering: Lettering,
}

/// UTF-16 text or glyph numbers, each with the count of code units that it takes.
pub fn wide_symbols(units: &[u16], indices: bool) -> Vec<(Symbol, usize)> {
    if indices {
        return units.iter().map(|&index| (Symbol::Index(index), 1)).collect();
    }
    let characters = char::decode_utf16(units.iter().copied()).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    characters.map(|c| (Symbol::Character(c), c.len_utf16())).collect()
}

impl FontChoice {
    /// Whether it names a family that is not here, and that no other is known to match.
    pub fn is_missing(&self) -> bool {
        !self.family.is_empty() && Typeface::installed(&self.family, self.bold, self.italic).is_none()
    }

    /// The underline and the strikeout of text from `start` to `end` along the baseline.
    pub fn rules(&self, start: f64, end: f64) -> Vec<Path> {
        let wanted = [(self.underline, -0.16), (self.strikeout, 0.25)].into_iter().filter(|&(wanted, _)| wanted);
        wanted.map(|(_, y)| Path::rectangle(Rect::new(start, y, end, y + 0.06))).collect()
    }
}

impl Canvas<'_> {
    /// The font, or else one of its kind.
    pub fn typeface(&mut self, choice: &FontChoice) -> Result<Typeface> {
        self.budget.spend(LOOKUP_COST)?;
        Ok(Typeface::installed(&choice.family, choice.bold, choice.italic).unwrap_or_else(|| {
            if choice.is_missing() {
                self.notes.add(format!("text in the missing font {:?} drawn in another", choice.family));
            }
            Typeface::find(choice.generic, choice.bold, choice.italic)
        }))
    }

    /// One line of symbols, shaped, in order from left to right.
    pub fn glyphs(&mut self, font: &Typeface, symbols: &[(Symbol, usize)], ligatures: Ligatures) -> Result<Vec<Glyph>> {
        // The outlines count when they are drawn, but a blank takes time as well.
        self.budget.spend(symbols.len())?;
        let character = |&(symbol, _): &(Symbol, usize)| if let Symbol::Character(c) = symbol { Some(c) } else { None };
        let (mut glyphs, mut first) = (Vec::new(), 0);
        for run in symbols.chunk_by(|a, b| character(a).and(character(b)).is_some()) {
            match run[0].0 {
                Symbol::Character(_) => {
                    let text: String = run.iter().filter_map(character).collect();
                    let starts: Vec<usize> = text.char_indices().map(|(byte, _)| byte).collect();
                    let place = |byte: usize| first + starts.partition_point(|&start| start < byte);
                    for cluster in font.shape(&text, ligatures) {
                        if cluster.is_missing {
                            self.notes.add(BOXED);
                        }
                        let symbols = place(cluster.bytes.start)..place(cluster.bytes.end);
                        glyphs.push(Glyph { symbols, lettering: cluster.lettering });
                    }
                }
                Symbol::Index(index) => {
                    self.notes.add("glyph given by its number, which may be another in the font used here");
                    glyphs.push(Glyph { symbols: first..first + 1, lettering: font.glyph(index.into()) });
                }
                Symbol::Unknown => {
                    self.notes.add(BOXED);
                    glyphs.push(Glyph { symbols: first..first + 1, lettering: font.glyph(0) });
                }
            }
            first += run.len();
        }
        Ok(glyphs)
    }
}
