//! Fonts, and text as outlines.

mod baseline;
mod catalogue;
mod face;
mod layout;
mod shaping;

pub use baseline::{Along, Baseline};
pub use catalogue::{database, families};
use face::Face;
pub use face::Metrics;
pub use layout::{Align, Block, Style};
pub use shaping::{Cluster, Ligatures};

use crate::geometry::{Affine, Path};

/// How far an upright font leans, for each unit of height, to stand in for its italic.
const SLANT: f64 = 0.21;
/// How far apart, in ems, the two strikes are that stand in for a bold font.
const OVERSTRIKE: f64 = 0.03;

/// One font. Characters that it lacks come from other fonts.
#[derive(Clone)]
pub struct Typeface {
    face: Face,
    bold: bool,
    italic: bool,
    /// Whether the system's fonts may supply missing characters.
    borrows: bool,
}

/// Outlines that fill by the non-zero rule, from the origin on the baseline, with y up and an em of 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lettering {
    pub paths: Vec<Path>,
    pub advance: f64,
}

impl Lettering {
    /// The outlines, moved by `transform`.
    pub fn placed(&self, transform: Affine) -> impl Iterator<Item = Path> + '_ {
        self.paths.iter().map(move |path| path.transformed(transform))
    }
}

impl Typeface {
    /// The built-in font, the same on every machine.
    pub fn fallback() -> Self {
        Self { face: Face::built_in(false), bold: false, italic: false, borrows: false }
    }

    /// The closest installed font, or the built-in one.
    pub fn find(family: &str, bold: bool, italic: bool) -> Self {
        Self::installed(family, bold, italic).unwrap_or_else(|| Self {
            face: Face::built_in(bold),
            bold,
            italic,
            borrows: true,
        })
    }

    /// The font of that name or a known substitute. `serif`, `sans-serif` and `monospace` always exist.
    pub fn installed(family: &str, bold: bool, italic: bool) -> Option<Self> {
        Some(Self { face: catalogue::find(family, bold, italic)?, bold, italic, borrows: true })
    }

    pub fn metrics(&self) -> Metrics {
        self.face.metrics()
    }

    /// One line of text, shaped. A character that no font has becomes this font's box.
    pub fn outline(&self, text: &str) -> Lettering {
        let mut line = Lettering::default();
        for Cluster { lettering, .. } in self.shape(text, Ligatures::All) {
            line.paths.extend(lettering.placed(Affine::translate((line.advance, 0.0))));
            line.advance += lettering.advance;
        }
        line
    }

    /// This font if it has the character, or else another that does.
    fn face_for(&self, character: char) -> Option<Face> {
        let own = [self.face.clone(), Face::built_in(self.bold)];
        let found = own.into_iter().find(|face| face.index_of(character).is_some());
        if found.is_none() && self.borrows { catalogue::covering(character) } else { found }
    }

    /// A glyph by its number in this font.
    pub fn glyph(&self, index: u32) -> Lettering {
        self.styled(&self.face, index)
    }

    fn overstrikes(&self, face: &Face) -> bool {
        self.bold && !face.bold
    }

    /// Makes up for the weight and slant that `face` lacks.
    fn styled(&self, face: &Face, index: u32) -> Lettering {
        let mut glyph = face.glyph(index);
        if self.overstrikes(face) {
            let second: Vec<_> = glyph.placed(Affine::translate((OVERSTRIKE, 0.0))).collect();
            glyph.paths.extend(second);
            glyph.advance += OVERSTRIKE;
        }
        if self.italic && !face.italic {
            glyph.paths = glyph.placed(Affine::skew(SLANT, 0.0)).collect();
        }
        glyph
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::bounds_of;

    #[test]
    fn a_letter_stands_on_the_baseline_with_y_up() {
        let letter = Typeface::fallback().outline("H");
        let bounds = bounds_of(&letter.paths).unwrap();
        assert!(bounds.y0 == 0.0 && (bounds.y1 - 0.729).abs() < 1e-3, "{bounds:?}");
        assert!(bounds.x0 > 0.0 && bounds.x1 < letter.advance);
        assert!(letter.paths.iter().all(|path| path.closed));
    }

    #[test]
    fn a_line_advances_by_its_characters() {
        let font = Typeface::fallback();
        let line = font.outline("o o\n");
        assert_eq!(line.paths.len(), 4);
        assert_eq!(line.advance, 2.0 * font.outline("o").advance + font.outline(" ").advance);
    }

    #[test]
    fn the_built_in_font_has_greek_cyrillic_and_mathematics_and_boxes_the_rest() {
        let font = Typeface::fallback();
        assert!("αΩЖ∑∫≤→".chars().all(|c| font.face_for(c).is_some()));
        assert!(font.shape("漢", Ligatures::All)[0].is_missing);
        assert_eq!(font.outline("漢"), font.glyph(0));
    }

    #[test]
    fn missing_styles_are_made_up() {
        let width = |font: Typeface| bounds_of(&font.outline("l").paths).unwrap().width();
        let plain = width(Typeface::fallback());
        assert!((width(Typeface { bold: true, ..Typeface::fallback() }) - plain - OVERSTRIKE).abs() < 1e-9);
        assert!(width(Typeface::find("No Such Family", false, true)) > plain + 0.1);
    }

    #[test]
    fn families_are_found_in_any_letter_case() {
        for family in ["serif", "SANS-SERIF", "monospace", "arial", "Times New Roman"] {
            assert!(Typeface::installed(family, false, false).is_some(), "{family}");
        }
        assert!(Typeface::installed("No Such Family", false, false).is_none());
        assert!(families().is_sorted() && !families().is_empty());
    }
}
