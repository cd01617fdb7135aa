//! The text of EMF+: strings laid out in a box, and glyphs placed one by one.

use super::Plus;
use super::objects::Object;
use super::records::Flags;
use crate::formats::metafile::canvas::Canvas;
use crate::formats::metafile::fields::{Fields, Number::Float, Played, damaged};
use crate::formats::metafile::lettering::{FontChoice, Glyph, Symbol, wide_symbols};
use crate::geometry::{Affine, Path, Point, Rect, Vec2};
use crate::picture::FillRule;
use crate::text::Ligatures;

/// The longest name of a family that is looked for.
const NAME_LENGTH: usize = 64;

// The flags of a string format.
const VERTICAL: u32 = 0x2;
const NO_WRAP: u32 = 0x1000;
const NO_CLIP: u32 = 0x4000;
// The options of a driver string.
const CHARACTERS: u32 = 1;
const OWN_ADVANCES: u32 = 4;

pub struct PlusFont {
    choice: FontChoice,
    em: f64,
    unit: u32,
}

impl PlusFont {
    pub fn read(fields: &mut Fields) -> Played<Self> {
        let (em, unit, style, length) =
            (fields.skip(4)?.float()?, fields.u32()?, fields.u32()?, fields.skip(4)?.count()?);
        let name = String::from_utf16_lossy(&fields.wide_text(length.min(NAME_LENGTH).min(fields.rest().len() / 2))?);
        let [bold, italic, underline, strikeout] = [1, 2, 4, 8].map(|bit| style & bit != 0);
        let family = name.trim_end_matches('\0').to_owned();
        Ok(Self { choice: FontChoice { family, generic: "sans-serif", bold, italic, underline, strikeout }, em, unit })
    }
}

#[derive(Clone, Copy)]
pub struct StringFormat {
    flags: u32,
    /// The shares of the spare width and height that go before the text.
    align: Vec2,
    /// Whether an ampersand marks the next letter as a key, and is not drawn itself.
    hotkeys: bool,
    /// In ems, before and after a line.
    margins: [f64; 2],
    /// The factor on every advance.
    tracking: f64,
}

impl StringFormat {
    const DEFAULT: Self = Self { flags: 0, align: Vec2::ZERO, hotkeys: false, margins: [1.0 / 6.0; 2], tracking: 1.03 };

    pub fn read(fields: &mut Fields) -> Played<Self> {
        let flags = fields.skip(4)?.u32()?;
        let share = |alignment: u32| f64::from(alignment.min(2)) / 2.0;
        let align = Vec2::new(share(fields.skip(4)?.u32()?), share(fields.u32()?));
        let hotkeys = fields.skip(12)?.u32()? != 0;
        let (margins, tracking) = ([fields.float()?, fields.float()?], fields.float()?);
        Ok(Self { flags, align, hotkeys, margins, tracking: if tracking > 0.0 { tracking } else { 1.0 } })
    }
}

/// Symbols, each with the count of code units that it takes.
type Line = [(Symbol, usize)];

fn is_space(&(symbol, _): &(Symbol, usize)) -> bool {
    symbol == Symbol::Character(' ')
}

fn without_last_spaces(line: &Line) -> &Line {
    &line[..line.iter().rposition(|symbol| !is_space(symbol)).map_or(0, |last| last + 1)]
}

/// Breaks a paragraph after spaces, into lines that are at most `room` wide where they can be.
/// `glyphs` are those of the whole paragraph.
fn wrap<'a>(paragraph: &'a Line, glyphs: &[Glyph], room: f64) -> Vec<&'a Line> {
    let mut advances = vec![0.0; paragraph.len()];
    for glyph in glyphs {
        advances[glyph.symbols.start] += glyph.lettering.advance;
    }
    let (mut lines, mut start, mut end, mut used) = (Vec::new(), 0, 0, 0.0);
    for word in paragraph.split_inclusive(is_space) {
        let width = |first: usize, part: &Line| advances[first..][..part.len()].iter().sum::<f64>();
        if end > start && used + width(end, without_last_spaces(word)) > room {
            lines.push(without_last_spaces(&paragraph[start..end]));
            (start, used) = (end, 0.0);
        }
        used += width(end, word);
        end += word.len();
    }
    lines.push(without_last_spaces(&paragraph[start..]));
    lines
}

impl Plus {
    /// The font that a record names, and its em in world units.
    fn font(&self, flags: Flags) -> Played<(&FontChoice, f64)> {
        let Some(Object::Font(font)) = self.objects.get(flags.low()) else { return damaged("names no font") };
        let height = |transform: Affine| transform.as_coeffs()[3];
        let scale = if font.unit == 0 { 1.0 } else { height(self.pixels_from(font.unit)) / height(self.state.units) };
        let em = (font.em * scale).abs();
        if em.is_normal() { Ok((&font.choice, em)) } else { damaged("names a font of no size") }
    }

    pub(super) fn draw_string(&self, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        let ((choice, em), brush) = (self.font(flags)?, self.brush(flags, fields)?);
        let format = match self.objects.get(fields.u32()?) {
            Some(Object::Format(format)) => *format,
            _ => StringFormat::DEFAULT,
        };
        let (length, bounds) = (fields.count()?, fields.sized_rect(Float)?);
        let (mut symbols, mut is_mark) = (wide_symbols(&fields.wide_text(length)?, false), false);
        symbols.retain(|&(symbol, _)| {
            is_mark = format.hotkeys && !is_mark && symbol == Symbol::Character('&');
            !is_mark
        });
        let typeface = canvas.typeface(choice)?;

        // The layout is in ems with y up, from the corner where the first line starts.
        let (corner, turn, size) = if format.flags & VERTICAL == 0 {
            (bounds.origin(), 0.0, bounds.size().to_vec2())
        } else {
            (Point::new(bounds.x1, bounds.y0), 90_f64.to_radians(), Vec2::new(bounds.height(), bounds.width()))
        };
        let to_page = self.transform() * from_ems(em).then_rotate(turn).then_translate(corner.to_vec2());
        let (size, metrics) = (size / em, typeface.metrics());
        let room = size.x - format.margins[0] - format.margins[1];
        let wraps = size.x > 0.0 && format.flags & NO_WRAP == 0;
        let mut lines = Vec::new();
        for paragraph in symbols.split(|(symbol, _)| *symbol == Symbol::Character('\n')) {
            canvas.budget.spend(1)?;
            let whole = canvas.glyphs(&typeface, paragraph, Ligatures::All)?;
            // Each line is shaped anew, since the order of right-to-left words depends on where it breaks.
            match wrap(paragraph, &whole, if wraps { room / format.tracking } else { f64::INFINITY })[..] {
                [only] if only.len() == paragraph.len() => lines.push(whole),
                ref parts => {
                    for part in parts {
                        lines.push(canvas.glyphs(&typeface, part, Ligatures::All)?);
                    }
                }
            }
        }
        let pitch = metrics.ascent + metrics.descent;
        let mut y = (lines.len() as f64 * pitch - size.y) * format.align.y - metrics.ascent;
        let (mut glyphs, mut rules) = (Vec::new(), Vec::<Path>::new());
        for line in lines {
            let width = line.iter().map(|glyph| glyph.lettering.advance).sum::<f64>() * format.tracking;
            let mut x = format.margins[0] + (room - width) * format.align.x;
            let baseline = to_page * Affine::translate((0.0, y));
            rules.extend(choice.rules(x, x + width).iter().map(|rule| rule.transformed(baseline)));
            for Glyph { lettering: glyph, .. } in line {
                glyphs.extend(glyph.placed(baseline * Affine::translate((x, 0.0))));
                x += glyph.advance * format.tracking;
            }
            y -= pitch;
        }

        let clipped: Option<Rect> = Some(bounds).filter(|bounds| bounds.area() > 0.0 && format.flags & NO_CLIP == 0);
        let (fill, clip) = (brush.apply(canvas), canvas.narrowed(&self.state.visible, clipped, self.transform())?);
        Ok([glyphs, rules].into_iter().try_for_each(|paths| canvas.fill(paths, FillRule::NonZero, fill, &clip))?)
    }

    pub(super) fn draw_glyphs(&self, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        let ((choice, em), brush) = (self.font(flags)?, self.brush(flags, fields)?);
        let (options, has_matrix, count) = (fields.u32()?, fields.u32()? != 0, fields.count()?);
        let symbols = wide_symbols(&fields.wide_text(count)?, options & CHARACTERS == 0);
        // With the font's own advances, some files give a place for the first glyph alone.
        let after = fields.rest().len().saturating_sub(if has_matrix { 24 } else { 0 }) / 8;
        let places = fields.points(if options & OWN_ADVANCES == 0 { count } else { count.min(after) }, Float)?;
        let matrix = if has_matrix { fields.transform()? } else { Affine::IDENTITY };
        let (typeface, mut paths) = (canvas.typeface(choice)?, Vec::new());
        let (mut place, mut index) = (Point::ZERO, 0);
        for (symbol, units) in symbols {
            place = places.get(index).copied().filter(|_| index == 0 || options & OWN_ADVANCES == 0).unwrap_or(place);
            // The file has done the shaping, so each symbol stands alone.
            for Glyph { lettering, .. } in canvas.glyphs(&typeface, &[(symbol, units)], Ligatures::Required)? {
                paths
                    .extend(lettering.placed(self.transform() * matrix * from_ems(em).then_translate(place.to_vec2())));
                place.x += lettering.advance * em;
            }
            index += units;
        }
        let fill = brush.apply(canvas);
        Ok(canvas.fill(paths, FillRule::NonZero, fill, &self.state.visible)?)
    }
}

/// From ems with y up to world units with y down.
fn from_ems(em: f64) -> Affine {
    Affine::scale_non_uniform(em, -em)
}
