//! Text as glyph outlines, placed as ExtTextOut would.

use super::{GraphicsMode, Player};
use crate::base::Result;
use crate::formats::metafile::canvas::Fill;
use crate::formats::metafile::fields::{Fields, Number, Played};
use crate::formats::metafile::figures;
use crate::formats::metafile::lettering::{Glyph, Symbol, wide_symbols};
use crate::geometry::{Affine, Path, Point, Rect, Vec2};
use crate::picture::FillRule;
use crate::text::{Ligatures, Metrics, Typeface};

/// The bits of a text record's options.
pub mod text_option {
    pub const OPAQUE: u32 = 0x2;
    pub const CLIPPED: u32 = 0x4;
    pub const GLYPH_INDEX: u32 = 0x10;
    pub const NO_RECT: u32 = 0x100;
    pub const SMALL_CHARS: u32 = 0x200;
    pub const VERTICAL_STEPS: u32 = 0x2000;
}

// The bits of the text alignment.
const UPDATE_POSITION: u32 = 1;
const RIGHT: u32 = 2;
const CENTER: u32 = 6;
const BOTTOM: u32 = 8;
const BASELINE: u32 = 24;

/// The height of the default font, in pixels.
const DEFAULT_EM: f64 = 13.0;

/// What the many text records of WMF and EMF come down to.
pub struct TextRecord {
    pub origin: Point,
    pub options: u32,
    /// What is made opaque or clipped to, if the options say so.
    pub rect: Option<Rect>,
    /// Each with the count of bytes or code units that it takes.
    pub symbols: Vec<(Symbol, usize)>,
    /// From each byte or code unit to the next, in logical units. Empty for the font's own spacing.
    pub steps: Vec<Vec2>,
    pub mode: GraphicsMode,
}

impl TextRecord {
    pub fn new(origin: Point, symbols: Vec<(Symbol, usize)>) -> Self {
        Self { origin, options: 0, rect: None, symbols, steps: Vec::new(), mode: GraphicsMode::Compatible }
    }

    /// Takes the spacing from `fields`, if all of it is there.
    pub fn read_steps(&mut self, mut fields: Fields, number: Number) {
        let vertical = self.options & text_option::VERTICAL_STEPS != 0;
        let step = |fields: &mut Fields| {
            Ok(Vec2::new(fields.number(number)?, if vertical { fields.number(number)? } else { 0.0 }))
        };
        let count = self.symbols.iter().map(|(_, units)| units).sum();
        self.steps = fields.list((count, "steps"), 2, step).unwrap_or_default();
    }
}

/// The space in which a text is set: logical units, with x along the baseline and y up.
struct TextSpace {
    /// To the page, without the move to the text's origin.
    to_page: Affine,
    /// From ems.
    from_em: Affine,
}

/// The factor that keeps the glyphs of a stand-in from running together, in spacing made for a
/// narrower font.
fn narrowing(glyphs: &[Glyph], steps: &[Vec2], from_em: Affine) -> f64 {
    let room: f64 = steps.iter().map(|step| step.x).sum();
    let needed = glyphs.iter().map(|glyph| glyph.lettering.advance).sum::<f64>() * from_em.as_coeffs()[0];
    if room > needed / 2.0 && room < needed { room / needed } else { 1.0 }
}

impl Player<'_, '_> {
    /// Bytes in the selected font's code page.
    pub fn narrow_text(&self, fields: &mut Fields, count: usize) -> Played<Vec<(Symbol, usize)>> {
        Ok(self.state.font.charset.decode(&fields.narrow_text(count)?))
    }

    pub fn wide_text(&self, units: &[u16], options: u32) -> Vec<(Symbol, usize)> {
        let symbols = wide_symbols(units, options & text_option::GLYPH_INDEX != 0).into_iter();
        symbols.map(|(symbol, units)| (self.state.font.charset.translate(symbol), units)).collect()
    }

    fn text_space(&self, mode: GraphicsMode, metrics: Metrics) -> TextSpace {
        let (font, transform) = (&self.state.font, self.transform().with_translation(Vec2::ZERO));
        let [a, b, c, d, ..] = transform.as_coeffs();
        let (across, down) = (a.hypot(b), c.hypot(d));
        let em = match font.height {
            0.0 => DEFAULT_EM * self.canvas.pixel() / down,
            height if height < 0.0 => -height,
            height => height / (metrics.ascent + metrics.descent),
        };
        let stated_width = (font.width > 0.0).then(|| font.width / metrics.average_width);
        if mode == GraphicsMode::Advanced {
            return TextSpace {
                to_page: transform * Affine::FLIP_Y * Affine::rotate(font.escapement),
                from_em: Affine::scale_non_uniform(stated_width.unwrap_or(em), em),
            };
        }
        // Glyphs stay upright and keep their shape, but a mirrored window turns the baseline the other way.
        let slope = if b == 0.0 { 0.0 } else { b.atan2(a) };
        let angle = slope - font.escapement * transform.determinant().signum();
        TextSpace {
            to_page: Affine::rotate(angle) * Affine::scale_non_uniform(across, down),
            from_em: Affine::scale_non_uniform(stated_width.unwrap_or(em * down / across), em),
        }
    }

    /// The glyphs from the origin of the text's space, and where the next would start.
    fn set(&mut self, text: &TextRecord, typeface: &Typeface, mut from_em: Affine) -> Result<(Vec<Path>, Vec2)> {
        let is_spaced = !text.steps.is_empty() || self.state.character_extra != 0.0;
        let ligatures = if is_spaced { Ligatures::Required } else { Ligatures::All };
        let glyphs = self.canvas.glyphs(typeface, &text.symbols, ligatures)?;
        let (mut paths, mut pen, mut steps) = (Vec::new(), Vec2::ZERO, text.steps.iter());
        let step_over = |&(_, units): &(Symbol, usize)| steps.by_ref().take(units).copied().sum::<Vec2>();
        let steps: Vec<Vec2> = text.symbols.iter().map(step_over).collect();
        if self.state.font.choice.is_missing() {
            from_em *= Affine::scale_non_uniform(narrowing(&glyphs, &text.steps, from_em), 1.0);
        }
        for Glyph { symbols, lettering: glyph } in glyphs {
            paths.extend(glyph.placed(from_em.then_translate(pen)));
            pen += if text.steps.is_empty() {
                let is_space = text.symbols[symbols.start].0 == Symbol::Character(' ');
                let space = if is_space { self.state.space_extra } else { 0.0 };
                Vec2::new(glyph.advance * from_em.as_coeffs()[0] + self.state.character_extra + space, 0.0)
            } else {
                steps[symbols].iter().copied().sum()
            };
        }
        Ok((paths, pen))
    }

    pub fn text(&mut self, text: &TextRecord) -> Result<()> {
        let (transform, align) = (self.transform(), self.state.text_align);
        let rect_for = |option: u32| text.rect.filter(|_| text.options & option != 0 && self.bracket.is_none());
        let (opaque, clipped) = (rect_for(text_option::OPAQUE), rect_for(text_option::CLIPPED));
        if let Some(rect) = opaque.filter(|rect| rect.area() != 0.0) {
            self.fill_with(figures::rectangle(rect, transform), self.state.color(self.state.background))?;
        }
        if text.symbols.is_empty() || !transform.determinant().is_normal() {
            return Ok(());
        }
        let font = self.state.font.clone();
        let typeface = self.canvas.typeface(&font.choice)?;
        let metrics = typeface.metrics();
        let TextSpace { to_page, from_em } = self.text_space(text.mode, metrics);
        let (glyphs, advance) = self.set(text, &typeface, from_em)?;

        let (start, moved) = match align & CENTER {
            CENTER => (-advance / 2.0, Vec2::ZERO),
            RIGHT => (-advance, -advance),
            _ => (Vec2::ZERO, advance),
        };
        let baseline = match align & BASELINE {
            BASELINE => 0.0,
            BOTTOM => metrics.descent,
            _ => -metrics.ascent,
        };
        let origin = if align & UPDATE_POSITION == 0 { text.origin } else { self.state.position };
        let to_page = to_page.with_translation((transform * origin).to_vec2());
        if align & UPDATE_POSITION != 0 {
            self.move_to(transform.inverse() * (to_page * moved.to_point()));
        }
        let to_page = to_page * Affine::translate(start + (from_em * Point::new(0.0, baseline)).to_vec2());
        let length = advance.x / from_em.as_coeffs()[0];
        let glyphs: Vec<_> = glyphs.iter().map(|path| path.transformed(to_page)).collect();
        let rules: Vec<_> = font.choice.rules(0.0, length).iter().map(|r| r.transformed(to_page * from_em)).collect();
        if self.bracket.is_some() {
            return self.add_figures([glyphs, rules].concat(), true);
        }

        let clip = self.canvas.narrowed(&self.state.visible, clipped, transform)?;
        if let Some(color) = self.backdrop().filter(|_| length != 0.0) {
            let cell = figures::rectangle(Rect::new(0.0, -metrics.descent, length, metrics.ascent), to_page * from_em);
            self.canvas.fill(vec![cell], FillRule::NonZero, Fill::Solid(color), &clip)?;
        }
        let fill = Fill::Solid(self.state.color(self.state.text_color));
        [glyphs, rules].into_iter().try_for_each(|paths| self.canvas.fill(paths, FillRule::NonZero, fill, &clip))
    }
}
