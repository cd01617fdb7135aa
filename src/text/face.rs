//! One font file: its metrics and its glyphs.

use std::sync::{Arc, LazyLock};

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::Lettering;
use crate::geometry::{PathBuilder, Point};

pub type FontBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// A font that is known to parse and to have outlines.
#[derive(Clone)]
pub struct Face {
    bytes: FontBytes,
    index: u32,
    /// The same font, with the tables that shaping has read from it.
    pub shaper: harfrust::Font,
    pub bold: bool,
    pub italic: bool,
}

/// Measures of a font, in ems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metrics {
    /// From the baseline up to the top of a line.
    pub ascent: f64,
    /// From the baseline down to the bottom of a line; positive.
    pub descent: f64,
    pub average_width: f64,
}

/// DejaVu Sans Condensed, whose letters are about as wide as Arial's.
pub fn built_in_bytes(bold: bool) -> FontBytes {
    Arc::new(if bold { dejavu::sans_condensed::bold() } else { dejavu::sans_condensed::regular() })
}

impl Face {
    pub fn new(bytes: FontBytes, index: u32, bold: bool, italic: bool) -> Option<Self> {
        let font = FontRef::from_index((*bytes).as_ref(), index).ok()?;
        let usable = font.outline_glyphs().format().is_some() && font.head().ok()?.units_per_em() > 0;
        let shaper = harfrust::Font::new(Arc::clone(&bytes), index)?;
        usable.then_some(Self { bytes, index, shaper, bold, italic })
    }

    pub fn built_in(bold: bool) -> Self {
        static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
            [false, true].map(|bold| Face::new(built_in_bytes(bold), 0, bold, false).expect("the built-in font parses"))
        });
        FACES[usize::from(bold)].clone()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.bytes, &other.bytes) && self.index == other.index
    }

    fn font(&self) -> FontRef<'_> {
        FontRef::from_index((*self.bytes).as_ref(), self.index).expect("a face's bytes parse")
    }

    pub fn units_per_em(&self) -> f64 {
        self.font().head().map_or(1000.0, |head| f64::from(head.units_per_em()))
    }

    /// The measures that Windows uses, where the font has them.
    pub fn metrics(&self) -> Metrics {
        let (font, em) = (self.font(), self.units_per_em());
        let general = font.metrics(Size::unscaled(), LocationRef::default());
        let (ascent, descent) = match font.os2() {
            Ok(os2) if os2.us_win_ascent() > 0 => (os2.us_win_ascent().into(), os2.us_win_descent().into()),
            _ => (f64::from(general.ascent), f64::from(-general.descent)),
        };
        Metrics { ascent: ascent / em, descent: descent / em, average_width: self.average_width() }
    }

    /// As the classic Windows fonts state it: the lower-case letters and the space, by how common
    /// each is in English. Newer fonts state the mean of all their glyphs, which is far wider.
    fn average_width(&self) -> f64 {
        const PER_THOUSAND: [u8; 27] =
            [64, 14, 27, 35, 100, 20, 14, 42, 63, 3, 6, 35, 20, 56, 56, 17, 4, 49, 56, 71, 31, 10, 18, 3, 18, 2, 166];
        let font = self.font();
        let (glyphs, widths) = (font.charmap(), font.glyph_metrics(Size::unscaled(), LocationRef::default()));
        let share = |(letter, count): (char, u8)| Some(widths.advance_width(glyphs.map(letter)?)? * f32::from(count));
        let total: Option<f32> = ('a'..='z').chain([' ']).zip(PER_THOUSAND).map(share).sum();
        total.filter(|&total| total > 0.0).map_or(0.5, |total| f64::from(total) / 1000.0 / self.units_per_em())
    }

    pub fn index_of(&self, character: char) -> Option<u32> {
        self.font().charmap().map(character).map(GlyphId::to_u32).filter(|&index| index != 0)
    }

    /// Blank if the font has no such glyph, or a damaged one.
    pub fn glyph(&self, index: u32) -> Lettering {
        let (font, id, em) = (self.font(), GlyphId::new(index), self.units_per_em());
        let mut tracer = Tracer { builder: PathBuilder::default(), em };
        let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
        let drawn = font.outline_glyphs().get(id).is_some_and(|glyph| glyph.draw(settings, &mut tracer).is_ok());
        let advance = font.glyph_metrics(Size::unscaled(), LocationRef::default()).advance_width(id);
        let mut paths = if drawn { tracer.builder.finish() } else { Vec::new() };
        // Fonts keep lone points as anchors for accents.
        paths.retain(|path| path.segments.len() > 1);
        Lettering { paths, advance: f64::from(advance.unwrap_or(0.0)) / em }
    }
}

/// Turns font units into paths in ems.
struct Tracer {
    builder: PathBuilder,
    em: f64,
}

impl Tracer {
    fn point(&self, x: f32, y: f32) -> Point {
        Point::new(f64::from(x) / self.em, f64::from(y) / self.em)
    }
}

impl OutlinePen for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.builder.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.builder.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.builder.quad_to(self.point(cx, cy), self.point(x, y));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.builder.cubic_to(self.point(ax, ay), self.point(bx, by), self.point(x, y));
    }

    fn close(&mut self) {
        self.builder.close();
    }
}
