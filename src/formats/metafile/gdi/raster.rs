//! Raster operations and blits, as far as they amount to painting with one colour or showing a bitmap.

use super::objects::Brush;
use super::{ColorRef, Player};
use crate::base::Result;
use crate::formats::metafile::canvas::Fill;
use crate::formats::metafile::fields::Played;
use crate::formats::metafile::figures;
use crate::formats::metafile::pixels::{Dib, demultiplied};
use crate::geometry::{Affine, Path, Point, Rect};
use crate::picture::{Color, FillRule};

/// How a colour and what is beneath it combine, bit by bit. Bit 2 × colour + beneath is the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mix(u8);

impl Mix {
    pub const COPY: Self = Self(0b1100);
    pub const INVERT: Self = Self(0b0101);
    const XOR: Self = Self(0b0110);

    /// From a mode of SetROP2.
    pub fn binary(mode: u32) -> Option<Self> {
        (1..=16).contains(&mode).then(|| Self(mode as u8 - 1))
    }

    /// From a blit's operation, if that ignores the source.
    fn of_brush(operation: u32) -> Option<Self> {
        let table = (operation >> 16) as u8;
        (table >> 2 & 0x33 == table & 0x33).then_some(Self(table & 3 | table >> 2 & 0xc))
    }

    /// From a blit's operation, if that ignores the brush.
    fn of_source(operation: u32) -> Option<Self> {
        let table = (operation >> 16) as u8;
        (table >> 4 == table & 0xf).then_some(Self(table & 0xf))
    }

    /// What a pixel of a bitmap leaves. A sprite is a mask and a picture, each clear where it changes nothing.
    fn shown(self, color: Color) -> Color {
        match (self.apply(color, Color::BLACK), self.apply(color, Color::WHITE)) {
            (Color::BLACK, Color::WHITE) => color.faded(0.0),
            (Color::BLACK, on_white) => on_white,
            (on_black, _) => on_black,
        }
    }

    fn ignores_color(self) -> bool {
        self.0 >> 2 == self.0 & 3
    }

    fn apply(self, color: Color, beneath: Color) -> Color {
        let channel = |c: u8, b: u8| {
            let cases = [!c & !b, !c & b, c & !b, c & b].into_iter().enumerate();
            cases.filter(|(bit, _)| self.0 >> bit & 1 != 0).fold(0, |all, (_, bits)| all | bits)
        };
        Color::rgb(channel(color.r, beneath.r), channel(color.g, beneath.g), channel(color.b, beneath.b))
    }
}

/// A shape that was painted by exclusive or. Programs paint through a mask by doing that, drawing
/// the mask in black, and doing it again.
pub struct Inversion {
    index: usize,
    brush: Brush,
}

impl Player<'_, '_> {
    /// The colour that a mix leaves, or `None` if it leaves what is there. Where that depends on what
    /// is beneath, the answer is the one for white paper.
    pub(super) fn mixed(&mut self, mix: Mix, color: Color) -> Option<Color> {
        match (mix.apply(color, Color::BLACK), mix.apply(color, Color::WHITE)) {
            (on_black, on_white) if on_black == on_white => Some(on_white),
            (Color::BLACK, Color::WHITE) => None,
            (_, on_white) => {
                self.canvas.notes.add("raster operation that mixes with what is beneath drawn as on white paper");
                Some(on_white).filter(|&color| color != Color::WHITE)
            }
        }
    }

    /// Remembers the shape at `index` if it is the only one that an exclusive or just added.
    pub(super) fn watch_inversion(&mut self, index: usize, brush: Brush, mix: Mix) {
        if mix == Mix::XOR && self.canvas.shapes.len() == index + 1 {
            self.inversion = Some(Inversion { index, brush });
        }
    }

    /// If this repeats the last exclusive or, takes that back from all but what was drawn since.
    pub(super) fn undo_inversion(&mut self, paths: &[Path], brush: Brush, mix: Mix) -> bool {
        // A shape is emptied and not removed, since hatches know theirs by its place.
        let shapes = &mut self.canvas.shapes;
        let repeats = |first: &mut Inversion| {
            mix == Mix::XOR && first.brush == brush && shapes.get(first.index).is_some_and(|shape| shape.paths == paths)
        };
        let Some(Inversion { index, .. }) = self.inversion.take_if(repeats) else { return false };
        let Some(on_white) = std::mem::take(&mut shapes[index]).fill.color() else { return true };
        let key = Mix::XOR.apply(on_white, Color::WHITE);
        for shape in &mut shapes[index..] {
            shape.fill = shape.fill.color().map(|color| Mix::XOR.apply(key, color)).into();
            if let Some(ink) = &mut shape.ink {
                ink.color = Mix::XOR.apply(key, ink.color);
            }
        }
        true
    }

    /// A blit onto `target`. It is a fill if it ignores its source, or if that is all one colour.
    pub fn blit(&mut self, target: Rect, operation: u32, source: Option<Dib>) -> Played {
        let plain = |dib: &Dib| self.pixel_color(dib, dib.plain_value()?).ok();
        let (mix, brush) = match (Mix::of_brush(operation), Mix::of_source(operation)) {
            (Some(mix), _) if mix.ignores_color() => (mix, Brush::Solid(Color::BLACK.into())),
            (Some(mix), _) => (mix, self.state.brush),
            (_, Some(mix)) if let Some(color) = source.as_ref().and_then(plain) => (mix, Brush::Solid(color.into())),
            (_, Some(mix)) if let Some(source) = &source => {
                return Ok(self.show(target, source, |color, _| mix.shown(color))?);
            }
            _ => {
                self.skip_bitmap(Some(target));
                return Ok(());
            }
        };
        Ok(self.paint_inside(vec![figures::rectangle(target, self.transform())], FillRule::NonZero, brush, mix)?)
    }

    /// A translucent blit. Where `premultiplied`, the source has an alpha of its own.
    pub fn blend(&mut self, target: Rect, source: &Dib, opacity: u8, premultiplied: bool) -> Played {
        let blended = |color: Color, value: u32| {
            let a = if premultiplied && source.has_alpha() { (value >> 24) as u8 } else { u8::MAX };
            demultiplied(Color { a, ..color }).faded(f64::from(opacity) / 255.0)
        };
        let Some(value) = source.plain_value() else { return Ok(self.show(target, source, blended)?) };
        let color = blended(self.pixel_color(source, value)?, value);
        Ok(self.fill_with(figures::rectangle(target, self.transform()), color)?)
    }

    fn pixel_color(&self, dib: &Dib, value: u32) -> Played<Color> {
        dib.color(value, |index| self.state.palette.color(index))
    }

    /// Traces a bitmap or leaves it out. `shown` gives what shows of a pixel, from its colour and its value.
    pub fn show(&mut self, target: Rect, source: &Dib, shown: impl Fn(Color, u32) -> Color) -> Result<()> {
        let (frame, palette) = (self.frame(target), &self.state.palette);
        let color = |value: u32| Some(shown(source.color(value, |index| palette.color(index)).ok()?, value));
        self.canvas.bitmap(|| source.bitmap(color), frame, &self.state.visible)
    }

    pub fn skip_bitmap(&mut self, target: Option<Rect>) {
        self.canvas.leave_out_bitmap(target.map(|target| self.frame(target)));
    }

    /// From the unit square to a `target` in logical units, on the page.
    fn frame(&self, target: Rect) -> Affine {
        self.transform() * Affine::new([target.width(), 0.0, 0.0, target.height(), target.x0, target.y0])
    }

    /// One logical unit square.
    pub fn set_pixel(&mut self, at: Point, color: ColorRef) -> Result<()> {
        let square = figures::rectangle(Rect::from_origin_size(at, (1.0, 1.0)), self.transform());
        self.fill_with(square, self.state.color(color))
    }

    /// Fills a path on the page, whatever the brush and the raster operation are.
    pub fn fill_with(&mut self, path: Path, color: Color) -> Result<()> {
        self.canvas.fill(vec![path], FillRule::NonZero, Fill::Solid(color), &self.state.visible)
    }
}
