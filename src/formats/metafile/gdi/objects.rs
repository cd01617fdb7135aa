//! Pens, brushes, fonts, palettes and regions, and the structures that WMF and EMF store them in.

use std::cell::RefCell;
use std::rc::Rc;

use super::charset::Charset;
use crate::formats::metafile::fields::{Fields, Number, Played};
use crate::formats::metafile::hatch::Hatch;
use crate::formats::metafile::lettering::FontChoice;
use crate::formats::metafile::pixels::{Dib, UNKNOWN_PATTERN};
use crate::geometry::Rect;
use crate::picture::{Cap, Color, Join};

#[derive(Clone)]
pub enum Object {
    Pen(LogicalPen),
    Brush(Brush),
    Font(Rc<Font>),
    Palette(Palette),
    Region(Rc<[Rect]>),
    /// Holds the place of an object that could not be read.
    Unusable,
}

impl Object {
    /// One of the objects that every device context has.
    pub fn stock(number: u32) -> Option<Self> {
        let grey = |level| Self::Brush(Brush::Solid(Color::rgb(level, level, level).into()));
        Some(match number {
            0..=4 => grey([255, 192, 128, 64, 0][number as usize]),
            5 => Self::Brush(Brush::Null),
            6 => Self::Pen(LogicalPen::thin(Color::WHITE)),
            7 | 19 => Self::Pen(LogicalPen::thin(Color::BLACK)),
            8 => Self::Pen(LogicalPen { style: pen_style::NULL, ..LogicalPen::thin(Color::BLACK) }),
            10..=14 | 16 | 17 => Self::Font(Rc::new(Font::stock(matches!(number, 10 | 11 | 16)))),
            15 => Self::Palette(Palette::default()),
            18 => grey(255),
            _ => return None,
        })
    }
}

/// Red, green and blue from the lowest byte up, or an index into the palette if the highest is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorRef(pub u32);

impl From<Color> for ColorRef {
    fn from(color: Color) -> Self {
        Self(u32::from_le_bytes([color.r, color.g, color.b, 0]))
    }
}

impl ColorRef {
    pub fn read(fields: &mut Fields) -> Played<Self> {
        fields.u32().map(Self)
    }

    pub fn resolve(self, palette: &Palette) -> Color {
        match self.0.to_le_bytes() {
            [low, high, _, 1] => palette.color(u16::from_le_bytes([low, high])),
            [r, g, b, _] => Color::rgb(r, g, b),
        }
    }
}

/// Colours by index. Clones share their entries, since a palette can change while it is selected.
#[derive(Clone)]
pub struct Palette(Rc<RefCell<Vec<Color>>>);

impl Default for Palette {
    /// The twenty colours that Windows reserves.
    fn default() -> Self {
        const RESERVED: [u32; 20] = [
            0x000000, 0x800000, 0x008000, 0x808000, 0x000080, 0x800080, 0x008080, 0xc0c0c0, 0xc0dcc0, 0xa6caf0,
            0xfffbf0, 0xa0a0a4, 0x808080, 0xff0000, 0x00ff00, 0xffff00, 0x0000ff, 0xff00ff, 0x00ffff, 0xffffff,
        ];
        let colors = RESERVED.map(u32::to_be_bytes).map(|[_, r, g, b]| Color::rgb(r, g, b));
        Self(Rc::new(RefCell::new(colors.into())))
    }
}

impl Palette {
    /// The most entries that are kept. A device with a palette has 256.
    const MOST_ENTRIES: usize = 1024;

    /// A version, a count and the entries.
    pub fn read(fields: &mut Fields) -> Played<Self> {
        let palette = Self(Rc::default());
        let count = fields.skip(2)?.count16()?;
        palette.read_entries(0, count, fields)?;
        Ok(palette)
    }

    pub fn read_entries(&self, first: usize, count: usize, fields: &mut Fields) -> Played {
        let colors =
            fields.list((count, "colours"), 4, |entry| entry.array().map(|[r, g, b, _]| Color::rgb(r, g, b)))?;
        let mut entries = self.0.borrow_mut();
        let length = first.saturating_add(count).min(Self::MOST_ENTRIES).max(entries.len());
        entries.resize(length, Color::BLACK);
        entries.iter_mut().skip(first).zip(colors).for_each(|(entry, color)| *entry = color);
        Ok(())
    }

    pub fn resize(&self, count: usize) {
        self.0.borrow_mut().truncate(count);
    }

    /// An index past the end gives the first colour, as in Windows.
    pub fn color(&self, index: u16) -> Color {
        let entries = self.0.borrow();
        entries.get(usize::from(index)).or(entries.first()).copied().unwrap_or(Color::BLACK)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Brush {
    Null,
    Solid(ColorRef),
    Hatched(Hatch, ColorRef),
    /// A pattern, known by its average colour.
    Pattern(Color),
    /// A pattern in the text colour, with this share of it in the background colour.
    Monochrome(f64),
}

impl Brush {
    pub fn new(style: u32, color: ColorRef, hatch: u32) -> Self {
        match (style, Hatch::of(hatch)) {
            (1, _) => Self::Null,
            (2, Some(hatch)) => Self::Hatched(hatch, color),
            // Hatches that are all in the text colour, or all in the background colour.
            (2, None) if matches!(hatch, 8 | 9) => Self::Monochrome(0.0),
            (2, None) if matches!(hatch, 10 | 11) => Self::Monochrome(1.0),
            _ => Self::Solid(color),
        }
    }

    pub fn pattern(dib: &Dib, palette: &Palette) -> Played<Self> {
        let Some(values) = dib.samples()? else { return Ok(Self::Pattern(UNKNOWN_PATTERN)) };
        let colors = values.iter().map(|&value| dib.color(value, |index| palette.color(index)));
        let colors = colors.collect::<Played<Vec<_>>>()?;
        Ok(if dib.plain_value().is_some() {
            Self::Solid(colors[0].into())
        } else {
            Self::Pattern(Color::average(colors.into_iter().map(|color| (color, 1.0))))
        })
    }

    /// From the values of a one-bit pattern's pixels.
    pub fn monochrome(values: &[u32]) -> Self {
        Self::Monochrome(values.iter().filter(|&&value| value != 0).count() as f64 / values.len() as f64)
    }
}

/// The bits of a pen's style.
pub mod pen_style {
    pub const LINE: u32 = 0xf;
    pub const NULL: u32 = 5;
    pub const INSIDE_FRAME: u32 = 6;
    pub const USER: u32 = 7;
    pub const CAP: u32 = 0xf00;
    pub const SQUARE_CAP: u32 = 0x100;
    pub const FLAT_CAP: u32 = 0x200;
    pub const JOIN: u32 = 0xf000;
    pub const BEVEL_JOIN: u32 = 0x1000;
    pub const MITER_JOIN: u32 = 0x2000;
    pub const GEOMETRIC: u32 = 0x1_0000;
}

#[derive(Clone, Debug)]
pub struct LogicalPen {
    pub style: u32,
    /// In logical units; zero for the thinnest line.
    pub width: f64,
    pub brush: Brush,
    /// The lengths of a user style.
    pub dashes: Rc<[f64]>,
    /// Whether it is of the oldest kind, which has dashes only while it is thin. An opaque background
    /// fills the gaps between those.
    pub is_simple: bool,
}

impl LogicalPen {
    pub fn new(style: u32, width: f64, color: ColorRef) -> Self {
        Self { style, width: width.abs(), brush: Brush::Solid(color), dashes: Rc::default(), is_simple: true }
    }

    pub fn thin(color: Color) -> Self {
        Self::new(0, 0.0, color.into())
    }

    pub fn cap(&self) -> Cap {
        match self.style & pen_style::CAP {
            pen_style::SQUARE_CAP => Cap::Square,
            pen_style::FLAT_CAP => Cap::Flat,
            _ => Cap::Round,
        }
    }

    pub fn join(&self) -> Join {
        match self.style & pen_style::JOIN {
            pen_style::BEVEL_JOIN => Join::Bevel,
            pen_style::MITER_JOIN => Join::Miter,
            _ => Join::Round,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Font {
    pub choice: FontChoice,
    /// Of a line if positive, of the em if negative, and the default if zero.
    pub height: f64,
    /// Of an average character, or zero for the font's own.
    pub width: f64,
    /// The angle of the baseline, in radians.
    pub escapement: f64,
    pub charset: Charset,
}

impl Font {
    pub fn stock(fixed: bool) -> Self {
        let generic = if fixed { "monospace" } else { "sans-serif" };
        let choice = FontChoice {
            family: String::new(),
            generic,
            bold: false,
            italic: false,
            underline: false,
            strikeout: false,
        };
        Self { choice, height: 0.0, width: 0.0, escapement: 0.0, charset: Charset::of(0, "") }
    }

    /// A WMF's font has short numbers and a name in its own code page; an EMF's long ones and UTF-16.
    pub fn read(fields: &mut Fields, number: Number) -> Played<Self> {
        let (size, angles) = (fields.point(number)?, fields.point(number)?);
        let weight = fields.number(number)?;
        let [italic, underline, strikeout, charset, _, _, _, pitch_and_family] = fields.array()?;
        let name = if number == Number::Short {
            let bytes = fields.rest();
            Charset::decode_name(charset, &bytes[..bytes.len().min(32)])
        } else {
            String::from_utf16_lossy(&fields.wide_text(32.min(fields.rest().len() / 2))?)
        };
        let name = name.split('\0').next().unwrap_or_default();
        let charset = Charset::of(charset, name);
        let generic = match (pitch_and_family & 3, pitch_and_family >> 4) {
            _ if charset == Charset::Symbol => "serif",
            (1, _) | (_, 3) => "monospace",
            (_, 1) => "serif",
            _ => "sans-serif",
        };
        // The codes of picture fonts are turned into Unicode, which those fonts do not speak.
        let family = if charset.is_pictorial() { String::new() } else { name.to_owned() };
        let [italic, underline, strikeout] = [italic, underline, strikeout].map(|flag| flag != 0);
        Ok(Self {
            choice: FontChoice { family, generic, bold: weight >= 600.0, italic, underline, strikeout },
            height: size.x,
            width: size.y.abs(),
            escapement: (angles.x / 10.0).to_radians(),
            charset,
        })
    }
}
