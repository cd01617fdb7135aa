//! The fonts that metafiles ask for, as outlines in ems.

use super::canvas::Canvas;
use crate::base::Result;
use crate::geometry::{Path, Rect};
use crate::text::{Lettering, Typeface};

/// What finding and measuring a font costs, in points.
const LOOKUP_COST: usize = 16;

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

    pub fn glyph(&mut self, typeface: &Typeface, symbol: Symbol) -> Result<Lettering> {
        let found = match symbol {
            Symbol::Character(c) if c.is_control() => Some(Lettering::default()),
            Symbol::Character(c @ '\u{590}'..='\u{eff}') => {
                self.notes.add("character of a joined or right-to-left script set on its own, from left to right");
                typeface.character(c)
            }
            Symbol::Character(c) => typeface.character(c),
            Symbol::Index(index) => {
                self.notes.add("glyph given by its number, which may be another in the font used here");
                Some(typeface.glyph(index.into()))
            }
            Symbol::Unknown => None,
        };
        let glyph = found.unwrap_or_else(|| {
            self.notes.add("character that no font here has drawn as a box");
            typeface.glyph(0)
        });
        // The outlines count when they are drawn, but a blank takes time as well.
        self.budget.spend(1)?;
        Ok(glyph)
    }
}
